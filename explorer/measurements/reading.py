"""Reading a table: flags edit its layout, the rules complete that, and it is applied."""

from dataclasses import dataclass, replace

from explorer.measurements.applying import tidy
from explorer.measurements.columns import Columns
from explorer.measurements.contents import Contents, contents_from
from explorer.measurements.doubts import Doubt
from explorer.measurements.editing import overruled
from explorer.measurements.guessing import fronts
from explorer.measurements.guessing.draft import Draft
from explorer.measurements.guessing.rules import complete
from explorer.measurements.layout import UNDECIDED, Layout
from explorer.measurements.request import Hints
from explorer.measurements.sources import MAX_BYTES, Opened, open_table
from explorer.support.inputs import InputError
from explorer.support.migrations import moved_from

__getattr__ = moved_from(__name__)


@dataclass(frozen=True, eq=False)
class TableReading:
    """What came of a table: its contents, or else an error."""

    layout: Layout  # As far as it is known.
    table: Columns | None = None
    contents: Contents | None = None
    error: str = ""
    doubt: Doubt | None = None  # If that is what the error is.


def _contents(draft: Draft, opened: Opened) -> Contents:
    if not len(draft.table.rows):
        raise InputError("The file has a header but no rows.")
    complete(draft)
    rows, edge_notes = tidy(draft.table, draft.layout), list[str]()
    if "count" in draft.layout._kinds:
        draft.layout, edge_notes = fronts.completed(draft.layout, rows)
    draft.layout = replace(draft.layout, undecided=())
    found = contents_from(draft.table, rows, draft.layout)
    notes = (*opened.notes, *draft.notes, *found.notes)
    return replace(found, notes=notes, edge_notes=(*found.edge_notes, *edge_notes))


def read(
    source: object, hints: Hints, *, wants_counts: bool = False, limit: int = MAX_BYTES
) -> TableReading:
    """Of a file, its bytes or a DataFrame. ``limit`` is in bytes, once a workbook is unpacked."""
    layout = (hints.layout or UNDECIDED)._with(**hints.settings)
    layout = replace(layout, missing=(*layout.missing, *(hints.missing or ())))
    try:
        opened = open_table(source, layout, [*hints.columns, *layout.columns], hints.sheet, limit)
    except InputError as error:
        return TableReading(layout, error=str(error))
    draft = Draft(opened.table, opened.layout, hints, wants_counts)
    try:
        draft.layout = overruled(opened.table, opened.layout, hints)
        contents = _contents(draft, opened)
    except InputError as error:
        doubt = error.with_traceback(None) if isinstance(error, Doubt) else None
        cause = f"{error} {opened.advice}".strip()
        return TableReading(draft.layout, opened.table, error=cause, doubt=doubt)
    return TableReading(contents.layout, opened.table, contents)


def contents_of(source: object, hints: Hints, *, wants_counts: bool = False) -> Contents:
    found = read(source, hints, wants_counts=wants_counts)
    if not found.contents:
        raise InputError(found.error)
    return found.contents
