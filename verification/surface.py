"""The network that shades the phase diagram: its fit, and how near it stays to the solver.

``python -m verification.surface`` fits it afresh, in about ten minutes on one core. Do so
after any change to the built-in laws, the tuned model or its calibration.
"""

import itertools
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
from scipy.linalg import blas, solve

from explorer import Model, predict
from explorer.model import PARAMETERS
from explorer.theory.phase import AXES, isoclines
from explorer.theory.regimes import NU_CRITICAL
from explorer.theory.surface import (
    WEIGHTS,
    Layers,
    activations,
    inputs_for,
    ne_surface,
    output_scale,
)
from verification.common import Report
from verification.random_models import diagram_models

_MODELS = 100_000  # About four in five have an N_e.
_SIZES = 6, 24, 24, 24, 1
_ROUNDS = (6000, 150), (20_000, 60), (_MODELS, 25)  # Models in a step, and steps.
_SHAPES = 0.25, 0.35, 0.5, 0.7, 1, 1.4, 2, 2.8, 4  # The values of b whose boundaries are checked.
_CHUNK = 5000
_LARGE_MISS = 0.03  # Of ln N_e. A larger one counts for more than its square.


def _unpacked(weights: np.ndarray) -> Layers:
    shapes = [(inputs + 1, outputs) for inputs, outputs in itertools.pairwise(_SIZES)]
    parts = np.split(weights.astype(np.float32), np.cumsum([np.prod(x) for x in shapes])[:-1])
    return [part.reshape(shape) for part, shape in zip(parts, shapes, strict=True)]


def _misses(layers: Layers, inputs: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    return activations(layers, inputs)[-1][:, 0] * output_scale(inputs) - wanted


def _slopes(layers: Layers, inputs: np.ndarray) -> np.ndarray:
    """Of each miss along each weight, by backpropagation."""
    entering, slopes = activations(layers, inputs)[:-1], []
    by_sum = output_scale(inputs)[:, None]
    for layer, values in zip(layers[::-1], entering[::-1], strict=True):
        slopes += [by_sum, (values[:, :, None] * by_sum[:, None, :]).reshape(len(inputs), -1)]
        by_sum = (by_sum @ layer[:-1].T) * (1 - values**2)
    return np.hstack(slopes[::-1])


def fit(inputs: np.ndarray, wanted: np.ndarray) -> Layers:
    """Levenberg and Marquardt's method, on ever larger samples of the models."""
    random, damping = np.random.RandomState(1), 1.0
    count = sum((each + 1) * outputs for each, outputs in itertools.pairwise(_SIZES))
    weights = random.normal(0, 0.2, count)
    for size in (size for size, steps in _ROUNDS for _ in range(steps)):
        chosen = random.permutation(len(wanted))[:size]
        x, y, layers = inputs[chosen], wanted[chosen], _unpacked(weights)
        misses = _misses(layers, x, y)
        emphasis = np.sqrt(1 + np.minimum(abs(misses) / _LARGE_MISS, 5)).astype(np.float32)
        curvature, gradient = np.zeros((count, count)), np.zeros(count)
        for part in (slice(k, k + _CHUNK) for k in range(0, len(y), _CHUNK)):
            slopes = _slopes(layers, x[part]) * emphasis[part, None]
            curvature += blas.ssyrk(1 / len(y), slopes.T)
            gradient += (emphasis * misses)[part] @ slopes / len(y)
        for _ in range(10):
            damped = curvature + damping * np.eye(count)
            trial = weights - solve(damped, gradient, assume_a="sym", check_finite=False)
            after = _misses(_unpacked(trial), x, y)
            if np.linalg.norm(emphasis * after) < np.linalg.norm(emphasis * misses):
                weights, damping = trial, max(damping / 2, 20 / len(y) * np.mean(after**2), 1e-6)
                break
            damping *= 4
    return _unpacked(weights)


def as_arrays(models: Iterable[Model]) -> SimpleNamespace:
    columns = np.array([[getattr(model, name) for name in PARAMETERS] for model in models]).T
    return SimpleNamespace(**dict(zip(PARAMETERS, columns, strict=True)))


def check(count: int = 6000) -> Report:
    """On models that the fit never saw. Half are moved to a boundary between the regimes."""
    report, misses, unsolved = Report(), defaultdict(list), 0
    for number, drawn in enumerate(itertools.islice(diagram_models(seed=2), count)):
        A, B, place = drawn.A, drawn.B, "anywhere"
        if number % 2:
            drawn = replace(drawn, b=_SHAPES[number % len(_SHAPES)], A=0)
            boundary = isoclines(drawn.b)[1 if number % 4 == 1 else NU_CRITICAL]
            (A, B), place = boundary[number // 4 % len(boundary)], "at a boundary"
        column, row = (int(abs(axis - x).argmin()) for axis, x in zip(AXES, (A, B), strict=True))
        shaded = ne_surface(drawn)[row, column]
        if np.isnan(shaded):
            continue
        model = replace(drawn, A=AXES[0][column], B=AXES[1][row])
        if solved := predict(model).ne:
            misses[place].append(float(shaded) / solved - 1)
        else:
            unsolved += 1
    for place, found in misses.items():
        rms, worst = np.sqrt(np.mean(np.square(found))), np.abs(found).max()
        report.add(place=place, models=len(found), rms=rms, worst=worst)
        report.claim(f"{place}: {rms:.1%} rms, and at worst {worst:.1%}, within 15%", worst <= 0.15)
    report.add(place="shaded, where the solver finds no wave", models=unsolved)
    return report


def main() -> None:
    drawn = itertools.islice(diagram_models(seed=1), _MODELS)
    known = {model: ne for model in drawn if (ne := predict(model).ne)}
    models = as_arrays(known)
    np.savez(WEIGHTS, *fit(inputs_for(models), np.log(np.array([*known.values()]) * models.r0)))


if __name__ == "__main__":
    main()
