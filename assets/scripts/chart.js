// Fills one of the empty charts of explorer/dashboard/transport/canvas.py.

import { describe } from "./describing.js";
import { enlarger } from "./enlarger.js";
import { unpack } from "./files.js";
import { Handle } from "./handle.js";
import { Moving } from "./moving.js";
import { ignoreStyleSheets, imageOf } from "./private.js";
import { readout } from "./readout.js";
import { fitted, KINDS, legendOf, rowsOf } from "./series.js";
import { scaleOf } from "./shading.js";
import { label, place } from "./ticks.js";

const DESCRIBING_MS = 1000; // Between changes of the text alternative.
const RESIZED = 8; // Pixels by which the plotting area may change before its labels are fitted again.

export class Chart {
  constructor(figure, page) {
    Object.assign(this, { figure, page, name: figure.dataset.chart, palette: {}, latest: {}, applied: {} });
    this.scale = 1; // Of its text and its lines.
    this.values = {}; // Of its grids, by name.
    this.unzoom = figure.querySelector("[data-unzoom]");
    this.unzoom.onclick = () => this.resetZoom();
    this.box = figure.querySelector(".plot");
    this.isBare = "bare" in figure.dataset; // Its painter draws all of it, and it has no axes.
    if (figure.dataset.live) this.moving = new Moving(this.box);
    else if ("tap" in figure.dataset) this.handle = new Handle(this);
    for (const type of ["pointermove", "pointerdown"]) {
      this.box.addEventListener(type, (event) => this.point(event), { capture: true });
    }
    // A finger leaves as soon as it has tapped, and its values stay until it taps elsewhere.
    this.box.onpointerleave = ({ pointerType }) => pointerType !== "touch" && this.point(null);
  }

  colour(name) {
    this.palette[name] ??= getComputedStyle(this.figure).getPropertyValue(`--${name}`).trim();
    return this.palette[name];
  }

  /** The plotting area's size, in pixels as they would be at the usual scale. */
  get area() {
    const { width, height } = this.view?.frame.bbox ?? {};
    return { width: width / this.scale || 300, height: Math.max(height / this.scale || 300, 50) };
  }

  /** The server's series, the live ones with the numbers of the latest frame. */
  get series() {
    const { numbers = [], extra = [] } = this.latest;
    const supply = numbers.values();
    return [...this.content.series.map((s) => (s.live ? { ...s, ...supply.next().value } : s)), ...extra];
  }

  get grid() {
    return this.content.grid && { ...this.content.grid, ...this.latest.grid };
  }

  get title() {
    const heading = this.figure.querySelector("h2");
    const isNamed = heading.querySelector("select") || !heading.innerText;
    return (isNamed && this.content.title) || heading.innerText.replace(/\s+/g, " ");
  }

  get description() {
    return describe(this);
  }

  /** Soon, and once for all the changes until then. */
  describe() {
    this.describer ??= setTimeout(() => {
      this.describer = null;
      if (this.content) this.figure.querySelector(".canvas").ariaLabel = `Chart: ${this.description}`;
    }, DESCRIBING_MS);
  }

  /** Show a new subject after `turn`, dimming the old one, and an update `gap` after the last. */
  offer(content, turn, gap) {
    clearTimeout(this.timer);
    for (const s of content.series) {
      for (const key of ["x", "y", "low", "high", "values"].filter((each) => each in s)) s[key] = unpack(s[key]);
    }
    if (content.grid)
      content.grid.values = this.values[content.grid.name] ?? new Float32Array(content.grid.shape[1]).fill(Number.NaN);
    const isNew = ["subject", "settings", "blank"].some((key) => content[key] !== this.content?.[key]);
    const due = isNew ? (this.due ?? performance.now() + turn) : this.shownAt + gap;
    const wait = gap && due - performance.now();
    if (wait <= 0) return this.show(content);
    if (isNew) this.due = due;
    this.figure.classList.toggle("stale", isNew);
    this.figure.ariaBusy = "true";
    this.timer = setTimeout(() => this.show(content), wait);
  }

  /**
   * A chart that the browser makes itself, unless its `causes` are as they were. `make` returns the `title`, the
   * axes `x` and `y`, the `series` and `about`, as in explorer/charts/chart.py. A zoom lasts while the axes do.
   * If it `isServed`, the server has a chart of its own for a file.
   */
  draw(causes, make) {
    const key = JSON.stringify(causes);
    if (key === this.content?.key) return;
    clearTimeout(this.timer);
    const content = { waiting: "", ...make(), key };
    const blank = [content.x.log, content.y.log, content.grid].map((each) => (each ? 1 : 0)).join("");
    return this.show({ ...content, blank, subject: String([content.x.label, content.y.label]) });
  }

