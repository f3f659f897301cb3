// The view Map: each invader's picture in one of three layers, its values at the pointer, and what has happened.

import { bandOf } from "../scripts/bands.js";
import { Brush } from "../scripts/brush.js";
import { DRAWERS } from "../scripts/drawing.js";
import { unpack } from "../scripts/files.js";
import { REELS } from "../scripts/painters.js";
import { coastOf, LEVELS, Settled, UNKNOWN } from "../scripts/settled.js";
import { areCurrent, sidesOf } from "../scripts/sides.js";
import { HOME, terrainIn, WALL } from "../scripts/terrain.js";
import { ALLELES, whole } from "../scripts/words.js";

const SHADES = [0, 1, 2, 3, 4, 5, 6].map((k) => `shade-${k}`);
const KIND_NAMES = ["A wall", "Poor land, with a tenth of N", "Open land", "A homeland"];
const BRUSH_COLOURS = ["sea", "poor", "land", "muted"];
const SAYING_MS = 500; // Between changes of the sentence.
const MARGIN = 1; // Demes around the map.
const LEAST_SPECKLED = 3.5; // Pixels along a deme that shows four individuals. Smaller specks would blend to grey.
const CAVEAT = "An illustration, not a reconstruction. Coast: Natural Earth.";

/** The edges of up to seven bands that reach to `most`, at a round step. */
function edgesUpTo(most) {
  const decade = 10 ** Math.floor(Math.log10(most / SHADES.length));
  const step = [1, 1.5, 2, 2.5, 4, 5, 10].map((each) => each * decade).find((each) => SHADES.length * each >= most);
  return SHADES.map((_, k) => Number((k * step).toPrecision(3))).filter((edge) => edge > 0 && edge < most);
}

class MapView {
  tabs = ["plane"];
  buttons = { brush: (_, { value }) => this.brush.take(Number(value)), undo: () => this.brush.undo() };

  constructor(page) {
    Object.assign(this, { page, charts: [page.charts.colony, page.charts["pinned-colony"]] });
    this.brush = new Brush(page, this);
    for (const [which, chart] of this.charts.entries()) chart.paintFrame = () => this.frameOf(chart, which);
  }

  close() {
    clearTimeout(this.timer);
  }

  takeFile(file) {
    this.brush.takeFile(file);
  }

  get terrain() {
    const [{ habitat }, { maps }] = [this.page.values, this.page.theory];
    if (this.known?.habitat !== habitat) {
      const terrain = terrainIn(habitat, maps);
      this.known = { habitat, terrain, empty: new Settled(terrain) };
    }
    return this.known.terrain;
  }

  /** While the controls are ahead of the frames, nothing is settled. */
  settledBy(which) {
    const [{ reel }, { terrain }] = [this.page.player, this];
    return reel?.habitat === this.known.habitat ? reel.sideOn(terrain, which) : this.known.empty;
  }

  /** The ensemble's `runs`, and for each deme its mean H and the ends of its interval. Null until there is one. */
  meanOf(which) {
    const [{ page }, { mapMeans }] = [this, this.page.facts];
    const isCurrent = mapMeans?.habitat === page.values.habitat && areCurrent(page, mapMeans.sides);
    const side = isCurrent && !page.lesson.isHolding && page.values.layer === "diversity" && mapMeans.sides[which];
    if (!side?.runs) return null;
    if (!side.rows) {
      const [bytes, { kinds }] = [unpack(side.H, Uint8Array).values(), this.terrain];
      const next = (byte = bytes.next().value) => (byte === UNKNOWN ? Number.NaN : byte / LEVELS);
      side.rows = [0, 1, 2].map(() => Float32Array.from(kinds, (kind) => (kind === WALL ? Number.NaN : next())));
      side.number = this.ensembles = (this.ensembles ?? 0) + 1;
    }
    return side;
  }

