// A colony's picture, which grows by the demes of explorer/dashboard/views/front/colonies.py.

import { unpack } from "../scripts/files.js";
import { REELS } from "../scripts/painters.js";
import { blend } from "../scripts/shading.js";

const LEVELS = 126;
const SCALE_BAR = 50; // Demes.

class Dish {
  constructor(size) {
    this.size = size;
    this.shares = new Float32Array(size * size).fill(Number.NaN); // Row by row, from the bottom.
    this.canvas = Object.assign(document.createElement("canvas"), { width: size, height: size });
    this.pixels = new ImageData(size, size);
    this.unpainted = [];
  }

  /** Each deme has three bytes: its number, and then seven bits of its share. */
  add(text) {
    const bytes = unpack(text, Uint8Array);
    for (let i = 0; i < bytes.length; i += 3) {
      const code = bytes[i] | (bytes[i + 1] << 8) | (bytes[i + 2] << 16);
      this.shares[code >> 7] = (code & 127) / LEVELS;
      this.unpainted.push(code >> 7);
    }
  }

  /** A canvas with a pixel for each deme. The colours run evenly from a share of 0 to one of 1. */
  picture(colours) {
    const { size, shares, pixels } = this;
    if (String(colours) !== this.colours) {
      this.colours = String(colours);
      const steps = LEVELS / (colours.length - 1);
      this.palette = blend(colours, steps).map((text) => [...text.match(/\d+/g).map(Number), 255]);
      this.unpainted = [...shares.keys()].filter((deme) => shares[deme] >= 0);
    }
    if (!this.unpainted.length) return this.canvas;
    for (const deme of this.unpainted.splice(0)) {
      const [row, column] = [size - 1 - Math.floor(deme / size), deme % size];
      pixels.data.set(this.palette[Math.round(shares[deme] * LEVELS)], 4 * (row * size + column));
    }
    this.canvas.getContext("2d").putImageData(pixels, 0, 0);
    return this.canvas;
  }
}

function paint(chart, dish) {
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
}

REELS.dish = ({ dish: size, frames }) => {
  const dishes = frames[0].fronts.map(() => new Dish(size));
  return {
    painters: { dish: (chart) => paint(chart, dishes[chart.figure.dataset.which]) },
    show({ fronts }) {
      for (const [which, dish] of dishes.entries()) dish.add(fronts[which].demes);
    },
  };
};
