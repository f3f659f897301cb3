// The page that a student hands in, and the scenes' results that are noted for it.

import { tallyOf, writtenOut } from "./boxes.js";
import { Chart } from "./chart.js";
import { element, fromHtml, isSeen, styled } from "./elements.js";
import { pictureOf } from "./exporting.js";
import { save } from "./files.js";
import { csvFor, plotOf, tableOf } from "./readings.js";
import { brief } from "./words.js";

const READOUTS = ".verdict .card, h2:has(.tally), .news .notice span, .findings, .inferred .heading";
const HEAD = '<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">';
const PICTURE_WIDTH = 640;
const STYLE = `body { font: 15px/1.4 system-ui, sans-serif; max-width: 50em; margin: 2em auto; padding: 0 1em; }
  img { max-width: 100%; vertical-align: top; } .showing img { width: min(100%, 24em); } .showing { color: #555; font-size: 13px; }
  a { overflow-wrap: anywhere; } article { border-top: 1px solid #bbb; } img, tr { break-inside: avoid; }
  table { border-collapse: collapse; margin: 1em 0; } th, td { padding: 2px 10px; border-bottom: 1px solid #ddd; text-align: start; }
  .given { padding: 0 0.3em; background: #e8eefb; font-weight: 650; white-space: pre-wrap; overflow-wrap: anywhere; }
  .guess::before { content: attr(data-caption) ": "; color: #555; font-style: italic; } table.guess::before { display: table-caption; }
  .right { color: #0a6b3d; } .wrong { color: #b3261e; } .displayed { display: flex; flex-wrap: wrap; gap: 0.4em 1.5em; align-items: baseline; justify-content: center; }`;

function inWords(readout) {
  const plain = (each) => each.innerText.replace(/[\s?]+/g, " ").trim();
  if (!readout.matches(".card")) return plain(readout);
  const [label, value, note] = Array.from(readout.children, plain);
  return `${label}: ${value}${note ? ` (${note})` : ""}`;
}

function snapshot(chart) {
  const picture = pictureOf(chart, Math.min(PICTURE_WIDTH / chart.box.offsetWidth, 1));
  return { alt: chart.description, src: picture.toDataURL("image/jpeg", 0.7) };
}

/** What is on the screen: its readouts, its first two pictures and its settings. */
export function resultOf(page) {
  const charts = page.chartsInSight.filter((chart) => chart !== page.charts.readings);
  return {
    lines: [...new Set([...page.all(`${READOUTS}, .clock`)].filter(isSeen).map(inWords))],
    pictures: charts.slice(0, 2).map(snapshot),
    // The folders of a student's disk are nobody else's business.
    link: page.root.querySelector("[data-html=link]").textContent.replace(/^file:[^?]*\//, ""),
    seed: page.values.seed,
    settings: Object.entries(page.models[0])
      .map(([name, value]) => `${name} = ${brief(value)}`)
      .join(", "),
  };
}

/** It is drawn afresh and out of sight, so that it has every row. */
async function plotFor(entry, page) {
  const figure = page.root.appendChild(page.charts.readings.figure.cloneNode(true));
  Object.assign(figure, { hidden: false, ariaHidden: "true", className: "offstage" });
  figure.querySelector(".canvas").replaceChildren();
  figure.dataset.chart = "handed-in";
  const chart = new Chart(figure, page);
  await chart.draw([], () => plotOf(entry));
  await chart.view.ready;
  const picture = { alt: chart.description, src: pictureOf(chart, devicePixelRatio).toDataURL() };
  chart.close();
  figure.remove();
  return Object.assign(element("img"), picture, { width: PICTURE_WIDTH });
}

async function readingsIn(entry, page) {
  const href = `data:text/csv;base64,${btoa(String.fromCharCode(...csvFor(entry)))}`;
  const file = Object.assign(element("a", "CSV"), { href, download: `${entry.name}-readings.csv` });
  const plot = entry.readings.x && entry.rows.length ? await plotFor(entry, page) : "";
  return [tableOf(entry), plot, element("p", file)];
}

function showing({ result: { lines, pictures, link, seed, settings }, words }) {
  return styled(
    "details",
    "showing",
    element("summary", `${words.showing} (${[settings, `${words.seed}: ${seed}`].filter(Boolean).join(", ")})`),
    Object.assign(element("ul", ...lines.map((line) => element("li", line))), { dir: "ltr" }),
    ...pictures.map((each) => Object.assign(element("img"), each)),
    element("p", Object.assign(element("a", link), { href: link, dir: "ltr" })),
  );
}

/** The answer's own text is left out, unless the student has written in it. */
async function article(entry, page, isOutdated) {
  const { pages, boxes, step, words } = entry;
  const isWrittenIn = entry.isOpened && boxes.some((box) => box.role === "answer");
  const roles = ["question", pages.scene && pages.scene !== pages.question && "scene", isWrittenIn && "answer"];
  const number = element("h3", `${step + 1}. ${isOutdated ? words.earlier : ""}`);
  const made = element("article", number, ...roles.filter(Boolean).map((role) => writtenOut(entry, role)));
  if (isWrittenIn) made.lastChild.prepend(element("h4", words.answer));
  for (const block of made.querySelectorAll("[data-caption]"))
    block.classList.toggle("guess", block.dataset.caption === words.prediction);
  for (const picture of made.querySelectorAll("img")) picture.replaceWith(picture.alt ? `[${picture.alt}]` : "");
  made.querySelector(".readings")?.append(...(await readingsIn(entry, page)));
  made.append(entry.result ? showing(entry) : "");
  return made;
}

/** The count of ticks and crosses, for the predictions and for the rest. */
function marksIn(entries) {
  const { prediction, response } = entries[0].words;
  const counts = [prediction, response].flatMap((word, k) => {
    const [right, wrong] = [0, 1].map((side) => entries.reduce((sum, each) => sum + tallyOf(each, !k)[side], 0));
    return right + wrong ? [`${word}: ${right} ✓, ${wrong} ✗`] : [];
  });
  return element("p", element("b", counts.join(" · ")));
}

/** One page, with the work on each of these lessons. */
export async function handIn(page, notebook, names) {
  const [{ student, entries }, sections] = [notebook, []];
  for (const name of names) {
    const own = entries.filter((each) => each.name === name).sort((a, b) => a.step - b.step || b.time - a.time);
    if (!own.length) continue;
    const { title, lang, dir } = own[0];
    sections.push(
      Object.assign(
        element("section", fromHtml(title, "h2"), marksIn(own.filter((each, k) => own[k - 1]?.step !== each.step))),
        { lang, dir },
      ),
    );
    for (const [k, entry] of own.entries())
      sections.at(-1).append(await article(entry, page, own[k - 1]?.step === entry.step));
  }
  const heading = student || "_".repeat(30);
  const head = element("head", element("title", heading), element("style", STYLE));
  const body = element(
    "body",
    element("h1", heading),
    element("p", `Front Explorer, ${new Date().toLocaleString()}`),
    ...sections,
  );
  const words = student.match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];
  const html = `<!DOCTYPE html>${HEAD}${head.innerHTML}${body.outerHTML}`;
  save(`${["answers", ...words].join("-")}.html`, new TextEncoder().encode(html));
}
