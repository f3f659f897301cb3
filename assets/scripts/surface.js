// The predicted N_e, by the network of explorer/theory/surface.py.

export class Surface {
  constructor({ layers }) {
    this.layers = layers.map((rows) => ({
      weights: Float32Array.from(rows.flat()),
      sums: new Float64Array(rows[0].length),
    }));
  }

  gap({ A, b, B, m0, r0, N }, { nu }) {
    if (Number.isNaN(nu) || r0 * (1 + B) > 1)
      return { name: "no theory", why: "The theory does not apply.", advice: "Raise A." };
    if (m0 * (1 + (b + 1) * A) > 1)
      return { name: "patches oscillate", why: "Patches oscillate.", advice: "Lower m0." };
    if ((N * nu * Math.sqrt(2 * r0 * m0)) / 2 < 3 - 1e-6)
      return { name: "too few individuals", why: "Too few lead the front.", advice: "Raise N." };
    return null;
  }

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
