"""What genealogies cost, at the values that they are checked at.

A tree's cost is all the work that it takes, pilot and lead-in included, divided by that of a plain
forward run as long as the tree is old.
"""

import time

import numpy as np

from benchmarks.baseline import Baseline
from explorer import Model, genealogy
from explorer.dashboard.views.evolution.genealogy import PRESETS
from explorer.sim.drift.twin import twin_for
from explorer.sim.fronts.plan import developed_start, plan_for
from explorer.sim.kernel.front import Front
from verification.common import Report
from verification.genealogy import TABLE

SEEDS = range(5)


def _forward_seconds(model: Model, generations: int = 200_000) -> float:
    """Of one generation, in the shortest box that we use."""
    plan = plan_for(model)
    start, _ = developed_start(model, plan.behind, plan.ahead)
    front = Front(model, start, behind=plan.behind, seed=0)
    front.advance(2 * plan.relaxation)
    spent = 0.0
    for _ in range(40):
        front.recolour()  # Once an allele has fixed, a generation costs more.
        before = time.perf_counter()
        front.advance(generations // 40)
        spent += time.perf_counter() - before
    return spent / generations


def _timed(model: Model, **how: object) -> tuple[float, float]:
    """The seconds for everything, and the trees' ages together."""
    twin_for.cache_clear()
    before = time.perf_counter()
    found = genealogy(model, method="lattice", **how)
    return time.perf_counter() - before, found.trees * found.root_age


def cost() -> Report:
    report, baseline = Report(), Baseline()
    genealogy(Model(), method="lattice", trees=3)
    for model in TABLE:
        ratios, times, units = [], [], []
        for seed in SEEDS:
            forward = _forward_seconds(model)
            seconds, ages = _timed(model, seed=seed, workers=1)
            ratios.append(seconds / ages / forward)
            units.append(baseline.seconds(40))
            times.append(_timed(model, seed=seed, workers=2)[0])
        ratio, whole = np.median(ratios), np.median(times) / min(units)
        worst = {"worst_ratio": max(ratios), "worst": max(times) / min(units)}
        report.add(
            A=model.A, N=model.N, ratio=ratio, whole=whole, seconds=np.median(times), **worst
        )
        label = f"A = {model.A}, N = {model.N}"
        report.claim(f"{label}: a tree costs {ratio:.2f} forward runs, at most 3", ratio <= 3)
        report.claim(f"{label}: 200 take {whole:,.0f} baselines, at most 400,000", whole <= 400_000)
    for name, model in PRESETS.items():
        times = [_timed(model, seed=seed, trees=1, method="auto")[0] for seed in SEEDS]
        first = max(times) / baseline.seconds(40)
        report.add(preset=name, seconds=np.median(times), slowest=max(times), worst=first)
        report.claim(f"{name}: a first tree in {first:,.0f}, at most 40,000", first <= 40_000)
    return report
