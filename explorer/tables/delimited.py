"""Delimited text, as people and their spreadsheets save it."""

import codecs
import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from explorer.support.inputs import InputError, quote

TITLE_LINES = 30  # The header is looked for among this many lines.
_MARKS = (  # UTF-32 comes first, since its mark starts with UTF-16's.
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_UNSEEN = "\ufeff\u200b\x1a"  # Old Windows programs end a text with the last.
_CHUNK = 2**20  # Characters.
_SAMPLE_BYTES = 400  # A few lines are enough to tell the encoding.

Row = tuple[int, list[str]]  # Its number as a spreadsheet shows it, and its cells.


@dataclass(frozen=True)
class Table:
    header: list[str]
    rows: list[Row]
    delimiter: str
    notes: tuple[str, ...]  # What had to be assumed.
    decimal: str = ""  # The decimal mark, where it is known.
    preface: str = ""  # For any error in it, if it is one sheet of several and was not chosen.


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from error
    if len(data) > limit:
        raise InputError(f"{path} is larger than the limit of {limit // 10**6} MB.")
    return data


def _unmarked_utf16(data: bytes) -> str | None:
    """The kind of UTF-16 that these bytes are in, if any. Half of its bytes tend to be zero."""
    sample = data[:_SAMPLE_BYTES]
    if sample.count(0) <= len(sample) / 4:
        return None
    return "utf-16-le" if sample[1::2].count(0) > sample[::2].count(0) else "utf-16-be"


def trimmed(cell: str) -> str:
    return cell.strip().strip(_UNSEEN)


def split(text: str, delimiter: str) -> Iterable[list[str]]:
    source = io.StringIO(text, newline="")
    for cells in csv.reader(source, delimiter=delimiter, skipinitialspace=True):
        yield list(map(trimmed, cells))


class Delimited:
    """A file's text. It is decoded as it is read, so that a large one is never held twice."""

    def __init__(self, data: bytes, encoding: str | None) -> None:
        marked = next((name for mark, name in _MARKS if data.startswith(mark)), encoding)
        marked = marked or _unmarked_utf16(data)
        self._data, self._codec = data, (marked or "utf-8", "strict")
        self.notes: tuple[str, ...] = ()
        try:
            self._most_lines = self._scan()
        except LookupError:
            raise InputError(f"encoding = {quote(encoding)} is unknown; try cp1250.") from None
        except UnicodeError:
            if marked:
                raise InputError(f"The file is not valid {marked} text.") from None
            self._codec = "cp1252", "replace"
            self.notes = (
                "The file is not UTF-8, so it was read as Windows-1252; --encoding names another.",
            )
            self._most_lines = self._scan()
        self.top = list(islice(self._lines(), 2 * TITLE_LINES))

    def _lines(self) -> io.TextIOWrapper:
        return io.TextIOWrapper(io.BytesIO(self._data), *self._codec, newline="")

    def _scan(self) -> int:
        stream, ends = self._lines(), 1
        while chunk := stream.read(_CHUNK):
            if "\0" in chunk:
                raise InputError("This is not a text file. Save it as CSV.")
            ends += chunk.count("\n") + chunk.count("\r") - chunk.count("\r\n")
        return ends

    def _records(self, start: int, delimiter: str) -> Iterator[Row]:
        # Spaces after a closing quote are harmless, but a quote that never closes would eat rows.
        spaces = re.compile(rf'(?<=")[ \x1a]+(?=[{re.escape(delimiter)}\r\n]|$)')
        lines = (spaces.sub("", x) if '"' in x else x for x in islice(self._lines(), start, None))
        reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
        number = start
        try:
            for number, cells in enumerate(reader, start + 1):
                if any(cells):
                    yield number, cells
        except csv.Error as error:
            cause = f"Row {number + 1} cannot be read ({error}): check its quotes."
            raise InputError(cause) from None

    def rows(self, start: int, delimiter: str, most: int) -> Iterator[Row]:
        """The header, which is at the line ``start``, and the rows under it. None is trimmed.

        Too long a file is refused before any row is kept.
        """
        if self._most_lines - start > most + 1:
            records = csv.reader(islice(self._lines(), start, None), delimiter=delimiter)
            with suppress(csv.Error):  # The row will be named when it is read.
                if any(islice((x for x in records if any(x)), most + 1, None)):
                    raise InputError(f"The file has more than the limit of {most:,} rows.")
        return self._records(start, delimiter)

    def has_row_names(self, start: int, delimiter: str) -> bool:
        """Whether each row starts with its number, for which R's write.table writes no heading."""
        # In any other file, an unquoted decimal comma could have made the extra cell.
        if not (self.top[start].startswith('"') or delimiter in " \t"):
            return False
        records = self._records(start, delimiter)
        width, count = len(next(records)[1]) + 1, 0
        for count, (_, cells) in enumerate(records, 1):
            if len(cells) != width or cells[0] != str(count) or not (count > 1 or cells[-1]):
                return False
        return count > 1


def padded(row: Row, width: int, delimiter: str) -> list[str]:
    number, cells = row
    if any(map(trimmed, cells[width:])):
        raise InputError(
            f"Row {number} has {len(cells)} cells but the header has {width}. "
            f"A value that holds {delimiter!r}, such as 1,000,000 or 0,5, needs quotes."
        )
    return cells[:width] + [""] * (width - len(cells))


def parse_text(
    data: bytes,
    encoding: str | None,
    find_header: Callable[[list[str]], tuple[int, str]],
    most_rows: int,
) -> Table:
    """The rows under the header, trimmed, without blank ones, and each as wide as the header.

    ``find_header`` takes the first lines, and gives the header's place and the delimiter.
    """
    text = Delimited(data, encoding)
    start, delimiter = find_header(text.top[:TITLE_LINES])
    every = ((k, list(map(trimmed, cells))) for k, cells in text.rows(start, delimiter, most_rows))
    (_, header), *rows = (row for row in every if any(row[1]))
    if text.has_row_names(start, delimiter):
        header = ["", *header]
    rows = [(row[0], padded(row, len(header), delimiter)) for row in rows]
    return Table(header, rows, delimiter, text.notes)
