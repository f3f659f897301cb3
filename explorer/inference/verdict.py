"""Naming the regime, or saying what is known short of that."""

import math
from dataclasses import dataclass

import numpy as np

from explorer.inference.shapes import CONFIDENCE, RULED_OUT, chances_of, nu_of
from explorer.jobs.runs import Pausable
from explorer.theory.classification import UNDETERMINED
from explorer.theory.regimes import FULLY_PUSHED, PULLED, REGIMES, SEMI_PUSHED

# Growth in a generation. Beyond the first, the theory cannot part the two kinds of pushed front.
# Beyond the second, ``verification/life_cycles.py`` has not tried even to tell pulled from pushed.
FAST, _TOO_FAST = 0.3, 4
_MULTIPLES = 1.5, 2, 3, 5, 10, 20, 50  # Of the number of populations.
_MEANINGS = {
    PULLED: "the few pioneers at the tip set its speed, and diversity is lost quickly",
    SEMI_PUSHED: "the crowd behind sets its speed, but lucky pioneers still sweep the front",
    FULLY_PUSHED: "the crowd behind the tip drives it, and diversity lasts long",
}

Chances = dict[str, float]


@dataclass(frozen=True)
class Verdict:
    regime: str
    chances: Chances
    text: str
    populations_needed: int | None = None


def regime_by(chances: Chances) -> str:
    likeliest = max(chances, key=chances.__getitem__)
    return likeliest if chances[likeliest] >= CONFIDENCE else UNDETERMINED


def _as_far_as_known(chances: Chances, growth: float) -> Chances:
    if growth > _TOO_FAST:
        return dict.fromkeys(REGIMES, 1 / len(REGIMES))
    if growth > FAST:
        return chances | dict.fromkeys((SEMI_PUSHED, FULLY_PUSHED), (1 - chances[PULLED]) / 2)
    return chances


def _allowed(chances: Chances) -> list[str]:
    """The regimes that are not ruled out."""
    if (regime := regime_by(chances)) != UNDETERMINED:
        return [regime]
    allowed = [name for name, chance in chances.items() if chance >= RULED_OUT]
    if PULLED in allowed and FULLY_PUSHED in allowed:  # Then so is the band between them.
        return list(chances)
    return allowed


def _agree(chances: Chances, other: Chances, growth: float) -> bool:
    """Whether the other order of the life cycle bears out what the first has ruled out.

    With slow growth the two are nearly one model, and differ by chance as much as by their order.
    It is then enough that the other does not rule the verdict out.
    """
    support = sum(other[name] for name in _allowed(chances))
    return support >= (CONFIDENCE if growth > FAST else RULED_OUT)


def _populations_needed(draws: np.ndarray, populations: int) -> Pausable[int | None]:
    """About how many would name a regime, if the fit stayed where it is."""
    centre = draws.mean(axis=0)
    for multiple in _MULTIPLES:
        narrower = centre + (draws[::4] - centre) / math.sqrt(multiple)
        if regime_by(chances_of(nu_of(narrower))) != UNDETERMINED:
            return math.ceil(multiple * populations)
        yield
    return None


def _what_is_known(allowed: list[str]) -> str:
    excluded = " and ".join(name for name in REGIMES if name not in allowed)
    if not excluded:
        return "No regime is ruled out."
    return f"This expansion is {' or '.join(allowed)}; {excluded} is ruled out."


def verdict_on(
    nu: np.ndarray, other_nu: np.ndarray | None, draws: np.ndarray, growth: float, populations: int
) -> Pausable[Verdict]:
    """``nu`` is of the ``draws``. ``other_nu`` is for the other order, if either is possible.

    ``growth`` is the most that a population grows in a generation, as a share of itself.
    """
    chances = _as_far_as_known(chances_of(nu), growth)
    other = chances if other_nu is None else _as_far_as_known(chances_of(other_nu), growth)
    if other is not chances and not _agree(chances, other, growth):
        text = (
            "No regime can be named, since that depends on whether you counted after breeding or "
            "after moving. Say which with --counted."
        )
        return Verdict(UNDETERMINED, dict.fromkeys(REGIMES, 1 / len(REGIMES)), text)
    if (regime := regime_by(chances)) != UNDETERMINED:
        chance = "over 99%" if chances[regime] > 0.99 else f"{chances[regime]:.0%}"
        text = f"This expansion is {regime}, with a chance of {chance}: {_MEANINGS[regime]}."
        return Verdict(regime, chances, text)
    needed = None
    if growth > FAST:
        advice = f"Growth of {growth:.0%} in a generation is too fast for the theory to say more."
    elif needed := (yield from _populations_needed(draws, populations)):
        advice = f"About {needed:,} populations would decide, in place of {populations}."
    else:
        advice = (
            f"Even {_MULTIPLES[-1] * populations:,} populations might not decide: the fit lies on "
            "a boundary between regimes, or the censuses say little about the laws."
        )
    return Verdict(regime, chances, f"{_what_is_known(_allowed(chances))} {advice}", needed)
