"""The predicted N_e of the built-in laws, quickly enough for every pixel of a phase diagram.

Solving every point would take minutes. A table would need six axes, each fine enough for the
bends at the regimes' boundaries, and those move with b, m0 and r0. So a small neural network
interpolates between the solver's values, and a few rules withhold it wherever the solver may have
none. ``assets/scripts/surface.js`` evaluates the same network and rules in the browser.
``verification/surface.py`` fits the weights, and holds both against the solver.
"""

import base64
from dataclasses import asdict, dataclass
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from explorer.model import Model, law
from explorer.support.assets import ASSETS
from explorer.support.inputs import ROUNDING
from explorer.theory.phase import nu_at, nu_grid
from explorer.theory.scarcity import LEAST_K

WEIGHTS = ASSETS / "ne-surface.npz"

# An envelope, with room to spare, of the models for which ``finite_wave`` finds no wave.
# In demes per generation. A pulled front with a B up to the second may be faster.
_MOST_SPEED, _WEAK_B = 0.22, 2
_MOST_STEEPNESS = 14  # nu / width, per deme.
_MOST_GROWTH = 60  # r0 (1 + B) / m0. Above it, the solver's value depends on its grid.
# A front below both of these is nearly stuck: its width in demes, and D(1) / D(0).
_STUCK_WIDTH, _STUCK_DIFFUSION = 0.65, 0.2
_NU_ERROR = 2e-5  # The most by which ``nu_at`` is too large, as a share.
_NEAR_LEAST_K = 0.01  # Within this share of the least K, the spline of ``nu_grid`` is too rough.

Layers = list[np.ndarray]  # Each has a row for each input, and a last row that is added.


@dataclass(frozen=True)
class Gap:
    """A reason that a model has no interpolated N_e."""

    name: str
    why: str
    advice: str


# Where several apply, the first is given.
GAPS = {
    "dispersal": Gap(
        "impossible dispersal",
        "The chance of leaving a full patch would be above 1.",
        "Lower m0 or A.",
    ),
    "growth": Gap(
        "impossible growth",
        "Growth in one generation would overfill a patch.",
        "Lower r0 or B.",
    ),
    "theory": Gap(
        "no smooth front",
        "Crowded patches draw individuals in, so the theory does not apply.",
        "Raise A.",
    ),
    "oscillation": Gap(
        "patches oscillate",
        "So many individuals move that neighbouring patches swing against each other.",
        "Lower m0 or A.",
    ),
    "fast": Gap(
        "front too fast",
        "The front moves so far in one generation that the prediction is unreliable.",
        "Lower r0.",
    ),
    "steep": Gap(
        "front too steep",
        "The density falls so sharply from patch to patch that the prediction is unreliable.",
        "Lower r0.",
    ),
    "stuck": Gap(
        "front nearly stuck",
        "The front is under a patch wide and crowding holds it back, so the prediction is "
        "unreliable.",
        "Raise A or lower r0.",
    ),
    "few": Gap(
        "too few individuals",
        "So few individuals lead the front that diversity has no single lifetime.",
        "Raise N.",
    ),
}


def gaps_at(model: Any, nu: np.ndarray) -> dict[str, np.ndarray]:
    """Where each of ``GAPS`` applies. The parameters may be arrays, and ``nu`` is ``nu_at``'s."""
    width, fisher_speed = np.sqrt(model.m0 / (2 * model.r0)), np.sqrt(2 * model.m0 * model.r0)
    crowded_diffusion = 1 + (model.b + 1) * model.A  # D(1) / D(0).
    most_growth = model.r0 * (1 + model.B)
    least_speed = np.maximum(nu * (1 - _NU_ERROR), 1) * fisher_speed
    return {
        "dispersal": model.m0 * (1 + model.A) > 1 + ROUNDING,
        "growth": most_growth > 1 + ROUNDING,
        "theory": (crowded_diffusion < -ROUNDING) | np.isnan(nu),
        "oscillation": model.m0 * crowded_diffusion > 1 + ROUNDING,
        "fast": (nu * fisher_speed > _MOST_SPEED) & ((nu > 1) | (model.B > _WEAK_B)),
        "steep": (nu / width > _MOST_STEEPNESS) | (most_growth > _MOST_GROWTH * model.m0),
        "stuck": (width < _STUCK_WIDTH) & (crowded_diffusion < _STUCK_DIFFUSION),
        "few": model.N * least_speed / 2 < LEAST_K * (1 - ROUNDING),
    }


