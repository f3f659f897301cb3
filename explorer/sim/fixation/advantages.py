"""Advantages that are worth trying in a model, for the page's buttons and its curve."""

from collections.abc import Sequence

from explorer.model import Model
from explorer.model.selection import possible_s
from explorer.sim.fronts.plan import plan_for
from explorer.theory.selection import strength


def _unit(model: Model, trait: str) -> float:
    """The size of s_eff / s."""
    return abs(strength(model, trait) or model.rate)


def _possible(models: Sequence[Model], trait: str, s: float) -> float:
    return min(possible_s(model, trait, s) for model in models)


def telling_s(model: Model, trait: str, scaled: float) -> float:
    """A round and possible s at which N_e s_eff is roughly ``scaled``. Its sign is kept."""
    return possible_s(model, trait, scaled / (plan_for(model).rough_ne * _unit(model, trait)))


def stepped(models: Sequence[Model], trait: str, s: float, direction: int) -> float:
    """The next s up (1) or down (-1). It doubles or halves, and passes through 0 between signs."""
    least = telling_s(models[0], trait, 1) or telling_s(models[0], trait, -1)
    if s * direction >= 0:
        wanted = direction * max(2 * abs(s), abs(least))
    else:
        wanted = s / 2 if abs(s) > 1.5 * abs(least) else 0
    found = _possible(models, trait, wanted)
    return found if (found - s) * direction > 0 else s


def in_another_trait(models: Sequence[Model], s: float, trait: str, other: str) -> float:
    """The s that is about as strong there. In growth it is about 1 / r0 times that in fitness."""
    if other == trait:
        return s
    return _possible(models, other, s * _unit(models[0], trait) / _unit(models[0], other))
