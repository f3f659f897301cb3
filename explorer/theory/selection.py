"""What N_e predicts of selection. It acts where the ancestors live, with their density P(z)."""

import math
from functools import lru_cache

import numpy as np

from explorer.model import Model
from explorer.theory.prediction import profile, profile_speed


@lru_cache(maxsize=1024)
def strength(model: Model, trait: str) -> float | None:
    """s_eff / s, to first order in s. It is None where the theory gives no ancestors.

    fitness      1
    growth       integral of P r(rho) dz
    dispersal    integral of P (-v rho' / rho - r(rho)) dz
    """
    if trait == "fitness":
        return 1.0
    shape = profile(model, finite=True)
    if shape is None or shape.ancestors is None:
        return None
    z, rho, ancestors = shape.position, shape.density, shape.ancestors
    by_growth = np.trapezoid(ancestors * model.growth(rho), z)
    by_advance = -profile_speed(model) * np.trapezoid(ancestors, np.log(rho))
    return float(by_growth if trait == "growth" else by_advance - by_growth)


def kimura(ne: float, s_effective: float, frequency: float) -> float:
    """The chance of fixation (1 - exp(-2 N_e s f)) / (1 - exp(-2 N_e s)), for any size of N_e s."""
    scaled = 2 * ne * s_effective
    if abs(scaled) < 1e-12:
        return frequency
    size = abs(scaled)
    chance = math.expm1(-size * frequency) / math.expm1(-size)
    return chance if scaled > 0 else chance * math.exp(-size * (1 - frequency))
