// One Explorer in the browser: it shows the server's answers, and reports what the visitor does.

import { Address } from "./address.js";
import { Chart } from "./chart.js";
import { copy } from "./clipboard.js";
import { setControl, sliderValue } from "./controls.js";
import { DRAWERS } from "./drawing.js";
import { isSeen } from "./elements.js";
import { prepareToPrint } from "./exporting.js";
import { save, unpack, upload } from "./files.js";
import { listenToKeys } from "./keys.js";
import { Lesson } from "./lesson.js";
import { morph } from "./morph.js";
import { News } from "./news.js";
import { Player } from "./player.js";
import { openShare, setLink } from "./share.js";
import { Stage } from "./stage.js";
import { Theory } from "./theory.js";
import { Verdict } from "./verdict.js";

const COMPILING =
  "Compiling the simulation for this computer. The first start takes about twenty seconds; later ones use the cache.";
// On a device that drops frames: between two charts, and between the updates of one.
const STRAINED_MS = [150, 3000];
const REST_MS = 600; // For which a control is still before such a device turns to the server again.
const STUDENTS = ".lesson, .student"; // What a student enters there stays in the browser.
const SLIDER_STEPS = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 };

// What the buttons with a `data-local` do. They need no answer from the server.
const LOCAL = {
  play: ({ player }) => player.setPlaying(!player.playing),
  step({ player }) {
    player.setPlaying(false);
    player.advance(1);
  },
  menu(_, button) {
    button.nextElementSibling.hidden = false;
  },
  share: openShare,
  enlarge: ({ stage }, button) => stage.enter(button),
  leave: ({ stage }) => stage.leave(),
  reload: () => location.reload(),
  theme: ({ connection, frame }) => connection.tell("theme", frame.dataset.theme === "dark" ? "light" : "dark"),
};

export class Page {
  /**
   * `connect` makes what answers it, from this page and a signal that ends with it.
   * If `isWhole`, the document, its address and its scrolling are this page's too.
   */
  constructor(frame, connect, isWhole) {
    Object.assign(this, { frame, isWhole, charts: {}, blanks: {}, values: { theme: "auto" }, heldSteps: new Map() });
    // `confirmed` has the values as the server last gave them, and `early` the names that are ahead of it.
    Object.assign(this, { facts: {}, measured: new Map(), drawers: [], confirmed: {}, early: new Set(), arrivals: 0 });
    this.onAnswer = [];
    this.life = new AbortController();
    const { signal } = this.life;
    this.address = new Address();
    this.connection = connect(this, signal);
    this.darkness = matchMedia("(prefers-color-scheme: dark)");
    this.darkness.addEventListener("change", () => this.repaint(), { signal });
    for (const type of ["click", "input", "change", "submit", "keydown", "dragover", "drop"]) {
      frame.addEventListener(type, (event) => this[`on_${type}`](event), { signal });
    }
    listenToKeys(this, signal);
    prepareToPrint(this, signal);
    this.repaint();
    this.connection.ask();
  }

  close() {
    this.life.abort();
    this.clear();
  }

  clear() {
    this.player?.close();
    this.stage?.close();
    for (const chart of Object.values(this.charts)) chart.close();
    for (const drawer of this.drawers) drawer.close?.();
    cancelAnimationFrame(this.request);
    Object.assign(this, { charts: {}, drawers: [], request: null });
  }

  /** The current model, and then the pinned one if there is one. */
  get models() {
    const { theory, values } = this;
    return [theory.modelFrom(values), ...(values.pin ? [theory.modelOf(values.pin)] : [])];
  }

  all(selector) {
    return this.frame.querySelectorAll(selector);
  }

  get isSeen() {
    return !document.hidden && isSeen(this.frame);
  }

  /** In the order in which they stand. */
  get chartsInSight() {
    const charts = [...this.all("figure")].filter(isSeen).map((figure) => this.charts[figure.dataset.chart]);
    return charts.filter((chart) => chart?.view);
  }

  /** While a control moves on a device that drops frames, all its time goes to what it predicts itself. */
  get isPreoccupied() {
    return this.player?.isStrained && performance.now() < this.movedAt + REST_MS;
  }

