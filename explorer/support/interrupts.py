"""Ctrl-C in a command: it always ends the program, at once and without a traceback."""

import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from types import FrameType
from typing import NoReturn

INTERRUPTED = 130  # The exit status.


def leave(*_: object) -> NoReturn:
    """Skip the usual shutdown, which would wait for the compiler or crash into it."""
    for stream in sys.stdout, sys.stderr:
        with suppress(Exception):
            stream.flush()
    os._exit(INTERRUPTED)


def _interrupt(_: int, frame: FrameType | None) -> None:
    # An import or the compiler may swallow the exception, or turn it into another. Neither runs
    # while there is work to report.
    while frame:
        if str(frame.f_globals.get("__name__")).startswith(("importlib", "numba", "llvmlite")):
            leave()
        frame = frame.f_back
    raise KeyboardInterrupt


@contextmanager
def prompt_interrupts() -> Iterator[None]:
    before = signal.getsignal(signal.SIGINT)
    is_main = threading.current_thread() is threading.main_thread()
    if not is_main or before is not signal.default_int_handler:  # A shell may have turned it off.
        yield
        return
    signal.signal(signal.SIGINT, _interrupt)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)
