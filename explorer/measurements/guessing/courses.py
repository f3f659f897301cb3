"""Where the times are, and the edges or heterozygosities that go with them."""

from collections.abc import Sequence
from typing import NoReturn

import numpy as np
import pandas as pd

from explorer.measurements import names
from explorer.measurements.doubts import Doubt
from explorer.measurements.guessing import loci
from explorer.measurements.guessing.draft import MOST_ANSWERS, Draft, counts_up
from explorer.measurements.header import UNNAMED_VALUES
from explorer.measurements.layout import LEFT_OUT, NUMBERS, QUANTITIES
from explorer.measurements.times import is_dated, is_duration
from explorer.support.inputs import InputError

_SINGLE_CELLS = "y", "z", "cell", "track"  # Headings that stand beside the x of such.


def time_columns(draft: Draft) -> list[int]:
    """Beside a date, a column "time" that is written like 9:30 may be the time of day."""
    ours = [k for k in draft.called(["time"]) if not is_duration(draft.table.text(0, k))]
    ago = [k for k in draft.free if names.BEFORE_PRESENT.search(draft.table.headings[k])]
    return ours or sorted({*draft.called(names.TIME), *ago})


def find_time(draft: Draft) -> None:
    """Unless the headings are times, as "day 1" is."""
    if draft.family.word not in names.NUMBERED_TIME or draft.called(
        names.POSITION - names.COORDINATE
    ):
        dated = [
            k for k in draft.free[:1] if draft.is_unnamed(k) and is_dated(draft.table.text(0, k))
        ]
        draft.give_one("time", time_columns(draft) or dated)


def _refuse_without_time(draft: Draft) -> NoReturn:
    raise InputError(
        f"No times were found among {draft.table.listed()}: name their column with --time, or head "
        "each column of a wide table with its time. A survey needs --distance. A time or a patch "
        "inside a name needs a column of its own."
    )


def _quantity_of(draft: Draft, columns: Sequence[int], courses: np.ndarray) -> str:
    """Of values that the table does not name. Each row of ``courses`` runs in time."""
    if draft.kind:
        return draft.kind
    known = (row[~np.isnan(row)] for row in courses)
    changes = np.array([row[-1] - row[0] for row in known if len(row) > 1])
    if not ((courses < 0) | (courses > 1)).any() and changes.sum() < 0:
        return "heterozygosity"
    word = draft.family.word
    is_worded = len(word) > 1 and word in names.NUMBERED_TIME | names.POPULATION
    if is_worded or not len(changes) or (changes > 0).mean() > 1 / 2:
        return "position"
    raise Doubt(
        f"The values in {draft.table.span(columns)} neither advance like edges nor fall from 1 or "
        "less like heterozygosities. Counts need a --time and a --patch, and genotypes --loci.",
        [draft.as_values(columns, role) for role in QUANTITIES],
    )


def _check_headings_are_times(draft: Draft, block: list[int]) -> None:
    table, family = draft.table, draft.family
    as_times = [draft.as_values(block, role) for role in QUANTITIES]
    others = sorted(table.numeric.intersection(draft.free) - set(block))
    if family.word not in names.NUMBERED_TIME:
        numbers = list(family.numbers.values())
        is_labelled = draft.having("population") or draft.called(names.POPULATION)
        if family.word in names.BARE:  # Such headings may as well number the populations.
            others = [] if is_labelled or not counts_up(numbers) else others
            others = [k for k in others if not _only_numbers_rows(draft, k, numbers[0])]
        if others or family.word not in names.BARE:
            raise Doubt(
                f"No column is called time, and {table.span(block)} may not be times. If they "
                "are not, name the column of times with --time, or add one.",
                [*(draft.as_role(k, "time") for k in others[:MOST_ANSWERS]), *as_times],
            )
    if len(family.word) < 2 and loci.could_be_alleles(draft, block):
        raise Doubt(f"{table.span(block)} may be genotypes, which need a --time.", as_times)
    for column in set(draft.called(names.PLACE | names.COORDINATE)) & table.numeric:
        raise Doubt(
            f"{table.listed([column])} may give the patches of counts.",
            [draft.as_role(column, "patch"), *as_times],
        )


