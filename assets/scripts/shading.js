// A grid's values as colours: its picture, its dots and its colour bar.

const FINER = 3; // Pixels of a smooth picture to each point of its grid. It is odd, to keep the points.

/** A palette that runs evenly through these colours. */
export function blend(colours, steps = 24) {
  const stops = colours.map((hex) => hex.match(/\w\w/g).map((pair) => Number.parseInt(pair, 16)));
  return Array.from({ length: steps * (stops.length - 1) + 1 }, (_, k) => {
    const [from, to] = [Math.floor, Math.ceil].map((round) => stops[round(k / steps)]);
    return `rgb(${from.map((value, i) => Math.round(value + ((to[i] - value) * (k % steps)) / steps))})`;
  });
}

/** Its palette, the ends of that, and a function from a value to its colour. */
export function scaleOf({ colors, range, log }, colour) {
  const level = log ? Math.log : Number;
  const [low, high] = range.map(level);
  const palette = blend(colors.map(([, name]) => colour(name)));
  const index = (value) => Math.floor(((level(value) - low) / (high - low)) * palette.length);
  return { low, high, palette, shade: (value) => palette[Math.min(Math.max(index(value), 0), palette.length - 1)] };
}

/** With each row interpolated and turned into a column. Beside a gap, the nearest value holds. */
function stretched({ values, shape: [rows, columns] }) {
  const length = FINER * columns;
  const finer = new Float32Array(length * rows);
  for (let k = 0; k < length; k++) {
    const near = Math.floor(k / FINER);
    const offset = ((k % FINER) - (FINER - 1) / 2) / FINER;
    const far = Math.min(Math.max(near + Math.sign(offset), 0), columns - 1);
    for (let row = 0; row < rows; row++) {
      const own = values[row * columns + near];
      finer[k * rows + row] = own + (Math.abs(offset) * (values[row * columns + far] - own) || 0);
    }
  }
  return { values: finer, shape: [length, rows] };
}

/** The `values` and `shape` to paint, on the scale of `scaleOf`. */
export function pictureOf({ values, shape, log, isSmooth }) {
  const picture = { values: log ? values.map(Math.log) : values, shape };
  return isSmooth ? stretched(stretched(picture)) : picture;
}

/** Its name and the bar, for a legend. */
export function colourBar({ label, colors }) {
  const element = (tag, className, textContent = "") =>
    Object.assign(document.createElement(tag), { className, textContent });
  const ramp = element("span", "ramp");
  ramp.style.background = `linear-gradient(to right, ${colors.map(([, name]) => `var(--${name})`)})`;
  ramp.append(...colors.map(([meaning]) => element("small", "", meaning)));
  const bar = element("span", "bar");
  bar.append(element("small", "", "none"), ramp);
  return [element("span", "", label), bar];
}
