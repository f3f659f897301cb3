"""The one CSV writer. Users' text stays text in a spreadsheet, and numbers read back exactly."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from explorer.support.formatting import exact


def as_text(cell: str) -> str:
    """A cell that no spreadsheet will run as a formula."""
    is_number = re.fullmatch(r"[+-]?\d*[.,]?\d+([eE][+-]?\d+)?", cell)
    return f"'{cell}" if cell[:1] in tuple("=+-@\t\r＝＋－＠") and not is_number else cell


def _cell(value: object) -> str:
    if value is None or isinstance(value, bool):
        return "" if value is None else str(value).lower()
    if isinstance(value, float | np.floating):  # Single precision keeps its own short digits.
        return exact(float(str(value))) if math.isfinite(value) else ""
    text = as_text(str(value))
    # Semicolons and tabs are quoted too, as some spreadsheets split on them.
    return '"' + text.replace('"', '""') + '"' if re.search(r'[",;\t\r\n]', text) else text


def format_row(cells: Iterable[object]) -> str:
    """One line. What is None or not finite is left blank."""
    return ",".join(map(_cell, cells)) + "\n"


def encoded(text: str) -> bytes:
    """Excel takes text for UTF-8 only if it is marked, and plain ASCII needs no mark."""
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def as_csv(rows: Sequence[Mapping[str, object]], constants: Mapping[str, object]) -> bytes:
    """With a column for each key of any row, and the ``constants`` on every row."""
    own = [*dict.fromkeys(name for row in rows for name in row)]
    header = [*own, *(f"{name}_" if name in own else name for name in constants)]
    lines = ([*map(row.get, own), *constants.values()] for row in rows)
    return encoded(format_row(header) + "".join(map(format_row, lines)))