  /** How the open layer colours a deme, as `Settled.picture` takes it, with its `name` and its `valueAt` a deme. */
  lookOf(which) {
    const [{ layer, alleles }, settled, mean] = [this.page.values, this.settledBy(which), this.meanOf(which)];
    if (layer === "alleles") {
      const names = ALLELES.slice(0, alleles).map(({ color }) => color);
      const of = (deme, k) => (settled.sample[deme] >> (4 * k)) & 15;
      return {
        key: layer,
        names,
        of,
        name: "Alleles in the deme",
        valueAt: (deme) => settled.alleles[deme] || Number.NaN,
      };
    }
    const isTime = layer === "arrival";
    const edges = edgesUpTo(isTime ? Math.max(this.page.player.reel?.expected ?? 0, 10) : 1 - 1 / alleles);
    const diversityAt = (deme) => (mean ? mean.rows[0][deme] : settled.diversityAt(deme));
    const valueAt = isTime ? (deme) => settled.arrival[deme] : diversityAt;
    const name = mean ? `H, the mean of ${mean.runs} run${mean.runs > 1 ? "s" : ""}` : "H in this run";
    return {
      key: [layer, edges, mean?.number],
      names: [0, ...edges].map((_, k) => SHADES[Math.round((k * (SHADES.length - 1)) / edges.length)]),
      of: (deme) => (valueAt(deme) >= 0 ? bandOf(valueAt(deme), edges) : Number.NaN),
      isWhole: Boolean(mean),
      name: isTime ? "Generation of arrival" : name,
      valueAt,
      edges,
    };
  }

  coastFor(chart) {
    const { known } = this;
    if (known.sea !== chart.colour("sea")) known.coast = coastOf(known.terrain, (name) => chart.colour(name));
    known.sea = chart.colour("sea");
    return known.coast;
  }

  /** What a chart paints for the present frame. */
  frameOf(chart, which) {
    const [{ columns, rows, base }, look, { stroke, radius, kind }] = [this.terrain, this.lookOf(which), this.brush];
    const colours = look.names.map((name) => chart.colour(name));
    const edges = { color: "sea", x: [-0.5, columns - 0.5], y: [rows - 0.5, -0.5] };
    const labels = this.page.theory.maps[base]?.labels ?? [];
    const settled = this.settledBy(which);
    const demesPerPixel = ({ width, height } = chart.area) =>
      Math.max((columns + MARGIN) / width, (rows + MARGIN) / height);
    const picture = () => {
      const isCoarse = chart.scale / demesPerPixel() < LEAST_SPECKLED;
      return {
        kind: "image",
        ...edges,
        isSharp: true,
        image: settled.picture({ ...look, colours }, chart.colour("land"), isCoarse),
      };
    };
    const drawn = [
      { kind: "image", ...edges, image: this.coastFor(chart) },
      ...labels.map(([name, x, y]) => ({ kind: "label", color: "ink", name, x: [x], y: [y] })),
    ];
    const [x, y] = [0, 1].map((k) => stroke?.map((point) => point[k]));
    if (stroke) drawn.push({ kind: "stroke", color: BRUSH_COLOURS[kind], x, y, width: 2 * radius });
    this.timer ??= setTimeout(() => this.say(), SAYING_MS);
    const { front } = settled;
    return {
      get extra() {
        return [picture(), ...drawn].map((s) => ({ ...s, live: true, data: false }));
      },
      words: front ? `On average, a newly settled deme holds ${front.alleles.toFixed(1)} alleles` : "",
      // A deme stays square, whatever shape its chart has by now.
      get ranges() {
        const [{ width, height }, size] = [chart.area, demesPerPixel()];
        const around = (demes, pixels) => [-1, 1].map((sign) => (demes - 1 + sign * size * pixels) / 2);
        return { x: around(columns, width), y: around(rows, height).reverse() };
      },
    };
  }

  /** The lines of a tooltip. */
  read(which, x, y) {
    const [{ columns, rows, kinds }, settled, mean] = [this.terrain, this.settledBy(which), this.meanOf(which)];
    const [column, row] = [Math.round(x), Math.round(y)];
    if (this.brush.kind !== null || column < 0 || column >= columns || row < 0 || row >= rows) return [];
    const deme = row * columns + column;
    const lines = [`${KIND_NAMES[kinds[deme]]}: row ${row}, column ${column}`];
    const H = (value) => (Number.isFinite(value) ? value.toFixed(2) : "–");
    if (settled.arrival[deme] >= 0) {
      lines.push(`Settled by generation ${whole(settled.arrival[deme])}`);
      lines.push(`Alleles: ${settled.alleles[deme]}, H = ${H(settled.diversityAt(deme))}`);
    }
    const [value, low, high] = mean?.rows.map((each) => each[deme]) ?? [];
    if (value >= 0) lines.push(`Mean H: ${H(value)}${low >= 0 ? ` (95%: ${H(low)} to ${H(high)})` : ""}`);
    return lines;
  }

