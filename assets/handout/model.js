// One generation of the stepping-stone model. It is explorer/sim/kernel/reference.py, without selection.

export const migration = ({ m0, A, b }, rho) => m0 * (1 + A * (b === 1 ? rho : rho ** b));
export const growth = ({ r0, B }, rho) => r0 * (1 - rho) * (1 + B * rho);

const chance = (value) => Math.min(Math.max(value, 0), 1);

/** An empty row of demes. `n` counts their individuals, and `a` those who carry allele 1. */
export function demesOf(size) {
  const [n, a, nOut, aOut] = Array.from({ length: 4 }, () => new Float64Array(size));
  return { n, a, nOut, aOut };
}

/**
 * Disperse, grow and sample, in the first `demes` of the row.
 *
 * n~ = n (1 - m) + half of those who leave each neighbour, and a~ likewise
 * n^ = n~ (1 + r(n~ / N))
 * n' ~ Bin(N, n^ / N),   a' ~ Bin(n', f),   f = a~ / n~
 */
export function generation(model, { n, a, nOut, aOut }, demes, random) {
  const { N } = model;
  for (let x = 0; x < demes; x++) {
    const toEachSide = migration(model, n[x] / N) / 2;
    nOut[x] = toEachSide * n[x];
    aOut[x] = toEachSide * a[x];
  }
  for (let x = 0; x < demes; x++) {
    const left = Math.max(x - 1, 0); // Both ends reflect.
    const right = Math.min(x + 1, demes - 1);
    const nMixed = n[x] - 2 * nOut[x] + nOut[left] + nOut[right];
    const aMixed = a[x] - 2 * aOut[x] + aOut[left] + aOut[right];
    if (nMixed <= 0) {
      n[x] = 0;
      a[x] = 0;
      continue;
    }
    const density = nMixed / N;
    n[x] = random.binomial(N, chance(density * (1 + growth(model, density))));
    a[x] = random.binomial(n[x], chance(aMixed / nMixed));
  }
}
