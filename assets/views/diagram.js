// The Diagram view: a large map and two cuts, with what is kept, held and measured.

import { drawCut } from "../scripts/cut-chart.js";
import { Cut, withNu } from "../scripts/cuts.js";
import { DRAWERS } from "../scripts/drawing.js";
import { isoclineOf } from "../scripts/isoclines.js";
import { PhaseMap } from "../scripts/map.js";
import { Quantities } from "../scripts/quantities.js";
import { capital, differences } from "../scripts/words.js";

// Colours of explorer/charts/palette.py, the least like the ring's and the regimes' first.
// More curves are coloured by their regimes.
const TURNS = [0, 2, 4, 5, 1, 3].map((k) => `turn-${k}`);
const CUTS = ["upper", "lower"];

/** To three decimals. Rounding down keeps a model on a boundary in its regime. */
const floored = (value) => Math.floor(1000 * value + 1e-4) / 1000;

/** The point of a curve that is nearest to a spot, as the view shows them. */
function nearest({ x, y }, spot, view) {
  const [wide, high] = [view.x, view.y].map(([low, top]) => top - low);
  const feet = x.slice(1).map((_, k) => {
    const [across, up] = [(x[k + 1] - x[k]) / wide, (y[k + 1] - y[k]) / high];
    const [u, v] = [(spot.A - x[k]) / wide, (spot.B - y[k]) / high];
    const part = Math.min(Math.max((u * across + v * up) / (across ** 2 + up ** 2), 0), 1);
    const gap = Math.hypot(u - part * across, v - part * up);
    return { A: x[k] + part * across * wide, B: y[k] + part * up * high, gap };
  });
  return feet.reduce((best, foot) => (foot.gap < best.gap ? foot : best), feet[0]);
}

class Diagram {
  tabs = ["diagram"];
  taps = { map: (x, y) => this.moveTo(x, y) };
  buttons = {
    keep: () => this.keep(),
    watch: (page) => {
      page.set(page.models[0]); // A scene's model becomes the visitor's own, and so comes along.
      page.choose("tab", "front");
    },
    forget: (page) => page.set({ keep: "" }),
    measure: (page, { value }) => page.set({ measure: page.values.measure === value ? "none" : value }),
  };

  constructor(page) {
    this.page = page;
    this.quantities = new Quantities(page);
    this.map = new PhaseMap(page, "map", this.quantities);
  }

  close() {
    this.map.close();
  }

  get keptTexts() {
    const { theory, values } = this.page;
    return values.keep
      .split(";")
      .filter(Boolean)
      .map((text) => theory.textOf(theory.modelOf(text)));
  }

  /** The server has the limit, and says so. */
  keep() {
    const { page } = this;
    page.connection.tell("keep", [...this.keptTexts, page.theory.textOf(page.models[0])].join(";"));
  }

  /** Change A, b and B, without taking that for a move off the isocline. */
  settleOn({ A, b, B }) {
    Object.assign(this.held, { model: { A: floored(A), b, B: floored(B) }, refusal: "" });
    this.page.set(this.held.model);
  }

  moveTo(x, y) {
    const [{ page, map, held }, [model]] = [this, this.page.models];
    if (page.theory.isTyped(model)) return;
    const spot = { ...model, ...map.spotAt(x, y) };
    if (!held) return page.set({ A: spot.A, B: spot.B });
    if (held.nu === 1 && page.theory.waveOf(spot).nu === 1) return this.settleOn(spot);
    const foot = nearest(isoclineOf(model, map.view, page.theory), { A: x, B: y }, map.view);
    const there = foot && withNu({ ...model, B: floored(foot.B) }, held.nu, "A", page.theory);
    if (there) this.settleOn(there);
  }

  /** Solve for another parameter, or else take the change back and say why. */
  follow(model, changed) {
    const [{ held }, follower] = [this, changed === "A" ? "B" : "A"];
    const moved = withNu(model, held.nu, follower, this.page.theory);
    this.settleOn(moved ?? held.model);
    if (moved) return;
    const why = `With ${changed} = ${model[changed]}, no allowed ${follower} gives ν = ${held.nu.toFixed(3)}.`;
    held.refusal = `<div class="notice warning">${why} Untick Hold ν to go there.</div>`;
  }

