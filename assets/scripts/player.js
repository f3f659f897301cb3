// Plays the frames of a Player in explorer/dashboard/transport/playback.py, which arrive in batches.

import { HISTORY_ROWS, REELS } from "./painters.js";

const FRAME_MS = 40;
const TRACE_POINTS = 1500;
const WHOLE = new Intl.NumberFormat("en");

export class Player {
  /** A `source` that has `batch` makes each frame only when it is due. `onChange` hears of a pause or a new run. */
  constructor(root, charts, source, onChange) {
    Object.assign(this, { onChange, run: 0 });
    Object.assign(this, { root, charts, source, queue: [], past: [], trace: [], due: 0, painted: 0, strain: 0 });
    this.clocks = Array.from(root.querySelectorAll("[data-generation]"), (clock) => clock.firstChild);
    this.behind = new Set(); // Live charts that sat out the frame on the screen.
    this.start();
  }

  /** Ask the browser for a turn, if there is anything to draw. A paused page then costs nothing. */
  wake() {
    const hasWork = this.playing ? this.live : this.behind.size > 0;
    if (hasWork) this.request ??= requestAnimationFrame((now) => this.tick(now));
  }

  tick(now) {
    this.request = null;
    this.wake();
    if (!this.playing && this.behind.size) this.paint(false, [...this.behind]);
    if (!this.playing || !this.live || now < this.due) return;
    // A slow screen skips pictures rather than falling behind.
    const late = now - this.due < 200 ? Math.floor((now - this.due) / FRAME_MS) : -1;
    this.strain += ((late !== 0) - this.strain) / 10;
    this.due = late < 0 ? now + FRAME_MS : this.due + (late + 1) * FRAME_MS;
    const isOutdated = this.root.classList.contains("stale");
    if (!(isOutdated && this.isStrained)) this.advance(Math.max(late, 0) + 1);
  }

  close() {
    cancelAnimationFrame(this.request);
  }

  get live() {
    return !this.root.querySelector(".transport").hidden;
  }

  /** Whether it has lately had to skip pictures. */
  get isStrained() {
    return this.playing && this.live && this.strain > 0.2;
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
    this.onChange();
    this.wake();
  }

  receive(batch) {
    const { cut, frames } = batch;
    if (cut) this.reel = REELS[batch.reel](batch);
    this.reel.receive?.(batch);
    if (!cut) return void this.queue.push(...frames);
    if (cut === "restart") this.run++;
    this.onChange();
    const from = cut === "restart" ? 0 : frames[0].generation;
    this.past = this.past.filter((frame) => frame.generation < from);
    this.trace = this.trace.filter(([generation]) => generation < from);
    this.queue = frames;
    this.advance(1);
  }

  advance(count) {
    const made = !this.queue.length && this.source.batch?.(count);
    if (made) this.receive(made);
    const frames = this.queue.splice(0, count);
    if (!frames.length) return;
    for (const frame of frames) this.reel.show?.(frame);
    this.past = [...this.past, ...frames].slice(-HISTORY_ROWS);
    this.trace.push(...frames.map((frame) => [frame.generation, frame.fronts[0].frequency]));
    if (this.trace.length > TRACE_POINTS) this.trace = this.trace.filter((_, i) => i % 2 === 0);
    this.paint(this.playing && this.past.length > 1 && ++this.painted % (this.isStrained ? 8 : 3) > 0);
  }

  /** In a hurry, the slow-moving charts sit out two frames in three, and more on a phone. */
  paint(hurried = false, charts = Object.values(this.charts)) {
    const frame = this.past.at(-1);
    if (!frame) return;
    const resting = hurried ? ["share", "history", this.isStrained && this.painted % 2 && "tip"] : [];
    for (const chart of charts) {
      const { live: kind, which } = chart.figure.dataset;
      this.behind.delete(chart);
      const painter = this.reel.painters[kind];
      if (!painter || !frame.fronts[which] || chart.figure.closest("[hidden], .folded, #stage main > section"))
        continue;
      if (resting.includes(kind) || chart.figure.matches(".stale")) this.behind.add(chart);
      else if (chart.content) chart.animate(painter(chart, frame.fronts[which], this));
    }
    // Last, since text on a canvas makes the browser catch up with any change to the page.
    for (const clock of this.clocks) {
      const own = frame.fronts[clock.parentNode.dataset.generation]?.generation;
      clock.data = WHOLE.format(own ?? frame.generation);
    }
    this.wake();
  }
}
