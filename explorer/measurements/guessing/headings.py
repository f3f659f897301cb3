"""Where a table starts, and how many lines its headings take."""

from collections.abc import Collection

from explorer.measurements import names
from explorer.measurements.columns import Columns
from explorer.measurements.layout import MOST_LINES
from explorer.measurements.times import is_number, rough_number
from explorer.support.inputs import InputError
from explorer.tables.reader import Top
from explorer.tables.request import TITLE_LINES

_KNOWN = names.TIME | names.POSITION | names.HETEROZYGOSITY | names.POPULATION
_KNOWN |= names.PATCH | names.COUNT


def _heads_an_index(cells: list[str], below: Top) -> bool:
    """Whether the line is blank over an unnamed index, full after that, and stands over numbers."""
    headings = [cell for cell in cells if cell]
    is_blank_first = cells[len(cells) - len(headings) :] == headings != cells
    is_varied = len(set(headings)) == len(headings) >= min(2, len(cells) - 1) > 0
    is_over_numbers = any(len(row) == len(cells) and any(map(is_number, row)) for row in below)
    return is_blank_first and is_varied and is_over_numbers


def _last_line(top: Top, known: Collection[str]) -> int:
    """The first that has two known headings, or else that is full but for an index."""
    lines = top[:TITLE_LINES]
    filled = [sum(map(bool, cells)) for cells in top]
    for number, cells in enumerate(lines):
        if len(set(map(names.bare, cells)).intersection(known)) >= 2:
            return number
    for number, cells in enumerate(lines):
        is_merged = len(set(cells) - {""}) == 1
        is_full = filled[number] >= max(max(filled) - 1, 2) and not is_merged
        if is_full or _heads_an_index(cells, top[number + 1 : number + 2]):
            return number
    raise InputError(
        "No table found: the file needs a header and rows, in columns that commas, semicolons "
        "or tabs separate."
    )


def _has_repeats(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    return len(set(filled)) < len(filled)


def _depth(lines: Top) -> int:
    """How many of these lines are headings, if the first is. An upper level repeats its labels."""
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
    is_stacked = _has_repeats(upper[start:]) or was_merged
    return 2 if start and is_stacked and not any(map(is_number, lower[:start])) else 1


def lines_of(top: Top, named: Collection[str]) -> tuple[int, int]:
    """The line in which the headings start, and their number. ``named`` are the user's own."""
    last = _last_line(top, _KNOWN | set(map(names.bare, named)))
    for start in range(max(last - MOST_LINES, 0), last):
        if (depth := _depth(top[start:])) > 1 and start + depth >= last:
            return start, depth
    return last, _depth(top[last:])


def has_units(table: Columns) -> bool:
    """Whether the first row has no number, and a unit over a column of numbers."""
    if len(table.rows) < 2:
        return False
    first = table.row(0)
    is_indexed = table.headings[0] == "index"
    return not any(map(is_number, first[is_indexed:])) and any(
        names.is_unit(first[k]) for k in table.numeric
    )


def check_headed(table: Columns) -> None:
    """Refuse a header that is only the first row of values."""
    headings = table.headings
    words = [k for k, heading in enumerate(headings) if not is_number(heading)]
    if len(words) == len(headings):
        return
    if words:
        is_a_row = all(headings[k] and table.has(k, [headings[k]]).any() for k in words)
    else:  # Times and patches come in order.
        numbers = list(map(rough_number, headings))
        is_a_row = sorted(set(numbers)) != numbers
    if is_a_row:
        raise InputError(
            "The table has no headings: add a first row that names its columns, such as "
            "replicate, time, patch and count, or replicate, time and position."
        )
