// A frame's numbers for each kind of live chart. The charts themselves are explorer/charts/runs.py.

export const HISTORY_ROWS = 200;
const SCALE_BAR = 50; // Demes.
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

export const PAINTERS = {
  front(chart, { x, first, second, advance }, capacity) {
    const [lower, own] = [first, second].map((counts) => counts.map((count) => count / capacity));
    const upper = lower.map((value, i) => value + own[i]);
    const { width, height } = chart.area;
    const top = Math.max(chart.content.y.range[1], height / (height - 18)); // Room for a line of text.
    return {
      numbers: [
        { x, y: lower, low: lower.map(() => 0), high: lower },
        { x, y: own, low: lower, high: upper },
      ],
      extra: milestones(chart.content.x.range, advance, width, (1 + top) / 2),
      ranges: { y: [0, top] },
    };
  },

  tip(chart, { x, first, second }) {
    const numbers = [first, second].map((counts) => {
      const shown = (_, i) => counts[i] > 0 && x[i] >= chart.content.x.range[0];
      return { x: x.filter(shown), y: Array.from(counts).filter(shown) };
    });
    return { numbers };
  },

  share(_chart, _front, _capacity, { trace }) {
    const [x, y] = [trace.map((point) => point[0]), trace.map((point) => point[1])];
    const pace = x.length > 1 ? x[1] - x[0] : 1;
    const end = 2 ** Math.ceil(Math.log2(Math.max(x.at(-1), 150 * pace)));
    return { numbers: [{ x, y }], ranges: { x: [0, end] } };
  },

  dish(chart, _front, _capacity, { dishes }) {
    const dish = dishes[chart.figure.dataset.which];
    const { size, shares } = dish;
    const [edges, middle, radius] = [[-0.5, size - 0.5], (size - 1) / 2, size / 2 + 2];
    const rim = [middle - radius, middle + radius];
    const image = dish.picture(chart.content.grid.colors.map(([, name]) => chart.colour(name)));
    const drawn = [
      { kind: "disc", color: "dish", x: rim, y: rim },
      { kind: "image", color: "dish", x: edges, y: edges, image },
      { kind: "line", color: "muted", x: [0, SCALE_BAR], y: [2, 2] },
      { kind: "label", color: "muted", x: [SCALE_BAR / 2], y: [size / 28], name: `${SCALE_BAR} demes` },
    ];
    return {
      extra: drawn.map((s) => ({ ...s, live: true })),
      grid: { values: shares, shape: [size, size], extent: [...edges, ...edges] },
      // The dish stays round whatever shape its chart has by now.
      get ranges() {
        const { width, height } = chart.area;
        const around = (side) => [-1, 1].map((sign) => middle + (sign * (radius + 2) * side) / Math.min(width, height));
        return { x: around(width), y: around(height) };
      },
    };
  },

  history(chart, _front, _capacity, { past }) {
    const { extent, shape } = chart.content.grid;
    const [left, width] = [extent[0] + 0.5, shape[1]];
    const [start, now] = [past[0].generation, past.at(-1).generation];
    const rise = past.length > 1 ? (now - start) / (past.length - 1) : 1;
    const values = new Float32Array(past.length * width);
    for (let row = 0, k = 0; row < past.length; row++) {
      while (k + 1 < past.length && past[k + 1].generation <= start + (row + 0.5) * rise) k++;
      const { first, second, origin } = past[k].fronts[0];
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
