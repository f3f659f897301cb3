// The stage: a few pictures that fill the screen, in type that can be read from the back of a hall.
// The settings `show` and `controls` say what is on it. assets/stage.css lays it out.

import { backToSlides, isFramed } from "./keys.js";

// A frame of this size has the page's usual type, so one of 1920 x 1080 has twice that.
const [USUAL_WIDTH, USUAL_HEIGHT] = [960, 450];
const LEAST_SCALE = 0.9;

const namesIn = (text) => text.split(",").filter(Boolean);

export class Stage {
  constructor(page) {
    Object.assign(this, { page, root: page.root, spotlight: page.root.querySelector(".spotlight") });
    this.homes = new Map(); // For each element on it, an empty node where it came from.
    this.watcher = new ResizeObserver(() => this.fit());
    this.watcher.observe(this.root);
  }

  close() {
    this.watcher.disconnect();
  }

  get isUp() {
    return Boolean(this.page.values.show);
  }

  /** Where an element belongs in the page, whether it is there now or not. */
  homeOf(element) {
    const [, home] = [...this.homes].find(([moved]) => moved.contains(element)) ?? [];
    return home ?? element;
  }

  /** The elements that the open view is showing. */
  inView(selector) {
    const isShown = (each) => !each.closest("[hidden]") && !this.homeOf(each).closest("[hidden]");
    return [...this.page.all(selector)].filter(isShown);
  }

  /** The charts that are named; for a whole view, its main ones, or else all of it. */
  wanted() {
    const { charts, values } = this.page;
    const view = this.root.querySelector(`#view-${values.tab}`);
    const isWhole = namesIn(values.show).some((name) => !charts[name]);
    if (isWhole && !view.dataset.pictures) return [view];
    const figures = this.inView("figure");
    const names = ["readings", ...namesIn(isWhole ? view.dataset.pictures : values.show)];
    const pictures = names.map((name) => charts[name]?.figure);
    const hasVerdict = !this.root.querySelector(".verdict").hidden;
    const words = [
      ".notices:not(.warnings)",
      ...(isWhole || !hasVerdict ? [".findings"] : []),
      ...(isWhole ? [".staged"] : []),
      ...(isWhole && values.lesson ? [".toolbar:not(form)"] : []), // A lesson may ask for its buttons.
    ];
    return [...new Set(pictures)].filter((each) => figures.includes(each)).concat(this.inView(words.join()));
  }

  /** After any change to the settings, or to what is visible. */
  update() {
    const { root, homes, isUp } = this;
    this.isSlide ??= isUp && isFramed;
    const offered = namesIn(this.page.values.controls ?? "");
    for (const control of this.page.all("[data-control]")) {
      const { control: name } = control.dataset;
      control.classList.toggle("withheld", !offered.includes(name) && (isUp || (offered.length && name !== "restart")));
    }
    const wanted = isUp ? this.wanted() : [];
    const isSame = wanted.length === homes.size && [...homes.keys()].every((each, k) => each === wanted[k]);
    if (isSame && isUp === (root.id === "stage")) return;
    for (const [element, home] of homes) home.replaceWith(element);
    homes.clear();
    for (const element of wanted) {
      homes.set(element, document.createElement("template"));
      element.before(homes.get(element));
      this.spotlight.querySelector(element.matches("figure, section") ? ".pictures" : ".words").append(element);
    }
    root.id = isUp ? "stage" : "";
    if (!isUp && document.fullscreenElement && this.page.frame.matches(":fullscreen")) document.exitFullscreen();
    this.fit();
    this.page.lesson.fit();
    this.page.player.paint();
  }

  fit() {
    const { clientWidth, clientHeight } = this.root;
    const room = Math.min(clientWidth / USUAL_WIDTH, clientHeight / USUAL_HEIGHT);
    const scale = this.isUp ? Math.max(Math.round(20 * room) / 20, LEAST_SCALE) : 1;
    this.root.style.setProperty("--scale", scale);
    for (const chart of Object.values(this.page.charts))
      chart.setScale(this.spotlight.contains(chart.figure) ? scale : 1);
  }

  /** A button's chart, or the whole view. The browser may refuse its own full screen. */
  enter(button) {
    const { page } = this;
    if (!this.isUp && this.controls) page.choose("controls", this.controls);
    Object.assign(this, { opener: button, earlier: page.values.show });
    page.choose("show", button.closest("figure")?.dataset.chart ?? "view");
    if (document.fullscreenEnabled && !this.earlier) page.frame.requestFullscreen().catch(() => {});
    this.inView(".lesson, [data-local=play], [data-local=leave]").at(-1).focus();
  }

  /** To what was showing before the last enlargement. A slide's frame that opened on the stage stays there. */
  back() {
    if (this.isUp && this.earlier) {
      this.page.choose("show", this.earlier);
      this.earlier = "";
      this.opener.focus();
    } else if (this.isSlide) {
      backToSlides();
    } else {
      this.leave();
    }
  }

  leave() {
    if (!this.isUp) return;
    this.isSlide = false;
    this.controls = this.page.values.controls; // For the next time.
    for (const name of ["show", "controls"]) this.page.choose(name, "");
    this.opener?.focus();
  }
}
