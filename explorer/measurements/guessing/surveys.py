"""Surveys, which have a row for each site: its distance, and its diversity or its first record."""

from explorer.measurements import names
from explorer.measurements.doubts import Doubt
from explorer.measurements.guessing.courses import time_columns
from explorer.measurements.guessing.draft import Draft
from explorer.measurements.layout import LEFT_OUT
from explorer.support.inputs import InputError

_DISTANCE = "distance", "dist", "km"


def _is_distance(draft: Draft, column: int) -> bool:
    """As "Distance_km" or "distance from origin" is."""
    word = draft.name(column).replace("_", " ").partition(" ")[0]
    return word in _DISTANCE


def _names_of_sites(draft: Draft, treatments: list[int]) -> list[int]:
    """The columns that give each row a name of its own."""
    table, worded = draft.table, draft.called(names.PLACE | names.POPULATION)
    texts = [k for k in draft.free if k not in table.numeric and draft.name(k) not in names.REMARKS]
    return [
        k
        for k in sorted({*texts, *worded, *draft.having("population")} - {*treatments})
        if table.distinct([k, *treatments]) == len(table.rows)
    ]


def find(draft: Draft) -> bool:
    """Whether the table is one. If so, all the columns that count now have their roles."""
    table = draft.table
    shares = draft.having("heterozygosity") or draft.ours_first(
        "heterozygosity", names.HETEROZYGOSITY
    )
    for column in (k for k in draft.having("time") if shares and _is_distance(draft, k)):
        draft.give("distance", [column])
        draft.notes.append(
            f"{table.listed([column])} is a distance and no time, so there is no N_e."
        )
    times = draft.having("time") or time_columns(draft)
    distances = draft.having("distance") or [k for k in draft.free if _is_distance(draft, k)]
    if not distances or draft.kind not in (None, "heterozygosity"):
        return False
    treatments = draft.having("treatment")
    treatments += draft.called(names.TREATMENT) if draft.hints.by is None else []
    sites = set(_names_of_sites(draft, treatments)) - {*times, *distances, *shares}
    if not (draft.having("distance") or (sites if times else shares)):
        return False
    draft.give_one("distance", distances)
    times = [k for k in times if not shares or table.distinct([k]) > 1]
    if shares and times and bool(draft.having("time")) == bool(draft.having("heterozygosity")):
        raise Doubt(
            "A survey gives either the loss of diversity, or a speed from first records.",
            [draft.as_role(times[0], LEFT_OUT), draft.as_role(shares[0], LEFT_OUT)],
        )
    if not (shares or times):
        raise InputError("A survey needs a --heterozygosity or a --time beside each distance.")
    if shares and not (times and draft.having("time")):
        draft.give(LEFT_OUT, draft.having("time"))
        draft.give_one("heterozygosity", shares)
    else:
        draft.give_one("time", times)
    draft.give("treatment", treatments)
    draft.give(LEFT_OUT, sites & set(draft.free))
    others = [k for k in draft.free if not draft.is_unnamed(k)]
    draft.leave_out(others, "only --by divides a survey into groups")
    return True
