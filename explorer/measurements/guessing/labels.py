"""What the other columns are: treatments, names of populations, or observations to leave out."""

import shlex
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from explorer.measurements import names
from explorer.measurements.applying import across, by_role, chosen_rows
from explorer.measurements.columns import Columns
from explorer.measurements.doubts import Doubt
from explorer.measurements.guessing.guess import MOST_ANSWERS, Guess
from explorer.measurements.layout import LEFT_OUT, VALUES
from explorer.support.inputs import InputError

_MOST_COLUMNS = 100  # Without a role. The work grows with the square of their number.


def _times_seen(table: Columns, columns: Sequence[int], time: int) -> np.ndarray:
    """At how many times each combination of labels in these columns occurs."""
    firsts = np.unique(table.key([*columns, time]), return_index=True)[1]
    return np.bincount(table.key(columns)[firsts])


def _lasting(table: Columns, columns: Sequence[int], time: int) -> list[int]:
    """Without those in which most labels occur at one time only, as measured values do."""
    if table.distinct([time]) < 2:
        return list(columns)
    return [k for k in columns if (_times_seen(table, [k], time) == 1).mean() <= 1 / 2]


def identifying(guess: Guess, table: Columns, axes: Sequence[int], free: list[int]) -> list[int]:
    """The labels that tell apart the rows of one time and patch. The first axis is the time."""
    if len(free) > _MOST_COLUMNS:
        raise InputError(
            f"{len(free):,} columns have no role, {table.span(free)}: name them with --loci or "
            "--leave-out, as FIRST:LAST."
        )
    fixed = guess.having("population", "treatment", "pooled")
    needed = sorted(_lasting(table, free, axes[0]), key=lambda k: -table.distinct([k]))
    rows = table.distinct([*axes, *fixed, *needed])
    for column in list(needed):
        if table.distinct([*axes, *fixed, *(k for k in needed if k != column)]) == rows:
            needed.remove(column)
    return fixed + needed


def _leave_out_row_numbers(guess: Guess, table: Columns, needed: list[int]) -> None:
    for column in (k for k in guess.free if guess.is_unnamed(k) and k in table.numeric):
        numbers = set(guess.table.rough([column])[:, 0])
        if len(numbers) == len(guess.table.rows) or (column not in needed and numbers >= {0, 1, 2}):
            guess.give(LEFT_OUT, [column])
        elif column not in needed:
            guess.leave_out([column], "an unnamed index is a treatment only with --by")


def _find_population(guess: Guess, table: Columns) -> None:
    """An ID that differs from row to row, or among the individuals of a sample, names none."""
    candidates = guess.called(names.POPULATION)
    if guess.having("locus"):
        candidates = [k for k in candidates if guess.name(k) != "id"]
    for time in guess.having("time"):
        candidates = [k for k in candidates if guess.name(k) != "id" or _lasting(table, [k], time)]
    for words in names.POPULATIONS:
        guess.give_one("population", [k for k in candidates if guess.name(k) in words])


def _leave_out_individuals(guess: Guess, table: Columns) -> None:
    """Among genotypes, the columns that would leave most samples with one individual."""

    def splits_samples(columns: Sequence[int]) -> bool:
        return 2 * table.distinct(columns) > len(table.rows)

    found = guess.called(names.INDIVIDUAL) + [k for k in guess.free if splits_samples([k])]
    fixed = guess.having("time", "population", "treatment")
    rest = [k for k in guess.free if k not in found]
    if rest and splits_samples(fixed + rest):
        rest = [k for k in rest if guess.name(k) == "id"] or rest
        if len(rest) > 1:
            raise Doubt(
                f"One of {table.listed(rest)} describes individuals, and not their samples.",
                [guess.as_role(k, LEFT_OUT) for k in rest[:MOST_ANSWERS]],
            )
        found += rest
    found = [k for k in dict.fromkeys(found) if not guess.is_unnamed(k)]
    guess.leave_out(found, "describing individuals")


def _leave_out_observations(guess: Guess, table: Columns, axes: list[int]) -> None:
    """Those that change within a population."""
    labels = identifying(guess, table, axes, guess.free)
    _leave_out_row_numbers(guess, table, labels)
    changing = [k for k in guess.free if table.distinct([*labels, k]) > table.distinct(labels)]
    for column in changing if guess.hints.by is None and guess.having("time") else ():
        census = [*labels, axes[0]]
        is_of_censuses = table.distinct([*census, column]) == table.distinct(census)
        if is_of_censuses and _times_seen(table, [*labels, column], axes[0]).min() > 1:
            others = [k for k in guess.free if k not in changing] + guess.having("treatment")
            flags = shlex.join(table.names[k] for k in sorted([column, *others]))
            raise Doubt(
                f"{table.listed([column])} changes within a population, unless it is a treatment "
                "whose populations were seen at times of their own.",
                [
                    replace(guess.as_role(column, "treatment"), flags=f"--by {flags}"),
                    guess.as_role(column, LEFT_OUT),
                ],
            )
    guess.leave_out(changing, "changing within a population")


def _find_treatments(guess: Guess, table: Columns, has_axes: bool) -> None:
    """The rest are treatments, as long as some group then has two populations."""
    if guess.hints.by is not None:
        return guess.give("population", guess.free)
    named, fixed = guess.having("population"), guess.having("treatment")
    count = table.distinct(named + fixed + guess.free) if has_axes else len(table.rows)
    has_one_each = named and table.distinct(named) == 1
    if count > 1 and not has_one_each and across(by_role(guess.roles)) != "population":
        guess.give("population", [k for k in guess.free if table.distinct([k]) == count])
        crossed = [k for k in guess.free if table.distinct([k]) > 1]
        if crossed and table.distinct(fixed + crossed) == count:
            if named:
                guess.notes.append("No group has two populations: choose the treatments with --by.")
            else:
                guess.give_one("population", crossed)
    guess.give("treatment", guess.free)


def find(guess: Guess) -> None:
    table = chosen_rows(guess.table, guess.layout)
    has_values = np.count_nonzero(table.codes[:, guess.having(*VALUES)], axis=1) > 0
    table = table.only(has_values) if has_values.any() else table  # Not a remark under the table.
    guess.give(LEFT_OUT, set(guess.free) - table.filled)
    guess.leave_out(guess.called(names.REMARKS), "holding remarks")
    if guess.having("count", "locus"):
        guess.give("pooled", sexes := guess.called(names.SEX))
        if sexes and guess.having("count"):
            guess.notes.append("The sexes were taken together; --by keeps them apart.")
    if guess.hints.by is None:
        guess.give("treatment", guess.called(names.TREATMENT))
    _find_population(guess, table)
    if guess.having("locus"):
        _leave_out_individuals(guess, table)
    if axes := guess.having("time") + guess.having("patch"):
        _leave_out_observations(guess, table, axes)
    else:
        _leave_out_row_numbers(guess, table, [])
    _find_treatments(guess, table, bool(axes))
