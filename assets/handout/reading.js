// Reads links and typed values as explorer/dashboard/links.py does. The limits, the patterns and the words of every
// refusal come from explorer/dashboard/handout/options.py, and a test compares the two on many inputs.

import { LONGEST_MAP, terrainIn } from "../scripts/terrain.js";
import { general, rounded, roundedDown, shown } from "./numerals.js";

const NEAR_ZERO = 1e-15; // What arithmetic may leave of a limit that is 0.
const MOST_FRACTION = 0.01; // That rounding may leave in a whole number.
const SEED_DIGITS = 19;

/** What is wrong with a visitor's input. */
export class Refusal extends Error {}

/** What `action` returns. If it is refused, then undefined, and the reason joins the `problems`. */
export function attempt(problems, action) {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    problems.push(error.message);
  }
}

const wordsIn = (text) => text.split(/[,\s]+/).filter(Boolean);

/** Each kind of option has a method of its name, which takes a name, a text and the option. It returns the text as it is kept. */
export class Reader {
  constructor(rules) {
    Object.assign(this, rules);
  }

  refuse(kind, { text = "", ...parts } = {}) {
    const letters = [...text];
    const cut = letters.length > this.longestQuote ? `${letters.slice(0, this.longestQuote).join("")}…` : text;
    const quoted = cut.includes("'") ? `"${cut}"` : `'${cut}'`;
    const given = { text: quoted, name: quoted, ...parts };
    throw new Refusal(this.refusals[kind].replace(/\{(\w+)\}/g, (_, key) => given[key]));
  }

  match(pattern, text) {
    return new RegExp(`^(?:${this.patterns[pattern]})$`).exec(text);
  }

  /** A typed number as a program spells it. `decimal` is the decimal mark, where that is known. */
  plain(name, text, isWhole, decimal = "") {
    let cleaned = text.trim().replace(/\s+/g, " ").replaceAll("−", "-");
    if (!cleaned) this.refuse("blank", { name });
    const [, digits, mark, moreGroups, zeros] = this.match("grouped", cleaned) ?? [];
    if (digits && (moreGroups || zeros || !",.".includes(mark) || (isWhole && mark !== decimal))) {
      if (!decimal && this.match("ambiguous", cleaned)) {
        this.refuse("ambiguous", { name, text, small: cleaned.slice(0, -4), large: cleaned.replace(".", "") });
      }
      cleaned = digits.replaceAll(mark, "");
    }
    for (const [pattern, replacement] of Object.entries(this.respellings)) {
      cleaned = cleaned.replace(new RegExp(pattern, "g"), replacement);
    }
    if (!this.match("plain", cleaned) || !Number.isFinite(Number(cleaned))) this.refuse("number", { name, text });
    return cleaned;
  }

  number(name, text, { low, high, isWhole }) {
    const given = Number(this.plain(name, text, isWhole));
    const value = Math.min(Math.max(given, low), high);
    const slack = Math.max(this.rounding * Math.abs(given), value ? 0 : NEAR_ZERO);
    if (Math.abs(given - value) > slack) {
      const allowed = `${general(low)} to ${general(high)}`;
      this.refuse("outside", { name, number: shown(given), allowed, nearest: general(value) });
    }
    if (!isWhole) return String(value);
    if (Math.abs(value - rounded(value)) > Math.min(this.rounding * Math.max(Math.abs(value), 1), MOST_FRACTION)) {
      this.refuse("whole", { name, number: shown(value), nearest: rounded(value) });
    }
    return String(rounded(value));
  }

  /** It never passes through a float, which would round it. */
  seed(name, text) {
    const plain = attempt([], () => this.plain(name, text, true, "."));
    const [mantissa, power = 0] = (plain ?? this.refuse("seed", { text })).split(/e/i);
    if (!/[1-9]/.test(mantissa)) return "0";
    const [whole, fraction = ""] = mantissa.split(".");
    const digits = (whole + fraction).replace(/0+$/, "");
    const zeros = Number(power) + whole.length - digits.length;
    const nearest = () => attempt([], () => this.number(name, String(Number(plain)), this.roundedSeed)) ?? -1;
    const seed = zeros >= 0 && zeros < SEED_DIGITS ? BigInt(digits + "0".repeat(zeros)) : nearest();
    return seed >= 0 && seed <= BigInt(this.maxSeed) ? String(seed) : this.refuse("seed", { text });
  }

  choice(name, text, { known, offered }) {
    if (offered.includes(text)) return text;
    return this.refuse(known.includes(text) ? "full" : "choice", { name, text, choices: offered.join(", ") });
  }

  pace(name, text, option) {
    const pace = String(Number(this.plain(name, text)));
    return this.choice(name, option.known.includes(pace) ? pace : text, option);
  }

  viewsOf(pictures) {
    return [...new Set(pictures.split(",").map((name) => this.owners[name]))].filter(Boolean).sort();
  }

