// A population that runs on, generation by generation: in a box that follows its front, or on a route.

import { Random } from "../scripts/random.js";
import { demesOf, evenShares, generation, heterozygosity, migration, split } from "./model.js";
import { rounded } from "./numerals.js";

export const HOME = 20; // Demes that are full when a route begins.
const STRIDE = 16; // Generations between moves of the box.
const NEWCOMERS = 0.1; // Of a full deme.
const PATIENCE = 30; // A front that has not arrived in this many times the expected generations is lost.

const TWO_MIXED = { alleles: 2, isPlaced: false };

const sum = (values) => values.reduce((total, each) => total + each, 0);

/** How much room a front needs, in demes, and roughly how fast it is. explorer/sim/fronts/plan.py has the reasons. */
export function planFor(model, theory) {
  const [{ r0, N, B }, { width, speed: free, positionOf }] = [model, theory.shapeOf(model)];
  const hopping = Math.max(migration(model, 0), migration(model, 1)) / 2;
  const founders = 2 * hopping * r0 * N * (1 + B / 3);
  const speed = 1 / (1 / free + 1 / founders);
  const lag = Math.min(hopping / speed, 1000);
  const ancestors = Math.ceil(Math.min((7 + (14 * speed) / founders) * lag + 4, 1000));
  const behind = Math.ceil(Math.max(ancestors, Math.min(-positionOf(0.99), 25 * width)));
  const tip = positionOf(Math.min(1 / N, 0.01)) + lag;
  return { width, speed, ancestors, behind, tip, ahead: Math.ceil(tip + 16 * width + 2 * lag + 8) };
}

class Population {
  constructor(model, densities, seed, founders = TWO_MIXED) {
    Object.assign(this, {
      model,
      founders,
      row: demesOf(densities.length, founders.alleles),
      random: new Random(seed),
      generation: 0,
    });
    this.row.n.set(densities.map((density) => Math.round(density * model.N)));
    this.last = densities.length - 1; // Nobody lives beyond this deme.
    this.recolour();
  }

  /** Founders that are placed are as in `bands_along` of explorer/sim/kernel/founders.py. */
  recolour() {
    const [{ n, all }, { alleles, isPlaced }] = [this.row, this.founders];
    const occupied = n.filter(Boolean).length;
    const isStep = n.subarray(0, occupied).every((count) => count >= n[0]);
    let least = n[0];
    for (const [x, count] of n.entries()) {
      least = Math.min(least, count);
      const band = Math.min(Math.floor(alleles * (isStep ? (x + 0.5) / occupied : 1 - least / n[0])), alleles - 1);
      const shares = evenShares(alleles).map((share, k) => (isPlaced ? Number(k === band) : share));
      split(count, shares, all, x, n.length, this.random);
    }
  }

  countsAt(x) {
    return this.row.a.map((each) => each[x]);
  }

  /** One generation, in the demes that are `open` and that anyone can reach. */
  breed(open = Infinity) {
    const { n } = this.row;
    while (this.last > 0 && !n[this.last]) this.last--;
    this.last = Math.min(this.last + 2, n.length, open) - 1;
    generation(this.model, this.row, this.last + 1, this.random);
    this.generation++;
  }

  /** Each allele's count in the first so many demes. */
  counts(demes) {
    return this.row.a.map((each) => Float32Array.from(each.subarray(0, demes)));
  }
}

export class Front extends Population {
  /** It starts as the theory's front, `behind` demes from the back of its box. */
  constructor(model, theory, behind, seed, founders) {
    const [{ ahead, width }, { densityAt }] = [planFor(model, theory), theory.shapeOf(model)];
    const densities = Array.from({ length: behind + ahead }, (_, x) => densityAt(x - behind));
    super(model, densities, seed, founders);
    Object.assign(this, { behind, width, dropped: 0 });
    this.firstLoad = this.load;
  }

  /** The individuals in the box, in full demes. */
  get load() {
    return sum(this.row.n) / this.model.N;
  }

  /** The deme of its midpoint. */
  get origin() {
    return this.behind + this.load - this.firstLoad;
  }

