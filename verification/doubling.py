"""Whether the box, the burn-in and the look-ahead are long enough, corners included.

The models with N = 10 have too few individuals for an N_e, so theirs are not compared.
"""

import math
from dataclasses import replace

from explorer import Estimate, Model
from explorer.jobs.goal import Goal
from explorer.jobs.pool import default_workers
from explorer.jobs.waiting import wait_for
from explorer.sim.drift.ancestry import Ancestry, schedule_for
from explorer.sim.drift.ensemble import Ensemble
from explorer.sim.fronts.plan import plan_for
from verification.common import Report, measured

_QUICK = {"m0": 0.05, "r0": 0.01, "N": 10**5}
MODELS = {
    "pulled": Model(**_QUICK),
    "semi-pushed": Model(A=1.5, **_QUICK),
    "fully-pushed": Model(A=4.5, **_QUICK),
    "N = 10": Model(m0=0.25, r0=0.1, N=10),
    "N = 10, pushed": Model(A=1, B=9, m0=0.3, r0=0.1, N=10),
    "N = 10, slow growth": Model(m0=0.05, r0=0.005, N=10),
    "N = 1e9, pulled": Model(m0=0.1, r0=0.05, N=10**9),
    "N = 1e9, fully-pushed": Model(A=4.5, N=10**9),
    "widest, pulled": Model(m0=0.5, r0=0.0005, N=10**4),
    "widest, fully-pushed": Model(A=0.5, B=10, m0=0.5, r0=0.0005, N=10**6),
    "narrowest": Model(m0=0.005, r0=0.1, N=10**5),
    "b = 0.25": Model(A=2, b=0.25, **_QUICK),
    "b = 4": Model(A=12, b=4, m0=0.015, r0=0.005, N=10**4),
    "negative A and B": Model(A=-0.4, B=-1, **_QUICK),
    "no continuum": Model(A=-0.9, **_QUICK),
}


def run(model: Model, doubled: str | None, goal: Goal, seed: int) -> Estimate:
    plan = plan_for(model)
    schedule = schedule_for(plan)
    if doubled == "box":
        plan = replace(plan, behind=2 * plan.behind, ahead=2 * plan.ahead)
    elif doubled == "burn-in":
        schedule = replace(schedule, warm_up=2 * schedule.warm_up, burn_in=2 * schedule.burn_in)
    elif doubled == "look-ahead":
        schedule = replace(schedule, look_ahead=2 * schedule.look_ahead)
    return wait_for(Ensemble(Ancestry(plan, "fast", seed, schedule), goal), default_workers())


def check() -> Report:
    """Of forty 95% comparisons one or two fail by chance, so a failure is run again, longer."""
    report = Report()
    for name, model in MODELS.items():
        goal = Goal(precision=0.04, seconds=40)
        base = run(model, None, goal, 1)
        if not base.well_defined:
            report.add(model=name, doubled=None, ne=base.ne, well_defined=False)
            continue
        for doubled in "box", "burn-in", "look-ahead":
            pair = base, run(model, doubled, goal, 2)
            for attempt in 1, 2:
                (ne, error), (other, other_error) = map(measured, pair)
                gap, allowed = other / ne - 1, math.hypot(error, other_error)
                report.add(model=name, doubled=doubled, ne=ne, gap=gap, error=allowed, run=attempt)
                # A machine so slow that a run has no interval fails the claim, and goes on.
                if abs(gap) <= allowed or attempt == 2 or math.isnan(allowed):
                    break
                longer = Goal(precision=allowed / 2, seconds=80)
                pair = run(model, None, longer, 3), run(model, doubled, longer, 4)
            report.claim(
                f"{name}, {doubled}: {gap:+.1%}, within {allowed:.1%}", abs(gap) <= allowed
            )
    return report
