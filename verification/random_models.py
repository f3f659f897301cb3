"""Random models over the whole range of the parameters, a third from each regime."""

import itertools
import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from explorer import InputError, Model, feedback_for
from explorer.model import PARAMETERS
from explorer.theory.phase import lowest_A, pulled_margin
from explorer.theory.regimes import NU_CRITICAL, PULLED, REGIMES, SEMI_PUSHED

_SLOW = Model(m0=0.005, r0=0.0005)  # A lattice on which every A and B is allowed.
_FASTEST = 2.5  # nu.
# Steps back and ahead, in B and in A / (b + 0.2), that together span the semi-pushed regime.
_STEPS_OF_A, _STEPS_OF_B = np.array([-0.6, 0.2]), np.array([-1.5, 0.5])
# For each parameter, an offset, and the standard deviation of a step in ln(parameter + offset).
_NEARBY = {
    "A": (1, 0.1),
    "b": (0, 0.15),
    "B": (3, 0.1),
    "m0": (0, 0.5),
    "r0": (0, 0.5),
    "N": (0, 1.5),
}

# Typed migration and growth, from pulled to fully-pushed.
LAWS_WITH_TWINS = (
    ("0.2 / (1 + rho)", "exp(0.01 * (1 - rho)) - 1"),
    ("0.1", "0.01 * (1 - rho) / (1 + 3 * rho)"),
    ("0.1", "0.01 * (1 - rho) * exp(2.2 * rho)"),
    ("0.06 * (2 - exp(-4 * rho))", "0.01 * (1 - rho^2)"),
    ("0.04 * exp(1.5 * rho)", "0.005 * (1 - rho^3)"),
    ("0.1 / (1 + rho)", "0.004 * (1 - rho) * (1 + 6 * tanh(2 * rho))"),
)


def _between(low: float, high: float, share: float) -> float:
    """Evenly in the logarithm."""
    return float(low * (high / low) ** share)


def _shape(regime: str, b: float, lean: float, depth: float) -> Model:
    """``lean`` goes from feedback in dispersal to feedback in growth, ``depth`` across the regime.

    Semi-pushed fronts are spread evenly in alpha, and fully-pushed ones crowd their boundary.
    """
    if regime == PULLED:
        nu = 1.0
    elif regime == SEMI_PUSHED:
        nu = 1 / math.sqrt(1 - (depth / (2 + depth)) ** 2)
    else:
        nu = 1 + _between(NU_CRITICAL - 1, _FASTEST - 1, depth)
    shape, most_B = replace(_SLOW, b=b), PARAMETERS["B"].high
    with suppress(InputError):
        most_B = feedback_for(nu, replace(shape, A=lowest_A(b)), vary="B")
    shape = replace(shape, B=round(-1 + (most_B + 1) * lean, 3))
    A = feedback_for(nu, shape, vary="A")
    if regime == PULLED:
        A = lowest_A(b) + (A - lowest_A(b)) * depth
    return replace(shape, A=round(A, 3))


def random_models(
    seed: int, least_K: float, most_K: float, least_width: float = 0
) -> Iterator[Model]:
    """The regimes take turns. b, m0, r0 and K = N r0 w are spread evenly in their logarithms.

    Models that are not allowed, or whose lattice oscillates, are drawn again.
    """
    random = np.random.RandomState(seed)
    for regime in itertools.cycle(REGIMES):
        while True:
            lean, depth, size, *shares = random.random_sample(6)
            b, m0, r0 = (
                float(f"{_between(PARAMETERS[name].low, PARAMETERS[name].high, share):.3g}")
                for name, share in zip(("b", "m0", "r0"), shares, strict=True)
            )
            with suppress(InputError):
                model = replace(_shape(regime, b, lean, depth), m0=m0, r0=r0)
                K = _between(least_K, most_K, size)
                model = replace(model, N=round(K / (r0 * model.width)))
                if model.has_continuum and not model.oscillates and model.width >= least_width:
                    yield model
                    break


def diagram_models(seed: int, at_ends: float = 0.05) -> Iterator[Model]:
    """Whatever a phase diagram can show. Weak feedback, which has the boundaries, comes most often.

    About the share ``at_ends`` of the values are at an end of their range.
    """
    random = np.random.RandomState(seed)
    while True:
        drawn = random.uniform(-at_ends / 2, 1 + at_ends / 2, 6).clip(0, 1)
        shares = dict(zip(PARAMETERS, drawn, strict=True))
        values = {
            name: _between(PARAMETERS[name].low, PARAMETERS[name].high, shares[name])
            for name in ("b", "r0", "N")
        }
        b = values["b"]
        A = _between(1 + lowest_A(b), 1 + PARAMETERS["A"].high, shares["A"]) - 1
        B = _between(3 + PARAMETERS["B"].low, 3 + PARAMETERS["B"].high, shares["B"]) - 3
        most_m0 = min(PARAMETERS["m0"].high, 1 / max(1 + (b + 1) * A, 1))
        values |= {"A": A, "B": B, "m0": _between(PARAMETERS["m0"].low, most_m0, shares["m0"])}
        with suppress(InputError):
            model = Model(**{k: round(x, 0 if k == "N" else 8) for k, x in values.items()})
            if model.has_continuum and not model.oscillates:
                yield model


def steep_models(seed: int) -> Iterator[Model]:
    """Where N_e climbs most steeply: weak feedback that acts at low density, at a large N."""
    random = np.random.RandomState(seed)
    for drawn in diagram_models(seed):
        shape, size, growth = random.random_sample(3)
        A, B = round(random.laplace(0.05, 0.15), 4), round(-1 + 7 * growth, 4)
        with suppress(InputError):
            b, N = _between(0.25, 0.8, shape**2), round(_between(1e9, 1e5, size**2))
            model = replace(drawn, A=A, b=b, B=B, N=N)
            if model.has_continuum and not model.oscillates:
                yield model


def boundary_models(seed: int) -> Iterator[Model]:
    """In and around the semi-pushed regime, at any B. A small b and a large N come most often."""
    random = np.random.RandomState(seed)
    for drawn in diagram_models(seed, at_ends=0.2):
        size, b = max(random.uniform(-0.1, 1), 0), drawn.b
        A = np.maximum(drawn.A + _STEPS_OF_A * (b + 0.2), lowest_A(b))
        weaker, stronger = pulled_margin(A, b, np.maximum(drawn.B + _STEPS_OF_B, -1))
        if weaker > 0 > stronger and random.random_sample() < (PARAMETERS["b"].low / b) ** 0.25:
            yield replace(drawn, N=round(_between(1e9, 1e3, size**1.5)))


def coarse_models(seed: int) -> Iterator[Model]:
    """Fronts that are narrow or fast on the scale of demes and generations, and hard to solve."""
    for drawn in diagram_models(seed, at_ends=0.2):
        if drawn.width < 0.6 or drawn.r0 > 0.04:
            yield drawn


def models_near(centres: Sequence[Model], seed: int) -> Iterator[Model]:
    """Each is a small random step from one of ``centres``, and stops at the ends of the ranges."""
    random = np.random.RandomState(seed)
    for centre in itertools.cycle(centres):
        values = {}
        for name, (offset, spread) in _NEARBY.items():
            moved = (getattr(centre, name) + offset) * random.lognormal(0, spread) - offset
            values[name] = min(max(moved, PARAMETERS[name].low), PARAMETERS[name].high)
        values |= {"A": max(values["A"], lowest_A(values["b"])), "N": round(values["N"])}
        with suppress(InputError):
            yield Model(**values)