  get progress() {
    return { shown: this.player?.shown ?? 0, queued: this.player?.queue.length ?? 0 };
  }

  starting(failure) {
    this.frame.querySelector(".notice").textContent = failure === true ? COMPILING : failure;
  }

  offline(isLost) {
    const place = this.frame.querySelector("[data-offline]") ?? this.frame.querySelector(".splash");
    const silence = this.isWhole ? "The server is not answering." : "Python is busy, or has stopped.";
    const cause = isLost ? "The connection to the server was lost." : silence;
    const [advice, button] = this.isWhole
      ? [" Reloading brings back this view.", '<button data-local="reload">Reload</button>']
      : ["", ""];
    place.innerHTML = `<div class="notice error"><span>${cause}${advice}</span>${button}</div>`;
  }

  build(markup, style) {
    this.clear();
    this.frame.innerHTML = `${style ? `<style>${style}</style>` : ""}<div class="explorer">${markup}</div>`;
    this.root = this.frame.lastElementChild;
    for (const figure of this.all("figure")) {
      this.charts[figure.dataset.chart] = new Chart(figure, this);
    }
    this.player = new Player(this.root, this.charts, this.connection, () => this.redraw());
    this.stage = new Stage(this);
    this.lesson = new Lesson(this);
    this.drawers = [Verdict, News, ...DRAWERS].map((Drawer) => new Drawer(this)).concat(this.lesson);
    this.written = {};
  }

  /** Those that draw in the open view. */
  get activeDrawers() {
    return this.drawers.filter(({ tabs }) => !tabs || tabs.includes(this.values.tab));
  }

  /** Bring what the browser draws up to date, before the screen is next painted. */
  redraw() {
    this.request ??= requestAnimationFrame(() => this.draw());
  }

  draw() {
    cancelAnimationFrame(this.request);
    this.request = null;
    for (const drawer of this.activeDrawers) drawer.draw();
  }

  /** Fill the elements with each `data-html`. Users' text must be escaped already. */
  write(parts) {
    for (const [name, markup] of Object.entries(parts)) {
      if (this.written[name] === markup) continue;
      this.written[name] = markup;
      for (const element of this.all(`[data-html="${name}"]`)) morph(element, markup);
    }
  }

  /** Show or hide the elements with each `data-visible`. */
  reveal(parts) {
    for (const [name, shown] of Object.entries(parts)) {
      for (const element of this.all(`[data-visible="${name}"]`)) element.hidden = !shown;
    }
  }

  tap(name, x, y) {
    const own = this.activeDrawers.find(({ taps }) => taps?.[name]);
    if (own) own.taps[name](x, y);
    else this.connection.tell(`tap-${name}`, `${x} ${y}`);
  }

  receive({ page, style, blanks, grids = {}, visible = {}, html = {}, values = {}, charts = {}, ...rest }) {
    const { events } = this.connection;
    if (page) this.build(page, style);
    if (rest.theory) this.theory = new Theory(rest.theory);
    Object.assign(this.facts, rest.facts);
    for (const [text, point] of Object.entries(rest.measured ?? {})) {
      const model = this.theory.modelOf(text);
      this.measured.set(this.theory.textOf(model), { model, ...point });
    }
    Object.assign(this.confirmed, values);
    this.frame.querySelector("[data-offline]").replaceChildren();
    Object.assign(this.blanks, blanks);
    this.reveal(visible);
    this.write(html);
    if (!events.size) this.settle();
    for (const [name, value] of Object.entries(values)) {
      if (events.has(name) || this.early.has(name)) continue;
      this.setValue(name, value);
      this.catchUp(name);
    }
    if (Object.keys({ ...visible, ...values }).length) this.stage.update();
    if ("lesson" in rest) this.lesson.open(rest.lesson);
    for (const [name, texts] of Object.entries(grids)) {
      for (const [grid, text] of Object.entries(texts)) this.charts[name].values[grid] = unpack(text);
    }
    const [turn, gap] = this.player.isStrained ? STRAINED_MS : [0, 0];
    const drawn = Object.entries(charts).map(([name, content], k) => this.charts[name].offer(content, k * turn, gap));
    if (rest.batch) this.player.receive(rest.batch);
    this.player.wake(); // The view may have become one that plays.
    if (drawn.length || values.tab) Promise.all(drawn).then(() => this.player.paint());
    if (rest.query) this.updateLink(rest.query);
    for (const file of rest.files ?? []) save(...file);
    if (rest.facts || rest.measured || Object.keys(values).length) this.draw();
    if (!events.size) for (const action of this.onAnswer.splice(0)) action();
  }

