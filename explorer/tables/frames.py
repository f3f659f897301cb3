"""DataFrames of pandas, Polars and Dask, and the row numbers that they leave in tables."""

import itertools
import re
from collections import Counter
from collections.abc import Sequence
from typing import Any, TypeAlias

import pandas as pd

from explorer.support.inputs import InputError
from explorer.tables.delimited import Table, split

Frame: TypeAlias = Any  # Polars and Dask are not imported, so frames are known by their methods.
_SECONDS_A_DAY = 86_400


def is_frame(source: object) -> bool:
    return any(hasattr(source, method) for method in ("to_csv", "write_csv", "sink_csv"))


def in_memory(frame: Frame, most_rows: int) -> Frame:
    """A frame of pandas or Polars, also for a Series and for one that is yet to be computed."""
    if hasattr(type(frame), "collect"):
        frame = frame.head(most_rows + 1).collect()
    if len(frame) > most_rows:
        raise InputError(f"The table has more than the limit of {most_rows:,} rows.")
    if hasattr(type(frame), "compute"):
        frame = frame.compute()
    return frame.to_frame() if isinstance(frame, pd.Series) else frame


def as_pandas(frame: Frame) -> pd.DataFrame:
    """Polars' own conversion would need PyArrow."""
    if isinstance(frame, pd.DataFrame):
        return frame
    return pd.DataFrame(frame.to_dict(as_series=False))


def _csv_of(frame: Frame) -> str:
    """The rows as the frame's own library writes them, by which stored sweeps know their points."""
    if isinstance(frame, pd.DataFrame):
        return str(frame.to_csv(index=False, header=False, lineterminator="\r\n"))
    for column in frame.get_columns():
        if column.dtype.is_nested():
            raise InputError(f"Column {column.name!r} holds lists: give each value a column.")
        if str(column.dtype).startswith("Duration"):  # Polars refuses to write these.
            days = column.dt.total_microseconds() / (1e6 * _SECONDS_A_DAY)
            frame = frame.with_columns(days.cast(str) + " days")
    return str(frame.write_csv(include_header=False))


def parse_frame(frame: Frame) -> Table:
    """The frame's columns as text, in rows that are numbered from 1."""
    header = [str(name).strip() for name in frame.columns]
    rows = [(number, cells or [""]) for number, cells in enumerate(split(_csv_of(frame), ","), 1)]
    return Table(header, rows, ",", (), ".")


def index_of(frame: Frame) -> list[pd.Index]:
    """The levels of a pandas index."""
    if not isinstance(frame, pd.DataFrame):
        return []
    return [frame.index.get_level_values(k) for k in range(frame.index.nlevels)]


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
