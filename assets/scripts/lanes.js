// What Route says of its lanes: their tallies, its sentence, and the chart of their diversity.
//
// It has two facts. In `means`, each of the `lanes` has its `model`, its number of `runs`, `isDone`, the `mean` of H
// in each deme and the `alleles` at the margin once there is one, and any `predicted` curves. In `shownRuns`, each lane has the H of the runs that
// are `finished`, and the count of each kind of `winners`.

import { areCurrent, sidesOf } from "./sides.js";
import { ALLELES, whole } from "./words.js";

const HEADROOM = 0.1; // A small deme's H can be above the founders'.

const withGaps = (values) => values.map((each) => each ?? Number.NaN);

/** Of the first diversity, at the margin. It is NaN until there is a mean. */
export const keptShare = ({ mean }, alleles) => Math.min((mean?.y.at(-1) ?? Number.NaN) / (1 - 1 / alleles), 1);

function tallyOf({ winners = [] }) {
  const nameOf = (k) => (k < winners.length - 1 ? `only ${ALLELES[k].name}` : k === 2 ? "both" : "several");
  const reached = winners.flatMap((count, k) => (count ? [`${nameOf(k)} <b>${count}</b>×`] : []));
  return reached.length ? ` <span class="tally">· reached the margin: ${reached.join(", ")}</span>` : "";
}

/** The pinned lane is the upper one, so it comes first. */
function sentenceOn(lanes, distance, alleles) {
  const lacking = lanes.filter(({ mean }) => !Number.isFinite(mean?.y.at(-1)));
  const failed = lacking.find(({ isDone }) => isDone);
  if (failed) return `Too few runs of ${failed.the("front")} reach the margin in time for a mean.`;
  if (lacking.length) return "The first runs are on their way…";
  const [first, second] = [...lanes].reverse();
  const kept = (lane) => `<b>${Math.round(100 * keptShare(lane, alleles))}%</b>`;
  const left = (lane, words = "") => (alleles > 2 ? ` and <b>${lane.alleles.toFixed(1)}</b>${words}` : "");
  const other = second ? `, and ${second.the("front")} keeps ${kept(second)}${left(second)}` : "";
  const counts = [first, second].filter(Boolean).map(({ runs }) => whole(runs));
  const basis = `<small>(The mean of ${counts.join(" and ")} runs.)</small>`;
  return `Over ${distance} demes, ${first.the("front")} keeps ${kept(first)} of its diversity${left(first, ` of its ${alleles} alleles`)}${other}. ${basis}`;
}

function ensembleSeries({ name, color, mean, predicted = [] }, x) {
  const curves = predicted.map((each) => ({
    kind: "dashed",
    name: `${name}: ${each.name.toLowerCase()}`,
    color,
    x: each.x,
    y: withGaps(each.y),
  }));
  if (!mean) return curves;
  const ends = mean.low?.every(Number.isFinite) && { low: mean.low, high: mean.high };
  const band = ends ? [{ kind: "band", name: "95%", color, x, ...ends, alpha: 0.2, legend: false, data: false }] : [];
  return [{ kind: "line", name: `${name}: mean`, color, x, y: withGaps(mean.y), ...ends }, ...band, ...curves];
}

/** The frames fill in the present run. */
function runSeries({ name: detail, color, finished = [] }, x) {
  const look = { color, detail, key: "muted" };
  return [
    { kind: "dots", name: "This run", ...look, size: 3, live: true, x: [], y: [] },
    ...finished.map((y) => ({ kind: "thin", name: "Earlier runs", ...look, alpha: 0.3, x, y: withGaps(y) })),
  ];
}

/** `along` is the landscape's own axis, which begins in the homeland. */
function diversityChart(lanes, distance, along, about, alleles) {
  const x = Array.from({ length: distance }, (_, deme) => deme + 1);
  const home = { kind: "label", name: "Home, now", color: "muted", x: [(along.range[0] + 0.5) / 2], y: [0.05] };
  const series = [ensembleSeries, runSeries].flatMap((seriesOf) => lanes.flatMap((lane) => seriesOf(lane, x)));
  const y = { label: "Heterozygosity H", range: [-0.015, 1 - 1 / alleles + HEADROOM] };
  return { title: "Diversity along the route", x: along, y, series: [...series, home], about };
}

export class Lanes {
  tabs = ["route"];

  constructor(page) {
    this.page = page;
  }

  /** While the controls are ahead of the facts, a lane has only its name. */
  get lanes() {
    const { facts } = this.page;
    const isCurrent = areCurrent(this.page, facts.means?.lanes);
    const factsOf = (k) => isCurrent && { ...facts.means.lanes[k], ...facts.shownRuns[k] };
    return sidesOf(this.page).map((side, k) => ({ ...side, ...factsOf(k) }));
  }

  draw() {
    const { page, lanes } = this;
    const [distance, along] = [Number(page.values.distance), page.charts.land.content?.x];
    const { alleles } = page.values;
    for (const [k, lane] of lanes.entries()) page.write({ [`lane-${k}`]: tallyOf(lane) });
    page.write({ "route-outcome": sentenceOn(lanes, distance, alleles) });
    if (!along) return;
    const [chart, about] = [page.charts["route-diversity"], page.facts.means?.about];
    const axis = { ...along, range: [along.range[0], distance + 0.5] };
    const earlier = chart.content;
    const drawn = page.lesson.isHolding ? lanes.map((lane) => ({ ...lane, mean: null, predicted: [] })) : lanes;
    chart.draw([drawn, axis, about, alleles], () => diversityChart(drawn, distance, axis, about, alleles));
    if (chart.content !== earlier) page.player.paint(false, [chart]);
  }
}
