// Where a phase diagram has all three regimes, and a model that stands for strong feedback.

const RIGHT_EDGES = [1, 1.5, 2, 3, 4, 5, 6, 8, 10, 12];
const TOP_EDGES = [6, 8, 10, 12];

const edgeFor = (value, edges) => edges.find((edge) => edge >= value - 0.01) ?? edges.at(-1);

/** A round A that is about twice what makes a front fully-pushed. */
export function strongA(b, theory) {
  return edgeFor(2 * theory.feedbackFor(theory.criticalNu, { b, B: 0 }, "A"), RIGHT_EDGES);
}

/** The ranges of A and of B that give each regime room, and hold these models. */
export function viewFor(models, theory) {
  const { A, B } = theory.parameters;
  const most = (measure) => Math.max(...models.map(measure));
  const right = most((model) => Math.max(strongA(model.b, theory), 1.04 * model.A));
  const left = models.every((model) => theory.applies(model)) ? -most(({ b }) => -theory.lowestA(b)) : A.low;
  const top = most((model) => 1.04 * model.B);
  return { x: [left, edgeFor(right, RIGHT_EDGES)], y: [B.low, edgeFor(top, TOP_EDGES)] };
}
