"""What all visitors share: one pool, and the work that more than one of them may want."""

import logging
import threading
import weakref
from collections import OrderedDict
from collections.abc import Callable, Hashable
from functools import cache
from pathlib import Path
from typing import Any, Generic, TypeVar

from explorer.charts.phase import nu_values
from explorer.dashboard.server.seats import Seats
from explorer.dashboard.transport.canvas import USUAL, blank
from explorer.dashboard.transport.playback import Playback
from explorer.jobs.pool import Job, Pool, Task, default_workers
from explorer.model import Model
from explorer.sim.drift.forecast import generation_seconds
from explorer.sim.trees.forest import compile_tracing
from explorer.support.assets import ASSETS

MAX_JOBS = 200  # Ensembles and experiments that are remembered, the least recently used going.

log = logging.getLogger(__name__)

J = TypeVar("J", bound=Job)
T = TypeVar("T")


class Once(Generic[T]):
    """A job that computes one value."""

    def __init__(self, compute: Callable[[], T]) -> None:
        self._compute = [compute]
        self.value: T | None = None
        self.error: Exception | None = None
        self.done = threading.Event()

    def take(self) -> Task | None:
        if not self._compute:
            return None
        compute = self._compute.pop()

        def run() -> None:
            try:
                self.value = compute()
            except Exception as error:
                log.exception("Background work failed")
                self.error = error
            self.done.set()

        return run


class Claim(Generic[J]):
    """One visitor's interest in a shared job. Dropping the claim ends that interest."""

    def __init__(self, key: Hashable, shared: "_Shared", wanted: Callable[[], bool]) -> None:
        self.key, self.shared, self.wanted = key, shared, wanted
        self.job: J = shared.job


class _Shared:
    """A job that gets the pool's time only while someone wants it."""

    def __init__(self, job: Any, pool: Pool) -> None:
        self.job, self._pool = job, pool
        self.claims: tuple[weakref.ref[Claim[Any]], ...] = ()  # Replaced whole: workers read it.

    @property
    def is_polishing(self) -> bool:
        return bool(getattr(self.job, "is_polishing", False))

    def take(self) -> Task | None:
        if any((claim := held()) and claim.wanted() for held in self.claims):
            task: Task | None = self.job.take()
            return task
        self._pool.remove(self)
        return None


class Room:
    """Bokeh 3.10 answers visitors on several threads, so they take turns by ``lock``."""

    def __init__(self) -> None:
        self.pool = Pool(default_workers(), background=True)
        self.seats, self.lock = Seats(), threading.RLock()
        self.lessons: list[Path] = [ASSETS / "lessons"]
        self.join_url = ""  # Set in a classroom.
        self.ready = threading.Event()
        self.failure: Exception | None = None
        self._jobs: OrderedDict[Hashable, _Shared] = OrderedDict()
        threading.Thread(target=self._prepare, name="explorer-compiler", daemon=True).start()

    def _prepare(self) -> None:
        """Compile the kernels, or load them from the cache, and draw the empty charts."""
        try:
            compile_tracing()  # And all that measures N_e.
            generation_seconds(1)
            Playback([Model()], 0).batch(0, 1, 1)
            nu_values(Model().b)
            for kind in USUAL:
                blank(*kind)
        except Exception as error:
            log.exception("The start-up failed")
            self.failure = error
        self.ready.set()

    def soon(self, compute: Callable[[], T]) -> Once[T]:
        """Work that is nobody else's, and so is not remembered."""

        def once() -> T:
            self.pool.remove(job)
            return compute()

        job = Once(once)
        self.pool.add(job)
        return job

    def claim(
        self,
        held: Claim[J] | None,
        key: Hashable,
        create: Callable[[], J],
        wanted: Callable[[], bool],
    ) -> Claim[J]:
        """Keep or make a claim on the job called ``key``, and wake the pool for it."""
        if held is None or held.key != key:
            shared = self._jobs.get(key) or _Shared(create(), self.pool)
            held = Claim(key, shared, wanted)
            shared.claims = (*(other for other in shared.claims if other()), weakref.ref(held))
        if getattr(held.job, "error", None):  # The next claim starts afresh.
            if self._jobs.get(key) is held.shared:
                del self._jobs[key]
            return held
        self._jobs[key] = held.shared
        self._jobs.move_to_end(key)
        while len(self._jobs) > MAX_JOBS:
            self._jobs.popitem(last=False)
        done = getattr(held.job, "done", None)
        if not (done and done.is_set()):  # Waking the workers costs time.
            self.pool.add(held.shared)
        return held


_opening, _open = threading.Lock(), cache(Room)


def the_room() -> Room:
    with _opening:
        return _open()
