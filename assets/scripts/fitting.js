// Makes a lesson's page fit its box, so that no formula and no sentence loses its end.

import { fromHtml } from "./elements.js";

const WIDTHS = [19, 23, 28, 34]; // Of the box on the stage, in the stage's ems. It takes half of the stage at most.
const SIZES = [1, 0.9, 0.8, 0.72, 0.64]; // Of its type.
const SMALLEST_PX = 11;
const UNBREAKABLE = "math:not(table *), #stage table"; // Off the stage, a wide table scrolls.
const SQUEEZES = 4; // Padding and borders do not shrink with the type, so one may not be enough.

/** Without a font for mathematics, a browser leaves subscripts on the line. */
function mendScripts(box) {
  box.classList.remove("plain-math");
  const probe = box.appendChild(fromHtml("<math><msub><mn>1</mn><mn>1</mn></msub></math>"));
  const [base, script] = Array.from(probe.querySelectorAll("mn"), (each) => each.getBoundingClientRect());
  probe.remove();
  box.classList.toggle("plain-math", script.bottom - base.bottom < base.height / 10);
}

/** The share of its width that has room in the box. */
function roomFor(part, box) {
  const outer = part.closest(".text") ?? box;
  const indent = part.closest("li, label, button, blockquote, .predicted") ? 4 : 0.2;
  const room = outer.clientWidth - indent * Number.parseFloat(getComputedStyle(box).fontSize);
  return room / Math.max(part.scrollWidth, part.getBoundingClientRect().width, 1);
}

/** Shrink each formula or table that is wider than the box. */
function squeeze(box) {
  for (const part of box.querySelectorAll(UNBREAKABLE)) {
    for (let k = 0, size = 1; k < SQUEEZES && roomFor(part, box) < 1; k++) {
      size *= 0.98 * roomFor(part, box);
      part.style.fontSize = `${size}em`;
    }
  }
}

/** Whether scrolling would show more. A tall formula can stick out of a text that does not scroll at all. */
export const hiddenBelow = (text) =>
  getComputedStyle(text).overflowY === "auto" && text.scrollHeight - text.clientHeight - text.scrollTop > 2;

function resize(box, width, pixels) {
  box.style.cssText = `--width: ${width}; font-size: ${pixels}px`;
  for (const part of box.querySelectorAll(UNBREAKABLE)) part.style.fontSize = "";
}

/**
 * On the stage it takes the largest type that fits, and the least width for that.
 * What is still too long is scrolled by the keys that turn the pages.
 */
export function fit(box, isOnStage) {
  if (!box.clientWidth) return;
  const [text, parts] = [box.querySelector(".text"), [...box.querySelectorAll(UNBREAKABLE)]];
  const position = text.scrollTop;
  for (const each of [box, ...parts]) each.style.fontSize = "";
  mendScripts(box);
  const usual = Number.parseFloat(getComputedStyle(box).fontSize);
  const trials = SIZES.flatMap((size) => WIDTHS.map((width) => [width, Math.max(size * usual, SMALLEST_PX)]));
  // If none fits, small type would gain nothing.
  for (const [width, pixels] of isOnStage ? [...trials, [WIDTHS.at(-1), usual]] : []) {
    resize(box, width, pixels);
    const hasRoom = width === WIDTHS.at(-1) || parts.every((part) => roomFor(part, box) >= 1);
    squeeze(box);
    if (hasRoom && text.scrollHeight <= text.clientHeight + 1) break;
  }
  squeeze(box);
  text.scrollTop = position;
}
