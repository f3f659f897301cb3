// Fills the empty charts of explorer/dashboard/charts.py with series.

const blanks = {};
const GLYPHS = { circle: "●", triangle: "▲", square: "■" };
const KINDS = ["band", "thin", "line", "dashed", "dots", "label"];

let palette = {};

function colour(name) {
  return (palette[name] ??= getComputedStyle(document.body).getPropertyValue(`--${name}`).trim());
}

function unpack(text) {
  return new Float32Array(Uint8Array.from(atob(text), (c) => c.charCodeAt(0)).buffer);
}

const withGaps = (values) => Array.from(values, (v) => v ?? NaN);

/** The rows that a series adds, as [layer, its columns' values]. */
function* rowsOf(s) {
  const ink = colour(s.color);
  if (s.kind === "band") {
    const outline = (there, back) => [[[...there, ...Array.from(back).reverse()]]];
    yield ["band", { xs: outline(s.x, s.x), ys: outline(s.low, s.high), fill_color: ink, fill_alpha: s.alpha ?? 1 }];
  } else if (s.kind === "label") {
    yield ["label", { x: s.x[0], y: s.y[0], text: s.text, text_color: ink, angle: s.angle ?? 0 }];
  } else if (s.kind === "dots") {
    for (const [i, x] of s.x.entries()) {
      const fill = (s.hollow?.[i] ?? s.hollow) ? colour("card") : ink;
      if (s.low) yield ["line", { xs: [x, x], ys: [s.low[i], s.high[i]], line_color: ink }];
      const { marker = "circle", size = 6 } = s;
      yield ["dots", { x, y: s.y[i], line_color: ink, fill_color: fill, marker, size }];
    }
  } else {
    yield [s.kind, { xs: withGaps(s.x), ys: withGaps(s.y), line_color: ink }];
  }
}

/** A range that holds the data: exactly along x, and with a margin along y. */
function fitted(all, axis, log) {
  const keys = axis === "x" ? ["x"] : ["y", "low", "high"];
  const values = all.flatMap((s) => keys.flatMap((key) => Array.from(s[key] ?? [])))
    .filter((v) => v !== null && (!log || v > 0)).map((v) => (log ? Math.log(v) : v));
  if (!values.length) return log ? [1, 10] : [0, 1];
  const low = values.reduce((a, b) => Math.min(a, b));
  const high = values.reduce((a, b) => Math.max(a, b));
  const margin = high > low ? (axis === "y") * 0.05 * (high - low) : 1;
  return [low - margin, high + margin].map((v) => (log ? Math.exp(v) : v));
}

class Chart {
  constructor(figure, onTap) {
    Object.assign(this, { figure, onTap, name: figure.dataset.chart, moving: [], applied: {} });
    this.unzoom = figure.querySelector("[data-unzoom]");
    this.unzoom.onclick = () => this.frame(true);
  }

  /** The plotting area's size, in pixels. */
  get area() {
    const { width, height } = this.view?.frame.bbox ?? {};
    return { width: width || 300, height: Math.max(height || 300, 50) };
  }

  get series() {
    return [...this.moving, ...this.content.series];
  }

  /** What the server says that this chart shows. */
  async show(content) {
    const subject = (c) => JSON.stringify([c?.x, c?.y.label, { ...c?.about, replicates: 0 }]);
    if (subject(content) !== subject(this.content)) this.applied = {};
    this.content = content;
    if (content.image?.values) this.pixels = unpack(content.image.values);
    this.figure.querySelector(".waiting").textContent = content.waiting;
    if (content.blank !== this.blank) await this.embed(content.blank);
    this.redraw();
  }

  async embed(blank) {
    this.view?.remove();
    this.plot?.document.clear();
    Object.assign(this, { blank, plot: null, view: null, applied: {} });
    const target = this.figure.querySelector(".canvas");
    const [view] = (await Bokeh.embed.embed_item(JSON.parse(blanks[blank]), target)).roots;
    if (blank !== this.blank || this.view) return view.remove();
    const plot = view.model;
    Object.assign(this, { view, plot });
    plot.name = this.name;
    this.layers = Object.fromEntries(plot.renderers.map((renderer) => [renderer.name, renderer]));
    plot.on_event("tap", ({ x, y }) => this.onTap(this.name, x, y));
    for (const range of [plot.x_range, plot.y_range]) {
      range.change.connect(() => queueMicrotask(() => (this.unzoom.hidden = !this.zoomed)));
    }
    // On a touch screen, a drag must scroll the page.
    if (matchMedia("(pointer: coarse)").matches) plot.toolbar.active_drag = null;
  }

