// What has become of the alleles or of the mark, under each live front. On the first screen, the tally too.

import { ALLELES, capital, whole } from "./words.js";

const REST_MS = 3000; // For which a front stays one colour, before it starts again.

function introductionFor({ alleles, founders }) {
  const colours = alleles === "2" ? "Blue and orange are two" : "The colours are";
  const rule =
    founders === "placed" ? `The tip starts ${ALLELES[alleles - 1].name}.` : "Chance alone decides which takes over.";
  return `${colours} equally fit gene variants. ${rule}`;
}

function ofMark({ count, chance: words }, fate) {
  const chance = `<span class="telling">${words}</span>`;
  if (fate) return `${fate.allele === 1 ? "The mark took over the front!" : "The mark fell behind."}${chance}`;
  return `The mark (blue) is on ${whole(count)} individual${count > 1 ? "s" : ""}.${chance}`;
}

const ofFate = ({ allele }) => `<b>${capital(ALLELES[allele - 1].name)} has taken over.</b>`;

const again = (fate) => `<button data-action="recolour" class="${fate ? "primary" : ""}">Colour afresh</button>`;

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
    if (this.run !== player.run) Object.assign(this, { run: player.run, wins: ALLELES.map(() => 0), counted: null });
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

  /** The first screen's. */
  withTally(fate) {
    const [{ wins }, { values }] = [this, this.page];
    const listed = ALLELES.flatMap(({ name }, k) =>
      wins[k] || (k < 2 && values.alleles === "2") ? [`${name} ${wins[k]}`] : [],
    );
    const [tally, introduction] = [
      `<span class="readout-tally">Wins: ${listed.join(", ")}</span>`,
      introductionFor(values),
    ];
    if (!fate) return wins.some(Boolean) ? `<span>${introduction.split(". ")[1]}</span>${tally}` : introduction;
    return `<span>${ofFate(fate)} ${this.page.player.playing ? "Starting again…" : again(fate)}</span>${tally}`;
  }

  draw() {
    const { facts, values } = this.page;
    const [{ fates = [], mark }, repeats] = [facts, values.tab === "front" && !facts.mark];
    this.count(repeats && fates[0]);
    for (const which of [0, 1]) {
      const fate = fates[which];
      const text = mark && !which ? ofMark(mark, fate) : fate && ofFate(fate);
      const html = repeats ? this.withTally(fate) : text && `<span>${text}</span>${again(fate)}`;
      this.page.write({
        [`news-${which}`]: html ? `<div class="notice ${text ? "info" : "quiet"}">${html}</div>` : "",
      });
    }
  }
}
