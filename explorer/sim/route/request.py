"""What may be asked of ``route``."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Annotated, Any, NamedTuple

from explorer.jobs.goal import PRECISION, Goal, Replicates, Seconds
from explorer.jobs.pool import Workers
from explorer.model import PARAMETERS
from explorer.sim.request import FreshSeed, WithFounders
from explorer.support.inputs import InputError, quote
from explorer.support.options import Checked, Number, Whole
from explorer.support.reports import Drawing

MAX_DISTANCE, MAX_INTRODUCTIONS, DEFAULT_PRECISION = 10_000, 1000, 0.02
TIP = "tip"
# An introduction's parts, by what a refusal calls them. The handout checks them too.
PARTS = {
    "An introduction's generation": Whole("", 0, 1e12),
    "An introduction's distance": Whole("", 1, MAX_DISTANCE),
    "The number of newcomers": Whole("", 1, PARAMETERS["N"].high),
}
MALFORMED = (
    "The introduction {text} is not a generation, a distance and perhaps a number of newcomers, "
    "like 200:30, 200:tip or 200:tip:50."
)


class Introduction(NamedTuple):
    generation: int
    distance: int | str  # Or TIP, for the furthest deme that is occupied by then.
    newcomers: int | None = None  # None is a tenth of a full deme.

    def __str__(self) -> str:
        return ":".join(str(part) for part in self if part is not None)


def _part(place: int, value: Any) -> Any:
    name, option = list(PARTS.items())[place]
    if (place, value) in ((1, TIP), (2, None)):
        return value
    return option.read(name, value) if isinstance(value, str) else option.check(name, value)


def _introduction(given: Any) -> Introduction:
    parts = given.split(":") if isinstance(given, str) else given
    if not isinstance(parts, list | tuple) or len(parts) not in (2, 3):
        raise InputError(MALFORMED.format(text=quote(given)))
    return Introduction(*(_part(*each) for each in enumerate(parts)))


def check_introductions(name: str, value: Any) -> tuple[Introduction, ...]:
    """In the order of time. One text may hold several, with commas or spaces between them."""
    every = [value] if isinstance(value, str) or not isinstance(value, Iterable) else value
    parts = [
        x
        for each in every
        for x in (re.findall(r"[^,\s]+", each) if isinstance(each, str) else [each])
    ]
    if len(parts) > MAX_INTRODUCTIONS:
        raise InputError(
            f"There are {len(parts):,} {name}, over the limit of {MAX_INTRODUCTIONS:,}."
        )
    return tuple(sorted(map(_introduction, parts), key=lambda each: each.generation))


_DISTANCE = Whole(
    "demes from the homeland to the margin", 1, MAX_DISTANCE, label="Distance to the margin"
)
_HABITAT_SPEED = Number(
    "demes that the habitat's edge opens in a generation",
    1e-9,
    100,
    otherwise="it is all open",
    label="Speed of the ice",
    placeholder="no ice",
)
_INTRODUCTIONS = Checked(
    "newcomers from the homeland, each as GENERATION:DISTANCE or GENERATION:tip, and then :COUNT "
    "for other than a tenth of N",
    check_introductions,
    flag={"nargs": "+", "action": "extend"},
)
_PRECISION = replace(
    PRECISION,
    help="stop when the margin's H is known to plus or minus this much",
    otherwise=f"{DEFAULT_PRECISION}, if nothing else stops it",
)


class RouteRequest(WithFounders):
    distance: Annotated[int, _DISTANCE] = 80
    habitat_speed: Annotated[float | None, _HABITAT_SPEED] = None
    introductions: Annotated[Sequence[Any] | None, _INTRODUCTIONS] = None
    precision: Annotated[float | None, _PRECISION] = None
    replicates: Replicates = None
    seconds: Seconds = None
    seed: FreshSeed = None
    workers: Workers = None

    charts = {"diversity": Drawing("route.of_route"), "alleles": Drawing("route.alleles")}

    @property
    def goal(self) -> Goal:
        goal = Goal.of(vars(self))
        return Goal(precision=DEFAULT_PRECISION) if goal == Goal() else goal
