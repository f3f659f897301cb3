"""``infer`` on simulated experiments: do its intervals cover, and are its verdicts right?"""

import math
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import cache
from multiprocessing import get_context

import numpy as np
import pandas as pd

from explorer import Expansion, FormulaModel, Model, estimate, infer, predict
from explorer.inference.group import LifeCycle, expansion_of
from explorer.jobs.pool import default_workers
from explorer.jobs.runs import finish
from explorer.measurements.reading import Hints, contents_of
from explorer.theory.regimes import REGIMES
from verification.common import Report
from verification.experiments import Design, table_of

EXPERIMENTS, REPEATS = 300, 20
BASE = Model(m0=0.1, r0=0.05, N=1000)
# Pulled with A + B / 2 at most half of its limit, the middle of the band, and nu of 1.15 or more.
CLEAR = {
    "pulled": BASE,
    "pulled, A = 0.4": replace(BASE, A=0.4),
    "pulled, B = 1": replace(BASE, B=1),
    "semi-pushed, A = 1.5": replace(BASE, A=1.5),
    "semi-pushed, B = 3.2": replace(BASE, B=3.2),
    "fully-pushed, A = 4": replace(BASE, A=4, m0=0.06),
    "fully-pushed, B = 8": replace(BASE, B=8),
    "fully-pushed, A = 2, B = 3": replace(BASE, A=2, B=3),
}


def _typed(growth: str, A: float = 0) -> Model:
    return FormulaModel(growth=growth, A=A, m0=0.1, N=1000)


# Each is a model, and how its individuals move where that is not to the next patch.
FOREIGN = {
    **{
        f"b = {b}, A = {A}": (replace(BASE, A=A, b=b, m0=0.06), {})
        for b, feedbacks in (
            (0.25, (0.4, 1.5)),
            (0.5, (0.2, 0.8, 1.5, 3)),
            (2, (1.5, 2.5, 4)),
            (4, (3,)),
        )
        for A in feedbacks
    },
    "strong Allee effect": (_typed("0.4 * (1 - rho) * (rho - 0.15)"), {}),
    "no growth when sparse": (_typed("0.3 * (1 - rho) * rho"), {}),
    "saturating Allee effect": (_typed("(1 - rho) * (0.03 + 0.1 * rho / (rho + 0.1))"), {}),
    "Beverton-Holt, R = 1.1": (_typed("1.1 / (1 + 0.1 * rho) - 1"), {}),
    "Beverton-Holt, R = 1.1, A = 3": (_typed("1.1 / (1 + 0.1 * rho) - 1", 3), {}),
    "Beverton-Holt, R = 1.25": (_typed("1.25 / (1 + 0.25 * rho) - 1"), {}),
    "theta-logistic": (_typed("0.05 * (1 - rho^3)", 0.5), {}),
    **{
        f"{name}, A = {A}, B = {B}": (replace(BASE, A=A, B=B, m0=m0), moves)
        for name, m0, moves in (
            ("jumps of 2", 0.04, {"jump": 2, "patches": 50}),
            ("jumps of 3", 0.02, {"jump": 3, "patches": 70}),
            ("jumps of 6", 0.02, {"jump": 6, "patches": 140}),
            ("rare jumps of 5", 0.05, {"jump": 5, "rare": 0.05, "patches": 70}),
        )
        for A, B in ((0, 0), (1.5, 0), (4, 0), (0, 8))
    },
}
# These are semi-pushed through their sparsest patches alone, and look much like a pulled front.
HIDDEN = {
    "dispersal, A = 0.4": replace(BASE, A=0.4, b=0.25, m0=0.06),
    "dispersal, A = 0.45 and m0 = 0.15": replace(BASE, A=0.45, b=0.25, m0=0.15),
    "growth": _typed("0.04 * (1 - rho) * (1 + 0.7 * (rho + 0.0001)^0.25)"),
}
FOREIGN_DESIGNS = Design(), Design(populations=24, error=0.02), Design(populations=5, error=0.1)
FOREIGN_SEEDS = range(200, 205)  # Not those on which the chances of the shapes were chosen.


def quickly(table: pd.DataFrame, cycle: LifeCycle) -> Expansion:
    """All that ``infer`` says of a table's one group, but for N_e."""
    (populations,) = contents_of(table, Hints()).censuses.values()
    return finish(expansion_of({}, populations, cycle, 1, wants_ne=False))


def without_ne(model: Model, design: Design, seed: int, generation: float | None = 1) -> Expansion:
    return quickly(table_of(model, design, seed), LifeCycle(generation))


