"""The one kind of job. It is either numbered runs (``runs.py``) or other jobs (``combined.py``)."""

import threading
import time
from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import partial
from typing import Generic, TypeVar

from explorer.jobs.goal import Goal

R = TypeVar("R")
Step = Callable[[], None]  # A piece of work, usually of a few hundredths of a second.


class Job(ABC, Generic[R]):
    """Work towards a goal, which a pool does step by step. Any thread may read its attributes."""

    def __init__(self, goal: Goal) -> None:
        self.goal = goal
        self.done = threading.Event()  # It has met its goal, failed or been stopped.
        self.error: Exception | None = None
        self.is_wanted: Callable[[], bool] = lambda: True  # A pool pauses it while this is false.
        self.effort = 0.0  # Seconds, summed over the workers.
        self.lock, self._clock = threading.Lock(), threading.Lock()
        self._workers, self._busy_since, self._earlier_seconds = 0, 0.0, 0.0

    @property
    @abstractmethod
    def result(self) -> R:
        """What it has come to so far."""

    @property
    @abstractmethod
    def progress(self) -> float:
        """Roughly the share of the work done."""

    @abstractmethod
    def _next_step(self) -> Step | None:
        """None if there is nothing to do until another step has ended."""

    @abstractmethod
    def _review(self) -> bool:
        """Take in what the steps have found, and say whether that is all. Under ``lock``."""

    def _conclude(self) -> None:
        """Bring the result up to date with all that has been taken in. Under ``lock``."""

    @property
    def is_polishing(self) -> bool:
        """Whether it has a firm answer already, and so can give way to jobs that have none."""
        return not getattr(self.result, "provisional", True)

    @property
    def seconds(self) -> float:
        """The time during which at least one worker has been on it."""
        with self._clock:
            current = time.perf_counter() - self._busy_since if self._workers else 0
            return self._earlier_seconds + current

    def take(self) -> Step | None:
        """The next step, which the caller must run, or None if there is none just now."""
        step = None if self.done.is_set() else self._next_step()
        return step and partial(self._work, step)

    def _work(self, step: Step) -> None:
        with self._clock:
            start = time.perf_counter()
            if not self._workers:
                self._busy_since = start
            self._workers += 1
        try:
            step()
            self._check_goal()
        finally:
            with self._clock:
                end = time.perf_counter()
                self.effort += end - start
                self._workers -= 1
                if not self._workers:
                    self._earlier_seconds += end - self._busy_since

    def _check_goal(self) -> None:
        with self.lock:
            is_late = self.goal.seconds is not None and self.seconds >= self.goal.seconds
            if not self.done.is_set() and (self._review() or is_late):
                self._conclude()
                self.done.set()

    def aim(self, goal: Goal) -> None:
        """Go on to another goal. The pool must then be told, with ``add``."""
        self.goal = goal
        if self.error is None:
            self.done.clear()
            self._check_goal()

    def stop(self) -> R:
        """End it now, and return what it has come to."""
        with self.lock:
            if not self.done.is_set():
                self._conclude()
                self.done.set()
            return self.result

    def discard(self) -> None:
        """Nobody will look at it again, so free what its unfinished work holds."""
        self.done.set()

    def fail(self, error: Exception) -> None:
        self.error = self.error or error
        self.done.set()
