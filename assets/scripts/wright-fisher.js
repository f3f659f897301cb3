// Drift in a well-mixed haploid population. Each generation is a binomial sample of the last, so the mean of
// 2 f (1 - f) falls by the factor 1 - 1 / size in a generation.

import { Random } from "./random.js";

const LEAST_SAMPLE = 1024;
const STEPS_PER_RECORD = 4; // At least, unless a step is a single generation.

/**
 * The individuals that are simulated. A sample of n drifts as far in one step as the population does in size / n
 * generations, with an error of 1 / 2n in the rate. As n is a power of two, a slight change of size only stretches a run.
 */
function sampleFor(size, interval) {
  const needed = Math.max((STEPS_PER_RECORD * size) / interval, LEAST_SAMPLE);
  return Math.min(2 ** Math.ceil(Math.log2(needed)), Math.ceil(size));
}

/** Allele 1's share in one run: a half at first, and then after each of so many `intervals`, in generations. */
export function wrightFisher(size, interval, intervals, seed) {
  const [sample, random, shares] = [sampleFor(size, interval), new Random(seed), [0.5]];
  let [share, steps] = [0.5, 0];
  for (let record = 1; record <= intervals; record++) {
    const due = Math.round((record * interval * sample) / size);
    for (; steps < due && share > 0 && share < 1; steps++) share = random.binomial(sample, share) / sample;
    shares.push(share);
  }
  return shares;
}
