"""The browser's science against the Python: its predictions, its maps, and the handout's runs.

``tests/browser/test_handout_science.py`` runs the same checks with less work.
"""

import itertools
import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np
from playwright.sync_api import sync_playwright
from scipy import stats

from explorer import Model, estimate, predict, route
from explorer.sim.fronts.plan import plan_for
from explorer.theory.headcount import individuals_in_front
from explorer.theory.phase import nu_at
from explorer.theory.regimes import NU_CRITICAL
from tests.browser.chromium import launch
from tests.browser.handout_science import Science
from verification.common import Report
from verification.maps import TABLE, against, at_the_end, corridor
from verification.random_models import diagram_models, steep_models

_BINS = 40
_LIMITS = {"nu": 0.005, "ne": 0.15, "exponent": 0.1, "individuals": 0.05}
# On either side of each change of method, and at the ends of the range.
_BINOMIALS = [(1, 0.3), (19, 0.5), (20, 0.5), (40, 0.26), (40, 0.9), (1000, 0.0099), (1000, 0.01)]
_BINOMIALS += [(10**4, 0.4), (10**9, 2e-9), (10**9, 1.1e-8), (10**9, 0.37), (10**9, 1 - 3e-8)]
FRONTS = (
    Model(m0=0.2, r0=0.05, N=1000),
    Model(A=3, m0=0.1, r0=0.05, N=200),
    Model(A=1, b=0.5, B=5, m0=0.1, r0=0.02, N=200),
)
SLOW_FRONTS = Model(N=1000, r0=0.004), Model(m0=0.2, r0=0.05, N=10**9)


def _exponent(model: Model) -> float | None:
    """By the solver, over the decade around N."""
    smaller = round(min(max(model.N / math.sqrt(10), 10), 10**8))
    low, high = (predict(replace(model, N=N)).ne for N in (smaller, 10 * smaller))
    return math.log10(high / low) if low and high else None


