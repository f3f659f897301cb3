// A grid's values as colours, and the colour bar of a map.

import { bandOf } from "./bands.js";

/** A palette that runs evenly through these colours. */
export function blend(colours, steps = 24) {
  const stops = colours.map((hex) => hex.match(/\w\w/g).map((pair) => Number.parseInt(pair, 16)));
  return Array.from({ length: steps * (stops.length - 1) + 1 }, (_, k) => {
    const [from, to] = [Math.floor, Math.ceil].map((round) => stops[round(k / steps)]);
    return `rgb(${from.map((value, i) => Math.round(value + ((to[i] - value) * (k % steps)) / steps))})`;
  });
}

/** Its palette and the ends of that. A grid with `edges` holds the numbers of its bands, and can `shade` a dot. */
export function scaleOf({ colors, range, edges }, colour) {
  const colours = colors.map(([, name]) => colour(name));
  if (!edges) return { low: range[0], high: range[1], palette: blend(colours) };
  return { low: -0.5, high: colours.length - 0.5, palette: colours, shade: (value) => colours[bandOf(value, edges)] };
}

/** A band has its meaning in it, or its lower edge's value at its left. */
export function colourBar({ colors, edge_labels: labels }) {
  const element = (tag, textContent = "") => Object.assign(document.createElement(tag), { textContent });
  const bar = Object.assign(element("span"), { className: "bar" });
  for (const [k, [meaning, name]] of colors.entries()) {
    const band = bar.appendChild(element("span", meaning));
    band.style.background = `var(--${name})`;
    if (labels[k - 1]) band.append(element("small", labels[k - 1]));
  }
  return bar;
}
