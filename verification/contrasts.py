"""How often the intervals of ``measure``'s contrasts hold the truth."""

import numpy as np
import pandas as pd

from explorer import Contrast, measure
from verification import tables
from verification.common import Report

EXPERIMENTS = 400
SIZES = (3, 3), (4, 12), (12, 4), (12, 12)  # Populations of the control, and of the other group.
COPIES, LOCI = (20, 60), 5


def drifting(dice: np.random.Generator, sizes: tuple[int, int], times: int) -> pd.DataFrame:
    """Wright and Fisher's drift, with three times the N_e in the second group."""
    rows = []
    for copies, size in zip(COPIES, sizes, strict=True):
        shares = np.full((size, LOCI), 0.5)
        for generation in range(25):
            if generation % (24 // (times - 1)) == 0:
                each = (2 * shares * (1 - shares)).mean(axis=1)
                rows += [(copies, k, generation, h) for k, h in enumerate(each)]
            shares = dice.binomial(copies, shares) / copies
    return pd.DataFrame(rows, columns=["treatment", "replicate", "time", "heterozygosity"])


def _add(report: Report, case: str, name: str, found: list[Contrast], truth: float) -> None:
    """A ratio that was not given, since one group's H did not fall, has no interval to count."""
    given = [each for each in found if getattr(each, f"{name}_low") is not None]
    low, high = (
        np.array([getattr(x, name + end) for x in given], float) for end in ("_low", "_high")
    )
    share = 1 - np.mean((low > truth) | (high < truth))
    report.add(case=case, name=name, given=len(given), covers=share, open=np.isnan(high).mean())
    report.claim(f"{case}, {name}: {share:.1%}, at least 90%", share >= 0.9)


def check() -> Report:
    report, dice = Report(), np.random.default_rng(1)
    truths = [tables.truth_of(name) for name in tables.CASES]
    pools = [
        tables.experiment(model, truth.ne, EXPERIMENTS * 6, 1).assign(treatment=name)
        for (name, model), truth in zip(tables.CASES.items(), truths, strict=True)
    ]
    for sizes in SIZES:
        found = []
        for k in range(EXPERIMENTS // 2):  # No population is in two experiments of one size.
            both = [
                x[x.replicate.between(12 * k, 12 * k + n - 1)]
                for x, n in zip(pools, sizes, strict=True)
            ]
            found.append(measure(pd.concat(both, ignore_index=True)).contrasts[0])
        _add(
            report, f"fronts, {sizes}", "speed_difference", found, truths[1].speed - truths[0].speed
        )
        _add(report, f"fronts, {sizes}", "ne_ratio", found, truths[1].ne / truths[0].ne)
        for times in 2, 9:
            found = [measure(drifting(dice, sizes, times)).contrasts[0] for _ in range(EXPERIMENTS)]
            truth = np.log1p(-1 / COPIES[0]) / np.log1p(-1 / COPIES[1])
            _add(report, f"drift, {sizes}, {times} times", "ne_ratio", found, truth)
    return report
