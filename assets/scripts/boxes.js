// A lesson's boxes: filled in by the student, and then written out and marked. An `entry` is one of notebook.js.

import { element, fromHtml, styled } from "./elements.js";

const [LONGEST_NUMBER, LONGEST_SENTENCE] = [30, 2000];
const NUMBER = /^([-+]?(?:\d[\d.,']*|[.,]\d+))(?:e([-+]?\d+)|[x×*·]10\^?([-+]?\d+)|\^([-+]?\d+))?$/i;
const ROUNDING = 1e-9;

/** Without spaces, and with ASCII for other digits and signs. */
const inAscii = (text) =>
  text
    .replace(/[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+/, "^$&")
    .normalize("NFKC")
    .replace(/[٠-٩۰-۹]/g, (digit) => digit.charCodeAt(0) % 16)
    .replace(/[\s٬]/g, "")
    .replace("٫", ".")
    .replaceAll("−", "-");

function plainValuesOf(text) {
  const [, digits, ...powers] = NUMBER.exec(text) ?? [];
  const spellings = [".", ","].flatMap((decimal) => {
    const [whole, fraction = "", more] = digits?.split(decimal) ?? [];
    const isSound = /^[-+]?(\d*|[1-9]\d{0,2}([.,']\d{3})+)$/.test(whole) && /^\d*$/.test(fraction);
    return isSound && more === undefined ? [`${whole.replace(/[.,']/g, "")}.${fraction}`] : [];
  });
  return spellings.map((each) => Number(`${each}e${powers[0] ?? powers[1] ?? 0}`) ** (powers[2] ?? 1));
}

/** What a typed number can mean. "1,500" has two meanings, and so has "5%". A text that is no number has none. */
export function valuesOf(typed) {
  const text = inAscii(typed);
  const [above, below = [1], ...more] = text
    .replace(/[%x×]$/i, "")
    .split("/")
    .map(plainValuesOf);
  const values = more.length ? [] : above.flatMap((one) => below.map((other) => one / other)).filter(Number.isFinite);
  return text.endsWith("%") ? [...values, ...values.map((each) => each / 100)] : values;
}

/** Whether the box of this number holds something of its kind. */
export function isGiven({ boxes, given }, number) {
  const text = given[number]?.text.trim();
  return Boolean(text) && (boxes[number].kind !== "number" || valuesOf(text).length > 0);
}

/** Undefined if the author gave nothing to mark it by. */
function isRight({ right, value, tolerance }, text) {
  if (right.length) return right.includes(Number(text));
  if (value === null) return undefined;
  return valuesOf(text).some((each) => Math.abs(each - value) <= tolerance + ROUNDING * Math.abs(value));
}

const isPrediction = ({ pages }, { role }) => role === "question" && "scene" in pages;
const captionOf = (entry, box) => (isPrediction(entry, box) ? entry.words.prediction : entry.words.response);

/** The words that stand with a box: its row's and its column's headings, or else those of its paragraph. */
function contextOf(place) {
  const cell = place.closest("td");
  const headings = cell && [cell.parentNode.cells[0], cell.closest("table").rows[0].cells[cell.cellIndex]];
  return (headings ?? [place.closest("p, li") ?? place]).map((each) => each.textContent.trim()).join(", ");
}

function inputFor({ kind }, words) {
  const input = kind === "number" ? Object.assign(element("input"), { type: "text", dir: "ltr" }) : element("textarea");
  const maxLength = kind === "number" ? LONGEST_NUMBER : LONGEST_SENTENCE;
  return Object.assign(input, { maxLength, placeholder: words[kind], autocomplete: "off" });
}

/** Make the boxes in a page's text ready to be filled in. */
export function offerBoxes(text, entry, role) {
  for (const place of text.querySelectorAll("[data-box]")) {
    const [box, { text: value = "", isFinal } = {}] = [entry.boxes[place.dataset.box], entry.given[place.dataset.box]];
    const disabled = isFinal || box.role !== role;
    if (box.kind === "choice") {
      Object.assign(place, { disabled, ariaLabel: captionOf(entry, box) });
      for (const radio of place.querySelectorAll("input")) radio.checked = radio.value === value;
    } else {
      const ariaLabel = [captionOf(entry, box), contextOf(place)].filter(Boolean).join(": ");
      place.append(Object.assign(inputFor(box, entry.words), { value, disabled, ariaLabel }));
    }
  }
}

/** The words of one choice. */
const choiceIn = (text, number, k) =>
  text.querySelector(`[name=box-${number}][value="${Number(k)}"] + span`)?.cloneNode(true) ?? "";

/** A tick, or a cross and what is right. Nothing is marked while it can still be changed. */
function markFor(entry, number, text) {
  const [box, given, { words }] = [entry.boxes[number], entry.given[number], entry];
  const mark = styled("span", "mark", given?.isLate && isGiven(entry, number) ? ` (${words.late})` : "");
  const verdict = isRight(box, given?.isFinal ? given.text : "-");
  const isOver = entry.passed.includes(box.role) && (given?.isFinal || !isGiven(entry, number));
  if (verdict === undefined || !isOver) return mark;
  if (given?.isFinal) mark.append(styled("b", verdict ? "right" : "wrong", verdict ? " ✓" : " ✗"));
  const brief = (value) => Number(value.toPrecision(6)).toLocaleString("en", { maximumSignificantDigits: 6 });
  const value = () => element("bdi", brief(box.value), box.tolerance ? ` ± ${brief(box.tolerance)}` : "");
  const right = box.right.length ? box.right.flatMap((k) => [", ", choiceIn(text, number, k)]).slice(1) : [value()];
  if (!verdict && entry.isOpened) mark.append(` ${words.right}: `, ...right);
  return mark;
}

/** How many final boxes are right and how many are not, of the predictions or of the others. */
export function tallyOf(entry, ofPredictions) {
  const marks = entry.boxes.map((box, k) => {
    const isCounted = entry.given[k]?.isFinal && isPrediction(entry, box) === ofPredictions;
    return isCounted ? isRight(box, entry.given[k].text) : undefined;
  });
  return [true, false].map((mark) => marks.filter((each) => each === mark).length);
}

/** A page's text, with what the student gave in place of each box. What holds a box has the class `filled`. */
export function writtenOut(entry, role) {
  const [text, original] = [0, 1].map(() => fromHtml(entry.pages[role], "div"));
  for (const [number, box] of entry.boxes.entries()) {
    const [place, ...more] = text.querySelectorAll(`[data-box="${number}"]`); // Choices can be in several lists.
    if (!place) continue;
    for (const each of more) each.remove();
    const given = isGiven(entry, number) ? entry.given[number].text : "";
    const value = styled(
      "bdi",
      "given",
      (box.kind === "choice" && given ? choiceIn(original, number, given) : given) || "–",
    );
    place.replaceWith(box.kind === "choice" ? element("p", value) : value);
    const [block, mark] = [value.closest("table, li, p") ?? value.parentNode, markFor(entry, number, original)];
    const isAlone = !block.matches("table") && block.querySelectorAll("[data-box], .given").length === 1;
    (isAlone ? block.lastChild : value).after(mark); // After its unit.
    block.dataset.caption = captionOf(entry, box);
    if (box.kind !== "sentence" && (given || mark.textContent)) block.classList.add("filled");
  }
  return text;
}

/** Above an answer: the numbers and the choices that were given, with their marks. */
export function outcomeOf(entry) {
  const roles = ["question", "scene"].filter((role) => entry.boxes.some((box) => box.role === role));
  return roles
    .flatMap((role) => [...writtenOut(entry, role).querySelectorAll(".filled")])
    .map((block) => {
      if (block.matches("table")) return block;
      const isBlank = block.firstChild.textContent === "–";
      if (isBlank) block.firstChild.remove();
      const caption = isBlank ? [] : [`${block.dataset.caption}: `];
      return styled("p", "predicted", ...caption, ...block.childNodes);
    });
}
