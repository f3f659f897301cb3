"""One model's front in the continuum, solved once for all that need it."""

import math
from functools import lru_cache

import numpy as np

from explorer.model import Model
from explorer.theory.finite import cut_off
from explorer.theory.shooting import FINE
from explorer.theory.wave import Shape, Wave, wave_of

_REMEMBERED = 256  # A quarter of a megabyte each, and more than a full room has in view.


def rates_of(model: Model) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """D = d(rho m / 2)/d rho, the hopping rate m / 2, and r, on the fine grid."""
    rho = FINE.density
    return np.maximum(model.diffusion(rho), 0), model.migration(rho) / 2, model.growth(rho)


@lru_cache(maxsize=_REMEMBERED)
def wave_for(model: Model) -> Wave:
    """At infinite N."""
    return wave_of(*rates_of(model), model.N)


@lru_cache(maxsize=_REMEMBERED)
def cut_off_wave(model: Model) -> Shape | None:
    """With a tip that ends, if it has a Fisher speed. It sizes runs and gives the profile."""
    wave = wave_for(model)
    has_tip = model.fisher_speed and math.isfinite(wave.nu)
    return cut_off(wave.speed, *rates_of(model), model.N) if has_tip else None
