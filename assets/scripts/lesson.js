// Turns the pages of a lesson from explorer/dashboard/lessons, and takes down the student's work.

import { isGiven, offerBoxes, outcomeOf } from "./boxes.js";
import { element, fromHtml, styled } from "./elements.js";
import { fit, hiddenBelow } from "./fitting.js";
import { handIn, resultOf } from "./hand-in.js";
import { Notebook } from "./notebook.js";
import { Readings } from "./readings.js";

const FRAGMENT = "#page-"; // In a link, before the number of a page.
const SCROLLED = 0.8; // Of a text that is too long, at one press.

export class Lesson {
  constructor(page) {
    Object.assign(this, { page, notebook: new Notebook(), box: page.root.querySelector(".lesson") });
    this.part = (selector) => this.box.querySelector(selector);
    this.readings = new Readings(page, this);
    this.watcher = new ResizeObserver(() => requestAnimationFrame(() => this.fit()));
    this.watcher.observe(page.root.querySelector(".ruler"));
    this.box.addEventListener("load", () => this.fit(), { capture: true }); // Of a picture.
    this.part(".text").onscroll = () => this.check();
    this.showStudent();
  }

  close() {
    this.watcher.disconnect();
    this.readings.close();
  }

  draw() {
    this.readings.draw();
  }

  get buttons() {
    return {
      ...this.readings.buttons,
      back: () => this.turn(-1),
      onward: () => this.turn(1),
      lessons: () => this.backToList(),
      reveal: () => this.hold(false),
      "hand-in": (_, button) => button.previousElementSibling.reportValidity() && this.handIn(),
      "clear-work": (_, button) => this.clearWork(button),
    };
  }

  /** The server's lesson, or null. One that comes with a link opens on the link's page. */
  open(lesson) {
    this.restoreStage();
    Object.assign(this, { lesson, entry: null });
    this.box.hidden = !lesson;
    if (!lesson) return this.showNothing();
    Object.assign(this.box, { lang: lesson.lang, dir: lesson.dir });
    for (const each of this.box.querySelectorAll("[data-word]")) this.label(each, lesson.words[each.dataset.word]);
    const { pages, waits, name, isBegun } = lesson;
    const isInScene = this.page.values.tab !== "lessons";
    const linked = this.page.isWhole && Number(location.hash.replace(FRAGMENT, "")) - 1;
    const isLinked = !isBegun && linked in pages && (isInScene || pages[linked].scene === null);
    const reached = isLinked ? undefined : this.notebook.placeIn(name)?.page;
    const isResumed = reached in pages;
    this.show(isLinked ? linked : isResumed ? reached : Number(isInScene && !waits));
    const { scene } = this.current;
    if (isBegun) this.box.focus({ preventScroll: true });
    // A question never stands beside the view that its lesson was begun from.
    if (scene === null ? isInScene : isResumed) return this.setScene(scene);
    if (scene === null) return;
    if (isBegun) this.giveSeed(scene);
    if (lesson.scenes[scene].setsStage) this.ownStage = { show: "", controls: "" };
  }

  label(control, words) {
    Object.assign(
      control,
      control.matches("input") ? { placeholder: words, ariaLabel: words } : { textContent: words },
    );
  }

  showNothing() {
    this.page.root.classList.remove("asking");
    for (const button of this.page.all("article [data-action=begin]:has(.unseen)")) {
      button.dataset.word ??= button.firstChild.data;
      button.firstChild.data = this.notebook.placeIn(button.value)?.word ?? button.dataset.word;
    }
    this.hold(false);
    this.readings.show();
    this.page.updateLink();
  }

  get current() {
    return this.lesson.pages[this.number];
  }

  /** What a link needs to open on this page. */
  get fragment() {
    return this.lesson && this.number ? `${FRAGMENT}${this.number + 1}` : "";
  }

  /** The numbers of the boxes on the step's page of this role. */
  boxesOn(role) {
    return [...this.entry.boxes.keys()].filter((number) => this.entry.boxes[number].role === role);
  }

