"""Counts beside a column of times: a row for each patch, or a column for each."""

from dataclasses import replace

import numpy as np

from explorer.measurements import names
from explorer.measurements.doubts import Doubt
from explorer.measurements.guessing.courses import means_over_time
from explorer.measurements.guessing.guess import MOST_ANSWERS, Guess, counts_up
from explorer.measurements.guessing.labels import identifying
from explorer.measurements.layout import QUANTITIES
from explorer.support.inputs import InputError

_NEARLY_EMPTY = 0.1  # Of the fullest patch.


def _has_room_ahead(guess: Guess, columns: list[int]) -> bool:
    """Whether some column is nearly empty beside another, at each of the first two times."""
    first = np.nan_to_num(means_over_time(guess, columns)[:, :2])
    fullest = first.max(axis=0)
    return bool(((fullest > 0) & (first.min(axis=0) <= _NEARLY_EMPTY * fullest)).all())


def _find_a_column_for_each_patch(guess: Guess) -> bool:
    table, family = guess.table, guess.family
    is_worded = family.word in names.PATCH | names.PLACE
    is_coordinate = family.word in (*names.BARE, *names.COORDINATE) or names.is_unit(family.word)
    if not (family.numbers and (is_worded or is_coordinate or guess.kind)):
        return False
    block = guess.having("count") or guess.block()
    if (
        not guess.kind
        and guess.called(names.POSITION | names.HETEROZYGOSITY)
        and not guess.wants_counts
    ):
        guess.leave_out(block, "only --quantity count reads counts beside an edge")
        return False
    if not guess.kind and family.word not in names.PATCH:
        is_named = guess.having("population") or guess.called(names.POPULATION)
        is_serial = not (is_worded or is_named) and counts_up(family.numbers.values())
        has_room = _has_room_ahead(guess, block)
        if is_serial and not has_room and (table.rough(block) % 1 > 0).any():
            return False  # As pivot leaves the edges of numbered populations.
        if is_serial or not (has_room or (is_worded and is_named)):
            raise Doubt(
                f"The columns {table.span(block)} could be patches or populations.",
                [guess.as_values(block, role) for role in ("count", *QUANTITIES)],
            )
    guess.give("count", block)
    return True


def _varying(guess: Guess, patch: int) -> list[int]:
    """Numbers that change both along the landscape and over time, unlike treatments and dates."""
    table, (time,) = guess.table, guess.having("time")
    labels = identifying(guess, table, [time, patch], [k for k in guess.free if k != patch])
    return [
        k
        for k in guess.numbers
        if k not in (patch, *labels)
        and all(
            table.distinct([*labels, x, k]) > table.distinct([*labels, x]) for x in (time, patch)
        )
    ]


def _is_coordinate(guess: Guess, column: int) -> bool:
    """Unlike an edge, it has several values at one time in a population, or never moves."""
    table, time = guess.table, guess.having("time")
    others = sorted(set(guess.free) - {column, *guess.called(names.COUNT)})
    labels = identifying(guess, table, time, others)
    has_several = table.distinct([*labels, *time, column]) > table.distinct([*labels, *time])
    never_moves = table.distinct([*labels, column]) == table.distinct(labels)
    return never_moves or (has_several and not guess.layout.average_repeats)


def _places_beside_populations(guess: Guess) -> list[int]:
    places = [k for k in guess.called(names.PLACE) if k in guess.table.numeric]
    if places and not guess.kind:
        block = guess.block()
        raise Doubt(
            f"{guess.table.listed(places)} may give the patches of counts.",
            [guess.as_role(places[0], "patch"), *(guess.as_values(block, x) for x in QUANTITIES)],
        )
    return places


def _patch_columns(guess: Guess) -> list[int]:
    """A coordinate comes before a patch's number, since it gives the units."""
    has_counts = guess.kind or guess.called(names.COUNT)
    coordinates = [k for k in guess.called(names.COORDINATE) if k in guess.table.numeric]
    if guess.family.word in (*names.POPULATION, *names.BARE) and guess.family.numbers:
        return coordinates or guess.called(names.PATCH) or _places_beside_populations(guess)
    others = set(guess.numbers) - {*coordinates, *guess.called(names.POPULATION)}
    coordinates = [k for k in coordinates if guess.kind or (others and _is_coordinate(guess, k))]
    if coordinates or (guess.called(names.POSITION) and not has_counts):
        return coordinates
    is_open = has_counts and (guess.kind or not guess.called(names.POSITION))
    return guess.called(names.PATCH) or (guess.called(names.PLACE) if is_open else [])


def _count_columns(guess: Guess, patch: int) -> list[int]:
    table, family = guess.table, guess.family
    if family.numbers and (family.word in (*names.POPULATION, *names.BARE) or guess.hints.quantity):
        return list(family.numbers)
    if len(ours := guess.called(["count"])) == 1:
        return ours
    varying, named = _varying(guess, patch), guess.called(names.COUNT)
    if found := [k for k in named if k in varying] or ([] if varying else named):
        varying = found
    is_sure = found or guess.kind or guess.called(names.PATCH)
    if not varying or (is_sure and len(varying) == 1) or guess.hints.quantity:
        return varying
    answers = [guess.as_role(k, "count") for k in varying[:MOST_ANSWERS]]
    if len(varying) > 1:
        each = list(family.numbers) or varying
        meaning = f"{table.span(each)} are one population each"
        answers.append(replace(guess.as_values(each, "count"), meaning=meaning))
    if not is_sure:
        answers.append(guess.as_role(patch, "position"))
    several = " Of several species, --species picks one." if len(varying) > 1 else ""
    raise Doubt(f"There may be counts in {table.listed(varying)}.{several}", answers)


def find(guess: Guess) -> bool:
    """Whether the table holds counts. If so, they and their patches now have their roles."""
    if guess.kind not in (None, "count") or (not guess.kind and guess.called(names.HETEROZYGOSITY)):
        return False
    is_wide = guess.family.word in names.PATCH | names.PLACE
    patches = guess.having("patch") or ([] if is_wide else _patch_columns(guess))
    if not patches and len(guess.having("count")) != 1 and _find_a_column_for_each_patch(guess):
        return True
    if patches and (counts := guess.having("count") or _count_columns(guess, patches[0])):
        guess.give_one("patch", patches)
        guess.give("count", counts)
        return True
    if guess.kind or (guess.wants_counts and not guess.called(names.POSITION)):
        raise InputError(
            "No counts in patches were found: name their columns with --patch and --count, or give "
            "each patch a numbered column, such as P1. A patch inside a name needs a column of its "
            f"own. The table has {guess.table.listed()}."
        )
    return False
