"""Naming the regime, or saying what is known short of that."""

import math

import numpy as np

from explorer.inference.shapes import chances_of, nu_of
from explorer.jobs.runs import Pausable
from explorer.theory.classification import UNDETERMINED
from explorer.theory.regimes import FULLY_PUSHED, PULLED, SEMI_PUSHED

CONFIDENCE = 0.95
_RULED_OUT = 0.025
_MULTIPLES = 1.5, 2, 3, 5, 10, 20, 50  # Of the number of populations.
_MEANINGS = {
    PULLED: "the few pioneers at the tip set its speed, and diversity is lost quickly",
    SEMI_PUSHED: "the crowd behind sets its speed, but lucky pioneers still sweep the front",
    FULLY_PUSHED: "the crowd behind the tip drives it, and diversity lasts long",
}


def regime_by(chances: dict[str, float]) -> str:
    likeliest = max(chances, key=chances.__getitem__)
    return likeliest if chances[likeliest] >= CONFIDENCE else UNDETERMINED


def populations_needed(draws: np.ndarray, populations: int) -> Pausable[int | None]:
    """About how many would name a regime, if the fit stayed where it is."""
    centre = draws.mean(axis=0)
    for multiple in _MULTIPLES:
        narrower = centre + (draws[::4] - centre) / math.sqrt(multiple)
        if regime_by(chances_of(nu_of(narrower))) != UNDETERMINED:
            return math.ceil(multiple * populations)
        yield
    return None


def sentence(chances: dict[str, float], populations: int, needed: int | None) -> str:
    regime = regime_by(chances)
    if regime != UNDETERMINED:
        chance = "over 99%" if chances[regime] > 0.99 else f"{chances[regime]:.0%}"
        return f"This expansion is {regime}, with a chance of {chance}: {_MEANINGS[regime]}."
    allowed = [name for name, chance in chances.items() if chance >= _RULED_OUT]
    if PULLED in allowed and FULLY_PUSHED in allowed:  # Then so is the band between them.
        allowed = list(chances)
    excluded = " and ".join(name for name in chances if name not in allowed)
    known = "No regime is ruled out"
    if excluded:
        known = f"This expansion is {' or '.join(allowed)}; {excluded} is ruled out"
    if needed:
        return f"{known}. About {needed:,} populations would decide, in place of {populations}."
    return (
        f"{known}. Even {_MULTIPLES[-1] * populations:,} populations might not decide: the fit "
        "lies on a boundary between regimes, or the censuses say little about the laws."
    )
