"""Results as one tidy table."""

from collections.abc import Iterable
from typing import Any

import pandas as pd

from explorer.support.inputs import InputError
from explorer.support.reports import Result


def _cells(record: dict[str, Any]) -> dict[str, Any]:
    """The same values, with one to a column."""
    cells: dict[str, Any] = {}
    for name, value in record.items():
        if name == "model" and value:
            cells |= value
        elif name == "labels":  # They are the user's words, which may be ours too.
            cells |= {f"label_{x}" if x in record else x: text for x, text in value.items()}
        elif isinstance(value, dict):
            cells |= {f"{name}_{key}": each for key, each in value.items()}
        elif name in ("warnings", "notes"):
            cells[name] = " | ".join(value)
        elif isinstance(value, list | tuple):
            cells |= {f"{name}_{number}": each for number, each in enumerate(value, 1)}
        else:
            cells[name] = value
    return cells


def row_of(result: Result) -> dict[str, Any]:
    """Of a result that has one row."""
    (row,) = result._table_rows()
    return _cells(row)


def to_frame(results: Result | Iterable[Result]) -> pd.DataFrame:
    """Results as a tidy pandas DataFrame, with a row for each result and a column for each value.

    Parameters
    ----------
    results
        One result, such as an ``Estimate``, or several. ``Measurements`` gives a row for each
        group, and a ``Profile`` one for each position.

    Returns
    -------
    pandas.DataFrame
        In the results' own units. The model's parameters have a column each, and warnings are
        joined by " | ". Write ``frame["ne"]``, since ``frame.ne`` is a method of pandas.

    Examples
    --------
    >>> from explorer import Model, predict, to_frame
    >>> to_frame(predict(Model(A=A)) for A in (0, 1.5, 4))[["A", "regime"]]
         A        regime
    0  0.0        pulled
    1  1.5   semi-pushed
    2  4.0  fully-pushed
    """
    rows: list[dict[str, Any]] = []
    is_many = isinstance(results, Iterable) and not isinstance(results, str)
    for result in results if is_many else [results]:  # type: ignore[union-attr]
        if not isinstance(result, Result):
            raise InputError(f"{type(result).__name__} is not a result, such as an Estimate.")
        rows += map(_cells, result._table_rows())
    return pd.DataFrame(rows)
