// A cut: N_e, its exponent or nu against one parameter or against nu, for one model or for several.

import { viewFor } from "./landmarks.js";
import { aboutOf, measuredDots, QUANTITIES } from "./quantities.js";
import { REGIMES } from "./words.js";

const [POINTS, TYPED_POINTS, MEASURED_POINTS] = [64, 16, 7]; // Along a curve.
const CROWD = 4; // With this many curves, each is measured at fewer points.
const USUAL_N = [1e3, 1e9];
const NEAR = 0.01; // In A or B, for a measured model to lie on a curve that holds nu.
const MARKERS = { pulled: "circle", "semi-pushed": "triangle", "fully-pushed": "square" };

const toThreeDigits = (value) => Number(value.toPrecision(3));

/** The model with A or B changed so that it has this nu, or null. Rounding down keeps a boundary in its regime. */
export function withNu(model, nu, name, theory) {
  if (nu === 1 && theory.waveOf(model).nu === 1) return model;
  const value = theory.feedbackFor(nu, model, name);
  return Number.isNaN(value) ? null : { ...model, [name]: value };
}

/** From the least to the greatest of these values, out to the next of 1, 2, 5, 10 and so on. */
function roundRange(values) {
  const rungs = Array.from({ length: 48 }, (_, k) => [1, 2, 5][k % 3] * 10 ** Math.floor(k / 3));
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const low = rungs.findLast((rung) => rung < least / 1.1);
  return [low, rungs.find((rung) => rung > Math.max(1.3 * most, 9 * low))];
}

export class Cut {
  /** `curves` each have a `model`, a `name` and a `color`. The first is the ring's. If `isHeld`, nu stays as it is. */
  constructor(quantities, { quantity, along, curves, isHeld = false }) {
    Object.assign(this, { quantities, quantity, along, isHeld, theory: quantities.page.theory });
    const applies = ({ model }) => (along === "nu" ? !this.theory.isTyped(model) : along in model);
    this.ring = applies(curves[0]) ? curves[0] : null;
    this.curves = curves.filter(applies);
    this.isLogarithmic = along !== "nu" && this.theory.parameters[along].log;
  }

  /** The parameter that is solved for along a curve, if any. */
  followerFor(model) {
    if (this.along === "nu") return "A";
    return this.isHeld && !this.theory.isTyped(model) ? { A: "B", b: "A", B: "A" }[this.along] : undefined;
  }

  placeOf(model) {
    return this.along === "nu" ? this.theory.waveOf(model).nu : model[this.along];
  }

  /** The model at a place on this one's curve, or null. */
  modelAt(model, x, follower = this.followerFor(model)) {
    const { along, theory } = this;
    if (along === "nu") return withNu({ ...model, [follower]: theory.parameters[follower].high }, x, follower, theory);
    const moved = { ...model, [along]: along === "N" ? Math.round(x) : x };
    return follower ? withNu(moved, theory.waveOf(model).nu, follower, theory) : moved;
  }

  get range() {
    const { along, theory, curves } = this;
    const places = curves.map(({ model }) => this.placeOf(model)).filter(Number.isFinite);
    if (along === "nu") return [1, Math.max(1.2, ...places.map((nu) => Math.ceil(10.2 * nu) / 10))];
    if (along === "N") return [Math.min(USUAL_N[0], ...places), USUAL_N[1]];
    if (!["A", "B"].includes(along)) return [theory.parameters[along].low, theory.parameters[along].high];
    const view = viewFor(
      curves.map(({ model }) => ({ A: 0, b: 1, B: 0, ...model })),
      theory,
    );
    return along === "A" ? view.x : view.y;
  }

  /** Evenly along the axis, except that N_e changes fastest just above nu = 1. */
  places(count, [low, high] = this.range) {
    const shares = Array.from({ length: count }, (_, k) => (k / (count - 1)) ** (this.along === "nu" ? 2 : 1));
    return shares.map((share) => (this.isLogarithmic ? low * (high / low) ** share : low + (high - low) * share));
  }

