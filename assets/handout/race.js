// Invasions of a landscape, run after run, and their mean from more runs that are not shown.

import { badge, capital } from "../scripts/words.js";
import { LEVELS, UNSETTLED } from "../views/route.js";
import { Crossing, HOME, planFor } from "./populations.js";
import { Refusal } from "./settings.js";

const FRAMES = 15 * 25; // In which the slower front crosses, at pace 1.
const REST = 3 * 25; // Frames for which a finished run stays.
const MOST_KEPT = 6; // Finished runs that stay as faint lines.
const [LEAST_RUNS, MOST_RUNS] = [8, 200]; // For a mean.
const MOST_TURNS = 10000; // At working on the means. They take a minute in all.
const FIRST_H = 0.5;
const ALLELES = ["only blue", "only orange", "both"];
// For lanes that their regimes do not tell apart.
const PLAIN_LOOKS = [
  { name: "Current", color: "measured" },
  { name: "Pinned", color: "ink" },
];

class Lane {
  constructor(model, plan, route, seed) {
    Object.assign(this, { model, route, crossing: (run) => new Crossing(model, plan, route, `${seed} ${run}`) });
    this.forget();
  }

  forget() {
    Object.assign(this, { finished: [], winners: [0, 0, 0], tried: 0, runs: 0, turns: 0, unseen: null });
    this.sums = new Float64Array(this.route.distance);
  }

  /** Note how the run on the screen has ended. */
  finish() {
    const { diversity, isSettled, share } = this.shown;
    this.finished = [...this.finished, diversity].slice(-MOST_KEPT);
    if (isSettled) this.winners[share === 1 ? 0 : share === 0 ? 1 : 2]++;
  }

  /** One generation towards the mean. */
  work() {
    this.unseen ??= this.crossing(`unseen ${this.tried}`);
    this.unseen.step();
    if (!this.unseen.isOver) return;
    const { diversity, isSettled } = this.unseen;
    if (isSettled) {
      this.sums = this.sums.map((total, x) => total + diversity[x]);
      this.runs++;
    }
    Object.assign(this, { unseen: null, tried: this.tried + 1 });
  }

  get isWorking() {
    return this.tried < MOST_RUNS && this.turns < MOST_TURNS;
  }

  get mean() {
    return this.runs < LEAST_RUNS ? null : this.sums.map((total) => total / this.runs);
  }

  get tally() {
    const reached = this.winners.flatMap((count, k) => (count ? [`${ALLELES[k]} <b>${count}</b>×`] : []));
    return reached.length ? `, <span class="tally">reached the margin: ${reached.join(", ")}</span>` : "";
  }

  get words() {
    const { mean, runs } = this;
    if (!mean && !this.isWorking) return "Too few runs reach the margin in time for a mean.";
    if (!mean) return "The first runs are on their way…";
    const [kept, basis] = [
      Math.round(100 * Math.min(mean.at(-1) / FIRST_H, 1)),
      `<small>(mean of ${runs} runs)</small>`,
    ];
    return `About <b>${kept}%</b> of the diversity is still there ${mean.length} demes from home ${basis}.`;
  }
}

export class Race {
  constructor({ models, theory, settings }) {
    const { distance, habitat_speed: ice, seed } = settings.texts;
    this.route = { distance: Number(distance), ice: Number(ice), introductions: settings.introductions };
    this.lanes = models.map((model) => new Lane(model, planFor(model, theory), this.route, seed));
    const regimes = models.map((model) => theory.predict(model).regime);
    const differ = regimes.every(Boolean) && regimes[0] !== regimes[1];
    for (const [k, lane] of this.lanes.entries()) {
      const look = differ ? { name: capital(regimes[k]), color: regimes[k] } : PLAIN_LOOKS[k];
      Object.assign(lane, look, { regime: regimes[k] });
    }
    Object.assign(this, { settings, introduced: settings.texts.introductions, number: 0, cut: "restart" });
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
    if (this.rested) throw new Refusal("This run is over. Bring newcomers while the next one is under way.");
    if (distance < 1) throw new Refusal("That is the homeland itself. Click to the right of it.");
    if (route.ice && distance > route.ice * now) throw new Refusal("There is no habitat there yet.");
    settings.choose({ introductions: `${settings.texts.introductions},${now}:${distance}` });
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
    return { reel: "route", ...scene, frames: [{ generation: this.number++, fronts }] };
  }

  diversity(drawn) {
    const x = Array.from({ length: this.route.distance }, (_, deme) => deme + 1);
    const means = this.lanes
      .filter(({ mean }) => mean)
      .map(({ name, color, mean: y }) => ({ kind: "line", name: `${name}: mean`, color, x, y }));
    const runs = this.lanes.flatMap(({ name: detail, color, finished }) => [
      { kind: "dots", name: "This run", color, detail, key: "muted", size: 3, live: true, x: [], y: [] },
      ...finished.map((y) => ({ kind: "thin", name: "Earlier runs", color, detail, key: "muted", alpha: 0.3, x, y })),
    ]);
    return { ...drawn, series: [...means, ...runs, drawn.series.at(-1)] };
  }

  send(out, drawn) {
    const { lanes, route } = this;
    const along = (chart) => ({ ...chart, x: { ...chart.x, range: [0.5 - HOME, route.distance + 0.5] } });
    const land = along(drawn.land);
    if (out.isNew("charts", this)) out.charts(lanes[1] ? { land, "pinned-land": land } : { land }, route.distance);
    const progress = lanes.map(({ runs, winners }) => [runs, winners]);
    if (out.isNew("diversity", progress) || this.cut) {
      out.charts({ "route-diversity": along(this.diversity(drawn.diversity)) }, route.distance);
    }
    const lines = [];
    for (const [k, { regime, name, tally, words }] of lanes.entries()) {
      out.html({ [`lane-${k}`]: `: ${badge(regime)}${tally}` });
      lines.unshift(`<p>${lanes[1] ? `${badge(regime, name)}: ` : ""}${words}</p>`);
    }
    out.html({ route: lines.join("") });
    out.visible({ lanes: true, newcomers: route.introductions.length > 0 });
  }
}