  /** Once the server has answered all that it has been told. */
  whenAnswered(action) {
    this.onAnswer.push(action);
    this.connection.ask();
  }

  /** The server has heard of every change, and may have refused some. */
  settle() {
    for (const name of this.early) this.setValue(name, this.confirmed[name]);
    this.early.clear();
    this.root.classList.remove("stale");
  }

  /** Settings that change together, and show at once. The server's results are dimmed until it has caught up. */
  set(changes) {
    for (const [name, value] of Object.entries(changes)) {
      this.setValue(name, String(value));
      this.early.add(name);
    }
    this.movedAt = performance.now();
    this.root.classList.add("stale");
    this.connection.tell("set", String(new URLSearchParams([...this.early].map((name) => [name, this.values[name]]))));
  }

  /** The server gives the settings. Only the browser knows a lesson's page. */
  updateLink(query = this.query) {
    if (!query) return;
    this.query = query;
    this.address.set(query + this.lesson.fragment);
    setLink(this.root, query + this.lesson.fragment);
  }

  /** Take the steps that were asked of a slider while its typed value was on its way. */
  catchUp(name) {
    const steps = this.heldSteps.get(name);
    this.heldSteps.delete(name);
    if (!steps) return;
    const slider = this.frame.querySelector(`[type=range][name="${name}"]`);
    slider.stepUp(steps);
    this.on_input({ target: slider });
  }

  /** A change that shows before it is answered. */
  choose(name, value) {
    this.setValue(name, value);
    this.connection.tell(name, value);
    this.stage.update();
  }

  setValue(name, value) {
    this.values[name] = value;
    for (const control of this.all(`[name="${name}"], [data-name="${name}"]`)) setControl(control, value);
    if (name === "theme") this.repaint();
    if (name === "paused" && value === "1") this.player.setPlaying(false);
    if (name === "tab") this.openTab(value);
    this.redraw();
  }

  openTab(value) {
    this.root.dataset.tab = value;
    this.arrivals++;
    const place = this.frame.querySelector(`#view-${value} [data-warnings]`) ?? this.frame.querySelector(".verdict");
    place.after(this.frame.querySelector(".warnings"));
    for (const tab of this.all("[role=tab]")) {
      const isOpen = tab.getAttribute("aria-controls").split(" ").includes(`view-${value}`);
      tab.setAttribute("aria-selected", isOpen);
      tab.tabIndex = isOpen ? 0 : -1;
    }
    for (const view of this.all("header .views button")) view.setAttribute("aria-current", view.value === value);
  }

  repaint() {
    const automatic = this.darkness.matches ? "dark" : "light";
    this.frame.dataset.theme = this.values.theme === "auto" ? automatic : this.values.theme;
    if (this.isWhole) document.documentElement.dataset.theme = this.frame.dataset.theme;
    for (const chart of Object.values(this.charts)) chart.recolour();
    this.player?.paint();
  }

  dismiss() {
    for (const popup of this.all(".popup")) popup.hidden = true;
  }

  escape() {
    if (this.frame.querySelector(".popup:not([hidden])")) this.dismiss();
    else this.stage?.back();
  }

  restart() {
    if (this.isWhole) scrollTo(0, 0);
    this.player.start();
  }

  explain(button) {
    const box = this.frame.querySelector(".explanation");
    box.textContent = button.dataset.help;
    box.hidden = false;
    const [{ left, top, bottom }, root] = [button, this.root].map((each) => each.getBoundingClientRect());
    const fitsBelow = bottom + box.offsetHeight + 12 < Math.min(innerHeight, root.bottom);
    box.style.left = `${Math.max(8, Math.min(left - root.left, root.width - box.offsetWidth - 8))}px`;
    box.style.top = `${Math.max(8, (fitsBelow ? bottom + 6 : top - box.offsetHeight - 6) - root.top)}px`;
  }