  /** For a typed law the places do not follow the ring, so that the server solves each only once. */
  lineFor({ model, ...look }, range, follower) {
    const isTyped = this.theory.isTyped(model);
    const own = isTyped || !Number.isFinite(this.placeOf(model)) ? [] : [this.placeOf(model)];
    const even = isTyped ? this.places(TYPED_POINTS, range).map(toThreeDigits) : this.places(POINTS, range);
    const x = [...even, ...own].sort((one, other) => one - other);
    const models = x.map((place) => this.modelAt(model, place, follower));
    const y = models.map((each) => (each ? this.quantities.value(this.quantity, each) : Number.NaN));
    return { kind: "line", x, y, ...look };
  }

  /** The models whose measurement gives points along every curve. */
  get points() {
    const { along, quantities, quantity, curves } = this;
    if (quantity === "nu") return [];
    const isCrowded = curves.length >= CROWD;
    // Exponents lie between the decades, so that each N_e serves two.
    const powers = (isCrowded ? [4, 5, 6] : [3, 4, 5, 6, 7, 8]).slice(quantity === "exponent" ? 1 : 0);
    const decades = powers.map((power) => 10 ** (quantity === "exponent" ? power - 0.5 : power));
    const count = isCrowded ? 3 : MEASURED_POINTS;
    const inner = this.places(2 * count + 1).filter((_, k) => k % 2);
    const places = along === "N" ? decades : inner.map((x) => (along === "nu" ? x : Number(x.toPrecision(2))));
    const models = curves.flatMap(({ model }) => places.map((x) => this.modelAt(model, x)));
    const tidy = (model) =>
      Object.fromEntries(
        Object.entries(model).map(([name, value]) => [name, "AB".includes(name) ? Number(value.toFixed(3)) : value]),
      );
    const possible = models.filter((each) => each && (this.theory.isTyped(each) || quantities.predicted(each).ne));
    return possible.map(tidy).flatMap((each) => quantities.modelsFor(quantity, each));
  }

  /** The measured points that lie on a model's curve. */
  measuredOn(model) {
    const { along, quantities, quantity } = this;
    if (quantity === "nu") return [];
    const follower = this.followerFor(model);
    const free = [along === "nu" ? null : along, follower, quantity === "exponent" && "N"].filter(Boolean);
    const centreOf = (each) => ({ ...each, N: along === "N" ? Math.round(each.N * Math.sqrt(10)) : model.N });
    const near = quantities.measuredNear(model, free).map((each) => (quantity === "exponent" ? centreOf(each) : each));
    const isOn = (each) =>
      !follower || Math.abs(this.modelAt(model, this.placeOf(each))?.[follower] - each[follower]) < NEAR;
    const distinct = new Map(near.filter(isOn).map((each) => [this.placeOf(each), each]));
    const points = Array.from(distinct, ([x, each]) => ({ x, ...quantities.measured(quantity, each) }));
    return points.filter((point) => "value" in point);
  }

  /** The stretch of each regime, if the curves agree on that. */
  regimes([left, right], [bottom, top]) {
    const { along, theory, ring, curves } = this;
    if (!ring || theory.isTyped(ring.model) || !["A", "B", "nu"].includes(along)) return [];
    const isShared = ["A", "b", "B"].every(
      (name) => name === along || curves.every(({ model }) => model[name] === ring.model[name]),
    );
    if (along !== "nu" && (this.isHeld || !isShared || !theory.applies({ ...ring.model, [along]: right }))) return [];
    const start = along === "A" ? Math.max(left, theory.lowestA(ring.model.b)) : left;
    const edges = [1, theory.criticalNu].map((nu) => {
      const edge = along === "nu" ? nu : theory.feedbackFor(nu, ring.model, along);
      const isBeyond = Number.isNaN(edge) && theory.waveOf({ ...ring.model, [along]: right }).nu <= nu;
      return isBeyond ? right : Math.min(Math.max(edge || (edge === 0 ? 0 : start), start), right);
    });
    const height = this.quantity === "ne" ? top / (top / bottom) ** 0.07 : top - 0.07 * (top - bottom);
    return REGIMES.flatMap((name, k) => {
      const x = [start, ...edges, right].slice(k, k + 2);
      const look = { name, color: name, alpha: 0.16, legend: false, data: false };
      const band = { kind: "band", x, low: [bottom, bottom], high: [top, top], ...look };
      const label = { kind: "label", name, color: "muted", x: [(x[0] + x[1]) / 2], y: [height] };
      return x[1] - x[0] > 0.2 * (right - left) ? [band, label] : [band];
    });
  }

