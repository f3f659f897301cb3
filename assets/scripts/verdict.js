// The question and its present answer, and the readouts of the current model.

import { knownOf } from "./drawing.js";
import { strongA } from "./landmarks.js";
import { badge, brief, digits, escaped } from "./words.js";

const LEADERS = {
  pulled: "led by a few pioneers",
  "semi-pushed": "by pioneers and crowd",
  "fully-pushed": "led by the crowd",
};

const times = (ratio) => `<b class="readout-gain">${digits(ratio)} times as long</b>`;
const lifetime = (ne) => `<b>${digits(ne)} generations</b>`;

/** Such as "move more and breed less". */
function effectsOf({ A, B }) {
  const effect = (verb, feedback) => feedback && `${verb} ${feedback > 0 ? "more" : "less"}`;
  return [effect("move", A), effect("breed", B)].filter(Boolean).join(" and ");
}

/** A ratio is always of two predictions, so that it agrees with the map. */
function answerFor(model, known, theory) {
  if (known.isPending) return "…";
  if (!known.ne) {
    const { why, advice } = known.gap ?? { why: "It is not known yet for this front.", advice: "" };
    return escaped(known.noNe ? `There is no answer here: ${known.noNe}.` : `${why} ${advice}`);
  }
  if (theory.isTyped(model)) return `With your laws, about ${lifetime(known.ne)}.`;
  const [here, plain] = [model, { ...model, A: 0, B: 0 }].map((each) => theory.ne(each));
  if (model.A || model.B) {
    const answer = here && plain ? `${times(here / plain)} as with no feedback` : `about ${lifetime(known.ne)}`;
    return `Here crowding makes individuals ${effectsOf(model)}, so it lasts ${answer}.`;
  }
  const A = strongA(model.b, theory);
  const gain = theory.ne({ ...model, A }) / plain;
  const otherwise = gain
    ? `, but ${times(gain)} if crowding makes individuals move more (<i>A</i>&nbsp;=&nbsp;${brief(A)})`
    : "";
  return `About ${lifetime(known.ne)} here, with no feedback from crowding${otherwise}.`;
}

function neCard({ ne, text, span, isPredicted, isPending, noNe, gap }) {
  if (!ne) return { ne: "–", "ne-note": isPending ? "" : noNe || gap?.name || "waiting for replicates…" };
  const value = text ?? digits(ne);
  if (!isPredicted) return { ne: value, "ne-note": `95% interval: ${span}` };
  return { ne: `<span class="predicted">${value}</span>`, "ne-note": `<b>Predicted</b>${span ? `: ${span}` : ""}` };
}

export class Verdict {
  constructor(page) {
    this.page = page;
  }

  draw() {
    const { page } = this;
    const [model] = page.models;
    const known = knownOf(page, model);
    const { regime, nu, speed, isPending, hasNoFisherSpeed } = known;
    const unnamed = Number.isFinite(speed) ? "none" : "no theory";
    // A lesson asks its own questions, and this one's answer would give them away.
    page.root.querySelector(".question").classList.toggle("withheld", Boolean(page.values.lesson));
    page.write({
      answer: answerFor(model, known, page.theory),
      regime: isPending ? "–" : badge(regime, regime ?? unnamed),
      "regime-note": LEADERS[regime] ?? "",
      nu: hasNoFisherSpeed ? "∞" : nu ? nu.toFixed(3) : "–",
      "nu-note": "to pioneers alone",
      ...neCard(known),
    });
  }
}
