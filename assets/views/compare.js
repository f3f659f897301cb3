// Two models side by side, and the ratio of their N_e.

import { DRAWERS, knownOf } from "../scripts/drawing.js";

DRAWERS.push(
  class {
    tabs = ["compare"];

    constructor(page) {
      this.page = page;
    }

    draw() {
      const [current, pinned] = this.page.models.map((model) => knownOf(this.page, model));
      if (pinned) this.page.write({ ratio: `${current.ne / pinned.ne}` });
    }
  },
);
