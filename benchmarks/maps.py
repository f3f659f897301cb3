"""Maps: what a deme and a whole map cost, and how that grows."""

import tracemalloc
from timeit import timeit

import numpy as np

from benchmarks.plane import cost_of_deme
from explorer import Model, invade
from explorer.sim.maps.plan import MapPlan
from explorer.sim.plane.plan import plane_plan_for
from explorer.sim.plane.request import SectorsRequest
from verification.common import Report
from verification.maps import plain_run, plan_of
from verification.plane import PULLED, PUSHED

_MOST = {2: 1.3, 8: 4}  # Times the cost of a deme of the plane, for so many alleles.


def _square(side: int, columns: int = 0) -> tuple[np.ndarray, np.ndarray]:
    """A habitat with an island and a poor band, and its homeland along the left."""
    row, column = np.ogrid[:side, : columns or side]
    shares = np.where(np.hypot(row - side / 2, column % side - side / 2) < side / 6, 0.0, 1.0)
    shares[side // 10 : side // 5] = 0.1
    return shares, np.broadcast_to(column < 10, shares.shape)


def deme() -> Report:
    """Half way through a run, against a colony of ``sectors`` half way through its own."""
    report = Report()
    for model in PULLED, PUSHED:
        colony = plane_plan_for(model, SectorsRequest(shape="colony"))
        for scene in "dish", "europe":
            plans: list[MapPlan] = [plan_of(model, scene, alleles=count) for count in _MOST]
            times = np.array([[cost_of_deme(x)[0] for x in (colony, *plans)] for _ in range(21)])
            ratios = np.median(times[:, 1:] / times[:, :1], axis=0)
            for (count, most), ratio in zip(_MOST.items(), ratios, strict=True):
                report.add(A=model.A, scene=scene, alleles=count, ratio=ratio)
                text = f"A = {model.A:g}, {scene}, {count} alleles: {ratio:.2f} times the plane"
                report.claim(f"{text}, at most {most}", ratio <= most)
    return report


def _seconds(
    model: Model, land: tuple[np.ndarray, np.ndarray], alleles: int, runs: int = 1
) -> float:
    how = {"homeland": land[1], "alleles": alleles, "replicates": runs, "seed": 1, "workers": 1}
    return timeit(lambda: invade(model, land[0], **how), number=1)


def _memory(model: Model, land: tuple[np.ndarray, np.ndarray], runs: int = 1) -> int:
    tracemalloc.start()
    _seconds(model, land, 8, runs)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def whole() -> Report:
    """The whole verb on one core, on 200 by 200 demes, and on a map ten times as long."""
    report, land, longer = Report(), _square(200), _square(200, 2000)
    _seconds(PULLED, _square(20), 8)  # Compiles, if need be.
    for model in PULLED, PUSHED:
        for alleles in _MOST:
            plan, random = plan_of(model, *land, alleles=alleles), np.random.default_rng(1)
            plain = timeit(lambda plan=plan, random=random: plain_run(plan, random), number=1)
            ours = max(_seconds(model, land, alleles) for _ in range(3))
            report.add(A=model.A, alleles=alleles, seconds=ours, numpy=plain / ours)
            text = f"A = {model.A:g}, {alleles} alleles: {plain / ours:.0f} times as fast as NumPy"
            report.claim(f"{text}, at least 20", plain >= 20 * ours)
        times = np.array([[_seconds(model, x, 8) for x in (land, longer)] for _ in range(3)])
        slower = np.median(times[:, 1] / times[:, 0])
        larger = _memory(model, longer) / _memory(model, land)
        more = _memory(model, land, 40) / _memory(model, land, 4)
        report.add(A=model.A, slower=slower, larger=larger, more_runs=more)
        report.claim(f"ten times the area: {slower:.1f} times the time, at most 12", slower <= 12)
        report.claim(f"ten times the area: {larger:.1f} times the memory, at most 12", larger <= 12)
        report.claim(f"ten times the runs: {more:.2f} times the memory, at most 1.1", more <= 1.1)
    return report
