"""A large table in little memory: each different cell is kept once."""

import datetime
from array import array
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import count
from unicodedata import normalize

import numpy as np
import pandas as pd

from explorer.support.inputs import InputError
from explorer.tables.delimited import Row, padded, trimmed

_MOST_CELLS = 50_000_000


@dataclass(frozen=True, eq=False)
class CellGrid:
    codes: np.ndarray  # Indexed [row, column]. Each is a cell's place among the ``values``.
    values: list[str | float]  # The first is blank. A DataFrame's numbers stay numbers.
    rows: np.ndarray  # Their numbers, for messages.


def text_of(value: object) -> str:
    """A cell of a workbook or a DataFrame, as a text file would have it."""
    if isinstance(value, datetime.time):  # A duration of less than a day is stored so.
        return f"0 days {value.isoformat()}"
    if isinstance(value, datetime.timedelta):
        return f"{value / datetime.timedelta(days=1)} days"
    if isinstance(value, datetime.date):
        return str(value).removesuffix(" 00:00:00")
    return "" if value is None else trimmed(str(value))


def grid_of_rows(rows: Iterable[Row], width: int, delimiter: str) -> CellGrid:
    places: defaultdict[str, int] = defaultdict(count().__next__)
    codes, numbers, place_of = array("i"), array("i"), places.__getitem__
    place_of("")
    for row in rows:
        number, cells = row
        codes.extend(map(place_of, cells if len(cells) == width else padded(row, width, delimiter)))
        numbers.append(number)
        if len(codes) > _MOST_CELLS:
            raise InputError(f"The table has more than the limit of {_MOST_CELLS:,} cells.")
    texts = [normalize("NFC", trimmed(text)) for text in places]  # A Mac may write é otherwise.
    merged, values = pd.factorize(np.array(texts, object))
    table = np.frombuffer(codes, np.intc).reshape(len(numbers), width)
    if len(values) < len(places):
        table = merged.astype(np.intc)[table]
    return CellGrid(table, list(values), np.array(numbers))


def grid_of_columns(columns: Sequence[pd.Series]) -> CellGrid:
    values: list[str | float] = [""]
    codes = np.zeros((len(columns[0]), len(columns)), np.intc)
    for k, column in enumerate(columns):
        try:
            own, kinds = pd.factorize(column)
        except TypeError:  # Its cells are lists, or the like.
            own, kinds = pd.factorize(column.map(str))
        if kinds.dtype.kind not in "iuf":
            merged, kinds = pd.factorize(np.array(["", *map(text_of, kinds)], object))
            own, kinds = merged[own + 1] - 1, kinds[1:]
        elif kinds.dtype.itemsize < 8 and kinds.dtype.kind == "f":  # There, 0.1 is 0.100000001.
            kinds = np.asarray(kinds, np.float32).astype(str).astype(float)
        codes[:, k] = np.where(own < 0, 0, own + len(values))
        values += kinds.tolist()
    return CellGrid(codes, values, np.arange(1, len(codes) + 1))
