// The first screen's predictions: the phase diagram, and N_e against A and against N.

import { drawCut } from "../scripts/cut-chart.js";
import { Cut } from "../scripts/cuts.js";
import { DRAWERS } from "../scripts/drawing.js";
import { PhaseMap } from "../scripts/map.js";
import { Quantities } from "../scripts/quantities.js";

const TWO_ALLELES = {
  mixed: "These runs start with two mixed alleles.",
  details: "<i>H</i>(<i>t</i>) is for two mixed alleles, and falls at the same rate for any.",
};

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
    const isOther = page.values.alleles > 2 || page.values.founders === "placed";
    page.write({ "two-alleles": (isOther && TWO_ALLELES[page.values.row]) || "" });
    quantities.receive();
    this.map.draw(model);
    const curves = [{ model, name: "", color: "measured" }];
    for (const along of ["A", "N"]) {
      drawCut(new Cut(quantities, { quantity: "ne", along, curves }), page.charts[`ne-${along}`]);
    }
    quantities.ask();
  }
}

DRAWERS.push(FirstScreen);
