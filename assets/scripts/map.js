// A phase diagram: its shading, its curves, the ring, and the points that were kept or measured.

import { linearEdges, logarithmicEdges, Shader } from "./bands.js";
import { backdrop, isoclineOf, keptBoundaries, keptIsocline } from "./isoclines.js";
import { viewFor } from "./landmarks.js";
import { aboutOf, measuredDots, QUANTITIES } from "./quantities.js";
import { clamp } from "./theory.js";
import { brief, capital, REGIMES } from "./words.js";

const SHADES = 7; // In explorer/charts/palette.py.
const [MEASURED_SIDE, SAVED_SIDE] = [5, 121]; // Points along a side.
const SAME_NU = 0.004; // Kept models this close share an isocline.
const HAIR = 1e-7;
const GREY_KEY = { kind: "band", name: "No prediction", color: "unshaded", x: [], low: [], high: [], data: false };

/** Negative feedback changes little, so it shares the first band. */
const aboveOne = (values) => logarithmicEdges(values.map((each) => Math.max(each, 1)));

// Each shading's quantity, what is measured on it, and its bands.
const SHADINGS = {
  ratio: { quantity: "ratio", measured: "ratio", edgesFor: aboveOne, edge: (value) => `×${brief(value)}` },
  ne: { quantity: "ne", measured: "ne", edgesFor: logarithmicEdges, edge: brief },
  exponent: { quantity: "exponent", measured: "exponent", edgesFor: linearEdges, edge: String },
  nu: { quantity: "nu", measured: "ne", edgesFor: linearEdges, edge: String },
  regimes: { quantity: "nu", measured: "ne" },
};

const spaced = ([low, high], count) => Array.from({ length: count }, (_, k) => low + ((high - low) * k) / (count - 1));
export const rounded = (value, step) => Number((Math.round(value / step) * step).toFixed(6));

/** The meaning and the colour of each band, and the edges' labels. */
function legendFor({ edges, subject: { shading } }) {
  if (shading === "regimes") return { colors: REGIMES.map((name) => [name, `map-${name}`]), edge_labels: [] };
  const shade = (k) => `shade-${Math.round((k * (SHADES - 1)) / Math.max(edges.length, 3))}`;
  return { colors: [0, ...edges].map((_, k) => ["", shade(k)]), edge_labels: edges.map(SHADINGS[shading].edge) };
}

export class PhaseMap {
  constructor(page, name, quantities) {
    Object.assign(this, { page, quantities, chart: page.charts[name], shader: new Shader(() => page.redraw()) });
  }

  close() {
    this.shader.close();
  }

  /** What is on the screen: the whole `view`, or the part that is zoomed in on. */
  get shown() {
    const { zoom } = this.chart;
    return zoom.length && this.chart.content.key ? { x: zoom.slice(0, 2), y: zoom.slice(2) } : this.view;
  }

  /** Of A and B, as the ring is moved. It is finer in a closer view. */
  get step() {
    const [left, right] = this.shown.x;
    return [0.1, 0.05, 0.02].find((step) => right - left >= 30 * step) ?? 0.01;
  }

  /** The allowed A and B that are nearest to a tap. */
  spotAt(x, y) {
    const { A, B } = this.page.theory.parameters;
    return { A: clamp(rounded(x, this.step), A.low, A.high), B: clamp(rounded(y, this.step), B.low, B.high) };
  }

  /** The models whose measurement fills the map evenly. */
  pointsFor(model) {
    const [{ quantities, shown, step }, quantity] = [this, SHADINGS[this.page.values.shading].measured];
    const inner = ([low, high]) => spaced([low, high], 2 * MEASURED_SIDE + 1).filter((_, k) => k % 2);
    const spots = inner(shown.y).flatMap((B) =>
      inner(shown.x).map((A) => ({ A: rounded(A, step), B: rounded(B, step) })),
    );
    const models = spots.map((spot) => ({ ...model, ...spot })).filter((each) => !quantities.gapOf(quantity, each));
    return models.flatMap((each) => quantities.modelsFor(quantity, each));
  }

