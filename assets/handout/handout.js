// The handout's entry point.

import { Page } from "../scripts/page.js";
import { Source } from "./source.js";

const frame = document.querySelector("[data-front-explorer]");
const data = JSON.parse(document.querySelector("#handout").textContent);
frame.classList.add("handout");
new Page(frame, (page) => new Source(data, page), true);
