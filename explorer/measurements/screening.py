"""Refusing a table that cannot be read as it is, and warning where it may have been misread."""

import re

from explorer.measurements import cells, times
from explorer.measurements.columns import Columns
from explorer.measurements.kinds import Kind, recognise, resemble_counts
from explorer.measurements.names import COUNT_WORD, NO_NAME, NO_WORD, PATCH_WORD, TIME_WORD
from explorer.measurements.patch_columns import patch_column
from explorer.support.inputs import InputError, quote
from explorer.tables.delimited import Table

_COMPOUND = re.compile(r"(?=.*[^\W\d_]).*\d\D*[_ .:/-]\D*\d.*|\D+\d+[^\W\d_]+\d.*")  # G4_line2_17
_MANGLED = re.compile(r"^X(?=\d)|(?<=\d)\.\d+$")  # What R and pandas do to a repeated heading.


def check_headed(table: Table) -> None:
    """Refuse a header that is only the first row of values. Times or patches come in order."""
    numbers = [cells.rough_number(text) for text in table.header if cells.is_number(text)]
    is_ordered = len(set(numbers)) == len(numbers) and numbers in (
        sorted(numbers),
        sorted(numbers)[::-1],
    )
    rows = [row for _, row in table.rows[:50] if row != table.header]
    recurs = [
        any(row[k] in (heading, _MANGLED.sub("", heading)) for row in rows)
        for k, heading in enumerate(table.header)
    ]
    words = [
        k
        for k, text in enumerate(table.header)
        if not (cells.is_number(text) or NO_NAME.fullmatch(text))
    ]
    is_like_a_row = all(recurs[k] for k in words) and (
        bool(words) or (recurs[0] and not is_ordered)
    )
    if numbers and (is_like_a_row or (not words and len(set(numbers)) < len(numbers))):
        raise InputError(
            "The table has no headings: add a first row that names its columns, such as "
            "replicate, time, patch and count, or replicate, time and position."
        )


def _hidden_in_names(reader: Columns, lacking: list[str]) -> str:
    """Advice, if a column's texts are made of several numbers."""
    wanted = ["replicate", *lacking]
    for column in [*reader.replicate, *reader.free]:
        texts = [text for text in reader.texts(column)[:100] if text and len(text) < 100]
        if texts and all(_COMPOUND.fullmatch(x) and not cells.is_number(x) for x in texts):
            return (
                f"Names such as {quote(texts[0])} in {quote(reader.name(column))} are not taken "
                f"apart: add the columns {', '.join(wanted[:-1])} and {wanted[-1]}."
            )
    return ""


def _refuse_other_kinds(reader: Columns) -> None:
    found = recognise(reader.table, reader.free, reader.family(), reader.is_sideways)
    if not found:
        return
    is_counts = found.kind is Kind.COUNTS
    if "time" not in reader.roles:
        remedy = _hidden_in_names(reader, ["time"]) or "Add a column time, or name it with --time."
    elif is_counts:
        remedy = "It may be something else, so give --quantity count if it is."
    else:
        remedy = (
            "Give each individual a row, and write each locus as 119/121 or A/G, or in two "
            "columns such as L1a and L1b."
        )
    if found.kind is not Kind.PAIRS and 2 * len(reader.family().numbers) > len(found.columns):
        remedy += " If they are edges after all, give --quantity position."
    first, last = (quote(reader.name(found.columns[k])) for k in (0, -1))
    raise InputError(f"The table looks like {found.kind.value} ({first} to {last}). {remedy}")


def _refuse_loose_values(reader: Columns) -> None:
    """Counts that lack their time or their patch, and any values whose time is in a name."""
    if len(reader.family().numbers) > 1:
        return
    counts = [k for k in reader.free if COUNT_WORD.search(reader.name(k))]
    lacking = [] if "time" in reader.roles else ["time"]
    has_patch = patch_column(reader) is not None
    if counts and not reader.quantities and not has_patch:
        lacking.append("patch")
    if lacking and (advice := _hidden_in_names(reader, lacking)):
        raise InputError(f"No column gives the {' or the '.join(lacking)}. {advice}")
    if (
        "patch" in lacking
        and reader.distinct([counts[0]]) > 1
        and not (reader.is_sideways and len(reader.free) > 1)
    ):
        raise InputError(
            f"{quote(reader.name(counts[0]))} seems to hold counts, but no column gives the "
            f"{' or the '.join(lacking)}: add that, or name it with --{lacking[-1]}. If the "
            "values are edges, name them with --position."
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
    """For a table that was not read as counts or genotypes. Doubts go to the reader's notes."""
    if not reader.quantities:
        _refuse_other_kinds(reader)
        _note_doubtful_headings(reader, reader.family())
    _refuse_loose_values(reader)
