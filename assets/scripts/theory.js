// The predictions for the built-in laws. The browser makes them itself, so that they follow a drag at once.
// A model is an object with the six parameters, and with the text of any typed law.

import { mismatch, profileOf, rootOf, speedOf } from "./shooting.js";
import { Surface } from "./surface.js";

const HAIR = 1e-5; // Of nu, or of the margin. A front on a boundary gets the weaker regime.
const NO_WAVE = { nu: Number.NaN, margin: Number.NaN };
const CURVE_POINTS = 48;

export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** The value at `x`, between the points of a falling `xs`. */
export function interpolated(xs, ys, x) {
  let [low, high] = [0, xs.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (xs[middle] > x) low = middle;
    else high = middle;
  }
  return ys[low] + clamp((x - xs[low]) / (xs[high] - xs[low]) || 0, 0, 1) * (ys[high] - ys[low]);
}

export class Theory {
  /** `data` is from explorer/dashboard/browser_theory.py. */
  constructor({ surface, ...data }) {
    Object.assign(this, data, { surface: new Surface(surface), symbols: Object.keys(data.parameters) });
  }

  /** From the texts of the settings. A parameter that a typed law replaces is left out. */
  modelFrom(texts) {
    const typed = Object.keys(this.laws).filter((law) => texts[law]);
    const used = this.symbols.filter((name) => !typed.some((law) => this.laws[law].includes(name)));
    const numbers = used.map((name) => [name, Number(texts[name])]);
    return Object.fromEntries([...numbers, ...typed.map((law) => [law, texts[law]])]);
  }

  /** From the form in which `pin` holds one. */
  modelOf(text) {
    const parts = text.split("_");
    const laws = parts.slice(this.symbols.length).map((part) => part.split(":"));
    return this.modelFrom(Object.fromEntries([...this.symbols.map((name, k) => [name, parts[k]]), ...laws]));
  }

  /** In that form. Equal models have equal texts. */
  textOf(model) {
    const numbers = this.symbols.map((name) => model[name] ?? this.parameters[name].initial);
    const laws = Object.keys(this.laws).filter((law) => model[law]);
    return [...numbers, ...laws.map((law) => `${law}:${model[law]}`)].join("_");
  }

  isTyped(model) {
    return Object.keys(this.laws).some((law) => law in model);
  }

  /** The least A at which the theory applies. */
  lowestA(b) {
    return Math.max(-1 / (b + 1), this.parameters.A.low);
  }

  applies({ A, b }) {
    return A >= this.lowestA(b) - 1e-12;
  }

  regimeOf({ nu, margin }) {
    if (Number.isNaN(nu)) return null;
    if (margin > -HAIR) return "pulled";
    return nu > this.criticalNu + HAIR ? "fully-pushed" : "semi-pushed";
  }

  /** The paper's power of N in N_e, as N grows without limit. */
  alphaOf(nu) {
    const s = Math.sqrt(1 - 1 / nu ** 2);
    return Math.min((2 * s) / (1 - s), 1);
  }

  waveOf(model) {
    return this.applies(model) ? speedOf(model) : NO_WAVE;
  }

  /** NaN where there is none. The `wave` depends on A, b and B alone, so it can be given. */
  ne(model, wave = this.waveOf(model)) {
    return this.surface.gap(model, wave) ? Number.NaN : this.surface.ne(model, wave);
  }

  /** nu, the regime, the speed and N_e. Where there is no N_e, `gap` has the reason and what to change. */
  predict(model) {
    const wave = this.waveOf(model);
    const speed = wave.nu * Math.sqrt(2 * model.r0 * model.m0);
    const gap = this.surface.gap(model, wave);
    return { nu: wave.nu, regime: this.regimeOf(wave), speed, ne: this.ne(model, wave), gap };
  }

  /** The value of A or of B at which the model would have this nu, or NaN. For 1, the edge of the pulled regime. */
  feedbackFor(nu, model, name) {
    const { low, high } = this.parameters[name];
    if (name === "B" && !this.applies(model)) return Number.NaN;
    const [least, trial] = [name === "A" ? this.lowestA(model.b) : low, { ...model }];
    return rootOf((value) => mismatch(Object.assign(trial, { [name]: value }), nu), least, high);
  }

  /** The A and B of the models with this nu, within a view, by rising A. */
  isocline(nu, b, [left, right], [bottom, top]) {
    const least = Math.max(left, this.lowestA(b));
    const gap = (A, B) => mismatch({ A, b, B }, nu);
    const crossing = (B) => {
      if (gap(least, B) <= 0) return least;
      return gap(right, B) >= 0 ? right : rootOf((A) => gap(A, B), least, right);
    };
    const [start, end, margin] = [crossing(top), crossing(bottom), 1e-4 * (top - bottom)];
    // The points are closer where the curve is steep.
    const along = Array.from({ length: CURVE_POINTS }, (_, k) => start + (end - start) * (k / (CURVE_POINTS - 1)) ** 2);
    const points = along.map((A) => [A, rootOf((B) => gap(A, B), bottom - margin, top + margin)]);
    const found = start < end ? points.filter(([, B]) => !Number.isNaN(B)) : [];
    return { x: found.map(([A]) => A), y: found.map(([, B]) => clamp(B, bottom, top)) };
  }

  /**
   * The front's shape. A position is in demes ahead of where the density is a half.
   * Where the theory does not apply, it is that of the nearest model that it covers.
   */
  shapeOf(given) {
    const model = { ...given, A: Math.max(given.A, this.lowestA(given.b)) };
    const [{ nu }, width] = [speedOf(model), Math.sqrt(model.m0 / (2 * model.r0))];
    const { density, position } = profileOf(model, nu);
    const [demes, depth] = [position.map((x) => x * width), density.map((rho) => -Math.log(rho / (1 - rho)))];
    const positionOf = (rho) => interpolated(depth, demes, -Math.log(rho / (1 - rho)));
    const edge = positionOf(this.bulk);
    let held = 0; // Full demes' worth, ahead of the bulk.
    for (let i = 1; demes[i - 1] > edge; i++) {
      held += ((density[i] + density[i - 1]) / 2) * (demes[i - 1] - Math.max(demes[i], edge));
    }
    return {
      width,
      speed: nu * Math.sqrt(2 * model.r0 * model.m0),
      individuals: model.N * held,
      positionOf,
      densityAt: (x) => (x > demes[0] ? 0 : interpolated(demes, density, x)),
    };
  }
}
