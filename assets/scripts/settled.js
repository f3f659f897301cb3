// What one invader has settled of a map, from the frames of explorer/dashboard/views/front/invasions.py, and its pictures.

import { unpack } from "./files.js";
import { HOME, POOR, WALL } from "./terrain.js";

export const BYTES = 6; // For each deme in a frame.
export const LEVELS = 250; // Of its H, in one byte.
export const UNKNOWN = 255;
const COAST_PIXELS = 900; // Along the longer side of the coast's picture.
const [LATEST, LEAST_LATEST] = [0.05, 60]; // Of the invaded demes, those that count as the front.

const canvasOf = (width, height) => Object.assign(document.createElement("canvas"), { width, height });
const channels = (hex) => hex.match(/\w\w/g).map((pair) => Number.parseInt(pair, 16));
const asPixel = (hex) => new Uint32Array(Uint8Array.of(...channels(hex), 255).buffer)[0];

export class Settled {
  constructor(terrain) {
    const size = terrain.kinds.length;
    Object.assign(this, { terrain, order: [], painted: 0, invaded: [] });
    Object.assign(this, { sample: new Uint16Array(size), H: new Uint8Array(size), alleles: new Uint8Array(size) });
    this.arrival = new Float32Array(size).fill(Number.NaN);
  }

  add(demes, generation = 0) {
    const bytes = unpack(demes, Uint8Array);
    for (let i = 0; i < bytes.length; i += BYTES) {
      const deme = bytes[i] | (bytes[i + 1] << 8);
      this.sample[deme] = bytes[i + 2] | (bytes[i + 3] << 8);
      [this.H[deme], this.alleles[deme], this.arrival[deme]] = [bytes[i + 4], bytes[i + 5], generation];
      this.order.push(deme);
      if (this.terrain.kinds[deme] !== HOME) this.invaded.push(deme);
    }
  }

  diversityAt(deme) {
    return this.arrival[deme] >= 0 && this.H[deme] !== UNKNOWN ? this.H[deme] / LEVELS : Number.NaN;
  }

  /** Of the individuals that are shown outside the homeland, the share that has allele 1. */
  get firstShare() {
    return this.invaded.filter((deme) => !(this.sample[deme] & 15)).length / this.invaded.length;
  }

  /** The means of the demes that were settled last, or null if there are none yet. */
  get front() {
    const latest = this.invaded.slice(-Math.max(Math.round(LATEST * this.invaded.length), LEAST_LATEST));
    const mean = (values) => values.reduce((sum, each) => sum + each, 0) / values.length;
    const H = mean(latest.map((deme) => this.diversityAt(deme)).filter(Number.isFinite));
    return latest.length ? { H: H || 0, alleles: mean(latest.map((deme) => this.alleles[deme])) } : null;
  }

  /**
   * A canvas with four pixels for each deme. `look` has a `key`, the `colours`, and `of(deme, k)`: the number of the
   * colour for a deme's pixel k, or NaN. It colours the demes that are settled, or all if it `isWhole`.
   * If it `isCoarse`, a deme's pixels are all like its first.
   */
  picture(look, ground, isCoarse) {
    const key = String([look.key, look.colours, ground, isCoarse]);
    const { columns, rows, kinds } = this.terrain;
    this.canvas ??= canvasOf(2 * columns, 2 * rows);
    this.image ??= new ImageData(2 * columns, 2 * rows);
    const [pixels, palette] = [new Uint32Array(this.image.data.buffer), look.colours.map(asPixel)];
    const offsets = [0, 1, 2 * columns + 1, 2 * columns]; // Round the deme, or like alleles would lie in rows.
    const cornerOf = (deme) => 4 * deme - 2 * (deme % columns);
    let demes = this.order.slice(this.painted);
    if (key !== this.key) {
      pixels.fill(asPixel(ground));
      demes = look.isWhole ? [...kinds.keys()].filter((deme) => kinds[deme] !== WALL) : this.order;
    } else if (!demes.length) {
      return this.canvas;
    }
    for (const deme of demes) {
      // The smooth coast cuts corners, so the walls beside a deme take its colours too.
      const beside = [deme % columns && deme - 1, (deme + 1) % columns && deme + 1, deme - columns, deme + columns];
      const corners = [deme, ...beside.filter((each) => each && kinds[each] === WALL)].map(cornerOf);
      for (const [k, offset] of offsets.entries()) {
        const colour = palette[look.of(deme, isCoarse ? 0 : k)];
        if (colour) for (const corner of corners) pixels[corner + offset] = colour;
      }
    }
    Object.assign(this, { key, painted: this.order.length });
    this.canvas.getContext("2d").putImageData(this.image, 0, 0);
    return this.canvas;
  }
}

