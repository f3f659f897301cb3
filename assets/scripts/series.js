// The series of explorer/charts/chart.py, as rows for Bokeh, ranges and a legend.

import { colourBar } from "./shading.js";

export const KINDS = ["band", "thin", "line", "dashed", "dots", "label"];
const GLYPHS = { circle: "●", triangle: "▲", square: "■", x: "×" };

/** The rows that a series adds, as [layer, its columns' values]. `shade` colours a value. */
export function* rowsOf(s, { colour, shade, scale, aspect }) {
  const ink = colour(s.color);
  if (s.kind === "band") {
    const outline = (there, back) => [...there, ...Array.from(back).reverse()];
    const shape = { xs: outline(s.x, s.x), ys: outline(s.low, s.high) };
    yield ["band", { ...shape, fill_color: ink, fill_alpha: s.alpha ?? 1 }];
  } else if (s.kind === "label") {
    const angle = Math.atan2(aspect * Math.sin(s.angle ?? 0), Math.cos(s.angle ?? 0)); // It is given for a square.
    const look = { text_color: ink, text_align: s.align ?? "center", background_fill_alpha: s.isBacked ? 0.7 : 0 };
    yield ["label", { x: s.x[0], y: s.y[0], text: s.name, angle, ...look }];
  } else if (s.kind === "dots") {
    const { marker = "circle", size = 6 } = s;
    for (const [i, x] of s.x.entries()) {
      const solid = s.values && shade ? shade(s.values[i]) : ink;
      const fill = s.ring || (s.hollow?.[i] ?? s.hollow) ? colour("card") : solid;
      if (s.low) yield ["line", { xs: [x, x], ys: [s.low[i], s.high[i]], line_color: ink }];
      yield ["dots", { x, y: s.y[i], line_color: ink, fill_color: fill, marker, size: scale * (size[i] ?? size) }];
    }
  } else if (s.kind !== "none") {
    const faded = s.alpha ? ink + Math.round(255 * s.alpha).toString(16) : ink;
    yield [s.kind, { xs: Array.from(s.x), ys: Array.from(s.y), line_color: faded }];
  }
}

/** A range that holds the data: exactly along x, and with a margin along y. */
export function fitted(all, axis, log) {
  const keys = axis === "x" ? ["x"] : ["y", "low", "high"];
  const values = all
    .flatMap((s) => keys.flatMap((key) => Array.from(s[key] ?? [])))
    .filter((v) => Number.isFinite(v) && (!log || v > 0))
    .map((v) => (log ? Math.log(v) : v));
  if (!values.length) return log ? [1, 10] : [0, 1];
  const low = values.reduce((a, b) => Math.min(a, b));
  const high = values.reduce((a, b) => Math.max(a, b));
  const margin = high > low ? (axis === "y") * 0.05 * (high - low) : 1;
  return [low - margin, high + margin].map((v) => (log ? Math.exp(v) : v));
}

export function legendOf(series, grid) {
  const bars = grid?.edges ? [colourBar(grid)] : [];
  const shades = (bars.length ? [] : (grid?.colors ?? []))
    .map(([name, color]) => ({ name, color, kind: "band" }))
    .reverse();
  const listed = [...series, ...shades].filter((s) => s.legend !== false && s.kind !== "label");
  const keys = listed
    .filter((s, k) => listed.findIndex((other) => other.name === s.name) === k)
    .map((s) => {
      const item = document.createElement("span");
      const swatch = item.appendChild(document.createElement("i"));
      swatch.className = s.kind;
      swatch.dataset.glyph = s.values ? "○" : (GLYPHS[s.marker] ?? "●");
      swatch.style.cssText = `color: var(--${s.key ?? s.color}); opacity: ${Math.min(1, (s.alpha ?? 1) + 0.15)}`;
      item.append(s.name);
      return item;
    });
  return [...bars, ...keys];
}
