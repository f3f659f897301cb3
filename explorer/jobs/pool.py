"""A bounded pool of threads that shares its time fairly between jobs."""

import contextlib
import logging
import os
import sys
import threading
import time
from dataclasses import dataclass
from typing import Annotated, Any

from explorer.jobs.job import Job
from explorer.support.options import Whole
from explorer.support.priority import give_way

_MOST_BY_DEFAULT = 8  # Each worker may hold a tape of 120 MB.
_POLISH = 8  # How much more the time of a job counts once it has a firm answer.
_LONG_STEP = 0.5  # Seconds.
_MOST_REPLACED = 8  # Threads that may be finishing such steps for nobody.
_NICENESS = 15  # Of a worker in the background, from 0 to 19.

Workers = Annotated[
    int | None, Whole("threads", 1, 256, otherwise=f"one for each core, up to {_MOST_BY_DEFAULT}")
]

log = logging.getLogger(__name__)


def usable_cores() -> int:
    return (len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count()) or 1


def default_workers() -> int:
    return min(usable_cores(), _MOST_BY_DEFAULT)


@dataclass
class _Account:
    spent: float  # Seconds.
    added: int  # The pool's count of changes when the job was last added.


class Pool:
    """Always works for the job that has had the least time, so a long one starves no other.

    An exception anywhere in a job ends that job alone, and is kept as its ``error``.
    """

    def __init__(self, workers: int, *, background: bool = False) -> None:
        self.workers, self._background = workers, background
        self._accounts: dict[Job[Any], _Account] = {}
        self._floor = 0.0  # Seconds used by the job that was served last. A new job starts there.
        self._changed, self._changes = threading.Condition(), 0
        self._closed = False
        self._steps: dict[int, tuple[Job[Any], float]] = {}  # By thread: its job, and since when.
        self._replaced: set[int] = set()  # Threads that end after their current step.
        for _ in range(workers):
            self._start_worker()

    def _start_worker(self) -> None:
        threading.Thread(target=self._work, name="explorer-worker", daemon=True).start()

    def _replace_the_stuck(self) -> None:
        """A step cannot be stopped, as when it reads a large table. But once nobody waits for it,
        another thread takes its place in the pool.
        """
        for thread, step in self._steps.copy().items():
            job, since = step
            if time.perf_counter() - since > _LONG_STEP and (
                job.done.is_set() or not job.is_wanted()
            ):
                with self._changed:
                    is_stuck = self._steps.get(thread) is step and thread not in self._replaced
                    if is_stuck and len(self._replaced) < _MOST_REPLACED:
                        self._replaced.add(thread)
                        self._start_worker()

    def _announce(self) -> None:
        self._changes += 1
        self._changed.notify_all()

    def add(self, job: Job[Any]) -> None:
        """Work on a job until it is done or unwanted. Call again to resume it."""
        self._replace_the_stuck()
        with self._changed:
            self._announce()
            self._accounts.setdefault(job, _Account(self._floor, 0)).added = self._changes

    def close(self) -> None:
        """Let the workers end after their current steps."""
        with self._changed:
            self._closed = True
            self._accounts.clear()
            self._announce()

    def _serve(self, job: Job[Any], account: _Account, seen: int) -> bool:
        """Do one of a job's steps, if it has any."""
        if job.done.is_set() or not job.is_wanted():
            with self._changed:
                if self._accounts.get(job) is account and account.added <= seen:
                    del self._accounts[job]
            return False
        step = job.take()
        if step is None:
            return False
        with self._changed:
            self._floor = account.spent = max(account.spent, self._floor)
        start = time.perf_counter()
        self._steps[threading.get_ident()] = job, start
        try:
            step()
        finally:
            del self._steps[threading.get_ident()]
        cost = (time.perf_counter() - start) * (_POLISH if job.is_polishing else 1)
        with self._changed:
            account.spent += cost
            self._announce()
        return True

    def _serve_any(self, seen: int) -> bool:
        with self._changed:
            queue = sorted(self._accounts.items(), key=lambda item: item[1].spent)
        for job, account in queue:
            try:
                if self._serve(job, account, seen):
                    return True
            except Exception as error:
                if self._background:  # Otherwise whoever waits for the job raises it.
                    log.exception("Background work failed")
                job.fail(error)
                return True
        return False

    def _work(self) -> None:
        if self._background and sys.platform == "linux":  # Where priority is per thread.
            with contextlib.suppress(OSError):
                os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), _NICENESS)
        while not self._closed:
            seen = self._changes
            has_worked = self._serve_any(seen)
            with self._changed:
                if threading.get_ident() in self._replaced:
                    return self._replaced.remove(threading.get_ident())
                if not has_worked and self._changes == seen and not self._closed:
                    self._changed.wait()
            if has_worked:
                give_way()