  redraw() {
    if (!this.plot) return;
    const { x, y, image } = this.content;
    this.plot.below[0].axis_label = x.label;
    this.plot.left[0].axis_label = y.label;
    if (image) this.paint(image.hover ? { ...image, values: this.pixels } : this.picture);
    this.fill(KINDS);
    this.frame();
    this.legend();
  }

  /** The browser's own series, for one frame of the animation. */
  animate(moving, { ranges, picture } = {}) {
    const isFirst = !this.moving.length && !this.picture;
    const kinds = new Set([...moving, ...this.moving].map((s) => s.kind));
    Object.assign(this, { moving, ranges, picture });
    if (!this.plot) return;
    this.fill(kinds);
    if (picture) this.paint(picture);
    if (ranges) this.frame();
    if (isFirst) this.legend();
  }

  fill(kinds) {
    const rows = this.series.flatMap((s) => [...rowsOf(s)]);
    for (const kind of kinds) {
      const own = rows.filter(([layer]) => layer === kind);
      const source = this.layers[kind].data_source;
      const columns = source.columns().map((key) => [key, own.map(([, row]) => row[key])]);
      if (own.length || source.length) source.data = Object.fromEntries(columns);
    }
  }

  /** A grid of values: unseen but for hovering, or in the alleles' colours. */
  paint(grid) {
    const { data_source, glyph } = this.layers.image;
    this.grid = grid?.values ? grid : null;
    this.plot.toolbar.tools.find((tool) => tool.name === "hover").active = Boolean(grid?.hover);
    if (!this.grid) return void data_source.clear();
    const [dx, dy] = [grid.step, grid.rise ?? grid.step];
    const { ndarray } = Bokeh.require("core/util/ndarray");
    glyph.color_mapper.setv({ palette: grid.colours ?? ["transparent"], nan_color: "transparent" });
    data_source.data = {
      image: [ndarray(grid.values, { shape: grid.shape, dtype: "float32" })],
      x: [grid.x - dx / 2], dw: [dx * grid.shape[1]],
      y: [grid.y - dy / 2], dh: [dy * grid.shape[0]],
    };
  }

  get zoomed() {
    return Object.entries(this.applied).some(([axis, [start, end]]) => {
      const range = this.plot[`${axis}_range`];
      return range.start !== start || range.end !== end;
    });
  }

  /** Set the ranges, unless the user has zoomed in on this same subject. */
  frame(force = false) {
    if (this.zoomed && !force) return;
    for (const axis of ["x", "y"]) {
      const { range, log } = this.content[axis];
      const [start, end] = this.ranges?.[axis] ?? (range?.every(Number.isFinite) ? range : fitted(this.series, axis, log));
      this.applied[axis] = [start, end];
      this.plot[`${axis}_range`].setv({ start, end });
    }
  }

  /** The legend's entries, as [name, sign, colour]. */
  get keys() {
    const signs = { band: "█", line: "━", thin: "─", dashed: "╍" };
    const listed = [...this.series, ...(this.picture?.keys ?? [])]
      .filter((s) => s.legend !== false && s.kind !== "label");
    const entry = (s) => [s.name, signs[s.kind] ?? GLYPHS[s.marker] ?? "●", s.key ?? s.color, s];
    return [...new Map(listed.reverse().map((s) => [s.name, entry(s)])).values()].reverse();
  }

  legend() {
    const items = this.keys.map(([name, sign, ink, s]) => {
      const item = document.createElement("span");
      const swatch = item.appendChild(document.createElement("i"));
      swatch.className = s.kind;
      swatch.dataset.glyph = sign;
      swatch.style.cssText = `color: var(--${ink}); opacity: ${Math.min(1, (s.alpha ?? 1) + 0.15)}`;
      item.append(name);
      return item;
    });
    this.figure.querySelector(".legend").replaceChildren(...items);
  }
}