def gap_for(model: Any, nu: np.ndarray) -> Gap | None:
    """Why one model has no interpolated N_e, or None if it has one."""
    return next((GAPS[key] for key, applies in gaps_at(model, nu).items() if applies), None)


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
        # Dispersal feedback as the tip feels it, and as a full deme does.
        np.arcsinh(model.A * (model.b + 1) / (2 * model.b**2)) * 0.7,
        np.log(np.maximum(1 + (model.b + 1) * model.A, 0) + 0.15) * 0.7 - 0.5,
    )
    return np.stack(np.broadcast_arrays(*columns), axis=-1, dtype=np.float32)


def activations(layers: Layers, inputs: np.ndarray) -> list[np.ndarray]:
    """What enters each layer, and lastly the output.

    The activation x / sqrt(1 + x^2) fits as well as tanh, and costs a browser less.
    """
    found = [inputs]
    for layer in layers:
        summed = found[-1] @ layer[:-1]
        summed += layer[-1]
        found.append(summed if layer is layers[-1] else summed / np.sqrt(1 + summed**2))
    return found


def output_scale(inputs: np.ndarray) -> np.ndarray:
    """ln(N_e r0) is the output times this. It grows with ln K, as N_e is near a power of K."""
    return 3 + inputs[..., 3]


@cache
def network() -> Layers:
    with np.load(WEIGHTS) as stored:
        return list(stored.values())


def interpolated_ne(model: Any, nu: np.ndarray) -> np.ndarray:
    """N_e in generations, and NaN in the gaps. The parameters may be arrays."""
    in_gap = np.any(np.broadcast_arrays(*gaps_at(model, nu).values()), axis=0)
    inputs = inputs_for(model)
    ne = np.exp(activations(network(), inputs)[-1][..., 0] * output_scale(inputs)) / model.r0
    return np.where(in_gap, np.nan, ne)


def ne_over(model: Model, A: ArrayLike, B: ArrayLike) -> np.ndarray:
    """For this model's b, m0, r0 and N, at any A and B that broadcast. NaN in the gaps."""
    A, B = np.asarray(A, float), np.asarray(B, float)
    return interpolated_ne(law.changed(model, A=A, B=B), nu_at(A, model.b, B))


def ne_surface(model: Model) -> np.ndarray:
    """The same along ``phase.AXES``, indexed [B, A]. It is quicker, since nu there is kept."""
    grid = nu_grid(model.b)
    (A, B), nu = np.meshgrid(grid.A, grid.B), grid.nu.copy()
    K = model.N * nu * model.fisher_speed / 2
    is_close = (nu > 1) & (abs(K / LEAST_K - 1) < _NEAR_LEAST_K)
    if is_close.any():
        nu[is_close] = nu_at(A[is_close], model.b, B[is_close])
    return interpolated_ne(law.changed(model, A=A, B=B), nu).astype(np.float32)


def browser_surface() -> dict[str, Any]:
    """What ``Surface`` of ``assets/scripts/surface.js`` is made from, ready for JSON.

    A layer's weights are float32 in Base64: for each unit, one for each input and then its bias.
    """
    layers = [
        {
            "size": layer.shape[1],
            "weights": base64.b64encode(layer.T.astype("<f4").tobytes()).decode(),
        }
        for layer in network()
    ]
    limits = {
        "rounding": ROUNDING,
        "leastK": LEAST_K,
        "mostSpeed": _MOST_SPEED,
        "weakB": _WEAK_B,
        "mostSteepness": _MOST_STEEPNESS,
        "mostGrowth": _MOST_GROWTH,
        "stuckWidth": _STUCK_WIDTH,
        "stuckDiffusion": _STUCK_DIFFUSION,
        "nuError": _NU_ERROR,
    }
    return {"layers": layers, "limits": limits, "gaps": {k: asdict(x) for k, x in GAPS.items()}}