def predictions(science: Science, count: int) -> Report:
    """On models from the whole range, and half as many where N_e climbs most steeply."""
    models = [*itertools.islice(diagram_models(seed=5), count)]
    models += itertools.islice(steep_models(seed=5), count // 2)
    misses: dict[str, list[float]] = {name: [] for name in _LIMITS}
    report, misnamed, unsolved = Report(), [], 0
    for model, found in zip(models, science.predictions(models), strict=True):
        theory = predict(model)
        misses["nu"].append(found["nu"] - theory.nu)
        misses["individuals"].append(found["individuals"] / individuals_in_front(model) - 1)
        if found["regime"] != theory.regime:
            misnamed.append(min(abs(theory.nu - edge) for edge in (1, NU_CRITICAL)))
        if found["ne"] and theory.ne:
            misses["ne"].append(found["ne"] / theory.ne - 1)
        unsolved += bool(found["ne"] and not theory.ne)
        if found["exponent"] is not None and (exponent := _exponent(model)) is not None:
            misses["exponent"].append(found["exponent"] - exponent)
    for name, limit in _LIMITS.items():
        worst = np.abs(misses[name]).max()
        report.add(quantity=name, rms=np.sqrt(np.mean(np.square(misses[name]))), worst=worst)
        report.claim(f"{name} is off by {worst:.2g} at worst, within {limit}", worst <= limit)
    report.claim(f"{unsolved} have an N_e where the solver has none", not unsolved)
    reach = max(misnamed, default=0)
    report.claim(f"{len(misnamed)} are misnamed, within {reach:.1g} of a boundary", reach < 0.002)
    return report


def maps(count: int) -> list[Model]:
    """Half are where N_e climbs most steeply."""
    drawn = (itertools.islice(each(seed=6), count // 2) for each in (diagram_models, steep_models))
    return [replace(model, A=0, B=0) for model in itertools.chain(*drawn)]


def _beyond(value: float, low: float, high: float) -> float:
    """The share by which a value lies outside a band."""
    return max(low / value, value / high, 1) - 1


def pixels(science: Science, models: Iterable[Model], count: int) -> Report:
    """Each map as it is painted. Half of the pixels are on the outlines of its bands."""
    report, random = Report(), np.random.RandomState(1)
    misses: dict[str, list[float]] = {"ratio": [], "ne": []}
    unsolved = 0
    for model, shading in itertools.product(models, misses):
        plain = predict(replace(model, A=0, B=0)).ne if shading == "ratio" else 1
        for pixel in science.pixels(model, shading, random.uniform(size=count)):
            if not pixel["band"]:
                continue
            ne = predict(replace(model, A=pixel["A"], B=pixel["B"])).ne
            if ne and plain:
                misses[shading].append(_beyond(ne / plain, *pixel["band"]))
            else:
                unsolved += 1
    for shading, found in misses.items():
        report.add(shading=shading, pixels=len(found), worst=max(found))
        report.claim(f"{shading}: {max(found):.1%} outside its band at worst", max(found) <= 0.15)
    report.claim(f"{unsolved} pixels are shaded where the solver has no N_e", not unsolved)
    return report


def diagram(science: Science, shapes: list[float]) -> Report:
    report = Report()
    for b, A in itertools.product(shapes, (0, 12)):
        worst = 0.0
        for name, As, Bs in science.isoclines(Model(A=A, b=b, m0=0.01)):
            level = NU_CRITICAL if name == "ν = 1.06" else float(name.removeprefix("ν = "))
            worst = max(worst, np.nanmax(abs(nu_at(np.array(As), b, np.array(Bs)) / level - 1)))
        report.claim(f"b = {b:g}: the curves are within {worst:.2%} of their nu", worst < 0.001)
    return report


def sampler(science: Science, count: int) -> Report:
    """Pearson's test, in bins of about equal chance with one more for each far tail."""
    report = Report()
    for n, p in _BINOMIALS:
        law, (values, times) = stats.binom(n, p), science.draws(n, p, count)
        shares = [50 / count, *np.arange(1, _BINS) / _BINS, 1 - 50 / count]
        tops = np.unique([*law.ppf(shares), n])
        seen = np.bincount(np.searchsorted(tops, values), times, len(tops))
        chance = stats.chisquare(seen, count * np.diff(law.cdf(tops), prepend=0)).pvalue
        report.claim(f"Bin({n}, {p}): a chance of {chance:.2g}", chance > 1e-4)
    return report


def _agree(report: Report, name: str, ours: float, error: float, theirs: tuple[float, ...]) -> None:
    """``theirs`` is a value and the ends of its 95% interval."""
    value, low, high = theirs
    errors = (ours - value) / math.hypot(error, (high - low) / 4)
    report.add(quantity=name, handout=ours, error=error, python=value, errors=errors)
    report.claim(f"{name}: {errors:+.1f} standard errors apart", abs(errors) < 3.5)


def fronts(science: Science, models: tuple[Model, ...], runs: int, precision: float) -> Report:
    """The speed, and the decay of H over N_e generations, once the box has forgotten its start."""
    report = Report()
    for model in models:
        found = estimate(model, method="lattice", precision=precision, seed=1)
        plan = plan_for(model)
        settled = 2 * round(plan.relaxation + plan.scenery / found.speed)
        times = [settled, settled + round(found.ne)]
        positions, diversity = science.fronts(model, runs, times)
        speeds = np.diff(positions)[:, 0] / np.diff(times)
        speed = found.speed, found.speed_low, found.speed_high
        _agree(report, f"speed of {model.changes()}", speeds.mean(), stats.sem(speeds), speed)
        means = diversity.mean(axis=0)
        fall = math.log(means[0] / means[1])
        ne, doubt = (times[1] - times[0]) / fall, stats.sem(np.diff(diversity / means)[:, 0]) / fall
        theirs = found.ne, found.ne_low, found.ne_high
        _agree(report, f"N_e of {model.changes()}", ne, ne * doubt, theirs)
    return report


def routes(science: Science, runs: int) -> Report:
    report, model = Report(), FRONTS[0]
    newcomers = [{"generation": 150, "distance": "tip", "count": 100}]
    for name, ice, introductions in ("free", None, []), ("ice", 0.05, []), ("tip", None, newcomers):
        given = [tuple(each.values()) for each in introductions]
        found = route(
            model, distance=30, habitat_speed=ice, introductions=given, replicates=4 * runs, seed=1
        )
        ours = science.routes(model, runs, 30, ice, introductions)
        for field, values in zip(("generations", "heterozygosity"), ours, strict=True):
            theirs = tuple(getattr(found, field + end) for end in ("", "_low", "_high"))
            _agree(report, f"{name}: {field}", values.mean(), stats.sem(values), theirs)
    return report


def invasions(science: Science, rows: list, runs: int) -> Report:
    """Against these rows of the table of ``verification/maps.py``."""
    report = Report()
    for model, middle, row in rows:
        found = zip(*science.maps(model, corridor(middle), 8, runs), strict=True)
        ours = np.array([at_the_end(times[:, None], x.T[..., None]) for times, x in found])
        worst = np.abs(against(row, ours)).max()
        report.add(A=model.A, middle=middle, means=ours.mean(axis=0).round(3).tolist())
        report.claim(f"A = {model.A:g}, {middle}: {worst:.1f} standard errors apart", worst < 3.5)
    return report


@contextmanager
def _science() -> Iterator[Science]:
    with sync_playwright() as playwright:
        yield Science(launch(playwright).new_page())


def check() -> Report:
    report = Report()
    with _science() as science:
        for part in (
            predictions(science, 2000),
            pixels(science, maps(40), 60),
            diagram(science, np.arange(0.25, 4.01, 0.15).round(2).tolist()),
            sampler(science, 20_000_000),
            fronts(science, FRONTS, 8000, 0.01),
            fronts(science, SLOW_FRONTS, 1000, 0.03),
            routes(science, 4000),
            invasions(science, TABLE, 200),
        ):
            report.rows += part.rows
            report.claims |= part.claims
    return report
