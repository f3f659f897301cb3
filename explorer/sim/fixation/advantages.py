"""Advantages that are worth trying in a model, for the page's buttons and its curve."""

import math
from collections.abc import Sequence

from explorer.model import Model
from explorer.model.selection import possible_s
from explorer.sim.fronts.plan import plan_for
from explorer.sim.fronts.surfing import strongest_weak_s
from explorer.theory.selection import strength

_NEARLY = 0.9  # Of a limit. A step from there to the limit would be too small to tell.


def _unit(model: Model, trait: str) -> float:
    """The size of s_eff / s."""
    return abs(strength(model, trait) or model.rate)


def _possible(models: Sequence[Model], trait: str, s: float) -> float:
    return min(possible_s(model, trait, s) for model in models)


def telling_s(model: Model, trait: str, scaled: float) -> float:
    """A round and possible s at which N_e s_eff is roughly ``scaled``. Its sign is kept."""
    return possible_s(model, trait, scaled / (plan_for(model).rough_ne * _unit(model, trait)))


def _weak_limit(model: Model, trait: str) -> float:
    """The largest s of two digits at which a mark's chance is predicted."""
    limit = strongest_weak_s(model, trait)
    unit = 10.0 ** (math.floor(math.log10(limit)) - 1)
    return float(f"{math.floor(limit / unit) * unit:.2g}")


def stepped(
    models: Sequence[Model], trait: str, s: float, direction: int, *, is_for_mark: bool = False
) -> float:
    """The next s up (1) or down (-1). It doubles or halves, and passes through 0 between signs.

    For a mark, at least two steps have a predicted chance, and the last of them is at its limit.
    """
    limit = _weak_limit(models[0], trait) if is_for_mark else math.inf
    telling = telling_s(models[0], trait, 1) or telling_s(models[0], trait, -1)
    least = min(abs(telling), limit / 2)
    if s * direction >= 0:
        size = max(2 * abs(s), least)
        wanted = direction * (min(size, limit) if abs(s) < _NEARLY * limit else size)
    else:
        wanted = s / 2 if abs(s) > 1.5 * least else 0
    found = _possible(models, trait, wanted)
    return found if (found - s) * direction > 0 else s


def in_another_trait(
    models: Sequence[Model], s: float, trait: str, other: str, *, is_for_mark: bool = False
) -> float:
    """The s that is about as strong there. In growth it is about 1 / r0 times that in fitness."""
    if other == trait:
        return s
    size = abs(s) * _unit(models[0], trait) / _unit(models[0], other)
    if is_for_mark and abs(s) <= strongest_weak_s(models[0], trait):
        size = min(size, _weak_limit(models[0], other))
    return _possible(models, other, math.copysign(size, s))
