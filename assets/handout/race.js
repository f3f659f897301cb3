// Invasions of a landscape, run after run, and their mean from more runs that are not shown.

import { LEVELS, UNSETTLED } from "../views/route.js";
import { withAlleles } from "./line.js";
import { Crossing, HOME, planFor } from "./populations.js";
import { Refusal } from "./reading.js";

const FRAMES = 15 * 25; // In which the slower front crosses, at pace 1.
const REST = 3 * 25; // Frames for which a finished run stays.
const MOST_KEPT = 6; // Finished runs that stay as faint lines.
const [LEAST_RUNS, MOST_RUNS] = [8, 200]; // For a mean.
const MOST_TURNS = 10000; // At working on the means. They take a minute in all.

class Lane {
  constructor(model, plan, route, seed) {
    Object.assign(this, { model, route, crossing: (run) => new Crossing(model, plan, route, `${seed} ${run}`) });
    this.forget();
  }

  forget() {
    Object.assign(this, {
      finished: [],
      winners: Array(this.route.founders.alleles + 1).fill(0),
      alleles: 0,
      tried: 0,
      runs: 0,
      turns: 0,
      unseen: null,
    });
    this.sums = new Float64Array(this.route.distance);
  }

  /** Note how the run on the screen has ended. */
  finish() {
    const { diversity, isSettled, atMargin } = this.shown;
    this.finished = [...this.finished, Array.from(diversity)].slice(-MOST_KEPT);
    if (isSettled) this.winners[atMargin.filter(Boolean).length > 1 ? atMargin.length : atMargin.findIndex(Boolean)]++;
  }

  /** One generation towards the mean. */
  work() {
    this.unseen ??= this.crossing(`unseen ${this.tried}`);
    this.unseen.step();
    if (!this.unseen.isOver) return;
    const { diversity, isSettled } = this.unseen;
    if (isSettled) {
      this.sums = this.sums.map((total, x) => total + diversity[x]);
      this.alleles += this.unseen.atMargin.filter(Boolean).length;
      this.runs++;
    }
    Object.assign(this, { unseen: null, tried: this.tried + 1 });
  }

  get isWorking() {
    return this.tried < MOST_RUNS && this.turns < MOST_TURNS;
  }

  /** For scripts/lanes.js. */
  get ensemble() {
    const { runs, sums, isWorking } = this;
    return {
      runs,
      isDone: !isWorking,
      alleles: this.alleles / runs || null,
      mean: runs < LEAST_RUNS ? null : { y: Array.from(sums, (total) => total / runs) },
    };
  }
}

export class Race {
  constructor({ models, theory, settings }) {
    const { distance, habitat_speed: ice, seed } = settings.texts;
    const { introductions, founders } = settings;
    this.route = { distance: Number(distance), ice: Number(ice), introductions, founders };
    this.lanes = models.map((model) => new Lane(model, planFor(model, theory), this.route, seed));
    Object.assign(this, { settings, theory, introduced: settings.texts.introductions, number: 0, cut: "restart" });
    this.begin(0);
  }

  begin(count) {
    Object.assign(this, { count, clock: 0, rested: 0 });
    for (const lane of this.lanes) lane.shown = lane.crossing(count);
  }

  get actions() {
    return { "tap-land": (spot) => this.introduce(spot), "tap-pinned-land": (spot) => this.introduce(spot) };
  }

  /** In each lane, in the generation on the screen. */
  introduce(spot) {
    const [{ settings, route }, now] = [this, Math.floor(this.clock)];
    const distance = Math.min(Math.round(Number.parseFloat(spot)), route.distance);
    if (this.rested) settings.reader.refuse("over");
    if (distance < 1) settings.reader.refuse("home");
    if (route.ice && distance > route.ice * now) throw new Refusal("There is no habitat there yet.");
    const introductions = `${settings.texts.introductions},${now}:${distance}`;
    if (introductions.length > settings.reader.longestText) settings.reader.refuse("crowded");
    settings.choose({ introductions });
    route.introductions = settings.introductions;
    for (const lane of this.lanes) lane.forget();
    this.introduced = settings.texts.introductions;
  }

  run(frames, hasTime) {
    const crossings = this.lanes.map((lane) => lane.shown);
    const going = () => crossings.filter((each) => !each.isOver);
    if (going().length) {
      const until = this.clock + (frames * Math.max(...crossings.map((each) => each.expected))) / FRAMES;
      for (let now = Math.floor(this.clock) + 1; now <= until && going().length; now++) {
        for (const crossing of going()) crossing.step();
        this.clock = now;
        if (!hasTime()) return;
      }
      this.clock = until;
    } else if (this.rested++ === 0) {
      for (const lane of this.lanes) lane.finish();
      this.hasNews = true;
    } else if (this.rested > REST) {
      this.begin(this.count + 1);
    }
  }

  /** Towards the means, for as long as `hasTime`. It returns whether there is more to do. */
  work(hasTime) {
    const [lane] = this.lanes.filter(({ isWorking }) => isWorking).sort((one, other) => one.turns - other.turns);
    if (!lane) return false;
    while (lane.isWorking && hasTime()) lane.work();
    lane.turns++;
    return true;
  }

  batch() {
    const atHome = (shown) => Array.from({ length: HOME }, (_, x) => shown.diversityAt(x));
    const coded = (each) => (each >= 0 ? LEVELS * each + 0.5 : UNSETTLED);
    const fronts = this.lanes.map(({ shown }) => ({
      generation: shown.generation,
      counts: shown.counts(HOME + this.route.distance),
      diversity: Uint8Array.from([...atHome(shown), ...shown.diversity], coded),
      landings: [...shown.landings],
    }));
    const scene = { capacities: this.lanes.map(({ model }) => model.N), ice: this.route.ice, home: HOME };
    return {
      reel: "route",
      ...scene,
      alleles: this.route.founders.alleles,
      frames: [{ generation: this.number++, fronts }],
    };
  }

  send(out, drawn) {
    const { lanes, route, theory } = this;
    const land = {
      ...withAlleles(drawn.land, route.founders.alleles),
      x: { ...drawn.land.x, range: [0.5 - HOME, route.distance + 0.5] },
    };
    if (out.isNew("charts", this)) out.charts(lanes[1] ? { land, "pinned-land": land } : { land }, route.distance);
    out.facts({
      means: { lanes: lanes.map(({ model, ensemble }) => ({ model: theory.textOf(model), ...ensemble })) },
      shownRuns: lanes.map(({ winners, finished }) => ({ winners: [...winners], finished })),
    });
    out.visible({ lanes: true, newcomers: route.introductions.length > 0 });
  }
}