  /** What the server needs for a file: any zoom, or all of a chart that it did not make. */
  get toSave() {
    if (this.content?.isServed) return "";
    if (!this.content?.key) return this.zoom.join(" ");
    const { x, y, title, about, waiting, forFile } = this.content;
    const [across, up] = [x, y].map((axis, k) => ({ ...axis, range: this.view && this.ranges[k] }));
    const listed = (_, value) => (ArrayBuffer.isView(value) ? Array.from(value) : value);
    const { series } = this;
    return JSON.stringify({ x: across, y: up, title, about, waiting, series, ...forFile?.() }, listed);
  }

  /** What this chart shows. */
  async show(content) {
    this.handle?.follow(content.series.find((s) => s.step));
    this.figure.classList.toggle("drawn", Boolean(content.key));
    this.figure.classList.toggle("void", Boolean(content.key) && !content.series.length);
    Object.assign(this, { shownAt: performance.now(), due: null });
    this.figure.classList.remove("stale");
    this.figure.ariaBusy = content.isBusy ? "true" : null;
    if (content.subject !== this.content?.subject) this.applied = {};
    this.content = content;
    this.figure.querySelector(".waiting").textContent = content.waiting;
    const [legend, keys] = [this.figure.querySelector(".legend"), document.createElement("div")];
    keys.append(...legendOf(content.series, content.grid));
    if (keys.innerHTML !== legend.innerHTML) legend.replaceChildren(...keys.children);
    if (content.blank !== this.blank) await this.embed(content.blank);
    this.redraw();
  }

  close() {
    clearTimeout(this.timer);
    this.view?.remove();
    this.plot?.document.clear();
    Object.assign(this, { blank: null, plot: null, view: null, applied: {}, painted: null });
  }

  async embed(blank) {
    this.close();
    this.blank = blank;
    const target = this.figure.querySelector(".canvas");
    const [view] = (await Bokeh.embed.embed_item(JSON.parse(this.page.blanks[blank]), target)).roots;
    if (blank !== this.blank || this.view) return view.remove();
    const plot = view.model;
    Object.assign(this, { view, plot });
    plot.name = this.name;
    this.layers = Object.fromEntries(plot.renderers.map((renderer) => [renderer.name, renderer]));
    for (const { formatter, ticker } of [...plot.below, ...plot.left]) {
      formatter.args = { label };
      if (ticker.args) ticker.args = { usual: ticker.args.usual, place };
    }
    ignoreStyleSheets(view);
    if (this.isBare) {
      for (const axis of [...plot.below, ...plot.left]) axis.visible = false;
      plot.setv({ min_border_left: 4, min_border_right: 4, min_border_top: 2 });
    }
    this.enlarge = enlarger(plot);
    if (this.scale !== 1) this.enlarge(this.scale);
    view.repainted.connect(() => {
      // The size or the ranges may have changed.
      if (this.isBare) this.frame();
      const isResized = (side) => Math.abs(this.area[side] - this.filledFor[side]) > RESIZED;
      if (this.filledFor && ["width", "height"].some(isResized)) this.fill();
      this.move();
      this.handle?.place();
    });
    if ("tap" in this.figure.dataset) plot.on_event("tap", ({ x, y }) => this.tap(x, y));
    if (this.handle) plot.on_event("doubletap", ({ x, y }) => this.tap(x, y)); // Any quick second click is one.
    const offerReset = () => {
      this.unzoom.hidden = !this.zoom.length;
      if (this.content.key) this.page.redraw();
    };
    for (const range of [plot.x_range, plot.y_range]) range.change.connect(() => queueMicrotask(offerReset));
    // On a touch screen, a drag must scroll the page.
    if (matchMedia("(pointer: coarse)").matches) plot.toolbar.active_drag = null;
  }

  resetZoom() {
    if (this.plot) this.frame(true);
  }

  tap(x, y) {
    this.handle?.button.focus({ preventScroll: true }); // For the arrow keys.
    this.page.tap(this.name, x, y);
  }

  setScale(scale) {
    if (scale === this.scale) return;
    this.scale = scale;
    if (this.plot) this.enlarge(scale);
    this.redraw();
  }

  recolour() {
    Object.assign(this, { palette: {}, painted: null });
    this.redraw();
  }

