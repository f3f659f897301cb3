// A student's predictions and results. They stay in this tab of the browser, and leave it only as a file.

import { save } from "./files.js";

const KEY = "front-explorer-lessons";
const READOUTS = ".verdict .card, h2:has(.tally), .news .notice span, .findings, .inferred .heading";
const OWN_SEEDS = 1e6; // That a student may get. They are short enough to note down.
const HEAD = '<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">';
const PICTURE_WIDTH = 640;
const STYLE = `body { font: 15px/1.4 system-ui, sans-serif; max-width: 50em; margin: 2em auto; padding: 0 1em; }
  figure { display: inline-block; width: 49%; margin: 0; } img { max-width: 100%; }
  a { overflow-wrap: anywhere; } article { break-inside: avoid; border-top: 1px solid #bbb; }`;

export function element(tag, ...content) {
  const made = document.createElement(tag);
  made.append(...content);
  return made;
}

export const fromHtml = (innerHTML, tag = "span") => Object.assign(document.createElement(tag), { innerHTML });

function snapshot(chart) {
  const [still, moving] = [chart.view.export().canvas, chart.moving?.canvas];
  const shrink = Math.min(PICTURE_WIDTH / chart.box.offsetWidth, 1);
  const { offsetWidth: width, offsetHeight: height } = chart.box;
  const canvas = Object.assign(element("canvas"), { width: shrink * width, height: shrink * height });
  const pen = canvas.getContext("2d");
  pen.scale(shrink, shrink);
  pen.fillStyle = chart.colour("card");
  pen.fillRect(0, 0, width, height);
  if (moving?.width)
    pen.drawImage(moving, moving.offsetLeft, moving.offsetTop, moving.offsetWidth, moving.offsetHeight);
  pen.drawImage(still, 0, 0, width, height);
  if (chart.handle?.pixel) {
    Object.assign(pen, { strokeStyle: chart.colour("measured"), lineWidth: 3 * chart.scale });
    pen.arc(...chart.handle.pixel, 8 * chart.scale, 0, 2 * Math.PI);
    pen.stroke();
  }
  return { alt: chart.figure.querySelector("h2").innerText, src: canvas.toDataURL("image/jpeg", 0.8) };
}

function inWords(readout) {
  const plain = (each) => each.innerText.replace(/[\s?]+/g, " ").trim();
  if (!readout.matches(".card")) return plain(readout);
  const [label, value, note] = Array.from(readout.children, plain);
  return `${label}: ${value}${note ? ` (${note})` : ""}`;
}

/** What is on the screen: its readouts, its first two pictures and its settings. */
export function resultOf(page) {
  const isSeen = (each) => each.getClientRects().length > 0;
  const charts = [...page.all("figure")].filter(isSeen).map((figure) => page.charts[figure.dataset.chart]);
  return {
    lines: [...new Set([...page.all(`${READOUTS}, .clock`)].filter(isSeen).map(inWords))],
    pictures: charts
      .filter((chart) => chart.view)
      .slice(0, 2)
      .map(snapshot),
    // The folders of a student's disk are nobody else's business.
    link: page.root.querySelector("[data-html=link]").textContent.replace(/^file:[^?]*\//, ""),
    seed: page.values.seed,
  };
}

function article({ question, prediction, result }) {
  const parts = [fromHtml(question, "div")];
  for (const picture of parts[0].querySelectorAll("img")) picture.remove();
  if (prediction) parts.push(element("p", element("b", fromHtml(prediction))));
  if (result) {
    const { lines, pictures, link, seed } = result;
    parts.push(
      element("p", `What was showing, with the seed ${seed}:`),
      element("ul", ...lines.map((line) => element("li", line))),
      ...pictures.map((each) =>
        element("figure", element("figcaption", each.alt), Object.assign(element("img"), each)),
      ),
      element("p", element("small", Object.assign(element("a", link), { href: link }))),
    );
  }
  return element("article", ...parts);
}

export class Notebook {
  /** A sandboxed frame has no storage, and then a reload starts afresh. */
  constructor() {
    try {
      this.lessons = new Map(JSON.parse(sessionStorage.getItem(KEY)));
    } catch {
      this.lessons = new Map();
    }
  }

  /**
   * The student's own seed, and for each step the `question`, `given`, `prediction` and `result`.
   * They are forgotten if its questions have been edited.
   */
  of({ name, title, pages }) {
    const asked = JSON.stringify(pages.filter(({ role }) => role === "question"));
    if (this.lessons.get(name)?.asked !== asked) {
      this.lessons.set(name, { title, asked, seed: Math.floor(Math.random() * OWN_SEEDS), steps: {} });
    }
    return this.lessons.get(name);
  }

  keep() {
    try {
      sessionStorage.setItem(KEY, JSON.stringify([...this.lessons]));
    } catch {} // It is full, or there is none.
  }

  /** One page, with every lesson that has been worked on. */
  download(student) {
    const sheet = document.implementation.createHTMLDocument("My answers");
    sheet.head.append(element("style", STYLE));
    sheet.body.append(
      element("h1", "Front Explorer: my answers"),
      element("p", `Name: ${student || "_".repeat(30)}, ${new Date().toLocaleString()}`),
    );
    for (const { title, steps } of this.lessons.values()) {
      if (Object.keys(steps).length) sheet.body.append(element("h2", title), ...Object.values(steps).map(article));
    }
    const html = `<!DOCTYPE html>${HEAD}${sheet.head.innerHTML}${sheet.body.outerHTML}`;
    const words = student.match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];
    save(`${["answers", ...words].join("-")}.html`, new TextEncoder().encode(html));
  }
}
