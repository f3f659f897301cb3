"""The columns under numbered headings."""

from collections.abc import Sequence

import numpy as np

from explorer.measurements.guessing.clues import Clues
from explorer.measurements.layout import LEFT_OUT, VALUES
from explorer.measurements.names import NO_NAME, is_missing
from explorer.measurements.times import NUMBERED

_SAMPLE_CELLS = 100_000  # This many, in rows from all over the table, are enough to judge it by.
_FEWEST_ROWS = 50
_ERRORS = 0.5  # Errors of measurement add up to less than this share of the values.


def sampled_rows(clues: Clues) -> slice:
    rows, columns = clues.table.codes.shape
    return slice(None, None, max(rows // max(_SAMPLE_CELLS // columns, _FEWEST_ROWS), 1))


def sample_of(clues: Clues, columns: Sequence[int]) -> np.ndarray:
    return np.asarray(clues.table.as_numbers[clues.table.codes[sampled_rows(clues)][:, columns]])


def errors_among(clues: Clues) -> list[int]:
    """The second half of the numbered columns, if it repeats their headings over small values."""
    columns, headings = list(clues.family.numbers), clues.table.headings
    first, second = columns[: len(columns) // 2], columns[len(columns) // 2 :]
    pairs = zip(first, second, strict=False)  # pandas and R add ".1" to a repeated heading.
    if len(first) != len(second) or any(
        headings[b] not in (headings[a], f"{headings[a]}.1") for a, b in pairs
    ):
        return []
    values, errors = (np.nansum(abs(sample_of(clues, half))) for half in (first, second))
    return second if len(first) > 1 and errors < _ERRORS * values else []


def block_of(clues: Clues) -> tuple[list[int], dict[int, str], list[str]]:
    """The columns of values, the roles of those that only look like them, and notes on that.

    A heading among the values that is written otherwise is one of them, and so will be refused.
    """
    table, numbers, errors = clues.table, clues.family.numbers, errors_among(clues)
    first, last = min(numbers), max(numbers)

    def belongs(column: int, heading: str) -> bool:
        if column in clues.said or column == clues.time:
            return clues.said.get(column) in VALUES
        if NO_NAME.fullmatch(heading):
            return not heading and column in clues.free and not clues.is_unnamed(column)
        is_lost = is_missing(heading) or heading.startswith("#") or NUMBERED.fullmatch(heading)
        return first <= column <= last or (column in (first - 1, last + 1) and bool(is_lost))

    columns = [k for k, heading in enumerate(table.headings) if belongs(k, heading)]
    note = (
        f"The second run of headings, {table.span(errors)}, was left out: its values are small "
        "beside those of the first, as their errors would be."
    )
    roles = dict.fromkeys(errors, LEFT_OUT)
    return [k for k in columns if k not in roles], roles, [note] if errors else []
