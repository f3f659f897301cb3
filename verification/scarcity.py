"""Below which K does H stop falling as one exponential?"""

from dataclasses import replace

import numpy as np

from explorer import FormulaModel, Model, predict
from explorer.sim.fronts.plan import developed_start, plan_for
from explorer.sim.kernel.box import STRIDE
from explorer.theory.scarcity import LEAST_K
from verification.common import Report

RUNS = 600
# None of these played a part in choosing the limit.
FRONTS = {
    "pulled": Model(m0=0.1, r0=0.005),
    "semi-pushed by growth": Model(B=3, m0=0.1, r0=0.01),
    "fully-pushed, b = 2": Model(A=8, b=2, m0=0.03, r0=0.005),
    "narrow": Model(m0=0.02, r0=0.02),
    "strong Allee effect": FormulaModel(migration="0.2", growth="0.05 * (1 - rho) * (rho - 0.25)"),
}


def slowing(model: Model) -> float:
    """How many times as long as its first halving H takes for its second. An exponential has 1."""
    plan, total = plan_for(model), 0
    start, length = developed_start(model, plan.behind, plan.ahead)[0], 24 * plan.relaxation
    for index in range(RUNS):
        front = plan.front(start, plan.behind, seed=1, index=index)
        front.advance(3 * plan.relaxation)
        front.recolour()
        total += front.advance(length)[:, 2]
    falling = np.minimum.accumulate(np.append(0.5, total / RUNS))
    half, quarter = np.interp([-0.25, -0.125], -falling, STRIDE * np.arange(len(falling)), np.nan)
    return float((quarter - half) / half)


def check() -> Report:
    report = Report()
    for name, model in FRONTS.items():
        speed = predict(model).speed
        found = {K: slowing(replace(model, N=round(2 * K / speed))) for K in (0.5, 1, 2, 3, 5)}
        report.add(front=name, **{f"K = {K}": each for K, each in found.items()})
        report.claim(f"{name}: at K = 0.5 the fall slows by half or more", found[0.5] > 1.5)
        is_steady = all(each < 1.3 for K, each in found.items() if K >= LEAST_K)
        report.claim(f"{name}: from K = {LEAST_K} it slows by under 30%", is_steady)
    return report
