"""Where a table starts, how many lines its headings take, and what separates its cells."""

import re
from collections import Counter
from collections.abc import Collection, Iterable

from explorer.measurements.columns import Columns
from explorer.measurements.layout import MOST_LINES
from explorer.measurements.names import NAMES, NO_NAME, bare, is_missing, is_unit
from explorer.measurements.sources import Header
from explorer.measurements.times import is_number, rough_number
from explorer.support.inputs import InputError
from explorer.tables.delimited import TITLE_LINES

_MANGLED = re.compile(r"^X(?=\d)|(?<=\d)\.\d+$")  # What R and pandas do to a repeated heading.

Rows = list[list[str]]


def _line_with_names(rows: Rows, known: set[str], delimiter: str) -> int | None:
    for number, cells in enumerate(rows):
        is_prose = delimiter == " " and len(cells) > len(rows[-1])
        if len(known.intersection(map(bare, cells))) >= 2 and not is_prose:
            return number
    return None


def _heads_an_index(cells: list[str], below: Rows) -> bool:
    """Whether the line is blank over an unnamed index, and has different headings after that."""
    if not below or not any(map(is_number, below[0])):  # Then this is a title over the header.
        return False
    headings = [cell for cell in cells if cell]
    is_blank_first = cells[len(cells) - len(headings) :] == headings != cells
    return is_blank_first and len(set(headings)) == len(headings) >= min(2, len(cells) - 1)


def _first_full_line(rows: Rows) -> int | None:
    """The first line as wide as the table, if the delimiter makes a table at all."""
    filled = [sum(map(bool, cells)) for cells in rows]
    widths = Counter(len(cells) for cells in rows if any(cells))
    width = max(widths, key=lambda width: (widths[width], width), default=0)
    if width < 2 or widths[width] <= widths.total() / 3:
        return None
    for number, cells in enumerate(rows):
        is_over_index = len(cells) == width and _heads_an_index(cells, rows[number + 1 :])
        is_title = filled[number] > 1 and len(set(cells) - {""}) == 1  # It was merged.
        if is_over_index or (filled[number] >= max(max(filled) - 1, 2) and not is_title):
            return number
    return None


def _has_repeats(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    return len(set(filled)) < len(filled)


def _depth(lines: Rows) -> int:
    """How many of these lines are headings, if the first is."""
    lines = lines[:MOST_LINES]
    if len(lines) < 3 or len({len(cells) for cells in lines}) > 1 or not lines[0]:
        return 1
    for depth in range(2, len(lines)):  # pandas gives the names of the index a line of their own.
        start = max((k + 1 for k, cell in enumerate(lines[depth]) if cell), default=0)
        has_one_name = all(sum(map(bool, cells[:start])) <= 1 for cells in lines[:depth])
        is_worded = not any(is_number(x) for cells in lines[: depth + 1] for x in cells[:start])
        is_full = start < len(lines[0]) and all(lines[0][start:])
        if start and has_one_name and is_worded and is_full and _has_repeats(lines[0]):
            return depth + 1
    upper, lower = lines[:2]  # The first columns have a heading in one, and the others in both.
    start = next((k for k, (a, b) in enumerate(zip(upper, lower, strict=True)) if a and b), 0)
    was_merged = len(set(upper[start:])) > 2 and "" in upper[start:] and _has_repeats(lower)
    is_stacked = (_has_repeats(upper[start:]) or was_merged) and not any(
        map(is_number, lower[:start])
    )
    return 2 if start and is_stacked else 1


def are_units(first: list[str], rest: Rows) -> bool:
    """Whether a first row has no numbers, and mostly units over the columns that do."""
    if any(map(is_number, first)) or not any(map(is_unit, set(first))):
        return False
    over_numbers = []
    for k, text in enumerate(first):
        below = [cells[k] for cells in rest if k < len(cells) and not is_missing(cells[k])]
        if not is_missing(text) and below and 2 * sum(map(is_number, below)) > len(below):
            over_numbers.append(text)
    return 2 * sum(map(is_unit, over_numbers)) >= len(over_numbers) > 0


def _header(rows: Rows, number: int, delimiter: str) -> Header:
    """The headings that reach down to this line."""
    above = range(max(number - MOST_LINES, 0), number)
    stacked = (k for k in above if (depth := _depth(rows[k:])) > 1 and k + depth >= number)
    start = next(stacked, number)
    lines = _depth(rows[start:])
    below = list(filter(any, rows[start + lines :]))
    return Header(start + 1, lines, bool(below) and are_units(below[0], below[1:]), delimiter)


def find_header(tops: Iterable[tuple[str, Rows]], named: Collection[str]) -> Header:
    """The first line that names two known columns, or else the first as wide as the table."""
    known = {name for names in NAMES.values() for name in names} | set(map(bare, named))
    known |= {"patch", "count"}
    fallback = None
    for delimiter, rows in tops:
        if fallback and delimiter == " ":
            break
        if (number := _line_with_names(rows[:TITLE_LINES], known, delimiter)) is not None:
            return _header(rows, number, delimiter)
        if not fallback and (number := _first_full_line(rows[:TITLE_LINES])) is not None:
            fallback = _header(rows, number, delimiter)
    if not fallback:
        raise InputError(
            "No table found: the file needs a header and rows, in columns that commas, semicolons "
            "or tabs separate."
        )
    return fallback


def check_headed(table: Columns) -> None:
    """Refuse a header that is only the first row of values. Times or patches come in order."""
    numbers = [rough_number(text) for text in table.headings if is_number(text)]
    has_repeats = len(set(numbers)) < len(numbers)
    is_ordered = not has_repeats and numbers in (sorted(numbers), sorted(numbers)[::-1])
    top = [[str(table.values[code]) for code in row] for row in table.codes[: 50 if numbers else 0]]
    rows = [row for row in top if row != table.headings]
    recurs = [
        any(row[k] in (heading, _MANGLED.sub("", heading)) for row in rows)
        for k, heading in enumerate(table.headings)
    ]
    words = [k for k, x in enumerate(table.headings) if not (is_number(x) or NO_NAME.fullmatch(x))]
    is_like_a_row = all(recurs[k] for k in words) if words else recurs[0] and not is_ordered
    if numbers and (is_like_a_row or (not words and has_repeats)):
        raise InputError(
            "The table has no headings: add a first row that names its columns, such as "
            "replicate, time, patch and count, or replicate, time and position."
        )
