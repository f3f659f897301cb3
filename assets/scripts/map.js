// A phase diagram: its shading, its curves, the ring, and the points that were kept or measured.

import { linearEdges, logarithmicEdges, Shader } from "./bands.js";
import { backdrop, isoclineOf, keptBoundaries } from "./isoclines.js";
import { viewFor } from "./landmarks.js";
import { aboutOf, measuredDots, QUANTITIES } from "./quantities.js";
import { clamp } from "./theory.js";
import { brief, capital, REGIMES } from "./words.js";

const SHADES = 7; // In explorer/charts/palette.py.
const [MEASURED_SIDE, SAVED_SIDE] = [5, 121]; // Points along a side.
const HAIR = 1e-7;
// Each shading's quantity, what is measured on it, and its bands.
const SHADINGS = {
  ratio: { measured: "ratio", edgesFor: logarithmicEdges, edge: (value) => `×${brief(value)}` },
  ne: { measured: "ne", edgesFor: logarithmicEdges, edge: brief },
  exponent: { measured: "exponent", edgesFor: linearEdges, edge: String },
  nu: { measured: "ne", edgesFor: linearEdges, edge: String },
  regimes: { measured: "ne" },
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
    const models = spots.map((spot) => ({ ...model, ...spot })).filter((each) => quantities.predicted(each).ne);
    return models.flatMap((each) => quantities.modelsFor(quantity, each));
  }

  subjectFor({ b, m0, r0, N }, shading) {
    const [{ theory }, view] = [this.page, this.shown];
    const plain = shading === "ratio" ? theory.ne({ A: 0, b, B: 0, m0, r0, N }) : 1;
    const quantity = { ratio: "ne", regimes: "nu" }[shading] ?? shading;
    return {
      key: JSON.stringify([shading, view, b, quantity === "nu" || [m0, r0, N]]),
      shading,
      view,
      valueAt: (A, B) => this.quantities.value(quantity, { A, b, B, m0, r0, N }) / plain,
      edgesFor: SHADINGS[shading].edgesFor ?? (() => [1 + HAIR, theory.criticalNu]),
    };
  }

  measuredOn(model, shading) {
    const { quantities } = this;
    const quantity = SHADINGS[shading].measured;
    const near = quantities.measuredNear(model, quantity === "exponent" ? ["A", "B", "N"] : ["A", "B"]);
    const spots = new Map(near.map(({ A, B }) => [String([A, B]), { ...model, A, B }]));
    const points = Array.from(spots.values(), (each) => ({
      x: each.A,
      y: each.B,
      ...quantities.measured(quantity, each),
    }));
    return points.filter((point) => "value" in point);
  }

  /** They take the colour of their band, so they match the map where it is right. */
  dots(points, shading, isLabelled) {
    if (!points.length) return [];
    const { name, format } = QUANTITIES[SHADINGS[shading].measured];
    const readings = points.map(
      ({ value, low, high }) => `Measured: ${format(value)} (95%: ${format(low)} to ${format(high)})`,
    );
    const column = (key) => points.map((point) => point[key]);
    const look = { color: "map-ink", key: "ink", size: 9, y: column("y"), readings };
    const drop = 0.035 * (this.shown.y[1] - this.shown.y[0]);
    const labels = points.map(({ x, y, low, high }) => {
      return {
        kind: "label",
        name: `${format(low)}–${format(high).replace("×", "")}`,
        color: "map-ink",
        x: [x],
        y: [y - drop],
      };
    });
    const isShaded = SHADINGS[shading].measured === shading;
    const filled = isShaded ? { values: column("value") } : { detail: name };
    return [
      measuredDots(points, { ...look, ...filled }),
      ...(isLabelled && isShaded && shading !== "ne" ? labels : []),
    ];
  }

  /** A cross for each, and the boundaries of any other b. A crowd has its isoclines instead of its colours. */
  keptSeries(model, kept) {
    const [{ theory }, view] = [this.page, this.shown];
    const others = kept.filter((each) => !theory.isTyped(each.model));
    const shapes = [...new Set(others.map((each) => each.model.b))].filter((b) => b !== model.b);
    const inkFor = (b) => (b === model.b ? "map-ink" : `map-${others.find((each) => each.model.b === b).turn}`);
    const elsewhere = others.filter(({ model: { A, b, B } }) => A !== model.A || B !== model.B || b !== model.b);
    const levels = elsewhere
      .filter((each) => each.model.b === model.b)
      .map((each) => isoclineOf(each.model, view, theory));
    const distinct = new Map(levels.filter(({ nu }) => nu > 1).map((points) => [points.nu.toFixed(2), points]));
    return [
      ...shapes.flatMap((b) => keptBoundaries(b, view, theory, inkFor(b))),
      ...Array.from(distinct, ([nu, { x, y }]) => ({
        kind: "thin",
        name: `ν = ${nu}`,
        color: "map-ink",
        x,
        y,
        legend: false,
      })),
      ...elsewhere.map(({ model: { A, b, B } }) => {
        return { kind: "dots", name: "Kept", color: inkFor(b), key: "ink", marker: "x", size: 9, x: [A], y: [B] };
      }),
    ];
  }

  /** The lines of a tooltip. */
  read(model, x, y) {
    const [{ theory, values }, { quantities }] = [this.page, this];
    const spot = { ...model, ...this.spotAt(x, y) };
    const { nu, regime, ne, gap } = theory.predict(spot);
    const lines = [`A = ${spot.A}, B = ${spot.B}`, ...(regime ? [`${capital(regime)}: ν = ${nu.toFixed(3)}`] : [])];
    const why = gap ?? theory.predict({ ...spot, A: x, B: y }).gap; // The pointer may be just inside a grey region.
    if (why) return [...lines, why.why, why.advice];
    const plain = theory.ne({ ...spot, A: 0, B: 0 });
    const shown = {
      ne,
      ratio: ne / plain,
      exponent: values.shading === "exponent" && quantities.value("exponent", spot),
    };
    const known = Object.entries(shown).filter(([, value]) => value);
    return [...lines, ...known.map(([name, value]) => `${QUANTITIES[name].name}: ${QUANTITIES[name].format(value)}`)];
  }

  /** What an empty map says. */
  waitingFor(model, { values, subject }) {
    if (!values.every(Number.isNaN)) return "";
    const { why = "", advice = "" } = this.page.theory.predict({ ...model, A: 0, B: 0 }).gap ?? {};
    return `${subject.shading === "ratio" ? "With no feedback there is no Nₑ to compare with. " : ""}${why} ${advice}`;
  }

  /** A file has the values themselves, and not their bands. */
  gridToSave({ subject, edges }, legend) {
    const [x, y] = [subject.view.x, subject.view.y].map((range) => spaced(range, SAVED_SIDE));
    const values = y.map((B) => x.map((A) => Number(subject.valueAt(A, B).toPrecision(8))));
    const { name } = QUANTITIES[subject.shading === "regimes" ? "nu" : subject.shading];
    return { grid: { name, x, y, values, edges, ...legend } };
  }

  /** `kept` are models with their colours. A large map has its measured intervals written out. */
  draw(model, kept = [], isLarge = false) {
    const { page, chart } = this;
    const { theory, values } = page;
    if (theory.isTyped(model)) return; // The server draws its place on the scale of nu.
    const builtIn = kept.map((each) => each.model).filter((each) => !theory.isTyped(each));
    if (!chart.handle.grip) this.view = viewFor([model, ...builtIn], theory);
    const { view, shown, step } = this;
    const subject = this.subjectFor(model, values.shading);
    const picture = this.shader.pictureOf(subject);
    const points = this.measuredOn(model, values.shading);
    chart.draw([model, kept, view, shown, points, values.shading, picture?.number], () => {
      const lasting = JSON.stringify([model.b, shown]);
      if (this.backdrop?.key !== lasting) this.backdrop = { key: lasting, series: backdrop(model.b, shown, theory) };
      const { nu, x, y } = isoclineOf(model, shown, theory);
      const own = {
        kind: "dashed",
        name: `ν = ${nu.toFixed(3)}, as at the ring`,
        color: "map-ring",
        x,
        y,
        legend: isLarge && nu > 0,
      };
      const ring = {
        kind: "dots",
        name: "This model",
        color: "map-ring",
        size: 12,
        legend: false,
        step,
        x: [model.A],
        y: [model.B],
      };
      const legend = picture && legendFor(picture);
      const [across, up] = ["A", "B"].map((name) => `${theory.parameters[name].label} ${name}`);
      const dots = this.dots(points, picture?.subject.shading === values.shading ? values.shading : "nu", isLarge);
      return {
        title: `Phase diagram for b = ${model.b}`,
        x: { label: across, range: view.x },
        y: { label: up, range: view.y },
        series: [...this.backdrop.series, ...this.keptSeries(model, kept), own, ...dots, ring],
        grid: picture
          ? { ...picture, ...legend }
          : {
              values: Float32Array.of(Number.NaN),
              shape: [1, 1],
              extent: [0, 0, 0, 0],
              edges: [],
              colors: [["", "unshaded"]],
              edge_labels: [],
            },
        about: aboutOf(model, page, points.length),
        waiting: picture ? this.waitingFor(model, picture) : "",
        isBusy: !picture?.isFinished || picture.subject.key !== subject.key,
        read: (A, B) => this.read(model, A, B),
        forFile: () => picture && this.gridToSave(picture, legend),
      };
    });
  }
}
