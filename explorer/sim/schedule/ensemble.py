"""An ensemble that grows, replicate by replicate, until it meets a goal."""

import logging
import math
import threading
import time
from collections.abc import Generator
from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np

from explorer.inputs import check_choice, check_number, check_seed, check_whole
from explorer.model import Model
from explorer.sim.kernel.front import SAMPLERS, Front
from explorer.sim.measure.ancestry import Ancestry, Schedule
from explorer.sim.measure.fit import PAPER_REPLICATES, Fit
from explorer.sim.measure.method import Method, Replicate, finish
from explorer.sim.measure.plan import plan_for, step_start
from explorer.sim.results import Estimate
from explorer.sim.schedule.pool import Task

METHODS = {"ancestry": Ancestry, "fit": Fit}
DEFAULT_PRECISION = 0.05
MAX_REPLICATES = 1_000_000
_HOPELESS = 200  # Replicates after which a run that has found no N_e stops aiming at a precision.
_LEAD = 512  # How far replicates may run ahead of the first unfinished one.
_TINY = Schedule(warm_up=16, burn_in=16, window=512, colourings=1, look_ahead=16)

log = logging.getLogger(__name__)


@dataclass(frozen=True, kw_only=True)
class Goal:
    """When to stop: at whichever limit comes first."""

    replicates: int | None = None
    seconds: float | None = None
    precision: float | None = None  # Never met by a provisional estimate.

    def __post_init__(self) -> None:
        if self.replicates is not None:
            count = check_whole("replicates", self.replicates, 1, MAX_REPLICATES)
            object.__setattr__(self, "replicates", count)
        if self.seconds is not None:
            object.__setattr__(self, "seconds", check_number("seconds", self.seconds, 0.01, 1e8))
        if self.precision is not None:
            precision = check_number("precision", self.precision, 1e-4, 0.99)
            object.__setattr__(self, "precision", precision)

    def or_default(self, method: str) -> "Goal":
        if self != Goal():
            return self
        return (
            Goal(replicates=PAPER_REPLICATES)
            if method == "fit"
            else Goal(precision=DEFAULT_PRECISION)
        )

    def progress(self, estimate: Estimate) -> float:
        """Roughly the share of the work done. It is 1 exactly when the goal is met."""
        shares = [estimate.replicates / (self.replicates or MAX_REPLICATES)]
        if self.seconds:
            shares.append(estimate.seconds / self.seconds)
        if self.precision and estimate.precision is None:
            shares.append(estimate.replicates / _HOPELESS)
        elif self.precision and estimate.precision is not None:
            share = (self.precision / max(estimate.precision, 1e-12)) ** 2
            count = estimate.replicates
            shares.append(min(share, count / (count + 10)) if estimate.provisional else share)
        return min(max(shares), 1.0)

    def came_to_nothing(self, estimate: Estimate) -> bool:
        """Whether a run has no N_e only because it was cut short, so that another might."""
        return estimate.ne is None and estimate.replicates < (self.replicates or _HOPELESS)


@cache
def compile_kernels(sampler: str) -> None:
    """Compile all that a replicate calls, or load it from the cache, by running a tiny one."""
    finish(Ancestry(plan_for(Model(m0=0.1, r0=0.1)), sampler, 0, _TINY).replicate(0))
    Front(Model(), step_start(4), behind=2, seed=0).observe()


def method_for(model: Model, *, method: str, sampler: str, seed: int) -> Method:
    kind = METHODS[check_choice("method", method, tuple(METHODS))]
    return kind(plan_for(model), check_choice("sampler", sampler, SAMPLERS), check_seed(seed))


class Ensemble:
    """A job for a ``Pool``. Any thread may read ``estimate``, ``done`` and ``error``.

    Replicates are tallied in the order of their indices and the goal is tested at fixed counts,
    so the result does not depend on how many workers there are or which finishes first.
    """

    def __init__(self, method: Method, goal: Goal) -> None:
        compile_kernels(method.sampler)  # Before the clock starts.
        self.method, self.goal = method, goal
        self.estimate = method.estimate()
        self._settling = np.empty((0, 4))  # Count, N_e, low, high.
        self.error: Exception | None = None
        self.done = threading.Event()
        self._queue_lock, self._tally_lock = threading.Lock(), threading.Lock()
        self.started = 0
        self._waiting: dict[int, Generator[None, None, Replicate]] = {}
        self._finished: dict[int, Replicate] = {}
        self._next_reading = 1
        self.effort = 0.0  # Seconds, summed over workers.
        self._busy, self._busy_since, self._seconds = 0, 0.0, 0.0

    @property
    def seconds(self) -> float:
        """Wall time during which some worker has been on this ensemble."""
        with self._queue_lock:
            return self._seconds + (time.perf_counter() - self._busy_since if self._busy else 0)

    def aim(self, goal: Goal) -> None:
        """Go on to a new goal. The pool must be told with ``add``."""
        with self._tally_lock:
            self.goal = goal
            if self.error is None:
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
            if self.goal.progress(replace(self.estimate, seconds=self.seconds)) >= 1:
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
        found = self.estimate if count == self.estimate.replicates else self.method.estimate()
        if found is not self.estimate and found.ne and found.ne_low and found.ne_high:
            row = count, found.ne, found.ne_low, found.ne_high
            self._settling = np.vstack([self._settling, row])
        if found.curves:
            found = replace(found, curves=replace(found.curves, settling=self._settling))
        self.estimate = replace(found, seconds=self.seconds)
        if count >= self._next_reading:
            self._next_reading = math.ceil(count * 1.03)

    def stop(self) -> Estimate:
        """Stop now, with every replicate that has been tallied."""
        with self._tally_lock:
            self._read()
            self.done.set()
            return self.estimate
