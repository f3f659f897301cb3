// The settings as a link's texts, checked against the options that Python has declared.

const INTRODUCTION = /^(\d+):([1-9]\d*|tip)(?::([1-9]\d*))?$/;
const FULL = "needs the full program.";

/** What is wrong with a visitor's input. */
export class Refusal extends Error {}

const refuse = (name, text, cause) => {
  throw new Refusal(`${name} = '${text.slice(0, 40)}' ${cause}`);
};

/** 0.05, 0,05, 1e6, 10^6 or, if it is whole, 1,000,000. */
function numberIn(text, isWhole) {
  const plain = text.replace(/\s/g, "").replace("−", "-").replace(/^10\^/, "1e");
  const isGrouped = isWhole && /^[1-9]\d{0,2}([.,]\d{3})+$/.test(plain);
  const typed = isGrouped ? plain.replace(/[.,]/g, "") : plain.replace(",", ".");
  return /^[-+\d.e]+$/i.test(typed) ? Number(typed) : Number.NaN;
}

/** For each kind of option: the text as it is kept. */
const CHECKS = {
  number(name, text, { low, high, isWhole }) {
    const value = numberIn(text, isWhole);
    const isAllowed = value >= low && value <= high && (!isWhole || Number.isInteger(value));
    return isAllowed
      ? String(value)
      : refuse(name, text, `is not a ${isWhole ? "whole " : ""}number from ${low} to ${high}.`);
  },
  seed: (name, text) => (/^\d{1,19}$/.test(text) ? String(BigInt(text)) : refuse(name, text, "is not a whole number.")),
  choice(name, text, { values, others }) {
    if (values.includes(text)) return text;
    return refuse(name, text, others.includes(text) ? FULL : `is not one of ${values.join(", ")}.`);
  },
  names(name, text, option) {
    return [...new Set(text.split(/[, ]+/).filter(Boolean))].map((each) => CHECKS.choice(name, each, option)).join();
  },
  law: (name, text) => refuse(name, text, FULL),
  pin(name, text, _, settings) {
    const parts = text.split("_");
    if (parts.length > settings.symbols.length && text.includes(":")) refuse(name, text, FULL);
    if (parts.length !== settings.symbols.length)
      refuse(name, text, `must be ${settings.symbols.join(", ")} joined by underscores.`);
    const checked = settings.symbols.map((symbol, k) => settings.checked(symbol, parts[k])).join("_");
    checkPossible(settings.modelOf(checked));
    return checked;
  },
  models(name, text, { most }, settings) {
    const given = text.split(";").filter((each) => each.trim());
    if (given.length > most) throw new Refusal(`${name} has ${given.length} models, and the limit is ${most}.`);
    return [...new Set(given.map((each) => CHECKS.pin(name, each, null, settings)))].join(";");
  },
  introductions(name, text) {
    const given = text.split(/[, ]+/).filter(Boolean);
    if (!given.every((each) => INTRODUCTION.test(each))) refuse(name, text, "is not like 200:30 or 200:tip:50.");
    return given.sort((one, other) => Number.parseInt(one, 10) - Number.parseInt(other, 10)).join();
  },
};

function checkPossible(model) {
  for (const [rate, feedback] of [
    ["m0", "A"],
    ["r0", "B"],
  ]) {
    if (model[rate] * (1 + model[feedback]) <= 1 + 1e-12) continue;
    const given = `${feedback} = ${model[feedback]} with ${rate} = ${model[rate]}`;
    const nearest = `With this ${rate}, ${feedback} can be ${Math.floor(100 / model[rate] - 100 + 1e-9) / 100} at most.`;
    throw new Refusal(`${given} is impossible: ${rate} (1 + ${feedback}) must be at most 1. ${nearest}`);
  }
}

export class Settings {
  /** `idle` are the keys of the full page that have no effect in these views. */
  constructor({ options, symbols, idle, owners }) {
    Object.assign(this, { options, symbols, idle, owners });
    this.defaults = Object.fromEntries(Object.entries(options).map(([name, { initial }]) => [name, initial]));
    this.texts = { ...this.defaults };
  }

  /** From the form in which `pin` holds one. */
  modelOf(text) {
    return Object.fromEntries(text.split("_").map((each, k) => [this.symbols[k], Number(each)]));
  }

  spelled(texts = this.texts) {
    return this.symbols.map((symbol) => texts[symbol]).join("_");
  }

  get model() {
    return this.modelOf(this.spelled());
  }

  get introductions() {
    return this.texts.introductions
      .split(",")
      .filter(Boolean)
      .map((text) => {
        const [, generation, distance, count] = INTRODUCTION.exec(text);
        return { generation: Number(generation), distance: Number(distance) || distance, count: Number(count) };
      });
  }

  get query() {
    const isKept = ([name, text]) => [...this.symbols, "seed"].includes(name) || text !== this.defaults[name];
    return String(new URLSearchParams(Object.entries(this.texts).filter(isKept))).replaceAll("%2C", ",");
  }

  checked(name, text) {
    if (!Object.hasOwn(this.options, name)) throw new Refusal(`'${name.slice(0, 40)}' is not a setting.`);
    const option = this.options[name];
    return text.trim() || option.initial ? CHECKS[option.kind](name, text.trim(), option, this) : "";
  }

  /** All of them or none. The view that is open is always the one whose pictures are on the stage. */
  choose(given) {
    const texts = { ...this.texts };
    for (const [name, text] of Object.entries(given)) texts[name] = this.checked(name, String(text));
    checkPossible(this.modelOf(this.spelled(texts)));
    const views = new Set(
      texts.show
        .split(",")
        .map((name) => this.owners[name])
        .filter(Boolean),
    );
    if (views.size > 1) refuse("show", texts.show, "has pictures of several views: choose those of one.");
    if (views.size && given.show) [texts.tab] = views;
    else if (texts.show && texts.tab !== this.texts.tab) texts.show = "view";
    this.texts = texts;
  }

  /** Take what can be taken, and return what is wrong with the rest. */
  follow(link) {
    const isLate = (name) => ["A", "B", "show"].includes(name); // The rates limit A and B.
    const entries = [...link].filter(([name]) => !this.idle.includes(name) && !/^(utm_|fbclid|gclid)/.test(name));
    const problems = [];
    for (const [name, text] of entries.sort(([one], [other]) => isLate(one) - isLate(other))) {
      try {
        this.choose({ [name]: text });
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        problems.push(error.message);
      }
    }
    return problems;
  }
}
