"""What selection costs in the kernel, and the time to a chance of fixation."""

import time
from timeit import timeit

import numpy as np

from benchmarks.baseline import DEMES, MODEL, Baseline
from explorer import fixation
from explorer.model.selection import TRAITS, Selection
from explorer.sim.fronts.plan import step_start
from explorer.sim.kernel.front import Front
from verification.common import Report
from verification.selection import PULLED


def kernel() -> Report:
    """The advantage is so slight that both alleles last, as they do in the neutral run."""
    report, fronts = Report(), []
    for selection in Selection(), *(Selection(1e-6, trait) for trait in TRAITS):
        fronts.append(Front(MODEL, step_start(DEMES), behind=150, seed=1, selection=selection))
        fronts[-1].advance(30_000)
        fronts[-1].recolour()
    times = np.array(
        [
            [timeit(lambda x=x: x.copy().advance(10_000), number=1) for x in fronts]
            for _ in range(40)
        ]
    )
    for column, trait in enumerate(TRAITS, 1):
        ratio = np.median(times[:, column] / times[:, 0])
        report.add(trait=trait, ratio=ratio)
        report.claim(f"{trait}: {ratio:.2f} times the neutral kernel, at most 1.3", ratio <= 1.3)
    return report


def precision() -> Report:
    """The whole verb, N_e included, at an s that leaves the chance near a half."""
    report, baseline = Report(), Baseline()
    fixation(PULLED, replicates=2, seed=0)  # Compiles, if need be.
    for name, model, s, trait, target in (
        ("pulled", PULLED, 0.0014, "fitness", 60_000),
        ("pulled", PULLED, 0.05, "dispersal", 60_000),
        ("semi-pushed", MODEL, 1e-6, "fitness", 300_000),
        ("semi-pushed", MODEL, 0.002, "growth", 300_000),
    ):
        costs = []
        for seed in range(1, 4):
            unit, start = min(baseline.seconds() for _ in range(3)), time.perf_counter()
            found = fixation(model, s=s, trait=trait, precision=0.03, seed=seed, workers=2)
            costs.append((time.perf_counter() - start) / unit)
        report.add(
            case=name, trait=trait, method=found.method, median=np.median(costs), worst=max(costs)
        )
        report.claim(f"{name}, {trait}: {max(costs):,.0f}, under {target:,}", max(costs) < target)
    return report
