// What a map or a cut can show of a model: its prediction, and its measurement if there is one.

import { clamp } from "./theory.js";
import { digits } from "./words.js";

const DECADE = 10;
const MOST_ASKED = 40; // Typed models in one request, as in explorer/dashboard/views/diagram/solving.py.

const SHORT = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 2 });
const decimals = (count) => (value) => value.toFixed(count);
const withoutFeedback = (model) => ({ ...model, A: 0, B: 0 });

export const QUANTITIES = {
  ne: { name: "Nₑ", label: "Nₑ (generations)", format: digits, compact: (value) => SHORT.format(value) },
  ratio: { name: "Times as long as with no feedback", format: (value) => `×${digits(value)}`, compact: digits },
  exponent: { name: "Exponent of N", label: "Exponent of N", format: decimals(2) },
  nu: { name: "ν", label: "Speed ratio ν", format: decimals(3) },
};

export class Quantities {
  constructor(page) {
    Object.assign(this, { page, solved: new Map(), missing: new Set() });
  }

  /** A typed law is solved by the server. Until then it has no values, and is `missing`. */
  predicted(model) {
    const { theory } = this.page;
    if (!theory.isTyped(model)) return theory.predict(model);
    const text = theory.textOf(model);
    if (!this.solved.has(text)) this.missing.add(text);
    const { ne, nu, regime } = this.solved.get(text) ?? {};
    return { ne: ne ?? Number.NaN, nu: nu ?? Number.NaN, regime };
  }

  /** Take in what the server has solved. */
  receive() {
    for (const [text, values] of Object.entries(this.page.facts.solved ?? {})) this.solved.set(text, values);
  }

  /** Ask for what was missed since the last time. A chart is drawn again whenever some has come. */
  ask() {
    const texts = [...this.missing].slice(0, MOST_ASKED).join(";");
    if (texts) this.page.connection.tell("solve", texts);
    this.missing.clear();
  }

  /** The two models whose N_e give the exponent. Their N are a decade apart, around the model's. */
  pairFor(model) {
    const { low, high } = this.page.theory.parameters.N;
    const N = Math.round(clamp(model.N / Math.sqrt(DECADE), low, high / DECADE));
    return [DECADE * N, N].map((each) => ({ ...model, N: each }));
  }

  /** The model whose N_e is the quantity, or the two of whose N_e it is a ratio. */
  modelsFor(quantity, model) {
    if (quantity === "exponent") return this.pairFor(model);
    return quantity === "ratio" ? [model, withoutFeedback(model)] : [model];
  }

  /** Why a built-in model has no such value, and what to change. Null if it has one. */
  gapOf(quantity, model) {
    const { theory } = this.page;
    if (quantity === "nu" && theory.applies(model)) return null;
    const [own, ...others] = [model, ...this.modelsFor(quantity, model)].map((each) => theory.predict(each).gap);
    const other = others.find(Boolean);
    const needed = quantity === "ratio" ? "the front with no feedback" : "a range around this N";
    return own ?? (other ? { ...other, why: `This needs the Nₑ of ${needed}. ${other.why}` } : null);
  }

  /** NaN where there is none. */
  value(quantity, model) {
    const { theory } = this.page;
    if (theory.isTyped(model)) return this.valueFrom(quantity, model, (each) => this.predicted(each));
    const wave = theory.waveOf(model); // It is the same at any N.
    if (quantity === "nu") return wave.nu;
    return this.valueFrom(quantity, model, (each) => ({ ne: theory.ne(each, wave) }));
  }

  valueFrom(quantity, model, predicted) {
    if (quantity !== "exponent") return predicted(model)[quantity];
    const [larger, smaller] = this.pairFor(model).map((each) => predicted(each).ne);
    return Math.log10(larger / smaller);
  }

  /** The `value`, the `low` and `high` ends of its 95% interval, and whether it `isFirm`. Null if unmeasured. */
  measured(quantity, model) {
    const { measured, theory } = this.page;
    const [top, bottom = null] = this.modelsFor(quantity, model).map((each) => measured.get(theory.textOf(each)) ?? 0);
    if (!top || bottom === 0) return null;
    if (!bottom) return top;
    const ratio = top.value / bottom.value;
    const doubt = top === bottom ? 0 : Math.hypot(...[top, bottom].map(({ low, high }) => Math.log(high / low) / 2));
    const ends = [0, -doubt, doubt].map((shift) => ratio * Math.exp(shift));
    const [value, low, high] = quantity === "exponent" ? ends.map(Math.log10) : ends;
    return { value, low, high, isFirm: top.isFirm && bottom.isFirm };
  }

  /** The measured models that differ from this one in those parameters alone. */
  measuredNear(model, free) {
    const { measured, theory } = this.page;
    const fixed = (each) => theory.textOf({ ...each, ...Object.fromEntries(free.map((name) => [name, 0])) });
    const own = fixed(model);
    return Array.from(measured.values(), (point) => point.model).filter((each) => fixed(each) === own);
  }
}

/** What a saved chart records of a model. */
export const aboutOf = (model, { theory, values }, hasPoints) => ({
  ...model,
  ...(hasPoints ? { method: `theory, and ${values.method} for the points`, seed: values.seed } : { method: "theory" }),
  version: theory.version,
});

/** The series of some measured `points`, each of which has an `x` and the fields of `measured`. */
export const measuredDots = (points, look) => ({
  kind: "dots",
  name: "Measured",
  x: points.map(({ x }) => x),
  hollow: points.map(({ isFirm }) => !isFirm),
  ...look,
});
