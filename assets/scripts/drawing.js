// What the browser draws by itself: all that is predicted, and all that the page and the handout both say.
// The server, or the handout in its place, supplies only the settings and the `facts` of its runs.

/**
 * Each is a class that is made from the page. Its `draw` is called after any change, while one of its `tabs` is
 * open, or always if it names none. It may have `taps` for its charts, `buttons` for its `data-local`, and `close`.
 */
export const DRAWERS = [];

/**
 * A model's nu, regime, speed and N_e. They are the server's once it has caught up with the controls, and until
 * then the browser's own. Only the server's have an interval, as the text `span`.
 */
export function knownOf({ theory, facts }, model) {
  const text = theory.textOf(model);
  const served = facts.fronts?.find((each) => theory.textOf(theory.modelOf(each.model)) === text);
  const own = theory.isTyped(model) ? { isPending: true } : { ...theory.predict(model), isPredicted: true };
  return served ? { gap: served.ne ? null : own.gap, ...served } : own;
}
