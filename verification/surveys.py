"""How often the intervals from one series hold the truth, on our own routes and fronts."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from explorer import Group, Model, measure
from explorer.measurements.estimators import decay
from explorer.sim.fronts.plan import developed_start, plan_for
from explorer.sim.kernel.front import Front
from explorer.sim.route.crossing import Crossing, journey_for
from explorer.sim.route.request import RouteRequest
from verification.common import Report

MODELS = {
    "pulled": Model(m0=0.2, r0=0.05, N=1000),
    "pushed": Model(A=3, m0=0.1, r0=0.05, N=1000),
    "sparse": Model(m0=0.3, r0=0.1, N=100),
}
ROUTES = {  # The model, the distance and the habitat's speed.
    "pulled": ("pulled", 60, None),
    "pushed": ("pushed", 100, None),
    "held": ("pulled", 80, 0.1),
}
SURVEYS, RUNS, COPIES, GENERATIONS = 200, 3000, 40, 1000
ROLES = {"distance": "distance", "time": "time", "H": "heterozygosity", "edge": "position"}


def _measured(**columns: np.ndarray) -> Group:
    layout = {"columns": {name: ROLES[name] for name in columns}}
    return measure(pd.DataFrame(columns), layout=layout).groups[0]


def _claim(report: Report, case: str, name: str, groups: list[Group], truth: float) -> None:
    """A survey that gives no interval counts as a miss."""
    low, high = (
        np.array([getattr(x, name + end) for x in groups], float) for end in ("_low", "_high")
    )
    share, width = np.mean((low <= truth) & ~(high < truth)), np.nanmedian(high - low) / truth
    report.add(case=case, name=name, covers=share, width=width)
    report.claim(f"{case}, {name}: {share:.1%}, at least 90%", share >= 0.9)


def diversity(seed: int = 1) -> Report:
    """Each run of a route is one locus. The truth is the same curve through the mean of all."""
    report, dice = Report(), np.random.default_rng(seed)
    for route, (model, length, speed) in ROUTES.items():
        journey = journey_for(MODELS[model], RouteRequest(distance=length, habitat_speed=speed))
        runs = [Crossing(journey, seed, index) for index in range(RUNS)]
        for run in runs:
            run.run_to(10**6)
        every = np.array([run.surveyed for run in runs])
        for sites, loci in (6, 20), (12, 8), (30, 20):
            distance = np.linspace(0, length - 1, sites).round().astype(int)
            rate = decay(distance, every.mean(axis=0)[distance])[0]
            groups = []
            for _ in range(SURVEYS):
                true = every[dice.choice(RUNS, loci, replace=False)][:, distance]
                shares = (1 - np.sqrt(np.maximum(1 - 2 * true, 0))) / 2
                carriers = dice.binomial(COPIES, shares)
                sampled = 2 * carriers * (COPIES - carriers) / (COPIES * (COPIES - 1))
                groups.append(_measured(distance=distance, H=sampled.mean(axis=0)))
            case = f"{route}, {sites} sites, {loci} loci"
            _claim(report, case, "share_lost", groups, 1 - np.exp(-rate * distance[-1]))
            falling = [x for x in groups if x.halving_distance]
            _claim(report, case, "halving_distance", falling, np.log(2) / rate)
    return report


def _paths(model: Model, seed: int) -> Iterator[np.ndarray]:
    """Settled fronts' positions, every tenth generation."""
    plan = plan_for(model)
    start = developed_start(model, plan.behind, plan.ahead)[0]
    for index in range(SURVEYS):
        front, path = Front(model, start, behind=plan.behind, seed=seed, index=index), []
        front.advance(4 * plan.relaxation)
        for _ in range(GENERATIONS // 10 + 1):
            path.append(front.observe()[0])
            front.advance(10)
        yield np.array(path) - path[0]


def speeds(seed: int = 2) -> Report:
    """The truth is the mean speed of all the fronts. Records are dated to 50 generations.

    The constants in ``explorer/measurements/trends.py`` were chosen on the seeds 1 and 7.
    """
    report, dice = Report(), np.random.default_rng(seed)
    time = np.arange(0, GENERATIONS + 1, 10)
    for name, model in MODELS.items():
        paths = list(_paths(model, seed))
        truth = np.mean([path[-1] for path in paths]) / GENERATIONS
        for every, error in (20, 0), (5, 0), (1, 0), (5, 1):
            noise = dice.normal(0, error, (SURVEYS, len(time)))
            groups = [_measured(time=time[::every], edge=x[::every]) for x in paths + noise]
            case = f"{name}, one front, {len(time[::every])} times, error {error}"
            _claim(report, case, "speed", groups, truth)
        for sites, delay in (8, 0), (8, 100), (40, 0), (40, 100):
            groups = []
            for path in paths:
                distance = dice.uniform(0, 0.8 * truth * GENERATIONS, sites)
                arrival = np.interp(distance, np.maximum.accumulate(path), time)
                found = 50 * np.ceil((arrival + dice.exponential(delay, sites)) / 50)
                groups.append(_measured(distance=distance, time=found))
            _claim(report, f"{name}, {sites} first records, delay {delay}", "speed", groups, truth)
    return report
