"""Refusing a table that holds neither edges nor heterozygosity, and warning where it may not."""

from explorer.measurements import cells, times
from explorer.measurements.columns import Columns
from explorer.measurements.kinds import Kind, recognise, resemble_counts
from explorer.measurements.names import COUNT_WORD, NO_WORD, PATCH_WORD, TIME_WORD, bare
from explorer.support.inputs import InputError, quote


def _refuse_other_kinds(reader: Columns) -> None:
    found = recognise(reader.table, reader.free, reader.family(), reader.is_sideways)
    if not found:
        return
    remedy = "if they are edges after all, give --quantity position"
    if found.kind is Kind.PAIRS or 2 * len(reader.family().numbers) <= len(found.columns):
        remedy = "work out a heterozygosity for each time, and name it with --heterozygosity"
    first, last = (quote(reader.name(found.columns[k])) for k in (0, -1))
    raise InputError(
        f"The table looks like {found.kind.value} ({first} to {last}), which cannot be measured "
        f"yet: {remedy}."
    )


def _has_a_row_for_each_patch(reader: Columns, count: int) -> bool:
    """Whether a column names the patches, or the same positions come back at every time."""
    if not reader.quantities:
        return any(PATCH_WORD.fullmatch(bare(reader.name(k))) for k in reader.free)
    labels, rows = reader.labels_beside(count), len(reader.table.rows)
    visits = reader.distinct([reader.roles["time"], *labels])
    places = reader.distinct([*labels, *reader.quantities.values()])
    # A count that takes few values, such as N, is a treatment.
    return visits < rows and 2 * places <= rows and reader.distinct([*labels, count]) > visits


def _refuse_a_row_for_each_patch(reader: Columns) -> None:
    counts = [k for k in reader.free if COUNT_WORD.fullmatch(bare(reader.name(k)))]
    if "time" not in reader.roles or not counts or not _has_a_row_for_each_patch(reader, counts[0]):
        return
    raise InputError(
        f"The table looks like counts in patches, with a row for each patch and its count in "
        f"{quote(reader.name(counts[0]))}, which cannot be measured yet: keep the furthest "
        "occupied patch of each time, and name its column with --position."
    )


def _note_doubtful_headings(reader: Columns, family: times.Family) -> None:
    """Say so where the word beside the numbers does not fit what they are taken for."""
    if len(family.numbers) < 2:
        return
    headings = f"Headings such as {quote(reader.name(min(family.numbers)))} were taken as"
    if reader.is_sideways:
        if PATCH_WORD.search(family.word):
            reader.notes.append(f"{headings} populations, and not as patches that hold counts.")
    elif family.word not in NO_WORD and not TIME_WORD.search(family.word):
        reader.notes.append(f"{headings} times, though that is not a word for time.")
    elif resemble_counts(cells.rough_numbers(reader.table, list(family.numbers))):
        reader.notes.append(f"{headings} times, though the rows end empty as counts in patches do.")


def screen(reader: Columns) -> None:
    """Refuse genotypes and counts in patches, or add any doubt to the reader's notes."""
    _refuse_a_row_for_each_patch(reader)
    if not reader.quantities:
        _refuse_other_kinds(reader)
        _note_doubtful_headings(reader, reader.family())