  subjectFor({ b, m0, r0, N }, shading) {
    const [{ theory }, view] = [this.page, this.shown];
    const plain = shading === "ratio" ? theory.ne({ A: 0, b, B: 0, m0, r0, N }) : 1;
    const quantity = shading === "ratio" ? "ne" : SHADINGS[shading].quantity;
    return {
      key: JSON.stringify([shading, view, b, quantity === "nu" || [m0, r0, N]]),
      kind: JSON.stringify([shading, this.view]),
      shading,
      view,
      valueAt: (A, B) => this.quantities.value(quantity, { A, b, B, m0, r0, N }) / plain,
      edgesFor: SHADINGS[shading].edgesFor ?? (() => [1 + HAIR, theory.criticalNu]),
    };
  }

  /** Each has the `quantity` that the shading measures, or else its N_e. */
  measuredOn(model, shading) {
    const { quantities } = this;
    const wanted = SHADINGS[shading].measured;
    const near = quantities.measuredNear(model, wanted === "exponent" ? ["A", "B", "N"] : ["A", "B"]);
    const spots = new Map(near.map(({ A, B }) => [String([A, B]), { ...model, A, B }]));
    return [...spots.values()].flatMap((spot) => {
      const quantity = [wanted, "ne"].find((each) => quantities.measured(each, spot));
      return quantity ? [{ x: spot.A, y: spot.B, quantity, ...quantities.measured(quantity, spot) }] : [];
    });
  }

  /** Those of the shading's own quantity take the colour of their band, so they match the map where it is right. */
  dots(all, shading, isLarge) {
    const lift = 0.035 * (this.shown.y[1] - this.shown.y[0]);
    return Object.entries(QUANTITIES).flatMap(([quantity, { name, format, compact = format }]) => {
      const points = all.filter((point) => point.quantity === quantity);
      if (!points.length) return [];
      const column = (key) => points.map((point) => point[key]);
      const readings = points.map(({ value, low, high }) => {
        return `${name}, measured: ${format(value)} (95%: ${format(low)} to ${format(high)})`;
      });
      const look = { color: "map-ink", key: "ink", size: 9, legend: isLarge, y: column("y"), readings, detail: name };
      if (quantity !== shading) return [measuredDots(points, { ...look, size: 6 })];
      const labelled = points.filter(({ low, high }) => isLarge && low < high);
      const labels = labelled.map(({ x, y, low, high }) => {
        return { kind: "label", name: `${compact(low)}–${compact(high)}`, color: "map-ink", x: [x], y: [y + lift] };
      });
      return [measuredDots(points, { ...look, values: column("value") }), ...labels];
    });
  }

  /** A cross for each, its isocline, and the boundaries of any other b. */
  keptSeries(model, kept) {
    const [{ theory }, view] = [this.page, this.shown];
    const inkFor = (b) => (b === model.b ? "map-ink" : `map-${kept.find((each) => each.model.b === b).turn}`);
    const models = kept.map((each) => each.model);
    const shapes = [...new Set(models.map(({ b }) => b))].filter((b) => b !== model.b);
    const levelOf = (each) => theory.waveOf(each).nu;
    const levels = models.filter(({ b }) => b === model.b).map(levelOf);
    const isNew = (nu, k) =>
      [1, levelOf(model), ...levels.slice(0, k)].every((other) => Math.abs(nu - other) > SAME_NU);
    const elsewhere = models.filter(({ A, b, B }) => A !== model.A || B !== model.B || b !== model.b);
    const cross = { kind: "dots", name: "Kept", key: "ink", marker: "x", size: 9 };
    return [
      ...(shapes.length ? [model.b, ...shapes] : []).flatMap((b) => keptBoundaries(b, view, theory, inkFor(b))),
      ...levels.filter(isNew).flatMap((nu) => keptIsocline(nu, model.b, view, theory)),
      ...elsewhere.map(({ A, b, B }) => ({ ...cross, color: inkFor(b), x: [A], y: [B] })),
    ];
  }

