// The chart of a cut: its curves, the ring, measured points, the regimes, and curves to compare with.

import { strongA } from "./landmarks.js";
import { aboutOf, measuredDots, QUANTITIES } from "./quantities.js";
import { clamp } from "./theory.js";
import { REGIMES } from "./words.js";

const MARKERS = { pulled: "circle", "semi-pushed": "triangle", "fully-pushed": "square" };
const HEADROOM = 0.14; // Of the values' span. The regimes' names stand in it.
const LETTER = 6; // Pixels that a regime needs for each letter of its name.

/** For N_e it runs out to the next of 1, 2, 5, 10 and so on, and over a decade at least, so that flat looks flat. */
function rangeOf(quantity, values, headroom) {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  if (quantity === "exponent") return [Math.min(0, least), Math.max(1.05, most) + headroom];
  if (quantity === "nu")
    return [1 - 0.08 * Math.max(most - 1, 0.1), most + (0.03 + headroom) * Math.max(most - 1, 0.7)];
  const rungs = Array.from({ length: 48 }, (_, k) => [1, 2, 5][k % 3] * 10 ** Math.floor(k / 3 - 1));
  const low = rungs.findLast((rung) => rung < least / 1.1);
  return [low, rungs.find((rung) => rung > Math.max(1.1 * most * (most / low) ** headroom, 9 * low))];
}

/** Where each regime begins and ends along the axis, or null if the curves do not agree on that. */
function regimeEdges({ along, theory, ring, curves, isHeld }, [left, right]) {
  if (along === "nu") return [left, 1, theory.criticalNu, right];
  if (!ring || isHeld || theory.isTyped(ring.model) || !["A", "B"].includes(along)) return null;
  const others = ["A", "b", "B"].filter((name) => name !== along);
  const isShared = others.every((name) => curves.every(({ model }) => model[name] === ring.model[name]));
  const strongest = theory.waveOf({ ...ring.model, [along]: right }).nu;
  if (!isShared || !strongest) return null;
  const start = along === "A" ? Math.max(left, theory.lowestA(ring.model.b)) : left;
  const edgeAt = (nu) => {
    const edge = theory.feedbackFor(nu, ring.model, along);
    if (Number.isNaN(edge)) return strongest <= nu ? right : start;
    return clamp(edge, start, right);
  };
  return [start, edgeAt(1), edgeAt(theory.criticalNu), right];
}

function regimes(cut, edges, across, [bottom, top]) {
  const height = cut.quantity === "ne" ? top / (top / bottom) ** 0.07 : top - 0.07 * (top - bottom);
  return (edges ? REGIMES : []).flatMap((name, k) => {
    const x = edges.slice(k, k + 2);
    const look = { name, color: name, alpha: 0.16, legend: false, data: false };
    const band = { kind: "band", x, low: [bottom, bottom], high: [top, top], ...look };
    const label = { kind: "label", name, color: "muted", x: [(x[0] + x[1]) / 2], y: [height] };
    const share = (x[1] - x[0]) / (across[1] - across[0]);
    return share > 0.1 ? [band, { ...label, leastWidth: (LETTER * name.length) / share }] : [band];
  });
}

/** What a lone curve is compared with: no feedback and strong feedback along N, and the way by B along nu. */
function companions(cut, range) {
  const { along, quantity, ring, curves, theory } = cut;
  if (curves.length > 1 || !ring || theory.isTyped(ring.model) || quantity === "nu") return [];
  if (along === "nu") return [{ ...cut.lineFor({ ...ring, name: "Reached by B" }, range, "B"), kind: "dashed" }];
  const A = strongA(ring.model.b, theory);
  const others = [
    { model: { ...ring.model, A: 0, B: 0 }, name: "No feedback", color: "pulled" },
    { model: { ...ring.model, A, B: 0 }, name: `Strong, A = ${A}`, color: "fully-pushed" },
  ];
  const distinct = others.filter(({ model }) => model.A !== ring.model.A || ring.model.B);
  return along === "N" ? distinct.map((curve) => cut.lineFor(curve, range)) : [];
}

/** The paper's exponent depends on nu alone. */
function limit(cut, range) {
  if (cut.along !== "nu" || cut.quantity !== "exponent") return [];
  const x = cut.places(200, range);
  return [{ kind: "dashed", name: "The paper, as N → ∞", color: "ink", x, y: x.map((nu) => cut.theory.alphaOf(nu)) }];
}

