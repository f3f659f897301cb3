"""Delimited text, as people and their spreadsheets save it."""

import codecs
import csv
import io
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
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
_END_OF_FILE = "\x1a"  # Old Windows programs end a text with this.
_SAMPLE_BYTES = 400  # A few lines are enough to tell the encoding.

Row = tuple[int, list[str]]  # Its number as a spreadsheet shows it, and its cells.


@dataclass(frozen=True)
class Table:
    header: list[str]
    rows: list[Row]
    delimiter: str
    notes: tuple[str, ...]  # What had to be assumed.
    decimal: str = ""  # The decimal mark, where it is known.
    across: str = ""  # What the headings are values of, where a DataFrame says.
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


def _decode(data: bytes, encoding: str | None) -> tuple[str, tuple[str, ...]]:
    """The text, and a note if its encoding had to be guessed."""
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), encoding)
    marked = marked or _unmarked_utf16(data)
    try:
        return data.decode(marked or "utf-8"), ()
    except LookupError:
        raise InputError(f"encoding = {quote(encoding)} is unknown; try cp1250.") from None
    except UnicodeError:
        if marked:
            raise InputError(f"The file is not valid {marked} text.") from None
    note = "The file is not UTF-8, so it was read as Windows-1252; --encoding names another."
    return data.decode("cp1252", "replace"), (note,)


def split(text: str, delimiter: str, *, strict: bool = False) -> Iterable[list[str]]:
    source = io.StringIO(text, newline="")
    for cells in csv.reader(source, delimiter=delimiter, skipinitialspace=True, strict=strict):
        yield [cell.strip().strip("\ufeff\u200b") for cell in cells]


def _numbered_rows(lines: list[str], start: int, delimiter: str, most_rows: int) -> list[Row]:
    """The header, which is at the line ``start``, and the rows under it that are not blank."""
    # Spaces after a closing quote are harmless, but a quote that never closes would eat rows.
    body = re.sub(rf'(?<=") +(?=[{re.escape(delimiter)}\r\n]|$)', "", "".join(lines[start:]))
    rows: list[Row] = []
    number = start
    try:
        for number, cells in enumerate(split(body, delimiter, strict=True), start + 1):
            if any(cells):
                rows.append((number, cells))
            if len(rows) > most_rows + 1:
                raise InputError(f"The file has more than the limit of {most_rows:,} rows.")
    except csv.Error as error:
        raise InputError(f"Row {number + 1} cannot be read ({error}): check its quotes.") from None
    return rows


def _has_row_names(header: list[str], rows: list[Row]) -> bool:
    """Whether each row starts with its number, for which R's write.table writes no heading."""
    is_numbered = all(
        len(cells) == len(header) + 1 and cells[0] == str(k) for k, (_, cells) in enumerate(rows, 1)
    )
    return len(rows) > 1 and is_numbered and bool(rows[0][1][-1])


def _padded(row: Row, width: int, delimiter: str) -> Row:
    number, cells = row
    if any(cells[width:]):
        raise InputError(
            f"Row {number} has {len(cells)} cells but the header has {width}. "
            f"A value that holds {delimiter!r}, such as 1,000,000 or 0,5, needs quotes."
        )
    return number, cells[:width] + ["" for _ in range(len(cells), width)]


def parse_text(
    data: bytes,
    encoding: str | None,
    find_header: Callable[[list[str]], tuple[int, str]],
    most_rows: int,
) -> Table:
    """The rows under the header, trimmed, without blank ones, and each as wide as the header.

    ``find_header`` takes the first lines, and gives the header's place and the delimiter.
    """
    text, notes = _decode(data, encoding)
    if "\0" in text:
        raise InputError("This is not a text file. Save it as CSV.")
    lines = list(io.StringIO(text.rstrip(_END_OF_FILE), newline=""))
    start, delimiter = find_header(lines[:TITLE_LINES])
    (_, header), *rows = _numbered_rows(lines, start, delimiter, most_rows)
    # In any other file, an unquoted decimal comma could have made the extra cell.
    may_be_from_r = lines[start].startswith('"') or delimiter in " \t"
    if may_be_from_r and _has_row_names(header, rows):
        header = ["", *header]
    return Table(header, [_padded(row, len(header), delimiter) for row in rows], delimiter, notes)
