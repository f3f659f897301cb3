// Turns the pages of a lesson from explorer/dashboard/lessons.py, and takes the student's predictions.

import { element, fromHtml, Notebook, resultOf } from "./notebook.js";

const FRAGMENT = "#page-"; // In a link, before the number of a page.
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
  const box = Object.assign(element("input"), { type: "text", name: "prediction", value: given });
  Object.assign(box, { maxLength: 30, placeholder: "a number", autocomplete: "off" });
  const hint = Object.assign(element("small", "Give a number, such as 2.5 or 1e3."), { className: "hint" });
  return element("fieldset", element("label", "Your prediction", box, fromHtml(unit)), hint);
}

/** As HTML. What is given holds nothing but a number. */
function inWords({ choices, right, unit }, given) {
  if (!choices.length) return `${given.replace("%", "")} ${unit}`;
  return `${choices[given]}${right.length ? (right.includes(Number(given)) ? " ✓" : " ✗") : ""}`;
}

/** Without a font for mathematics, a browser leaves subscripts on the line. */
function mendScripts(box) {
  box.classList.remove("plain-math");
  const probe = box.appendChild(fromHtml("<math><msub><mn>1</mn><mn>1</mn></msub></math>"));
  const [base, script] = Array.from(probe.querySelectorAll("mn"), (each) => each.getBoundingClientRect());
  probe.remove();
  box.classList.toggle("plain-math", script.bottom - base.bottom < base.height / 10);
}

export class Lesson {
  constructor(page) {
    Object.assign(this, { page, notebook: new Notebook(), box: page.root.querySelector(".lesson") });
    this.part = (selector) => this.box.querySelector(selector);
  }

  /** The server's lesson, or null. One that comes with a link opens on the link's page. */
  open(lesson) {
    this.restoreStage();
    this.lesson = lesson;
    this.box.hidden = !lesson;
    this.page.root.classList.remove("asking");
    if (!lesson) return this.page.updateLink();
    this.record = this.notebook.of(lesson);
    const isInScene = this.page.values.tab !== "lessons";
    const start = isInScene && !lesson.waits ? 1 : 0;
    const linked = this.page.isWhole && Number(location.hash.replace(FRAGMENT, "")) - 1;
    const isLinked = isInScene && !lesson.isBegun && linked in lesson.pages;
    this.show(isLinked ? linked : start);
    if (lesson.isBegun) this.box.focus({ preventScroll: true });
    if (this.current.scene === null) return;
    if (lesson.isBegun) this.giveSeed(this.current.scene);
    if (lesson.scenes[this.current.scene].setsStage) this.ownStage = { show: "", controls: "" };
  }

  get current() {
    return this.lesson.pages[this.number];
  }

  /** What a link needs to open on this page. */
  get fragment() {
    return this.lesson && this.number ? `${FRAGMENT}${this.number + 1}` : "";
  }

  /** What has been noted of the present step. */
  get entry() {
    return this.record.steps[this.current.step];
  }

  /** What the student has chosen or typed, if that is a prediction. */
  get given() {
    return NUMBER.test(this.entered) ? this.entered : "";
  }

  get entered() {
    return this.part("[name=prediction]:is(:checked, [type=text])")?.value.trim() ?? "";
  }

  show(number) {
    this.number = number;
    this.notebook.keep();
    this.page.updateLink();
    const [{ title, pages, pictures }, { step, role, html, button, scene, question }] = [this.lesson, this.current];
    const text = this.part(".text");
    text.innerHTML = html;
    for (const image of text.querySelectorAll("img")) {
      if (Object.hasOwn(pictures, image.dataset.picture)) image.src = pictures[image.dataset.picture];
    }
    if (question) {
      const form = (question.choices.length ? choices : numberBox)(question, this.entry?.given);
      text.append(Object.assign(form, { disabled: Boolean(this.entry?.given) }));
    }
    if (role === "answer") text.prepend(this.outcome());
    const steps = pages.at(-1).step + 1;
    this.part("h2").replaceChildren(title, steps > 1 ? element("small", ` ${step + 1} of ${steps}`) : "");
    const isLast = number === pages.length - 1;
    Object.assign(this.part("[data-local=onward]"), { textContent: button, hidden: isLast });
    this.part("[data-local=back]").hidden = number === 0;
    this.part(".hand-in").hidden = !isLast || !pages.some((each) => each.question);
    this.page.root.classList.toggle("asking", scene === null);
    this.check();
    mendScripts(this.box);
  }

  /** The prediction, or else the right choice. */
  outcome() {
    const { question } = this.lesson.pages.find(({ step }) => step === this.current.step);
    const right = question?.right.map((k) => question.choices[k]).join(", or ");
    const html = this.entry?.given ? this.entry.prediction : right && `${right}.`;
    return html ? Object.assign(fromHtml(html, "p"), { className: "predicted" }) : "";
  }

  /** The button waits for a prediction. */
  check() {
    this.part("[data-local=onward]").disabled = Boolean(this.current.question && !this.entry && !this.given);
    this.part(".hint")?.toggleAttribute("hidden", this.entered === this.given);
  }

  /** A prediction is final. A result is the last that was seen before the answer. */
  note() {
    const [{ step, role, html, question, scene }, { given, entry }] = [this.current, this];
    if (role === "question" && !entry?.given) {
      const when = entry ? ", after going back" : "";
      const prediction = given ? `You predicted${when}: ${inWords(question, given)}` : "No prediction was made.";
      this.record.steps[step] = { ...entry, question: html, given, prediction: question && prediction };
    }
    const hasOwnScene = this.lesson.pages.some((each) => each.step === step && each.role === "scene");
    const isOver = role === "scene" || (role === "question" && !hasOwnScene);
    if (isOver && scene !== null && this.entry) this.entry.result = resultOf(this.page);
  }

  giveSeed(scene) {
    if (this.lesson.scenes[scene].hasOwnSeed) this.page.connection.tell("seed", this.record.seed);
  }

  /** What a scene has put on the stage lasts only as long as that scene. */
  restoreStage() {
    for (const [name, value] of Object.entries(this.ownStage ?? {})) this.page.choose(name, value);
    this.ownStage = null;
  }

  /** By its number, or null for none. */
  setScene(scene) {
    const { connection, values } = this.page;
    this.restoreStage();
    this.page.restart();
    if (scene === null) return connection.tell("tab", "lessons");
    if (this.lesson.scenes[scene].setsStage) this.ownStage = { show: values.show, controls: values.controls };
    connection.tell("scene", `${this.lesson.name}/${scene}`);
    this.giveSeed(scene);
  }

  /** By 1 or -1. A clicker cannot predict, so its key passes a question. */
  turn(by) {
    const next = this.lesson?.pages[this.number + by];
    if (!next) return;
    if (by > 0) this.note();
    if (next.scene !== this.current.scene) this.setScene(next.scene);
    this.show(this.number + by);
    this.box.focus({ preventScroll: true });
  }

  /** Back to the list. */
  close() {
    this.open(null);
    this.page.connection.tell("lesson", "");
    this.page.connection.tell("tab", "lessons");
  }

  handIn() {
    this.note();
    this.notebook.download(this.part(".student").value.trim());
  }
}
