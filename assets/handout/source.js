// Answers the page from within the browser, in place of scripts/connection.js and the server behind that.

import { numbersOf, pictureOf } from "../scripts/exporting.js";
import { save } from "../scripts/files.js";
import { Theory } from "../scripts/theory.js";
import { escaped, notice } from "../scripts/words.js";
import { Invasions } from "./invasions.js";
import { Line } from "./line.js";
import { Outbox } from "./outbox.js";
import { Race } from "./race.js";
import { attempt } from "./reading.js";
import { Settings } from "./settings.js";

const EAGER_MS = 80; // Between answers while a control is moving.
const FRAME_MS = 12; // Of each frame's 40, for its generations. A slow device shows fewer in a second.
const [WORK_MS, PAUSE_MS, STRAINED_PAUSE_MS] = [6, 12, 150]; // For runs that are not shown.
const REPORT_MS = 1000; // Between reports of those.
const RUN = ["seed", "distance", "habitat_speed", "habitat", "alleles", "founders", "frequency"]; // Beside its models.
const PICTURE_DENSITY = 2;
const MOST_PROBLEMS = 8;
const DISMISS = '<button data-action="dismiss">Dismiss</button>';

function budget(milliseconds) {
  const end = performance.now() + milliseconds;
  return () => performance.now() < end;
}

export class Source {
  /** `data` is written by explorer/dashboard/handout/writing.py. */
  constructor(data, page) {
    const [theory, settings] = [new Theory(data.first.theory), new Settings(data.settings)];
    Object.assign(this, { data, page, theory, settings, events: new Map(), answered: 0 });
    this.out = new Outbox(data.first);
    // A course site adds keys of its own.
    const given = [...new URLSearchParams(location.search)].filter(([key]) => settings.knows(key));
    const problems = settings.follow(given.length ? given : data.opening);
    this.problems = problems.length ? ["Part of the link was left out.", ...problems] : [];
  }

  get lesson() {
    return this.data.lessons.find(({ name }) => name === this.settings.texts.lesson);
  }

  ask() {
    this.timer ??= setTimeout(() => this.answer(), this.answered + EAGER_MS - performance.now());
  }

  tell(name, value) {
    if (name === "save") return this.save(...value.split(" "));
    this.events.delete(name);
    this.events.set(name, value);
    this.ask();
  }

  save(name, form) {
    const [{ page, settings, theory }, file] = [this, `${name}.${form.toLowerCase()}`];
    const chart = page.charts[name];
    if (form === "PNG") return save(file, pictureOf(chart, PICTURE_DENSITY).toDataURL().split(",")[1]);
    const { live, which } = chart.figure.dataset;
    const frame = live && page.player.past.at(-1);
    const generation = frame && (frame.fronts[which].generation ?? frame.generation);
    const how = live
      ? { method: "live run in the handout", seed: settings.texts.seed, generation }
      : { method: "theory" };
    const pin = live === "settling" && settings.texts.pin ? { pin: settings.texts.pin } : {};
    save(file, numbersOf(chart, { ...page.models[which], ...pin, ...how, version: theory.version }));
  }

  /** The player's next picture, which stands for `count` of them. */
  batch(count) {
    if (!this.player) return null;
    this.player.run(count * this.settings.texts.pace, budget(FRAME_MS));
    const batch = this.player.batch();
    if (this.player.hasNews) this.ask();
    return batch;
  }

  restartWith(scene) {
    this.settings.show(scene);
    this.played = null;
  }

  setScene(text) {
    const [name, number = 0] = text.split("/");
    this.restartWith({ ...this.data.lessons.find((each) => each.name === name).texts[number], lesson: name });
    this.out.resend("paused");
  }

  apply(texts) {
    this.problems.push(...this.settings.apply(texts));
  }

  get actions() {
    const { settings, data } = this;
    return {
      ...this.player?.actions,
      dismiss() {},
      preset: (name) => settings.choose(data.starts.preset[name]),
      spot() {},
      start: (name) => this.restartWith(data.starts.start[name]),
      restart: () => this.restartWith({}),
      "pin-current": () => settings.choose({ pin: settings.reader.spelled(settings.texts) }),
      set: (query) => this.apply(Object.fromEntries(new URLSearchParams(query))),
      scene: (text) => this.setScene(text),
      begin: (name) => {
        settings.choose({ lesson: name });
        if (!this.lesson.waits) this.setScene(name);
        this.isBegun = true;
      },
    };
  }