  redraw() {
    if (!this.plot) return;
    const [text, edge, rule] = ["muted", "edge", "rule"].map((name) => this.colour(name));
    const inks = { axis_label_text_color: text, major_label_text_color: text, axis_line_color: edge };
    this.plot.below[0].setv({ axis_label: this.content.x.label, major_tick_line_color: edge, ...inks });
    this.plot.left[0].setv({ axis_label: this.content.y.label, major_tick_line_color: edge, ...inks });
    // Moving series lie behind Bokeh's canvas, so its grid would be drawn over them.
    const isCovered = this.isBare || this.content.series.some((s) => s.live && s.kind === "band");
    for (const lines of this.plot.center) lines.grid_line_color = isCovered ? null : rule;
    this.fill();
    this.animate(this.latest);
  }

  /** One frame: `numbers` for the live series, a `grid`, `ranges`, and `extra` labels. */
  animate(latest) {
    this.latest = latest;
    if (!this.plot) return;
    if (this.layers.image && !this.isBare) this.paint(this.grid);
    this.frame();
    this.move();
    this.explain();
    this.describe();
  }

  move() {
    const series = this.moving && this.view && this.series.filter((s) => s.live);
    if (series) this.moving.paint(series, this.view.frame, (name) => this.colour(name), this.scale);
  }

  /** Give Bokeh the series that stand still. */
  fill() {
    const [{ series, grid }, colour] = [this.content, (name) => this.colour(name)];
    const shade = grid?.colors.length ? scaleOf(grid, colour).shade : null;
    const { width, height } = this.area;
    const still = series.filter((s) => !s.live && !(s.step && this.handle) && !(s.leastWidth > width));
    const aspect = height / width;
    this.filledFor = series.some((s) => s.kind === "label") ? { width, height } : null;
    const rows = still.flatMap((s) => [...rowsOf(s, { colour, shade, scale: this.scale, aspect })]);
    for (const kind of KINDS) {
      const own = rows.filter(([layer]) => layer === kind);
      const source = this.layers[kind].data_source;
      const columns = source.columns().map((key) => [key, own.map(([, row]) => row[key])]);
      if (own.length || source.length) source.data = Object.fromEntries(columns);
    }
  }

  paint(grid) {
    if (grid.edges && grid.values === this.painted) return;
    this.painted = grid.values;
    const { data_source, glyph } = this.layers.image;
    const { low, high, palette } = scaleOf(grid, (name) => this.colour(name));
    glyph.color_mapper.setv({ low, high, palette, nan_color: grid.edges ? this.colour("unshaded") : "transparent" });
    const [left, right, bottom, top] = grid.extent;
    const image = [imageOf(grid.values, grid.shape)];
    data_source.data = { image, x: [left], dw: [right - left], y: [bottom], dh: [top - bottom] };
  }

  /** Of x and of y, as they are on the screen. */
  get ranges() {
    return Object.keys(this.applied).map((axis) => [this.plot[`${axis}_range`].start, this.plot[`${axis}_range`].end]);
  }

  /** The four edges if the user has zoomed in, and otherwise none. */
  get zoom() {
    const now = this.ranges.flat();
    return String(now) === String(Object.values(this.applied)) ? [] : now;
  }

  /** Set the ranges, unless the user has zoomed in on this same subject. */
  frame(force = false) {
    if (this.zoom.length && !force) return;
    for (const axis of ["x", "y"]) {
      const { range, log } = this.content[axis];
      const given = this.latest.ranges?.[axis] ?? (range?.every(Number.isFinite) && range);
      const [start, end] = given || fitted(this.series, axis, log);
      this.applied[axis] = [start, end];
      this.plot[`${axis}_range`].setv({ start, end });
    }
  }

  /** Read the values out at a pointer event, or stop for null. */
  point(event) {
    const { left, top } = event ? this.box.getBoundingClientRect() : {};
    this.pointAt(event && [event.clientX - left, event.clientY - top]);
  }

  pointAt(pixel) {
    this.pointer = pixel;
    this.figure.querySelector(".tooltip").hidden = true;
    this.explain();
  }

  explain() {
    if (!this.pointer || !this.view) return;
    const [tip, { frame }, [across, down]] = [this.figure.querySelector(".tooltip"), this.view, this.pointer];
    const lines = frame.bbox.contains(across, down) ? readout(this, frame, this.pointer) : [];
    tip.textContent = lines.join("\n");
    tip.hidden = !lines.length;
    // Percentages are of its own size. Measuring that would lay the page out again at every move.
    const left = `clamp(0px, ${across}px - 50%, ${this.view.bbox.width}px - 100%)`;
    tip.style.translate = `${left} calc(${down - 14}px - 100%)`;
  }
}
