"""The speeds at which a real population passes from one regime to the next.

For an infinite population in a smooth habitat they are Fisher's speed and 1.06 times it. Patches,
generations and a finite N move both, by amounts that depend on the laws. Nobody knows those, so
several laws that lie on each boundary are tried, and their spread is part of the uncertainty.

Their speeds come from the tuned model, and a tenth of the correction joins the uncertainty too.
"""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from typing import Any

import numpy as np

from explorer.model import Model, law
from explorer.support.inputs import InputError
from explorer.theory.finite import lattice_speed
from explorer.theory.lattice import tuned_wave
from explorer.theory.phase import feedback_for
from explorer.theory.regimes import NU_CRITICAL

LEVELS = 1.0, NU_CRITICAL, 1.4  # The last only serves to tell the nu of a fast front.
_FAMILIES = (
    (Model(b=0.25), "A"),
    (Model(), "A"),
    (Model(b=3), "A"),
    (Model(B=-0.7), "A"),
    (Model(), "B"),
    (Model(A=-0.3), "B"),
)
_SMOOTH, _SLOW, _VAST = 2.5, 0.003, 1e10  # A width, an r0 and a K that are as good as the limit.


@dataclass(frozen=True)
class Threshold:
    """The logarithm of a speed over that of the tip alone, and its standard error."""

    mean: float
    error: float


@cache
def _laws(nu: float) -> list[Model]:
    found = []
    for family, name in _FAMILIES:
        with suppress(InputError):
            value: Any = {name: feedback_for(nu, family, vary=name)}
            found.append(replace(family, **value))
    return found


def _lattice(width: float, rate: float) -> dict[str, float]:
    return {"m0": 2 * rate * width**2, "r0": math.expm1(rate)}


def _has_patches(width: float, rate: float) -> bool:
    """Otherwise a generation's moves span several patches, and they hardly matter."""
    return 2 * rate * width**2 <= 0.5 and width < 1e3


def tip_speed(width: float, rate: float) -> float:
    """A pulled front's speed at infinite N, over Fisher's.

    ``width`` is sqrt(D / r) in patches, and ``rate`` is r times a generation.
    """
    rate = max(rate, 1e-6)
    if not _has_patches(width, rate):
        return 1.0
    return lattice_speed(law.changed(Model(), **_lattice(width, rate))) / (2 * rate * width)


@lru_cache(maxsize=256)
def thresholds(width: float, rate: float, K: float) -> tuple[Threshold, ...] | None:
    """For each of ``LEVELS``. K is N times ``rate`` times ``width``. None if beyond reach."""
    narrow = min(width, _SMOOTH)
    # Long generations are kept only where the strongest dispersal still fits on the lattice.
    kept = min(max(rate, _SLOW), 0.1, 0.05 / narrow**2)
    doubt = 0.003 + 0.12 * max(rate - kept, 0)
    lattice = _lattice(narrow, kept) | {"N": min(K, _VAST) / (kept * narrow)}
    found = []
    for nu in LEVELS:
        models = [law.changed(each, **lattice) for each in _laws(nu)]
        waves = [(tuned_wave(model), lattice_speed(model)) for model in models]
        logs = np.log([wave.speed / tip for wave, tip in waves if wave and wave.speed > 0])
        if len(logs) < len(models) - 1:
            return None
        mean, spread = (logs.max() + logs.min()) / 2, np.ptp(logs) / 3
        found.append(Threshold(mean, math.hypot(spread, doubt, 0.1 * (mean - math.log(nu)))))
    return tuple(found)
