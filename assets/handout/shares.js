// Allele 1's share at the leading edge, in many runs of one front that keep in step.
// It is explorer/sim/fronts/shares.py, without the twin.

import { INTERVALS, LIFETIMES, RUNS } from "../views/mixed.js";
import { Front, planFor } from "./populations.js";

const LONGEST = 1e7; // Demes times generations in one run.

export class ShareRuns {
  /** The model must have a predicted N_e. */
  constructor(model, theory, seed, count = RUNS) {
    const { ancestors: behind, tip } = planFor(model, theory); // The demes further back hardly matter.
    const [wanted, affordable] = [LIFETIMES * theory.ne(model), LONGEST / (behind + tip)];
    this.interval = Math.max(Math.round(Math.min(wanted, affordable) / INTERVALS), 1);
    this.fronts = Array.from({ length: count }, (_, run) => new Front(model, theory, behind, `${seed} share ${run}`));
    this.runs = this.fronts.map((front) => [front.leadingShare]);
    this.about = { model: theory.textOf(model), seed, method: "lattice", isCutShort: affordable < wanted };
  }

  /** Run on for as long as `hasTime`. It returns whether there is more to do. */
  work(hasTime) {
    const { fronts, runs, interval } = this;
    while (runs[0].length <= INTERVALS) {
      for (const front of fronts) {
        while (front.generation < runs[0].length * interval) {
          if (!hasTime()) return true;
          front.step();
        }
      }
      for (const [k, front] of fronts.entries()) runs[k].push(front.leadingShare);
    }
    return false;
  }

  get facts() {
    return { ...this.about, interval: this.interval, runs: this.runs.map((run) => [...run]) };
  }
}