/** A canvas to lay over the demes: the walls with a smooth coast, a shade on poor land, and each homeland's outline. */
export function coastOf({ columns, rows, kinds }, colour) {
  const fine = Math.ceil(COAST_PIXELS / Math.max(columns, rows));
  const [canvas, image] = [canvasOf(fine * columns, fine * rows), new ImageData(fine * columns, fine * rows)];
  const [sea, coast, shade] = ["sea", "edge", "map-ink"].map((name) => channels(colour(name)));
  const kindAt = (x, y) => kinds[Math.min(Math.max(y, 0), rows - 1) * columns + Math.min(Math.max(x, 0), columns - 1)];
  const onLine = (share) => Math.max(1 - Math.abs(share - 0.5) * fine, 0);
  /** The red, green, blue and opacity of a pixel that has these shares of each kind around it. */
  const pixelFor = (shares) => {
    const wet = Math.min(Math.max((shares[WALL] - 0.5) * fine + 0.5, 0), 1);
    const dark = Math.max(0.16 * shares[POOR], 0.8 * onLine(shares[HOME]) * (shares[WALL] < 0.2));
    const layers = [
      [shade, dark],
      [sea, wet],
      [coast, 0.8 * onLine(shares[WALL])],
    ];
    const sum = layers.reduce(
      (under, [ink, alpha]) => [...ink, 255].map((value, c) => alpha * value + (1 - alpha) * under[c]),
      [0, 0, 0, 0],
    );
    return sum.map((value, c) => (c < 3 ? (255 * value) / (sum[3] || 1) : value));
  };
  const [pixels, tiles] = [new Uint32Array(image.data.buffer), new Map()];
  /** The square between the middles of four demes. There are few different ones. */
  const tileFor = (corners) => {
    const values = Array.from({ length: fine * fine }, (_, k) => {
      const [u, v, shares] = [((k % fine) + 0.5) / fine, (Math.floor(k / fine) + 0.5) / fine, [0, 0, 0, 0]];
      for (const [c, kind] of corners.entries()) shares[kind] += (c % 2 ? u : 1 - u) * (c > 1 ? v : 1 - v);
      return pixelFor(shares);
    });
    return new Uint32Array(Uint8ClampedArray.from(values.flat()).buffer);
  };
  for (let y = -1; y < rows; y++) {
    for (let x = -1; x < columns; x++) {
      const corners = [kindAt(x, y), kindAt(x + 1, y), kindAt(x, y + 1), kindAt(x + 1, y + 1)];
      const key = corners[0] + 4 * corners[1] + 16 * corners[2] + 64 * corners[3];
      const tile = tiles.get(key) ?? tiles.set(key, tileFor(corners)).get(key);
      const [left, top] = [x * fine + (fine >> 1), y * fine + (fine >> 1)];
      for (let j = Math.max(-top, 0); j < Math.min(fine, image.height - top); j++) {
        for (let i = Math.max(-left, 0); i < Math.min(fine, image.width - left); i++) {
          pixels[(top + j) * image.width + left + i] = tile[j * fine + i];
        }
      }
    }
  }
  canvas.getContext("2d").putImageData(image, 0, 0);
  return canvas;
}
