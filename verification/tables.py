"""How often the intervals of ``measure`` hold the truth, on tables from our own simulations."""

import numpy as np
import pandas as pd

from explorer import Estimate, Model, estimate, measure
from explorer.measurements.results import REPORTED
from explorer.sim.fronts.plan import developed_start, plan_for
from explorer.sim.kernel.front import Front
from verification.common import Report

CASES = {
    "pulled": Model(m0=0.2, r0=0.05, N=3000),
    "fully-pushed": Model(A=1, B=5, m0=0.2, r0=0.05, N=500),
}
EXPERIMENTS, POPULATIONS = 200, 12


def truth_of(name: str, replicates: int = 1500) -> Estimate:
    return estimate(CASES[name], method="lattice", replicates=replicates, seed=10**6)


def experiment(model: Model, ne: float, populations: int, seed: int) -> pd.DataFrame:
    """Settled fronts, each seen 31 times over twice their N_e."""
    plan, step, rows = plan_for(model), round(ne / 15), []
    start = developed_start(model, plan.behind, plan.ahead)[0]
    for index in range(populations):
        front = Front(model, start, behind=plan.behind, seed=seed, index=index)
        front.advance(4 * plan.relaxation)
        front.recolour()
        for time in range(0, 31 * step, step):
            rows.append((index, time, *front.observe()[::2]))
            front.advance(step)
    return pd.DataFrame(rows, columns=["replicate", "time", "position", "heterozygosity"])


def check() -> Report:
    report = Report()
    for regime, model in CASES.items():
        truth = truth_of(regime)
        tables = (experiment(model, truth.ne, POPULATIONS, seed) for seed in range(EXPERIMENTS))
        groups = [measure(table).groups[0] for table in tables]
        for name in REPORTED:
            value, low, high = (
                np.array([getattr(x, name + end) for x in groups], float) / getattr(truth, name)
                for end in ("", "_low", "_high")
            )
            share = 1 - np.mean((low > 1) | (high < 1))
            report.add(regime=regime, name=name, covers=share, median=np.nanmedian(value))
            report.claim(f"{regime}, {name}: {share:.1%}, at least 90%", share >= 0.9)
    return report
