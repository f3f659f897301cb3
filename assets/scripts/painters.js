// A frame's numbers for each kind of live chart. The charts themselves are explorer/charts/runs.py.

import { unpack } from "./files.js";

export const HISTORY_ROWS = 200;
const MILESTONE = 40; // Demes between the marks on the ground, but for doubling or halving.

/** Marks that stay with the ground show that the view is travelling. */
function milestones([left, right], advance, width, y) {
  const demesPerPixel = (right - left) / width;
  const room = 8 * `deme ${Math.round(advance + right)}`.length * demesPerPixel; // For one label.
  const gap = MILESTONE * 2 ** Math.ceil(Math.log2(Math.max(1.2 * room, (right - left) / 4) / MILESTONE));
  const labels = [];
  const first = Math.ceil((advance + left + 0.7 * room) / gap) * gap;
  for (let at = first; at < advance + right - 0.7 * room; at += gap) {
    labels.push({ kind: "label", name: `deme ${at}`, color: "muted", live: true, x: [at - advance], y: [y] });
  }
  return labels;
}

/** A band for each allele, as a share of N. */
export function stacked(x, counts, capacity) {
  let high = new Float32Array(x.length);
  return counts.map((each) => {
    const [low, y] = [high, each.map((count) => count / capacity)];
    high = low.map((value, deme) => value + y[deme]);
    return { x, y, low, high };
  });
}

const PAINTERS = {
  front(chart, { x, counts, advance, capacity, frequency }) {
    const { width, height } = chart.area;
    const top = Math.max(chart.content.y.range[1], height / (height - 18)); // Room for a line of text.
    const left = `${counts.filter((each) => each.some(Boolean)).length} of ${counts.length} alleles are left`;
    const [start, end] = chart.content.x.range;
    const tally = {
      kind: "label",
      name: left,
      color: "ink",
      live: true,
      x: [end - (70 * (end - start)) / width],
      y: [top * (1 - 58 / height)],
    };
    return {
      numbers: stacked(x, counts, capacity),
      extra: [
        ...milestones(chart.content.x.range, advance, width, (1 + top) / 2),
        ...(counts.length > 2 ? [tally] : []),
      ],
      ranges: { y: [0, top] },
      words: `Allele 1 makes up ${Math.round(100 * frequency)}% of the front, and ${left}`,
    };
  },

  tip(chart, { x, counts: all }) {
    const numbers = all.map((counts) => {
      const shown = (_, i) => counts[i] > 0 && x[i] >= chart.content.x.range[0];
      return { x: x.filter(shown), y: Array.from(counts).filter(shown) };
    });
    return { numbers };
  },

  share(_chart, _front, { trace }) {
    const [x, y] = [trace.map((point) => point[0]), trace.map((point) => point[1])];
    const pace = x.length > 1 ? x[1] - x[0] : 1;
    const end = 2 ** Math.ceil(Math.log2(Math.max(x.at(-1), 150 * pace)));
    return { numbers: [{ x, y }], ranges: { x: [0, end] } };
  },

  history(chart, _front, { past }) {
    const { extent, shape } = chart.content.grid;
    const [left, width] = [extent[0] + 0.5, shape[1]];
    const [start, now] = [past[0].generation, past.at(-1).generation];
    const rise = past.length > 1 ? (now - start) / (past.length - 1) : 1;
    const values = new Float32Array(past.length * width);
    for (let row = 0, k = 0; row < past.length; row++) {
      while (k + 1 < past.length && past[k + 1].generation <= start + (row + 0.5) * rise) k++;
      const {
        counts: [first, second],
        origin,
      } = past[k].fronts[0];
      for (let column = 0; column < width; column++) {
        const deme = Math.round(left + column + origin);
        values[row * width + column] = first[deme] / (first[deme] + second[deme]);
      }
    }
    return {
      grid: { values, shape: [past.length, width], extent: [extent[0], extent[1], start - rise / 2, now + rise / 2] },
      ranges: { y: [start, start + HISTORY_ROWS * rise] },
    };
  },
};

/** Each allele's count in each deme. */
export function countsOf(text, capacity, alleles) {
  if (typeof text !== "string") return text;
  const [codes, unit] = [unpack(text, Uint16Array), Math.log1p(capacity) / 65535];
  const [counts, demes] = [new Float32Array(codes.length), codes.length / alleles];
  for (let i = 0; i < codes.length; i++) counts[i] = Math.round(Math.exp(codes[i] * unit) - 1);
  return Array.from({ length: alleles }, (_, k) => counts.subarray(k * demes, (k + 1) * demes));
}

function decode(front, capacity, alleles) {
  const counts = countsOf(front.counts, capacity, alleles);
  Object.assign(front, { x: counts[0].map((_, deme) => deme - front.origin), capacity, counts });
}

/**
 * By the `reel` that a batch names: from the first batch of a run, what reads its frames. It is told of
 * each batch that arrives and each frame that is shown. A view's script may add its own.
 */
export const REELS = {
  line: () => ({
    painters: PAINTERS,
    receive({ frames, capacities, alleles }) {
      for (const { fronts } of frames) {
        for (const [which, front] of fronts.entries()) decode(front, capacities[which], alleles);
      }
    },
  }),
};
