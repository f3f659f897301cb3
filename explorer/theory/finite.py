"""What whole demes, whole generations and whole individuals do to a front."""

import math

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from explorer.model import Model
from explorer.theory.shooting import FINE, trajectory
from explorer.theory.wave import Shape

# Individuals per generation that the far tip loses to chance. It is the cutoff's one free number,
# fitted to the speeds of the paper's pulled simulations (see docs/theory.md).
TIP_LOSS = 0.055


def lattice_speed(model: Model) -> float:
    """A pulled front's speed at infinite N: the least of ln[(1 + r0)(1 + m0 (cosh k - 1))] / k."""
    m0, r0 = model.migration(0.0), model.growth(0.0)

    def speed(k: float) -> float:
        return (math.log1p(r0) + math.log1p(m0 * (math.cosh(k) - 1))) / k

    return float(minimize_scalar(speed, bounds=(1e-3, 20), options={"xatol": 1e-9}).fun)


def cut_off(
    speed: float, diffusion: np.ndarray, hopping: np.ndarray, growth: np.ndarray, N: float
) -> Shape | None:
    """The slower front that ends at a finite distance, where it leaks ``TIP_LOSS`` individuals.

    It is None where N is so small that no advancing front can supply them.
    """
    force = diffusion * growth / (1 - FINE.density)

    def surplus(trial: float) -> float:
        return float(trajectory(trial, force, steep=False)[0] * FINE.density[0] * N - TIP_LOSS)

    if surplus(0.05 * speed) <= 0:
        return None
    slowed = brentq(surplus, 0.05 * speed, 1.001 * speed, xtol=1e-15 * speed, rtol=1e-15)
    with np.errstate(all="ignore"):
        return Shape(slowed, trajectory(slowed, force, steep=False), diffusion, hopping)