  /** Against nu, the ring's curve is reached by A. Beside it are the same by B, and the paper's limit. */
  guides(range) {
    const { along, quantity, ring, curves, theory } = this;
    if (along !== "nu" || !ring) return [];
    const byB = { ...ring, kind: "dashed", name: "By B" };
    const x = this.places(POINTS, range);
    const limit = {
      kind: "dashed",
      name: "The paper, as N → ∞",
      color: "ink",
      x,
      y: x.map((nu) => theory.alphaOf(nu)),
    };
    return [...(curves.length > 1 ? [] : [this.lineFor(byB, range, "B")]), ...(quantity === "exponent" ? [limit] : [])];
  }

  yRange(values) {
    if (this.quantity === "exponent") return [Math.min(0, ...values), Math.max(1.05, ...values) + 0.12];
    if (this.quantity === "ne") return values.length ? roundRange(values) : [1e3, 1e6];
    const most = Math.max(1.1, ...values);
    return [1 - 0.08 * (most - 1), most + 0.2 * (most - 1)];
  }

  /** Why there is no curve. */
  get whyEmpty() {
    const { along, ring, theory, quantities } = this;
    if (quantities.missing.size) return "Solving your laws…";
    if (!ring) return along === "nu" ? "A typed law has only one ν." : `Your law takes the place of ${along}.`;
    const { why = "The theory gives no value for this law.", advice = "" } =
      (!theory.isTyped(ring.model) && theory.predict(ring.model).gap) || {};
    return `${why} ${advice}`;
  }

  /** `measured` has the points of each curve. */
  chart(measured) {
    const { along, quantity, quantities, curves, ring, theory } = this;
    const range = curves.length ? this.range : [1, 10];
    const name = curves.length > 1 || along !== "nu" ? "Predicted" : "By A";
    const isLone = (curve) => !curve.name;
    const lines = curves.map((curve) => this.lineFor({ ...curve, name: isLone(curve) ? name : curve.name }, range));
    const dots = curves.flatMap(({ model, color, name: detail }, k) => {
      const [y, low, high] = ["value", "low", "high"].map((key) => measured[k].map((point) => point[key]));
      const marker = MARKERS[color] ?? "square";
      const look = {
        color: curves.length > 1 ? color : "ink",
        key: "ink",
        detail: curves[k].detail ?? detail,
        marker,
        y,
        low,
        high,
      };
      return y.length ? [measuredDots(measured[k], look)] : [];
    });
    const here = ring ? [[this.placeOf(ring.model)], [quantities.value(quantity, ring.model)]] : [[], []];
    const marker = {
      kind: "dots",
      name: "This model",
      color: "measured",
      size: 11,
      ring: true,
      legend: false,
      x: here[0],
      y: here[1],
    };
    const drawn = [...lines.reverse(), ...this.guides(range), marker, ...dots];
    const values = drawn.flatMap((s) => [...s.y, ...(s.low ?? []), ...(s.high ?? [])]).filter(Number.isFinite);
    const [up, margin] = [this.yRange(values), this.isLogarithmic ? 0 : 0.015 * (range[1] - range[0])];
    const across = this.isLogarithmic ? [range[0] / 1.05, range[1] * 1.05] : [range[0] - margin, range[1] + margin];
    const label = along === "nu" ? QUANTITIES.nu.label : `${theory.parameters[along].label} ${along}`;
    const isHeld = ring && along !== "nu" && this.followerFor(ring.model);
    return {
      title: `${QUANTITIES[quantity].name} against ${along === "nu" ? "ν" : along}`,
      x: { label: isHeld ? `${label}, with ν held by ${isHeld}` : label, range: across, log: this.isLogarithmic },
      y: { label: QUANTITIES[quantity].label, range: up, log: quantity === "ne" },
      series: values.length ? [...this.regimes(along === "nu" ? across : range, up), ...drawn] : [],
      about: aboutOf(curves[0]?.model ?? {}, quantities.page, dots.length),
      waiting: values.length ? "" : this.whyEmpty,
      isBusy: quantities.missing.size > 0,
    };
  }

  drawIn(chart) {
    const { quantity, along, curves, isHeld, quantities } = this;
    const measured = curves.map(({ model }) => this.measuredOn(model));
    chart.draw([quantity, along, curves, isHeld, measured, quantities.solved.size], () => this.chart(measured));
  }
}