  /** Allele 1's share of the foremost individuals, as `leading_share` in explorer/sim/fronts/shares.py. */
  get leadingShare() {
    const [{ n, a }, wanted] = [this.row, (this.model.N * Math.max(this.width, 1)) / 2];
    let [counted, carriers] = [0, 0];
    for (let x = this.last; x >= 0 && counted < wanted; x--) {
      const taken = Math.min(n[x], wanted - counted);
      counted += taken;
      carriers += (taken * a[0][x]) / Math.max(n[x], 1);
    }
    return carriers / Math.max(counted, 1);
  }

  step() {
    this.breed();
    const gained = this.generation % STRIDE ? 0 : Math.floor(this.load - this.firstLoad);
    if (gained < 1) return;
    for (const counts of [this.row.n, ...this.row.a]) counts.copyWithin(0, gained).fill(0, -gained);
    this.dropped += gained;
  }

  /** Give allele 1 to everyone within half a width of this spot and to nobody else, if anyone is there. */
  mark(spot) {
    const deme = Math.round(this.origin + spot);
    const marked = this.row.n.map((count, x) => (Math.abs(x - deme) <= rounded(this.width / 2) ? count : 0));
    if (!sum(marked)) return 0;
    this.row.all.fill(0).set([...marked, ...this.row.n.map((count, x) => count - marked[x])]);
    return sum(marked);
  }

  /** As in a frame of explorer/dashboard/transport/playback.py. */
  snapshot() {
    const [{ origin }, { n, a }] = [this, this.row];
    const advance = this.dropped + origin - this.behind;
    return { origin, advance, frequency: sum(a[0]) / Math.max(sum(n), 1), counts: this.counts(this.last + 2) };
  }
}

export class Crossing extends Population {
  /** `route` has the `distance`, the speed of the `ice`, the `founders` and the `introductions`, which may be added to. */
  constructor(model, plan, route, seed) {
    const densities = Array.from({ length: HOME + route.distance + plan.ahead }, (_, x) => Number(x < HOME));
    super(model, densities, seed, route.founders);
    const pace = Math.min(plan.speed, route.ice || Infinity);
    Object.assign(this, { route, landings: [], tried: 0, settled: 0, expected: route.distance / pace + 3 / model.r0 });
    this.diversity = new Float64Array(route.distance).fill(Number.NaN); // H in each deme, as it is settled.
  }

  /** Whether the whole route is. Newcomers can settle the margin long before that. */
  get isSettled() {
    return this.settled === this.route.distance;
  }

  /** H in a deme now. */
  diversityAt(x) {
    return heterozygosity(this.countsAt(x));
  }

  get isOver() {
    return this.isSettled || this.generation > PATIENCE * this.expected;
  }

  /** The demes that exist in a generation. */
  openIn(generation) {
    return this.route.ice ? Math.floor(HOME + this.route.ice * generation + 1e-9) : Infinity;
  }

  step() {
    const [{ n }, { distance, introductions }] = [this.row, this.route];
    while (introductions[this.tried]?.generation <= this.generation) this.introduce(introductions[this.tried++]);
    this.breed(this.openIn(this.generation + 1));
    for (let x = HOME; x <= Math.min(this.last, HOME + distance - 1); x++) {
      if (n[x] < this.model.N / 2 || this.diversity[x - HOME] >= 0) continue;
      this.diversity[x - HOME] = this.diversityAt(x);
      this.settled++;
      if (x === HOME + distance - 1) this.atMargin = this.countsAt(x);
    }
  }

  /** Newcomers from the homeland. Where the deme is full, they displace residents. */
  introduce({ distance, count }) {
    const [{ n, a }, { N }, { random }] = [this.row, this.model, this];
    const furthest = Math.min(this.openIn(this.generation), HOME + this.route.distance) - 1;
    const x = distance === "tip" ? Math.min(n.findLastIndex(Boolean), furthest) : HOME + distance - 1;
    if (x > furthest) return; // There is no habitat there.
    const newcomers = Math.min(count || Math.max(Math.round(NEWCOMERS * N), 2), N);
    const [staying, residents, arrivals] = [Math.min(n[x], N - newcomers), this.countsAt(x), []];
    if (staying < n[x]) split(staying, this.countsAt(x), residents, 0, 1, random);
    split(
      newcomers,
      a.map((each) => sum(each.subarray(0, HOME))),
      arrivals,
      0,
      1,
      random,
    );
    for (const [k, each] of a.entries()) each[x] = residents[k] + arrivals[k];
    n[x] = staying + newcomers;
    this.last = Math.max(this.last, x);
    this.landings.push(x - HOME + 1);
  }
}
