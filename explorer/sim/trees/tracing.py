"""Runs that end in genealogies: forward for the counts, then back for the lineages.

A run cannot be extended into its past, and to start again after a long tree would favour short
ones. So every run has a lead-in that next to no tree outlasts, and keeps any tree that does.
"""

import math
from collections.abc import Generator
from dataclasses import dataclass
from typing import Any

import numpy as np

from explorer.sim.drift.ancestry import worker_tape
from explorer.sim.fronts.plan import Plan, developed_start, whole_strides
from explorer.sim.fronts.snapshots import Camera
from explorer.sim.kernel import lineages
from explorer.sim.kernel.box import STRIDE
from explorer.sim.kernel.counts import CountsFront
from explorer.sim.kernel.lanes import LANES
from explorer.sim.kernel.lineages import AGE, ALIVE, AT_BACK, NODES, STEPS, Walk
from explorer.sim.kernel.streams import generator
from explorer.sim.trees.tree import Tree

LEAD_IN = 6  # In spacings, each about a root's mean age. One tree in 60,000 is older.
WITH_PATHS = 50  # The trees that keep their lineages' paths.
_STRETCH = 4_000_000  # Values on the tape at once.
_CHECKPOINTS = 200_000  # Demes in those of one pass. A longer run takes another pass.
_BINS = np.append(np.unique(np.geomspace(1, 1e13, 92).astype(np.int64)), 2**62)
_WIDTHS = np.diff(_BINS, prepend=0)


@dataclass(frozen=True)
class TracedRun:
    """What one run gives."""

    trees: list[Tree]
    lost: int  # Samples that could not be taken, since the front had died or left the box.
    spread: int  # Those that did not fit in one deme.
    touched_end: bool


class _Sample:
    def __init__(self, front: CountsFront, demes: np.ndarray, paths: bool, key: Any) -> None:
        count, size = len(demes), front.box.size
        self.is_spread, self.random = demes[0] != demes[-1], generator(key)
        self.walk = Walk(
            np.array([count, count, 0, 0, 0, 0], np.int64),
            np.arange(count),
            demes,
            np.arange(count),
            np.full(2 * count - 1, -1, np.int32),
            np.zeros(2 * count - 1),
            np.zeros(2 * count - 1),
            np.zeros(size, np.int64),
            _BINS,
            np.zeros((len(_BINS) * paths, count)),
        )
        self.walk.places[:count] = demes - front.total.sum() / front.law.full

    @property
    def is_open(self) -> bool:
        return bool(self.walk.clock[ALIVE] > 1)

    def fields(self, origin: float) -> dict[str, Any]:
        """Those of its ``Tree``."""
        walk, made = self.walk, self.walk.clock[NODES]
        if self.is_open:
            left = walk.node[walk.alive[: walk.clock[ALIVE]]]
            walk.parents[left], walk.ages[made] = made, walk.clock[AGE] + 1
            walk.places[made], made = np.nan, made + 1
        paths = None
        if len(walk.paths):
            # A lineage's last bin is only partly filled, and is left out.
            sums = walk.paths[: walk.clock[lineages.BIN] + 1]
            means = np.where(sums[1:] != 0, sums[:-1] / _WIDTHS[: len(sums) - 1, None], np.nan)
            paths = (_BINS - (_WIDTHS - 1) / 2)[: len(means)], (means - origin).astype(np.float32)
        return {
            "parents": walk.parents[:made].copy(),
            "ages": walk.ages[:made].copy(),
            "positions": (walk.places[:made] - origin).astype(np.float32),
            "finished": not self.is_open,
            "paths": paths,
        }


