// Painting a map, by mouse or finger, and taking a picture as one.

import { styled } from "./elements.js";
import { HOME, LONGEST_MAP, stroked, terrainOf, textOf } from "./terrain.js";
import { escaped, notice } from "./words.js";

const WIDTH = 1 / 28; // Of the map's longer side.
const PICTURE_SIDES = [160, 120, 90, 64]; // In demes. A picture gets the first that fits in a link.
const MOST_BYTES = 30e6;
const TOO_DETAILED = "That is more detail than a link can hold. Undo some, or paint over it.";

export class Brush {
  /** `view` has the `terrain` that is showing, and its `charts`. */
  constructor(page, view) {
    Object.assign(this, { page, view, kind: null, earlier: [], problem: "" });
    for (const chart of view.charts) {
      const easel = chart.box.appendChild(styled("div", "easel"));
      easel.onpointerdown = (event) => this.begin(event, chart);
      easel.onpointermove = (event) => this.stroke && this.extend(event, chart);
      easel.onpointerup = () => this.finish();
      easel.onpointercancel = () => this.finish();
    }
  }

  get radius() {
    const { columns, rows } = this.view.terrain;
    return Math.max((WIDTH * Math.max(columns, rows)) / 2, 1);
  }

  /** Or put it down, if it is the one in hand. */
  take(kind) {
    this.kind = kind === this.kind ? null : kind;
    this.page.redraw();
  }

  begin(event, chart) {
    if (!event.isPrimary || event.button) return;
    event.target.setPointerCapture(event.pointerId);
    this.stroke = [];
    this.extend(event, chart);
  }

  extend({ clientX, clientY, isPrimary }, { box, view: { frame } }) {
    if (!isPrimary) return;
    const { left, top } = box.getBoundingClientRect();
    this.stroke.push([frame.x_scale.invert(clientX - left), frame.y_scale.invert(clientY - top)]);
    this.page.redraw();
  }

  finish() {
    const { stroke } = this;
    this.stroke = null;
    if (stroke) this.set(stroked(this.view.terrain, stroke, this.radius, this.kind));
  }

  /** It says whether the map fits in a link. */
  set(terrain) {
    const [{ page }, text] = [this, textOf(terrain, this.page.theory.maps)];
    this.problem = text.length > LONGEST_MAP ? TOO_DETAILED : "";
    if (!this.problem && text !== page.values.habitat) {
      this.earlier.push(page.values.habitat);
      this.show(text);
    }
    page.redraw();
    return !this.problem;
  }

  show(habitat) {
    this.shown = habitat;
    this.page.set({ habitat });
  }

  undo() {
    this.problem = "";
    this.show(this.earlier.pop());
  }

  /** The picture never leaves the browser. Only the map that is made of it goes into the link. */
  async takeFile(file) {
    const picture = file.size <= MOST_BYTES && (await createImageBitmap(file).catch(() => null));
    if (!picture) this.problem = `${file.name} is no PNG or JPEG of up to ${MOST_BYTES / 1e6} MB.`;
    else PICTURE_SIDES.some((side) => this.set(terrainOf(picture, side)));
    this.page.redraw();
  }

  draw() {
    const { page, kind, problem } = this;
    if (page.values.habitat !== this.shown) this.earlier = []; // A scene has replaced the drawing.
    page.root.classList.toggle("painting", kind !== null);
    for (const button of page.all("[data-local=brush]")) button.ariaPressed = Number(button.value) === kind;
    page.root.querySelector("[data-local=undo]").disabled = !this.earlier.length;
    const homeless = this.view.terrain.kinds.includes(HOME)
      ? ""
      : "This map has no homeland. Paint one with <b>Home</b>.";
    page.write({ "paint-notes": problem ? notice(escaped(problem), "error") : homeless && notice(homeless, "info") });
  }
}