def _only_numbers_rows(draft: Draft, column: int, first_heading: float) -> bool:
    """Where rows and columns are numbered alike, either could be the times."""
    index = draft.table.rough([column])[:, 0]
    has_labels = any(k not in draft.table.numeric for k in draft.free)
    is_unlike_headings = counts_up(index) and index[0] != first_heading
    return draft.is_unnamed(column) and (has_labels or is_unlike_headings)


def find_times_in_headings(draft: Draft) -> None:
    is_long = draft.called(names.POSITION - names.COORDINATE | names.HETEROZYGOSITY | {"count"})
    are_others = draft.family.word in names.LOCUS | names.POPULATION | names.PATCH
    is_timed = draft.family.word in (*names.NUMBERED_TIME, *names.BARE)
    if not draft.family.numbers or is_long or are_others or draft.kind == "locus":
        _refuse_without_time(draft)
    block = draft.having(*NUMBERS) or draft.block()
    if draft.kind in (None, "count"):
        places = draft.called(names.PLACE | names.COORDINATE) if draft.kind else []
        draft.give_one("patch", draft.called(names.PATCH) or places)
    if draft.kind == "count" and not (draft.having("patch") and (is_timed or draft.hints.quantity)):
        _refuse_without_time(draft)
    if not draft.kind:
        _check_headings_are_times(draft, block)
    numbers = draft.family.numbers
    in_order = draft.table.rough(sorted(numbers, key=numbers.__getitem__))
    draft.give(_quantity_of(draft, block, in_order), block)


def means_over_time(draft: Draft, columns: Sequence[int]) -> np.ndarray:
    """Indexed [column, time]."""
    table = draft.table
    time = table.rough(draft.having("time"))[:, 0]
    return np.asarray(pd.DataFrame(table.rough(columns)).groupby(time).mean().to_numpy().T)


def _find_named(draft: Draft) -> None:
    table, positions = draft.table, draft.ours_first("position", names.POSITION)
    if not draft.having("position"):
        positions = [k for k in positions if k in table.numeric] or positions
        if [draft.name(k) for k in positions] == ["x"] and draft.called(_SINGLE_CELLS):
            raise Doubt(
                "The rows may be the coordinates of single cells, which are not edges: count "
                "those in bins, in the columns time, patch and count.",
                [draft.as_role(positions[0], "position")],
            )
    draft.give_one("position", positions)
    shares = draft.ours_first("heterozygosity", names.HETEROZYGOSITY)
    heights = [k for k in shares if draft.name(k) == "h" and not (table.rough([k]) <= 1).any()]
    if heights and draft.having("position"):
        raise Doubt(
            f"{table.listed(heights)} is no heterozygosity, which lies from 0 to 1.",
            [draft.as_role(heights[0], LEFT_OUT)],
        )
    draft.give_one("heterozygosity", [k for k in shares if k not in heights])


def _columns_of_populations(draft: Draft) -> list[int]:
    table, family = draft.table, draft.family
    if table.find(UNNAMED_VALUES) in draft.free:
        return [table.index(UNNAMED_VALUES)]
    if family.numbers and (draft.kind or family.word in (*names.POPULATION, *names.BARE)):
        return draft.block()
    named = draft.having("population") + draft.called(names.POPULATION)
    # One that has "6 km" in place of 6 is among them, so that the cell will be refused.
    worded = [k for k in draft.free if table.text(-1, k)[:1].isdigit() and table.distinct([k]) > 1]
    columns = [
        k for k in sorted({*draft.numbers, *worded}) if k not in named and not draft.is_unnamed(k)
    ]
    is_one_series = table.distinct(draft.having("time")) == len(table.rows) and not named
    if columns and (draft.kind or (is_one_series and not draft.called(names.COUNT))):
        return columns
    raise InputError(
        f"No column is called position or heterozygosity: name one of "
        f"{table.listed(draft.free or None)} with --position or --heterozygosity. Counts need "
        "--patch and --count, and genotypes --loci. A patch inside a name needs a column of its "
        "own."
    )


def find_values(draft: Draft) -> None:
    """Beside a column of times: columns that are called so, or else one for each population."""
    if len(draft.having(*QUANTITIES)) < 2:
        _find_named(draft)
    if not draft.having(*QUANTITIES):
        columns = _columns_of_populations(draft)
        draft.give(_quantity_of(draft, columns, means_over_time(draft, columns)), columns)
