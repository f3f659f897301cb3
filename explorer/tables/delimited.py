"""The rows of delimited text, as people and their spreadsheets save it."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import islice

from explorer.support.inputs import InputError
from explorer.tables.cells import Row, trimmed
from explorer.tables.text import decoded

_SEPARATORS = ";\t|,"  # Decimal commas and labels hold the later ones, so those lose a tie.
_LONGEST_LINE = 2_000_000


def _split(line: str, separator: str) -> list[str]:
    with suppress(csv.Error):  # The row will be named when it is read.
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    return []


def _separator_of(lines: list[str]) -> str:
    """The one that cuts the most lines into equally many cells. Spaces must do so by far."""

    def regular_lines(separator: str) -> int:
        widths = Counter(len(_split(line, separator)) for line in lines if separator in line)
        return max((count for width, count in widths.items() if width > 1), default=0)

    best = max(_SEPARATORS, key=regular_lines)
    return " " if regular_lines(" ") > 2 * regular_lines(best) else best


class Delimited:
    """``top`` has the cells of its first lines, among which the headings are."""

    def __init__(self, data: bytes, encoding: str | None, top_lines: int) -> None:
        text, used = decoded(data, encoding)
        if "\0" in text:
            raise InputError("This is not a text file. Save it as CSV, or give its --encoding.")
        self.notes: tuple[str, ...] = ()
        if not (encoding or used.startswith("utf")):
            self.notes = (
                f"The file is not UTF-8, so it was read as {used.title()}; --encoding names "
                "another.",
            )
        self._most_lines = 1 + text.count("\n")
        if "\r" in text:
            self._most_lines += text.count("\r") - text.count("\r\n")
        self._data = text.encode(errors="replace")  # A StringIO takes four times the memory.
        next_line = partial(self._lines().readline, _LONGEST_LINE + 1)
        self._first_lines = list(islice(iter(next_line, ""), top_lines))
        if max(map(len, self._first_lines), default=0) > _LONGEST_LINE:
            raise InputError(f"A line has more than the limit of {_LONGEST_LINE:,} characters.")
        self._separator = _separator_of(self._first_lines)
        self.top = [list(map(trimmed, _split(x, self._separator))) for x in self._first_lines]

    def _lines(self) -> io.TextIOWrapper:
        return io.TextIOWrapper(io.BytesIO(self._data), "utf-8", newline="")

    def rows(self, start: int) -> Iterator[Row]:
        """Those that are not empty, from the headings at the line ``start`` on. None is trimmed."""
        # A lone column is not cut at its decimal commas.
        separator = self._separator if len(self.top[start]) > 1 else "\t"
        # Spaces after a closing quote are harmless, but a quote that never closes would eat rows.
        spaces = re.compile(rf'(?<=")[ \x1a]+(?=[{re.escape(separator)}\r\n]|$)')
        lines: Iterator[str] = islice(self._lines(), start, None)
        if b'"' in self._data:
            lines = (spaces.sub("", line) if '"' in line else line for line in lines)
        reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
        number = start
        try:
            for number, cells in enumerate(reader, start + 1):
                if any(cells):
                    yield number, cells
        except csv.Error as error:
            cause = f"Row {number + 1} cannot be read ({error}): check its quotes."
            raise InputError(cause) from None

    def has_more_than(self, most: int, start: int) -> bool:
        """Rows that are not empty, from the line ``start`` on."""
        if self._most_lines - start <= most:
            return False
        rows = csv.reader(islice(self._lines(), start, None), delimiter=self._separator)
        with suppress(csv.Error):  # The row will be named when it is read.
            return any(islice(filter(None, map(any, rows)), most, None))
        return False

    def has_row_names(self, start: int) -> bool:
        """Whether each row starts with its number, for which R's write.table writes no heading."""
        # In any other file, an unquoted decimal comma could have made the extra cell.
        is_from_r = self._first_lines[start].startswith('"') or self._separator in " \t"
        header, *rows = filter(any, self.top[start:])
        return (
            is_from_r
            and any(cells[-1] for cells in rows)
            and all(
                len(cells) == len(header) + 1 and cells[0] == str(number)
                for number, cells in enumerate(rows, 1)
            )
        )
