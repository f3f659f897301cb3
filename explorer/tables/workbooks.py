"""One sheet of an .xlsx workbook, as delimited text."""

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

_ZIP, _OLD_FORMAT = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"  # How such files start.
_MERGED = re.compile(rb"<(?:\w+:)?mergeCell ref=.([A-Z]+\d+:[A-Z]+\d+)")

Cells = list[list[str]]


@dataclass(frozen=True)
class Sheet:
    text: str
    name: str
    names: list[str]  # Of all the sheets that are not hidden.

    @property
    def _others(self) -> str:
        return ", ".join(quote(name) for name in self.names if name != self.name)

    @property
    def note(self) -> str:
        others = self._others
        return others and f"Sheet {quote(self.name)} was read; --sheet picks another: {others}."

    @property
    def preface(self) -> str:
        """What comes before an error in it. A first sheet often holds notes, and no table."""
        return self._others and (
            f"The first sheet, {quote(self.name)}, holds no table that can be read; --sheet picks "
            f"another: {self._others}. If it is the right one: "
        )


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_FORMAT))


def _text(value: object) -> str:
    if isinstance(value, datetime.time):  # A duration of less than a day is stored so.
        return f"0 days {value.isoformat()}"
    if isinstance(value, datetime.timedelta):
        return f"{value / datetime.timedelta(days=1)} days"
    if isinstance(value, datetime.date):
        return value.isoformat().removesuffix("T00:00:00")
    return "" if value is None else " ".join(str(value).split())


def _opened(data: bytes, *, formulas: bool) -> ExcelReader:
    reader = ExcelReader(io.BytesIO(data), read_only=True, data_only=not formulas, keep_links=False)
    reader.read()
    return reader


def _too_large(limit: int) -> InputError:
    return InputError(f"Once unpacked, the workbook is over the limit of {limit // 10**6} MB.")


def _cells(reader: ExcelReader, name: str, limit: int) -> tuple[Cells, set[tuple[int, int]]]:
    """A sheet's cells, and the places of those that hold a formula or a text that is empty."""
    sheet, rows, marked, size = reader.wb[name], [], set(), 0
    sheet.reset_dimensions()  # type: ignore[union-attr]  # Some programs state them wrongly.
    for y, cells in enumerate(sheet.iter_rows()):
        rows.append([_text(cell.value) for cell in cells])
        marked |= {(y, x) for x, cell in enumerate(cells) if cell.data_type in ("f", "str")}
        size += 1 + len(cells) + sum(map(len, rows[-1]))  # One text may be used in many cells.
        if size > limit:
            raise _too_large(limit)
    return rows, marked


def _values(data: bytes, reader: ExcelReader, name: str, limit: int) -> Cells:
    """With the results that were saved for the formulas."""
    rows, formulas = _cells(reader, name, limit)
    if formulas:
        rows, empty_texts = _cells(_opened(data, formulas=False), name, limit)
        for y, x in sorted(formulas - empty_texts):
            if not rows[y][x]:
                raise InputError(
                    f"Cell {get_column_letter(x + 1)}{y + 1} has a formula whose result was never "
                    "saved: open the workbook in a spreadsheet and save it again."
                )
    return rows


def _fill_merged(rows: Cells, reader: ExcelReader, name: str) -> None:
    """Give a merged cell's text to all that it covers, unless it is a title over the table."""
    path = next(link.target for sheet, link in reader.parser.find_sheets() if sheet.name == name)
    left_to_fill = sum(map(len, rows))  # Merged cells cannot overlap in a sound file.
    for area in _MERGED.findall(reader.archive.read(path)):
        left, top, right, bottom = (edge or 1 for edge in range_boundaries(area.decode()))
        covered = rows[top - 1 : bottom]
        left_to_fill -= len(covered) * (right - left + 1)
        is_title = left == 1 and right > 1 and top == bottom
        if covered and len(covered[0]) >= left and not is_title and left_to_fill >= 0:
            for cells in covered:
                cells[left - 1 : right] = [covered[0][left - 1]] * len(cells[left - 1 : right])


def _check_size(data: bytes, limit: int) -> None:
    if sum(part.file_size for part in ZipFile(io.BytesIO(data)).infolist()) > limit:
        raise _too_large(limit)


def _shown(reader: ExcelReader) -> list[str]:
    return [sheet.title for sheet in reader.wb.worksheets if sheet.sheet_state == "visible"]


def _sheet(data: bytes, wanted: str | None, limit: int) -> Sheet:
    _check_size(data, limit)
    reader = _opened(data, formulas=True)
    names = [sheet.title for sheet in reader.wb.worksheets]
    shown = _shown(reader)
    if wanted is not None:
        numbered = {str(number): name for number, name in enumerate(shown, 1)}
        known = numbered | {name.lower(): name for name in names}
        if str(wanted).lower() not in known:
            listed = ", ".join(map(quote, names))
            raise InputError(f"The workbook has no sheet {quote(wanted)}; it has {listed}.")
        names = [known[str(wanted).lower()]]
    for name in shown if wanted is None else names:
        rows = _values(data, reader, name, limit)
        if any(map(any, rows)):
            width = max(x + 1 for cells in rows for x, text in enumerate(cells) if text)
            if width * len(rows) > limit:
                raise _too_large(limit)
            rows = [cells[:width] + [""] * (width - len(cells)) for cells in rows]
            _fill_merged(rows, reader, name)
            text = io.StringIO()
            csv.writer(text, delimiter=";").writerows(rows)
            return Sheet(text.getvalue(), name, shown)
    raise InputError("The workbook is empty." if wanted is None else "That sheet is empty.")


def sheet_names(data: bytes, limit: int) -> list[str]:
    """Of those that are not hidden. There are none if it is no workbook that can be opened."""
    with suppress(Exception), warnings.catch_warnings(action="ignore"):  # As in ``sheet_of``.
        _check_size(data, limit)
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
