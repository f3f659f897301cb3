"""Time to a precision with ``method="auto"``, at the paper's points, on two workers.

The unit is the fastest baseline that was timed between the runs.
"""

import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.baseline import Baseline
from explorer import Model, estimate, sweep
from explorer.sim.drift.twin import twin_for
from explorer.sim.fronts.plan import plan_for
from explorer.sweeps.points import points_of
from explorer.sweeps.running import read_points
from explorer.theory import prediction
from explorer.theory.continuum import cut_off_wave, wave_for
from explorer.theory.lattice import tuned_wave
from verification.common import Report

SEEDS = range(7)
HUGE = Model(A=1.5, N=10**9)


def _timed(baseline: Baseline, run: Callable[..., object], **row: object) -> dict:
    """Every run solves its own theory and finds its own twin."""
    times, units = [], []
    for seed in SEEDS:
        for cached in twin_for, plan_for, tuned_wave, wave_for, cut_off_wave, prediction._predict:
            cached.cache_clear()
        units.append(baseline.seconds(20))
        start = time.perf_counter()
        run(seed=seed)
        times.append(time.perf_counter() - start)
    unit, median = min(units), np.median(times)  # A disturbed baseline would flatter the ratio.
    return row | {"seconds": median, "median": median / unit, "worst": max(times) / unit}


def _claim(report: Report, name: str, row: dict, budget: int) -> None:
    text = f"{row['median']:,.0f} baseline generations (worst seed {row['worst']:,.0f})"
    report.claim(f"{name}: {text}, at most {budget:,}", row["median"] <= budget)


def _to_a_tenth(model: Model, seed: int, method: str = "scaled") -> None:
    """The twin's run is the part of "auto" that finds N_e. The speed and D_f come after it."""
    found = estimate(model, method=method, precision=0.1, workers=2, seed=seed)
    assert not found.provisional and found.precision <= 0.1


def points() -> Report:
    report, baseline = Report(), Baseline()
    _to_a_tenth(Model(), 0)
    tables = (read_points(f"example:{name}") for name in ("fig2", "fig4"))
    models = [point.model for table in tables for point in points_of(table, Model())]
    for model in *models, HUGE:
        report.add(**_timed(baseline, partial(_to_a_tenth, model), A=model.A, b=model.b, N=model.N))
    *paper, huge = report.rows
    slowest = max(paper, key=lambda row: row["median"])
    _claim(
        report, "the slowest point, A = {A}, b = {b}, N = {N}".format(**slowest), slowest, 40_000
    )
    _claim(report, "semi-pushed at N = 1e9", huge, 600_000)
    whole = partial(_to_a_tenth, models[paper.index(slowest)], method="auto")
    report.add(**_timed(baseline, whole, call="the slowest point, with its speed and D_f"))
    return report


def _fig4(seed: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder, "out.csv")
        found = sweep("example:fig4", out, method="auto", precision=0.05, workers=2, seed=seed)
    assert all(not each.provisional and each.precision <= 0.05 for each in found)


def fig4() -> Report:
    report, baseline = Report(), Baseline()
    _to_a_tenth(Model(), 0)
    report.add(**_timed(baseline, _fig4))
    _claim(report, "Fig. 4 with every point at ±5%", report.rows[0], 2_400_000)
    return report
