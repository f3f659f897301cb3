"""A command's standard streams, which carry UTF-8 and may be closed by their reader."""

import errno
import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from typing import TextIO

_CLOSED = errno.EPIPE, errno.EINVAL  # Windows gives the second for a closed pipe.


class _Console(io.TextIOBase):
    """Goes on in silence once nobody reads it."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        if isinstance(stream, io.TextIOWrapper):  # Windows gives a pipe or a file a code page.
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")

    @property
    def encoding(self) -> str:  # type: ignore[override]
        return self._stream.encoding or "utf-8"

    def isatty(self) -> bool:
        return self._stream.isatty()

    def fileno(self) -> int:
        return self._stream.fileno()

    def write(self, text: str) -> int:
        try:
            self._stream.write(text)
            self._stream.flush()
        except OSError as error:
            # Otherwise Python would try the unwritten text again as it exits, and complain.
            os.dup2(os.open(os.devnull, os.O_WRONLY), self.fileno())
            if error.errno not in _CLOSED:
                raise
        return len(text)


@contextmanager
def tolerant_streams() -> Iterator[None]:
    out, errors = (_Console(each or io.StringIO()) for each in (sys.stdout, sys.stderr))
    with redirect_stdout(out), redirect_stderr(errors):
        yield
