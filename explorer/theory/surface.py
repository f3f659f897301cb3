"""The predicted N_e all over a phase diagram, in a few milliseconds.

Solving every point would take a minute. A table would need six axes, each fine enough for the
bends at the regimes' boundaries, and those move with b, m0 and r0. So a small neural network
interpolates between the solver's values, and knows of nothing else. ``verification/surface.py``
fits its weights and holds it against the solver.
"""

from functools import cache
from typing import Any

import numpy as np

from explorer.model import Model, law
from explorer.support.assets import ASSETS
from explorer.support.inputs import ROUNDING
from explorer.theory.phase import AXES, isoclines, lowest_A
from explorer.theory.scarcity import LEAST_K

WEIGHTS = ASSETS / "ne-surface.npz"
_HAIR = 1e-6  # The error of an isocline where it meets a side of the diagram.

Layers = list[np.ndarray]  # Each has a row for each input, and a last row that is added.


def inputs_for(model: Any) -> np.ndarray:
    """Each runs from about -2 to 2, along the last axis. The parameters may be arrays."""
    width = np.sqrt(model.m0 / (2 * model.r0))
    columns = (
        np.log1p(model.A) - 0.7,
        np.log(model.B + 3) * 2 - 3.4,
        np.log(model.b) * 1.4,
        np.log(model.N * model.r0 * width) / 4 - 2,
        np.log1p(1 / width) * 2 - 1.2,
        np.sqrt(model.r0) * 10 - 1.2,
    )
    return np.stack(np.broadcast_arrays(*columns), axis=-1, dtype=np.float32)


def activations(layers: Layers, inputs: np.ndarray) -> list[np.ndarray]:
    """What enters each layer, and lastly the output."""
    found = [inputs]
    for layer in layers:
        summed = found[-1] @ layer[:-1]
        summed += layer[-1]
        found.append(summed if layer is layers[-1] else np.tanh(summed, out=summed))
    return found


def output_scale(inputs: np.ndarray) -> np.ndarray:
    """ln(N_e r0) is the output times this. It grows with ln K, as N_e is near a power of K."""
    return 3 + inputs[..., 3]


@cache
def network() -> Layers:
    with np.load(WEIGHTS) as stored:
        return list(stored.values())


def interpolated_ne(model: Any) -> np.ndarray:
    """The predicted N_e for built-in laws that have one. The parameters may be arrays."""
    inputs = inputs_for(model)
    return np.exp(activations(network(), inputs)[-1][..., 0] * output_scale(inputs)) / model.r0


def _has_enough(model: Model) -> np.ndarray | bool:
    """Where on the diagram a front is fast enough for K to reach its limit."""
    least_nu = LEAST_K / (model.N * model.fisher_speed / 2)
    if least_nu <= 1 + ROUNDING:
        return True
    edge, (A, B) = isoclines(model.b, (least_nu,))[least_nu], AXES
    if not len(edge):
        return False
    return B[:, None] >= np.interp(A + _HAIR, edge[:, 0], edge[:, 1], left=np.inf) - _HAIR


def ne_surface(model: Model) -> np.ndarray:
    """For this model's b, m0, r0 and N, indexed [B, A] along ``AXES``. NaN where there is none."""
    A, B = AXES[0][None, :], AXES[1][:, None]
    has_ne = (lowest_A(model.b) - ROUNDING <= A) & (model.r0 * (1 + B) <= 1 + ROUNDING)
    has_ne &= 2 * law.changed(model, A=A).diffusion(1.0) <= 1 + ROUNDING  # Or it oscillates.
    has_ne &= _has_enough(model)
    # A few rows at a time stay in the processor's cache.
    rows = [interpolated_ne(law.changed(model, A=A, B=part)) for part in np.array_split(B, 8)]
    return np.where(has_ne, np.vstack(rows), np.nan).astype(np.float32)


def browser_surface() -> dict[str, Any]:
    return {"layers": [each.tolist() for each in network()]}
