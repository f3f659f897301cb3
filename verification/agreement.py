"""The two samplers against each other, and the two methods.

The fronts are small and grow fast, so that the exact sampler and the paper's fit can finish.
"""

import itertools
import math

import numpy as np

from explorer import Model, estimate
from explorer.sim.intervals import student
from verification.common import SMALL, Report, measured

PRECISION = 0.03


def _compare(report: Report, regime: str, model: Model, other: float, other_error: float) -> None:
    ne, error = measured(
        estimate(model, method="lattice", precision=min(other_error / 2, 0.012), seed=1)
    )
    gap, allowed = other / ne - 1, math.hypot(error, other_error)
    report.add(regime=regime, ne=ne, error=error, other=other, other_error=other_error, gap=gap)
    report.claim(f"{regime}: {gap:+.1%}, within {allowed:.1%}", abs(gap) <= allowed)


def samplers() -> Report:
    report = Report()
    for regime, model in SMALL.items():
        cheap = regime == "fully-pushed"
        exact = estimate(
            model,
            method="lattice",
            precision=0.006 if cheap else PRECISION,
            sampler="exact",
            seed=2,
        )
        _compare(report, regime, model, *measured(exact))
    return report


def methods() -> Report:
    """The paper's protocol gives about 13% however it is run, so whole ensembles are averaged."""
    report = Report()
    for regime, model in SMALL.items():
        fits, covered = [], []
        for seed in itertools.count(100):
            found = estimate(model, method="fit", seed=seed)
            fits.append(measured(found)[0])
            covered.append((found.ne_low, found.ne_high))
            if len(fits) >= 20:
                error = student(len(fits) - 1) * np.std(fits, ddof=1) / math.sqrt(len(fits))
                if error <= PRECISION * np.mean(fits):
                    break
        _compare(report, regime, model, float(np.mean(fits)), float(error / np.mean(fits)))
        report.rows[-1]["ensembles"] = len(fits)
    return report
