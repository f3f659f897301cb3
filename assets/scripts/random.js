// Seeded random numbers, and exact binomial draws from them.

const FEW = 10; // With fewer successes to expect, counting them off is quicker than rejection.
const LOG_FACTORIALS = [0];
for (let k = 1; k < 20; k++) LOG_FACTORIALS.push(LOG_FACTORIALS[k - 1] + Math.log(k));

/** Beyond the table, Stirling's series is good to 1e-9. */
function logFactorial(k) {
  if (k < LOG_FACTORIALS.length) return LOG_FACTORIALS[k];
  return (k + 0.5) * Math.log(k) - k + Math.log(2 * Math.PI) / 2 + (1 / 12 - 1 / (360 * k * k)) / k;
}

export class Random {
  /** Any text is a seed, and each gives a stream of its own. */
  constructor(seed) {
    this.state = Int32Array.of(1, 2, 3, 4);
    for (const letter of `${seed} and some more, to mix it`) {
      this.state[0] ^= letter.codePointAt(0);
      this.uniform();
    }
  }

  /** Between 0 and 1, by Chris Doty-Humphrey's "small fast counting" generator, sfc32. */
  uniform() {
    const { state } = this;
    const drawn = (state[0] + state[1] + state[3]++) | 0;
    state[0] = state[1] ^ (state[1] >>> 9);
    state[1] = state[2] + (state[2] << 3);
    state[2] = ((state[2] << 21) | (state[2] >>> 11)) + drawn;
    return ((drawn >>> 0) + 0.5) / 2 ** 32;
  }

  /** The successes in n trials that each have the chance p. */
  binomial(n, p) {
    if (p > 0.5) return n - this.binomial(n, 1 - p);
    if (n * p === 0) return 0;
    return n * p < FEW ? this.byInversion(n, p) : this.byRejection(n, p);
  }

  byInversion(n, p) {
    const odds = p / (1 - p);
    let chance = Math.exp(n * Math.log1p(-p)); // Of exactly k successes.
    let k = 0;
    for (let rest = this.uniform() - chance; rest > 0 && k < n; rest -= chance) {
      chance *= (odds * (n - k)) / (k + 1);
      k++;
    }
    return k;
  }

  /** The algorithm BTRS, with its symbols, from W. Hörmann, "The generation of binomial random variates" (1993). */
  byRejection(n, p) {
    const spread = Math.sqrt(n * p * (1 - p));
    const b = 1.15 + 2.53 * spread;
    const a = -0.0873 + 0.0248 * b + 0.01 * p;
    for (;;) {
      const u = this.uniform() - 0.5;
      const v = this.uniform();
      const us = 0.5 - Math.abs(u);
      const k = Math.floor(((2 * a) / us + b) * u + n * p + 0.5);
      if (k < 0 || k > n) continue;
      if (us >= 0.07 && v <= 0.92 - 4.2 / b) return k;
      const mode = Math.floor((n + 1) * p);
      const height = (v * (2.83 + 5.1 / b) * spread) / (a / (us * us) + b);
      const ways = logFactorial(mode) + logFactorial(n - mode) - logFactorial(k) - logFactorial(n - k);
      if (Math.log(height) <= ways + (k - mode) * Math.log(p / (1 - p))) return k;
    }
  }
}
