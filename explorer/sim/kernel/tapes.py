"""The tapes on which runs record their forward pass, which are the bulk of our memory."""

import queue
import threading
import weakref
from collections.abc import Iterator
from contextlib import contextmanager

from explorer.jobs.pool import usable_cores
from explorer.sim.kernel.box import Tape
from explorer.sim.kernel.front import new_tape

TAPE_VALUES = 30_000_000  # 120 MB. A longer run is replayed from checkpoints.


class Tapes:
    """At most one tape for each core, however many threads and paused runs there are."""

    def __init__(self) -> None:
        self._free: queue.LifoQueue[Tape | None] = queue.LifoQueue()
        for _ in range(usable_cores()):
            self._free.put(None)  # A tape is made only when all the others are in use.

    @contextmanager
    def borrowed(self) -> Iterator[Tape]:
        """An empty tape. Others may be waiting for it, so a run must not pause while it has one."""
        tape = self._free.get()
        try:
            tape = tape or new_tape(TAPE_VALUES)
            tape.used[:] = 0
            yield tape
        finally:
            self._free.put(tape)


_lock = threading.Lock()
_in_use: weakref.WeakSet[Tapes] = weakref.WeakSet()


def shared_tapes() -> Tapes:
    """The process's one set of tapes. It is freed when the last job that holds it has gone."""
    with _lock:
        tapes = next(iter(_in_use), None) or Tapes()
        _in_use.add(tapes)
        return tapes
