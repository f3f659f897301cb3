"""Where the times are, and the edges or heterozygosities that go with them."""

from collections.abc import Sequence
from typing import NoReturn

import numpy as np
import pandas as pd

from explorer.measurements import names
from explorer.measurements.doubts import Doubt
from explorer.measurements.guessing import loci
from explorer.measurements.guessing.guess import MOST_ANSWERS, Guess, counts_up
from explorer.measurements.header import UNNAMED_VALUES
from explorer.measurements.layout import NUMBERS, QUANTITIES
from explorer.measurements.times import is_dated, is_duration
from explorer.support.inputs import InputError

_SINGLE_CELLS = "y", "z", "cell", "track"  # Headings that stand beside the x of such.


def time_columns(guess: Guess) -> list[int]:
    """Beside a date, a column "time" that is written like 9:30 may be the time of day."""
    ours = [k for k in guess.called(["time"]) if not is_duration(guess.table.text(0, k))]
    ago = [k for k in guess.free if names.BEFORE_PRESENT.search(guess.table.headings[k])]
    return ours or sorted({*guess.called(names.TIME), *ago})


def find_time(guess: Guess) -> None:
    """Unless the headings are times, as "day 1" is."""
    if guess.family.word not in names.NUMBERED_TIME or guess.called(
        names.POSITION - names.COORDINATE
    ):
        dated = [
            k for k in guess.free[:1] if guess.is_unnamed(k) and is_dated(guess.table.text(0, k))
        ]
        guess.give_one("time", time_columns(guess) or dated)


def _refuse_without_time(guess: Guess) -> NoReturn:
    raise InputError(
        f"No times were found among {guess.table.listed()}: name their column with --time, or head "
        "each column of a wide table with its time. A survey needs --distance. A time or a patch "
        "inside a name needs a column of its own."
    )


def _quantity_of(guess: Guess, columns: Sequence[int], courses: np.ndarray) -> str:
    """Of values that the table does not name. Each row of ``courses`` runs in time."""
    if guess.kind:
        return guess.kind
    known = (row[~np.isnan(row)] for row in courses)
    changes = np.array([row[-1] - row[0] for row in known if len(row) > 1])
    if not ((courses < 0) | (courses > 1)).any() and changes.sum() < 0:
        return "heterozygosity"
    word = guess.family.word
    is_worded = len(word) > 1 and word in names.NUMBERED_TIME | names.POPULATION
    if is_worded or not len(changes) or (changes > 0).mean() > 1 / 2:
        return "position"
    raise Doubt(
        f"The values in {guess.table.span(columns)} neither advance like edges nor fall from 1 or "
        "less like heterozygosities. Counts need a --time and a --patch, and genotypes --loci.",
        [guess.as_values(columns, role) for role in QUANTITIES],
    )


def _check_headings_are_times(guess: Guess, block: list[int]) -> None:
    table, family = guess.table, guess.family
    as_times = [guess.as_values(block, role) for role in QUANTITIES]
    others = sorted(table.numeric.intersection(guess.free) - set(block))
    if family.word not in names.NUMBERED_TIME:
        numbers = list(family.numbers.values())
        is_labelled = guess.having("population") or guess.called(names.POPULATION)
        if family.word in names.BARE:  # Such headings may as well number the populations.
            others = [] if is_labelled or not counts_up(numbers) else others
            others = [k for k in others if not _only_numbers_rows(guess, k, numbers[0])]
        if others or family.word not in names.BARE:
            raise Doubt(
                f"No column is called time, and {table.span(block)} may not be times. If they "
                "are not, name the column of times with --time, or add one.",
                [*(guess.as_role(k, "time") for k in others[:MOST_ANSWERS]), *as_times],
            )
    if len(family.word) < 2 and loci.could_be_alleles(guess, block):
        raise Doubt(f"{table.span(block)} may be genotypes, which need a --time.", as_times)
    for column in set(guess.called(names.PLACE | names.COORDINATE)) & table.numeric:
        raise Doubt(
            f"{table.listed([column])} may give the patches of counts.",
            [guess.as_role(column, "patch"), *as_times],
        )


