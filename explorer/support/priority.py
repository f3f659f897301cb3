"""Background work waits while a visitor is being answered.

An answer lets go of the GIL hundreds of times, inside NumPy. A worker that is running Python takes
it each time, and so makes the answer several times slower.
"""

import math
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

_LONGEST_WAIT = 0.1  # Seconds. Work goes on, slowly, even if the answers never pause.
_AFTERMATH = 0.002  # In which an answer is sent, and the next request is read.
_busy_until, _local = 0.0, threading.local()


@contextmanager
def urgently() -> Iterator[None]:
    """For one thread at a time."""
    global _busy_until
    _busy_until, _local.answers = math.inf, True
    try:
        yield
    finally:
        _busy_until = time.monotonic() + _AFTERMATH


def give_way() -> None:
    """Wait for a pause in the answers, unless this thread is one that gives them."""
    start = time.monotonic()
    while time.monotonic() < min(_busy_until, start + _LONGEST_WAIT):
        if hasattr(_local, "answers"):
            return
        time.sleep(_AFTERMATH)
