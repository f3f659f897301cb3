// A cut: N_e, its exponent or nu against one parameter or against nu, for one model or for several.

import { viewFor } from "./landmarks.js";

const [POINTS, TYPED_POINTS, MEASURED_POINTS] = [64, 16, 7]; // Along a curve.
const CROWD = 4; // With this many curves, each is measured at fewer points.
const USUAL_N = [1e3, 1e9];
const NEAR = 0.01; // In A or B, for a measured model to lie on a curve that holds nu.

const toThreeDigits = (value) => Number(value.toPrecision(3));

/** The model with A or B changed so that it has this nu, or null. */
export function withNu(model, nu, name, theory) {
  if (nu === 1 && theory.waveOf(model).nu === 1) return model;
  const value = theory.feedbackFor(nu, model, name);
  return Number.isNaN(value) ? null : { ...model, [name]: value };
}

export class Cut {
  /**
   * `curves` each have a `model`, a `name` and a `color`. The first is the ring's.
   * If `isHeld`, nu stays as it is along them. The legend is brief unless it `isRoomy`.
   */
  constructor(quantities, { quantity, along, curves, isHeld = false, isRoomy = false }) {
    Object.assign(this, { quantities, quantity, along, isHeld, isRoomy, theory: quantities.page.theory });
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
    const possible = models.filter((each) => each && (this.theory.isTyped(each) || !quantities.gapOf(quantity, each)));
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
}