def _only_numbers_rows(guess: Guess, column: int, first_heading: float) -> bool:
    """Where rows and columns are numbered alike, either could be the times."""
    index = guess.table.rough([column])[:, 0]
    has_labels = any(k not in guess.table.numeric for k in guess.free)
    is_unlike_headings = counts_up(index) and index[0] != first_heading
    return guess.is_unnamed(column) and (has_labels or is_unlike_headings)


def find_times_in_headings(guess: Guess) -> None:
    is_long = guess.called(names.POSITION - names.COORDINATE | names.HETEROZYGOSITY | {"count"})
    are_others = guess.family.word in names.LOCUS | names.POPULATION | names.PATCH
    is_timed = guess.family.word in (*names.NUMBERED_TIME, *names.BARE)
    if not guess.family.numbers or is_long or are_others or guess.kind == "locus":
        _refuse_without_time(guess)
    block = guess.having(*NUMBERS) or guess.block()
    if guess.kind in (None, "count"):
        places = guess.called(names.PLACE | names.COORDINATE) if guess.kind else []
        guess.give_one("patch", guess.called(names.PATCH) or places)
    if guess.kind == "count" and not (guess.having("patch") and (is_timed or guess.hints.quantity)):
        _refuse_without_time(guess)
    if not guess.kind:
        _check_headings_are_times(guess, block)
    numbers = guess.family.numbers
    in_order = guess.table.rough(sorted(numbers, key=numbers.__getitem__))
    guess.give(_quantity_of(guess, block, in_order), block)


def means_over_time(guess: Guess, columns: Sequence[int]) -> np.ndarray:
    """Indexed [column, time]."""
    table = guess.table
    time = table.rough(guess.having("time"))[:, 0]
    return np.asarray(pd.DataFrame(table.rough(columns)).groupby(time).mean().to_numpy().T)


def _find_named(guess: Guess) -> None:
    table, positions = guess.table, guess.ours_first("position", names.POSITION)
    if not guess.having("position"):
        positions = [k for k in positions if k in table.numeric] or positions
        if [guess.name(k) for k in positions] == ["x"] and guess.called(_SINGLE_CELLS):
            raise Doubt(
                "The rows may be the coordinates of single cells, which are not edges: count "
                "those in bins, in the columns time, patch and count.",
                [guess.as_role(positions[0], "position")],
            )
    guess.give_one("position", positions)
    shares = guess.ours_first("heterozygosity", names.HETEROZYGOSITY)
    heights = [k for k in shares if guess.name(k) == "h" and not (table.rough([k]) <= 1).any()]
    guess.leave_out(heights, "a heterozygosity lies from 0 to 1")
    shares = [k for k in shares if k not in heights]
    guess.give_one("heterozygosity", shares)


def _columns_of_populations(guess: Guess) -> list[int]:
    table, family = guess.table, guess.family
    if table.find(UNNAMED_VALUES) in guess.free:
        return [table.index(UNNAMED_VALUES)]
    if family.numbers and (guess.kind or family.word in (*names.POPULATION, *names.BARE)):
        return guess.block()
    named = guess.having("population") + guess.called(names.POPULATION)
    # One that has "6 km" in place of 6 is among them, so that the cell will be refused.
    worded = [k for k in guess.free if table.text(-1, k)[:1].isdigit() and table.distinct([k]) > 1]
    columns = [
        k for k in sorted({*guess.numbers, *worded}) if k not in named and not guess.is_unnamed(k)
    ]
    is_one_series = table.distinct(guess.having("time")) == len(table.rows) and not named
    if columns and (guess.kind or (is_one_series and not guess.called(names.COUNT))):
        return columns
    raise InputError(
        f"No column is called position or heterozygosity: name one of "
        f"{table.listed(guess.free or None)} with --position or --heterozygosity. Counts need "
        "--patch and --count, and genotypes --loci. A patch inside a name needs a column of its "
        "own."
    )


def find_values(guess: Guess) -> None:
    """Beside a column of times: columns that are called so, or else one for each population."""
    if len(guess.having(*QUANTITIES)) < 2:
        _find_named(guess)
    if not guess.having(*QUANTITIES):
        columns = _columns_of_populations(guess)
        guess.give(_quantity_of(guess, columns, means_over_time(guess, columns)), columns)
