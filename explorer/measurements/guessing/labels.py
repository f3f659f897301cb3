"""What the other columns are: treatments, names of populations, or observations to leave out."""

import shlex
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from explorer.measurements import names
from explorer.measurements.applying import across, by_role, chosen_rows
from explorer.measurements.columns import Columns
from explorer.measurements.doubts import Doubt
from explorer.measurements.guessing.draft import MOST_ANSWERS, Draft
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


def identifying(draft: Draft, table: Columns, axes: Sequence[int], free: list[int]) -> list[int]:
    """The labels that tell apart the rows of one time and patch. The first axis is the time."""
    if len(free) > _MOST_COLUMNS:
        raise InputError(
            f"{len(free):,} columns have no role, {table.span(free)}: name them with --loci or "
            "--leave-out, as FIRST:LAST."
        )
    fixed = draft.having("population", "treatment", "pooled")
    needed = sorted(_lasting(table, free, axes[0]), key=lambda k: -table.distinct([k]))
    rows = table.distinct([*axes, *fixed, *needed])
    for column in list(needed):
        if table.distinct([*axes, *fixed, *(k for k in needed if k != column)]) == rows:
            needed.remove(column)
    return fixed + needed


def _leave_out_row_numbers(draft: Draft, table: Columns, needed: list[int]) -> None:
    for column in (k for k in draft.free if draft.is_unnamed(k) and k in table.numeric):
        numbers = set(draft.table.rough([column])[:, 0])
        if len(numbers) == len(draft.table.rows) or (column not in needed and numbers >= {0, 1, 2}):
            draft.give(LEFT_OUT, [column])
        elif column not in needed:
            draft.leave_out([column], "an unnamed index is a treatment only with --by")


def _find_population(draft: Draft, table: Columns) -> None:
    """An ID that differs from row to row, or among the individuals of a sample, names none."""
    candidates = draft.called(names.POPULATION)
    if draft.having("locus"):
        candidates = [k for k in candidates if draft.name(k) != "id"]
    for time in draft.having("time"):
        candidates = [k for k in candidates if draft.name(k) != "id" or _lasting(table, [k], time)]
    for words in names.POPULATIONS:
        draft.give_one("population", [k for k in candidates if draft.name(k) in words])


def _leave_out_individuals(draft: Draft, table: Columns) -> None:
    """Among genotypes, the columns that would leave most samples with one individual."""

    def splits_samples(columns: Sequence[int]) -> bool:
        return 2 * table.distinct(columns) > len(table.rows)

    found = draft.called(names.INDIVIDUAL) + [k for k in draft.free if splits_samples([k])]
    fixed = draft.having("time", "population", "treatment")
    rest = [k for k in draft.free if k not in found]
    if rest and splits_samples(fixed + rest):
        rest = [k for k in rest if draft.name(k) == "id"] or rest
        if len(rest) > 1:
            raise Doubt(
                f"One of {table.listed(rest)} describes individuals, and not their samples.",
                [draft.as_role(k, LEFT_OUT) for k in rest[:MOST_ANSWERS]],
            )
        found += rest
    found = [k for k in dict.fromkeys(found) if not draft.is_unnamed(k)]
    draft.leave_out(found, "describing individuals")


def _leave_out_observations(draft: Draft, table: Columns, axes: list[int]) -> None:
    """Those that change within a population."""
    labels = identifying(draft, table, axes, draft.free)
    _leave_out_row_numbers(draft, table, labels)
    changing = [k for k in draft.free if table.distinct([*labels, k]) > table.distinct(labels)]
    for column in changing if draft.hints.by is None and draft.having("time") else ():
        census = [*labels, axes[0]]
        is_of_censuses = table.distinct([*census, column]) == table.distinct(census)
        if is_of_censuses and _times_seen(table, [*labels, column], axes[0]).min() > 1:
            others = [k for k in draft.free if k not in changing] + draft.having("treatment")
            flags = shlex.join(table.names[k] for k in sorted([column, *others]))
            raise Doubt(
                f"{table.listed([column])} changes within a population, unless it is a treatment "
                "whose populations were seen at times of their own.",
                [
                    replace(draft.as_role(column, "treatment"), flags=f"--by {flags}"),
                    draft.as_role(column, LEFT_OUT),
                ],
            )
    draft.leave_out(changing, "changing within a population")


def _find_treatments(draft: Draft, table: Columns, has_axes: bool) -> None:
    """The rest are treatments, as long as some group then has two populations."""
    if draft.hints.by is not None:
        return draft.give("population", draft.free)
    named, fixed = draft.having("population"), draft.having("treatment")
    count = table.distinct(named + fixed + draft.free) if has_axes else len(table.rows)
    has_one_each = named and table.distinct(named) == 1
    if count > 1 and not has_one_each and across(by_role(draft.roles)) != "population":
        draft.give("population", [k for k in draft.free if table.distinct([k]) == count])
        crossed = [k for k in draft.free if table.distinct([k]) > 1]
        if crossed and table.distinct(fixed + crossed) == count:
            if named:
                draft.notes.append("No group has two populations: choose the treatments with --by.")
            else:
                draft.give_one("population", crossed)
    draft.give("treatment", draft.free)


def find(draft: Draft) -> None:
    table = chosen_rows(draft.table, draft.layout)
    has_values = np.count_nonzero(table.codes[:, draft.having(*VALUES)], axis=1) > 0
    table = table.only(has_values) if has_values.any() else table  # Not a remark under the table.
    draft.give(LEFT_OUT, set(draft.free) - table.filled)
    draft.leave_out(draft.called(names.REMARKS), "holding remarks")
    if draft.having("count", "locus"):
        draft.give("pooled", sexes := draft.called(names.SEX))
        if sexes and draft.having("count"):
            draft.notes.append("The sexes were taken together; --by keeps them apart.")
    if draft.hints.by is None:
        draft.give("treatment", draft.called(names.TREATMENT))
    _find_population(draft, table)
    if draft.having("locus"):
        _leave_out_individuals(draft, table)
    if axes := draft.having("time") + draft.having("patch"):
        _leave_out_observations(draft, table, axes)
    else:
        _leave_out_row_numbers(draft, table, [])
    _find_treatments(draft, table, bool(axes))
