"""The rows of one sheet of an .xlsx workbook.

openpyxl reads the cells. In the mode that bounds its memory it reports neither merged nor hidden
cells, nor whether a formula was ever calculated, so those three are looked up in the sheet's XML.
"""

import datetime
import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any
from zipfile import ZipFile

from openpyxl.reader.excel import ExcelReader
from openpyxl.utils.cell import get_column_letter, range_boundaries
from openpyxl.utils.datetime import to_excel

from explorer.support.inputs import InputError, quote
from explorer.tables.cells import Row, text_of

_STRICT = b"purl.oclc.org/ooxml"
_MERGED = re.compile(rb"<(?:\w+:)?mergeCell ref=.([A-Z]+\d+:[A-Z]+\d+)")
_HIDDEN = re.compile(rb"<(?:\w+:)?(row|col)( [^>]*?hidden=.(?:1|true)[^>]*)")
_RECALCULATE = re.compile(rb"fullCalcOnLoad=.(1|true)")
_FORMULA = re.compile(
    rb" r=.(?P<cell>[A-Z]+\d+)(?P<kind>[^<>]*)><(?:\w+:)?f\b(?:[^<>]*/>|[^<]*</[\w:]+>)"
    rb"(?:<(?:\w+:)?v\b[^<>]*>(?P<result>[^<]*))?"
)

Rows = dict[int, list[str]]  # Those that are not empty, by their numbers.


@contextmanager
def _opened(data: bytes, limit: int) -> Iterator[ExcelReader]:
    """``limit`` is the most bytes that the workbook may have once it is unpacked."""
    try:
        if sum(part.file_size for part in ZipFile(io.BytesIO(data)).infolist()) > limit:
            raise _too_large(limit)
        with warnings.catch_warnings(action="ignore", category=UserWarning):  # About styles.
            reader = ExcelReader(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            reader.read()
            if _STRICT in reader.archive.read(reader.parser.workbook_part_name):
                raise NotImplementedError("openpyxl finds no cells in it")
            yield reader
    except InputError:
        raise
    except Exception as error:  # openpyxl has no error of its own for a damaged file.
        raise InputError(
            "This workbook is damaged, has a password, or is an old .xls, an .ods or Strict Open "
            "XML. Save it as a plain .xlsx or as CSV."
        ) from error


def _too_large(limit: int) -> InputError:
    return InputError(f"Once unpacked, the workbook is over the limit of {limit // 10**6} MB.")


def _shown(reader: ExcelReader) -> list[str]:
    return [sheet.title for sheet in reader.wb.worksheets if sheet.sheet_state == "visible"]


def sheet_names(data: bytes, limit: int) -> list[str]:
    """Of those that are not hidden. There are none if it is no workbook that can be opened."""
    with suppress(InputError), _opened(data, limit) as reader:
        return _shown(reader)
    return []


def _sheet_called(reader: ExcelReader, wanted: str) -> str:
    every = [sheet.title for sheet in reader.wb.worksheets]
    known = {str(k): name for k, name in enumerate(_shown(reader), 1)}
    known |= {name.lower(): name for name in every}
    if wanted.lower() not in known:
        listed = ", ".join(map(quote, every))
        raise InputError(f"The workbook has no sheet {quote(wanted)}; it has {listed}.")
    return known[wanted.lower()]


def _text(cell: Any, epoch: datetime.datetime) -> str:
    value = cell.value
    if isinstance(value, datetime.datetime) and not re.search("[dy]", cell.number_format.lower()):
        value = datetime.timedelta(seconds=round(86_400 * to_excel(value, epoch)))  # As 36:00.
    if isinstance(value, datetime.date):
        return value.isoformat().removesuffix("T00:00:00")
    return " ".join(text_of(value).split())


def _rows(reader: ExcelReader, name: str, limit: int, most: int) -> Rows:
    """It stops after ``most`` rows."""
    sheet, rows, size = reader.wb[name], Rows(), 0
    sheet.reset_dimensions()  # type: ignore[union-attr]  # Some programs state them wrongly.
    for number, cells in enumerate(sheet.iter_rows(), 1):
        texts = [_text(cell, reader.wb.epoch) for cell in cells]
        size += len(texts) + sum(map(len, texts))  # One text may be used in many cells.
        if size > limit:
            raise _too_large(limit)
        if any(texts):
            rows[number] = texts
        if len(rows) == most:
            break
    width = max((x + 1 for row in rows.values() for x, text in enumerate(row) if text), default=0)
    if width * len(rows) > limit:
        raise _too_large(limit)
    return {number: row[:width] + [""] * (width - len(row)) for number, row in rows.items()}


def _check_formulas(reader: ExcelReader, xml: bytes) -> None:
    """A library that cannot calculate leaves 0 or nothing, and asks the spreadsheet to do it."""
    asks = _RECALCULATE.search(reader.archive.read(reader.parser.workbook_part_name))
    results, unsaved = set(), []
    for formula in _FORMULA.finditer(xml):
        results.add(formula["result"] or b"0")
        is_empty_text = formula["result"] is not None and b"str" in formula["kind"]
        if not (formula["result"] or is_empty_text):
            unsaved.append(formula["cell"])
    if asks and results == {b"0"}:
        unsaved = [next(_FORMULA.finditer(xml))["cell"]]
    if unsaved:
        raise InputError(
            f"Cell {unsaved[0].decode()} has a formula whose result was never saved: open the "
            "workbook in a spreadsheet, have it recalculate, and save it again."
        )


def _fill_merged(rows: Rows, xml: bytes) -> None:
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


def _hidden(rows: Rows, xml: bytes) -> tuple[str, ...]:
    """A note, if rows or columns with values are out of sight in a spreadsheet."""
    found = []
    for kind, attributes in _HIDDEN.findall(xml):
        place = re.search(rb" (?:r|min)=.(\d+)", attributes)
        number = int(place[1]) if place else 0
        if kind == b"row" and number in rows:
            found.append(f"row {number}")
        elif kind == b"col" and 0 < number <= len(rows[min(rows)]):
            found.append(f"column {get_column_letter(number)}")
    if not found:
        return ()
    more = f" and {len(found) - 1} more" if len(found) > 1 else ""
    return (f"What is hidden in the sheet was read like the rest: {found[0]}{more}.",)


class Sheet:
    """The one of this name or number, or else the first that is not empty."""

    def __init__(
        self, data: bytes, wanted: str | None, top_lines: int, limit: int, most_rows: int
    ) -> None:
        with _opened(data, limit) as reader:
            paths = {sheet.name: link.target for sheet, link in reader.parser.find_sheets()}
            for name in _shown(reader) if wanted is None else [_sheet_called(reader, str(wanted))]:
                xml = reader.archive.read(paths[name])
                _check_formulas(reader, xml)
                if rows := _rows(reader, name, limit, most_rows + top_lines):
                    break
            else:
                raise InputError("That sheet is empty." if wanted else "The workbook is empty.")
            _fill_merged(rows, xml)
            self.name, self.others = name, [other for other in _shown(reader) if other != name]
        self._rows, self.notes = rows, _hidden(rows, xml)
        self.top = [rows.get(k + 1, []) for k in range(min(top_lines, max(rows)))]

    def has_more_than(self, most: int, start: int) -> bool:
        """Rows that are not empty, from the line ``start`` on."""
        return sum(number > start for number in self._rows) > most

    def rows(self, start: int) -> Iterator[Row]:
        """Those that are not empty, from the headings at the line ``start`` on."""
        return (row for row in self._rows.items() if row[0] > start)
