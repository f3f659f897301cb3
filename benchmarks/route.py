"""The route: what a deme and an answer cost, its memory, and a room full of viewers."""

import tracemalloc
from timeit import timeit

import numpy as np

from benchmarks.baseline import Baseline
from benchmarks.plane import full_room, on_line
from explorer import Model, route
from explorer.sim.kernel.box import REACH
from explorer.sim.route.crossing import Crossing, journey_for
from explorer.sim.route.request import RouteRequest
from verification.common import Report
from verification.route import PULLED, PUSHED


def _on_route(model: Model) -> float:
    """Seconds for a deme that is worked on, over the middle of a crossing."""
    journey = journey_for(model, RouteRequest())
    third, seconds, demes = journey.expected // 3, 0.0, 0.0
    for index in range(10):
        land = Crossing(journey, 1, index).land
        land.run_to(third)
        before = land.box.clock[REACH]
        seconds += timeit(lambda land=land: land.run_to(2 * third), number=1)
        demes += third * (before + land.box.clock[REACH]) / 2
    return seconds / demes


def _memory(replicates: int) -> int:
    tracemalloc.start()
    route(PULLED, replicates=replicates, seed=1, workers=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def cost() -> Report:
    report, baseline = Report(), Baseline()
    route(PULLED, replicates=1)  # Compiles, if need be.
    for model in PULLED, PUSHED, Model(), Model(A=1.5, m0=0.1, r0=0.005, N=10**8):
        ratio = np.median([_on_route(model) / on_line(model) for _ in range(21)])
        report.add(A=model.A, N=model.N, line=ratio)
        report.claim(
            f"A = {model.A}, N = {model.N}: {ratio:.2f} times the line, at most 1.3", ratio <= 1.3
        )
    costs = [
        timeit(lambda k=k: route(PULLED, seed=k, workers=2), number=1) / baseline.seconds()
        for k in range(15)
    ]
    growth = _memory(5000) / _memory(500)
    report.add(baselines=np.median(costs), worst=max(costs), memory=growth)
    report.claim(f"H to ±0.02 takes {max(costs):,.0f} baselines, at most 6,000", max(costs) <= 6000)
    report.claim(f"ten times the runs: {growth:.2f} times the memory, under 1.5", growth < 1.5)
    return report


def room() -> Report:
    return full_room("tab=route")
