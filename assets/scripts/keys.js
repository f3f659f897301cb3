// The keys of a lecturer and of a clicker.

const TURNS = { PageDown: 1, PageUp: -1 };
const TYPED = "input:is([type=text], [type=file]), textarea, select";
const PRESSED = "button, summary, input:is([type=checkbox], [type=radio])";

/** They are heard before any control's own, of which a slider would take PageDown. */
export function listenToKeys(page, signal) {
  const scope = page.isWhole ? document : page.frame;
  let isTabbing = false; // Space presses a button only if the keyboard has just moved to it.
  const point = () => {
    isTabbing = false;
  };
  scope.addEventListener("pointerdown", point, { signal, capture: true });

  function act(event) {
    const { key, target } = event;
    if (key !== " " && key !== "Shift") isTabbing = key === "Tab" || key.startsWith("Arrow");
    if (!page.root || event.ctrlKey || event.metaKey || event.altKey) return;
    if (key in TURNS && page.lesson.lesson && !target.matches("select")) {
      event.preventDefault();
      page.lesson.turn(TURNS[key]);
    }
    const isTaken = target.matches(TYPED) || (isTabbing && target.matches(PRESSED));
    if (key === " " && page.player.live && !isTaken) {
      event.preventDefault();
      if (!event.repeat) page.player.setPlaying(!page.player.playing);
    }
    if (key === "Enter" && target.name === "prediction") page.root.querySelector("[data-local=onward]").click();
  }
  scope.addEventListener("keydown", act, { signal, capture: true });
  document.addEventListener("keydown", ({ key }) => key === "Escape" && page.escape(), { signal });
  // In its own full screen, the browser keeps Escape for itself.
  page.frame.addEventListener("fullscreenchange", () => document.fullscreenElement || page.stage.back(), { signal });
}
