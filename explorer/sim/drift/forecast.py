"""Roughly how long a measurement will take on this machine, in seconds of one core."""

import math
import time
from functools import cache, lru_cache

from explorer.jobs.goal import Goal
from explorer.model import Model
from explorer.sim.drift.ancestry import schedule_for
from explorer.sim.drift.fit import Fit
from explorer.sim.drift.twin import coarsened, may_have_twin
from explorer.sim.fronts.plan import developed_start, plan_for
from explorer.sim.kernel.front import Front
from explorer.sim.request import DEFAULT_PRECISION, PAPER_REPLICATES

OVERHEAD = 40  # A generation's fixed cost, in demes.


@cache
def seconds_per_deme(sampler: str) -> float:
    model, generations = Model(N=10**6), 20_000 if sampler == "fast" else 400
    start, _ = developed_start(model, 100, 100)
    front = Front(model, start, behind=100, seed=0, sampler=sampler)
    front.advance(16)  # Compiles, if need be.
    times = []
    for _ in range(3):
        before = time.perf_counter()
        front.advance(generations)
        times.append(time.perf_counter() - before)
    return sorted(times)[1] / generations / (OVERHEAD + int((front.total > 0).sum()))


def generation_seconds(demes: float, sampler: str = "fast") -> float:
    return seconds_per_deme(sampler) * (OVERHEAD + demes)


def fit_seconds(model: Model, goal: Goal, sampler: str = "fast") -> float:
    if plan_for(model).fate:
        return 0
    method = Fit(plan_for(model), sampler, 0)
    # The paper's 1000 replicates give about 13%.
    needed = PAPER_REPLICATES * (0.13 / goal.precision) ** 2 if goal.precision else math.inf
    replicates = min(goal.replicates or (needed if goal.precision else PAPER_REPLICATES), needed)
    demes = method.size / 2 + method.plan.tip
    return replicates * method.generations * generation_seconds(demes, sampler)


@lru_cache(maxsize=1024)
def ancestry_seconds(model: Model, goal: Goal, method: str = "lattice") -> float:
    if method != "lattice" and may_have_twin(model):  # Its bias takes half of a 5% interval.
        return 2 * ancestry_seconds(coarsened(model), goal)
    if (plan := plan_for(model)).fate:
        return 0
    # Sweeps from the tip set the cost: 10% takes about 350 N_e when pulled, and less the rarer
    # large sweeps are.
    for_tenth = 350 * plan.rough_ne * math.exp(-2.5 * plan.tail)
    needed = for_tenth * (0.1 / (goal.precision or DEFAULT_PRECISION)) ** 2
    generations = max(needed, 40 * schedule_for(plan).end)
    return 1.5 * generations * generation_seconds(plan.behind + plan.tip)
