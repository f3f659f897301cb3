// The live front on a line, alone or beside the pinned one.

import { isShowing } from "../views/mixed.js";
import { ancestryOf, chanceWords, chartAlong, sentenceOn } from "./ancestors.js";
import { Front, planFor } from "./populations.js";
import { Refusal } from "./reading.js";
import { ShareRuns } from "./shares.js";

const CURVE_POINTS = 150;

/** An empty chart has a live series for every allele that there can be. This keeps the first so many. */
export const withAlleles = (chart, alleles) => ({
  ...chart,
  series: chart.series.filter((s, k) => k < alleles || !s.live),
});

export class Line {
  constructor({ models, theory, settings }) {
    this.plans = models.map((model) => planFor(model, theory));
    this.behind = Math.max(...this.plans.map((plan) => plan.behind)); // For one axis.
    const founders = settings.texts.tab === "front" ? settings.founders : undefined;
    this.fronts = models.map((model) => new Front(model, theory, this.behind, settings.texts.seed, founders));
    this.alleles = this.fronts[0].founders.alleles;
    Object.assign(this, { models, theory, settings, fates: [], cut: "restart" });
  }

  get actions() {
    const afresh = () => Object.assign(this, { fates: [], marked: 0, cut: "queue" });
    const actions = {
      recolour: () => {
        for (const front of this.fronts) front.recolour();
        afresh();
      },
      mark: (text) => {
        const spot = Number(this.settings.reader.plain("The distance", text.trim().split(" ")[0]));
        const marked = this.fronts[0].mark(spot);
        if (!marked) throw new Refusal("There is nobody to mark there. Try closer to the front.");
        Object.assign(afresh(), { marked, spot });
      },
    };
    return { ...actions, "tap-front": actions.mark, "tap-surf": actions.mark };
  }

  get ancestry() {
    this.solved ??= { found: ancestryOf(this.models[0], this.theory) };
    return this.solved.found;
  }

  /** Run on for so many frames, or for as long as `hasTime`. At pace 1, a second is 2.5 / r0 generations. */
  run(frames, hasTime) {
    const generations = Math.max(Math.round((frames * 0.1) / this.models[0].r0), 1);
    for (let k = 0; k < generations && (k === 0 || hasTime()); k++) {
      for (const front of this.fronts) front.step();
    }
  }

  /** The runs that stand beside the well-mixed populations, while those are showing and there is an N_e. */
  get shares() {
    const [{ texts }, [model], { theory }] = [this.settings, this.models, this];
    if (texts.tab !== "front" || !isShowing(texts)) return null;
    this.shareRuns ??= theory.ne(model) ? new ShareRuns(model, theory, texts.seed) : null;
    return this.shareRuns;
  }

  /** On those runs, for as long as `hasTime`. It returns whether there is more to do. */
  work(hasTime) {
    return Boolean(this.shares?.work(hasTime));
  }

  batch() {
    const [{ generation }, fronts] = [this.fronts[0], this.fronts.map((front) => front.snapshot())];
    for (const [which, { counts }] of fronts.entries()) {
      const present = counts.map((each) => each.some(Boolean));
      if (this.fates[which] || present.filter(Boolean).length !== 1) continue;
      this.fates[which] = { allele: present.indexOf(true) + 1, generation };
      this.hasNews = true;
    }
    return {
      reel: "line",
      alleles: this.alleles,
      capacities: this.models.map(({ N }) => N),
      frames: [{ generation, fronts }],
    };
  }

  /** The chart of one front, with the theory's shape over it. */
  frontChart(drawn, model) {
    const tips = this.plans.map(({ tip }) => 0.85 * tip);
    const range = [-0.8 * this.behind, Math.max(0.3 * this.behind, ...tips) + 2];
    const x = Array.from(
      { length: CURVE_POINTS },
      (_, k) => range[0] + (k * (range[1] - range[0])) / (CURVE_POINTS - 1),
    );
    const [bands, mean] = [drawn.series.slice(0, this.alleles), drawn.series.at(-1)];
    const curves = this.theory.applies(model) ? [{ ...mean, x, y: x.map(this.theory.shapeOf(model).densityAt) }] : [];
    return { ...drawn, x: { ...drawn.x, range }, series: [...bands, ...curves] };
  }

  charts({ front, tip, share, history, ancestors, drift }) {
    const [[model, pinned], [{ width, tip: reach }]] = [this.models, this.plans];
    if (pinned) return { current: this.frontChart(front, model), pinned: this.frontChart(front, pinned) };
    const x = { ...tip.x, range: [-2 * width - 1, reach + 2 * width + 2] };
    const series = tip.series.slice(0, this.alleles);
    const live = this.frontChart(front, model);
    const along = (chart) => ({ ...chart, x: { ...chart.x, range: live.x.range } });
    if (this.settings.texts.tab === "surfing") {
      const [left, right] = live.x.range.map(Math.round);
      const grid = { ...history.grid, extent: [left - 0.5, right + 0.5, 0, 1], shape: [1, right - left + 1] };
      return {
        surf: live,
        history: { ...along(history), grid },
        ancestors: chartAlong(along(ancestors), this.ancestry, "ancestors"),
        drift: chartAlong(along(drift), this.ancestry, "drift"),
      };
    }
    return {
      front: live,
      share,
      tip: { ...tip, series, x, y: { ...tip.y, range: [0.6, 1.6 * model.N] } },
    };
  }

  send(out, drawn) {
    const mark = this.marked ? { count: this.marked, chance: chanceWords(this.ancestry, this.spot) } : null;
    out.facts({ fates: [...this.fates], mark });
    if (this.settings.texts.tab === "surfing") out.html({ "surfing-outcome": sentenceOn(this.ancestry) });
    if (this.shares) out.facts({ shares: this.shares.facts });
    if (out.isNew("charts", this)) out.charts(this.charts(drawn), JSON.stringify(this.models));
  }
}
