"""N_e at a finite N, in any regime: the tuned model's merging time, times a calibrated factor.

The tuned model counts merging correctly while every family is a small part of the front, and then
its time grows as N. It overcounts where single families sweep the front, and then its time grows
more slowly. So with a for the exponent of that growth at this N,

    N_e = merging_time * SWEEP_FACTOR^(1 - a).

``verification/prediction.py`` refits the factor, and tests it on models that had no part in that.
"""

import math

from explorer.model import Model
from explorer.theory.continuum import wave_for
from explorer.theory.lattice import TunedWave, refined_wave

SWEEP_FACTOR = 3.13
# The 95% interval's half-width in ln N_e has a part that every front has, one that goes as the
# root of the share of sweeps, and one that goes as 1 / sqrt(K). Their squares add. They were set
# to hold the calibration's own misses.
_LEAST_DOUBT, _DOUBT_OF_SWEEPS, _DOUBT_OF_FEW = 0.06, 0.1, 0.65
_LONGEST_LAG = 300  # Demes that lineages trail behind. Only a front that is nearly stuck has more.
_MOST_SLACK = 0.015  # A very fast or steep front can have a false solution, which this gives away.

UNSOLVED = (
    "There is no predicted N_e: no smooth wave was found on these patches, as happens when a "
    "front is very steep or nearly stuck. A simulation can still measure it."
)
UNMIXED = "There is no predicted N_e: so many move that odd and even patches hardly mix."


def finite_wave(model: Model) -> TunedWave | None:
    """For a front that advances in the continuum. None if the tuned model has no sound solution."""
    shape = wave_for(model)
    may_be_pinned = not model.fisher_speed and model.width < 2
    is_lagging = model.migration(0.5) / 2 > _LONGEST_LAG * shape.speed
    waits_for_founders = model.N * shape.speed < 1  # It gains under one individual a generation.
    if may_be_pinned or is_lagging or waits_for_founders or math.isinf(shape.tip_decay):
        return None
    wave = refined_wave(model)
    return wave if wave and wave.slack < _MOST_SLACK else None


def sweep_share(wave: TunedWave) -> float:
    """1 - a: near 1 for a pulled front, and 0 deep among the fully-pushed ones."""
    return min(max(1 - wave.exponent, 0), 1)


def calibrated(wave: TunedWave, N: float) -> tuple[float, float, float]:
    """N_e and the ends of its 95% interval."""
    share, K = sweep_share(wave), N * wave.speed / 2
    ne = wave.merging_time * SWEEP_FACTOR**share
    doubt = math.sqrt(_LEAST_DOUBT**2 + _DOUBT_OF_SWEEPS**2 * share + _DOUBT_OF_FEW**2 / K)
    return ne, ne / math.exp(doubt), ne * math.exp(doubt)
