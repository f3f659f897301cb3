"""One sheet of an .xlsx workbook, as rows of text."""

import csv
import datetime
import io
import re
import warnings
from contextlib import suppress
from dataclasses import dataclass
from zipfile import ZipFile

from openpyxl.reader.excel import ExcelReader
from openpyxl.utils.cell import get_column_letter, range_boundaries

from explorer.support.inputs import InputError, quote
from explorer.tables.grid import text_of

_ZIP, _OLD_FORMAT = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"  # How such files start.
_STRICT = b"purl.oclc.org/ooxml"
_MERGED = re.compile(rb"<(?:\w+:)?mergeCell ref=.([A-Z]+\d+:[A-Z]+\d+)")
_HIDDEN = re.compile(rb"<(?:\w+:)?(row|col)( [^>]*?hidden=.(?:1|true)[^>]*)")
_RECALCULATE = re.compile(rb"fullCalcOnLoad=.(1|true)")
_NO_RESULT = re.compile(
    rb" r=.([A-Z]+\d+)[^<>]*><(?:\w+:)?f[^<>]*>(?:[^<]*</[\w:]+>)?</(?:\w+:)?c>"
)

Cells = dict[int, list[str]]  # The rows that are not empty, by their numbers.


@dataclass(frozen=True)
class Sheet:
    rows: Cells
    notes: tuple[str, ...]
    preface: str  # What comes before an error in it. A first sheet often holds notes, and no table.

    @property
    def text(self) -> str:
        text = io.StringIO()
        rows = (self.rows.get(number, ()) for number in range(1, max(self.rows) + 1))
        csv.writer(text, delimiter=";").writerows(rows)
        return text.getvalue()


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_FORMAT))


def _text(value: object) -> str:
    if isinstance(value, datetime.date):
        return value.isoformat().removesuffix("T00:00:00")
    return " ".join(text_of(value).split())


def _opened(data: bytes, *, formulas: bool) -> ExcelReader:
    reader = ExcelReader(io.BytesIO(data), read_only=True, data_only=not formulas, keep_links=False)
    reader.read()
    return reader


def _too_large(limit: int) -> InputError:
    return InputError(f"Once unpacked, the workbook is over the limit of {limit // 10**6} MB.")


def _cells(reader: ExcelReader, name: str, limit: int) -> tuple[Cells, set[tuple[int, int]]]:
    """A sheet's cells, and the places of those that hold a formula or a text that is empty."""
    sheet, rows, marked, size = reader.wb[name], {}, set(), 0
    sheet.reset_dimensions()  # type: ignore[union-attr]  # Some programs state them wrongly.
    for y, cells in enumerate(sheet.iter_rows(), 1):
        if not cells:
            continue
        texts = [_text(cell.value) for cell in cells]
        marked |= {(y, x) for x, cell in enumerate(cells) if cell.data_type in ("f", "str")}
        size += len(cells) + sum(map(len, texts))  # One text may be used in many cells.
        if size > limit:
            raise _too_large(limit)
        if any(texts):
            rows[y] = texts
    return rows, marked


def _values(data: bytes, reader: ExcelReader, name: str, xml: bytes, limit: int) -> Cells:
    """With the results that were saved for the formulas."""
    rows, formulas = _cells(reader, name, limit)
    if not formulas:
        return rows
    rows, empty_texts = _cells(_opened(data, formulas=False), name, limit)
    results = {(y, x): rows[y][x] if y in rows else "" for y, x in sorted(formulas)}
    unsaved = [place for place, text in results.items() if not text and place not in empty_texts]
    # A library that cannot calculate leaves 0 or nothing, and asks the spreadsheet to do it.
    asks = _RECALCULATE.search(reader.archive.read(reader.parser.workbook_part_name))
    if asks and set(results.values()) <= {"", "0"}:
        unsaved = list(results)
    named = [f"{get_column_letter(x + 1)}{y}" for y, x in unsaved[:1]]
    for cell in named or [each.decode() for each in _NO_RESULT.findall(xml)]:
        raise InputError(
            f"Cell {cell} has a formula whose result was never saved: open the workbook in a "
            "spreadsheet, have it recalculate, and save it again."
        )
    return rows


