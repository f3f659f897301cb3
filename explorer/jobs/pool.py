"""A bounded pool of threads that shares its time fairly between jobs."""

import contextlib
import os
import sys
import threading
import time
from collections.abc import Callable
from typing import Protocol

from explorer.support.inputs import check_whole
from explorer.support.priority import give_way

MAX_WORKERS = 256
_POLISH = 8  # How much more the time of a job counts once it has a firm answer.

Task = Callable[[], None]


class Job(Protocol):
    def take(self) -> Task | None:
        """A short piece of work that never raises, or None if there is none just now."""


def default_workers() -> int:
    """The cores that this process may use, up to 8: each worker holds a 120 MB tape."""
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count()
    return min(cores or 1, 8)


def check_workers(workers: int | None) -> int:
    return default_workers() if workers is None else check_whole("workers", workers, 1, MAX_WORKERS)


class Pool:
    """Always works for the job that has had the least time, so a long one starves no other.

    A job that says it ``is_polishing`` gives way to those that have nothing to show yet.
    """

    def __init__(self, workers: int, *, background: bool = False) -> None:
        self.workers = workers
        self._background = background
        self._spent: dict[Job, float] = {}
        self._floor = 0.0  # What the job last served had had. Idle jobs bank no time below it.
        self._changed = threading.Condition()
        self._closed = False
        for _ in range(workers):
            threading.Thread(target=self._work, name="explorer-worker", daemon=True).start()

    def add(self, job: Job) -> None:
        """Serve a job until it is removed. Call again whenever an idle job has new work."""
        with self._changed:
            self._spent.setdefault(job, self._floor)
            self._changed.notify_all()

    def remove(self, job: Job) -> None:
        with self._changed:
            self._spent.pop(job, None)

    def close(self) -> None:
        """Let the workers end after their current pieces."""
        with self._changed:
            self._closed = True
            self._spent.clear()
            self._changed.notify_all()

    def _next(self) -> tuple[Job, Task] | None:
        with self._changed:
            while not self._closed:
                for job in sorted(self._spent, key=self._spent.__getitem__):
                    if task := job.take():
                        self._floor = self._spent[job] = max(self._spent[job], self._floor)
                        return job, task
                job = task = None  # type: ignore[assignment]  # A sleeper must keep nothing alive.
                self._changed.wait()
        return None

    def _serve(self, job: Job, task: Task) -> None:
        start = time.perf_counter()
        task()
        cost = (time.perf_counter() - start) * (_POLISH if getattr(job, "is_polishing", 0) else 1)
        with self._changed:
            if job in self._spent:
                self._spent[job] += cost
            self._changed.notify_all()

    def _work(self) -> None:
        if self._background and sys.platform == "linux":  # Where priority is per thread.
            with contextlib.suppress(OSError):
                os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), 15)
        while turn := self._next():
            self._serve(*turn)
            del turn
            give_way()
