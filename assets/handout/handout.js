// The handout's entry point.

import { unpack } from "../scripts/files.js";
import { Page } from "../scripts/page.js";
import { Source } from "./source.js";

async function start(frame, data) {
  const stream = new Blob([unpack(data.tables, Uint8Array)]).stream();
  const tables = await new Response(stream.pipeThrough(new DecompressionStream("gzip"))).json();
  frame.classList.add("handout");
  new Page(frame, (page) => new Source({ ...data, ...tables }, page), true);
}

start(document.querySelector("[data-front-explorer]"), JSON.parse(document.querySelector("#handout").textContent));
