"""Single cells, as text."""

import datetime

import pandas as pd

_UNSEEN = "\ufeff\u200b\x1a"  # Old Windows programs end a text with the last.

Row = tuple[int, list[str]]  # Its number as a spreadsheet shows it, and its cells.


def trimmed(cell: str) -> str:
    return cell.strip().strip(_UNSEEN)


def text_of(value: object) -> str:
    """A cell of a workbook or a DataFrame, as a text file would have it."""
    if isinstance(value, pd.Period):
        value = value.start_time
    if isinstance(value, datetime.time):  # A duration of less than a day is stored so.
        return f"0 days {value.isoformat()}"
    if isinstance(value, datetime.timedelta):
        return str(pd.Timedelta(value))
    if isinstance(value, datetime.date):
        return str(value).removesuffix(" 00:00:00")
    return "" if value is None else trimmed(str(value))
