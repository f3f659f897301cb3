"""The theory as tables, which ``assets/handout/theory.js`` reads between their nodes.

In units of Fisher's speed and of the front's width, a wave depends on b, A and B alone. The least
A depends on b, so a negative node of A stands for that share of it.
"""

import base64
import gzip
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
from scipy.special import logit

from explorer.charts.phase import with_ne
from explorer.dashboard.transport.canvas import message_for, packed
from explorer.dashboard.transport.outbox import as_json
from explorer.model import PARAMETERS, Model
from explorer.theory.headcount import individuals_in_front
from explorer.theory.phase import lowest_A, nu_at, pulled_margin
from explorer.theory.prediction import profile
from explorer.theory.regimes import NU_CRITICAL
from explorer.theory.scarcity import LEAST_K
from explorer.theory.surface import network

_SLOW = Model(m0=0.005, r0=0.0005)  # A lattice on which every A and B is allowed.
# The nodes are closest where nu bends. They include the boundaries that are known exactly.
_b = np.r_[np.geomspace(0.25, 1, 19)[:-1], np.geomspace(1, 4, 21)]
_A = np.r_[-1:-0.4:0.025, -0.4:0:0.05, 0:0.1:0.025, 0.1:0.5:0.05, 0.5:2.5:0.125, 2.5:5:0.25]
_A = np.r_[_A, 5:12.1:0.5].round(6)
_B = np.r_[-1:-0.875:0.03125, -0.875:-0.25:0.0625, -0.25:0.5:0.125, 0.5:12.1:0.25]
_NU_UNIT = NU_CRITICAL / 6000  # So that a node on that boundary stays on it.
_FAR = 2.5  # A margin beyond this tells no more, and would compress less.
_SHAPE_UNIT = 0.005  # Widths.
# A shape is only drawn, so it has fewer.
_SHAPE_NODES = (
    np.geomspace(0.25, 4, 7),
    np.array([-1, -0.75, -0.5, -0.25, 0, 0.25, 0.5, 1, 1.5, 2.25, 3.25, 4.5, 6.5, 9, 12]),
    np.array([-1, -0.93, -0.8, -0.6, -0.35, 0, 0.5, 1.2, 2, 3, 4.5, 6.5, 9, 12]),
)
_DIAGRAMS = np.geomspace(0.25, 4, 25)  # The values of b for which one is drawn.
_DENSITIES = [0.9999, 0.999, 0.99, 0.97, 0.9, 0.8, 0.65, 0.5, 0.35, 0.2, 0.1, 0.03, 0.01]
_DENSITIES += [1e-3, 1e-4, 1e-6, 1e-8, 1e-10]


def _grid(b: float, A: np.ndarray, B: np.ndarray) -> tuple[np.ndarray, ...]:
    return tuple(np.meshgrid(np.where(A < 0, -A * lowest_A(b), A), B, indexing="ij"))


def _table(layer_at: Callable[[float], Any], nodes: Sequence[np.ndarray], unit: float) -> Any:
    """``layer_at`` gives the values for one b. They go in 16 bits, as whole units."""
    (b, A, B), limits = nodes, np.iinfo(np.int16)
    layers = np.array([layer_at(each) for each in b])
    values = packed(np.rint(layers / unit).clip(limits.min, limits.max), "<i2")
    return {"b": b.tolist(), "A": A.tolist(), "B": B.tolist(), "unit": unit, "values": values}


@cache
def _speeds(b: float) -> np.ndarray:
    A, B = _grid(b, _A, _B)
    return np.stack([nu_at(A, b, B), pulled_margin(A, b, B).clip(-_FAR, _FAR)], axis=-1)


def _shape(model: Model) -> list[float]:
    """The individuals in the front over N, and where it has each density, both in widths."""
    wave, count = profile(model), individuals_in_front(model)
    assert wave and count
    positions = np.interp(-logit(_DENSITIES), -logit(wave.density), wave.position)
    return [each / model.width for each in (count / model.N, *positions)]


@cache
def _shapes(b: float) -> list[list[float]]:
    A, B = _grid(b, *_SHAPE_NODES[1:])
    return [_shape(replace(_SLOW, A=x, b=b, B=y)) for x, y in zip(A.flat, B.flat, strict=True)]


@cache
def theory() -> dict[str, Any]:
    return {
        "speeds": _table(_speeds, (_b, _A, _B), _NU_UNIT),
        "shapes": _table(_shapes, _SHAPE_NODES, _SHAPE_UNIT),
        "densities": _DENSITIES,
        "layers": [{"size": each.shape[1], "weights": packed(each)} for each in network()],
        "criticalNu": NU_CRITICAL,
        "leastK": LEAST_K,
    }


@cache
def _diagram(b: float) -> list[dict[str, Any]]:
    """The phase diagram with the marker at the origin, and with it at the far side."""
    return [message_for(with_ne(replace(_SLOW, A=A, b=b))) for A in (0, PARAMETERS["A"].high)]


def diagrams() -> dict[str, Any]:
    return {"b": _DIAGRAMS.tolist(), "drawn": list(map(_diagram, _DIAGRAMS))}


def solve(watch: Callable[[float], None]) -> None:
    """Do the slow part of making the tables, and tell ``watch`` the share that is done."""
    parts = (_speeds, _b), (_shapes, _SHAPE_NODES[0]), (_diagram, _DIAGRAMS)
    steps = [(layer_at, b) for layer_at, values in parts for b in values]
    for done, (layer_at, b) in enumerate(steps, 1):
        layer_at(b)
        watch(done / len(steps))


@cache
def compressed() -> str:
    """Both, as Base64. That leaves room in the file for a lecturer's pictures."""
    text = as_json({"theory": theory(), "diagrams": diagrams()})
    return base64.b64encode(gzip.compress(text.encode(), 6, mtime=0)).decode()
