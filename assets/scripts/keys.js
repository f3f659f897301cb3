// The keys of a lecturer and of a clicker.

const PAGES = { PageDown: 1, PageUp: -1 };
const SIDEWAYS = { ArrowRight: 1, ArrowLeft: -1 };
const ARROWS = { ...SIDEWAYS, ArrowDown: 1, ArrowUp: -1 };
const TYPED = "input:is([type=text], [type=file]), textarea";
const PRESSED = "button, summary, input:is([type=checkbox], [type=radio])";
const STEPPED = "select, [type=range], [type=radio], .handle, [role=tab]"; // These take such keys for themselves.

export const isFramed = window !== window.top;

/** Give the keyboard back to the slides around this frame. Those of reveal.js can be turned from here too. */
export function backToSlides(by) {
  document.activeElement?.blur();
  parent.focus();
  if (by) parent.postMessage(JSON.stringify({ method: by > 0 ? "next" : "prev", args: [] }), "*");
}

/** They are heard before any control's own, so that a clicker never changes the model. */
export function listenToKeys(page, signal) {
  const scope = page.isWhole ? document : page.frame;
  const isInSlides = isFramed && page.isWhole;
  let isTabbing = false; // Whether it was the keyboard that last moved the focus.
  const point = () => {
    isTabbing = false;
  };
  scope.addEventListener("pointerdown", point, { signal, capture: true });

  /** By how many pages this key turns. In a presentation, a control that was only clicked gets no arrows. */
  function turnFor({ key, target, shiftKey }) {
    if (key in PAGES) return PAGES[key];
    const isPresenting = page.stage.isUp && (page.lesson.lesson || isInSlides);
    const isTaken = target.matches(TYPED) || (target.matches(STEPPED) && (isTabbing || !isPresenting));
    if (isTaken || shiftKey) return 0;
    return (isPresenting ? ARROWS : page.lesson.lesson && SIDEWAYS)?.[key] ?? 0;
  }

  function turn(event, by) {
    const isTurned = page.lesson.turn(by);
    if (!isTurned && isInSlides) backToSlides(by);
    if (!(isTurned || isInSlides || event.target.matches(STEPPED))) return; // It scrolls the page.
    event.preventDefault();
    event.stopPropagation();
  }

  function act(event) {
    const { key, target } = event;
    isTabbing ||= key === "Tab";
    if (!page.root || event.ctrlKey || event.metaKey || event.altKey) return;
    const by = turnFor(event);
    if (by) turn(event, by);
    // Space presses a button only if the keyboard has moved to it.
    const isTaken = target.matches(`${TYPED}, select`) || (isTabbing && target.matches(PRESSED));
    if (key === " " && page.player.live && !isTaken) {
      event.preventDefault();
      if (!event.repeat) page.player.setPlaying(!page.player.playing);
    }
    if (key === "Enter" && target.matches("[data-box] input")) page.lesson.enter(target);
  }
  scope.addEventListener("keydown", act, { signal, capture: true });
  document.addEventListener("keydown", ({ key }) => key === "Escape" && page.escape(), { signal });
  // In its own full screen, the browser keeps Escape for itself.
  page.frame.addEventListener("fullscreenchange", () => document.fullscreenElement || page.stage.back(), { signal });
}
