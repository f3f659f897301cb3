"""The one reader: from the bytes of delimited text or of a workbook to a DataFrame of its cells."""

from array import array
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import chain
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from explorer.support.inputs import InputError, quote
from explorer.tables.cells import Row, trimmed
from explorer.tables.delimited import Delimited
from explorer.tables.request import TITLE_LINES

if TYPE_CHECKING:
    from explorer.tables.workbooks import Sheet

_MOST_CELLS = 50_000_000
_MOST_SHARED = 20_000
_ZIP, _OLD_FORMAT = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"  # How workbooks start.

Top = list[list[str]]  # The cells of a file's first lines, blank ones too.


@dataclass(frozen=True, eq=False)
class Cells:
    frame: pd.DataFrame  # Untrimmed text, from the headings on, by the rows' numbers in the file.
    notes: tuple[str, ...]  # What had to be assumed.
    sheet: str | None  # The one that was read, if there are several.
    advice: str  # To follow any error in it, if that sheet was not chosen.


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_FORMAT))


def check_no_sheet(sheet: str | None) -> None:
    if sheet is not None:
        raise InputError("A sheet was named, but the table is not an .xlsx workbook.")


def _padded(number: int, cells: list[str], width: int) -> list[str]:
    if any(map(trimmed, cells[width:])):
        raise InputError(
            f"Row {number} has {len(cells)} cells but the header has {width}. "
            "A value that holds the separator, such as 1,000,000 or 0,5, needs quotes."
        )
    return cells[:width] + [""] * (width - len(cells))


def _frame(rows: Iterable[Row], width: int) -> pd.DataFrame:
    known: dict[str, str] = {}  # Equal cells share one string, which keeps a large table small.
    numbers = array("i")

    def shared_cells() -> Iterator[Iterable[str]]:
        share = known.setdefault
        for number, cells in rows:
            numbers.append(number)
            cells = cells if len(cells) == width else _padded(number, cells, width)
            if len(known) > _MOST_SHARED:  # They are measured values, which seldom repeat.
                known.clear()
            yield map(share, cells, cells)

    grid = np.fromiter(chain.from_iterable(shared_cells()), object).reshape(-1, width)
    return pd.DataFrame(grid, np.array(numbers), dtype=object, copy=False)


def _from_headings(source: "Delimited | Sheet", start: int, most_rows: int) -> pd.DataFrame:
    """Too large a table is refused before any row is kept."""
    has_row_names = isinstance(source, Delimited) and source.has_row_names(start)
    width = len(source.top[start]) + has_row_names
    most = min(most_rows, _MOST_CELLS // width)
    if source.has_more_than(1 + most, start):  # The headings take a row too.
        limit = f"{most:,} rows" if most == most_rows else f"{_MOST_CELLS:,} cells"
        raise InputError(f"The file has more than the limit of {limit}.")
    frame = _frame(source.rows(start), width)
    if has_row_names:
        frame.iloc[0] = np.roll(frame.iloc[0], 1)
    return frame


def read_cells(
    data: bytes,
    find_headings: Callable[[Top], int],
    *,
    encoding: str | None,
    sheet: str | None,
    most_bytes: int,
    most_rows: int,
) -> Cells:
    """``find_headings`` gives the line in which they start. A workbook is measured unpacked."""
    source: Delimited | Sheet
    name, advice = None, ""
    if is_workbook(data):
        from explorer.tables import workbooks  # openpyxl is slow to load, and text needs none.

        source = workbooks.Sheet(data, sheet, 2 * TITLE_LINES, most_bytes, most_rows)
        name = source.name if source.others else None
        if source.others and sheet is None:
            others = ", ".join(map(quote, source.others))
            advice = f"Sheet {quote(name)} was read; --sheet picks another: {others}."
    else:
        check_no_sheet(sheet)
        source = Delimited(data, encoding, 2 * TITLE_LINES)
    try:
        frame = _from_headings(source, find_headings(source.top), most_rows)
    except InputError as error:
        raise InputError(f"{error} {advice}".strip()) from None
    return Cells(frame, tuple(filter(None, (advice, *source.notes))), name, advice)
