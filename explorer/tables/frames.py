"""DataFrames of pandas and Polars, as tables of text."""

from typing import Any, TypeAlias

from explorer.support.inputs import InputError
from explorer.tables.delimited import Table, split

Frame: TypeAlias = Any  # Neither library is imported, so frames are known by their methods.


def parse_frame(frame: Frame, most_rows: int) -> Table:
    """The frame's columns, in rows that are numbered from 1."""
    if len(frame) > most_rows:
        raise InputError(f"The table has more than the limit of {most_rows:,} rows.")
    header = [str(name).strip() for name in frame.columns]
    text = frame.to_csv(index=False) if hasattr(frame, "to_csv") else frame.write_csv()
    rows = list(enumerate(split(text, ",")))[1:]
    return Table(header, [(k, cells or [""]) for k, cells in rows], ",", (), ".")
