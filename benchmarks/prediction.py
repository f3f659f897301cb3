"""What the predicted N_e and the diagram's shading cost, and how soon a page shows them."""

import itertools
import time
from collections.abc import Callable

import numpy as np
from playwright.sync_api import sync_playwright

from benchmarks.baseline import Baseline
from explorer import FormulaModel, Model, predict
from explorer.theory import prediction
from explorer.theory.continuum import wave_for
from explorer.theory.lattice import tuned_wave
from explorer.theory.surface import ne_surface
from tests.browser.chromium import launch
from tests.browser.driving import PLOT
from tests.browser.serving import CLASSROOM, serving
from verification.common import Report
from verification.random_models import diagram_models

_MOST_BASELINES = 1000
_WIDEST = Model(m0=0.5, r0=0.0005, N=10**9)
_TYPED = (
    FormulaModel(migration="0.2 / (1 + rho)", growth="0.01 * (1 - rho^2)", N=10**6),
    FormulaModel(migration="0.2", growth="0.05 * (1 - rho) * (rho - 0.25)"),
    FormulaModel(migration="0.5", growth="0.00011 * (1 - rho)", N=10**9),
)
_IMAGE = f"({PLOT})('phase')?.renderers.find(r => r.name === 'image')?.data_source.data.image[0]"
_UNTIL = """const until = async (isReady) => {
  while (!isReady()) await new Promise(wake => setTimeout(wake, 5));
  await new Promise(requestAnimationFrame);
  return performance.now() / 1000;
};"""
# Keeps the seconds from the front's first picture until the shading's.
_ON_ARRIVAL = f"""{_UNTIL}
const front = until(() => document.querySelector("[data-chart=front] .moving")?.style.width);
const shading = until(() => window.Bokeh?.documents && {_IMAGE});
window.lag = Promise.all([front, shading]).then(([first, second]) => second - first);"""
# Resolves with the seconds from entering a value until the new shading has been painted.
_CHANGE = f"""async ([name, value]) => {{ {_UNTIL}
  const box = document.querySelector(`input[type=text][name="${{name}}"]`);
  const [before, start] = [{_IMAGE}, performance.now() / 1000];
  box.value = value;
  box.dispatchEvent(new Event("change", {{ bubbles: true }}));
  return await until(() => {_IMAGE} !== before) - start;
}}"""


def _seconds(compute: Callable[[Model], object], model: Model) -> float:
    """The least of three tries, each with nothing remembered."""
    times = []
    for _ in range(3):
        for cached in prediction._predict, wave_for, tuned_wave:
            cached.cache_clear()
        start = time.perf_counter()
        compute(model)
        times.append(time.perf_counter() - start)
    return min(times)


def cost() -> Report:
    report, baseline = Report(), Baseline()
    drawn = [*itertools.islice(diagram_models(seed=3), 300), _WIDEST]
    for name, compute, models in (
        ("nu alone", lambda model: predict(model).nu, drawn),
        ("a shaded diagram", ne_surface, [Model(b=b, N=10**6) for b in (0.5, 1, 2)]),
        ("N_e", lambda model: predict(model).ne, drawn),
        ("N_e of a typed law", lambda model: predict(model).ne, _TYPED),
    ):
        unit = baseline.seconds()
        times = np.array([_seconds(compute, model) for model in models])
        costs = times / min(unit, baseline.seconds())
        report.add(case=name, ms=1000 * np.median(times), median=np.median(costs), worst=max(costs))
        text = f"{name}: {max(costs):,.0f} baselines at worst, at most {_MOST_BASELINES:,}"
        report.claim(text, max(costs) <= _MOST_BASELINES)
    return report


def shading() -> Report:
    """In Chromium, with the front playing and its estimate running."""
    report, lags = Report(), []
    with serving(*CLASSROOM) as server, sync_playwright() as playwright:
        page = launch(playwright).new_page(viewport={"width": 1366, "height": 768})
        page.add_init_script(_ON_ARRIVAL)
        for b in 0.6, 1.7, 1:
            page.goto(f"{server.url}?b={b}")
            lags.append(page.evaluate("window.lag"))
        report.add(case="after the first picture", median=np.median(lags), worst=max(lags))
        report.claim(f"it is there {max(lags):.2f} s after the first picture", max(lags) <= 1)
        for name, values in ("N", np.geomspace(2e4, 1e8, 10)), ("b", np.linspace(0.3, 3.9, 10)):
            delays = []
            for value in values:
                page.wait_for_timeout(1000)
                delays.append(page.evaluate(_CHANGE, [name, f"{value:.2g}"]))
            report.add(case=f"a change of {name}", median=np.median(delays), worst=max(delays))
            report.claim(f"it follows {name} in {max(delays):.2f} s at worst", max(delays) <= 0.5)
    return report
