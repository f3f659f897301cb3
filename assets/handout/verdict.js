// What the theory says of a model: above each view, and in the comparison of two.

import { badge, capital, digits, NE, notice, table } from "./words.js";

const WARNINGS = {
  outside: "The theory does not apply: crowded patches draw individuals in. The simulation still runs.",
  oscillates: "Dispersal is so strong that neighbouring patches oscillate, and results may depart from the theory.",
  narrow: "The front is only a few patches wide, so the theory is rough.",
};

export function predict(model, theory) {
  const why = theory.whyNoNe(model);
  return { ...(theory.applies(model) && theory.wave(model)), why, ne: why ? null : theory.ne(model) };
}

/** How N_e grows with N, as in explorer/theory/regimes.py. */
function scalingLaw({ regime, nu }) {
  const s = Math.sqrt(1 - 1 / nu ** 2);
  return { pulled: "ln³ N", "fully-pushed": "N" }[regime] ?? `N<sup>${((2 * s) / (1 - s)).toFixed(2)}</sup>`;
}

function warnings(model, theory) {
  const holds = {
    outside: !theory.applies(model),
    oscillates: theory.oscillates(model),
    narrow: theory.speed(model).width < 2,
  };
  return Object.keys(holds)
    .filter((name) => holds[name])
    .map((name) => notice(WARNINGS[name], "warning"))
    .join("");
}

/** A route needs no theory, but a jagged picture needs its reason. */
export const routeNotes = (models, theory) =>
  models.some((model) => theory.oscillates(model)) ? notice(WARNINGS.oscillates, "warning") : "";

/** The HTML of its parts. */
export function verdict(model, theory) {
  const found = predict(model, theory);
  const { regime, nu, individuals, ne, why } = found;
  return {
    regime: badge(regime),
    "regime-note": regime ? `${NE} grows as ${scalingLaw(found)}` : "",
    nu: nu?.toFixed(3) ?? "–",
    "nu-note": "theory's speed ÷ Fisher's",
    individuals: individuals ? digits(individuals) : "–",
    "individuals-note": ne ? `${digits(individuals / ne)} times ${NE}` : "",
    ne: ne ? `<span class="predicted">${digits(ne)}</span>` : "–",
    "ne-note": why || "<b>Predicted</b>, and not measured",
    "model-warnings": warnings(model, theory),
  };
}

function ratio(current, pinned, differ) {
  if (!differ) return "The two are the same. Change a control to compare.";
  if (!current.ne || !pinned.ne) return `There is no ${NE} to compare: ${current.why || pinned.why}.`;
  const value = `<b class="readout-ratio">${digits(current.ne / pinned.ne)}</b>`;
  return `The current front is predicted to keep its diversity ${value} times as long`;
}

export function comparison(models, theory) {
  const both = models.map((model) => predict(model, theory));
  const titles = ["current", "pinned"].map((role, k) => {
    return `${badge(both[k].regime, capital(both[k].regime ?? "no theory"))} <small>(${role})</small>`;
  });
  const row = (name, cell) => [name, cell(1), cell(0)];
  const differing = Object.keys(models[0]).filter((name) => models[0][name] !== models[1][name]);
  const rows = [
    ...differing.map((name) =>
      row(`<i>${name[0]}</i><sub>${name.slice(1)}</sub>`, (k) =>
        models[k][name].toLocaleString("en", { maximumSignificantDigits: 10 }),
      ),
    ),
    row("Speed, theory", (k) => both[k].speed?.toPrecision(3) ?? "–"),
    row(`${NE}, predicted`, (k) => (both[k].ne ? digits(both[k].ne) : "–")),
  ];
  return {
    "side-0": titles[0],
    "side-1": titles[1],
    ratio: ratio(...both, differing.length),
    comparison: table(
      row("Model", (k) => titles[k]),
      rows,
    ),
  };
}
