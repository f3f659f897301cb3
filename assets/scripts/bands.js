// A map's values as flat bands of colour. Each pixel on a band's outline is computed, and none is interpolated.

const SIDE = 512; // Cells along the finished picture.
const [COARSEST, ROUGH] = [32, 4]; // Cells between the first samples, and between those of a first picture.
const NONE = 255;
const [SLICE_MS, SETTLE_MS] = [8, 150]; // Of work at a time, and of rest before a picture is finished.
const MOST_EDGES = 6;
// Round numbers in one decade, from the closest to the furthest apart.
const LADDERS = [[1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8], [1, 1.5, 2, 3, 5, 7], [1, 2, 3, 5], [1, 2, 5], [1, 3], [1]];

export const bandOf = (value, edges) => edges.filter((edge) => value > edge).length;

/** The first of these lists of edges that has few enough among the values. */
function firstThatFits(lists, values) {
  const sorted = values.filter(Number.isFinite).sort((one, other) => one - other);
  const outer = Math.floor(sorted.length / 50); // A band that holds no more than these is not worth having.
  const within = lists.map((edges) => edges.filter((edge) => edge > sorted[outer] && edge < sorted.at(-1 - outer)));
  return within.find((edges) => edges.length <= MOST_EDGES) ?? within.at(-1).slice(0, MOST_EDGES);
}

export function logarithmicEdges(values) {
  const powers = Array.from({ length: 16 }, (_, k) => k - 3);
  const lists = LADDERS.map((ladder) => powers.flatMap((power) => ladder.map((step) => Number(`${step}e${power}`))));
  return firstThatFits([...lists, lists.at(-1).filter((_, k) => k % 2)], values);
}

export function linearEdges(values) {
  const multiples = (step) => Array.from({ length: 8 / step }, (_, k) => Number((k * step).toFixed(2)));
  return firstThatFits([0.02, 0.05, 0.1, 0.2, 0.5, 1].map(multiples), values);
}

/** Yields after each row, and with a picture when one is ready. A cell is divided only if its corners differ. */
function* pictures({ valueAt, edgesFor, view }) {
  const points = SIDE + 1;
  const [xs, ys] = [view.x, view.y].map(
    ([low, high]) =>
      (k) =>
        low + ((high - low) * k) / SIDE,
  );
  const [bands, isKnown] = [new Uint8Array(points ** 2), new Uint8Array(points ** 2)];
  const first = new Map();
  for (let row = 0; row < points; row += COARSEST) {
    for (let column = 0; column < points; column += COARSEST)
      first.set(row * points + column, valueAt(xs(column), ys(row)));
    yield;
  }
  const edges = edgesFor([...first.values()]);
  const note = (k, value) => {
    bands[k] = Number.isNaN(value) ? NONE : bandOf(value, edges);
    isKnown[k] = 1;
  };
  for (const [k, value] of first) note(k, value);

  for (let step = COARSEST / 2; step >= 1; step /= 2) {
    const [across, up] = [step, step * points];
    const inside = [across, up, up + across, up + 2 * across, 2 * up + across];
    for (let row = 0; row < SIDE; row += 2 * step) {
      for (let corner = row * points; corner < row * points + SIDE; corner += 2 * step) {
        const band = bands[corner];
        const isFlat =
          band === bands[corner + 2 * across] &&
          band === bands[corner + 2 * up] &&
          band === bands[corner + 2 * up + 2 * across];
        for (const offset of inside) {
          const k = corner + offset;
          if (isKnown[k]) continue;
          if (isFlat) bands[k] = band;
          else note(k, valueAt(xs(k % points), ys(Math.floor(k / points))));
        }
      }
      yield;
    }
    if (step !== ROUGH && step !== 1) continue;
    const count = SIDE / step + 1;
    const values = new Float32Array(count ** 2);
    for (let k = 0; k < values.length; k++) {
      const band = bands[step * (Math.floor(k / count) * points + (k % count))];
      values[k] = band === NONE ? Number.NaN : band;
    }
    const extent = [xs, ys].flatMap((axis) => [axis(-step / 2), axis(SIDE + step / 2)]);
    yield { values, shape: [count, count], extent, edges, isFinished: step === 1 };
  }
}

/** Makes a map's picture in short slices, so that the rest of the page stays quick. */
export class Shader {
  constructor(onPicture) {
    Object.assign(this, { onPicture, count: 0 });
  }

  close() {
    clearTimeout(this.timer);
  }

  /**
   * A subject has a `key`, a `kind`, a `view`, `valueAt(x, y)` and `edgesFor(values)`. This returns the latest
   * picture, with the `subject` that it is of. For a moment that may be an earlier one, but only of the same kind.
   */
  pictureOf(subject) {
    if (subject.key === this.wanted?.key) return this.picture;
    this.wanted = subject;
    this.close();
    if (subject.kind === this.picture?.subject.kind) {
      this.timer = setTimeout(() => this.work(SLICE_MS));
    } else {
      this.begin();
      this.work(Number.POSITIVE_INFINITY);
    }
    return this.picture;
  }

  begin() {
    Object.assign(this, { subject: this.wanted, steps: pictures(this.wanted) });
  }

  /** Until there is a new picture, or for so long. A rough one is always completed, to keep up with a slider. */
  work(milliseconds) {
    if (this.subject !== this.wanted && this.picture.subject === this.subject) this.begin();
    const end = performance.now() + milliseconds;
    let made;
    while (!made && performance.now() < end) made = this.steps.next().value;
    const isCurrent = this.subject === this.wanted;
    const rest = made && isCurrent ? SETTLE_MS : 0;
    if (!(made?.isFinished && isCurrent)) this.timer = setTimeout(() => this.work(SLICE_MS), rest);
    if (!made) return;
    this.picture = { ...made, subject: this.subject, number: ++this.count };
    this.onPicture();
  }
}
