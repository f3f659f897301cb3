"""The table of a points file or a results file, whose header names the model's parameters."""

from dataclasses import dataclass

import pandas as pd

from explorer.model import LAWS, PARAMETERS
from explorer.support.inputs import InputError, check_seed
from explorer.tables.cells import Row, trimmed
from explorer.tables.frames import Frame, in_memory, index_of, texts_of
from explorer.tables.reader import Top, read_cells
from explorer.tables.request import TITLE_LINES

MAX_ROWS = 10_000
MAX_BYTES = 5_000_000
_NAMES = {name.lower() for name in (*PARAMETERS, *LAWS)}


@dataclass(frozen=True)
class Table:
    header: list[str]
    rows: list[Row]
    notes: tuple[str, ...] = ()  # What had to be assumed.
    decimal: str = ""  # The decimal mark, where it is known.


def _find_header(top: Top) -> int:
    """The first of the lines that name the most parameters."""
    counts = [sum(cell.lower() in _NAMES for cell in cells) for cells in top[:TITLE_LINES]]
    if not any(counts):
        raise InputError(
            f"No header found: one of the first {TITLE_LINES} lines must name at least one of "
            f"the columns {', '.join(PARAMETERS)}."
        )
    return counts.index(max(counts))


def parse_table(data: bytes, encoding: str | None = None, sheet: str | None = None) -> Table:
    found = read_cells(
        data, _find_header, encoding=encoding, sheet=sheet, most_bytes=MAX_BYTES, most_rows=MAX_ROWS
    )
    texts = ([*map(trimmed, cells)] for cells in found.frame.to_numpy())
    (_, header), *rows = zip(found.frame.index.tolist(), texts, strict=True)
    return Table(header, [row for row in rows if any(row[1])], found.notes)


def _index_notes(frame: Frame) -> tuple[str, ...]:
    """An unnamed index cannot become a label, since stored sweeps are known by their labels."""
    if all(map(pd.api.types.is_integer_dtype, index_of(frame))):
        return ()
    return ("The index has no name, so it was left out. Name it with rename_axis to keep it.",)


def table_of(frame: Frame) -> Table:
    """A DataFrame of points, in rows that are numbered from 1."""
    frame = in_memory(frame, MAX_ROWS)
    if any(getattr(getattr(frame, "index", None), "names", ())):  # As after set_index("A").
        frame = frame.reset_index(allow_duplicates=True)
    header = [str(name).strip() for name in frame.columns]
    if not any(name.lower() in _NAMES for name in header):
        raise InputError(f"The table has none of the columns {', '.join(PARAMETERS)}.")
    for column in (name for name in frame.columns if str(name).lower() == "seed"):
        for seed in frame[column]:  # One blank turns a column of large seeds into rounded floats.
            if isinstance(seed, float) and seed >= 2**53:
                check_seed(seed)
    rows = ([*map(trimmed, cells)] for cells in zip(*texts_of(frame), strict=True))
    return Table(header, list(enumerate(rows, 1)), _index_notes(frame), ".")
