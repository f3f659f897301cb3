"""From a file or a DataFrame to a table with a header of one line."""

import os
from collections.abc import Collection
from dataclasses import replace
from functools import partial

from explorer.measurements.header import find_header
from explorer.measurements.stacked import MOST_LINES, Stack, flattened, stack_in
from explorer.support.assets import ASSETS
from explorer.support.files import check_path
from explorer.support.inputs import InputError, check_choice
from explorer.tables import frames
from explorer.tables.delimited import Table, parse_text, read_bytes
from explorer.tables.files import check_no_sheet, parse_file

MAX_BYTES = 50_000_000
MAX_ROWS = 1_000_000
EXAMPLES = {name: ASSETS / f"measurements/simulated-{name}.csv" for name in ("edges", "counts")}


def _from_text(data: bytes, encoding: str | None, named: Collection[str]) -> Table:
    table = parse_text(data, encoding, partial(find_header, named=named), MAX_ROWS)
    stack = stack_in([table.header, *(cells for _, cells in table.rows[:MOST_LINES])])
    if not stack:
        return table
    return flattened(replace(table, rows=table.rows[stack.lines - 1 :]), stack, named)


def _lacks_its_header(headings: list[str]) -> bool:
    """Whether a frame was read from a file without minding a title or the delimiter."""
    if len(headings) == 1:
        return ";" in headings[0] or "\t" in headings[0]
    return all(heading.startswith("Unnamed: ") for heading in headings[1:])


def _from_frame(frame: frames.Frame, named: Collection[str]) -> Table:
    if not hasattr(frame, "columns"):  # It is a Series.
        frame = frame.to_frame()
    table = frames.parse_frame(frame, MAX_ROWS)
    if _lacks_its_header(table.header):
        return _from_text(frames.csv_of(frame).encode(), None, named)
    # set_index(drop=False) leaves a copy among the columns.
    index = [level for level in frames.index_of(frame) if level[0] not in set(table.header) - {""}]
    unnamed = ["index"] if len(index) == 1 else [f"level_{k}" for k in range(len(index))]
    keys = [name or default for (name, _), default in zip(index, unnamed, strict=True)]
    for k, (_, cells) in enumerate(table.rows):
        cells[:0] = [labels[k] for _, labels in index]
    levels = frames.heading_levels(frame)
    if len(levels) > 1:
        return flattened(table, Stack(keys, levels), named)
    return replace(table, header=keys + table.header, across=levels[0][0])


def table_from(
    source: object, encoding: str | None, sheet: str | None, named: Collection[str], limit: int
) -> Table:
    """``named`` are the headings that the user has given, which help to find the header."""
    if frames.is_frame(source):
        check_no_sheet(sheet)
        return _from_frame(source, named)
    data = source if isinstance(source, bytes) else _bytes_of(source)
    return parse_file(data, encoding, sheet, limit, partial(_from_text, named=named))


def _bytes_of(source: object) -> bytes:
    if not isinstance(source, str | os.PathLike):
        kind = type(source).__name__
        raise InputError(f"table must be a file's name or a DataFrame, not {kind}.")
    path = check_path("table", source)
    if str(source).startswith("example:"):
        path = EXAMPLES[check_choice("example", str(source).removeprefix("example:"), [*EXAMPLES])]
    return read_bytes(path, MAX_BYTES)
