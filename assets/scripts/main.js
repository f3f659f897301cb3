// The component's entry point. All that it makes stays within its own frame.

import { Connection } from "./connection.js";
import { Page } from "./page.js";

export function render({ model, el }) {
  // The frame is already there if this component is the whole page.
  const own = document.querySelector("[data-front-explorer]");
  const frame = own ?? el.appendChild(document.createElement("div"));
  if (!own) {
    frame.className = "frame";
    frame.innerHTML = '<div class="splash"><p class="notice info" role="status">Connecting…</p></div>';
  }
  const page = new Page(frame, (...ends) => new Connection(model, ...ends), Boolean(own));
  model.on("remove", () => page.close());
}