  /** Edit the step's entry as it is in the browser now, since another tab may have added to it. */
  change(edit) {
    this.entry = this.notebook.entryFor(this.lesson, this.current.step);
    edit(this.entry);
    if (this.entry.boxes.length || this.entry.readings) this.notebook.keep(this.entry);
    this.part(".unsaved").hidden = this.notebook.isSafe;
  }

  /** What was entered on that page becomes final. Observations stay open if no answer follows them. */
  pass(entry, role) {
    if (role === "scene" && !("answer" in entry.pages)) return;
    entry.passed = [...new Set([...entry.passed, role])];
    for (const number of this.boxesOn(role)) {
      if (isGiven(entry, number)) entry.given[number].isFinal = true;
    }
  }

  show(number) {
    this.number = number;
    this.notebook.notePlace(this.lesson, number);
    const [{ title, pages, pictures, words }, { step, role, html, scene, is_missing: isMissing }] = [
      this.lesson,
      this.current,
    ];
    this.entry = this.notebook.entryFor(this.lesson, step);
    if (role !== "question") {
      this.change((entry) => {
        for (const earlier of pages.slice(0, number).filter((each) => each.step === step))
          this.pass(entry, earlier.role);
        entry.isOpened ||= role === "answer";
      });
    }
    const [text, { entry }] = [this.part(".text"), this];
    text.innerHTML = html;
    offerBoxes(text, entry, role);
    if (role === "answer") text.prepend(...outcomeOf(entry));
    if (isMissing) text.prepend(styled("p", "notice warning", words.missing));
    const steps = pages.at(-1).step + 1;
    this.part("h2").replaceChildren(
      fromHtml(title),
      " ",
      steps > 1 ? element("small", element("bdi", `${step + 1} / ${steps}`)) : "",
    );
    this.part("[data-local=back]").hidden = number === 0;
    const asksAnything = this.lesson.steps.some(({ boxes, readings }) => boxes.length || readings);
    this.part(".hand-in").hidden = number < pages.length - 1 || !asksAnything;
    this.page.root.classList.toggle("asking", scene === null);
    // A page that asks for observations needs the readouts.
    const isObserved = this.boxesOn("scene").length || entry.readings;
    const isOpen = this.boxesOn("question").length && "answer" in entry.pages && !entry.isOpened;
    this.hold(Boolean(role === "scene" && scene !== null && isOpen && !isObserved));
    this.check();
    for (const image of this.box.querySelectorAll("img")) image.src = pictures[image.dataset.picture] ?? "";
    text.scrollTop = 0;
    this.readings.show();
    this.page.updateLink();
  }

  /** While a prediction is open, the page holds back what would settle it. */
  hold(isHolding) {
    this.isHolding = isHolding;
    this.page.root.classList.toggle("holding", isHolding);
    this.part("[data-local=reveal]").hidden = !isHolding;
    this.page.redraw();
  }

  fit() {
    if (!this.lesson) return;
    fit(this.box, this.page.stage.isUp);
    this.check();
  }

  /** The button waits for the page's boxes, unless they have been passed before. */
  check() {
    if (!this.lesson) return;
    const [{ entry }, { role, button }, onward] = [this, this.current, this.part("[data-local=onward]")];
    const blank = this.boxesOn(role).filter((number) => !isGiven(entry, number));
    const hasMore = hiddenBelow(this.part(".text"));
    const html = hasMore ? element("span", `${this.lesson.words.more} ↓`).innerHTML : button;
    if (html !== this.onward) onward.innerHTML = html;
    this.onward = html;
    onward.hidden = !hasMore && this.number === this.lesson.pages.length - 1;
    onward.disabled = !hasMore && blank.length > 0 && !entry.passed.includes(role);
    const faulty = blank.filter((number) => entry.given[number]?.text.trim());
    for (const box of this.box.querySelectorAll("[data-box] > [type=text]")) {
      box.ariaInvalid = faulty.includes(Number(box.parentNode.dataset.box));
    }
    const isPartial = onward.disabled && !onward.hidden && blank.length < this.boxesOn(role).length;
    const { not_a_number: fault, incomplete } = this.lesson.words;
    Object.assign(this.part(".hint"), {
      textContent: faulty.length ? fault : incomplete,
      hidden: !faulty.length && !isPartial,
    });
  }