  on_click({ target }) {
    const button = target.closest("button");
    const wasOpen = button?.nextElementSibling?.matches(".popup:not([hidden])");
    if (!target.closest(".popup") || button?.dataset.save) this.dismiss();
    for (const chart of Object.values(this.charts)) {
      if (!chart.box.contains(target)) chart.point(null);
    }
    const { action, local, help, save: form, copy: copied } = button?.dataset ?? {};
    if (action) this.touched = action;
    if (action) this.connection.tell(action, button.value);
    if (action === "start") for (const chart of Object.values(this.charts)) chart.resetZoom();
    if (button?.matches("[data-restarts]")) this.restart();
    if (copied) copy(this.frame.querySelector(`[data-html="${copied}"]`).textContent, button);
    if (help) this.explain(button);
    if (form) {
      const chart = this.charts[button.closest("figure").dataset.chart];
      this.connection.tell("save", `${chart.name} ${form} ${chart.toSave}`.trim(), `save ${chart.name} ${form}`);
    }
    const own = this.activeDrawers.find(({ buttons }) => buttons?.[local]);
    if (local && !wasOpen) (own?.buttons ?? LOCAL)[local](this, button);
  }

  on_input({ target }) {
    if (target.closest(STUDENTS)) return this.lesson.take(target);
    this.touched = target.name; // The control that the visitor last used.
    if (target.type === "text") target.dataset.typing = "";
    if (target.type === "range") this.set({ [target.name]: sliderValue(target) });
  }

  on_change({ target }) {
    if (target.closest(STUDENTS)) return;
    if (target.type !== "range") this.early.delete(target.name);
    const send = (value) => this.connection.tell(target.name, value);
    const ticked = target.closest("[data-group]")?.querySelectorAll(":checked");
    if (ticked) return this.choose(target.name, Array.from(ticked, ({ value }) => value).join());
    delete target.dataset.typing;
    if (target.type === "text") this.heldSteps.set(target.name, 0);
    if ("own" in target.dataset) this.takeFile(target);
    else if (target.type === "file") upload(target, send);
    else if (target.type === "checkbox") send(target.checked ? target.value : target.dataset.off);
    else if (target.type !== "range" && !target.form) send(target.value);
  }

  /** One that stays in the browser. */
  takeFile(input) {
    if (input.files.length) this.activeDrawers.find((each) => each.takeFile).takeFile(input.files[0]);
    input.value = "";
  }

  /** A file may be dropped anywhere on a view that takes one. */
  get fileInput() {
    return [...this.all("input[type=file]")].find((input) => input.getClientRects().length);
  }

  on_dragover(event) {
    if (this.fileInput && event.dataTransfer.types.includes("Files")) event.preventDefault();
  }

  on_drop(event) {
    const input = this.fileInput;
    if (!input || !event.dataTransfer.files.length) return;
    event.preventDefault();
    input.files = event.dataTransfer.files;
    this.on_change({ target: input });
  }

  on_submit(event) {
    event.preventDefault();
    this.connection.tell(event.target.dataset.action, event.target.querySelector("input").value.trim());
  }

  on_keydown(event) {
    const { target, key } = event;
    // A notebook would take these keys for its own commands.
    if (key !== "Escape" && !event.ctrlKey && !event.metaKey) event.stopPropagation();
    if (target.type === "range" && key in SLIDER_STEPS && this.heldSteps.has(target.name)) {
      event.preventDefault();
      this.heldSteps.set(target.name, this.heldSteps.get(target.name) + SLIDER_STEPS[key]);
    }
    const move = { ArrowLeft: -1, ArrowRight: 1 }[key];
    if (!move || target.getAttribute("role") !== "tab") return;
    const tabs = [...this.all("[role=tab]")];
    const next = tabs.at((tabs.indexOf(target) + move) % tabs.length);
    next.focus();
    next.click();
  }
}
