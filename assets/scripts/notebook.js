// A student's work. It stays in this browser, and leaves it only as a file.
//
// Each step that has been worked on is one item of the browser's storage, so two tabs do not undo each other's work.
// It holds its own questions, since the lesson may be edited later. tests/stored has an example of the format.

const PREFIX = "front-explorer/work-1/";
const OWN_SEEDS = 1e6; // That a student may get. They are short enough to note down.

/** FNV-1a. */
function hashOf(text) {
  let hash = 0x811c9dc5;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  return (hash >>> 0).toString(36);
}

/** A step is known by what it asks. So its work stays with it if others are added, and goes if its question changes. */
function keyOf({ name, pages }, step) {
  const asked = (number) => String(pages.filter((x) => x.step === number && x.role !== "answer").map((x) => x.html));
  const twins = Array.from({ length: step }, (_, k) => asked(k)).filter((each) => each === asked(step));
  return `step/${name}/${hashOf(asked(step) + twins.length)}`;
}

export class Notebook {
  /** A sandboxed frame has no storage, and any may be full. What cannot be kept lasts as long as the page. */
  constructor() {
    this.unkept = new Map();
  }

  get isSafe() {
    return this.unkept.size === 0;
  }

  read(key) {
    try {
      return this.unkept.get(key) ?? JSON.parse(localStorage.getItem(PREFIX + key));
    } catch {
      return null;
    }
  }

  /** It says whether the value was kept. */
  write(key, value) {
    try {
      localStorage.setItem(PREFIX + key, JSON.stringify(value));
      this.unkept.delete(key);
    } catch {
      this.unkept.set(key, value);
    }
    return !this.unkept.has(key);
  }

  get keys() {
    try {
      const kept = Object.keys(localStorage).filter((key) => key.startsWith(PREFIX));
      return [...new Set([...kept.map((key) => key.slice(PREFIX.length)), ...this.unkept.keys()])];
    } catch {
      return [...this.unkept.keys()];
    }
  }

  get student() {
    return this.read("student") ?? "";
  }

  set student(name) {
    this.write("student", name);
  }

  /** The page that the student had reached, and the word for going on from there. It is null if they entered nothing. */
  placeIn(name) {
    const hasWork = (each) => each.name === name && (each.rows.length || Object.keys(each.given).length);
    const place = this.read(`place/${name}`);
    return place && this.entries.some(hasWork) ? place : null;
  }

  notePlace({ name, words }, page) {
    this.write(`place/${name}`, { page, word: words.resume });
  }

  seedFor({ name }) {
    if (this.read(`seed/${name}`) === null) this.write(`seed/${name}`, Math.floor(Math.random() * OWN_SEEDS));
    return this.read(`seed/${name}`);
  }

  /**
   * `given` has the `text` in each box, and whether that `isFinal` or `isLate`. `passed` has the roles of the pages
   * that are over. `rows` are the readings, and `result` is what was showing at the end of the scene.
   */
  entryFor(lesson, step) {
    const [{ name, title, lang, dir, words }, key] = [lesson, keyOf(lesson, step)];
    const pages = Object.fromEntries(lesson.pages.filter((x) => x.step === step).map((x) => [x.role, x.html]));
    const asked = { key, name, title, lang, dir, words, step, pages, ...lesson.steps[step] };
    return { given: {}, passed: [], rows: [], ...this.read(key), ...asked };
  }

  /** In a full storage, the pictures of scenes make room for answers. */
  keep(entry) {
    const bare = (each) => ({ ...each, result: each.result && { ...each.result, pictures: [] } });
    const dated = { ...entry, time: Date.now() };
    if (this.write(entry.key, dated)) return;
    for (const other of this.entries.filter(({ key }) => !this.unkept.has(key))) this.write(other.key, bare(other));
    this.write(entry.key, dated);
  }

  get entries() {
    return this.keys.filter((key) => key.startsWith("step/")).flatMap((key) => this.read(key) ?? []);
  }

  clear() {
    try {
      for (const key of this.keys) localStorage.removeItem(PREFIX + key);
    } catch {} // There is none.
    this.unkept.clear();
  }
}