  /** The pinned invader is on the left, so it comes first. */
  say() {
    const { page } = this;
    clearTimeout(this.timer);
    this.timer = null;
    if (page.values.tab !== "plane") return;
    const [first, second] = sidesOf(page)
      .map((side, which) => ({ ...side, ...this.settledBy(which).front }))
      .reverse();
    const behind = ({ the, H }) => `behind ${the("front")} (<i>H</i>&nbsp;=&nbsp;${H.toFixed(2)})`;
    const held = ({ alleles }) => `<b>${alleles.toFixed(1)}</b>`;
    const other = second?.alleles ? `, and ${held(second)} ${behind(second)}` : "";
    const run = first.alleles
      ? `On average, a newly settled deme holds ${held(first)} of the ${page.values.alleles} alleles ${behind(first)}${other}.`
      : "No land has been settled yet.";
    const means = page.models.map((_, which) => this.meanOf(which));
    const sentence = means.every(Boolean) ? this.sayMeans(means) : run;
    for (const [which, { figure }] of this.charts.entries()) figure.classList.toggle("averaged", Boolean(means[which]));
    const shares = page.models.map((_, which) => `<b>${Math.round(100 * this.settledBy(which).firstShare)}%</b>`);
    const blue =
      first.alleles && (second ?? first).alleles && Number(page.values.s)
        ? `Blue has ${shares.reverse().join(" and ")} of the new land.`
        : "";
    const caveat = this.terrain.base === "europe" ? `<small>${CAVEAT}</small>` : "";
    page.write({ "plane-outcome": [sentence, blue, caveat].filter(Boolean).join(" ") });
  }

  sayMeans(means) {
    const { kinds } = this.terrain;
    const parts = sidesOf(this.page).map(({ the }, which) => {
      const values = means[which].rows[0].filter((value, deme) => value >= 0 && kinds[deme] !== HOME);
      const H = values.reduce((sum, each) => sum + each, 0) / values.length;
      return `<b>${H >= 0 ? H.toFixed(2) : "–"}</b> behind ${the("front")}`;
    });
    return `Over many runs, the new land has a mean diversity <i>H</i> of ${parts.reverse().join(", and ")}.`;
  }

  contentOf(which, { names, edges, name, valueAt }) {
    const { columns, rows } = this.terrain;
    const keys = names.map((color, k) => ({ kind: "band", name: String(k + 1), color }));
    const title = { kind: "none", name: edges ? name : "Alleles", color: "ink" };
    const [x, y] = [columns, rows].map((count) => Array.from({ length: count }, (_, k) => k));
    return {
      title: "The map",
      x: { label: "column" },
      y: { label: "row" },
      series: [title, ...(edges ? [] : keys)].map((key) => ({ ...key, x: [], low: [], high: [], y: [], data: false })),
      grid: edges && {
        edges,
        colors: names.map((color) => ["", color]),
        edge_labels: edges.map((each) => each.toLocaleString("en")),
      },
      read: (...spot) => this.read(which, ...spot),
      forFile: () => ({
        grid: { name, x, y, values: y.map((row) => x.map((column) => valueAt(row * columns + column))) },
      }),
      isServed: true,
    };
  }

  draw() {
    const { page } = this;
    this.brush.draw();
    for (const button of page.all("[data-action=layer]")) button.ariaCurrent = button.value === page.values.layer;
    for (const [which, chart] of this.charts.slice(0, page.models.length).entries()) {
      const look = this.lookOf(which);
      if (chart.terrain !== this.terrain.base) chart.resetZoom();
      Object.assign(chart, { terrain: this.terrain.base, latest: this.frameOf(chart, which) });
      const causes = [look.key, look.names, page.values.habitat, page.player.run];
      chart.draw(causes, () => this.contentOf(which, look));
      chart.animate(chart.latest);
    }
    this.say();
  }
}

DRAWERS.push(MapView);

REELS.map = ({ habitat, expected }) => {
  const sides = [0, 1].map(() => ({ waiting: [] }));
  return {
    habitat,
    expected,
    painters: { map: (chart) => chart.paintFrame() },
    show({ fronts }) {
      for (const [which, front] of fronts.entries()) sides[which].waiting.push(front);
    },
    /** What that side has settled of this reel's `terrain`. */
    sideOn(terrain, which) {
      const side = sides[which];
      side.settled ??= new Settled(terrain);
      for (const { demes, generation } of side.waiting.splice(0)) side.settled.add(demes, generation);
      return side.settled;
    },
  };
};
