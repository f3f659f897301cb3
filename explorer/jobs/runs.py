"""A job made of numbered runs, which are tallied in their order."""

import math
from abc import abstractmethod
from collections.abc import Callable, Generator
from functools import partial
from typing import Any, Generic, TypeVar

from explorer.jobs.goal import MAX_REPLICATES, Goal
from explorer.jobs.job import Job, R, Step

T = TypeVar("T")
# A long computation. It yields wherever it can be paused or dropped, and returns a T. What it
# yields may be an estimate of the share of itself that is done.
Pausable = Generator[Any, None, T]

_PREPARATION = -1  # It takes its turn as if it were a run.
_READING_GAP = 1.03  # The factor by which the count grows from one reading to the next.
_NEARLY_DONE = 0.95  # The most that an unfinished run counts for, even if it outlasts its estimate.


def finish(run: Pausable[T]) -> T:
    """Compute it to its end, here and now."""
    try:
        while True:
            next(run)
    except StopIteration as end:
        return end.value


class Runs(Job[R], Generic[T, R]):
    """To ask a new question, write ``run``, ``tally`` and ``read``.

    The result is read, and the goal tested, at fixed counts of runs. So it does not depend on how
    many workers there are or on which finishes first, as long as a run depends on its index alone.
    """

    lead = 512  # How far runs may get ahead of the first unfinished one.
    least_gap = 1  # Runs between two readings.
    _is_discarded = False

    def __init__(self, goal: Goal) -> None:
        """Call this last, since it takes the first reading."""
        super().__init__(goal)
        self.started = self.count = 0  # Runs that have been begun, and tallied.
        self._paused: dict[int, Pausable[None]] = {}
        self._is_prepared = type(self).prepare is Runs.prepare  # As then there is nothing to do.
        if not self._is_prepared:
            self._paused[_PREPARATION] = self._prepared()
        self._finished: dict[int, T] = {}
        self._shares: dict[int, float] = {}  # Of the runs that have told theirs, until tallied.
        self._conclude()

    def prepare(self) -> Pausable[None]:
        """Any work that must come before the first run."""
        yield from ()

    @abstractmethod
    def run(self, index: int) -> T | Pausable[T]:
        """One run, on any thread. Its random numbers must follow from its index."""

    @abstractmethod
    def tally(self, outcome: T) -> None:
        """Add the next run's outcome to the rest. Only one thread tallies or reads at a time."""

    @abstractmethod
    def read(self) -> R:
        """The result of the ``count`` runs that have been tallied."""

    def is_reading_due(self) -> bool:
        due = max(math.ceil(self._read_at * _READING_GAP), self._read_at + self.least_gap)
        return self.count >= due

    @property
    def result(self) -> R:
        return self._result

    @property
    def progress(self) -> float:
        runs = self.count + sum(self._shares.copy().values())
        by_runs = runs / (self.goal.replicates or MAX_REPLICATES)
        return max(by_runs, self.goal.progress(self._read_at, self.seconds, self._result))

    def _prepared(self) -> Pausable[None]:
        yield from self.prepare()
        self._is_prepared = True

    def _whole_run(self, index: int) -> Pausable[None]:
        outcome = self.run(index)
        self._finished[index] = (yield from outcome) if isinstance(outcome, Generator) else outcome

    def _next_step(self) -> Step | None:
        limit = min(self.goal.replicates or MAX_REPLICATES, self.count + self.lead)
        with self._clock:
            if self._paused:
                index = min(self._paused)
                return partial(self._advance, index, self._paused.pop(index))
            if not self._is_prepared or self.started >= limit:
                return None
            index, self.started = self.started, self.started + 1
        return partial(self._advance, index, self._whole_run(index))

    def _advance(self, index: int, run: Pausable[None]) -> None:
        try:
            share = next(run)
        except StopIteration:
            return
        if share:
            self._shares[index] = max(min(share, _NEARLY_DONE), self._shares.get(index, 0))
        with self._clock:
            if not self._is_discarded:
                self._paused[index] = run

    def discard(self) -> None:
        super().discard()
        with self._clock:
            self._is_discarded = True
            paused, self._paused = self._paused, {}  # They refer back to the job, in a cycle.
        paused.clear()

    def _review(self) -> bool:
        while self.progress < 1 and self.count in self._finished:
            self.tally(self._finished.pop(self.count))
            self._shares.pop(self.count, None)
            self.count += 1
            if self.count == self.goal.replicates or self.is_reading_due():
                self._conclude()
        return self.progress >= 1

    def _conclude(self) -> None:
        self._result, self._read_at = self.read(), self.count


class Once(Runs[T, T | None]):
    """A job that computes one value. Its result is None until then."""

    def __init__(self, compute: Callable[[], T | Pausable[T]]) -> None:
        self._compute = compute
        self._value: T | None = None
        super().__init__(Goal(replicates=1))

    def run(self, index: int) -> T | Pausable[T]:
        return self._compute()

    def tally(self, outcome: T) -> None:
        self._value = outcome

    def read(self) -> T | None:
        return self._value
