"""Runs that end in genealogies: forward for the counts, then back for the lineages.

A run cannot be extended into its past, and to start again after a long tree would favour short
ones. So every run has a lead-in that next to no tree outlasts, and keeps any tree that does.
"""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from explorer.jobs.runs import Pausable
from explorer.sim.fronts.plan import Plan, developed_start, whole_strides
from explorer.sim.fronts.snapshots import Camera
from explorer.sim.kernel import lineages
from explorer.sim.kernel.box import STRIDE, Tape
from explorer.sim.kernel.counts import CountsFront
from explorer.sim.kernel.lanes import LANES
from explorer.sim.kernel.lineages import AGE, ALIVE, AT_BACK, NODES, STEPS, Walk
from explorer.sim.kernel.streams import generator
from explorer.sim.kernel.tapes import shared_tapes
from explorer.sim.trees.tree import Tree

LEAD_IN = 6  # In spacings, each about a root's mean age. One tree in 60,000 is older.
WITH_PATHS = 50  # The trees that keep their lineages' paths.
_STRETCH = 4_000_000  # Values on the tape at once.
_CHECKPOINTS = 200_000  # Demes in those of one pass. A longer run takes another pass.
_FIRST_STREAM = 2**31  # Clear of the random streams that measure N_e.
_MOST_AT_BACK = 0.002  # Of their time, what lineages may spend in the box's first deme.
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
    def __init__(
        self, front: CountsFront, demes: np.ndarray, paths: bool, key: np.random.SeedSequence
    ) -> None:
        count, size = len(demes), front.box.size
        self.is_spread, self.random = demes[0] != demes[-1], generator(key)
        self.walk = Walk(
            clock=np.array([count, count, 0, 0, 0, 0], np.int64),
            alive=np.arange(count),
            deme=demes,
            node=np.arange(count),
            parents=np.full(2 * count - 1, -1, np.int32),
            ages=np.zeros(2 * count - 1),
            places=np.zeros(2 * count - 1),
            chosen=np.zeros(size, np.int64),
            bins=_BINS,
            paths=np.zeros((len(_BINS) if paths else 0, count)),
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
        self.method, self.seed, self.tapes = method, seed, shared_tapes()
        crowd = math.ceil(3 * samples / (plan.bulk * plan.model.N))
        self.behind = math.ceil(1.25 * plan.behind) + crowd + (plan.scenery if density > 0.5 else 0)
        self.start = developed_start(plan.model, self.behind, plan.ahead)[0]
        self.origin = Camera(plan.model, self.behind).lead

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

    def run(self, index: int, numbers: range, spacing: int) -> Pausable[TracedRun]:
        """The trees with these numbers, sampled ``spacing`` generations apart."""
        replay = _Replay(self, index, numbers, spacing)
        yield from replay.forward(replay.settled)
        yield from replay.back(max(replay.due))
        samples, trees = replay.samples, []
        for number, sample in sorted(samples.items()):
            trees.append(
                Tree(self.plan.model, self.method, self.seed, number, **sample.fields(self.origin))
            )
        clocks = [sample.walk.clock for sample in samples.values()]
        steps, at_back = (sum(clock[k] for clock in clocks) for k in (STEPS, AT_BACK))
        return TracedRun(
            trees,
            lost=len(numbers) - len(samples),
            spread=sum(sample.is_spread for sample in samples.values()),
            touched_end=bool(replay.touched_end or at_back > _MOST_AT_BACK * steps),
        )


class _Replay:
    """One run's counts, which are computed again from checkpoints as the lineages go back."""

    def __init__(self, tracer: Tracer, index: int, numbers: range, spacing: int) -> None:
        plan, self._tracer, self._key = tracer.plan, tracer, _FIRST_STREAM + index
        self._front = CountsFront(
            plan.model, tracer.start, behind=tracer.behind, seed=tracer.seed, index=self._key,
            bulk=plan.bulk,
        )  # fmt: skip
        # The generations that fit on the tape. A short run need not pause between stretches.
        self._fits = min(whole_strides(_STRETCH / (2 * (len(tracer.start) + LANES))), spacing)
        self._is_long = self._fits < spacing
        self.settled = 2 * plan.relaxation
        # For each generation at which a sample is taken, the number of its tree.
        self.due = {self.settled + (LEAD_IN + k) * spacing: x for k, x in enumerate(numbers)}
        self.samples: dict[int, _Sample] = {}
        self.touched_end = False

    def forward(self, until: int) -> Pausable[None]:
        while self._front.generation < until:
            self._front.run_to(min(until, self._front.generation + 4 * self._fits))
            if self._front.generation < until or self._is_long:
                yield

    def back(self, end: int) -> Pausable[None]:
        """Take the lineages from the generation ``end`` back to the one that the front is at."""
        front, start = self._front, self._front.generation
        if end - start <= self._fits:
            with self._tracer.tapes.borrowed() as tape:
                return self._walk_back(end, tape)
        most_stretches = max(_CHECKPOINTS // front.box.size, 16)
        length = max(STRIDE * math.ceil((end - start) / STRIDE / most_stretches), self._fits)
        cuts = sorted({*range(end, start, -length), *(t for t in self.due if start < t < end)})
        stretches = []
        for since, until in pairwise([start, *cuts]):
            yield from self.forward(since)
            stretches.append((front.checkpoint(), until))
        for checkpoint, until in reversed(stretches):
            if until in self.due or any(each.is_open for each in self.samples.values()):
                front.restore(checkpoint)
                yield from self.back(until)
                if self._is_long:
                    yield

    def _walk_back(self, end: int, tape: Tape) -> None:
        """Over a stretch that fits on the tape."""
        front, number = self._front, self.due.get(end)
        front.run_to(end, tape)
        self.touched_end |= front.touched_end
        if number and (demes := self._tracer.demes(front.total)) is not None:
            stream = np.random.SeedSequence(self._tracer.seed, spawn_key=(self._key, 0, end))
            self.samples[number] = _Sample(front, demes, number <= WITH_PATHS, stream)
        for sample in self.samples.values():
            if sample.is_open:
                lineages.walk_back(tape, front.box.size, front.law.full, sample.walk, sample.random)
