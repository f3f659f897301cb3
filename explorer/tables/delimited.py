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


@dataclass(frozen=True)
class Table:
    header: list[str]
    rows: list[tuple[int, list[str]]]  # Each with its number as a spreadsheet shows it.
    delimiter: str
    notes: tuple[str, ...]  # What had to be assumed.
    decimal: str = ""  # The decimal mark, where it is known.
    across: str = ""  # What the headings are values of, where a DataFrame says.


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from error
    if len(data) > limit:
        raise InputError(f"{path} is larger than the limit of {limit // 10**6} MB.")
    return data


def _decode(data: bytes, encoding: str | None) -> tuple[str, tuple[str, ...]]:
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError("This is a spreadsheet workbook. Save it as CSV first.")
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), encoding)
    if not marked and 4 * data[:400].count(0) > len(data[:400]):
        marked = "utf-16-le" if data[1:400:2].count(0) > data[:400:2].count(0) else "utf-16-be"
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


def parse_text(
    data: bytes,
    encoding: str | None,
    find_header: Callable[[list[str]], tuple[int, str]],
    most_rows: int,
) -> Table:
    """The rows under the header, trimmed, without blank ones, and each as wide as the header."""
    text, notes = _decode(data, encoding)
    if "\0" in text:
        raise InputError("This is not a text file. Save it as CSV.")
    lines = list(io.StringIO(text.rstrip("\x1a"), newline=""))
    start, delimiter = find_header(lines[:TITLE_LINES])
    # Spaces after a closing quote are harmless, but a quote that never closes would eat rows.
    body = re.sub(rf'(?<=") +(?=[{re.escape(delimiter)}\r\n]|$)', "", "".join(lines[start:]))
    rows: list[tuple[int, list[str]]] = []
    number = start
    try:
        for number, cells in enumerate(split(body, delimiter, strict=True), start + 1):
            if any(cells):
                rows.append((number, cells))
            if len(rows) > most_rows + 1:
                raise InputError(f"The file has more than the limit of {most_rows:,} rows.")
    except csv.Error as error:
        raise InputError(f"Row {number + 1} cannot be read ({error}): check its quotes.") from None
    header = rows.pop(0)[1]
    # R's write.table numbers the rows, and gives that column no name.
    numbered = (len(x) == len(header) + 1 and x[0] == str(k) for k, (_, x) in enumerate(rows, 1))
    is_R = lines[start].startswith('"') or delimiter in " \t"  # So no decimal comma is to blame.
    if is_R and len(rows) > 1 and all(numbered) and rows[0][1][-1]:
        header = ["", *header]
    for number, cells in rows:
        if any(cells[len(header) :]):
            raise InputError(
                f"Row {number} has {len(cells)} cells but the header has {len(header)}. "
                f"A value that holds {delimiter!r}, such as 1,000,000 or 0,5, needs quotes."
            )
        cells[:] = (cells + [""] * len(header))[: len(header)]
    return Table(header, rows, delimiter, notes)
