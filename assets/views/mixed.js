// Blue's share in many runs of the front, and of two well-mixed populations, on the same axes.
// The front's runs are the fact `shares`, from explorer/dashboard/views/front/mixed.py or from handout/shares.js.

import { DRAWERS, knownOf } from "../scripts/drawing.js";
import { digits } from "../scripts/words.js";
import { wrightFisher } from "../scripts/wright-fisher.js";

// These three are in explorer/sim/fronts/shares.py too.
export const RUNS = 20;
export const LIFETIMES = 2; // The length of a run, over N_e.
export const INTERVALS = 100; // Between the records of a run.

const CHARTS = ["runs-front", "runs-mixed", "runs-ne"];
const WINNING = 0.99; // The share at which an allele has won.
const OUTCOMES = [
  { name: "Blue won", short: "Blue won", color: "first" },
  { name: "Orange won", short: "Orange", color: "second" },
  { name: "Neither won", short: "Neither", color: "muted" },
];
const DEVIATIONS = 4; // Standard deviations that fit on an axis which is zoomed in.
const MARGIN = 1.06;
const CUT_SHORT = "Cut short to save time";
const NO_COUNT = "The theory does not apply, so it cannot count the front's individuals.";

/** Whether any of the charts is, by the settings' texts. */
export const isShowing = ({ row, show }) =>
  show ? show.split(",").some((name) => CHARTS.includes(name)) : row === "mixed";

function outcomeOf(run) {
  const [blue, orange, neither] = OUTCOMES;
  if (run.at(-1) >= WINNING) return blue;
  return run.at(-1) <= 1 - WINNING ? orange : neither;
}

/** A line for each run. On the screen, the legend counts how they ended. */
function seriesOf(runs, interval) {
  const lines = runs.map((y, k) => {
    const { name, color } = outcomeOf(y);
    return { kind: "thin", name, color, detail: `run ${k + 1}`, x: y.map((_, record) => record * interval), y };
  });
  const keys = OUTCOMES.map(({ short, color }) => {
    const count = lines.filter((line) => line.color === color).length;
    return { kind: "line", name: `${short}: ${count}`, color, x: [], y: [] };
  });
  const series = [...lines.map((line) => ({ ...line, legend: false })), ...keys];
  return { series: interval ? series : [], forFile: () => ({ series: lines }) };
}

/** All shares, unless the runs are so much shorter than N_e that they would look flat. */
function shareRange(length, ne) {
  const deviation = ne ? Math.sqrt(1 - Math.exp(-length / ne)) / 2 : Infinity;
  const reach = MARGIN * Math.min(DEVIATIONS * deviation, 0.5);
  return [0.5 - reach, 0.5 + reach];
}

function whyNoNe({ noNe, gap }) {
  if (noNe) return `There is no Nₑ to compare: ${noNe}.`;
  return gap ? `No Nₑ is predicted. ${gap.why} ${gap.advice}` : "Waiting for Nₑ…";
}

class WellMixed {
  tabs = ["front"];

  constructor(page) {
    this.page = page;
  }

  /** The front's runs, if they are of the model and the seed on the controls. */
  sharesOf(model) {
    const { facts, theory, values } = this.page;
    const isCurrent = ({ model: text, seed }) =>
      seed === values.seed && theory.textOf(theory.modelOf(text)) === theory.textOf(model);
    return facts.shares && isCurrent(facts.shares) ? facts.shares : {};
  }

  /** Those in the whole front. It is undefined until it is known, and null if they cannot be counted. */
  individualsOf(model, shares) {
    const { theory } = this.page;
    if (theory.isTyped(model)) return shares.individuals;
    return theory.applies(model) ? theory.shapeOf(model).individuals : null;
  }

  writeHeadings(individuals, { ne, text }) {
    const count = individuals && digits(individuals);
    this.page.write({
      "front-size": count ? `with ${count} individuals` : "",
      "mixed-size": count ? `: <span class="readout-individuals">${count}</span>` : " individuals",
      "ne-only": ne && ne < individuals ? "only " : "",
      "ne-size": ne ? ` = ${text ?? digits(ne)}` : " individuals",
    });
  }

  /** `about` joins the model and the seed in a saved file. */
  chartOf(title, runs, { model, seed, interval, range }, about) {
    return {
      title,
      x: { label: "Generation", range: [0, INTERVALS * (interval || 1)] },
      y: { label: "Share of blue", range },
      ...seriesOf(runs, interval),
      about: { ...model, ...about, seed, version: this.page.theory.version },
    };
  }

  /** Without any runs, it says `why`. */
  drawFront({ runs = [], method, isCutShort }, why, scene) {
    this.page.charts["runs-front"].draw([scene, runs.length, runs[0]?.length ?? why], () => {
      const chart = this.chartOf(`${runs.length} runs of the front`, runs, scene, { method });
      const [x, y] = [[chart.x.range[1] / 2], [0.95 * scene.range[1] + 0.05 * scene.range[0]]];
      if (isCutShort) chart.series.push({ kind: "label", name: CUT_SHORT, color: "ink", x, y });
      const isBusy = scene.interval > 0 && runs[RUNS - 1]?.length !== INTERVALS + 1;
      return { ...chart, waiting: runs.length ? "" : why, isBusy };
    });
  }

  /** Without a `size`, or a length for the runs, it says `why`. */
  drawWellMixed(name, size, why, scene) {
    const individuals = size && Math.ceil(Number(size.toPrecision(3)));
    this.page.charts[name].draw([scene, individuals, why], () => {
      const run = (_, k) => wrightFisher(individuals, scene.interval, INTERVALS, `${scene.seed} ${name} ${k}`);
      const runs = individuals && scene.interval ? Array.from({ length: RUNS }, run) : [];
      const title = `A well-mixed population${individuals ? ` of ${digits(individuals)}` : ""}`;
      const chart = this.chartOf(title, runs, scene, { method: "Wright-Fisher", individuals });
      return { ...chart, waiting: runs.length ? "" : why };
    });
  }

  draw() {
    const { page } = this;
    if (!isShowing(page.values)) return;
    const [model] = page.models;
    const [known, shares] = [knownOf(page, model), this.sharesOf(model)];
    const individuals = this.individualsOf(model, shares);
    const interval = shares.interval ?? ((LIFETIMES * known.ne) / INTERVALS || 0);
    const range = shareRange(INTERVALS * interval, shares.isCutShort && Number(known.ne?.toPrecision(1)));
    const scene = { model, seed: page.values.seed, interval, range };
    const why = known.ne ? "The first runs are on their way…" : whyNoNe(known);
    this.writeHeadings(individuals, known);
    this.drawFront(shares, why, scene);
    this.drawWellMixed("runs-mixed", individuals, individuals === null ? NO_COUNT : why, scene);
    this.drawWellMixed("runs-ne", known.ne, why, scene);
  }
}

DRAWERS.push(WellMixed);
