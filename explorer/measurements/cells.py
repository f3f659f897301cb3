"""A table's cells as numbers."""

import math
import re
from collections.abc import Sequence

import numpy as np

from explorer.measurements import times
from explorer.measurements.names import is_missing
from explorer.support.inputs import InputError, parse_number, quote
from explorer.tables.delimited import Table

_LARGEST = 1e30  # The squares and sums of larger numbers could overflow.
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?")
_GROUPED_BY_POINTS = re.compile(r"[1-9]\d{0,2}\.\d{3}")
_LIKE_A_DATE = re.compile(r"\d+[-/.]\w+[-/.]\d+")


def _rough_days(text: str) -> float:
    try:
        return times.days_of(text) if times.is_dated(text) else math.nan
    except ValueError:
        return math.nan


def rough_number(text: str) -> float:
    """A cell's value, or NaN. It never refuses, so it serves to judge what a column holds."""
    try:
        number = float(text.replace(",", "."))
    except ValueError:
        number = _rough_days(text)
    return number if abs(number) <= _LARGEST else math.nan


def is_number(text: str) -> bool:
    return not math.isnan(rough_number(text))


def are_numbers(texts: Sequence[str]) -> bool:
    """Whether there are values, and all of them are numbers or dates."""
    present = [text for text in set(texts) if not is_missing(text)]
    return bool(present) and all(map(is_number, present))


def rough_numbers(table: Table, columns: Sequence[int]) -> np.ndarray:
    """These columns, with a row for each of the table's, and NaN where there is no number."""
    texts = [cells[k] for _, cells in table.rows for k in columns]
    values = {text: rough_number(text) for text in set(texts)}
    return np.array([values[text] for text in texts]).reshape(len(table.rows), len(columns))


def decimal_mark(table: Table, columns: Sequence[int]) -> str:
    """A point, unless the numbers have commas that cannot all group thousands."""
    texts = [cells[k] for _, cells in table.rows for k in columns]
    with_commas = [text for text in texts if "," in text and not times.is_dated(text)]
    if not all(map(_THOUSANDS.fullmatch, with_commas)):
        return ","
    if with_commas and not any("." in text for text in texts):
        raise InputError(
            f"{quote(with_commas[0])} could have a decimal comma or a thousands separator: save "
            "the numbers without separators, or with decimal points."
        )
    return "."


def check_no_grouping_points(table: Table, columns: Sequence[int]) -> None:
    """Among whole counts such as 950, a cell of 1.170 is more likely a thousand than one."""
    texts = {cells[k] for _, cells in table.rows for k in columns}
    pointed = sorted(text for text in texts if "." in text and is_number(text))
    is_large = any(len(text) == 3 and text.isdecimal() for text in texts)
    if pointed and is_large and all(map(_GROUPED_BY_POINTS.fullmatch, pointed)):
        raise InputError(
            f"{quote(pointed[0])} could have a decimal point or a thousands separator: save the "
            "counts without separators."
        )


def _number(text: str, decimal: str) -> float:
    if is_missing(text):
        return math.nan
    if times.is_dated(text):
        return times.days_of(text)
    if decimal == ".":
        text = text.replace(",", "")
    elif "," in text:
        text = text.replace(".", "")
    elif re.search(r"\d\.\d{3}$", text):
        raise InputError(f"{quote(text)} has a point, though others have a decimal comma.")
    return parse_number("The cell", text)


def numbers(table: Table, column: int, decimal: str) -> np.ndarray:
    """A column's values, with NaN where one is missing. Any other text is refused."""
    heading = quote(table.header[column])
    values: dict[str, float] = {}
    for row, cells in table.rows:
        text = cells[column]
        try:
            if text not in values:
                values[text] = _number(text, decimal)
        except ValueError as error:
            cause = str(error)
            if _LIKE_A_DATE.match(text) or times.is_dated(text):
                cause = f"write {quote(text)} as a number or a real date like 2024-05-31."
            raise InputError(f"Row {row}, column {heading}: {cause}") from None
    if any(abs(value) > _LARGEST for value in values.values()):
        raise InputError(f"Column {heading} has a number beyond 1e30.")
    return np.array([values[cells[column]] for _, cells in table.rows])
