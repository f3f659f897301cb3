// A chart's text alternative: what it shows now, for someone who cannot see it.

import { number } from "./readout.js";

const MOST_SERIES = 6;
const DISTINCT = 0.1; // Of a curve's span, for a peak or a trough to be worth a mention.

const brief = (value) => number(Number(value.toPrecision(3)));

function pointsOf(s) {
  const values = s.y ?? s.high ?? [];
  return Array.from(s.x, (x, k) => [x, values[k]]).filter((point) => point.every(Number.isFinite));
}

/** Its ends, and any peak or trough between them. */
function courseOf(points) {
  const at = ([x, y]) => `${brief(y)} at ${brief(x)}`;
  if (points.length === 1) return at(points[0]);
  const ends = [points[0], points.at(-1)];
  const [top, bottom] = [1, -1].map((sign) =>
    points.reduce((best, each) => (sign * (each[1] - best[1]) > 0 ? each : best)),
  );
  const isBeyond = ([, y]) => ends.every((end) => Math.abs(y - end[1]) > DISTINCT * (top[1] - bottom[1]));
  const turns = Object.entries({ highest: top, lowest: bottom }).filter(([, point]) => isBeyond(point));
  return [`from ${ends.map(at).join(" to ")}`, ...turns.map(([word, point]) => `${word} ${at(point)}`)].join(", ");
}

function seriesIn(all) {
  const valued = all.filter((s) => s.name && s.y && s.data !== false && !["label", "thin", "image"].includes(s.kind));
  const drawn = valued
    .map((s) => [[s.name, s.detail].filter(Boolean).join(", "), pointsOf(s)])
    .filter(([, x]) => x.length);
  const told = drawn.slice(0, MOST_SERIES).map(([name, points]) => `${name}: ${courseOf(points)}`);
  return drawn.length > MOST_SERIES ? [...told, `And ${drawn.length - MOST_SERIES} more`] : told;
}

function gridIn(grid) {
  const values = grid?.values?.filter(Number.isFinite) ?? [];
  if (!values.length) return [];
  const [low, high] = [Math.min, Math.max].map((pick) => values.reduce((one, other) => pick(one, other)));
  const mean = values.reduce((sum, each) => sum + each) / values.length;
  return [`${grid.name} runs from ${brief(low)} to ${brief(high)}, and is ${brief(mean)} on average`];
}

/** A frame's own `words` come first. A map says what is at its ring. */
export function describe({ title, content, latest, series, grid, isBare }) {
  const ring = content.read && series.find((s) => s.step);
  const axes = isBare || !series.length ? "" : `${content.y.label} against ${content.x.label}`;
  const shown = ring
    ? [`At the ring, ${content.read(ring.x[0], ring.y[0]).join("; ")}`]
    : [...gridIn(grid), ...seriesIn(series)];
  const sentences = [title, content.waiting, latest.words, axes, ...shown].filter(Boolean);
  return sentences.map((each) => each.replace(/[.…]?$/, ".")).join(" ");
}
