// The settings as a link's texts, and the scenes that stand in their place. It is explorer/dashboard/state.py,
// by the rules of explorer/dashboard/scenes.py.

import { attempt, Reader } from "./reading.js";

const only = (texts, isWanted) => Object.fromEntries(Object.entries(texts).filter(([name]) => isWanted(name)));
const renamed = (texts, rename) => Object.fromEntries(Object.entries(texts).map(([name, x]) => [rename(name), x]));

export class Settings {
  /** The rules are from explorer/dashboard/handout/options.py. */
  constructor({ reading, ...rules }) {
    Object.assign(this, rules, { reader: new Reader(reading) });
    this.defaults = Object.fromEntries(Object.entries(reading.options).map(([name, { initial }]) => [name, initial]));
    this.texts = { ...this.defaults };
    this.own = {}; // The visitor's texts, where a scene shows others.
  }

  get introductions() {
    return this.texts.introductions
      .split(",")
      .filter(Boolean)
      .map((text) => {
        const [generation, distance, count] = text.split(":");
        return { generation: Number(generation), distance: Number(distance) || distance, count: Number(count) };
      });
  }

  get founders() {
    return { alleles: Number(this.texts.alleles), isPlaced: this.texts.founders === "placed" };
  }

  get query() {
    const { texts, defaults, reader } = this;
    const kept = only(texts, (name) => [...reader.symbols, "seed"].includes(name) || texts[name] !== defaults[name]);
    const own = renamed(this.own, (name) => this.ownPrefix + name);
    return String(new URLSearchParams({ ...kept, ...own })).replaceAll("%2C", ",");
  }

  wholeUnits(names) {
    return [...names, ...this.units.filter((unit) => unit.some((name) => names.includes(name))).flat()];
  }

  rivalOf(texts) {
    const { reader } = this;
    const rivals = this.rivals.map((changes) =>
      attempt([], () => reader.pin("pin", reader.spelled({ ...texts, ...changes }))),
    );
    const pin = rivals.find((each) => each && each !== reader.spelled(texts));
    return pin ? { pin } : {};
  }

  /** Those of the view that `chosen` opens. A link that names a model takes none. */
  defaultsUnder(chosen, own) {
    const hasPair = (names) => names.some((name) => this.pairKeys.includes(name));
    if (hasPair(Object.keys(chosen))) return {};
    const touched = Object.keys({ ...chosen, ...only(own, (name) => own[name] !== this.defaults[name]) });
    const { scene, suited, hasRival } = this.viewDefaults[chosen.tab];
    if (!hasPair(touched)) return only(scene, (name) => !this.wholeUnits(touched).includes(name));
    const wanted = only(suited, (name) => !touched.includes(name));
    return hasRival && !touched.includes("pin") ? { ...wanted, ...this.rivalOf({ ...own, ...wanted }) } : wanted;
  }

  /** The view that is open is always the one whose pictures are on the stage. */
  change(scene, given) {
    const [{ texts }, [tab]] = [this, this.reader.viewsOf(given.show ?? "")];
    const [chosen, own] = [tab ? { ...given, tab } : given, { ...texts, ...this.own }];
    const isInLesson = texts.lesson && (chosen.lesson ?? texts.lesson);
    const endsScene = chosen.tab && chosen.tab !== texts.tab && !isInLesson;
    const taken = [...this.wholeUnits(Object.keys(chosen)), ...this.lasting];
    const returning = only(this.own, (name) => !taken.includes(name));
    const changes = { ...(endsScene ? { ...returning, ...this.defaultsUnder(chosen, own) } : scene), ...chosen };
    if (texts.show && (changes.tab ?? texts.tab) !== texts.tab) changes.show ??= "view";
    const after = { ...texts, ...changes };
    this.reader.checkPossible(after);
    this.own = only(own, (name) => !taken.includes(name) && own[name] !== after[name]);
    this.texts = after;
  }

  /** A scene whose texts are as they are kept. */
  show(scene) {
    this.change(scene, {});
  }

  /** A visitor's change: all of it or none. */
  choose(given) {
    const checked = Object.entries(given).map(([name, text]) => [name, this.reader.read(name, text)]);
    this.change({}, Object.fromEntries(checked));
  }

  /** Take what can be taken, and return what is wrong with the rest. */
  apply(given) {
    const [{ reader, ownPrefix }, problems] = [this, []];
    const isOwn = (name) => name.startsWith(ownPrefix);
    const showing = only(given, (name) => !isOwn(name));
    attempt(problems, () => this.change({}, reader.readAll(showing, this.texts, problems)));
    const aside = renamed(only(given, isOwn), (name) => name.slice(ownPrefix.length));
    const own = reader.readAll(aside, { ...this.texts, ...this.own }, problems);
    this.own = { ...this.own, ...only(own, (name) => !this.lasting.includes(name)) };
    return problems;
  }

  /** Whether this key of an address is meant for it, even if in the wrong case. */
  knows(key) {
    const name = key.replace(this.ownPrefix, "").toLowerCase();
    return Object.keys(this.defaults).some((each) => each.toLowerCase() === name);
  }

  /** The same for the query of an address. */
  follow(query) {
    return this.apply(this.reader.withPluses(Object.fromEntries(new URLSearchParams(query))));
  }
}
