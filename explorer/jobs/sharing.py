"""Jobs that visitors share. Each runs only while somebody who has claimed it is waiting."""

import weakref
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterator
from typing import Any, Generic, TypeVar

from explorer.jobs.job import Job
from explorer.jobs.pool import Pool

MAX_JOBS = 200  # That are remembered. The one that has been unused for longest goes first.

J = TypeVar("J", bound=Job[Any])


class _Claimants:
    """Those who want one job. It is that job's ``is_wanted``."""

    def __init__(self) -> None:
        self._claims: tuple[weakref.ref[Claim[Any]], ...] = ()  # Replaced whole: workers read it.

    def add(self, claim: "Claim[Any]") -> None:
        others = (each for each in self._claims if each() not in (None, claim))
        self._claims = (*others, weakref.ref(claim))

    @property
    def is_held(self) -> bool:
        """Whether anyone has the job, even if they are not waiting for it."""
        return any(claim.holds(self) for claim in self._living())

    def _living(self) -> Iterator["Claim[Any]"]:
        return filter(None, (each() for each in self._claims))

    def __call__(self) -> bool:
        return any(claim.wants(self) for claim in self._living())


class SharedJobs:
    """A pool's jobs, by keys that say what they compute. For one thread at a time."""

    def __init__(self, pool: Pool, most: int | None = None) -> None:
        """``most`` takes the place of ``MAX_JOBS``, for jobs that hold much memory."""
        self.pool, self.most = pool, most
        self.jobs: OrderedDict[Hashable, Any] = OrderedDict()

    def tidy(self, key: Hashable, job: Job[Any] | None) -> None:
        """Discard a job that is neither remembered nor held."""
        if job is None or self.jobs.get(key) is job:
            return
        assert isinstance(job.is_wanted, _Claimants)
        if not job.is_wanted.is_held:
            job.discard()


class Claim(Generic[J]):
    """One visitor's hold on whichever shared job they last asked for.

    The job runs for them while ``is_waiting()`` is true and they have not paused it.
    """

    def __init__(self, shared: SharedJobs, is_waiting: Callable[[], bool]) -> None:
        self._shared, self._is_waiting = shared, is_waiting
        self._job: J | None = None
        self.key: Hashable = None
        self.is_paused = False
        self.seen: Any = None  # The job's result when it was last asked for and not paused.

    def holds(self, claimants: _Claimants) -> bool:
        job = self._job
        return bool(job and job.is_wanted is claimants)

    def wants(self, claimants: _Claimants) -> bool:
        return self.holds(claimants) and not self.is_paused and self._is_waiting()

    def release(self) -> None:
        key, job, self.key, self._job = self.key, self._job, None, None
        self._shared.tidy(key, job)

    def retry(self) -> None:
        """If its job has failed, that starts afresh when it is next asked for."""
        if self._job and self._job.error:
            self._job = None

    def on(self, key: Hashable, create: Callable[[], J], *, paused: bool = False) -> J:
        """Ask for the job called ``key``, and wake the pool for it. A new one may start paused."""
        jobs, job = self._shared.jobs, self._job
        if job is None or key != self.key:
            job = jobs.get(key)
            if job is None or job.error:
                job = create()
                job.is_wanted = _Claimants()
            assert isinstance(job.is_wanted, _Claimants)
            job.is_wanted.add(self)
            paused = paused and key != self.key
            self.release()
            self._job, self.key, self.is_paused, self.seen = job, key, paused, None
        if job.error is None:
            jobs[key] = job
            jobs.move_to_end(key)
        while len(jobs) > (self._shared.most or MAX_JOBS):
            self._shared.tidy(*jobs.popitem(last=False))
        if not self.is_paused:
            if not job.done.is_set():  # Waking the workers costs time.
                self._shared.pool.add(job)
            self.seen = job.result
        return job