def _fill_merged(rows: Cells, xml: bytes) -> None:
    """Give a merged cell's text to all that it covers, unless it is a title over the table."""
    left_to_fill, last = sum(map(len, rows.values())), max(rows)
    first = 1 + min(next(x for x, text in enumerate(cells) if text) for cells in rows.values())
    for area in _MERGED.findall(xml):
        left, top, right, bottom = (edge or 1 for edge in range_boundaries(area.decode()))
        if top not in rows or left > len(rows[top]):
            continue
        numbers, text = range(top, min(bottom, last) + 1), rows[top][left - 1]
        left_to_fill -= len(numbers) * (right - left + 1)  # They cannot overlap in a sound file.
        is_title = right > left and left <= first
        if not is_title and left_to_fill >= 0:
            for cells in (rows[y] for y in numbers if y in rows):
                cells[left - 1 : right] = [text] * len(cells[left - 1 : right])


def _hidden(rows: Cells, xml: bytes) -> list[str]:
    """A note, if rows or columns with values are out of sight in a spreadsheet."""
    found = []
    for kind, attributes in _HIDDEN.findall(xml):
        place = re.search(rb" (?:r|min)=.(\d+)", attributes)
        number = int(place[1]) if place else 0
        if kind == b"row" and number in rows:
            found.append(f"row {number}")
        elif kind == b"col" and 0 < number <= len(rows[min(rows)]):
            found.append(f"column {get_column_letter(number)}")
    more = f" and {len(found) - 1} more" if len(found) > 1 else ""
    return [f"What is hidden in the sheet was read like the rest: {x}{more}." for x in found[:1]]


def _check_archive(data: bytes, limit: int) -> None:
    archive = ZipFile(io.BytesIO(data))
    if sum(part.file_size for part in archive.infolist()) > limit:
        raise _too_large(limit)
    if "xl/workbook.xml" in archive.namelist() and _STRICT in archive.read("xl/workbook.xml"):
        raise InputError(
            "This workbook is in the format Strict Open XML. Save it as a plain .xlsx or as CSV."
        )


def _shown(reader: ExcelReader) -> list[str]:
    return [sheet.title for sheet in reader.wb.worksheets if sheet.sheet_state == "visible"]


def _sheet(data: bytes, wanted: str | None, limit: int) -> Sheet:
    _check_archive(data, limit)
    reader = _opened(data, formulas=True)
    names = _shown(reader)
    if wanted is not None:
        every = [sheet.title for sheet in reader.wb.worksheets]
        known = {str(k): name for k, name in enumerate(names, 1)} | {x.lower(): x for x in every}
        if str(wanted).lower() not in known:
            listed = ", ".join(map(quote, every))
            raise InputError(f"The workbook has no sheet {quote(wanted)}; it has {listed}.")
        names = [known[str(wanted).lower()]]
    paths = {sheet.name: link.target for sheet, link in reader.parser.find_sheets()}
    for name in names:
        xml = reader.archive.read(paths[name])
        if not (rows := _values(data, reader, name, xml, limit)):
            continue
        width = max(x + 1 for cells in rows.values() for x, text in enumerate(cells) if text)
        if width * len(rows) > limit:
            raise _too_large(limit)
        rows = {y: cells[:width] + [""] * (width - len(cells)) for y, cells in rows.items()}
        _fill_merged(rows, xml)
        notes, preface = _hidden(rows, xml), ""
        if others := ", ".join(quote(other) for other in names if other != name):
            notes.insert(0, f"Sheet {quote(name)} was read; --sheet picks another: {others}.")
            preface = (
                f"The first sheet, {quote(name)}, holds no table that can be read; --sheet picks "
                f"another: {others}. If it is the right one: "
            )
        return Sheet(rows, tuple(notes), preface)
    raise InputError("The workbook is empty." if wanted is None else "That sheet is empty.")


def sheet_names(data: bytes, limit: int) -> list[str]:
    """Of those that are not hidden. There are none if it is no workbook that can be opened."""
    with suppress(Exception), warnings.catch_warnings(action="ignore"):  # As in ``sheet_of``.
        _check_archive(data, limit)
        return _shown(_opened(data, formulas=True))
    return []


def sheet_of(data: bytes, wanted: str | None, limit: int) -> Sheet:
    """The sheet of this name or number, or else the first that is not empty.

    ``limit`` is the most bytes that the workbook may have once it is unpacked.
    """
    if data.startswith(_OLD_FORMAT):
        raise InputError(
            "This workbook is an old .xls, or has a password. Save it as a plain .xlsx or as CSV."
        )
    try:
        with warnings.catch_warnings(action="ignore", category=UserWarning):  # About styles.
            return _sheet(data, wanted, limit)
    except InputError:
        raise
    except Exception as error:  # openpyxl has no error of its own for a damaged file.
        raise InputError(
            "This is a damaged workbook, or an archive of another kind, such as .ods or .zip. "
            "Save the table as .xlsx or as CSV."
        ) from error