def _inferred(cases: list[tuple]) -> list[tuple[Model, Expansion]]:
    """Each case is the arguments of ``without_ne``."""
    found = processes().map(without_ne, *zip(*cases, strict=True))
    return [(case[0], each) for case, each in zip(cases, found, strict=True)]


@cache
def processes() -> ProcessPoolExecutor:
    return ProcessPoolExecutor(default_workers(), get_context("spawn"))


def random_experiment(seed: int) -> tuple[Model, Design]:
    """Each regime in turn. Many landscapes are too short, so the front reaches their end."""
    dice = np.random.RandomState(seed)
    while True:
        A, B = (
            dice.uniform(-0.4, 5) * (dice.rand() < 0.7),
            dice.uniform(-0.8, 9) * (dice.rand() < 0.6),
        )
        m0, r0, N = np.exp(dice.uniform(np.log([0.03, 0.02, 200]), np.log([0.3, 0.1, 20_000])))
        if m0 * (1 + 2 * A) < 1:
            model = Model(A=A, B=B, m0=m0, r0=r0, N=round(N))
            if predict(model).regime == REGIMES[seed % 3]:
                break
    censuses, gap = dice.randint(8, 21), dice.choice([4, 10, 15])
    travel = (predict(model).speed or 0) * censuses * gap
    design = Design(
        populations=dice.randint(3, 21),
        censuses=censuses,
        gap=gap,
        error=dice.choice([0, 0.02, 0.05, 0.1, 0.15]),
        patches=round(8 + travel * dice.uniform(0.1, 1.5)),
        start=dice.choice(["end", "end", "end", "middle", "both"]),
        missed=dice.choice([0, 0.1, 0.25]),
    )
    return model, design if design.start == "end" else replace(design, patches=2 * design.patches)


def _truth(model: Model) -> dict[str, float]:
    rates = {"growth_rate": math.log1p(model.r0), "diffusion": model.m0 / 2, "capacity": model.N}
    return rates | {"A": model.A, "B": model.B, "nu": predict(model).nu or math.nan}


def covers(found: Expansion, name: str, truth: float) -> bool:
    low, high = getattr(found, f"{name}_low"), getattr(found, f"{name}_high")
    return bool(
        (low or -math.inf) - 1e-3 * abs(truth) * (name == "nu")
        <= truth
        <= (math.inf if high is None else high) + 1e-9
    )


def _tally(
    report: Report, results: list[tuple[Model, Expansion]], **labels: object
) -> dict[str, float]:
    named = [(x.regime == predict(m).regime) for m, x in results if x.regime in REGIMES]
    shares = {
        "right": sum(named) / len(results),
        "wrong": (len(named) - sum(named)) / len(results),
        "misfit": float(np.mean([not x.reproduced for _, x in results])),
    }
    report.add(**labels, experiments=len(results), **shares)
    return shares


def _coverage(report: Report, results: list[tuple[Model, Expansion]], part: str) -> None:
    fitted = [(_truth(model), found) for model, found in results if found.A_low is not None]
    shares = {
        x: np.mean([covers(found, x, truth[x]) for truth, found in fitted]) for x in fitted[0][0]
    }
    report.add(part=part, experiments=len(fitted), **shares)
    if len(fitted) >= 100:
        report.claim(f"{part}: each interval covers 90% or more", min(shares.values()) >= 0.9)


def whole_range() -> Report:
    report, cases = Report(), [random_experiment(seed) for seed in range(EXPERIMENTS)]
    results = _inferred([(*case, seed) for seed, case in enumerate(cases)])
    parts = {
        "all": lambda _: True,
        "error 10% or more": lambda x: x.error >= 0.1,
        "no error": lambda x: x.error == 0,
        "3 to 6 populations": lambda x: x.populations <= 6,
        "missed censuses": lambda x: x.missed > 0,
        "two fronts": lambda x: x.start != "end",
    }
    for part, test in parts.items():
        _coverage(
            report, [x for x, (_, design) in zip(results, cases, strict=True) if test(design)], part
        )
    at_the_end = [
        x
        for x, (_, design) in zip(results, cases, strict=True)
        if design.start == "end"
        and x[1].evidence
        and x[1].evidence.populations[0].counts[-1, -1] > x[0].N / 2
    ]
    _coverage(report, at_the_end, "reaching the far end")
    for k, regime in enumerate(REGIMES):
        _tally(report, results[k::3], part=regime)
    report.claim("under 5% are named wrongly", _tally(report, results, part="all")["wrong"] < 0.05)
    smooth = _inferred([(*case, seed, None) for seed, case in enumerate(cases[:120])])
    _coverage(report, smooth, "no generation time")
    wrong = _tally(report, smooth, part="no generation time")["wrong"]
    report.claim("no generation time: under 5% are named wrongly", wrong < 0.05)
    return report


