"""DataFrames of pandas, Polars and Dask."""

from typing import Any, TypeAlias

import pandas as pd

from explorer.support.inputs import InputError

Frame: TypeAlias = Any  # Polars and Dask are not imported, so frames are known by their methods.
_SECONDS_A_DAY = 86_400
_DIGITS = {"ms": 3, "us": 6, "ns": 9}  # Of a second, for each of Polars' units.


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


def index_of(frame: Frame) -> list[pd.Index]:
    """The levels of a pandas index."""
    if not isinstance(frame, pd.DataFrame):
        return []
    return [frame.index.get_level_values(k) for k in range(frame.index.nlevels)]


def _polars_texts(column: Any) -> list[str]:
    kind = str(column.dtype)
    if column.dtype.is_nested():
        raise InputError(f"Column {column.name!r} holds lists: give each value a column.")
    if kind.startswith("Duration"):
        column = (column.dt.total_microseconds() / (1e6 * _SECONDS_A_DAY)).cast(str) + " days"
    elif kind.startswith("Datetime"):
        zone = "%z" if column.dtype.time_zone else ""
        column = column.dt.to_string(f"%FT%T%.{_DIGITS[column.dtype.time_unit]}f{zone}")
    elif kind == "Time":
        column = column.dt.to_string("%T%.9f")
    return list(column.cast(str).fill_null(""))


def texts_of(frame: Frame) -> list[list[str]]:
    """Each column as its own library spells it, by which stored sweeps know their points."""
    if not isinstance(frame, pd.DataFrame):
        return list(map(_polars_texts, frame.get_columns()))
    return [column.astype(str).where(column.notna(), "").tolist() for _, column in frame.items()]
