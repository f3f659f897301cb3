// Two models side by side, and the ratio of their N_e. The fact `compared` adds what a server has measured.

import { DRAWERS, knownOf } from "../scripts/drawing.js";
import { areCurrent, sidesOf } from "../scripts/sides.js";
import { capital, digits, escaped, NE, table } from "../scripts/words.js";

const SPEED = new Intl.NumberFormat("en", { minimumSignificantDigits: 3, maximumSignificantDigits: 3 });
const EXACT = new Intl.NumberFormat("en", { maximumSignificantDigits: 10 });

const symbol = (name) => `<i>${name[0]}</i><sub>${name.slice(1)}</sub>`;

/** The front that keeps its diversity longer is the subject, so the ratio is never below 1. */
function sentenceOn(fronts, theory) {
  if (new Set(fronts.map(({ model }) => theory.textOf(model))).size === 1) {
    return "The two are the same. Change a control to compare.";
  }
  const without = fronts.find(({ ne, noNe, gap }) => !ne && (noNe || gap));
  if (without) return `${capital(without.the("front"))} has no ${NE} to compare: ${without.noNe || without.gap.name}.`;
  if (fronts.some(({ ne }) => !ne)) return "Waiting for replicates…";
  const [longer, shorter] = [...fronts].sort((one, other) => other.ne - one.ne);
  const [value, span] = longer.ratio ?? [digits(longer.ne / shorter.ne)];
  const any = (flag) => fronts.some((each) => each[flag]);
  const doubt = any("isProvisional") && !any("isPredicted") ? ", provisional" : "";
  const interval = span ? ` <small>(95%: ${span}${doubt})${any("isSharpening") ? " sharpening…" : ""}</small>` : "";
  const keeps = `${any("isPredicted") ? "is predicted to keep" : "keeps"} its diversity`;
  const times = `<b class="readout-ratio">${value}</b> times as long`;
  return `${capital(longer.the("front"))} ${keeps} ${times} as ${shorter.the("one")}.${interval}`;
}

function neCell({ ne, text, isPredicted, isQuick }) {
  const source = isPredicted ? "predicted" : isQuick && "quick";
  return ne ? `${text ?? digits(ne)}${source ? ` <small>(${source})</small>` : ""}` : "–";
}

function tableOf(fronts, { symbols, laws }) {
  const row = (name, cell) => [name, ...fronts.map(cell)];
  const [one, other] = fronts.map(({ model }) => model);
  const parameters = symbols.filter((name) => name in one && name in other && one[name] !== other[name]);
  const lawIn = (model, law) => model[law] ?? laws[law].map((name) => `${name} = ${model[name]}`).join(", ");
  const typed = Object.keys(laws).filter((law) => one[law] !== other[law]);
  const rows = [
    ...parameters.map((name) => row(symbol(name), ({ model }) => EXACT.format(model[name]))),
    ...typed.map((law) => row(capital(law), ({ model }) => escaped(lawIn(model, law)))),
    row("Speed, theory", ({ speed }) => (speed ? SPEED.format(speed) : "–")),
    ...(fronts[0].measuredSpeed ? [row("Speed, measured", ({ measuredSpeed }) => measuredSpeed)] : []),
    row(NE, neCell),
  ];
  return table(
    row("Model", ({ title }) => title),
    rows,
  );
}

class Comparison {
  tabs = ["compare"];

  constructor(page) {
    this.page = page;
  }

  /** From left to right. While the controls are ahead of the server, nothing counts as measured. */
  get fronts() {
    const { page } = this;
    const { models, facts } = page;
    const isCurrent = areCurrent(page, facts.compared);
    const measured = (k) => (isCurrent ? facts.compared[k] : { measuredSpeed: facts.compared && "–" });
    const frontOf = (side, k) => ({ ...side, ...knownOf(page, models[k]), ...measured(k), model: models[k] });
    return sidesOf(page).map(frontOf).reverse();
  }

  draw() {
    const { page, fronts } = this;
    if (fronts.length < 2) return;
    page.write({ "compare-outcome": sentenceOn(fronts, page.theory), comparison: tableOf(fronts, page.theory) });
  }
}

DRAWERS.push(Comparison);