def standard_design() -> Report:
    report, results = Report(), []
    for name, model in CLEAR.items():
        own = _inferred([(model, Design(), seed) for seed in range(100, 100 + REPEATS)])
        _tally(report, own, model=name, nu=predict(model).nu)
        results += own
    _tally(report, results, model="all")
    results = [each for each in results if predict(each[0]).regime != "semi-pushed"]
    shares = _tally(report, results, model="pulled and fully-pushed")
    report.claim("60% of the clear ones are named", shares["right"] >= 0.6)
    return report


def foreign_laws(generation: float | None = 1) -> Report:
    """Without a generation time each fit is slower, so only the first design is tried."""
    report, results = Report(), []
    tried = FOREIGN_DESIGNS if generation else FOREIGN_DESIGNS[:1]
    for name, (model, moves) in FOREIGN.items():
        designs = [replace(design, **moves) for design in tried]
        own = _inferred([(model, x, seed, generation) for x in designs for seed in FOREIGN_SEEDS])
        _tally(report, own, law=name, truth=predict(model).regime)
        results += own
    shares = _tally(report, results, law="all")
    report.claim("none is named wrongly", shares["wrong"] == 0)
    return report


def hidden_feedback() -> Report:
    """On seeds that played no part in the choice of the rule."""
    report = Report()
    for name, model in HIDDEN.items():
        own = _inferred([(model, x, seed) for x in FOREIGN_DESIGNS for seed in range(400, 415)])
        wrong = _tally(report, own, law=name, nu=predict(model).nu)["wrong"]
        report.claim(f"{name}: {wrong:.1%} are named wrongly, under 5%", wrong < 0.05)
    return report


def advice() -> Report:
    """Each undetermined experiment is made afresh with the populations that it asks for."""
    report, small, results = Report(), Design(populations=4, censuses=12, patches=30), []
    for name, model in CLEAR.items():
        first = _inferred([(model, small, seed) for seed in range(REPEATS // 2)])
        asked = [x.populations_needed for _, x in first if x.populations_needed]
        designs = [replace(small, populations=count) for count in asked]
        if own := designs and _inferred([(model, x, 1000 + k) for k, x in enumerate(designs)]):
            _tally(report, own, model=name, median_asked=float(np.median(asked)))
            results += own
    report.claim("about half are then named", 0.35 < _tally(report, results)["right"] < 0.8)
    return report


def single_moves() -> Report:
    """Real individuals each move by chance. Under a ceiling, some who arrive are then lost.

    Coverage is only reported for the ceiling, where it is known to fall a little short of 90%.
    """
    report, cases = Report(), [random_experiment(seed) for seed in range(150)]
    for part, ceiling, count in ("no ceiling", False, 150), ("a ceiling", True, 90):
        results = _inferred(
            [
                (m, replace(x, singly=True, ceiling=ceiling), k)
                for k, (m, x) in enumerate(cases[:count])
            ]
        )
        _coverage(report, results, part)
        wrong = _tally(report, results, part=part)["wrong"]
        report.claim(f"{part}: under 5% are named wrongly", wrong < 0.05)
    return report


def lifetimes() -> Report:
    report, ratios, covered = Report(), [], []
    for seed in range(1000, 1100):
        model, design = random_experiment(seed)
        (found,) = infer(table_of(model, design, seed), generation_time=1, workers=1).groups
        truth = estimate(model, precision=0.05, seed=seed, method="auto").ne
        if found.ne and truth:
            covered.append(covers(found, "ne", truth))
            ratios.append([found.ne / truth, (found.ne_high or math.inf) / (found.ne_low or 1e-9)])
    (low, median, high), width = (
        np.quantile(np.array(ratios)[:, 0], [0, 0.5, 1]),
        np.median(ratios, axis=0)[1],
    )
    report.add(
        with_ne=len(covered),
        covers=np.mean(covered),
        lowest=low,
        median=median,
        highest=high,
        high_over_low=width,
    )
    report.claim("N_e's interval covers 90% or more", np.mean(covered) >= 0.9)
    return report
