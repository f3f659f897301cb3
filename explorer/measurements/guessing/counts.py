"""Counts beside a column of times: a row for each patch, or a column for each."""

from dataclasses import replace

import numpy as np

from explorer.measurements import names
from explorer.measurements.doubts import Doubt
from explorer.measurements.guessing.courses import means_over_time
from explorer.measurements.guessing.draft import MOST_ANSWERS, Draft, counts_up
from explorer.measurements.guessing.labels import identifying
from explorer.measurements.layout import QUANTITIES
from explorer.support.inputs import InputError

_NEARLY_EMPTY = 0.1  # Of the fullest patch.


def _has_room_ahead(draft: Draft, columns: list[int]) -> bool:
    """Whether some column is nearly empty beside another, at each of the first two times."""
    first = np.nan_to_num(means_over_time(draft, columns)[:, :2])
    fullest = first.max(axis=0)
    return bool(((fullest > 0) & (first.min(axis=0) <= _NEARLY_EMPTY * fullest)).all())


def _find_a_column_for_each_patch(draft: Draft) -> bool:
    table, family = draft.table, draft.family
    is_worded = family.word in names.PATCH | names.PLACE
    is_coordinate = family.word in (*names.BARE, *names.COORDINATE) or names.is_unit(family.word)
    if not (family.numbers and (is_worded or is_coordinate or draft.kind)):
        return False
    block = draft.having("count") or draft.block()
    if (
        not draft.kind
        and draft.called(names.POSITION | names.HETEROZYGOSITY)
        and not draft.wants_counts
    ):
        draft.leave_out(block, "only --quantity count reads counts beside an edge")
        return False
    if not draft.kind and family.word not in names.PATCH:
        is_named = draft.having("population") or draft.called(names.POPULATION)
        is_serial = not (is_worded or is_named) and counts_up(family.numbers.values())
        has_room = _has_room_ahead(draft, block)
        if is_serial and not has_room and (table.rough(block) % 1 > 0).any():
            return False  # As pivot leaves the edges of numbered populations.
        if is_serial or not (has_room or (is_worded and is_named)):
            raise Doubt(
                f"The columns {table.span(block)} could be patches or populations.",
                [draft.as_values(block, role) for role in ("count", *QUANTITIES)],
            )
    draft.give("count", block)
    return True


def _varying(draft: Draft, patch: int) -> list[int]:
    """Numbers that change both along the landscape and over time, unlike treatments and dates."""
    table, (time,) = draft.table, draft.having("time")
    labels = identifying(draft, table, [time, patch], [k for k in draft.free if k != patch])
    return [
        k
        for k in draft.numbers
        if k not in (patch, *labels)
        and all(
            table.distinct([*labels, x, k]) > table.distinct([*labels, x]) for x in (time, patch)
        )
    ]


def _is_coordinate(draft: Draft, column: int) -> bool:
    """Unlike an edge, it has several values at one time in a population, or never moves."""
    table, time = draft.table, draft.having("time")
    others = sorted(set(draft.free) - {column, *draft.called(names.COUNT)})
    labels = identifying(draft, table, time, others)
    has_several = table.distinct([*labels, *time, column]) > table.distinct([*labels, *time])
    never_moves = table.distinct([*labels, column]) == table.distinct(labels)
    return never_moves or (has_several and not draft.layout.average_repeats)


def _places_beside_populations(draft: Draft) -> list[int]:
    places = [k for k in draft.called(names.PLACE) if k in draft.table.numeric]
    if places and not draft.kind:
        block = draft.block()
        raise Doubt(
            f"{draft.table.listed(places)} may give the patches of counts.",
            [draft.as_role(places[0], "patch"), *(draft.as_values(block, x) for x in QUANTITIES)],
        )
    return places


def _patch_columns(draft: Draft) -> list[int]:
    """A coordinate comes before a patch's number, since it gives the units."""
    has_counts = draft.kind or draft.called(names.COUNT)
    coordinates = [k for k in draft.called(names.COORDINATE) if k in draft.table.numeric]
    if draft.family.word in (*names.POPULATION, *names.BARE) and draft.family.numbers:
        return coordinates or draft.called(names.PATCH) or _places_beside_populations(draft)
    others = set(draft.numbers) - {*coordinates, *draft.called(names.POPULATION)}
    coordinates = [k for k in coordinates if draft.kind or (others and _is_coordinate(draft, k))]
    if coordinates or (draft.called(names.POSITION) and not has_counts):
        return coordinates
    is_open = has_counts and (draft.kind or not draft.called(names.POSITION))
    return draft.called(names.PATCH) or (draft.called(names.PLACE) if is_open else [])


def _count_columns(draft: Draft, patch: int) -> list[int]:
    table, family = draft.table, draft.family
    if family.numbers and (family.word in (*names.POPULATION, *names.BARE) or draft.hints.quantity):
        return list(family.numbers)
    if len(ours := draft.called(["count"])) == 1:
        return ours
    varying, named = _varying(draft, patch), draft.called(names.COUNT)
    if found := [k for k in named if k in varying] or ([] if varying else named):
        varying = found
    is_sure = found or draft.kind or draft.called(names.PATCH)
    if not varying or (is_sure and len(varying) == 1) or draft.hints.quantity:
        return varying
    answers = [draft.as_role(k, "count") for k in varying[:MOST_ANSWERS]]
    if len(varying) > 1:
        each = list(family.numbers) or varying
        meaning = f"{table.span(each)} are one population each"
        answers.append(replace(draft.as_values(each, "count"), meaning=meaning))
    if not is_sure:
        answers.append(draft.as_role(patch, "position"))
    several = " Of several species, --species picks one." if len(varying) > 1 else ""
    raise Doubt(f"There may be counts in {table.listed(varying)}.{several}", answers)


def find(draft: Draft) -> bool:
    """Whether the table holds counts. If so, they and their patches now have their roles."""
    if draft.kind not in (None, "count") or (not draft.kind and draft.called(names.HETEROZYGOSITY)):
        return False
    is_wide = draft.family.word in names.PATCH | names.PLACE
    patches = draft.having("patch") or ([] if is_wide else _patch_columns(draft))
    if not patches and len(draft.having("count")) != 1 and _find_a_column_for_each_patch(draft):
        return True
    if patches and (counts := draft.having("count") or _count_columns(draft, patches[0])):
        draft.give_one("patch", patches)
        draft.give("count", counts)
        return True
    if draft.kind or (draft.wants_counts and not draft.called(names.POSITION)):
        raise InputError(
            "No counts in patches were found: name their columns with --patch and --count, or give "
            "each patch a numbered column, such as P1. A patch inside a name needs a column of its "
            f"own. The table has {draft.table.listed()}."
        )
    return False
