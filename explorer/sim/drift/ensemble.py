"""An ensemble that grows, replicate by replicate, until it meets a goal."""

import math
from collections.abc import Callable, Generator
from dataclasses import replace
from functools import cache

import numpy as np

from explorer.jobs.goal import MAX_REPLICATES, Goal
from explorer.jobs.runs import Runs
from explorer.model import Model
from explorer.sim.drift.ancestry import Ancestry, Schedule
from explorer.sim.drift.fit import Fit
from explorer.sim.drift.method import Method, Replicate, finish
from explorer.sim.fronts.plan import plan_for, step_start
from explorer.sim.kernel.front import Front
from explorer.sim.results import Estimate

_LEAD = 512  # How far replicates may run ahead of the first unfinished one.
_TINY = Schedule(warm_up=16, burn_in=16, window=512, colourings=1, look_ahead=16)


@cache
def compile_kernels(sampler: str) -> None:
    """Compile all that a replicate calls, or load it from the cache, by running a tiny one."""
    finish(Ancestry(plan_for(Model(m0=0.1, r0=0.1)), sampler, 0, _TINY).replicate(0))
    Front(Model(), step_start(4), behind=2, seed=0).observe()


def method_for(model: Model, *, method: str, sampler: str, seed: int) -> Method:
    """One of the two that run on the model's own lattice."""
    return {"ancestry": Ancestry, "fit": Fit}[method](plan_for(model), sampler, seed)


class Ensemble(Runs[Replicate]):
    """Any thread may read ``estimate``.

    Replicates are tallied in the order of their indices and the goal is tested at fixed counts,
    so the result does not depend on how many workers there are or which finishes first.
    """

    def __init__(
        self,
        method: Method,
        goal: Goal,
        translate: Callable[[Estimate], Estimate] = lambda e: e,
        stride: int = 1,
    ) -> None:
        """It is read at most every ``stride`` replicates: a reading costs as much as a twin's."""
        super().__init__()
        compile_kernels(method.sampler)  # Before the clock starts.
        self.method, self.goal = method, goal
        self._translate, self._stride = translate, stride
        self.estimate = translate(method.estimate())
        self._settling = np.empty((0, 4))  # Count, N_e, low, high.
        self._next_reading = stride
        if method.plan.fate:
            self.done.set()

    @property
    def progress(self) -> float:
        """Roughly the share of the work done."""
        return self.goal.progress(replace(self.estimate, seconds=self.seconds))

    @property
    def is_polishing(self) -> bool:
        return not self.estimate.provisional

    def aim(self, goal: Goal) -> None:
        """Go on to a new goal. The pool must be told with ``add``."""
        with self._tally_lock:
            self.goal = goal
            if self.error is None and not self.method.plan.fate:
                self.done.clear()
                self._tally()

    def _run(self, index: int) -> Generator[None, None, Replicate] | None:
        limit = min(self.goal.replicates or MAX_REPLICATES, self.method.count + _LEAD)
        return self.method.replicate(index) if index < limit else None

    def _tally(self) -> None:
        method = self.method
        while not self.done.is_set():
            if self.progress >= 1:
                self._read()
                self.done.set()
            elif method.count in self._finished:
                method.add(self._finished.pop(method.count))
                if method.count >= self._next_reading or method.count == self.goal.replicates:
                    self._read()
            else:
                return

    def _read(self) -> None:
        count = self.method.count
        is_new = count != self.estimate.replicates
        found = self._translate(self.method.estimate()) if is_new else self.estimate
        if found is not self.estimate and found.ne and found.ne_low and found.ne_high:
            row = count, found.ne, found.ne_low, found.ne_high
            self._settling = np.vstack([self._settling, row])
        if found.curves:
            found = replace(found, curves=replace(found.curves, settling=self._settling))
        self.estimate = replace(found, seconds=self.seconds)
        if count >= self._next_reading:
            self._next_reading = max(math.ceil(count * 1.03), count + self._stride)

    def stop(self) -> Estimate:
        """Stop now, with every replicate that has been tallied."""
        with self._tally_lock:
            self._read()
            self.done.set()
            return self.estimate
