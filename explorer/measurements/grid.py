"""A large table in little memory: each different cell is kept once."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from unicodedata import normalize

import numpy as np
import pandas as pd

from explorer.tables.cells import text_of, trimmed

_composed = partial(normalize, "NFC")  # A Mac may write é as two characters.
_BLOCK = 2**19  # Cells.


@dataclass(frozen=True, eq=False)
class CellGrid:
    codes: np.ndarray  # Indexed [row, column]. Each is a cell's place among the ``values``.
    values: list[str | float]  # The first is blank. A DataFrame's numbers stay numbers.
    rows: np.ndarray  # Their numbers, for messages.


def grid_of_texts(frame: pd.DataFrame) -> CellGrid:
    """A block of rows at a time, since pandas' own codes take twice the memory of ours."""
    cells, codes = frame.to_numpy(), np.zeros(frame.shape, np.intc)
    texts, step = [""], max(_BLOCK // frame.shape[1], 1)
    for start in range(0, len(cells), step):
        own, found = pd.factorize(cells[start : start + step].ravel())
        codes[start : start + step] = own.reshape(-1, frame.shape[1]) + len(texts)
        texts += map(_composed, map(trimmed, found.tolist()))
    merged, values = pd.factorize(np.array(texts, object))
    for start in range(0, len(cells), step):
        codes[start : start + step] = merged[codes[start : start + step]]
    return CellGrid(codes, values.tolist(), frame.index.to_numpy())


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