class Tracer:
    """Makes runs, on any thread. Each depends on the seed and its own index alone."""

    def __init__(self, plan: Plan, samples: int, density: float, method: str, seed: int) -> None:
        self.plan, self.samples, self.density = plan, samples, density
        self._labels: Any = {"model": plan.model, "method": method, "seed": seed}
        crowd = math.ceil(3 * samples / (plan.bulk * plan.model.N))
        self.behind = math.ceil(1.25 * plan.behind) + crowd + plan.scenery * (density > 0.5)
        self.start = developed_start(plan.model, self.behind, plan.ahead)[0]
        self._origin = Camera(plan.model, self.behind).lead

    def demes(self, counts: np.ndarray) -> np.ndarray | None:
        """Where the sampled live. What one deme cannot supply comes from the nearest others."""
        if counts.sum() < self.samples:
            return None
        model, places = self.plan.model, np.arange(len(counts))
        wanted = max(self.density * self.plan.bulk * model.N, 1)
        # Where N is tiny, a dip far behind the front may have that density too.
        edge = np.flatnonzero(counts >= min(wanted, counts.max()))[-1]
        is_near = (places >= edge - 6 * model.width - 4) & (counts > 0)
        middle = np.where(is_near, abs(counts - wanted) - 1e-6 * places, np.inf).argmin()
        if counts[middle] >= self.samples:
            return np.full(self.samples, middle)
        nearest = np.argsort(abs(places - middle), kind="stable")
        shares = np.minimum(counts[nearest], self.samples).astype(int)
        return np.repeat(nearest, shares)[: self.samples]

    def run(self, index: int, numbers: range, spacing: int) -> Generator[None, None, TracedRun]:
        """The trees with these numbers, sampled ``spacing`` generations apart."""
        plan, seed, size = self.plan, self._labels["seed"], len(self.start)
        key = 2**31 + index  # Clear of the streams that measure N_e.
        how: Any = {"seed": seed, "index": key, "bulk": plan.bulk}
        front = CountsFront(plan.model, self.start, behind=self.behind, **how)
        fits = min(whole_strides(_STRETCH / (2 * (size + LANES))), spacing)
        settled, taken = 2 * plan.relaxation, {}
        due = {settled + (LEAD_IN + k) * spacing: number for k, number in enumerate(numbers)}
        touched = False

        def forward(until: int) -> Generator[None, None, None]:
            while front.generation < until:
                front.run_to(min(until, front.generation + 4 * fits))
                if front.generation < until or fits < spacing:
                    yield

        def back(end: int) -> Generator[None, None, None]:
            """Take the lineages from ``end`` to where the front is now."""
            nonlocal touched
            start = front.generation
            if end - start <= fits:  # A tape belongs to a worker, so there is no yield in here.
                front.run_to(end, tape := worker_tape())
                touched |= front.touched_end
                if end in due and (demes := self.demes(front.total)) is not None:
                    stream = np.random.SeedSequence(seed, spawn_key=(key, 0, end))
                    taken[due[end]] = _Sample(front, demes, due[end] <= WITH_PATHS, stream)
                for each in taken.values():
                    if each.is_open:
                        lineages.walk_back(tape, size, front.law.full, each.walk, each.random)
                return
            step = STRIDE * math.ceil((end - start) / STRIDE / max(_CHECKPOINTS // size, 16))
            cuts = {*range(end, start, -max(step, fits)), *(t for t in due if start < t < end)}
            stretches = []
            for since, until in zip([start, *sorted(cuts)], sorted(cuts), strict=False):
                yield from forward(since)
                stretches.append((front.checkpoint(), until))
            for checkpoint, until in reversed(stretches):
                if until in due or any(each.is_open for each in taken.values()):
                    front.restore(checkpoint)
                    yield from back(until)
                    if fits < spacing:
                        yield

        yield from forward(settled)
        yield from back(max(due))
        steps, at_back = (sum(s.walk.clock[k] for s in taken.values()) for k in (STEPS, AT_BACK))
        return TracedRun(
            [
                Tree(number=number, **self._labels, **taken[number].fields(self._origin))
                for number in sorted(taken)
            ],
            len(numbers) - len(taken),
            sum(each.is_spread for each in taken.values()),
            bool(touched or at_back > 0.002 * steps),
        )
