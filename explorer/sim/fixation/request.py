"""What may be asked of ``fixation``."""

import re
from collections.abc import Iterable
from dataclasses import replace
from typing import Annotated, Any

from explorer.jobs.goal import MAX_REPLICATES, PRECISION, Goal, Replicates, Seconds
from explorer.jobs.pool import Workers
from explorer.model.selection import LEAST_S, MOST_S, Frequency, Selection, Trait
from explorer.sim.request import FreshSeed
from explorer.support.inputs import InputError, check_number, parse_share
from explorer.support.options import Choice, Number, Request
from explorer.support.reports import Drawing

MAX_ADVANTAGES = 100
DEFAULT_PRECISION, _RELATIVE_PRECISION = 0.03, 0.5
# A probability is negligible below both the first and the second share of a neutral allele's.
_NEGLIGIBLE, _SHARE_OF_NEUTRAL = 0.002, 0.25
_DECIMAL_COMMA = re.compile(r"[^,.]*\d,\d[^,.]*")


class _Advantages(Number):
    """One number, or a tuple of them for a curve."""

    def parse(self, name: str, text: Any, decimal: str = "") -> Any:
        """A comma parts two numbers, unless it is the decimal mark of the only one, as in 0,02."""
        values = []
        for word in " ".join(text).replace(";", " ").split():
            parts = [word] if _DECIMAL_COMMA.fullmatch(word) else word.split(",")
            values += [parse_share(name, part) for part in parts if part]
        return values[0] if len(values) == 1 else values

    def check(self, name: str, value: Any) -> float | tuple[float, ...]:
        if not isinstance(value, Iterable) or isinstance(value, str) or _has_no_axis(value):
            return check_number(name, value, self.low, self.high)
        values = list(value)
        if not 1 <= len(values) <= MAX_ADVANTAGES:
            raise InputError(f"s has {len(values)} values: give from 1 to {MAX_ADVANTAGES}.")
        return tuple(check_number(name, each, self.low, self.high) for each in values)


def _has_no_axis(array: object) -> bool:
    return getattr(array, "ndim", 1) == 0


_S = _Advantages(
    "allele 1's advantage, negative if harmful; several give a curve",
    LEAST_S,
    MOST_S,
    flag={"nargs": "+", "action": "extend"},
)
_PRECISION = replace(
    PRECISION,
    help="stop when the probability is known to within this much",
    otherwise=f"{DEFAULT_PRECISION}, or finer for a small probability, if nothing else stops it",
)
_METHOD = Choice(
    "auto uses a faster, coarser twin (scaled) where that is known to hold",
    ("auto", "scaled", "lattice"),
)


class UsualGoal(Goal):
    """The default goal. Its precision becomes finer for a probability near 0 or 1."""

    def precision_at(self, probability: float, frequency: float) -> float:
        """Half of the rarer outcome's probability, but no finer than one that is negligible."""
        negligible = min(_NEGLIGIBLE, _SHARE_OF_NEUTRAL * min(frequency, 1 - frequency))
        relative = _RELATIVE_PRECISION * min(probability, 1 - probability)
        return min(max(relative, negligible), DEFAULT_PRECISION)

    def progress(self, runs: int, seconds: float, result: Any) -> float:
        if result.probability is None:
            return super().progress(runs, seconds, result)
        wanted = self.precision_at(result.probability, result.frequency)
        by_precision = 0 if result.provisional else (wanted / result.precision) ** 2
        return min(max(runs / MAX_REPLICATES, by_precision), 1)


class FixationRequest(Request):
    s: Annotated[float | tuple[float, ...], _S] = 0
    trait: Trait = "fitness"
    frequency: Frequency = 0.5
    precision: Annotated[float | None, _PRECISION] = None
    replicates: Replicates = None
    seconds: Seconds = None
    method: Annotated[str, _METHOD] = "auto"
    seed: FreshSeed = None
    workers: Workers = None

    charts = {"chance": Drawing("selection.chance")}

    @property
    def is_curve(self) -> bool:
        return isinstance(self.s, tuple)

    @property
    def selections(self) -> list[Selection]:
        advantages = self.s if isinstance(self.s, tuple) else [self.s]
        return [Selection(s, self.trait) for s in advantages]

    @property
    def goal(self) -> Goal:
        goal = Goal.of(vars(self))
        return UsualGoal(precision=DEFAULT_PRECISION) if goal == Goal() else goal
