"""How soon the handout moves, and how smoothly in a browser that is slowed as a phone is."""

import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

from explorer.dashboard.handout.writing import handout_of
from explorer.support.assets import LESSONS
from tests.browser.chromium import launch
from verification.common import Report

_SECONDS = 10
_SCENES = {
    "the first screen": "",
    "N = 1e9 at 64 times the speed": "A=4.5&b=0.5&N=1e9&pace=64",
    "a race": "tab=route&A=6&m0=0.021&r0=0.05&N=20000&pin=0_1_0_0.05_0.05_20000&distance=120",
    "founders": "tab=route&m0=0.2&r0=0.1&N=40&distance=20",
    "a comparison": "tab=compare&A=2.4&N=1e6&pin=0_1_0_0.05_0.001_1e6&pace=4",
    "the stage": "show=front,phase&controls=A,N",
}
_MAPS = {"Europe": "tab=plane", "a pass": "tab=plane&habitat=pass&alleles=8&founders=mixed"}
_MAPS["the dish"] = "tab=plane&habitat=dish&alleles=2&founders=mixed"
# Each scene's query, how much the browser is slowed, and the frames a second that it must keep.
_CASES = {name: (query, 6, 20) for name, query in _SCENES.items()}
_CASES |= {name: (query, 4, 15) for name, query in _MAPS.items()}
# Notes the time of each picture of the first live chart.
_WATCH = """
  const clear = CanvasRenderingContext2D.prototype.clearRect;
  const live = ":is([data-live=front], [data-live=land], [data-live=map])";
  window.pictures = [];
  CanvasRenderingContext2D.prototype.clearRect = function (...area) {
    if (this.canvas.matches?.(`${live}[data-which='0'] .moving`)) {
      const now = document.timeline.currentTime;
      if (pictures.at(-1) !== now) pictures.push(now);
    }
    clear.apply(this, area);
  };
"""


def smoothness() -> Report:
    report = Report()
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        path = Path(folder, "class.html")
        path.write_bytes(handout_of([LESSONS]).content)
        for name, (query, slowing, least) in _CASES.items():
            browser = launch(playwright)
            page = browser.new_page(viewport={"width": 1366, "height": 768}, offline=True)
            page.add_init_script(_WATCH)
            page.goto(f"{path.as_uri()}?{query}")
            page.wait_for_function("pictures.length > 5")
            opening = page.evaluate("pictures[5]") / 1000
            throttle = page.context.new_cdp_session(page)
            throttle.send("Emulation.setCPUThrottlingRate", {"rate": slowing})
            page.wait_for_timeout(1000 * _SECONDS)
            since = f"pictures.filter((time) => time > performance.now() - {1000 * _SECONDS})"
            rate = page.evaluate(f"{since}.length") / _SECONDS
            generation = page.locator(".readout-generation").first.text_content()
            browser.close()
            report.add(scene=name, seconds_to_move=opening, frames_a_second=rate, until=generation)
            report.claim(f"{name}: it moves after {opening:.1f} s, within 2", opening <= 2)
            report.claim(f"{name}: {rate:.1f} frames a second, at least {least}", rate >= least)
    return report
