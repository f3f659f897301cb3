// One generation of the stepping-stone model. It is explorer/sim/kernel/reference.py, without selection.

export const migration = ({ m0, A, b }, rho) => m0 * (1 + A * (b === 1 ? rho : rho ** b));
export const growth = ({ r0, B }, rho) => r0 * (1 - rho) * (1 + B * rho);

const chance = (value) => Math.min(Math.max(value, 0), 1);

/** Allele 1 may have a share of its own. */
export const evenShares = (alleles, first = 1 / alleles) => [
  first,
  ...Array(alleles - 1).fill((1 - first) / (alleles - 1)),
];

/** The chance that two individuals of a deme differ, from each allele's count. */
export function heterozygosity(counts) {
  const total = counts.reduce((sum, each) => sum + each);
  return counts.reduce((sum, each) => sum + each * (total - each), 0) / (total * (total - 1));
}

/**
 * A multinomial draw by these `weights`, as a chain of binomials. Allele k's count goes into `counts`, at `start` plus
 * k times `stride`. It returns a bit for each allele that is present.
 */
export function split(total, weights, counts, start, stride, random) {
  let [left, present, later, last] = [total, 0, 0, -1];
  for (let k = 0; k < weights.length; k++) {
    later += weights[k];
    if (weights[k] > 0) last = k;
  }
  for (let k = 0; k < weights.length; k++) {
    const count = k === last ? left : left && weights[k] > 0 ? random.binomial(left, chance(weights[k] / later)) : 0;
    counts[start + k * stride] = count;
    if (count) present |= 1 << k;
    left -= count;
    later -= weights[k];
  }
  return present;
}

/** An empty row of demes. `n` counts their individuals, and `a` has a row for each allele. Those lie end to end in `all`. */
export function demesOf(size, alleles = 2) {
  const [all, out] = [0, 1].map(() => new Float64Array(size * alleles));
  const a = Array.from({ length: alleles }, (_, k) => all.subarray(k * size, (k + 1) * size));
  return { n: new Float64Array(size), a, all, out, mixed: new Float64Array(alleles) };
}

/**
 * Disperse, grow and sample, in the first `demes` of the row.
 *
 * a~ = a (1 - m) + half of those who leave each neighbour, for each allele, and n~ is their sum
 * n^ = n~ (1 + r(n~ / N))
 * n' ~ Bin(N, n^ / N),   a' ~ Multinomial(n', a~ / n~)
 */
export function generation(model, { n, all, out, mixed }, demes, random) {
  const [{ N }, size] = [model, n.length];
  for (let x = 0; x < demes; x++) {
    const toEachSide = migration(model, n[x] / N) / 2;
    for (let i = x; i < all.length; i += size) out[i] = toEachSide * all[i];
  }
  for (let x = 0; x < demes; x++) {
    const left = x > 0 ? 1 : 0; // Both ends reflect.
    const right = x < demes - 1 ? 1 : 0;
    let density = 0;
    for (let k = 0, i = x; k < mixed.length; k++, i += size) {
      mixed[k] = all[i] - 2 * out[i] + out[i - left] + out[i + right];
      density += mixed[k] / N;
    }
    n[x] = random.binomial(N, chance(density * (1 + growth(model, density))));
    split(n[x], mixed, all, x, size, random);
  }
}
