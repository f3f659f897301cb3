// A chart's picture and its numbers, made in the browser: for the handout, for a hand-in and for printing.

import { element } from "./elements.js";

const [LINE, PADDING, FONT] = [20, 8, 13]; // Pixels, around a picture.
const GLYPHS = { line: "━", dashed: "╍", thin: "─", band: "■" };

/** As `format_row` in explorer/tables/writing.py: no spreadsheet takes a text for a formula. */
function cellOf(value) {
  if (typeof value === "number") return Number.isFinite(value) ? String(Number(value.toPrecision(10))) : "";
  const text = String(value ?? "").replace(/^[=+\-@\t\r](?![\d.]+$)/, "'$&");
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** Excel takes text for UTF-8 only if it is marked. */
export const csvOf = (rows) => new TextEncoder().encode(`\ufeff${rows.map((row) => `${row.map(cellOf)}\n`).join("")}`);

function gridPoints({ name, extent: [left, right, bottom, top], shape: [rows, columns], values }) {
  return Array.from(values, (value, k) => {
    const x = left + (((k % columns) + 0.5) * (right - left)) / columns;
    return [name, x, bottom + ((Math.floor(k / columns) + 0.5) * (top - bottom)) / rows, null, null, value];
  });
}

/** In the columns of `Chart.csv` in explorer/charts/chart.py. */
export function numbersOf({ series, grid, content }, about) {
  const points = series
    .filter((s) => s.data !== false && s.kind !== "label" && s.kind !== "image")
    .flatMap((s) => {
      const ends = s.kind === "band" && s.y ? [] : [s.low, s.high];
      return Array.from(s.x, (x, k) => [s.name, x, s.y?.[k], ends[0]?.[k], ends[1]?.[k], s.values?.[k], s.detail]);
    });
  const map = content.forFile?.().grid;
  const mapped = map?.values.flatMap((row, j) =>
    row.map((value, i) => [map.name, map.x[i], map.y[j], null, null, value]),
  );
  const shaded = (mapped ?? (grid?.values ? gridPoints(grid) : [])).filter((row) => Number.isFinite(row[5]));
  const rows = [...points.filter((row) => Number.isFinite(row[1])), ...shaded];
  const header = ["series", content.x.label, content.y.label, "low", "high", "value", "detail"];
  const used = [...header.keys()].filter((k) => k < 3 || rows.some((row) => (row[k] ?? "") !== ""));
  const line = (row, more) => [...used.map((k) => row[k]), ...more];
  return csvOf([line(header, Object.keys(about)), ...rows.map((row) => line(row, Object.values(about)))]);
}

/** The plot alone, with `density` pixels for each of the page's. */
export function plotPicture(chart, density) {
  const [still, moving] = [chart.view.export().canvas, chart.moving?.canvas];
  const { offsetWidth: width, offsetHeight: height } = chart.box;
  const canvas = Object.assign(element("canvas"), { width: density * width, height: density * height });
  const pen = canvas.getContext("2d");
  pen.scale(density, density);
  pen.fillStyle = chart.colour("card");
  pen.fillRect(0, 0, width, height);
  if (moving?.width)
    pen.drawImage(moving, moving.offsetLeft, moving.offsetTop, moving.offsetWidth, moving.offsetHeight);
  pen.drawImage(still, 0, 0, width, height);
  if (chart.handle?.pixel) {
    Object.assign(pen, { strokeStyle: chart.colour("map-ring"), lineWidth: 3 * chart.scale });
    pen.arc(...chart.handle.pixel, 8 * chart.scale, 0, 2 * Math.PI);
    pen.stroke();
  }
  return canvas;
}

/** Each entry of its legend or its colour bar, as a sign, that sign's colour, and words. */
function keysOf({ figure }) {
  const bands = Array.from(figure.querySelectorAll(".bar > span"), (band) => {
    const words = band.querySelector("small") ? `from ${band.textContent}` : band.textContent || "lower";
    return [GLYPHS.band, getComputedStyle(band).backgroundColor, words];
  });
  const keys = Array.from(figure.querySelectorAll(".legend i"), (key) => {
    return [
      GLYPHS[key.className] ?? (key.matches(".none") ? "" : key.dataset.glyph),
      getComputedStyle(key).color,
      key.parentNode.textContent,
    ];
  });
  return [...bands, ...keys];
}

/** The plot under its title and its legend. */
export function pictureOf(chart, density) {
  const [plot, canvas, { scale }] = [plotPicture(chart, density), element("canvas"), chart];
  const [pen, font, width] = [canvas.getContext("2d"), `${FONT}px system-ui, sans-serif`, plot.width / density / scale];
  pen.font = font;
  const shading = chart.figure.querySelector(".shading:not([hidden]) option:checked")?.textContent;
  let [x, y] = [width, LINE];
  const keys = [...(shading ? [["", "", `${shading}:`]] : []), ...keysOf(chart)].map(([sign, colour, words]) => {
    const room = pen.measureText(`${sign} ${words}`).width + PADDING;
    [x, y] = x + room > width ? [PADDING + room, y + LINE] : [x + room, y];
    return { sign, colour, words, x: x - room, y };
  });
  const top = Math.round((y + PADDING) * density * scale);
  Object.assign(canvas, { width: plot.width, height: top + plot.height });
  pen.fillStyle = chart.colour("card");
  pen.fillRect(0, 0, canvas.width, top);
  pen.drawImage(plot, 0, top);
  pen.scale(density * scale, density * scale);
  Object.assign(pen, { font: `650 ${font}`, fillStyle: chart.colour("ink") });
  pen.fillText(chart.title, PADDING, LINE, width - 2 * PADDING);
  pen.font = font;
  for (const key of keys) {
    pen.fillStyle = key.colour;
    pen.fillText(key.sign, key.x, key.y);
    pen.fillStyle = chart.colour("muted");
    pen.fillText(key.words, key.x + pen.measureText(`${key.sign} `).width, key.y);
  }
  return canvas;
}

/** Paper has another width than the screen, and no time to draw the charts again. So it gets their pictures. */
export function prepareToPrint(page, signal) {
  const print = () => {
    for (const chart of page.chartsInSight) {
      const picture = Object.assign(plotPicture(chart, devicePixelRatio), { className: "printed" });
      picture.style.maxWidth = `${chart.box.offsetWidth}px`;
      chart.box.append(picture);
    }
  };
  const tidy = () => {
    for (const picture of page.all(".printed")) picture.remove();
  };
  addEventListener("beforeprint", print, { signal });
  addEventListener("afterprint", tidy, { signal });
}
