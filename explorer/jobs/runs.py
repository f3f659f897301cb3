"""Numbered runs that a pool works on in slices, and that are tallied in their order."""

import logging
import threading
import time
from abc import ABC, abstractmethod
from collections.abc import Generator
from functools import partial
from typing import Generic, TypeVar

from explorer.jobs.pool import Task

T = TypeVar("T")

log = logging.getLogger(__name__)


class Runs(ABC, Generic[T]):
    """A job for a ``Pool``. Any thread may read ``done`` and ``error``."""

    def __init__(self) -> None:
        self.error: Exception | None = None
        self.done = threading.Event()
        self._queue_lock, self._tally_lock = threading.Lock(), threading.Lock()
        self.started = 0
        self._waiting: dict[int, Generator[None, None, T]] = {}
        self._finished: dict[int, T] = {}
        self.effort = 0.0  # Seconds, summed over workers.
        self._busy, self._busy_since, self._seconds = 0, 0.0, 0.0

    @abstractmethod
    def _run(self, index: int) -> Generator[None, None, T] | None:
        """None if that one may not start yet."""

    @abstractmethod
    def _tally(self) -> None:
        """Take what is next in order from ``_finished``. The caller holds the lock."""

    @property
    def seconds(self) -> float:
        """Wall time during which some worker has been on this job."""
        with self._queue_lock:
            return self._seconds + (time.perf_counter() - self._busy_since if self._busy else 0)

    def take(self) -> Task | None:
        with self._queue_lock:
            if self.done.is_set():
                return None
            if self._waiting:
                index = min(self._waiting)
                run = self._waiting.pop(index)
            elif new := self._run(self.started):
                index, run = self.started, new
                self.started += 1
            else:
                return None
            if not self._busy:
                self._busy_since = time.perf_counter()
            self._busy += 1
        return partial(self._work, index, run)

    def _work(self, index: int, run: Generator[None, None, T]) -> None:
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
