// A lab's readings: rows that the student records from the page, and their plot.

import { knownOf } from "./drawing.js";
import { element, fromHtml, styled } from "./elements.js";
import { csvOf } from "./exporting.js";
import { save } from "./files.js";
import { keptShare } from "./lanes.js";
import { areCurrent } from "./sides.js";
import { brief, digits, escaped, NE, REGIMES, whole } from "./words.js";

const MOST_ROWS = 200;
const TICK_MS = 500; // Between updates of the row that waits to be recorded.
const TURNS = [0, 1, 2, 3, 4, 5].map((k) => `turn-${k}`);
const MARKERS = ["circle", "triangle", "square"];
const MARGIN = 0.06;

const NAMES = { Ne: "Nₑ", nu: "ν" };
const threeDigits = (value) => (value < 1e6 ? Number(value.toPrecision(3)).toLocaleString("en") : brief(value));
const FORMATS = {
  Ne: threeDigits,
  ratio: digits,
  nu: (value) => value.toFixed(3),
  generation: whole,
  seed: String,
  share: whole,
  kept: whole,
};

/** Every column of explorer/dashboard/lessons/keys.py, as the page shows it now. What it lacks is null. */
function readingOf(page) {
  const [{ theory, values, facts, player }, [model]] = [page, page.models];
  const known = knownOf(page, model);
  const frame = player.live ? player.past.at(-1) : null;
  const lanes = values.tab === "route" && areCurrent(page, facts.means?.lanes) ? facts.means.lanes : [];
  const numbers = {
    ...Object.fromEntries(theory.symbols.map((name) => [name, model[name]])),
    ...Object.fromEntries(["s", "distance", "habitat_speed"].map((name) => [name, Number.parseFloat(values[name])])),
    nu: known.nu,
    speed: known.speed,
    Ne: known.ne,
    low: known.low,
    high: known.high,
    ratio: theory.isTyped(model) ? null : theory.ne(model) / theory.ne({ ...model, A: 0, B: 0 }),
    generation: frame?.fronts[0].generation ?? frame?.generation,
    share: 100 * frame?.fronts[0].frequency,
    kept: lanes[0] && 100 * keptShare(lanes[0], values.alleles),
  };
  const finite = Object.entries(numbers).map(([name, value]) => [name, Number.isFinite(value) ? value : null]);
  const source = known.ne ? (known.isPredicted ? "predicted" : "measured") : null;
  return { ...Object.fromEntries(finite), seed: values.seed, regime: known.regime ?? null, source };
}

/** Not while a value that would be plotted is missing. */
const canRecord = (row, { rows, readings: { x, y } }) =>
  rows.length < MOST_ROWS && [x, y].every((axis) => !axis || row[axis.name] !== null);

const nameOf = (column, words) => NAMES[column] ?? words[column] ?? column;

function textOf(column, row, words) {
  if (row[column] === null) return "–";
  return column === "regime" ? words[row.regime] : (FORMATS[column] ?? brief)(row[column]);
}

function cellsOf(row, { readings, words }) {
  return readings.columns.map((column) => {
    const source = column === "Ne" && row.source ? element("small", ` ${words[row.source]}`) : "";
    return element("td", element("bdi", textOf(column, row, words)), source);
  });
}

/** `more` gives a row's last cell, from its number. */
export function tableOf(entry, more = () => "") {
  const heading = (column) => fromHtml(column === "Ne" ? NE : escaped(nameOf(column, entry.words)), "th");
  const head = element("thead", element("tr", ...entry.readings.columns.map(heading), element("td")));
  const rows = entry.rows.map((row, k) => element("tr", ...cellsOf(row, entry), element("td", more(k))));
  return element("table", head, element("tbody", ...rows));
}

/** N_e comes with its source, and with its interval where the page has one. */
export function csvFor({ readings, rows }) {
  const names = { source: "Ne_source", low: "Ne_low", high: "Ne_high" };
  const columns = readings.columns.flatMap((column) => (column === "Ne" ? [column, ...Object.keys(names)] : column));
  return csvOf([columns.map((each) => names[each] ?? each), ...rows.map((row) => columns.map((each) => row[each]))]);
}

function axisFor({ name, log }, rows, words) {
  const [there, back] = log ? [Math.log10, (power) => 10 ** power] : [Number, Number];
  const values = rows.map((row) => there(row[name]));
  const [low, high] = values.length ? [Math.min(...values), Math.max(...values)] : [0, 1];
  const margin = MARGIN * (high - low) || (log ? 1 : Math.abs(low) / 2 || 1);
  return { label: nameOf(name, words), log, range: [back(low - margin), back(high + margin)] };
}

