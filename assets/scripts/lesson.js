// Turns the pages of a lesson from explorer/dashboard/lessons.py, and takes the student's predictions.

import { element, fromHtml, Notebook, resultOf } from "./notebook.js";

const NUMBER = /^[-+−]?(\d[\d., ]*|[.,]\d+)(e[-+]?\d+|\^\d+)? *%?$/i;

function choices({ choices }, given) {
  const labels = choices.map((html, k) => {
    const radio = Object.assign(element("input"), { type: "radio", name: "prediction", value: k });
    radio.checked = radio.value === given;
    return element("label", radio, fromHtml(html));
  });
  return Object.assign(element("fieldset", ...labels), { ariaLabel: "Your prediction" });
}

function numberBox({ unit }, given = "") {
  const box = Object.assign(element("input"), { type: "text", name: "prediction", value: given, maxLength: 30 });
  return element("fieldset", element("label", "Your prediction", box, fromHtml(unit)));
}

/** As HTML. What is given holds nothing but a number. */
function inWords({ choices, unit }, given) {
  if (!given) return "No prediction was made.";
  return `You predicted: ${choices.length ? choices[given] : `${given.replace("%", "")} ${unit}`}`;
}

export class Lesson {
  constructor(page) {
    Object.assign(this, { page, notebook: new Notebook(), box: page.root.querySelector(".lesson") });
    this.part = (selector) => this.box.querySelector(selector);
  }

  /** The server's lesson, or null. One that comes with a link goes on from where it was left. */
  open(lesson) {
    this.lesson = lesson;
    this.box.hidden = !lesson;
    this.page.root.classList.remove("asking");
    if (!lesson) return;
    this.record = this.notebook.of(lesson);
    const isInScene = this.page.values.tab !== "lessons";
    const start = isInScene && !lesson.waits ? 1 : 0;
    const left = isInScene && !lesson.isBegun && lesson.pages[this.record.page] ? this.record.page : 0;
    this.show(Math.max(start, left));
    if (lesson.isBegun) this.box.focus({ preventScroll: true });
  }

  get current() {
    return this.lesson.pages[this.record.page];
  }

  /** What has been noted of the present step. */
  get entry() {
    return this.record.steps[this.current.step];
  }

  /** What the student has chosen or typed, if that is a prediction. */
  get given() {
    const text = this.part("input:checked, input[type=text]")?.value.trim() ?? "";
    return NUMBER.test(text) ? text : "";
  }

  show(number) {
    this.record.page = number;
    this.notebook.keep();
    const [{ title, pages, pictures }, { role, html, button, scene, question }] = [this.lesson, this.current];
    const text = this.part(".text");
    text.innerHTML = html;
    for (const image of text.querySelectorAll("img")) {
      if (Object.hasOwn(pictures, image.dataset.picture)) image.src = pictures[image.dataset.picture];
    }
    if (question) {
      const form = (question.choices.length ? choices : numberBox)(question, this.entry?.given);
      text.append(Object.assign(form, { disabled: Boolean(this.entry) }));
    }
    if (role === "answer" && this.entry?.prediction) text.prepend(this.outcome());
    this.part("h2").textContent = title;
    const isLast = number === pages.length - 1;
    Object.assign(this.part("[data-local=onward]"), { textContent: button, hidden: isLast });
    this.part("[data-local=back]").hidden = number === 0;
    this.part("[data-local=hand-in]").hidden = !isLast || !pages.some((each) => each.question);
    this.page.root.classList.toggle("asking", scene === null);
    this.check();
  }

  outcome() {
    const { question } = this.lesson.pages.find(({ step }) => step === this.current.step);
    const { given, prediction } = this.entry;
    const line = Object.assign(fromHtml(prediction, "p"), { className: "predicted" });
    if (given && question?.right.length) line.append(question.right.includes(Number(given)) ? " ✓" : " ✗");
    return line;
  }

  /** The button waits for a prediction. */
  check() {
    this.part("[data-local=onward]").disabled = Boolean(this.current.question && !this.entry && !this.given);
  }

  /** A prediction is final. A result is the last that was seen before the answer. */
  note() {
    const { step, role, html, question, scene } = this.current;
    const { given } = this;
    if (role === "question") {
      this.record.steps[step] ??= { question: html, given, prediction: question && inWords(question, given) };
    }
    const hasOwnScene = this.lesson.pages.some((each) => each.step === step && each.role === "scene");
    const isOver = role === "scene" || (role === "question" && !hasOwnScene);
    if (isOver && scene !== null && this.entry) this.entry.result = resultOf(this.page);
  }

  /** By 1 or -1. A clicker cannot predict, so its key passes a question, which is then noted as skipped. */
  turn(by) {
    const next = this.lesson?.pages[this.record.page + by];
    if (!next) return;
    if (by > 0) this.note();
    if (next.scene !== this.current.scene) {
      const { connection } = this.page;
      if (next.scene === null) connection.tell("tab", "lessons");
      else connection.tell("scene", `${this.lesson.name}/${next.scene}`);
      this.page.restart();
    }
    this.show(this.record.page + by);
    this.box.focus({ preventScroll: true });
  }

  handIn() {
    this.note();
    this.notebook.download();
  }
}
