"""The table of a points file or a results file, whose header names the model's parameters."""

from dataclasses import replace
from functools import partial

from explorer.model import LAWS, PARAMETERS
from explorer.support.inputs import InputError, check_seed
from explorer.tables.delimited import TITLE_LINES, Table, parse_text, split
from explorer.tables.files import parse_file
from explorer.tables.frames import Frame, in_memory, index_of, may_number_rows, parse_frame

MAX_ROWS = 10_000
MAX_BYTES = 5_000_000
_NAMES = {name.lower() for name in (*PARAMETERS, *LAWS)}


def _find_header(lines: list[str]) -> tuple[int, str]:
    """The line and delimiter that name the most parameters. A lone column splits on no comma."""
    best, found = (0, 0), None
    for number, line in enumerate(lines):
        for delimiter in ";\t,|":
            cells = next(iter(split(line[:20_000], delimiter)), [])
            score = sum(cell.lower() in _NAMES for cell in cells), len(cells)
            if score[0] > best[0] or (found and found[0] == number and score > best):
                best, found = score, (number, delimiter)
    if found is None:
        raise InputError(
            f"No header found: one of the first {TITLE_LINES} lines must name at least one of "
            f"the columns {', '.join(PARAMETERS)}."
        )
    return found


def parse_table(data: bytes, encoding: str | None = None, sheet: str | None = None) -> Table:
    from_text = partial(parse_text, find_header=_find_header, most_rows=MAX_ROWS)
    return parse_file(data, encoding, sheet, MAX_BYTES, from_text)


def _index_notes(frame: Frame) -> tuple[str, ...]:
    """An unnamed index cannot become a label, since stored sweeps are known by their labels."""
    if all(may_number_rows(list(map(str, level))) for level in index_of(frame)):
        return ()
    return ("The index has no name, so it was left out. Name it with rename_axis to keep it.",)


def table_of(frame: Frame) -> Table:
    """A DataFrame of points."""
    frame = in_memory(frame, MAX_ROWS)
    if any(getattr(getattr(frame, "index", None), "names", ())):  # As after set_index("A").
        frame = frame.reset_index(allow_duplicates=True)
    table = parse_frame(frame)
    if not any(name.lower() in _NAMES for name in table.header):
        raise InputError(f"The table has none of the columns {', '.join(PARAMETERS)}.")
    for column in (name for name in frame.columns if str(name).lower() == "seed"):
        for seed in frame[column]:  # One blank turns a column of large seeds into rounded floats.
            if isinstance(seed, float) and seed >= 2**53:
                check_seed(seed)
    return replace(table, notes=_index_notes(frame)) if table.rows else table
