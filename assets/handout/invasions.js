// The live invasions of a map, as frames like those of explorer/dashboard/views/front/invasions.py.

import { Random } from "../scripts/random.js";
import { BYTES, LEVELS, UNKNOWN } from "../scripts/settled.js";
import { terrainIn } from "../scripts/terrain.js";
import { Landscape } from "./landscape.js";
import { heterozygosity, migration } from "./model.js";
import { planFor } from "./populations.js";

const FRAMES = 15 * 25; // In which the slower invader crosses, at pace 1.
const STRAIGHT = 0.85; // A path's length over its steps along the axes, typically.
const [PATIENCE, LEAST_PATIENCE] = [10, 2000]; // As in explorer/sim/maps/plan.py.

/** Generations in which the front leaves a deme so far behind that few of its ancestors live there. */
export function lingerFor(model, { speed, width }) {
  const lag = Math.max(migration(model, 0), migration(model, 1)) / 2 / speed;
  return Math.ceil((5 * lag + 3 * width + 1) / speed);
}

/** The alleles of four evenly spaced individuals, in four bits each. `random` gives their start and their order. */
function sampleOf(counts, total, random) {
  const [start, turn] = [random.uniform(), Math.floor(4 * random.uniform())];
  let [sample, allele, edge] = [0, 0, counts[0]];
  for (let k = 0; k < 4; k++) {
    while (((k + start) / 4) * total >= edge) edge += counts[++allele];
    sample |= allele << (4 * ((k + turn) % 4));
  }
  return sample;
}

export class Invasions {
  constructor({ models, theory, settings }) {
    const { habitat, seed, frequency } = settings.texts;
    const { alleles, isPlaced } = settings.founders;
    const [terrain, plans] = [terrainIn(habitat, theory.maps), models.map((model) => planFor(model, theory))];
    const founders = { alleles, isPlaced, frequency: alleles === 2 ? Number(frequency) : undefined };
    const lands = models.map((model, k) => new Landscape(model, terrain, founders, lingerFor(model, plans[k]), seed));
    const times = lands.map(({ furthest, model }, k) => (STRAIGHT * furthest) / plans[k].speed + 2 / model.r0);
    Object.assign(this, { lands, habitat, expected: Math.max(...times), clock: 0, cut: "restart" });
    this.picker = new Random("picture"); // The runs must not depend on how they are cut into frames.
  }

  /** Those that have neither crossed nor long stood still. */
  get going() {
    return this.lands.filter(({ waiting, generation, latest, linger }) => {
      return waiting && generation < latest + Math.max(PATIENCE * linger, LEAST_PATIENCE);
    });
  }

  run(frames, hasTime) {
    const until = this.clock + (frames * this.expected) / FRAMES;
    while (Math.floor(this.clock) + 1 <= until && this.going.length) {
      for (const land of this.going) land.step();
      this.clock = Math.floor(this.clock) + 1;
      if (!hasTime()) return;
    }
    if (this.going.length) this.clock = until;
  }

  frontOf(land) {
    const demes = new Uint8Array(BYTES * land.settled.length);
    for (const [k, { deme, counts }] of land.settled.splice(0).entries()) {
      const [total, H] = [counts.reduce((sum, each) => sum + each), heterozygosity(counts)];
      const sample = sampleOf(counts, total, this.picker);
      demes.set(
        [deme, deme >> 8, sample, sample >> 8, H >= 0 ? LEVELS * H + 0.5 : UNKNOWN, counts.filter(Boolean).length],
        BYTES * k,
      );
    }
    return { generation: land.generation, demes };
  }

  /** Null once the last frame has gone, so that a finished map costs nothing. */
  batch() {
    if (!this.cut && !this.going.length && this.lands.every(({ settled }) => !settled.length)) return null;
    const [{ habitat, expected }, fronts] = [this, this.lands.map((land) => this.frontOf(land))];
    return { reel: "map", habitat, expected, frames: [{ generation: Math.floor(this.clock), fronts }] };
  }

  send() {}
}
