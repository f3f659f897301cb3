"""DataFrames of pandas and Polars, as tables of text."""

import itertools
import re
from collections import Counter
from collections.abc import Sequence
from typing import Any, TypeAlias

from explorer.support.inputs import InputError
from explorer.tables.delimited import Table, split

Frame: TypeAlias = Any  # Neither library is imported, so frames are known by their methods.
_SECONDS_A_DAY = 86_400


def is_frame(source: object) -> bool:
    return hasattr(source, "to_csv") or hasattr(source, "write_csv")


def csv_of(frame: Frame, *, header: bool = True) -> str:
    """The frame's columns as its own library writes them, without an index."""
    if hasattr(frame, "to_csv"):
        return str(frame.to_csv(index=False, header=header))
    for column in frame.get_columns():
        if str(column.dtype).startswith("Duration"):  # Polars refuses to write these.
            days = column.dt.total_microseconds() / (1e6 * _SECONDS_A_DAY)
            frame = frame.with_columns(days.cast(str) + " days")
    return str(frame.write_csv(include_header=header))


def parse_frame(frame: Frame, most_rows: int) -> Table:
    """The frame's columns, in rows that are numbered from 1."""
    if len(frame) > most_rows:
        raise InputError(f"The table has more than the limit of {most_rows:,} rows.")
    header = [str(name).strip() for name in frame.columns]
    lines = split(csv_of(frame, header=False), ",")
    rows = [(number, cells or [""]) for number, cells in enumerate(lines, 1)]
    return Table(header, rows, ",", (), ".")


def index_of(frame: Frame) -> list[tuple[str, list[str]]]:
    """The name and the cells of each level of a pandas index. A level's name may be blank."""
    if not hasattr(frame, "index"):
        return []
    rows = [cells or [""] for cells in split(csv_of(frame.index.to_frame(), header=False), ",")]
    names = ["" if name is None else str(name) for name in frame.index.names]
    return [(name, [cells[k] for cells in rows]) for k, name in enumerate(names)]


def heading_levels(frame: Frame) -> list[tuple[str, list[str]]]:
    """The name and the labels of each level of the column headings."""
    if not hasattr(frame.columns, "names"):
        return [("", [name.strip() for name in frame.columns])]
    return [
        (str(name or ""), [str(label).strip() for label in frame.columns.get_level_values(k)])
        for k, name in enumerate(frame.columns.names)
    ]


def whole_numbers(cells: Sequence[str]) -> list[int]:
    """The cells as numbers that a row could have, or nothing if any is not one."""
    is_whole = all(re.fullmatch(r"\d{1,18}", cell) for cell in cells)
    return [int(cell) for cell in cells] if is_whole else []


def counts_rows(cells: Sequence[str]) -> bool:
    """Whether the cells count from 0 or 1, perhaps starting again where frames were joined."""
    numbers = whole_numbers(cells)
    if not numbers or numbers[0] > 1:
        return False
    steps = itertools.pairwise(numbers)
    restarts = [after for before, after in steps if after != before + 1]
    # A mere 0, 1, 0, 1 is as likely to be two treatments.
    return not restarts or (set(restarts) == {numbers[0]} and len(set(numbers)) > 2)


def may_number_rows(cells: Sequence[str]) -> bool:
    """Whether filtering, sorting or joining frames could have left these of their row numbers."""
    repeats = Counter(whole_numbers(cells))
    if not repeats:
        return False
    # Treatments all repeat, and are seldom called 0, 1, 2.
    return min(repeats.values()) == 1 or repeats.keys() >= {0, 1, 2} or counts_rows(cells)