/** The ring's comes last, on top. Where they have names, a key says that all are predictions. */
function lines(cut, range) {
  const isDrawn = ({ y }) => y.some(Number.isFinite);
  const others = [...companions(cut, range), ...limit(cut, range)].filter(isDrawn);
  const alone = { nu: "Reached by A", N: others.length ? "Here" : "Predicted" }[cut.along] ?? "Predicted";
  const own = cut.curves.map((curve) => cut.lineFor({ ...curve, name: curve.name || alone }, range));
  const key = { kind: "thin", name: "Predicted", color: "muted", x: [], y: [], data: false };
  const drawn = [...others, ...own.slice(1), ...own.slice(0, 1)].filter(isDrawn);
  return cut.isRoomy && own[0]?.name !== key.name ? [key, ...drawn] : drawn;
}

function ringOn(cut) {
  const { ring, quantities, quantity } = cut;
  const look = { kind: "dots", name: "This model", color: "measured", size: 11, ring: true, legend: false };
  return ring ? [{ ...look, x: [cut.placeOf(ring.model)], y: [quantities.value(quantity, ring.model)] }] : [];
}

function dots({ curves, isRoomy, along }, measured) {
  return curves.flatMap(({ name, color, detail = name }, k) => {
    const [y, low, high] = ["value", "low", "high"].map((key) => measured[k].map((point) => point[key]));
    const look = { color: curves.length > 1 ? color : "ink", key: "ink", marker: MARKERS[color] ?? "square" };
    return y.length
      ? [measuredDots(measured[k], { ...look, detail, y, low, high, legend: isRoomy || along !== "N" })]
      : [];
  });
}

function whyEmpty({ along, ring, theory, quantities, quantity }) {
  if (quantities.missing.size) return "Solving your laws…";
  if (!ring) return along === "nu" ? "A typed law has only one ν." : `Your law takes the place of ${along}.`;
  const gap = theory.isTyped(ring.model) ? null : quantities.gapOf(quantity, ring.model);
  return gap ? `${gap.why} ${gap.advice}` : "The theory gives no value for this law.";
}

function xAxis(cut, [low, high]) {
  const { along, ring, theory, isLogarithmic: log } = cut;
  const margin = 0.015 * (high - low);
  const range = log ? [low / 1.05, high * 1.05] : [low - margin, high + margin];
  if (along === "nu") return { label: QUANTITIES.nu.label, range };
  const follower = ring && cut.followerFor(ring.model);
  const held = follower ? `, with ${follower} holding ν` : "";
  return { label: `${theory.parameters[along].label} ${along}${held}`, range, log };
}

/** `measured` has the points of each curve. */
function chartOf(cut, measured) {
  const { along, quantity, quantities, curves } = cut;
  const range = curves.length ? cut.range : [1, 10];
  const points = dots(cut, measured);
  const drawn = [...lines(cut, range), ...ringOn(cut), ...points];
  const values = drawn.flatMap((s) => [...s.y, ...(s.low ?? []), ...(s.high ?? [])]).filter(Number.isFinite);
  const isEmpty = !curves.length || !values.length;
  const x = xAxis(cut, range);
  const edges = regimeEdges(cut, x.range);
  const up = rangeOf(quantity, values.length ? values : [1], edges ? HEADROOM : 0);
  return {
    title: `${QUANTITIES[quantity].name} against ${along === "nu" ? "ν" : along}`,
    x,
    y: { label: QUANTITIES[quantity].label, range: up, log: quantity === "ne" },
    series: isEmpty ? [] : [...regimes(cut, edges, x.range, up), ...drawn],
    about: aboutOf(curves[0]?.model ?? {}, quantities.page, points.length),
    waiting: isEmpty ? whyEmpty(cut) : "",
    isBusy: quantities.missing.size > 0,
  };
}

export function drawCut(cut, chart) {
  const { quantity, along, curves, isHeld, quantities } = cut;
  const measured = curves.map(({ model }) => cut.measuredOn(model));
  chart.draw([quantity, along, curves, isHeld, measured, quantities.solved.size], () => chartOf(cut, measured));
}
