"""A command's standard streams, which may lack some characters or be closed by their reader."""

import errno
import io
import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from typing import TextIO

_POWER = re.compile("( × 10)?(⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)")
_LOWERED = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")
_SPELLED = {"ν": "nu", "ρ": "rho", "±": "+-", "×": "x", "−": "-", "–": "-", "…": "...", "ₑ": "_e"}
_CLOSED = errno.EPIPE, errno.EINVAL  # Windows gives the second for a closed pipe.


def _holds(encoding: str, text: str) -> bool:
    try:
        text.encode(encoding)
    except UnicodeError:
        return False
    return True


def _plain_power(match: re.Match[str]) -> str:
    power = match[2].translate(_LOWERED)
    return f"e{int(power):+03d}" if match[1] else f"^{power}"


def fitted_to(encoding: str, text: str) -> str:
    """The same text in characters that the encoding has, such as ``8.01e+06`` for 8.01 × 10⁶."""
    if _holds(encoding, text):
        return text
    text = _POWER.sub(_plain_power, text)
    text = "".join(x if _holds(encoding, x) else _SPELLED.get(x, x) for x in text)
    return text.encode(encoding, "backslashreplace").decode(encoding)


class _Console(io.TextIOBase):
    """Writes what the stream can hold, and goes on in silence once nobody reads it."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    @property
    def encoding(self) -> str:  # type: ignore[override]
        return self._stream.encoding or "utf-8"

    def isatty(self) -> bool:
        return self._stream.isatty()

    def fileno(self) -> int:
        return self._stream.fileno()

    def write(self, text: str) -> int:
        try:
            self._stream.write(fitted_to(self.encoding, text))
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
