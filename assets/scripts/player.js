// Plays the frames of explorer/dashboard/playback.py, which arrive in batches.

const FRAME_MS = 40;
const HISTORY_ROWS = 200;
const TRACE_POINTS = 1500;
const MILESTONE = 40; // Demes between the marks on the ground.

function blend(from, to, steps) {
  const channels = (hex) => hex.match(/\w\w/g).map((pair) => parseInt(pair, 16));
  const [a, b] = [channels(from), channels(to)];
  const at = (k) => a.map((value, i) => Math.round(value + ((b[i] - value) * k) / steps));
  return Array.from({ length: steps + 1 }, (_, k) => `rgb(${at(k)})`);
}

/** How each kind of live chart draws the latest frame. */
const PAINTERS = {
  front(chart, { x, first, second, advance }, capacity) {
    const share = (counts) => Array.from(counts, (count) => count / capacity);
    const [lower, own] = [share(first), share(second)];
    const upper = lower.map((value, i) => value + own[i]);
    const band = (name, color, low, high, values) => ({ name, kind: "band", color, x, low, high, values });
    // Marks that stay with the ground show that the view is travelling.
    const [left, right] = chart.content.x.range;
    const gap = MILESTONE * 2 ** Math.round(Math.log2((right - left) / 120));
    const { width, height } = chart.area;
    const top = Math.max(1.08, height / (height - 18)); // Room for a line of text.
    const ground = [];
    const margin = (45 * (right - left)) / width; // Half a label, so that none is cut off.
    const from = Math.ceil((advance + left + margin) / gap) * gap;
    for (let at = from; at < advance + right - margin; at += gap) {
      const text = `deme ${Math.round(at * 100) / 100}`;
      ground.push({ kind: "label", color: "muted", x: [at - advance], y: [(1 + top) / 2], text });
    }
    chart.animate([
      band("Allele 1", "first", lower.map(() => 0), lower, lower),
      band("Allele 2", "second", lower, upper, own),
      ...ground,
    ], { ranges: { y: [0, top] } });
  },

  tip(chart, { x, first, second }) {
    const dots = (name, color, marker, counts) => {
      const shown = (_, i) => counts[i] > 0 && x[i] >= chart.content.x.range[0];
      const y = Array.from(counts).filter(shown);
      return { name, kind: "dots", color, marker, size: 3, x: x.filter(shown), y };
    };
    chart.animate([
      dots("Allele 1", "first", "circle", first),
      dots("Allele 2", "second", "triangle", second),
    ]);
  },

  share(chart, _front, _capacity, { trace }) {
    const [x, y] = [trace.map((point) => point[0]), trace.map((point) => point[1])];
    const pace = x.length > 1 ? x[1] - x[0] : 1;
    const end = 2 ** Math.ceil(Math.log2(Math.max(x.at(-1), 150 * pace)));
    const line = { name: "Allele 1, in this run", kind: "line", color: "first", x, y };
    chart.animate([line], { ranges: { x: [0, end] } });
  },

  history(chart, _front, _capacity, { past }) {
    const [left, right] = chart.content.x.range.map(Math.round);
    const [start, now] = [past[0].generation, past.at(-1).generation];
    const rise = past.length > 1 ? (now - start) / (past.length - 1) : 1;
    const width = right - left + 1;
    const values = new Float32Array(past.length * width).fill(NaN);
    for (let row = 0, k = 0; row < past.length; row++) {
      // Rows are evenly spaced in time, even if the speed has changed.
      while (k + 1 < past.length && past[k + 1].generation <= start + (row + 0.5) * rise) k++;
      const { first, second, origin } = past[k].fronts[0];
      for (let column = 0; column < width; column++) {
        const deme = Math.round(left + column + origin);
        values[row * width + column] = first[deme] / (first[deme] + second[deme]);
      }
    }
    const keys = [["All allele 1", "first"], ["Even mix", "mixed"], ["All allele 2", "second"]]
      .map(([name, color]) => ({ name, color, kind: "band" }));
    const [one, mix, two] = keys.map((key) => colour(key.color));
    const colours = [...blend(two, mix, 24), ...blend(mix, one, 24).slice(1)];
    const picture = { name: "Share of allele 1", x: left, y: start, step: 1, rise, shape: [past.length, width] };
    chart.animate([], {
      picture: { ...picture, values, colours, keys },
      ranges: { y: [start, start + HISTORY_ROWS * rise] },
    });
  },
};

class Player {
  constructor(root, charts) {
    Object.assign(this, { root, charts, queue: [], past: [], trace: [], due: 0, painted: 0 });
    this.start();
    const tick = (now) => {
      requestAnimationFrame(tick);
      if (!this.playing || !this.live || now < this.due) return;
      // A slow screen skips pictures rather than falling behind.
      const late = now - this.due < 200 ? Math.floor((now - this.due) / FRAME_MS) : -1;
      this.due = late < 0 ? now + FRAME_MS : this.due + (late + 1) * FRAME_MS;
      this.advance(Math.max(late, 0) + 1);
    };
    requestAnimationFrame(tick);
  }

  get live() {
    return !this.root.querySelector(".transport").hidden;
  }

  get shown() {
    return this.past.at(-1)?.generation ?? 0;
  }

  start() {
    this.setPlaying(!matchMedia("(prefers-reduced-motion: reduce)").matches);
  }

  setPlaying(playing) {
    this.playing = playing;
    this.root.querySelector("[data-local=play]").textContent = playing ? "Pause" : "Play";
  }

  receive({ cut, capacities, frames }) {
    for (const front of frames.flatMap((frame) => frame.fronts)) {
      const counts = unpack(front.counts);
      front.first = counts.subarray(0, counts.length / 2);
      front.second = counts.subarray(counts.length / 2);
      front.x = Array.from(front.first, (_, deme) => deme - front.origin);
    }
    this.capacities = capacities;
    if (!cut) return void this.queue.push(...frames);
    const from = cut === "restart" ? 0 : frames[0].generation;
    this.past = this.past.filter((frame) => frame.generation < from);
    this.trace = this.trace.filter(([generation]) => generation < from);
    this.queue = frames;
    this.advance(1);
  }

  advance(count) {
    const frames = this.queue.splice(0, count);
    if (!frames.length) return;
    this.past = [...this.past, ...frames].slice(-HISTORY_ROWS);
    this.trace.push(...frames.map((frame) => [frame.generation, frame.fronts[0].frequency]));
    if (this.trace.length > TRACE_POINTS) this.trace = this.trace.filter((_, i) => i % 2 === 0);
    this.paint(this.playing && this.past.length > 1 && ++this.painted % 3 > 0);
  }

  /** The slow-moving charts sit out two frames in three, which a phone needs. */
  paint(hurried = false) {
    const frame = this.past.at(-1);
    if (!frame) return;
    for (const clock of this.root.querySelectorAll("[data-generation]")) {
      clock.textContent = frame.generation.toLocaleString("en");
    }
    for (const chart of Object.values(this.charts)) {
      const [kind, which] = chart.figure.dataset.live.split(" ");
      if (!kind || !chart.content || !frame.fronts[which] || chart.figure.closest("[hidden]")) continue;
      if (hurried && (kind === "share" || kind === "history")) continue;
      chart.generation = frame.generation;
      PAINTERS[kind](chart, frame.fronts[which], this.capacities[which], this);
    }
  }
}
