// What has become of the alleles or of the mark, under each live front. On the first screen, the tally too.

import { whole } from "./words.js";

const COLOURS = ["Blue", "Orange"];
const REST_MS = 3000; // For which a front stays one colour, before it starts again.
const INTRODUCTION = "Blue and orange are two equally fit gene variants. Chance alone decides which takes over.";

function ofMark({ count, chance = "" }, fate) {
  if (fate) return `${fate.allele === 1 ? "The mark took over the front!" : "The mark fell behind."}${chance}`;
  return `The mark (blue) is on ${whole(count)} individual${count > 1 ? "s" : ""}.${chance}`;
}

const ofFate = ({ allele, generation }) =>
  `<b>${COLOURS[allele - 1]} has taken over</b>, by generation ${whole(generation)}.`;

export class News {
  constructor(page) {
    this.page = page;
  }

  close() {
    clearTimeout(this.timer);
  }

  /** Count a take-over once, and start again when it has been seen. A paused front stays as it is. */
  count(fate) {
    const { player, connection } = this.page;
    if (this.run !== player.run) Object.assign(this, { run: player.run, wins: [0, 0], counted: null });
    if (fate && fate.generation !== this.counted) {
      this.counted = fate.generation;
      this.wins[fate.allele - 1]++;
    }
    if (fate && player.playing) {
      this.timer ??= setTimeout(() => connection.tell("recolour", ""), REST_MS);
    } else {
      clearTimeout(this.timer);
      this.timer = null;
    }
  }

  get tally() {
    const [blue, orange] = this.wins;
    return blue + orange ? `<span class="readout-tally">Take-overs so far: blue ${blue}, orange ${orange}.</span>` : "";
  }

  draw() {
    const { facts, values, player } = this.page;
    const [{ fates = [], mark }, repeats] = [facts, values.tab === "front" && !facts.mark];
    this.count(repeats && fates[0]);
    for (const which of [0, 1]) {
      const fate = fates[which];
      const text = mark && !which ? ofMark(mark, fate) : fate && ofFate(fate);
      const again = `<button data-action="recolour" class="${fate ? "primary" : ""}">Colour afresh</button>`;
      let html = text ? `<span>${text}</span>${again}` : "";
      if (repeats && fate) html = `<span>${text} ${this.tally}</span>${player.playing ? "Starting again…" : again}`;
      else if (repeats) html = `<span>${this.tally || INTRODUCTION}</span>`;
      this.page.write({ [`news-${which}`]: html && `<div class="notice ${text ? "info" : "quiet"}">${html}</div>` });
    }
  }
}
