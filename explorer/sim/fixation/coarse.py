"""Selection on the coarser twin, and where that has been shown to hold.

The twin's allele gets the advantage that gives it the real one's N_e s_eff. The limits and the
bounds here are those of ``verification/selection.py``.
"""

import math
from dataclasses import dataclass

from explorer.model import Model
from explorer.model.selection import Selection, most_s
from explorer.sim.drift.twin import Twin, noise_number, twin_for
from explorer.theory.prediction import predict
from explorer.theory.regimes import PULLED

_MOST_S = 0.3  # For growth and dispersal; for fitness, as a share of r0.
_LEAST_FREQUENCY = 0.05  # Of either allele.
_LEAST_K, _MOST_K, _MOST_PULLED_K = 10, 2e4, 2e7  # K = N r0 w.
_WEAKEST = 0.1  # s_eff / (s r0). Near 0 the two lattices may even differ in its sign.
_STRENGTH_BIAS = 0.06  # The most by which the twin's N_e s_eff is off, as a share.
# The bound on the bias of ln(time): a share, and 1 / r0 generations for leaving the box.
_TIME_BIAS, _LEAVING = 0.05, 3
FINEST = 0.02  # The precision beyond which the twin's bias would be most of the interval.
_WORTHWHILE = 4  # Real generations in one of the twin's. Its bias calls for more runs.


@dataclass(frozen=True)
class StandIn:
    twin: Twin
    selection: Selection

    def is_enough(self, precision: float | None) -> bool:
        """Whether it reaches this precision much sooner than the real lattice would."""
        return (precision or 1) >= FINEST and self.twin.stretch >= _WORTHWHILE

    def time_bias(self, time: float) -> float:
        """The most by which the logarithm of a real time may be off."""
        return _TIME_BIAS + _LEAVING / (self.twin.real.rate * time)


def chance_bias(chance: float, frequency: float) -> float:
    """What a slightly wrong strength of selection does to the chance, by the logistic curve."""
    if not 0 < chance < 1:
        return 0
    shift = math.log(chance / (1 - chance) * (1 - frequency) / frequency)
    return _STRENGTH_BIAS * chance * (1 - chance) * abs(shift)


def _is_tried(model: Model, selection: Selection, frequency: float) -> bool:
    limit = _MOST_S * (model.rate if selection.trait == "fitness" else 1)
    most_K = _MOST_PULLED_K if predict(model).regime == PULLED else _MOST_K
    return (
        abs(selection.s) <= limit
        and _LEAST_FREQUENCY <= frequency <= 1 - _LEAST_FREQUENCY
        and _LEAST_K <= noise_number(model) <= most_K
    )


def stand_in_for(model: Model, selection: Selection, frequency: float) -> StandIn | None:
    """None wherever the twin is unsound or untried."""
    s, trait = selection.s, selection.trait
    if not _is_tried(model, selection, frequency) or not (twin := twin_for(model)):
        return None
    real, coarse = (wave.strengths[trait] for wave in (twin.real_wave, twin.wave))
    if real < _WEAKEST * model.rate or coarse <= 0:
        return None
    scaled = s * twin.factor * real / coarse
    if not -2 * _MOST_S < scaled <= most_s(twin.model, trait):
        return None
    return StandIn(twin, Selection(scaled, trait))


def stand_in_chosen(
    model: Model, selection: Selection, frequency: float, method: str, precision: float | None
) -> StandIn | None:
    """The one that this method runs, or None for the real lattice."""
    found = None if method == "lattice" else stand_in_for(model, selection, frequency)
    return found if found and (method == "scaled" or found.is_enough(precision)) else None
