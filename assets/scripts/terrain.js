// A map's walls, poor land and homelands, to and from the text of explorer/sim/maps/drawn.py, which has the format.

export const WALL = 0;
export const POOR = 1;
export const OPEN = 2;
export const HOME = 3;
export const SHARES = [0, 0.1, 1, 1]; // Of N, in a deme of each kind.
export const LONGEST_MAP = 6000; // Characters.
const [UNCHANGED, KINDS, MORE, LONGEST_SIDE] = [4, 5, 32, 256];
const FINE = 6; // Points along a deme's side, at which a picture is read.
const DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";
const FORM = /^(?:([a-z]+)|([1-9]\d{0,2})x([1-9]\d{0,2}))(?::([\w-]*))?$/;

/** Its `base` is the scene or the size that was painted over, and `kinds` run row by row from the top. Null if it is no map. */
export function terrainIn(text, scenes) {
  const [, scene, ...rest] = FORM.exec(text) ?? [];
  const [width, height, painted] = [Number(rest[0]), Number(rest[1]), rest[2] ?? ""];
  if (scene ? !Object.hasOwn(scenes, scene) : !(Math.max(width, height) <= LONGEST_SIDE)) return null;
  const blank = () => ({ columns: width, rows: height, kinds: new Uint8Array(width * height).fill(OPEN) });
  const { columns, rows, kinds } = scene ? terrainIn(scenes[scene].map, scenes) : blank();
  let [start, number, unit] = [0, 0, 1];
  for (const letter of painted) {
    const digit = DIGITS.indexOf(letter);
    [number, unit] = [number + (digit % MORE) * unit, unit * MORE];
    if (digit >= MORE) continue;
    const end = start + Math.floor(number / KINDS) + 1;
    if (number % KINDS !== UNCHANGED) kinds.fill(number % KINDS, start, end);
    [start, number, unit] = [end, 0, 1];
  }
  const isWhole = !painted || (start === kinds.length && unit === 1);
  return isWhole ? { base: text.split(":")[0], columns, rows, kinds } : null;
}

/** It holds only what differs from its base. */
export function textOf({ base, kinds }, scenes) {
  const before = terrainIn(base, scenes).kinds;
  const changes = kinds.map((kind, k) => (kind === before[k] ? UNCHANGED : kind));
  let text = "";
  for (let start = 0, end = 1; start < kinds.length; start = end++) {
    while (changes[end] === changes[start]) end++;
    let number = KINDS * (end - start - 1) + changes[start];
    for (; number >= MORE; number = Math.floor(number / MORE)) text += DIGITS[MORE + (number % MORE)];
    text += DIGITS[number];
  }
  return changes.every((kind) => kind === UNCHANGED) ? base : `${base}:${text}`;
}

/** A copy with a stroke through these points, each as [column, row]. */
export function stroked(terrain, points, radius, kind) {
  const [{ columns, rows }, kinds] = [terrain, terrain.kinds.slice()];
  for (const [k, [x1, y1]] of points.entries()) {
    const [x0, y0] = points[Math.max(k - 1, 0)];
    const steps = Math.ceil(2 * Math.hypot(x1 - x0, y1 - y0)) + 1;
    for (let step = 1; step <= steps; step++) {
      const [x, y] = [x0 + ((x1 - x0) * step) / steps, y0 + ((y1 - y0) * step) / steps];
      for (let row = Math.max(Math.ceil(y - radius), 0); row <= Math.min(y + radius, rows - 1); row++) {
        const reach = Math.sqrt(radius ** 2 - (row - y) ** 2);
        const [left, right] = [Math.max(Math.ceil(x - reach), 0), Math.min(Math.floor(x + reach), columns - 1)];
        if (left <= right) kinds.fill(kind, row * columns + left, row * columns + right + 1);
      }
    }
  }
  return { ...terrain, kinds };
}

/** Dark is a wall, grey is poor, and light is open. Any dark part of a deme makes it a wall, so thin lines hold. */
export function terrainOf(picture, longestSide) {
  const scale = longestSide / Math.max(picture.width, picture.height);
  const [columns, rows] = [picture.width, picture.height].map((side) => Math.max(Math.round(side * scale), 1));
  const [width, height] = [FINE * columns, FINE * rows];
  const pen = new OffscreenCanvas(width, height).getContext("2d");
  Object.assign(pen, { fillStyle: "#fff", imageSmoothingQuality: "high", imageSmoothingEnabled: FINE * scale < 1 });
  pen.fillRect(0, 0, width, height);
  pen.drawImage(picture, 0, 0, width, height);
  const { data } = pen.getImageData(0, 0, width, height);
  const kinds = Uint8Array.from({ length: columns * rows }, (_, deme) => {
    const corner = FINE * (Math.floor(deme / columns) * width + (deme % columns));
    const lights = Array.from({ length: FINE ** 2 }, (_, k) => {
      const at = 4 * (corner + Math.floor(k / FINE) * width + (k % FINE));
      return (0.299 * data[at] + 0.587 * data[at + 1] + 0.114 * data[at + 2]) / 255;
    });
    if (Math.min(...lights) < 1 / 3) return WALL;
    return lights.reduce((sum, each) => sum + each) / lights.length < 2 / 3 ? POOR : OPEN;
  });
  return { base: `${columns}x${rows}`, columns, rows, kinds };
}
