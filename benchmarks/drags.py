"""How closely the cuts and the readouts follow a drag, in Chromium at full speed and slowed."""

import itertools

import numpy as np
from playwright.sync_api import Page, sync_playwright

from tests.browser.chromium import launch
from tests.browser.driving import PLOT, pixel, type_in, wait_for_rows
from tests.browser.serving import CLASSROOM, serving
from verification.common import Report

_LIMITS = {1: 0.1, 6: 0.5}  # Seconds at the 95th percentile, by how much the browser is slowed.
_VIEWS = {"front": ("phase", "ne-A", "ne-N"), "diagram": ("map", "upper", "lower")}
_SWEEPS, _MOVES, _GAP_MS = 3, 30, 30

# Notes each move that raises the control's value, with the time at which the mouse made it. It
# also notes each painting of a cut, with the value that the ring on the leading cut then has.
# The readouts are written in the same step as the cuts, before those are painted.
_WATCH = f"""([name, cuts]) => {{
  const box = document.querySelector(`input[type=text][name=${{name}}]`);
  const plots = cuts.map({PLOT}), log = window.log = {{ moves: [], paints: cuts.map(() => []) }};
  const value = () => Number(box.value.replaceAll(",", ""));
  const ring = () => plots[0].renderers.find(r => r.name === "dots").data_source.data.x[0];
  let moved, last = value();
  const note = () => value() > last && log.moves.push([moved, last = value()]);
  addEventListener("pointermove", (event) => {{ moved = event.timeStamp; }}, true);
  for (const type of ["pointermove", "input"]) addEventListener(type, note);
  plots.forEach((plot, k) => Bokeh.index.get_one(plot).repainted.connect(() => {{
    const shown = ring();
    setTimeout(() => log.paints[k].push([performance.now(), shown]));
  }}));
}}"""


def _path(page: Page, name: str, diagram: str) -> np.ndarray:
    """From the ring or the slider's thumb, up to the right."""
    if name == "A":
        return np.linspace(pixel(page, diagram, 0, 0), pixel(page, diagram, 3.5, 2), _MOVES + 1)
    box = page.locator(f"[type=range][name={name}]").bounding_box()
    assert box
    across = box["x"] + box["width"] * np.linspace(0.38, 0.95, _MOVES + 1)
    return np.column_stack([across, 0 * across + box["y"] + box["height"] / 2])


def _delays(page: Page, view: str, name: str, slowing: int) -> list[float]:
    """For each move of one sweep, the seconds until both cuts have shown it or a later one."""
    diagram, *cuts = _VIEWS[view]
    throttle = page.context.new_cdp_session(page)
    for cut in cuts:
        wait_for_rows(page, cut, "dots")
    type_in(page, "A", "0" if name == "A" else "1.5")
    page.wait_for_timeout(1500)
    page.evaluate(_WATCH, [name, cuts if name == "A" else cuts[::-1]])
    start, *path = _path(page, name, diagram)
    throttle.send("Emulation.setCPUThrottlingRate", {"rate": slowing})
    page.wait_for_timeout(1000)  # A slow device is slow before the drag too, and the page notices.
    page.mouse.move(*start)
    page.mouse.down()
    for spot in path:
        page.mouse.move(*spot)
        page.wait_for_timeout(_GAP_MS)
    page.wait_for_timeout(1000 * slowing**0.5)
    page.mouse.up()
    log = page.evaluate("log")
    throttle.send("Emulation.setCPUThrottlingRate", {"rate": 1})

    def shown(paints: list[list[float]], moved: float, value: float) -> float:
        later = (time for time, ring in paints if time > moved and ring >= 0.999 * value)
        return next(later, np.inf)

    return [
        (max(shown(paints, moved, value) for paints in log["paints"]) - moved) / 1000
        for moved, value in log["moves"]
    ]


def following() -> Report:
    """The ring, and the slider of N, which also has the map shaded anew."""
    report = Report()
    with serving(*CLASSROOM) as server, sync_playwright() as playwright:
        page = launch(playwright).new_page(viewport={"width": 1366, "height": 768})
        for (slowing, limit), view, name in itertools.product(_LIMITS.items(), _VIEWS, "AN"):
            delays = []
            for _ in range(_SWEEPS):
                page.goto(f"{server.url}?tab={view}&A=0&B=0&N=1e4")
                delays += _delays(page, view, name, slowing)
            case, slow = f"{view}, dragging {name}, slowed {slowing}x", np.quantile(delays, 0.95)
            report.add(
                case=case, moves=len(delays), median=np.median(delays), p95=slow, worst=max(delays)
            )
            report.claim(f"{case}: {slow:.3f} s (95%), at most {limit}", slow <= limit)
    return report
