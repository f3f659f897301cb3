// The curves of a phase diagram and their labels.

const LEVELS = [1.2, 1.4, 1.6, 1.8, 2, 2.5, 3, 4];
const INK = "map-ink";
const CLEAR = 0.07; // Of the view, between a label's middle and its edge.

const curve = (kind, name, color, points) => ({ kind, name, color, legend: false, ...points });

/** Where a curve crosses the ray that rises from the view's lower left with this `slope`, and its angle there. */
function crossing({ x, y }, view, slope) {
  const share = (values, [low, high]) => values.map((value) => (value - low) / (high - low));
  const [across, up] = [share(x, view.x), share(y, view.y)];
  const after = across.findIndex((each, k) => k > 0 && up[k] <= slope * each);
  const k = after < 0 ? x.length - 1 : after;
  const [before, beyond] = [k - 1, k].map((i) => up[i] - slope * across[i]);
  const part = Math.min(Math.max(before / (before - beyond), 0), 1);
  const [u, v] = [across, up].map((values) => values[k - 1] + part * (values[k] - values[k - 1]));
  return { u, v, angle: Math.atan2(up[k] - up[k - 1], across[k] - across[k - 1]) };
}

/** `u` and `v` are shares of the view. It is left out if it would be cut off. */
function label(name, { u, v, angle = 0 }, view, color = INK) {
  const [x, y] = [view.x[0] + u * (view.x[1] - view.x[0]), view.y[0] + v * (view.y[1] - view.y[0])];
  const isClear = [u, v].every((share) => share > CLEAR && share < 1 - CLEAR);
  return isClear ? [{ kind: "label", name, color, x: [x], y: [y], angle }] : [];
}

/** Just above the curve. */
function labelFor(name, points, view, slope, color) {
  if (points.x.length < 2) return [];
  const { u, v, angle } = crossing(points, view, slope);
  const lift = 0.028;
  return label(name, { u: u - lift * Math.sin(angle), v: v + lift * Math.cos(angle), angle }, view, color);
}

/** Each regime's name, in the middle of its stretch of the view's diagonal. */
function regimeNames([inner, outer], view) {
  if (inner.x.length < 2 || outer.x.length < 2) return [];
  const [first, second] = [inner, outer].map((points) => crossing(points, view, 1.2));
  const middle = { u: (first.u + second.u) / 2, v: (first.v + second.v) / 2, angle: (first.angle + second.angle) / 2 };
  const foot = crossing(inner, view, 0.25);
  return [
    ...label("pulled", { u: Math.max(0.6 * foot.u, 0.11), v: CLEAR + 0.001 }, view),
    ...label("semi-pushed", middle, view),
    ...label("fully-pushed", { u: Math.max(0.5, second.u + 0.15), v: 0.9 }, view),
  ];
}

const boundariesFor = (b, view, theory) => [1, theory.criticalNu].map((nu) => theory.isocline(nu, b, view.x, view.y));

/** The regimes' boundaries and names for one b, and the isoclines beyond them. */
export function backdrop(b, view, theory) {
  const boundaries = boundariesFor(b, view, theory);
  const isoclines = LEVELS.map((nu) => [`ν = ${nu}`, theory.isocline(nu, b, view.x, view.y)]);
  return [
    ...isoclines.flatMap(([name, points]) => [
      { ...curve("thin", name, INK, points), alpha: 0.45 },
      ...labelFor(name, points, view, 0.7),
    ]),
    ...boundaries.map((points, k) => curve("line", k ? "ν = 1.06" : "ν = 1", INK, points)),
    ...regimeNames(boundaries, view).map((name) => ({ ...name, isBacked: true })),
  ];
}

/** The two boundaries for one of several b. */
export function keptBoundaries(b, view, theory, color) {
  const boundaries = boundariesFor(b, view, theory);
  return boundaries.map((points) => ({ ...curve("line", `Boundaries for b = ${b}`, color, points), legend: true }));
}

/** Its label stands lower than the backdrop's. */
export function keptIsocline(nu, b, view, theory) {
  const [name, points] = [`ν = ${nu.toFixed(2)}`, theory.isocline(nu, b, view.x, view.y)];
  return [curve("thin", name, INK, points), ...labelFor(name, points, view, 0.2)];
}

/** That of a pulled model is the edge of its regime. */
export function isoclineOf(model, view, theory) {
  const { nu } = theory.waveOf(model);
  return { nu, ...(nu ? theory.isocline(nu, model.b, view.x, view.y) : { x: [], y: [] }) };
}
