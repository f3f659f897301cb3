"""Rows that are no observations: units under the header, and margins and subtotals."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np

from explorer.measurements.cells import are_numbers, is_number, rough_numbers
from explorer.measurements.names import ROLES, SUMMARY, TIME_WORD, bare, is_missing
from explorer.support.inputs import quote
from explorer.tables.delimited import Table

_UNIT = re.compile(
    r"[(\[].*[)\]]|[nµμumck]?m|px|pixels?|patch(es)?|demes?|wells?|in|inch(es)?|ft|%|#|°C|no\.?"
    r"|a\.?u\.?|microns?|\w*met(er|re)s?|units?|id|count|fraction|[yY]{4}-.*"
)
_ROUNDED = 0.01  # A saved mean may be rounded by this share.
_EXACT = 1e-9  # Arithmetic alone leaves less than this share.
_ALSO_NAMES = "all", "SE", "SD"  # As of a treatment with all nutrients, or of a place.
FEWEST_TO_SUM = 3  # With only two others, a population is often their mean by chance.


def is_unit(text: str) -> bool:
    return bool(_UNIT.fullmatch(text) or TIME_WORD.fullmatch(text))


def without_units(table: Table) -> tuple[Table, list[str]]:
    """The table without a first row of units, and each column's unit, which may be blank."""
    number, first = table.rows[0]
    rest = table.rows[1:]
    if not any(map(is_number, first)):
        over_numbers = [
            text
            for k, text in enumerate(first)
            if not is_missing(text) and are_numbers([cells[k] for _, cells in rest])
        ]
        if over_numbers and 2 * sum(map(is_unit, over_numbers)) >= len(over_numbers):
            note = f"Row {number} was left out: it holds units."
            return replace(table, rows=rest, notes=(*table.notes, note)), first
    return table, ["" for _ in first]


def sums_up(line: np.ndarray, others: np.ndarray, tolerance: float = _EXACT) -> bool:
    """Whether ``line`` is the mean or the sum of the rows of ``others``, which differ."""
    known = ~np.isnan(line)
    line, others = line[known], np.ma.masked_invalid(others[:, known])
    if len(line) < 2 or len(others) < 2 or not np.ma.ptp(others, axis=0).filled(0).any():
        return False
    summaries = others.mean(axis=0), others.sum(axis=0)
    return any(np.allclose(line, x.filled(np.nan), rtol=tolerance, atol=0) for x in summaries)


def _is_margin(table: Table, row: int, start: int, tolerance: float) -> bool:
    """Whether a row sums up those from ``start`` down to it."""
    if row - start < 2:
        return False
    block = replace(table, rows=table.rows[start : row + 1])
    cells = table.rows[row][1]
    after_labels = max((k + 1 for k, x in enumerate(cells) if x and not is_number(x)), default=0)
    values = rough_numbers(block, range(after_labels, len(cells)))
    return sums_up(values[-1], values[:-1], tolerance)


def _labelled_summaries(table: Table, column: int) -> dict[int, str]:
    """The rows that a word in this column marks as summaries, with that word."""
    texts = [cells[column] for _, cells in table.rows]
    counts = Counter(texts)
    words = {text for text in counts if SUMMARY.fullmatch(text)}
    marked = [k for k, text in enumerate(texts) if text in words]
    if not marked or len(marked) == len(texts):
        return {}
    is_numbered = are_numbers(list(counts.keys() - words))
    is_replicate = bare(table.header[column]) in ROLES["replicate"]
    found, start = {}, 0
    for count, k in enumerate(marked):
        word = texts[k]
        is_at_the_end = len(texts) - k == len(marked) - count
        is_no_name = (is_numbered and word != "all") or (is_replicate and word not in _ALSO_NAMES)
        is_from_pandas = word == "All" and table.rows[k][1][column + 1 : column + 2] == [""]
        is_footer = is_at_the_end and counts[word] == 1
        if is_no_name or is_from_pandas or is_footer or _is_margin(table, k, start, _ROUNDED):
            found[k] = word
        start = k + 1
    return found


def _last_row_label(table: Table) -> str:
    """The label of a last row that sums up the others under a name of the user's, or ""."""
    last = table.rows[-1][1]
    column = next((k for k, text in enumerate(last) if text and not is_number(text)), None)
    if column is None or any(cells[column] == last[column] for _, cells in table.rows[:-1]):
        return ""
    label = last[column]
    if label == table.header[-1] and column < len(last) - 1:  # As pandas names both margins.
        return label
    # A population such as "c" or "L3" may equal the mean by chance.
    is_word = len(label) > 2 and not re.search(r"\d", label)
    is_candidate = is_word and len(table.rows) > FEWEST_TO_SUM
    return label if is_candidate and _is_margin(table, len(table.rows) - 1, 0, _EXACT) else ""


def without_summaries(table: Table) -> tuple[Table, set[str]]:
    """The table without the rows that sum up others, and the labels of those rows."""
    found: dict[int, str] = {}
    for column in range(len(table.header)):
        found |= _labelled_summaries(table, column)
    label = _last_row_label(table)
    if label:
        found.setdefault(len(table.rows) - 1, label)
    notes = list(table.notes)
    for word in dict.fromkeys(found.values()):
        first, *more = (table.rows[k][0] for k in sorted(found) if found[k] == word)
        rows = f"Row {first} and {len(more)} more were" if more else f"Row {first} was"
        notes.append(f"{rows} left out: {quote(word)} sums up others.")
    kept = [row for k, row in enumerate(table.rows) if k not in found]
    return replace(table, rows=kept, notes=tuple(notes)), set(found.values())