  act(name, value) {
    this.problems = [];
    this.out.resend(name);
    const action = this.actions[name] ?? ((text) => this.apply({ [name]: text }));
    attempt(this.problems, () => action(String(value)));
  }

  answer() {
    this.timer = null;
    for (const [name, value] of this.events) this.act(name, value);
    this.events.clear();
    this.render();
    this.page.receive(this.out.flush());
    this.answered = performance.now();
    this.work();
  }

  /** Let the player get on with what it does out of sight. */
  work() {
    clearTimeout(this.worker);
    if (!this.player?.work) return;
    const isDone = this.page.isSeen && !this.player.work(budget(WORK_MS));
    const isDue = performance.now() > this.answered + REPORT_MS;
    if (isDone ? !this.player.isReported : isDue) this.ask();
    this.player.isReported = isDone;
    const pause = this.page.player.isStrained ? STRAINED_PAUSE_MS : PAUSE_MS;
    if (!isDone) this.worker = setTimeout(() => this.work(), pause);
  }

  /** Start a run for these settings, unless it is the one that is playing. */
  play(Kind, models) {
    const { settings, theory, out } = this;
    const { tab, introductions } = settings.texts;
    const asked = JSON.stringify([tab, models, RUN.map((name) => settings.texts[name])]);
    const hasOtherNewcomers = this.player instanceof Race && this.player.introduced !== introductions;
    if (asked !== this.played || hasOtherNewcomers) this.player = Kind && new Kind({ models, theory, settings });
    this.played = asked;
    const { player } = this;
    if (!player) return;
    player.send(out, this.data.charts);
    if (player.cut) out.message.batch = { ...player.batch(), cut: player.cut };
    Object.assign(player, { cut: "", hasNews: false });
  }

  /** Those of a model's warnings that have these names, or all. */
  warnings(model, only) {
    const { texts, narrowest } = this.data.warnings;
    const { A, b, m0, r0 } = model;
    const width = Math.sqrt(m0 / (2 * r0));
    const holds = {
      outside: !this.theory.applies(model),
      oscillates: m0 * (1 + (b + 1) * A) > 1 + 1e-12,
      narrow: width < narrowest,
    };
    const numbers = { lowest: Number((-1 / (b + 1)).toPrecision(3)), width: Number(width.toPrecision(2)) };
    const filled = (name) => texts[name].replace(/\{(\w+)\}/g, (_, key) => numbers[key]);
    return (only ?? Object.keys(texts)).filter((name) => holds[name]).map((name) => notice(filled(name), "warning"));
  }

  renderView() {
    const { out, data, settings, theory } = this;
    const model = theory.modelFrom(settings.texts);
    const { tab, pin } = settings.texts;
    const pair = pin ? [model, theory.modelOf(pin)] : [model];
    if (tab === "front" || tab === "surfing") {
      this.play(Line, [model]);
    } else if (tab === "compare" && pin) {
      this.play(Line, pair);
    } else {
      this.play({ route: Race, plane: Invasions }[tab], pair);
      // A route or a map needs no theory, but a jagged picture needs its reason.
      const [doubt = ""] = pair.flatMap((each) => this.warnings(each, ["oscillates"]));
      out.html({ "route-notes": doubt, "plane-notes": doubt });
    }
    out.html({ "model-warnings": this.warnings(model).join("") });
    out.visible({ ...data.visible[tab], live: Boolean(this.player), pinned: Boolean(pin), unpinned: !pin });
  }

  render() {
    const { out, settings, lesson, isBegun } = this;
    this.renderView();
    const problems = escaped(this.problems.slice(0, MOST_PROBLEMS).join(" "));
    out.html({ problems: problems && notice(problems, "error", DISMISS) });
    const presets = this.data.starts.preset;
    const showing = settings.reader.spelled(settings.texts);
    const preset = Object.keys(presets).find((name) => settings.reader.spelled(presets[name]) === showing);
    out.values({ ...settings.texts, preset: preset ?? "" });
    if (out.isNew("lesson", settings.texts.lesson) || isBegun) out.message.lesson = lesson && { ...lesson, isBegun };
    if (out.isNew("query", settings.query)) out.message.query = settings.query;
    this.isBegun = false;
  }
}
