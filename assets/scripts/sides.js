// The names of two models that are shown side by side. explorer/dashboard/views/sides.py gives the same.

import { DRAWERS, knownOf } from "./drawing.js";
import { badge, capital, differences, escaped } from "./words.js";

const ORDERS = ["first", "second"];
const COLOURS = ["measured", "ink"]; // Of sides that their regimes do not tell apart.

/**
 * By their regimes if those differ, and otherwise by the parameters that do. Each has a `name` and a `color` for
 * a legend. As HTML, it has a `title`, and `the(noun)` is such as "the pulled front" or "the front with N = 300".
 */
export function sidesFor(models, regimes) {
  const names = differences(models);
  const isByRegime = regimes.every(Boolean) && regimes[0] !== regimes[1];
  return regimes.map((regime, k) => {
    const side = (name, before, after) => ({
      name,
      color: isByRegime ? regime : COLOURS[k],
      title: badge(regime, escaped(name)),
      the: (noun) => ["the", before, noun, after].filter(Boolean).join(" "),
    });
    if (isByRegime) return side(capital(regime), badge(regime));
    if (models.length === 1) return side("No theory");
    if (names[0] === names[1]) return side(capital(ORDERS[k]), ORDERS[k]);
    return side(names[k], "", `with ${escaped(names[k])}`);
  });
}

export const sidesOf = (page) =>
  sidesFor(
    page.models,
    page.models.map((model) => knownOf(page, model).regime),
  );

/** Whether these facts, one for each side, are of the models on the controls. During a drag they are behind. */
export function areCurrent({ theory, models }, facts) {
  const served = facts?.map(({ model }) => theory.modelOf(model)) ?? [];
  return String(served.map(theory.textOf, theory)) === String(models.map(theory.textOf, theory));
}

/** In the titles of a pair's charts, in the labels of their buttons, and over the sidebar's controls. */
class Sides {
  constructor(page) {
    this.page = page;
  }

  relabel(figure, name) {
    if (figure.dataset.side === name) return;
    for (const each of figure.querySelectorAll("[aria-label]:not(.help, .canvas)")) {
      each.dataset.label ??= each.ariaLabel.replace(figure.dataset.side, "{}");
      each.ariaLabel = each.dataset.label.replace("{}", () => name);
      each.title &&= each.ariaLabel;
    }
    figure.dataset.side = name;
  }

  draw() {
    const { page } = this;
    const isPaired = page.root.querySelector(`#view-${page.values.tab}[data-paired]`);
    const sides = isPaired ? sidesOf(page) : [];
    for (const [which, { name, title }] of sides.entries()) {
      page.write({ [`side-${which}`]: title });
      for (const figure of page.all(`[data-side][data-which="${which}"]`)) this.relabel(figure, name);
    }
    page.write({ controlled: sides[1] ? `These controls set ${sides[0].the("front")}.` : "" });
  }
}

DRAWERS.push(Sides);