  names(name, given, option) {
    const text = [...new Set(wordsIn(given))].map((each) => this.choice(name, each, option)).join();
    const views = name === "show" ? this.viewsOf(text) : [];
    return views.length > 1 ? this.refuse("pictures", { name, text, views: views.join(" and ") }) : text;
  }

  law(name, text) {
    return text.trim() && this.refuse("full", { name, text });
  }

  /** `texts` has at least a model's parameters. */
  checkPossible(texts) {
    for (const [rate, feedback, consequence] of this.limited) {
      const [base, boost] = [Number(texts[rate]), Number(texts[feedback])];
      if (base * (1 + boost) <= 1 + this.rounding) continue;
      const numbers = { base: shown(base), boost: shown(boost), product: general(base * (1 + boost), 13) };
      const tops = { top_boost: roundedDown(1 / base - 1), top_base: roundedDown(1 / (1 + boost)) };
      this.refuse("impossible", { rate, feedback, consequence, ...numbers, ...tops });
    }
  }

  /** A model's parameters, in the form in which `pin` holds them. */
  spelled(texts) {
    return this.symbols.map((symbol) => texts[symbol]).join("_");
  }

  pin(name, text) {
    const [{ symbols, options, laws }, parts] = [this, text.split("_")];
    const later = parts.slice(symbols.length).map((part) => /^([^:]*):?(.*)$/s.exec(part).slice(1));
    const given = Object.fromEntries([...symbols.map((symbol, k) => [symbol, parts[k]]), ...later]);
    const isKnown = later.every(([key]) => [...symbols, ...laws].includes(key));
    if (parts.length < symbols.length || !isKnown) this.refuse("pin", { name, text });
    if (laws.some((law) => given[law]?.trim())) this.refuse("full", { name, text });
    const problems = [];
    const checked = attempt(problems, () => {
      const texts = Object.fromEntries(symbols.map((x) => [x, this.number(x, given[x], options[x])]));
      this.checkPossible(texts);
      return this.spelled(texts);
    });
    return checked ?? this.refuse("within", { name, cause: problems[0] });
  }

  models(name, text, { most }) {
    const given = text
      .split(";")
      .map((each) => each.trim())
      .filter(Boolean);
    if (given.length > most) this.refuse("models", { name, count: given.length, most });
    return [...new Set(given.map((each) => this.pin(name, each)))].join(";");
  }

  drawn(name, text, { scenes }) {
    if (text.length > LONGEST_MAP) this.refuse("detail");
    return terrainIn(text, scenes) ? text.replace(/:$/, "") : this.refuse("map", { name, text });
  }

  /** In the order of their first parts. */
  tuples(name, given, { parts: declared, word }) {
    const each = wordsIn(given).map((text) => {
      const parts = text.split(":");
      if (parts.length < 2 || parts.length > declared.length) this.refuse("entry", { text });
      const read = (part, [what, option]) => this.number(what, part, option);
      return parts.map((part, k) => (k === 1 && part === word ? part : read(part, declared[k])));
    });
    const text = each
      .sort(([one], [other]) => one - other)
      .map((parts) => parts.join(":"))
      .join();
    return text.length > this.longestText ? this.refuse("text", { name, text }) : text;
  }

  read(name, text) {
    if (!Object.hasOwn(this.options, name)) this.refuse("unknown", { text: name });
    const option = this.options[name];
    const mayBeLong = ["law", "pin", "models", "drawn"].includes(option.kind);
    if (text.length > this.longestText && !mayBeLong) this.refuse("long", { name, text });
    return text || option.initial ? this[option.kind](name, text, option) : "";
  }

  /** An address turns each + into a space. So a space between two terms was a plus. */
  withPluses(link) {
    const mended = (text) => text.replace(new RegExp(this.patterns.lostPlus, "g"), "$1+");
    const isModel = (name) => ["pin", "models"].includes(this.options[name]?.kind);
    return Object.fromEntries(Object.entries(link).map(([name, text]) => [name, isModel(name) ? mended(text) : text]));
  }

  /** Every setting that can be taken, starting from the model in `present`. What is wrong joins the `problems`. */
  readAll(given, present, problems) {
    const values = {};
    for (const [name, text] of Object.entries(given)) {
      if (this.idle.includes(name) || this.tracking.some((start) => name.startsWith(start))) continue;
      attempt(problems, () => Object.assign(values, { [name]: this.read(name, text) }));
    }
    const isPossible = (texts, reasons) => attempt(reasons, () => this.checkPossible(texts) ?? true);
    if (isPossible({ ...present, ...values }, [])) return values;
    const isLimited = (name) => this.limited.some(([, feedback]) => feedback === name);
    const wanted = this.symbols.filter((name) => name in values).sort();
    const model = { ...present };
    for (const name of wanted.sort((one, other) => isLimited(one) - isLimited(other))) {
      if (isPossible({ ...model, [name]: values[name] }, problems)) model[name] = values[name];
      values[name] = model[name];
    }
    return values;
  }
}
