// The phase diagram for any model, from those that Python has drawn for some values of b.

import { unpack } from "../scripts/files.js";
import { cell } from "./theory.js";
import { powerOfTen } from "./words.js";

const COLUMNS = 70; // The shading is in steps of 0.1 up to this many, and of 0.2 on a wider diagram.

/** Each curve lies between its places on the two diagrams. Labels stay where they are on the nearer. */
function blended(near, far, share) {
  return near.map((series) => {
    const other = far.find(({ kind, name }) => kind === series.kind && name === series.name);
    if (series.kind === "label" || other?.x.length !== series.x.length) return { ...series };
    const between = (key) => {
      const ends = unpack(other[key]);
      return unpack(series[key]).map((value, k) => value + share * (ends[k] - value));
    };
    return { ...series, x: between("x"), y: between("y") };
  });
}

/** The values of N_e and of nu, and where they lie. */
function shading(model, theory, [left, right], [bottom, top]) {
  const step = (right - left) / 0.1 < COLUMNS ? 0.1 : 0.2;
  const shape = [top - bottom, right - left].map((span) => Math.ceil(span / step - 1e-6) + 1);
  const [ne, nu] = [0, 1].map(() => new Float32Array(shape[0] * shape[1]).fill(Number.NaN));
  for (let k = 0; k < ne.length; k++) {
    const spot = { ...model, A: left + step * (k % shape[1]), B: bottom + step * Math.floor(k / shape[1]) };
    const found = theory.speed(spot);
    if (theory.applies(spot)) nu[k] = found.nu;
    if (!theory.whyNoNe(spot, found.speed)) ne[k] = theory.ne(spot);
  }
  const edges = (from, count) => [from - step / 2, from + (count - 0.5) * step];
  return { ne, nu, shape, extent: [...edges(left, shape[1]), ...edges(bottom, shape[0])] };
}

export class Diagram {
  /** For each b, `drawn` has a close-up and the whole diagram. */
  constructor({ b, drawn }, theory) {
    Object.assign(this, { axis: b.map(Math.log), drawn, theory });
  }

  send(model, out) {
    const [k, share] = cell(this.axis, Math.log(model.b));
    const [near, far] = share < 0.5 ? [k, k + 1] : [k + 1, k];
    const which = this.drawn[near].findIndex(({ x, y }) => model.A <= x.range[1] && model.B <= y.range[1]);
    const chart = this.drawn[near][which];
    const series = blended(chart.series, this.drawn[far][which].series, Math.min(share, 1 - share));
    Object.assign(series.at(-1), { x: [model.A], y: [model.B] });

    const { b, m0, r0, N } = model;
    if (out.isNew("shading", [b, m0, r0, N, which])) {
      this.shading = shading(model, this.theory, chart.x.range, chart.y.range);
      out.message.grids = { phase: { [chart.grid.name]: this.shading.ne, ν: this.shading.nu } };
    }
    const { ne, shape, extent } = this.shading;
    const least = Math.floor(1e-9 - Math.log10(r0));
    const colors = chart.grid.colors.map(([, colour], step) => [powerOfTen(least + step), colour]);
    const range = [least, least + colors.length - 1].map((power) => 10 ** power);
    out.chart("phase", {
      ...chart,
      series,
      settings: JSON.stringify(model),
      subject: String([b, which]),
      grid: { ...chart.grid, shape, extent, colors, range },
      secondGrid: { name: "ν", shape, extent },
      waiting: ne.some(Boolean) ? "" : "Too few individuals for an Nₑ.",
    });
  }
}
