// The predicted N_e of the built-in laws, by the network and the rules of explorer/theory/surface.py.
// A model is { A, b, B, m0, r0, N }. Its wave has nu, which is NaN where the theory does not apply.

import { unpack } from "./files.js";

const INPUTS = 8;

/** Fills `sums` with a layer's weighted sums of `values`. */
function weigh(weights, values, sums) {
  const count = values.length;
  for (let unit = 0, k = 0; unit < sums.length; unit++) {
    let sum = 0;
    for (let i = 0; i < count; i++) sum += values[i] * weights[k++];
    sums[unit] = sum + weights[k++];
  }
}

function activate(sums) {
  for (let unit = 0; unit < sums.length; unit++) sums[unit] /= Math.sqrt(1 + sums[unit] * sums[unit]);
}

export class Surface {
  /** From `browser_surface()`. */
  constructor({ layers, limits, gaps }) {
    this.limits = limits;
    this.gaps = gaps;
    this.inputs = new Float64Array(INPUTS);
    this.layers = layers.map(({ size, weights }) => ({
      weights: Float64Array.from(unpack(weights)),
      sums: new Float64Array(size),
    }));
  }

  /** Why a model has no N_e, as { name, why, advice }. It is null if the model has one. */
  gap({ A, b, B, m0, r0, N }, { nu }) {
    const { gaps, limits } = this;
    const one = 1 + limits.rounding;
    const width = Math.sqrt(m0 / (2 * r0));
    const fisherSpeed = Math.sqrt(2 * m0 * r0);
    const crowdedDiffusion = 1 + (b + 1) * A; // D(1) / D(0).
    if (m0 * (1 + A) > one) return gaps.dispersal;
    if (r0 * (1 + B) > one) return gaps.growth;
    if (crowdedDiffusion < -limits.rounding || Number.isNaN(nu)) return gaps.theory;
    if (m0 * crowdedDiffusion > one) return gaps.oscillation;
    if (nu * fisherSpeed > limits.mostSpeed && (nu > 1 || B > limits.weakB)) return gaps.fast;
    if (nu / width > limits.mostSteepness || r0 * (1 + B) > limits.mostGrowth * m0) return gaps.steep;
    if (width < limits.stuckWidth && crowdedDiffusion < limits.stuckDiffusion) return gaps.stuck;
    const leastSpeed = Math.max(nu * (1 - limits.nuError), 1) * fisherSpeed;
    return (N * leastSpeed) / 2 < limits.leastK * (1 - limits.rounding) ? gaps.few : null;
  }

  /** In generations, for a model that is in no gap. The network needs nothing of the wave. */
  ne({ A, b, B, m0, r0, N }) {
    const { inputs, layers } = this;
    const width = Math.sqrt(m0 / (2 * r0));
    inputs[0] = Math.log1p(A) - 0.7;
    inputs[1] = Math.log(B + 3) * 2 - 3.4;
    inputs[2] = Math.log(b) * 1.4;
    inputs[3] = Math.log(N * r0 * width) / 4 - 2;
    inputs[4] = Math.log1p(1 / width) * 2 - 1.2;
    inputs[5] = Math.sqrt(r0) * 10 - 1.2;
    inputs[6] = Math.asinh((A * (b + 1)) / (2 * b * b)) * 0.7;
    inputs[7] = Math.log(Math.max(1 + (b + 1) * A, 0) + 0.15) * 0.7 - 0.5;
    let values = inputs;
    for (let depth = 0; depth < layers.length; depth++) {
      const { weights, sums } = layers[depth];
      weigh(weights, values, sums);
      if (depth < layers.length - 1) activate(sums);
      values = sums;
    }
    return Math.exp(values[0] * (3 + inputs[3])) / r0;
  }
}
