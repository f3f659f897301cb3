// A colony's picture, which grows by the demes of explorer/dashboard/transport/colonies.py.

import { unpack } from "./files.js";
import { blend } from "./series.js";

const LEVELS = 126;

export class Dish {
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
