"""The plane: what a deme and a strip cost, and a room full of maps."""

import asyncio
import random
import time
import tracemalloc
from timeit import timeit

import numpy as np

from benchmarks.baseline import Baseline
from explorer import Model, sectors
from explorer.model.selection import NEUTRAL
from explorer.sim.fronts.plan import developed_start, plan_for
from explorer.sim.kernel import plane_reference
from explorer.sim.kernel.plane_front import PlaneFront
from explorer.sim.maps.plan import MapPlan
from explorer.sim.plane.plan import PlanePlan, plane_plan_for
from explorer.sim.plane.request import SectorsRequest
from tests.browser.serving import CLASSROOM, serving
from tests.browser.viewer import Viewer
from verification.common import Report
from verification.plane import PULLED, PUSHED

VIEWERS, SECONDS = 30, 45


def on_line(model: Model) -> float:
    """Seconds for a deme that is worked on, in the line's own box."""
    plan = plan_for(model)
    front = plan.front(developed_start(model, plan.behind, plan.ahead)[0], plan.behind, 1)
    seconds = demes = 0.0
    for _ in range(5):
        front.recolour()
        seconds += timeit(lambda: front.advance(2000), number=1)
        demes += 2000 * min((np.flatnonzero(front.total)[-1] + 1) // 16 * 16 + 16, front.box.size)
    return seconds / demes


def cost_of_deme(plan: PlanePlan | MapPlan) -> tuple[float, PlaneFront]:
    """The same, half way through a run, and its front at that time."""
    front = plan.front(1)
    front.advance(min(plan.expected // 2, 2000))
    before = front.active_demes
    return timeit(lambda: front.advance(100), number=1) / 50 / (before + front.active_demes), front


def _on_plane(model: Model, shape: str) -> tuple[float, float]:
    """The same, and in plain NumPy for the rows that the front occupies."""
    seconds, front = cost_of_deme(plane_plan_for(model, SectorsRequest(shape=shape)))
    rows = (front.total.max(axis=1) > 0) & (front.total.min(axis=1) < model.N)
    n, a = (each[rows].astype(int) for each in (front.total, front.first))
    plain = timeit(
        lambda: plane_reference.generation(model, NEUTRAL, n, a, np.random.default_rng(1)), number=3
    )
    return seconds, plain / 3 / n.size


def deme() -> Report:
    report = Report()
    sectors(PULLED, generations=1, replicates=1)  # Compiles, if need be.
    for model in PULLED, PUSHED, Model(A=1.5, m0=0.1, r0=0.005, N=10**6):
        for shape in "strip", "colony":
            times = np.array([(on_line(model), *_on_plane(model, shape)) for _ in range(21)])
            ratio = np.median(times[:, 1] / times[:, 0])
            plain = {"numpy": np.median(times[:, 2] / times[:, 1])} if shape == "strip" else {}
            report.add(
                A=model.A,
                N=model.N,
                shape=shape,
                ns=1e9 * np.median(times[:, 1]),
                line=ratio,
                **plain,
            )
            report.claim(
                f"A = {model.A}, {shape}: {ratio:.2f} times the line, at most 1.5", ratio <= 1.5
            )
    return report


def _strip(model: Model, width: int) -> float:
    return timeit(lambda: sectors(model, width=width, replicates=1, seed=1, workers=1), number=1)


def _memory(model: Model, width: int) -> int:
    tracemalloc.start()
    _strip(model, width)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def strip() -> Report:
    """The whole verb, for 3000 generations."""
    report, baseline = Report(), Baseline()
    for model in PULLED, PUSHED:
        _strip(model, 16)
        times = np.array(
            [(baseline.seconds(), _strip(model, 256), _strip(model, 2560)) for _ in range(5)]
        )
        costs, wider = times[:, 1] / times[:, 0], np.median(times[:, 2] / times[:, 1])
        memory = _memory(model, 2560) / _memory(model, 256)
        report.add(
            A=model.A, baselines=np.median(costs), worst=costs.max(), wider=wider, memory=memory
        )
        report.claim(
            f"A = {model.A}: {costs.max():,.0f} baselines, under 10,000", costs.max() < 10_000
        )
        report.claim(f"ten times the width: {wider:.1f} times the time, at most 12", wider <= 12)
        report.claim(
            f"ten times the width: {memory:.1f} times the memory, at most 12", memory <= 12
        )
    return report


async def _watch(
    url: str, scene: str, number: int, is_pinned: bool
) -> tuple[float, list[float], float]:
    """Each has its own model, and changes it every 4 to 12 s, before its run is over."""
    dice, viewer = random.Random(number), Viewer()
    pin = "&pin=0_1_0_0.05_0.05_200" if is_pinned else ""
    await viewer.open(f"{url}?{scene}&A={number / 6:.2f}&m0=0.05&r0=0.05&N=200&seed={number}{pin}")
    await asyncio.sleep(dice.random() * viewer.interval)  # Real pages are not in step.
    start, played, received = time.perf_counter(), viewer.played, viewer.received
    due = start + dice.uniform(1, 8)
    while (now := time.perf_counter()) < start + SECONDS:
        events = [("A", f"{dice.uniform(0, 5):.3f}")] if now > due else []
        due = now + dice.uniform(4, 12) if events else due
        await viewer.ask(*events)
        # As in a browser, the answer says how long after the request the next one is due.
        await asyncio.sleep(now + viewer.interval - time.perf_counter())
    viewer.close()
    seconds = time.perf_counter() - start
    return (viewer.played - played) / seconds, viewer.delays, (viewer.received - received) / seconds


def full_room(scene: str) -> Report:
    report = Report()

    async def attend(url: str, is_pinned: bool) -> list[tuple[float, list[float], float]]:
        return await asyncio.gather(*(_watch(url, scene, k, is_pinned) for k in range(VIEWERS)))

    for case, is_pinned in ("one model each", False), ("two each", True):
        with serving(*CLASSROOM) as server:
            frames, waits, traffic = zip(*asyncio.run(attend(server.url, is_pinned)), strict=True)
            memory = server.process.memory_info().rss / 1e6
            report.claim(f"{case}: the log is clean", not server.complaints)
        fps, slow, most = min(frames), np.quantile(np.concatenate(waits), 0.95), max(traffic) / 1000
        report.add(
            case=case, fps=fps, median_fps=np.median(frames), p95=slow, kB=most, memory=memory
        )
        report.claim(f"{case}: {fps:.1f} frames a second at worst, at least 20", fps >= 20)
        report.claim(f"{case}: controls answer in {slow:.2f} s (95%), at most 0.5", slow <= 0.5)
        report.claim(f"{case}: {most:.0f} kB a second at most, under 100", most < 100)
    return report


def room() -> Report:
    return full_room("tab=plane&habitat=europe&alleles=6&founders=placed")
