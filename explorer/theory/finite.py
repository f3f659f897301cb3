"""What whole demes, whole generations and whole individuals do to a front."""

import math

import numpy as np
from scipy.optimize import OptimizeResult, brentq, minimize_scalar

from explorer.model import Model
from explorer.theory.shooting import FINE, trajectory
from explorer.theory.wave import Shape

# Individuals per generation that the far tip loses to chance. It is the cutoff's one free number,
# fitted to the speeds of the paper's pulled simulations (see docs/background/theory.md).
TIP_LOSS = 0.055
_CLOSE = 1e-6


def _tip_speed(k: float, model: Model) -> float:
    """The speed of a tip that falls as exp(-k x): ln[(1 + r0)(1 + m0 (cosh k - 1))] / k."""
    m0, r0 = model.migration(0.0), model.growth(0.0)
    return (math.log1p(r0) + math.log1p(m0 * (math.cosh(k) - 1))) / k


def _slowest_tip(model: Model) -> OptimizeResult:
    return minimize_scalar(_tip_speed, bounds=(1e-3, 20), args=(model,), options={"xatol": 1e-9})


def lattice_speed(model: Model) -> float:
    """A pulled front's speed at infinite N, which is the least that a tip can have."""
    return float(_slowest_tip(model).fun)


def lattice_decay(model: Model, speed: float) -> float | None:
    """The k of a pushed front's tip at this speed, if it has one."""
    slowest = _slowest_tip(model)
    if not slowest.fun < speed < _tip_speed(20, model):
        return None
    return float(brentq(lambda k: _tip_speed(k, model) - speed, slowest.x, 20))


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
    if surplus((1 - _CLOSE) * speed) > 0:
        slowed = brentq(
            surplus, (1 - _CLOSE) * speed, 1.001 * speed, xtol=1e-15 * speed, rtol=1e-15
        )
    else:  # Between logarithms the leak is nearly straight, and its root takes half of the steps.

        def excess(lag: float) -> float:
            return math.log(max(1 + surplus(-speed * math.expm1(lag)) / TIP_LOSS, 1e-9))

        slowed = -speed * math.expm1(brentq(excess, math.log(_CLOSE), math.log(0.95), xtol=1e-10))
    with np.errstate(all="ignore"):
        return Shape(slowed, trajectory(slowed, force, steep=False), diffusion, hopping)


def pushedness(model: Model, speed: float) -> float:
    """nu - 1 for a front of this speed, in a measure that gives one alpha on any lattice.

    In the continuum a tip's speed is cosh(ln k / k_F) times the least. On a lattice it curves more.
    """
    slowest = _slowest_tip(model)
    sides = sum(_tip_speed(slowest.x * math.exp(step), model) for step in (-0.25, 0.25))
    return float((speed - slowest.fun) / (sides / 2 - slowest.fun)) * (math.cosh(0.25) - 1)
