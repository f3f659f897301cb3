"""An ensemble that grows, replicate by replicate, until it meets a goal."""

import logging
import math
import threading
import time
from collections.abc import Callable, Generator
from dataclasses import replace
from functools import cache, partial

import numpy as np

from explorer.model import Model
from explorer.sim.kernel.front import Front
from explorer.sim.measure.ancestry import Ancestry, Schedule
from explorer.sim.measure.fit import Fit
from explorer.sim.measure.method import Method, Replicate, finish
from explorer.sim.measure.plan import plan_for, step_start
from explorer.sim.results import Estimate
from explorer.sim.schedule.goal import MAX_REPLICATES, Goal
from explorer.sim.schedule.pool import Task

_LEAD = 512  # How far replicates may run ahead of the first unfinished one.
_TINY = Schedule(warm_up=16, burn_in=16, window=512, colourings=1, look_ahead=16)

log = logging.getLogger(__name__)


@cache
def compile_kernels(sampler: str) -> None:
    """Compile all that a replicate calls, or load it from the cache, by running a tiny one."""
    finish(Ancestry(plan_for(Model(m0=0.1, r0=0.1)), sampler, 0, _TINY).replicate(0))
    Front(Model(), step_start(4), behind=2, seed=0).observe()


def method_for(model: Model, *, method: str, sampler: str, seed: int) -> Method:
    """One of the two that run on the model's own lattice."""
    return {"ancestry": Ancestry, "fit": Fit}[method](plan_for(model), sampler, seed)


class Ensemble:
    """A job for a ``Pool``. Any thread may read ``estimate``, ``done`` and ``error``.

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
        compile_kernels(method.sampler)  # Before the clock starts.
        self.method, self.goal = method, goal
        self._translate, self._stride = translate, stride
        self.estimate = translate(method.estimate())
        self._settling = np.empty((0, 4))  # Count, N_e, low, high.
        self.error: Exception | None = None
        self.done = threading.Event()
        if method.plan.fate:
            self.done.set()
        self._queue_lock, self._tally_lock = threading.Lock(), threading.Lock()
        self.started = 0
        self._waiting: dict[int, Generator[None, None, Replicate]] = {}
        self._finished: dict[int, Replicate] = {}
        self._next_reading = stride
        self.effort = 0.0  # Seconds, summed over workers.
        self._busy, self._busy_since, self._seconds = 0, 0.0, 0.0

    @property
    def seconds(self) -> float:
        """Wall time during which some worker has been on this ensemble."""
        with self._queue_lock:
            return self._seconds + (time.perf_counter() - self._busy_since if self._busy else 0)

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

    def take(self) -> Task | None:
        with self._queue_lock:
            limit = min(self.goal.replicates or MAX_REPLICATES, self.method.count + _LEAD)
            if self.done.is_set() or not (self._waiting or self.started < limit):
                return None
            if self._waiting:
                index = min(self._waiting)
                run = self._waiting.pop(index)
            else:
                index, run = self.started, self.method.replicate(self.started)
                self.started += 1
            if not self._busy:
                self._busy_since = time.perf_counter()
            self._busy += 1
        return partial(self._work, index, run)

    def _work(self, index: int, run: Generator[None, None, Replicate]) -> None:
        start = time.perf_counter()
        try:
            try:
                next(run)
                with self._queue_lock:
                    self._waiting[index] = run
            except StopIteration as finished:
                self._finished[index] = finished.value
            with self._tally_lock:
                self._tally()
        except Exception as error:
            log.exception("A replicate failed")
            self.error = error
            self.done.set()
        finally:
            with self._queue_lock:
                self.effort += time.perf_counter() - start
                self._busy -= 1
                if not self._busy:
                    self._seconds += time.perf_counter() - self._busy_since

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
