// The wave of the built-in laws, by the shooting of explorer/theory/shooting.py, which has the equations.
// Speeds are in units of Fisher's speed, and positions in widths.

const TOLERANCE = 1e-9;
const MOST_STEPS = 60;
const SLIGHTLY_FASTER = 1.001;
const FASTEST = 8; // No allowed model has a larger nu.

/** Evenly spaced values of x = ln(rho / (1 - rho)), from the tip to the bulk, for one b. */
export class Mesh {
  constructor(b, tip, bulk, step) {
    const middle = Math.round(-tip / step);
    const length = middle + Math.round(bulk / step) + 1;
    const density = Float64Array.from({ length }, (_, i) => 1 / (1 + Math.exp((middle - i) * step)));
    Object.assign(this, { b, step, middle, density, power: density.map((rho) => rho ** b) });
    this.y = new Float64Array(length);
  }

  diffusion(A, i) {
    return 1 + (this.b + 1) * A * this.power[i];
  }

  /** Fill `y` up to the index `stop`: from the tip if `direction` is 1, and from the bulk if it is -1. */
  follow(A, B, nu, direction, stop) {
    const { density, y } = this;
    const speed = 2 * nu;
    const t = (direction * this.step * 12) / 25;
    let i = direction > 0 ? 0 : y.length - 1;
    const first = this.diffusion(A, i) * (1 + B * density[i]);
    let y0 =
      direction > 0
        ? (speed + Math.sqrt(Math.max(speed * speed - 4 * first, 0))) / 2
        : (Math.sqrt(speed * speed + 4 * Math.max(first, 0)) - speed) / 2;
    let y1 = y0;
    let y2 = y0;
    let y3 = y0;
    y[i] = y0;
    while (i !== stop) {
      i += direction;
      const a = 1 + t * (1 - 2 * density[i]);
      const b = (48 * y0 - 36 * y1 + 16 * y2 - 3 * y3) * (1 / 25) + t * speed;
      const c = t * this.diffusion(A, i) * (1 + B * density[i]);
      const root = Math.sqrt(b * b - 4 * a * c);
      const value = b > 0 ? (b + root) * (0.5 / a) : (2 * c) / (b - root);
      const isAlive = value > 0 && (y0 !== 0 || c < 0); // A branch that falls to zero stays there.
      y3 = isAlive ? y2 : 0;
      y2 = isAlive ? y1 : 0;
      y1 = isAlive ? y0 : 0;
      y0 = isAlive ? value : 0;
      y[i] = y0;
    }
    return y0;
  }

  /** Of `rate(i)` over the position, from the front's middle, once `y` has been filled. */
  integral(A, rate = () => 1) {
    const { y, middle, step } = this;
    const slope = y.map((value, i) => (rate(i) * Math.max(this.diffusion(A, i), 0)) / Math.max(value, 1e-9));
    const sums = new Float64Array(y.length);
    for (let i = middle - 1; i >= 0; i--) sums[i] = sums[i + 1] + (step * (slope[i] + slope[i + 1])) / 2;
    for (let i = middle + 1; i < y.length; i++) sums[i] = sums[i - 1] - (step * (slope[i] + slope[i - 1])) / 2;
    return sums;
  }
}

let coarse = new Mesh(1, -12, 6, 0.15); // That of the latest b.

/** The tip's branch less the bulk's. It is positive where the model's front is slower than `nu`. */
export function mismatch({ A, b, B }, nu) {
  if (b !== coarse.b) coarse = new Mesh(b, -12 / Math.min(b, 1), 6, 0.15);
  return coarse.follow(A, B, nu, 1, coarse.middle) - coarse.follow(A, B, nu, -1, coarse.middle);
}

/** Where a function changes its sign, by the Anderson-Björck form of regula falsi. NaN if it does not. */
export function rootOf(f, low, high) {
  let [kept, latest] = [low, high];
  let [atKept, atLatest] = [f(low), f(high)];
  if (!(atKept * atLatest <= 0)) return Number.NaN;
  for (let k = 0; k < MOST_STEPS && Math.abs(atLatest) > TOLERANCE; k++) {
    const next = latest - (atLatest * (latest - kept)) / (atLatest - atKept);
    const atNext = f(next);
    if (atNext * atLatest < 0) {
      kept = latest;
      atKept = atLatest;
    } else {
      atKept *= atNext / atLatest < 1 ? 1 - atNext / atLatest : 0.5;
    }
    latest = next;
    atLatest = atNext;
  }
  return latest;
}

/** nu, and the margin by which the front is pulled. The mismatch is smooth in s = sqrt(nu^2 - 1). */
export function speedOf(model) {
  const margin = mismatch(model, 1);
  if (margin >= 0) return { nu: 1, margin };
  const s = rootOf((trial) => (trial ? mismatch(model, Math.sqrt(1 + trial * trial)) : margin), 0, FASTEST);
  return { nu: Math.sqrt(1 + s * s), margin };
}

/** From the tip to the bulk: each density, and how far it lies ahead of where that is a half. */
export function profileOf({ A, b, B }, nu) {
  const mesh = new Mesh(b, -12 / Math.min(b, 0.5), 10, 0.05);
  const { density, middle } = mesh;
  // A pulled front's branch runs from the bulk to the tip. So does that of a slightly faster wave, which stands in
  // for a front that is too near the edge of that regime for this mesh.
  const fromBulk = (speed) => mesh.follow(A, B, speed, -1, 0) > 0;
  const fromBothEnds = () => [1, -1].every((direction) => mesh.follow(A, B, nu, direction, middle) > 0);
  if (!(nu === 1 ? fromBulk(1) : fromBothEnds())) fromBulk(SLIGHTLY_FASTER * nu);
  return { density, position: mesh.integral(A) };
}
