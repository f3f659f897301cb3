// A chart's values at the pointer, as lines of text.

const REACH = 14; // Pixels within which a dot is meant.

export function number(value) {
  const size = Math.abs(value);
  if (size && (size < 1e-4 || size >= 1e10)) return value.toExponential(2).replace("+", "");
  return value.toLocaleString("en", size < 1000 ? { maximumSignificantDigits: 4 } : { maximumFractionDigits: 0 });
}

function entry(s, i) {
  const interval = s.kind !== "band" && s.low ? ` (95%: ${number(s.low[i])} to ${number(s.high[i])})` : "";
  return `${[s.name, s.detail].filter(Boolean).join(", ")}: ${number(s.y[i])}${interval}`;
}

/** The point of these series that has the least `distance`. */
function nearest(series, distance) {
  let best = { gap: Infinity };
  for (const s of series) {
    for (let i = 0; i < s.x.length; i++) {
      const gap = Number.isFinite(s.y[i]) ? distance(s, i) : Infinity;
      if (gap < best.gap) best = { s, i, gap };
    }
  }
  return best;
}

function reading(name, value) {
  const text = value > 10 ? number(Number(value.toPrecision(2))) : value.toFixed(3);
  return `${name}: ${Number.isNaN(value) ? "none" : text}`;
}

function onGrid({ name, values, extent, shape }, axes, x, y) {
  const [[left, right, bottom, top], [rows, columns]] = [extent, shape];
  const column = Math.floor(((x - left) / (right - left)) * columns);
  const row = Math.floor(((y - bottom) / (top - bottom)) * rows);
  if (column < 0 || column >= columns || row < 0 || row >= rows) return [];
  const middle = (k, count, from, to) => number(Number((from + ((k + 0.5) * (to - from)) / count).toFixed(6)));
  return [
    `${axes.x.label}: ${middle(column, columns, left, right)}`,
    `${axes.y.label}: ${middle(row, rows, bottom, top)}`,
    reading(name, values[row * columns + column]),
  ];
}

/** A map's own lines; else the grid's value; else the dot under the pointer; else each curve there; else the nearest dot. */
export function readout({ series, grid, content }, { x_scale, y_scale }, [across, down]) {
  const sideways = (s, i) => Math.abs(x_scale.compute(s.x[i]) - across);
  const distance = (s, i) => Math.hypot(sideways(s, i), y_scale.compute(s.y[i]) - down);
  const spot = [x_scale.invert(across), y_scale.invert(down)];
  if (content.read) {
    const { s, i, gap } = nearest(
      series.filter((each) => each.readings),
      distance,
    );
    // On a measured dot, all is read at its centre.
    return gap <= s?.size ? [...content.read(s.x[i], s.y[i]), s.readings[i]] : content.read(...spot);
  }
  if (grid) return onGrid(grid, content, ...spot);
  if (content.isMap) return []; // Its values are on their way, and its curves would say nothing of the spot.
  const valued = series.filter((s) => s.y && s.data !== false && !["label", "thin"].includes(s.kind));
  const dots = valued.filter((s) => s.kind === "dots");
  const dot = nearest(dots, distance);
  const curves = valued.filter((s) => s.kind !== "dots");
  const closest = nearest(curves, sideways);
  const isDot = dot.s && (dot.gap < REACH || !closest.s || dots.some((s) => s.x.length > 1));
  const { s: first, i: index } = isDot ? dot : closest;
  if (!first) return [];
  const x = first.x[index];
  const lines = isDot ? [entry(first, index)] : [];
  for (const s of curves) {
    // Between its own points, a curve is read off the straight line.
    const i = s.x.findIndex((each) => each >= x);
    if (i < 0 || (i === 0 && s.x[0] > x)) continue;
    const along = s.x[i] === x ? 0 : (s.x[i] - x) / (s.x[i] - s.x[i - 1]);
    const y = along ? s.y[i] + along * (s.y[i - 1] - s.y[i]) : s.y[i];
    if (Number.isFinite(y)) lines.push(along ? entry({ name: s.name, detail: s.detail, y: [y] }, 0) : entry(s, i));
  }
  return [`${content.x.label}: ${number(x)}`, ...lines];
}
