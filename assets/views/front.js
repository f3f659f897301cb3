// The first screen's predictions: the phase diagram, and N_e against A and against N.

import { Cut } from "../scripts/cuts.js";
import { DRAWERS } from "../scripts/drawing.js";
import { strongA } from "../scripts/landmarks.js";
import { PhaseMap } from "../scripts/map.js";
import { Quantities } from "../scripts/quantities.js";

/** The ring's curve against N, between those of no feedback and of strong feedback. */
function againstN(model, theory) {
  const here = { model, name: "Here", color: "measured" };
  if (theory.isTyped(model)) return [{ ...here, name: "" }];
  const A = strongA(model.b, theory);
  const others = [
    { model: { ...model, A: 0, B: 0 }, name: "No feedback", color: "pulled" },
    { model: { ...model, A, B: 0 }, name: `A = ${A}`, color: "fully-pushed" },
  ];
  return [here, ...others.filter((each) => each.model.A !== model.A || model.B)];
}

class FirstScreen {
  tabs = ["front"];
  taps = { phase: (x, y) => this.page.theory.isTyped(this.page.models[0]) || this.page.set(this.map.spotAt(x, y)) };

  constructor(page) {
    this.page = page;
    this.quantities = new Quantities(page);
    this.map = new PhaseMap(page, "phase", this.quantities);
  }

  close() {
    this.map.close();
  }

  /** The stage can take a chart out of a row that is folded away. */
  unfold(row) {
    for (const each of this.page.all("[data-row]")) each.classList.toggle("folded", each.dataset.row !== row);
    for (const button of this.page.all("[data-action=row]")) button.ariaCurrent = button.value === row;
    if (row !== this.row) this.page.player.paint();
    this.row = row;
  }

  draw() {
    const { page, quantities } = this;
    const [model] = page.models;
    this.unfold(page.values.row);
    quantities.receive();
    this.map.draw(model);
    const curves = { A: [{ model, name: "", color: "measured" }], N: againstN(model, page.theory) };
    for (const along of ["A", "N"]) {
      new Cut(quantities, { quantity: "ne", along, curves: curves[along] }).drawIn(page.charts[`ne-${along}`]);
    }
    quantities.ask();
  }
}

DRAWERS.push(FirstScreen);