  /** If the visitor has changed one of A, b and B, make another follow. Any other change gives a new nu to hold. */
  hold() {
    const { theory, values, touched, models, arrivals } = this.page;
    const [{ held }, [model]] = [this, models];
    const isOn = values.hold === "1" && !theory.isTyped(model) && (held || theory.applies(model));
    const changed = ["A", "b", "B"].filter((name) => model[name] !== held?.model[name]);
    if (isOn && held?.arrivals === arrivals && changed.every((name) => name === touched)) {
      if (changed.length) this.follow(model, touched);
    } else {
      this.held = isOn && theory.applies(model) ? { nu: theory.waveOf(model).nu, model, arrivals } : null;
    }
  }

  /** The ring's curve, and each kept one that is another curve. They are named by what differs. */
  cutFor(name, model, kept) {
    const { quantities, page } = this;
    const [quantity, along] = [page.values[name], page.values[`${name}_x`]];
    const isHeld = this.held?.nu > 1; // A pulled front has no one isocline for a cut to run along.
    const swept = along === "nu" ? "A" : along;
    const isBent = isHeld && ["A", "b", "B"].includes(along); // Then a curve's start sets its nu.
    const ignored = [...(isBent ? [] : [swept]), ...(quantity === "nu" ? ["m0", "r0", "N"] : [])];
    const all = [{ model, turn: "measured" }, ...kept];
    const names = differences(
      all.map((each) => each.model),
      ignored,
    );
    const curves = all.map((each, k) => ({ model: each.model, name: names[k], color: each.turn }));
    const distinct = curves.filter((curve, k) => names.indexOf(curve.name) === k);
    const byRegime = distinct.map((curve) => {
      const { regime } = quantities.predicted(curve.model);
      return regime ? { ...curve, name: capital(regime), detail: curve.name, color: regime } : curve;
    });
    const isCrowded = distinct.length > TURNS.length + 1;
    return new Cut(quantities, { quantity, along, isHeld, isRoomy: true, curves: isCrowded ? byRegime : distinct });
  }

  /** Name the points once. If they would be others now, the visitor has moved on, and must ask again. */
  measure(models) {
    const { page } = this;
    const texts = [...new Set(models.map((model) => page.theory.textOf(model)))].join(";");
    if (!texts || (page.facts.hasPoints && texts !== this.named)) return page.set({ measure: "none" });
    if (page.facts.hasPoints || page.early.has("measure")) return;
    this.named = texts;
    page.connection.tell("points", texts);
  }

  draw() {
    const { page, quantities, map } = this;
    this.hold();
    quantities.receive();
    const [[model], { theory, values }] = [page.models, page];
    const kept = this.keptTexts.map((text, k) => ({ model: theory.modelOf(text), turn: TURNS[k % TURNS.length] }));
    const cuts = Object.fromEntries(CUTS.map((name) => [name, this.cutFor(name, model, kept)]));
    map.draw(model, kept, true);
    for (const name of CUTS) drawCut(cuts[name], page.charts[name]);
    quantities.ask();
    page.write({ holding: this.held?.refusal ?? "" });

    const mapPoints = () => (theory.isTyped(model) ? [] : map.pointsFor(model));
    if (values.measure !== "none" && "hasPoints" in page.facts)
      this.measure(cuts[values.measure]?.points ?? mapPoints());
    for (const button of page.all("[data-local=measure]")) {
      const cut = cuts[button.value];
      button.textContent = button.value !== values.measure ? "Measure" : page.facts.isMeasured ? "Done" : "Stop";
      button.disabled = cut ? cut.quantity === "nu" || !cut.curves.length : theory.isTyped(model);
    }
    page.root.querySelector("[data-local=keep]").disabled = this.keptTexts.includes(theory.textOf(model));
    page.root.querySelector("[data-local=forget]").disabled = !kept.length;
  }
}

DRAWERS.push(Diagram);
