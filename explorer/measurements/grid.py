"""A large table in little memory: each different cell is kept once."""

from collections.abc import Sequence
from dataclasses import dataclass
from unicodedata import normalize

import numpy as np
import pandas as pd

from explorer.tables.cells import text_of, trimmed


@dataclass(frozen=True, eq=False)
class CellGrid:
    codes: np.ndarray  # Indexed [row, column]. Each is a cell's place among the ``values``.
    values: list[str | float]  # The first is blank. A DataFrame's numbers stay numbers.
    rows: np.ndarray  # Their numbers, for messages.


def grid_of_texts(frame: pd.DataFrame) -> CellGrid:
    codes, texts = pd.factorize(frame.to_numpy().ravel())
    texts = ["", *(normalize("NFC", trimmed(text)) for text in texts)]  # A Mac splits up an é.
    merged, values = pd.factorize(np.array(texts, object))
    codes = merged[1:].astype(np.intc)[codes].reshape(frame.shape)
    return CellGrid(codes, list(values), frame.index.to_numpy())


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
