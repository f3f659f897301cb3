"""Jobs that visitors share. Each runs only while somebody who has claimed it is waiting."""

import weakref
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterable, Iterator
from functools import partial
from typing import Any, TypeVar

from explorer.jobs.job import Job
from explorer.jobs.pool import Pool
from explorer.jobs.runs import Once

MAX_JOBS = 200  # That are remembered. The one that has been unused for longest goes first.
J = TypeVar("J", bound=Job[Any])
T = TypeVar("T")


class _Claimants:
    """Those who hold one job. It is that job's ``is_wanted``."""

    def __init__(self, holders: Iterable["Claims"] = ()) -> None:
        self._holders = tuple(map(weakref.ref, holders))

    def __iter__(self) -> Iterator["Claims"]:
        return filter(None, (each() for each in self._holders))

    def __call__(self) -> bool:
        return any(each.is_waiting() for each in self)


class SharedJobs:
    """A pool's jobs, by keys that say what they compute. For one thread at a time."""

    def __init__(self, pool: Pool, most: int | None = None) -> None:
        """``most`` takes the place of ``MAX_JOBS``, for jobs that hold much memory."""
        self.pool, self.most = pool, most
        self.jobs: OrderedDict[Hashable, Any] = OrderedDict()

    def use(self, key: Hashable, job: Job[Any]) -> None:
        """Remember it as the latest, and wake the pool for it."""
        if job.error is None:
            self.jobs[key] = job
            self.jobs.move_to_end(key)
        while len(self.jobs) > (self.most or MAX_JOBS):
            self.tidy(*self.jobs.popitem(last=False))
        if not job.done.is_set():  # Waking the workers costs time.
            self.pool.add(job)

    def tidy(self, key: Hashable, job: Any) -> None:
        """Discard a job that is neither remembered nor held."""
        if self.jobs.get(key) is not job and not any(job.is_wanted):
            job.discard()


class Claims:
    """One visitor's hold on some shared jobs, which run for them while ``is_waiting()``."""

    def __init__(self, shared: SharedJobs, is_waiting: Callable[[], bool]) -> None:
        self._shared, self.is_waiting = shared, is_waiting
        self.jobs: dict[Hashable, Any] = {}
        self._asked: set[Hashable] = set()

    def on(self, key: Hashable, create: Callable[[], J]) -> J:
        """Ask for the job called ``key``. Ask again for as long as it is needed."""
        job: Any = self.jobs.get(key)
        if job is None:
            job = self._shared.jobs.get(key)
            if job is None or job.error:
                job = create()
                job.is_wanted = _Claimants()
            job.is_wanted = _Claimants([*job.is_wanted, self])  # Replaced whole: workers call it.
            self.jobs[key] = job
        self._asked.add(key)
        self._shared.use(key, job)
        return job  # type: ignore[no-any-return]

    def job(self, kind: Callable[..., J], *asked: Hashable) -> J:
        """The job ``kind(*asked)``."""
        return self.on((kind, *asked), partial(kind, *asked))

    def value(self, function: Callable[..., T], *asked: Hashable) -> T | None:
        """``function(*asked)``, once the pool has computed it."""
        return self.on((function, *asked), lambda: Once(partial(function, *asked))).result

    def release(self, *, everything: bool = False) -> None:
        """Let go of the jobs that have not been asked for since this was last called."""
        for key in [key for key in self.jobs if everything or key not in self._asked]:
            job = self.jobs.pop(key)
            job.is_wanted = _Claimants(each for each in job.is_wanted if each is not self)
            self._shared.tidy(key, job)
        self._asked.clear()

    def retry(self) -> None:
        """A job that has failed starts afresh when it is next asked for."""
        self.jobs = {key: job for key, job in self.jobs.items() if not job.error}
