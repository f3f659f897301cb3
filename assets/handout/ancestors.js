// Where a front's ancestors live and where its drift happens, as `profile(model, finite=True)` gives them.
// explorer/theory/wave.py has the formula, and finite.py the way in which the tip is cut off.

import { Mesh, rootOf } from "../scripts/shooting.js";
import { interpolated } from "../scripts/theory.js";
import { digits } from "../scripts/words.js";
import { rounded } from "./numerals.js";

const [TIP, BULK, STEP] = [-50, 14, 0.04]; // Of the mesh.
const LAGS = [1e-12, 0.95]; // By which a front with a tip that ends can be slower, as shares of its speed.
const POINTS = 300;

/** Fill the mesh with the slower wave whose tip leaks as many individuals as a real one does. */
function cutOff(mesh, { A, B, m0, r0, N }, nu, tipLoss) {
  const unit = (mesh.density[0] * N * Math.sqrt((m0 * r0) / 2)) / tipLoss;
  const excess = (lag) => Math.log(Math.max(unit * mesh.follow(A, B, -nu * Math.expm1(lag), -1, 0), 1e-9));
  const lag = rootOf(excess, ...LAGS.map(Math.log));
  return Number.isFinite(lag + excess(lag)) ? -nu * Math.expm1(lag) : null;
}

/** Each array runs from the tip to the bulk. It is null where the theory gives none. */
export function ancestryOf(model, theory) {
  const [{ A, b, B }, { nu, regime }, mesh] = [model, theory.predict(model), new Mesh(model.b, TIP, BULK, STEP)];
  const slowed = regime === "fully-pushed" ? nu : regime && cutOff(mesh, model, nu, theory.tipLoss);
  if (!slowed) return null;
  if (regime === "fully-pushed") for (const direction of [1, -1]) mesh.follow(A, B, nu, direction, mesh.middle);
  const [{ density }, width] = [mesh, Math.sqrt(model.m0 / (2 * model.r0))];
  const hopping = (i) => 1 + A * density[i] ** b;
  const [position, lead] = [mesh.integral(A).map((x) => x * width), mesh.integral(A, (i) => 1 / hopping(i))];
  /** The integral from the tip to each place. */
  const summed = (values) => {
    const sums = new Float64Array(values.length);
    for (let i = 1; i < sums.length; i++)
      sums[i] = sums[i - 1] + ((values[i] + values[i - 1]) / 2) * (position[i - 1] - position[i]);
    return sums;
  };
  const normalised = (values) => {
    const total = summed(values).at(-1);
    return values.map((value) => value / total);
  };
  const ancestors = normalised(density.map((rho, i) => hopping(i) * rho ** 2 * Math.exp(2 * slowed * lead[i])));
  const drift = normalised(ancestors.map((value, i) => value ** 2 / density[i]));
  const individuals = theory.shapeOf(model).individuals / model.N;
  const ahead = { ancestors: summed(ancestors), individuals: summed(density).map((held) => held / individuals) };
  return { regime, width, position, density, ancestors, drift, ahead };
}

/** That a mark at this spot takes over, as in explorer/sim/fronts/surfing.py. */
export function chanceOf({ position, width, ahead }, spot) {
  const [back, front] = [-1, 1].map((side) =>
    interpolated(position, ahead.ancestors, spot + side * (rounded(width / 2) + 0.5)),
  );
  return back - front;
}

export function chanceWords(ancestry, spot) {
  if (!ancestry) return "";
  const chance = 100 * chanceOf(ancestry, spot);
  const text = chance < 0.1 ? "under 0.1" : digits(Number(chance.toPrecision(chance > 10 ? 2 : 1)));
  return ` Its predicted chance of taking over: <b>${text}%</b>.`;
}

export function sentenceOn(ancestry) {
  if (!ancestry) return "The theory does not say where this front's ancestors live.";
  const { regime, position, ahead } = ancestry;
  const k = ahead.ancestors.findIndex((share) => share >= 0.5);
  const spot = Math.round(position[k]).toLocaleString("en", { signDisplay: "always" }).replace("-", "−");
  const share = Math.min(ahead.individuals[k], 1);
  const about = share < 0.01 ? "under <b>1%</b>" : `about <b>${Math.round(100 * share)}%</b>`;
  return `In the ${regime} front, the theory has half of the future population descend from those ahead of
    <b>${spot}</b> demes, who are ${about} of the front.`;
}

/** `drawn` is the chart of explorer/charts/shapes.py for the array of this `name`, with other numbers. */
export function chartAlong(drawn, ancestry, name) {
  if (!ancestry) return { ...drawn, series: [], waiting: "The theory gives none for this front." };
  const [{ position, regime }, [left, right], [line, shape]] = [ancestry, drawn.x.range, drawn.series];
  const x = Array.from({ length: POINTS }, (_, k) => left + (k * (right - left)) / (POINTS - 1));
  const read = (values) => x.map((place) => (place > position[0] ? 0 : interpolated(position, values, place)));
  const y = read(ancestry[name]);
  const peak = Math.max(...y, 1e-9);
  const series = [
    { ...line, name: regime === "fully-pushed" ? "Theory" : line.name, x, y },
    { ...shape, x, low: x.map(() => 0), high: read(ancestry.density).map((rho) => 1.1 * peak * rho) },
  ];
  return { ...drawn, y: { ...drawn.y, range: [0, 1.18 * peak] }, series };
}