  /** The lines of a tooltip. */
  read(model, x, y) {
    const [{ theory, values }, { quantities }] = [this.page, this];
    const isAtRing = Math.max(Math.abs(x - model.A), Math.abs(y - model.B)) < this.step;
    const isBetweenSteps = [model.A, model.B].some((value) => rounded(value, this.step) !== value);
    const spot = isAtRing && isBetweenSteps ? model : { ...model, ...this.spotAt(x, y) };
    const { nu, regime, ne } = theory.predict(spot);
    const lines = [`A = ${spot.A}, B = ${spot.B}`, ...(regime ? [`${capital(regime)}: ν = ${nu.toFixed(3)}`] : [])];
    const { quantity } = SHADINGS[values.shading];
    const gap = quantities.gapOf(quantity, { ...spot, A: x, B: y }); // The very pixel, which may be just in the grey.
    if (gap) return [lines[0], gap.why, gap.advice];
    const exponent = quantity === "exponent" && quantities.value(quantity, spot);
    const shown = Object.entries({ ne, ratio: ne / theory.ne({ ...spot, A: 0, B: 0 }), exponent });
    const known = shown.filter(([, value]) => value);
    return [...lines, ...known.map(([name, value]) => `${QUANTITIES[name].name}: ${QUANTITIES[name].format(value)}`)];
  }

  /** What an empty map says. */
  waitingFor(model, { values, subject }) {
    const gap = values.every(Number.isNaN) && this.quantities.gapOf(SHADINGS[subject.shading].quantity, model);
    return gap ? `${gap.why} ${gap.advice}` : "";
  }

  /** A file has the values themselves, and not their bands. */
  gridToSave(subject, edges, legend) {
    const [x, y] = [subject.view.x, subject.view.y].map((range) => spaced(range, SAVED_SIDE));
    const values = y.map((B) => x.map((A) => Number(subject.valueAt(A, B).toPrecision(8))));
    const { name } = QUANTITIES[SHADINGS[subject.shading].quantity];
    return { grid: { name, x, y, values, edges, ...legend } };
  }

  /** The ring, and its own isocline. */
  ringSeries(model, isLarge) {
    const { nu, x, y } = isoclineOf(model, this.shown, this.page.theory);
    const name = nu > 1 ? `ν = ${nu.toFixed(3)}, as at the ring` : "Edge of the pulled regime";
    const ring = { x: [model.A], y: [model.B], size: 12, step: this.step, legend: false };
    return [
      { kind: "dashed", name, color: "map-ring", x, y, legend: isLarge },
      { kind: "dots", name: "This model", color: "map-ring", ...ring },
    ];
  }

  backdropFor(b) {
    const key = JSON.stringify([b, this.shown]);
    if (this.backdrop?.key !== key) this.backdrop = { key, series: backdrop(b, this.shown, this.page.theory) };
    return this.backdrop.series;
  }

  /** `kept` are models with their colours. A large map has a legend, and its measured intervals written out. */
  draw(model, kept = [], isLarge = false) {
    const { page, chart } = this;
    const { theory, values } = page;
    if (theory.isTyped(model)) return; // The server draws its place on the scale of nu.
    const builtIn = kept.filter((each) => !theory.isTyped(each.model));
    if (!chart.handle.grip) this.view = viewFor([model, ...builtIn.map((each) => each.model)], theory);
    const subject = this.subjectFor(model, values.shading);
    const picture = this.shader.pictureOf(subject);
    const [legend, points] = [legendFor(picture), this.measuredOn(model, values.shading)];
    const axis = (name, range) => ({ label: `${theory.parameters[name].label} ${name}`, range });
    chart.draw([model, kept, subject.key, points, picture.number], () => ({
      title: `Phase diagram for b = ${model.b}`,
      x: axis("A", this.view.x),
      y: axis("B", this.view.y),
      series: [
        ...this.backdropFor(model.b),
        ...this.keptSeries(model, builtIn),
        ...this.ringSeries(model, isLarge),
        ...this.dots(points, values.shading, isLarge),
        ...(isLarge && picture.values.some(Number.isNaN) ? [GREY_KEY] : []),
      ],
      grid: { ...picture, ...legend },
      about: aboutOf(model, page, points.length),
      waiting: this.waitingFor(model, picture),
      isBusy: !picture.isFinished || picture.subject.key !== subject.key,
      read: (A, B) => this.read(model, A, B),
      forFile: () => this.gridToSave(subject, picture.edges, legend),
    }));
  }
}