  /** The student has typed or chosen. Nothing of that goes to the server. */
  take(control) {
    if (control.matches(".student")) {
      this.notebook.student = control.value.trim();
      return this.showStudent(control);
    }
    const number = control.closest("[data-box]").dataset.box;
    this.change(({ given, passed }) => {
      if (!given[number]?.isFinal) given[number] = { text: control.value, isLate: passed.includes(this.current.role) };
    });
    this.check();
  }

  showStudent(except) {
    for (const each of this.page.all(".student")) if (each !== except) each.value = this.notebook.student;
  }

  /** Enter in a box: on to the next one, or to the next page. */
  enter(control) {
    const boxes = [...this.box.querySelectorAll("[data-box] :is([type=text], textarea):enabled")];
    const next = boxes[boxes.indexOf(control) + 1];
    if (next) next.focus();
    else this.part("[data-local=onward]").click();
  }

  /** A result is the last that was seen before the answer. */
  noteResult() {
    const { role, scene } = this.current;
    const isOver = role === "scene" || (role === "question" && !("scene" in this.entry.pages));
    const isNoted = this.entry.isOpened && this.entry.result; // A later visit starts the scene afresh.
    if (!isOver || isNoted || scene === null || this.page.root.matches(".changing")) return;
    this.hold(false);
    this.change((entry) => Object.assign(entry, { result: resultOf(this.page) }));
  }

  giveSeed(scene) {
    if (this.lesson.scenes[scene].hasOwnSeed) this.page.connection.tell("seed", this.notebook.seedFor(this.lesson));
  }

  /** What a scene has put on the stage lasts only as long as that scene. */
  restoreStage() {
    for (const [name, value] of Object.entries(this.ownStage ?? {})) this.page.choose(name, value);
    this.ownStage = null;
  }

  /** By its number, or null for none. The page stays blank until its words and its scene can appear together. */
  setScene(scene) {
    const { connection, values, root } = this.page;
    this.restoreStage();
    this.page.restart();
    if (scene === null) {
      connection.tell("tab", "lessons");
    } else {
      if (this.lesson.scenes[scene].setsStage) this.ownStage = { show: values.show, controls: values.controls };
      connection.tell("scene", `${this.lesson.name}/${scene}`);
      this.giveSeed(scene);
    }
    root.classList.add("changing");
    this.page.whenAnswered(() => {
      root.classList.remove("changing");
      this.fit();
    });
  }

  /** By 1 or -1. It says whether there was anywhere to go. A clicker cannot predict, so its key passes a question. */
  turn(by) {
    const [text, next] = [this.part(".text"), this.lesson?.pages[this.number + by]];
    if (this.lesson && (by > 0 ? hiddenBelow(text) : text.scrollTop > 0)) {
      text.scrollBy(0, by * SCROLLED * text.clientHeight);
      return true;
    }
    if (!next) return false;
    if (by > 0) {
      this.noteResult();
      this.change((entry) => this.pass(entry, this.current.role));
    }
    if (next.scene !== this.current.scene) this.setScene(next.scene);
    this.show(this.number + by);
    this.box.focus({ preventScroll: true });
    return true;
  }

  backToList() {
    this.open(null);
    this.page.connection.tell("lesson", "");
    this.page.connection.tell("tab", "lessons");
  }

  /** The open lesson comes first. Work on lessons that this page does not list is left out. */
  handIn() {
    if (this.lesson) this.noteResult();
    const listed = Array.from(this.page.all("article [data-action=begin]"), ({ value }) => value);
    return handIn(this.page, this.notebook, new Set([this.lesson?.name, ...listed]));
  }

  /** The first press only asks. A sandboxed frame may open no dialogue. */
  clearWork(button) {
    const [usual, sure] = button.children;
    const ask = (isAsking) => {
      [usual.hidden, sure.hidden] = [isAsking, !isAsking];
    };
    button.onblur = () => ask(false);
    button.focus();
    if (sure.hidden) return ask(true);
    ask(false);
    this.notebook.clear();
    this.showStudent();
    this.backToList();
  }
}
