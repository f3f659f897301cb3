"""Surveys, which have a row for each site: its distance, and its diversity or its first record."""

from explorer.measurements import names
from explorer.measurements.doubts import Doubt
from explorer.measurements.guessing.courses import time_columns
from explorer.measurements.guessing.guess import Guess
from explorer.measurements.layout import LEFT_OUT
from explorer.support.inputs import InputError

_DISTANCE = "distance", "dist", "km"


def _is_distance(guess: Guess, column: int) -> bool:
    """As "Distance_km" or "distance from origin" is."""
    word = guess.name(column).replace("_", " ").partition(" ")[0]
    return word in _DISTANCE


def _names_of_sites(guess: Guess, treatments: list[int]) -> list[int]:
    """The columns that give each row a name of its own."""
    table, worded = guess.table, guess.called(names.PLACE | names.POPULATION)
    texts = [k for k in guess.free if k not in table.numeric and guess.name(k) not in names.REMARKS]
    return [
        k
        for k in sorted({*texts, *worded, *guess.having("population")} - {*treatments})
        if table.distinct([k, *treatments]) == len(table.rows)
    ]


def find(guess: Guess) -> bool:
    """Whether the table is one. If so, all the columns that count now have their roles."""
    table = guess.table
    shares = guess.having("heterozygosity") or guess.ours_first(
        "heterozygosity", names.HETEROZYGOSITY
    )
    for column in (k for k in guess.having("time") if shares and _is_distance(guess, k)):
        guess.give("distance", [column])
        guess.notes.append(
            f"{table.listed([column])} is a distance and no time, so there is no N_e."
        )
    times = guess.having("time") or time_columns(guess)
    distances = guess.having("distance") or [k for k in guess.free if _is_distance(guess, k)]
    if not distances or guess.kind not in (None, "heterozygosity"):
        return False
    treatments = guess.having("treatment")
    treatments += guess.called(names.TREATMENT) if guess.hints.by is None else []
    sites = set(_names_of_sites(guess, treatments)) - {*times, *distances, *shares}
    if not (guess.having("distance") or (sites if times else shares)):
        return False
    guess.give_one("distance", distances)
    times = [k for k in times if not shares or table.distinct([k]) > 1]
    if shares and times and bool(guess.having("time")) == bool(guess.having("heterozygosity")):
        raise Doubt(
            "A survey gives either the loss of diversity, or a speed from first records.",
            [guess.as_role(times[0], LEFT_OUT), guess.as_role(shares[0], LEFT_OUT)],
        )
    if not (shares or times):
        raise InputError("A survey needs a --heterozygosity or a --time beside each distance.")
    if shares and not (times and guess.having("time")):
        guess.give(LEFT_OUT, guess.having("time"))
        guess.give_one("heterozygosity", shares)
    else:
        guess.give_one("time", times)
    guess.give("treatment", treatments)
    guess.give(LEFT_OUT, sites & set(guess.free))
    others = [k for k in guess.free if not guess.is_unnamed(k)]
    guess.leave_out(others, "only --by divides a survey into groups")
    return True
