"""Where a file's table starts, and what separates its cells."""

from collections import Counter
from collections.abc import Collection

from explorer.measurements.cells import is_number
from explorer.measurements.names import ROLES, bare
from explorer.measurements.stacked import MOST_LINES, stack_in
from explorer.support.inputs import InputError
from explorer.tables.delimited import split

_DELIMITERS = ";\t|, "  # Decimal commas and labels hold the later ones, so those come last.
_LONGEST_LINE = 100_000  # Characters. The csv module refuses a cell that is much longer.


def _line_with_names(rows: list[list[str]], known: set[str], delimiter: str) -> int | None:
    for number, cells in enumerate(rows):
        is_prose = delimiter == " " and len(cells) > len(rows[-1])
        if len(known.intersection(map(bare, cells))) >= 2 and not is_prose:
            return number
    return None


def _heads_an_index(cells: list[str], below: list[list[str]]) -> bool:
    """Whether the line is blank over an unnamed index, and has different headings after that."""
    if not below or not any(map(is_number, below[0])):  # Then this is a title over the header.
        return False
    headings = [cell for cell in cells if cell]
    is_blank_first = cells[len(cells) - len(headings) :] == headings != cells
    return is_blank_first and len(set(headings)) == len(headings) >= min(2, len(cells) - 1)


def _first_full_line(rows: list[list[str]]) -> int | None:
    """The first line as wide as the table, if the delimiter makes a table at all."""
    filled = [sum(map(bool, cells)) for cells in rows]
    widths = Counter(len(cells) for cells in rows if any(cells))
    width = max(widths, key=lambda width: (widths[width], width), default=0)
    if width < 2 or widths[width] <= widths.total() / 3:
        return None
    for number, cells in enumerate(rows):
        is_over_index = len(cells) == width and _heads_an_index(cells, rows[number + 1 :])
        if is_over_index or filled[number] >= max(max(filled) - 1, 2):
            return number
    return None


def _top_of(rows: list[list[str]], number: int) -> int:
    """The first line of a header of several lines that reaches down to this one."""
    for start in range(max(number - MOST_LINES, 0), number):
        stack = stack_in(rows[start:])
        if stack and start + stack.lines >= number:
            return start
    return number


def find_header(lines: list[str], named: Collection[str] = ()) -> tuple[int, str]:
    """The first line that names two known columns, or else the first as wide as the table."""
    known = {name for names in ROLES.values() for name in names} | set(map(bare, named))
    known |= {"patch", "count"}
    fallback = None
    for delimiter in _DELIMITERS:
        if fallback and delimiter == " ":
            break
        rows = [next(iter(split(line[:_LONGEST_LINE], delimiter)), []) for line in lines]
        number = _line_with_names(rows, known, delimiter)
        if number is not None:
            return _top_of(rows, number), delimiter
        number = _first_full_line(rows)
        if number is not None and not fallback:
            fallback = _top_of(rows, number), delimiter
    if not fallback:
        raise InputError(
            "No table found: the file needs a header and rows, in columns that commas, semicolons "
            "or tabs separate."
        )
    return fallback
