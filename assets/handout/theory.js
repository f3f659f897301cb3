// Reads the theory off the tables of explorer/dashboard/handout/tables.py.

import { unpack } from "../scripts/files.js";

const HAIR = 1e-6; // A front on a boundary gets the weaker regime.

const logit = (density) => Math.log(density / (1 - density));

/** The node at or before a value on a rising axis, and how far the value is towards the next. */
export function cell(axis, value) {
  let k = 0;
  while (k < axis.length - 2 && axis[k + 1] <= value) k++;
  return [k, Math.min(Math.max((value - axis[k]) / (axis[k + 1] - axis[k]), 0), 1)];
}

function along(axis, values, value) {
  const [k, share] = cell(axis, value);
  return values[k] + share * (values[k + 1] - values[k]);
}

/** The least A at which the theory applies. */
const lowestA = (b) => -1 / (b + 1);

class Table {
  /** It has some values for each b, A and B. A negative A stands for that share of the lowest. */
  constructor({ b, A, B, unit, values }) {
    Object.assign(this, {
      axes: [b.map(Math.log), A, B],
      values: Float64Array.from(unpack(values, Int16Array), (x) => x * unit),
    });
    this.depth = this.values.length / (b.length * A.length * B.length);
  }

  read({ A, b, B }) {
    const [{ axes, depth, values }, found] = [this, new Float64Array(this.depth)];
    const spot = [Math.log(b), A < 0 ? A / -lowestA(b) : A, B];
    const cells = axes.map((axis, k) => cell(axis, spot[k]));
    for (let corner = 0; corner < 8; corner++) {
      let weight = 1;
      let row = 0;
      for (let k = 0; k < 3; k++) {
        const isFar = (corner >> k) & 1;
        weight *= isFar ? cells[k][1] : 1 - cells[k][1];
        row = row * axes[k].length + cells[k][0] + isFar;
      }
      for (let k = 0; k < depth; k++) found[k] += weight * values[row * depth + k];
    }
    return found;
  }
}

export class Theory {
  constructor(tables) {
    Object.assign(this, tables, { speeds: new Table(tables.speeds), shapes: new Table(tables.shapes) });
    this.layers = tables.layers.map(({ size, weights }) => ({
      weights: unpack(weights),
      sums: new Float64Array(size),
    }));
  }

  applies({ A, b }) {
    return A >= lowestA(b) - 1e-12;
  }

  oscillates({ m0, A, b }) {
    return m0 * (1 + (b + 1) * A) > 1 + 1e-12;
  }

  /** Where the theory does not apply, these are of the nearest model that it covers. */
  speed(model) {
    const [tabled, slack] = this.speeds.read(model);
    const nu = slack > -HAIR ? 1 : tabled;
    const pushed = nu > this.criticalNu + HAIR ? "fully-pushed" : "semi-pushed";
    const [width, fisher] = [Math.sqrt(model.m0 / (2 * model.r0)), Math.sqrt(2 * model.r0 * model.m0)];
    return { nu, regime: slack > -HAIR ? "pulled" : pushed, width, speed: nu * fisher };
  }

  /** With its shape. A position is in demes ahead of where the density is a half. */
  wave(model) {
    const found = this.speed(model);
    const [count, ...widths] = this.shapes.read(model);
    const [positions, depths] = [widths.map((x) => x * found.width), this.densities.map((each) => -logit(each))];
    return {
      ...found,
      individuals: model.N * found.width * count,
      positionOf: (density) => along(depths, positions, -logit(density)),
      densityAt: (x) => (x > positions.at(-1) ? 0 : 1 / (1 + Math.exp(along(positions, depths, x)))),
    };
  }

  /** Why a model has no N_e. It is empty if it has one. */
  whyNoNe(model, speed = this.speed(model).speed) {
    if (!this.applies(model) || model.r0 * (1 + model.B) > 1 + 1e-12) return "no theory";
    if ((model.N * speed) / 2 < this.leastK * (1 - HAIR)) return "too few individuals";
    return this.oscillates(model) ? "patches oscillate" : "";
  }

  /** By the network of explorer/theory/surface.py, for a model that has an N_e. */
  ne({ A, b, B, m0, r0, N }) {
    const width = Math.sqrt(m0 / (2 * r0));
    const size = Math.log(N * r0 * width) / 4 - 2;
    const shape = [Math.log1p(A) - 0.7, Math.log(B + 3) * 2 - 3.4, Math.log(b) * 1.4];
    let values = Float64Array.of(...shape, size, Math.log1p(1 / width) * 2 - 1.2, Math.sqrt(r0) * 10 - 1.2);
    for (const { weights, sums } of this.layers) {
      for (let k = 0; k < sums.length; k++) {
        let total = weights[values.length * sums.length + k];
        for (let i = 0; i < values.length; i++) total += values[i] * weights[i * sums.length + k];
        sums[k] = sums.length > 1 ? Math.tanh(total) : total;
      }
      values = sums;
    }
    return Math.exp(values[0] * (3 + size)) / r0;
  }
}
