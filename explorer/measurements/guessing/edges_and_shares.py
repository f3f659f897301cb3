"""Tables of edges or heterozygosities: long, wide, and wide on its side."""

import re
from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np

from explorer.measurements.guessing import looks
from explorer.measurements.guessing.advice import other_kind
from explorer.measurements.guessing.blocks import block_of, sample_of
from explorer.measurements.guessing.clues import Clues, Draft
from explorer.measurements.layout import LEFT_OUT, QUANTITIES
from explorer.measurements.names import (
    COUNT_WORD,
    NAMES,
    NO_WORD,
    PATCH_WORD,
    POPULATION_WORD,
    TIME_WORD,
    VESSEL,
)

_SINGLE = re.compile(r"cell|track|particle|spot|nucleus|object")
_MANY_CELLS = 10
_SINGLE_CELLS = (
    "The rows seem to be the coordinates of single cells, which are not edges. Count the cells in "
    "bins along the front's direction, in the columns time, patch and count, or give the furthest "
    "one at each time. If they are edges after all, name their column with --position."
)


def _quantity(clues: Clues, courses: np.ndarray) -> str:
    """Of values that the table does not name. Each row of ``courses`` runs in time."""
    is_share = looks.falling_shares([row[~np.isnan(row)] for row in courses])
    return clues.kind or ("heterozygosity" if is_share else "position")


def _down(clues: Clues, columns: Sequence[int]) -> np.ndarray:
    """These columns as rows, in the order of time."""
    return clues.table.rough(columns)[np.argsort(clues.table.rough([clues.time or 0])[:, 0])].T


def _are_single_cells(clues: Clues, position: int) -> bool:
    """Whether a column x has a y that moves too, or many cells beside it, and no replicates."""
    table, names, time = clues.table, {clues.name(k): k for k in clues.free}, clues.time or 0
    if clues.name(position) != "x" or position in clues.said or clues.told("population"):
        return False
    named = [
        k
        for x, k in names.items()
        if VESSEL.fullmatch(x) or (x in NAMES["population"] and x != "id")
    ]
    labels = named + [k for k in (*clues.free, *clues.said) if named and k not in table.numeric]
    singles = [
        k for x, k in names.items() if _SINGLE.fullmatch(x) and table.distinct([k]) >= _MANY_CELLS
    ]
    is_one_each = 2 * table.distinct([time, *(k for k in labels if k not in singles)]) > len(
        table.rows
    )
    has_y = names.get("y") in table.numeric and 2 * table.distinct([names["y"]]) > len(table.rows)
    return (has_y or bool(singles)) and not is_one_each


def long(clues: Clues) -> Iterator[Draft]:
    table, family, found = clues.table, clues.family, clues.quantities
    roles, notes = {}, []
    if PATCH_WORD.search(family.word) and len(family.numbers) > 2:
        roles = {k: LEFT_OUT for k in family.numbers if k not in clues.said}
        notes.append(
            f"Columns {table.listed(list(family.numbers))} were left out: they look like counts in "
            "patches. To read them, set --quantity to count."
        )
    for column in clues.called("heterozygosity"):
        if cause := clues.why_no_heterozygosity(column):
            notes.append(f"Column {table.listed([column])} is no heterozygosity: {cause}.")
    for columns in product(*found.values()):
        held = {
            k: x or _quantity(clues, _down(clues, [k])) for k, x in zip(columns, found, strict=True)
        }
        is_cells = any(_are_single_cells(clues, k) for k in held if held[k] == "position")
        flags = {role: table.names[k] for k, role in held.items()}
        obstacle = _SINGLE_CELLS if is_cells else ""
        yield Draft(roles | held, "a long table", flags, tuple(notes), obstacle=obstacle)


def _are_numbered_populations(clues: Clues) -> bool:
    """As ``pivot`` leaves replicates. Whole numbers under such headings may as well be counts."""
    columns, numbers = list(clues.family.numbers), list(clues.family.numbers.values())
    is_serial = len(numbers) > 1 and numbers[0] <= 1 and set(np.diff(numbers)) == {1}
    is_measured = bool(clues.kind) or not looks.whole(sample_of(clues, columns))
    return is_serial and is_measured and not (clues.family.word or clues.called("population"))


def sideways(clues: Clues) -> Iterator[Draft]:
    """A column for each population."""
    table, family = clues.table, clues.family
    told = [k for role in QUANTITIES for k in clues.told(role)]
    has_numbers = ~np.isnan(table.rough(clues.free)).all(axis=0)
    columns = [
        k for k, x in zip(clues.free, has_numbers, strict=True) if x and not clues.is_unnamed(k)
    ]
    others, cause = [*clues.free, *clues.told("treatment")], "each column is a population"
    is_named = POPULATION_WORD.match(family.word) and len(family.numbers) > 1
    if is_named:  # Beside those, other numbers are labels, observations or summaries.
        columns = [k for k in columns if k in family.numbers]
        cause = f"the populations are {table.span(list(family.numbers))}"
    if not clues.is_sideways:  # Then only their headings can show which they are.
        is_named = is_named or _are_numbered_populations(clues)
        columns, others = list(family.numbers) if is_named and not clues.quantities else [], []
    columns = sorted({*columns, *told})
    is_count = len(columns) == 1 and COUNT_WORD.search(table.headings[columns[0]])
    if not columns or (is_count and not clues.kind):
        return
    others = [k for k in others if k not in columns]
    notes = [
        f"Column {table.listed([k])} was left out: {cause}."
        for k in others
        if not clues.is_unnamed(k)
    ]
    if PATCH_WORD.search(family.word) and len(family.numbers) > 1 and not clues.kind:
        notes.append(
            f"Headings such as {table.listed([min(family.numbers)])} were taken as populations, "
            "and not as patches that hold counts."
        )
    if len({table.headings[k] for k in columns}) < len(columns):
        notes.append(
            "Columns with the same heading were taken as more populations of the one group. To "
            "compare treatments, give each population a row, with a column for its treatment."
        )
    quantity = _quantity(clues, _down(clues, columns))
    roles = dict.fromkeys(others, LEFT_OUT) | dict.fromkeys(columns, quantity)
    looks_like = f"a column for each population ({table.span(columns)})"
    yield Draft(roles, looks_like, {"quantity": quantity}, tuple(notes))


def wide(clues: Clues) -> Iterator[Draft]:
    """A column for each time."""
    table, family = clues.table, clues.family
    if len(family.numbers) < 2 or POPULATION_WORD.match(family.word):
        return
    columns, roles, notes = block_of(clues)
    values = sample_of(clues, sorted(family.numbers, key=family.numbers.__getitem__))
    doubt = ""
    if family.word not in NO_WORD and not TIME_WORD.search(family.word):
        doubt = "that is not a word for time"
    elif looks.counts(values):
        doubt = "the rows end empty as counts in patches do"
    if doubt and not clues.kind:
        notes.append(
            f"Headings such as {table.listed(columns[:1])} were taken as times, though {doubt}."
        )
    roles |= dict.fromkeys(columns, _quantity(clues, values))
    labels = [table.names[k] for k in clues.free if k not in roles]
    flags = {"replicate": labels[0]} if labels else {}
    obstacle = "" if clues.kind else other_kind(clues)
    yield Draft(roles, "a column for each time", flags, tuple(notes), obstacle=obstacle)