/** A predicted N_e is a hollow dot, and a measured one is solid. */
export function plotOf({ readings: { x, y, curves }, rows, words }) {
  const fits = (row) => [x, y].every(({ name, log }) => row[name] !== null && (!log || row[name] > 0));
  const shown = rows.filter(fits).sort((one, other) => one[x.name] - other[x.name]);
  const groups = [...new Set(rows.filter(fits).map((row) => row[curves]))];
  const hasNe = [x.name, y.name].includes("Ne");
  const series = groups.flatMap((value, k) => {
    const own = shown.filter((row) => row[curves] === value);
    const label = curves ? textOf(curves, own[0], words) : words.readings;
    const name = curves && curves !== "regime" ? `${nameOf(curves, words)} = ${label}` : label;
    const color = REGIMES.includes(value) ? value : TURNS[k % TURNS.length];
    const points = { name, color, x: own.map((row) => row[x.name]), y: own.map((row) => row[y.name]) };
    const hollow = own.map((row) => hasNe && row.source === "predicted");
    const dots = { ...points, kind: "dots", marker: MARKERS[k % MARKERS.length], size: 8, hollow, legend: !!curves };
    return curves && curves !== "regime" ? [{ ...points, kind: "thin", legend: false }, dots] : [dots];
  });
  const isHollow = series.some(({ hollow }) => hollow?.includes(true));
  const key = { kind: "dots", name: words.predicted, color: "muted", x: [], y: [], values: [] };
  return {
    title: words.readings,
    x: axisFor(x, shown, words),
    y: axisFor(y, shown, words),
    series: isHollow ? [...series, key] : series,
    waiting: shown.length ? "" : words.no_readings,
  };
}

export class Readings {
  /** `lesson` has the open step's `entry`, and can `change` it. */
  constructor(page, lesson) {
    Object.assign(this, { page, lesson, chart: page.charts.readings });
  }

  close() {
    clearInterval(this.timer);
  }

  get buttons() {
    const { page, lesson } = this;
    return {
      // A value that has just been typed is still on its way.
      record: () => page.whenAnswered(() => this.record()),
      "remove-reading": (_, { value }) => {
        lesson.change((entry) => entry.rows.splice(value, 1));
        this.show();
      },
      "save-readings": () => save(`${lesson.entry.name}-readings.csv`, csvFor(lesson.entry)),
    };
  }

  record() {
    if (!this.place || !canRecord(readingOf(this.page), this.lesson.entry)) return;
    this.lesson.change((entry) => entry.rows.push(readingOf(this.page)));
    this.show();
    this.place.querySelector("[data-local=record]").focus();
  }

  /** The table stands in the lesson's text. Its plot stays until the step is over. */
  show() {
    const { entry, box } = this.lesson;
    this.close();
    this.place = entry && box.querySelector(".readings");
    const isPlotted = Boolean(entry?.readings?.x) && (Boolean(this.place) || this.lesson.current.role !== "question");
    this.chart.figure.hidden = !isPlotted;
    if (isPlotted) {
      this.chart.figure.querySelector("h2").textContent = entry.words.readings;
      this.chart.draw([entry.key, entry.rows], () => plotOf(entry));
    }
    if (this.place) this.fill(entry);
    this.page.stage.update();
    this.lesson.fit();
  }

  fill(entry) {
    const button = (local, className, text, more) => {
      const made = Object.assign(styled("button", className, text), more);
      made.dataset.local = local;
      return made;
    };
    const { words, rows } = entry;
    const remove = (value) =>
      button("remove-reading", "icon close", "", { value, ariaLabel: `${words.remove} ${value + 1}` });
    const table = tableOf(entry, remove);
    table.rows[0].lastChild.append(button("save-readings", "", "CSV", { disabled: !rows.length }));
    this.waiting = element("tr", element("td", button("record", "primary", words.record)));
    table.append(element("tfoot", this.waiting));
    this.place.replaceChildren(table);
    this.draw();
    this.place.scrollTop = this.place.scrollHeight;
    this.timer = setInterval(() => this.draw(), TICK_MS);
  }

  /** The last row shows what Record would add. */
  draw() {
    if (!this.place) return;
    const [reading, { entry }] = [readingOf(this.page), this.lesson];
    this.waiting.querySelector("button").disabled = !canRecord(reading, entry);
    const cells = cellsOf(reading, entry);
    const text = String(cells.map((cell) => cell.textContent));
    if (text === this.waiting.dataset.text) return;
    this.waiting.dataset.text = text;
    while (this.waiting.cells.length > 1) this.waiting.deleteCell(0);
    this.waiting.prepend(...cells);
  }
}
