"""The bytes of a file, which may be delimited text or a workbook, as a table."""

from collections.abc import Callable
from dataclasses import replace

from explorer.support.inputs import InputError
from explorer.tables.delimited import Table
from explorer.tables.workbooks import is_workbook, sheet_of


def check_no_sheet(sheet: str | None) -> None:
    if sheet is not None:
        raise InputError("A sheet was named, but the table is not an .xlsx workbook.")


def parse_file(
    data: bytes,
    encoding: str | None,
    sheet: str | None,
    limit: int,
    parse: Callable[[bytes, str | None], Table],
) -> Table:
    """``parse`` takes delimited text and its encoding. ``limit`` is in bytes, once unpacked."""
    if not is_workbook(data):
        check_no_sheet(sheet)
        return parse(data, encoding)
    found = sheet_of(data, sheet, limit)
    try:
        table = parse(found.text.encode(), "utf-8")
    except InputError as error:
        raise InputError(f"{found.preface}{error}") from None
    return replace(table, preface=found.preface, notes=(*table.notes, *found.notes))
