// A landscape and its diversity, from the frames of explorer/dashboard/views/front/race.py.

import { DRAWERS } from "../scripts/drawing.js";
import { unpack } from "../scripts/files.js";
import { Lanes } from "../scripts/lanes.js";
import { countsOf, REELS, stacked } from "../scripts/painters.js";
import { ALLELES } from "../scripts/words.js";

const MOST_DOTS = 100; // In a full deme. With more, individuals are not drawn.
export const LEVELS = 250; // Of H, from 0 to 1, in a byte.
export const UNSETTLED = 255;
const TOP = 1.13; // Of the labels, above a full deme.
const ICE_FACE = [0, 0.1, 0.4, 0.5, 1, 1.2, 2]; // How far it leans back, from the ground up.

/** One dot for each individual, piled up in its deme as high as its density. */
function individuals(chart, x, counts, capacity) {
  const [left, right] = chart.content.x.range;
  const [wide, high] = [chart.area.width / (right - left), chart.area.height / chart.content.y.range[1]];
  const abreast = Math.max(Math.round(Math.sqrt((capacity * wide) / high)), 1);
  const rows = Math.ceil(capacity / abreast);
  const size = Math.max(Math.min((0.85 * wide) / abreast, high / rows) - 2, 0.3);
  const dots = ALLELES.slice(0, counts.length).map(({ color }) => ({ kind: "dots", color, size, x: [], y: [] }));
  for (const [deme, middle] of x.entries()) {
    let k = 0;
    for (const [allele, own] of dots.entries()) {
      for (const end = k + counts[allele][deme]; k < end; k++) {
        own.x.push(middle + (0.85 * ((k % abreast) - (abreast - 1) / 2)) / abreast);
        own.y.push((Math.floor(k / abreast) + 0.5) / rows);
      }
    }
  }
  return dots;
}

function ice(chart, edge) {
  const [left, right] = chart.content.x.range;
  const lean = (right - left) / 80;
  const x = [...ICE_FACE.map((step) => edge + lean * step), right + 3 * lean];
  const high = [...ICE_FACE.map((_, k) => ((k + 1) / ICE_FACE.length) ** 0.6), 1];
  const sheet = { kind: "band", color: "ice", x, low: x.map(() => 0), high };
  const label = { kind: "label", color: "ink", name: "Ice", x: [(edge + right) / 2], y: [0.5] };
  return right - edge > 8 * lean ? [sheet, label] : [sheet];
}

function land(chart, front, { capacities, home, alleles, ice: speed }) {
  const capacity = capacities[chart.figure.dataset.which];
  const counts = countsOf(front.counts, capacity, alleles);
  const x = Array.from(counts[0], (_, deme) => deme + 1 - home);
  const extra = capacity <= MOST_DOTS ? individuals(chart, x, counts, capacity) : [];
  const bands = stacked(x, counts, capacity);
  const numbers = extra.length ? bands.map((band) => ({ ...band, high: band.low })) : bands;
  if (speed) extra.push(...ice(chart, Math.floor(speed * front.generation + 1e-9) + 0.5));
  for (const at of front.landings) extra.push({ kind: "label", color: "ink", name: "▼", x: [at], y: [TOP] });
  return {
    numbers,
    extra: extra.map((series) => ({ ...series, live: true, data: false })),
  };
}

function settling({ fronts }, { home }) {
  const numbers = fronts.map(({ diversity }) => {
    const settled = [...unpack(diversity, Uint8Array).entries()].filter(([, level]) => level !== UNSETTLED);
    return { x: settled.map(([deme]) => deme + 1 - home), y: settled.map(([, level]) => level / LEVELS) };
  });
  return { numbers };
}

DRAWERS.push(Lanes);

REELS.route = (scene) => ({
  painters: {
    land: (chart, front) => land(chart, front, scene),
    settling: (_chart, _front, { past }) => settling(past.at(-1), scene),
  },
});
