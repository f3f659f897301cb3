"""From a file, a workbook's sheet or a DataFrame to a table under one line of headings."""

import os
from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from explorer.measurements.columns import Columns
from explorer.measurements.grid import CellGrid, grid_of_columns, grid_of_texts
from explorer.measurements.guessing import headings
from explorer.measurements.header import Stack, columns_of, stack_of
from explorer.measurements.layout import LEFT_OUT, Layout
from explorer.support.assets import ASSETS
from explorer.support.files import check_path, read_bytes
from explorer.support.inputs import InputError, check_choice
from explorer.tables import frames
from explorer.tables.cells import text_of, trimmed
from explorer.tables.reader import Top, check_no_sheet, is_workbook, read_cells
from explorer.tables.request import TITLE_LINES

MAX_BYTES = 50_000_000
MAX_ROWS = 1_000_000
EXAMPLES = {name: ASSETS / f"measurements/simulated-{name}.csv" for name in ("edges", "counts")}


@dataclass(frozen=True)
class Opened:
    table: Columns
    layout: Layout  # With the sheet and the rows of headings that were read.
    notes: tuple[str, ...] = ()
    advice: str = ""  # To follow any error.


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


def _of_frame(given: frames.Frame, named: Collection[str]) -> Columns:
    frame = frames.as_pandas(given)
    if not len(frame.columns):
        raise InputError("The table has no columns.")
    stacked = [frame.columns.get_level_values(k) for k in range(frame.columns.nlevels)]
    levels = [(text_of(level.name), list(map(text_of, level))) for level in stacked]
    # set_index(drop=False) leaves a copy among the columns.
    index = [x for x in frames.index_of(given) if text_of(x.name) not in levels[0][1]]
    unnamed = ["index"] if len(index) == 1 else [f"level_{k}" for k in range(len(index))]
    keys = [text_of(level.name) or name for level, name in zip(index, unnamed, strict=True)]
    grid = grid_of_columns([*map(pd.Series, index), *(column for _, column in frame.items())])
    return columns_of(grid, Stack(keys, levels), named)


def _start_for(layout: Layout, top: Top, named: Collection[str]) -> int | None:
    """The line with the columns that a layout names. Files of one kind may differ in titles."""
    wanted = [name for name, role in layout.columns.items() if role != LEFT_OUT]
    for start in layout.header_row - 1, *range(TITLE_LINES):
        lines = list(filter(any, top[start:]))[: layout.header_lines]
        widths = set(map(len, lines))
        if len(lines) == layout.header_lines and len(widths) == 1 and any(top[start]):
            no_rows = CellGrid(np.zeros((0, widths.pop()), np.intc), [""], np.zeros(0, int))
            if None not in map(columns_of(no_rows, stack_of(lines), named).find, wanted):
                return start
    return None


def _of_file(data: bytes, layout: Layout, named: Collection[str], limit: int) -> Opened:
    def find_headings(top: Top) -> int:
        nonlocal layout
        is_stated = "header_row" not in layout.undecided
        if not is_stated or (start := _start_for(layout, top, named)) is None:
            start, count = headings.lines_of(top, named)
            layout = layout._with(header_lines=count)._reopened("units_row")
        layout = layout._with(header_row=start + 1)
        return start

    cells = read_cells(
        data,
        find_headings,
        encoding=layout.encoding,
        sheet=layout.sheet if is_workbook(data) else None,
        most_bytes=limit,
        most_rows=MAX_ROWS,
    )
    count = layout.header_lines
    lines = [list(map(trimmed, line)) for line in cells.frame.to_numpy()[:count]]
    table = columns_of(grid_of_texts(cells.frame.iloc[count:]), stack_of(lines), named)
    return Opened(table, layout._with(sheet=cells.sheet), cells.notes, cells.advice)


def _without_units(opened: Opened) -> Opened:
    table, layout = opened.table, opened.layout
    if "units_row" in layout.undecided:
        layout = layout._with(units_row=headings.has_units(table))
    if not (layout.units_row and len(table.rows)):
        return replace(opened, layout=layout)
    table = replace(table, units=table.row(0)).only(table.rows > table.rows[0])
    note = "The row under the headings was left out: it holds units."
    return Opened(table, layout, (*opened.notes, note), opened.advice)


def open_table(
    source: object, layout: Layout, named: Collection[str], sheet: str | None, limit: int
) -> Opened:
    """``named`` are the user's own headings, and ``limit`` is in bytes, once unpacked.

    A ``sheet`` that was asked for must be there. A layout's is overlooked in a table that has none.
    """
    if frames.is_frame(source):
        check_no_sheet(sheet)
        table = _of_frame(frames.in_memory(source, MAX_ROWS), named)
        return _without_units(Opened(table, layout._with(header_row=1, sheet=None)))
    if not is_workbook(data := _bytes_of(source)):
        check_no_sheet(sheet)
    return _without_units(_of_file(data, layout, named, limit))
