"""A file, a workbook's sheet or a DataFrame, before it is known where its headings are."""

import os
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

import pandas as pd

from explorer.measurements.columns import Columns
from explorer.measurements.header import Stack, columns_of, stack_of
from explorer.measurements.layout import Layout
from explorer.support.assets import ASSETS
from explorer.support.files import check_path
from explorer.support.inputs import InputError, check_choice
from explorer.tables import frames
from explorer.tables.delimited import (
    TITLE_LINES,
    Delimited,
    Row,
    padded,
    read_bytes,
    split,
    trimmed,
)
from explorer.tables.files import check_no_sheet
from explorer.tables.grid import grid_of_columns, grid_of_rows, text_of
from explorer.tables.workbooks import is_workbook, sheet_of

MAX_BYTES = 50_000_000
MAX_ROWS = 1_000_000
EXAMPLES = {name: ASSETS / f"measurements/simulated-{name}.csv" for name in ("edges", "counts")}
_DELIMITERS = ";\t|, "  # Decimal commas and labels hold the later ones, so those come last.
_LONGEST_LINE = 100_000  # Characters. The csv module refuses a cell that is much longer.


@dataclass(frozen=True)
class Header:
    """Where the headings are. The fields but the last are a layout's."""

    header_row: int = 1
    header_lines: int = 1
    units_row: bool = False
    delimiter: str = ""


def _bytes_of(source: object) -> bytes:
    if isinstance(source, bytes):
        return source
    if not isinstance(source, str | os.PathLike):
        kind = type(source).__name__
        raise InputError(f"table must be a file's name or a DataFrame, not {kind}.")
    path = check_path("table", source)
    if str(source).startswith("example:"):
        path = EXAMPLES[check_choice("example", str(source).removeprefix("example:"), [*EXAMPLES])]
    return read_bytes(path, MAX_BYTES)


def _of_frame(frame: pd.DataFrame, is_indexed: bool, named: Collection[str]) -> Columns:
    headings = [frame.columns.get_level_values(k) for k in range(frame.columns.nlevels)]
    levels = [(text_of(level.name), list(map(text_of, level))) for level in headings]
    # set_index(drop=False) leaves a copy among the columns.
    index = [
        x for x in frames.index_of(frame) if is_indexed and text_of(x.name) not in levels[0][1]
    ]
    unnamed = ["index"] if len(index) == 1 else [f"level_{k}" for k in range(len(index))]
    keys = [text_of(level.name) or name for level, name in zip(index, unnamed, strict=True)]
    grid = grid_of_columns([*map(pd.Series, index), *(column for _, column in frame.items())])
    return columns_of(grid, Stack(keys, levels), (), named)


class Source:
    def __init__(
        self,
        source: object,
        encoding: str | None,
        sheet: str | None,
        limit: int,
        layout: Layout | None,
    ) -> None:
        """``limit`` is in bytes, once a workbook is unpacked."""
        self.notes: tuple[str, ...] = ()
        self.preface = ""  # For any error in it.
        self._text: Delimited | None = None
        self._frame: pd.DataFrame | None = None
        self._rows: dict[int, list[str]] = {}
        if frames.is_frame(source):
            check_no_sheet(sheet)
            self._open_frame(frames.in_memory(source, MAX_ROWS))
        elif is_workbook(data := _bytes_of(source)):
            found = sheet_of(data, sheet or (layout.sheet if layout else None), limit)
            self._rows, self.notes, self.preface = found.rows, found.notes, found.preface
        else:
            check_no_sheet(sheet)
            self._text = Delimited(data, encoding or (layout.encoding if layout else None))
            self.notes = self._text.notes

    def _open_frame(self, given: frames.Frame) -> None:
        """One that was read without minding a title or the delimiter has no headings of its own."""
        frame, self._is_indexed = frames.as_pandas(given), isinstance(given, pd.DataFrame)
        headings = list(map(text_of, frame.columns))
        if not headings:
            raise InputError("The table has no columns.")
        is_unsplit = len(headings) == 1 and (";" in headings[0] or "\t" in headings[0])
        is_titled = len(headings) > 1 and all(x.startswith("Unnamed: ") for x in headings[1:])
        if not (is_unsplit or is_titled):
            self._frame = frame
            return
        cells = frame.astype(object).where(frame.notna(), None).itertuples(index=False)
        rows = [headings[:1] + [""] * len(headings[1:]), *(list(map(text_of, x)) for x in cells)]
        if is_unsplit:
            delimiter = ";" if ";" in headings[0] else "\t"
            rows = [next(iter(split(line, delimiter)), []) for (line,) in rows]
        self._rows = {number: row for number, row in enumerate(rows, 1) if any(row)}

    def tops(self) -> Iterator[tuple[str, list[list[str]]]]:
        """Its first rows, as each possible delimiter splits them."""
        if self._text:
            lines = [line[:_LONGEST_LINE] for line in self._text.top]
            for delimiter in _DELIMITERS:
                if any(delimiter in line for line in lines):
                    yield delimiter, [next(iter(split(x, delimiter)), []) for x in lines]
        elif self._rows:
            count = min(max(self._rows), 2 * TITLE_LINES)
            yield ";", [self._rows.get(number + 1, []) for number in range(count)]

    @property
    def has_headings(self) -> bool:
        return self._frame is not None

    def columns(self, header: Header, named: Collection[str], most: int | None = None) -> Columns:
        """``named`` are the user's own headings. ``most`` rows are enough for a first look."""
        if self._frame is not None:
            return _of_frame(
                self._frame.iloc[int(header.units_row) : most], self._is_indexed, named
            )
        start, delimiter = header.header_row - 1, header.delimiter
        rows: Iterator[Row] = (row for row in self._rows.items() if row[0] > start)
        if self._text:
            rows = self._text.rows(start, delimiter, MAX_ROWS)
        top = list(islice(rows, header.header_lines + header.units_row))
        if len(top) < header.header_lines + header.units_row:
            raise InputError("The file ends before its headings do.")
        if self._text and most is None and self._text.has_row_names(start, delimiter):
            top[0][1].insert(0, "")
        width = max(len(cells) for _, cells in top[: header.header_lines])
        lines = [list(map(trimmed, padded(row, width, delimiter))) for row in top]
        units = lines.pop() if header.units_row else []
        return columns_of(
            grid_of_rows(islice(rows, most), width, delimiter), stack_of(lines), units, named
        )

    def header_for(self, layout: Layout) -> Header | None:
        """Where the columns are that a layout names. Files of one kind may differ in titles."""
        wanted = [name for name, role in layout.columns.items() if role != "left out"]
        for delimiter, rows in self.tops():
            for start in layout.header_row - 1, *range(min(len(rows), TITLE_LINES)):
                if start < len(rows) and len(rows[start]) > 1 and any(rows[start]):
                    header = Header(start + 1, layout.header_lines, layout.units_row, delimiter)
                    with suppress(InputError):
                        table = self.columns(header, wanted, 0)
                        if None not in map(table.find, wanted):
                            return header
        return None
