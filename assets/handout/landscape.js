// An invasion of a map. It is `generation_on_map` of explorer/sim/kernel/plane_reference.py, for the demes near the front.

import { Random } from "../scripts/random.js";
import { HOME, SHARES } from "../scripts/terrain.js";
import { evenShares, growth, migration, split } from "./model.js";

const ELONGATED = 2; // As in explorer/sim/maps/plan.py, which has the rule for founders that are placed.
const [IDLE, ACTIVE, SURROUNDED] = [0, 1, 2];

/** The groups of demes that touch, in the order of their first ones. */
function piecesOf(demes, row) {
  const [left, pieces] = [new Set(demes), []];
  for (const first of left) {
    const piece = [first];
    left.delete(first);
    for (const deme of piece) {
      for (const step of [1, row - 1, row, row + 1].flatMap((each) => [each, -each])) {
        if (left.delete(deme + step)) piece.push(deme + step);
      }
    }
    pieces.push(piece);
  }
  return pieces;
}

/** For each deme of the homeland, its founders' chance of each allele. */
function placed(homeland, alleles, row) {
  const [pieces, among] = [
    piecesOf(homeland, row),
    (isOwn) => Array.from({ length: alleles }, (_, k) => Number(isOwn(k))),
  ];
  const turns = Math.min(pieces.length, alleles);
  if (turns > 1)
    return new Map(pieces.flatMap((piece, j) => piece.map((deme) => [deme, among((k) => k % turns === j % turns)])));
  const [rows, columns] = [(deme) => Math.floor(deme / row), (deme) => deme % row].map((place) => {
    const values = homeland.map(place);
    const mean = values.reduce((sum, each) => sum + each) / values.length;
    return { at: (deme) => place(deme) - mean, span: new Set(values).size };
  });
  const isLong = Math.max(rows.span, columns.span) >= ELONGATED * Math.min(rows.span, columns.span);
  const along = isLong
    ? (rows.span > columns.span ? rows : columns).at
    : (deme) => Math.atan2(rows.at(deme), columns.at(deme));
  const sorted = [...homeland].sort((one, other) => along(one) - along(other));
  return new Map(sorted.map((deme, rank) => [deme, among((k) => k === Math.floor((alleles * rank) / sorted.length))]));
}

/** The map has a rim of walls here, so that every deme has eight neighbours. */
export class Landscape {
  /** A deme freezes `linger` generations after it was settled, and then goes on sending out the same migrants. */
  constructor(model, { columns, rows, kinds }, { alleles, isPlaced, frequency }, linger, seed) {
    const row = columns + 2;
    const size = row * (rows + 2);
    Object.assign(this, { model, alleles, linger, row, columns, generation: 0, latest: 0, active: [], settled: [] });
    [this.capacity, this.total, this.half, this.freezes] = [0, 1, 2, 3].map(() => new Float64Array(size));
    [this.counts, this.before] = [0, 1].map(() => new Float64Array(size * alleles));
    Object.assign(this, { random: new Random(seed), status: new Uint8Array(size), present: new Uint16Array(size) });
    Object.assign(this, { sent: new Uint16Array(size), mixed: new Float64Array(alleles) });
    const homeland = [];
    for (const [k, kind] of kinds.entries()) {
      const deme = (Math.floor(k / columns) + 1) * row + (k % columns) + 1;
      this.capacity[deme] = Math.round(SHARES[kind] * model.N);
      if (kind === HOME) homeland.push(deme);
    }
    const shares = isPlaced && placed(homeland, alleles, row);
    for (const deme of homeland) {
      this.mixed.set(shares ? shares.get(deme) : evenShares(alleles, frequency));
      this.fill(deme, this.capacity[deme]);
      this.wake(deme);
    }
    Object.assign(this, this.reachFrom(homeland));
    this.followFront();
  }

  /** How many demes can be reached, and the most steps along the axes that this takes. */
  reachFrom(homeland) {
    const steps = new Map(homeland.map((deme) => [deme, 0]));
    let furthest = 0;
    for (const [deme, count] of steps) {
      furthest = count;
      for (const next of [deme - 1, deme + 1, deme - this.row, deme + this.row]) {
        if (this.capacity[next] && !steps.has(next)) steps.set(next, count + 1);
      }
    }
    return { reachable: steps.size, furthest, waiting: steps.size };
  }

  /** Split so many individuals among the alleles, by their weights in `mixed`. */
  fill(deme, total) {
    this.total[deme] = total;
    this.present[deme] = split(total, this.mixed, this.counts, deme * this.alleles, 1, this.random);
  }

  wake(deme) {
    if (this.status[deme] !== IDLE || !this.capacity[deme]) return;
    this.status[deme] = ACTIVE;
    this.active.push(deme);
  }

  /** Wake the demes ahead of it, settle those in it, and freeze those behind it. */
  followFront() {
    const { active, total, capacity, freezes, status, row, generation } = this;
    let kept = 0;
    for (let k = 0; k < active.length; k++) {
      const deme = active[k];
      if (status[deme] === ACTIVE && total[deme]) {
        status[deme] = SURROUNDED;
        for (const middle of [deme - row, deme, deme + row]) for (const step of [-1, 0, 1]) this.wake(middle + step);
      }
      if (!freezes[deme] && 2 * total[deme] >= capacity[deme]) {
        freezes[deme] = generation + this.linger;
        const counts = this.counts.slice(deme * this.alleles, (deme + 1) * this.alleles);
        this.settled.push({ deme: (Math.floor(deme / row) - 1) * this.columns + (deme % row) - 1, counts });
        Object.assign(this, { latest: generation, waiting: this.waiting - 1 });
      }
      if (!freezes[deme] || generation < freezes[deme]) active[kept++] = deme;
    }
    active.length = kept;
  }

  /** Add to `mixed` the share of a deme's individuals that arrive. */
  gather(source, share) {
    const { mixed, before } = this;
    const start = source * this.alleles;
    for (let k = 0, bits = this.sent[source]; bits; k++, bits >>= 1) {
      if (bits & 1) mixed[k] += share * before[start + k];
    }
  }

  /** Each steps along x and then along y, with the chance of the deme that it started in. */
  disperseInto(deme) {
    const { capacity, half, row, sent } = this;
    this.mixed.fill(0);
    const openings = (capacity[deme - row] > 0) + (capacity[deme + row] > 0);
    for (let via = deme - row; via <= deme + row; via += row) {
      if (!capacity[via]) continue;
      for (let source = via - 1; source <= via + 1; source++) {
        if (!sent[source]) continue;
        const h = half[source];
        const alongX = source === via ? 1 - h * ((capacity[via - 1] > 0) + (capacity[via + 1] > 0)) : h;
        this.gather(source, alongX * (via === deme ? 1 - h * openings : h));
      }
    }
  }

  step() {
    const { model, active, alleles, capacity, counts, before, mixed, total } = this;
    for (const deme of active) {
      this.half[deme] = migration(model, total[deme] / capacity[deme]) / 2;
      this.sent[deme] = this.present[deme];
      for (let k = deme * alleles; k < (deme + 1) * alleles; k++) before[k] = counts[k];
    }
    for (const deme of active) {
      this.disperseInto(deme);
      let density = 0;
      for (let k = 0; k < alleles; k++) density += mixed[k] / capacity[deme];
      const grown = density < 1 ? density * (1 + growth(model, density)) : 1;
      this.fill(deme, this.random.binomial(capacity[deme], Math.min(Math.max(grown, 0), 1)));
    }
    this.generation++;
    this.followFront();
  }
}
