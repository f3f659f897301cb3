"""Points on a Dask cluster, one to a task. Dask reruns those of a worker that dies."""

import logging
import pickle
import queue
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from typing import Any

from explorer.sim.results import Estimate
from explorer.support.files import say
from explorer.support.inputs import InputError, quote
from explorer.support.version import __version__
from explorer.sweeps.task import PointTask

_POLL = 2.0  # Seconds without a result, after which the scheduler is asked how things stand.


def _task() -> Callable[[str, bytes], tuple[str | None, bytes]]:
    """What a worker runs. As a local function it travels whole, so it needs no package to load."""

    def run_point(version: str, request: bytes) -> tuple[str | None, bytes]:
        try:
            from explorer import __version__ as installed
        except ImportError:
            return None, b""
        return installed, pickle.dumps(pickle.loads(request).run()) if installed == version else b""

    return run_point


class _Cluster:
    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address = client, address
        self._has_workers = True

    def _lost(self) -> InputError:
        return InputError(
            f"The Dask scheduler at {quote(self._address)} was lost. "
            "Finished points are saved, and the same command resumes."
        )

    def _look(self) -> None:
        try:
            workers = self._client.status == "running" and self._client.nthreads()
        except (OSError, CancelledError, RuntimeError):
            raise self._lost() from None
        if workers is False:
            raise self._lost()
        if self._has_workers and not workers:
            say(f"The scheduler at {self._address} has no workers. Waiting; Ctrl-C stops.")
        self._has_workers = bool(workers)

    def _outcome(self, future: Any) -> Estimate | Exception:
        try:
            installed, outcome = future.result()
        except CancelledError:
            raise self._lost() from None
        except InputError as error:
            raise InputError(f"On a worker: {error}") from None
        except Exception as error:
            self._look()  # A lost scheduler has many guises.
            return error
        if installed is None:
            raise InputError(f"A worker lacks Front Explorer: install {__version__} on every node.")
        if installed != __version__:
            raise InputError(
                f"A worker has Front Explorer {installed} and this is {__version__}: "
                "install the same version on every node."
            )
        found: Estimate | Exception = pickle.loads(outcome)
        return found

    def _gather(self, requests: dict[int, PointTask]) -> Iterator[tuple[int, Estimate | Exception]]:
        self._look()
        finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
        task, points = _task(), {}
        for point, request in requests.items():
            future = self._client.submit(task, __version__, pickle.dumps(request), pure=False)
            points[future] = point
            future.add_done_callback(finished.put)
        while points:
            try:
                future = finished.get(timeout=_POLL)
            except queue.Empty:
                self._look()
            else:
                yield points.pop(future), self._outcome(future)

    def outcomes(
        self, requests: dict[int, PointTask]
    ) -> Iterator[tuple[int, Estimate | Exception]]:
        from distributed import KilledWorker

        # Dask blames every point that a dead worker held, so each of those is tried again alone.
        suspects = []
        for point, outcome in self._gather(requests):
            if isinstance(outcome, KilledWorker):
                suspects.append(point)
            else:
                yield point, outcome
        for suspect in suspects:
            for point, outcome in self._gather({suspect: requests[suspect]}):
                if isinstance(outcome, KilledWorker):
                    outcome = RuntimeError("every worker that ran it died, perhaps for memory")
                yield point, outcome


@contextmanager
def _hushed() -> Iterator[None]:
    """Dask's client tells of a lost scheduler in tracebacks."""
    logs = [logging.getLogger(f"distributed.{name}") for name in ("client", "batched", "core")]

    def drop(_: logging.LogRecord) -> bool:
        return False

    for log in logs:
        log.addFilter(drop)
    try:
        yield
    finally:
        for log in logs:
            log.removeFilter(drop)


@contextmanager
def on_cluster(
    scheduler: str, requests: dict[int, PointTask]
) -> Iterator[Iterator[tuple[int, Estimate | Exception]]]:
    """Yield (point, outcome) pairs as they finish. Leaving cancels the rest."""
    try:
        import distributed
    except ImportError:
        raise InputError(
            'A scheduler needs the cluster extra: pip install ".[cluster]" in the checkout.'
        ) from None
    try:
        client = distributed.Client(scheduler, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answers at {quote(scheduler)}; it looks like tcp://host:8786."
        ) from error
    with _hushed(), client:
        yield _Cluster(client, scheduler).outcomes(requests)
