"""The network that shades the phase diagram: its fit, and how near it stays to the solver.

``python -m verification.surface`` fits it afresh, in about half an hour on one core. Do so
after any change to the built-in laws, the tuned model or its calibration.
"""

import itertools
import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
from scipy.linalg import blas, cho_factor, cho_solve, cholesky, solve_triangular
from scipy.optimize import minimize

from explorer import InputError, Model, predict
from explorer.model import PARAMETERS
from explorer.theory.phase import lowest_A
from explorer.theory.surface import (
    WEIGHTS,
    Layers,
    activations,
    gap_for,
    inputs_for,
    ne_over,
    output_scale,
)
from verification.common import Report
from verification.random_models import (
    boundary_models,
    coarse_models,
    diagram_models,
    models_near,
    steep_models,
)

_SIZES = 8, 30, 30, 30, 1
_SHAPES = [(inputs + 1, outputs) for inputs, outputs in itertools.pairwise(_SIZES)]
_COUNT = sum(rows * columns for rows, columns in _SHAPES)
_FIRST_STEPS = (5000, 110), (12_000, 30)  # Models in a step, and steps.
# In each round, models are added near those that are missed most, and all are fitted again.
_ROUNDS, _WORST, _ADDED = 5, 400, 2500
_POLISHES, _ITERATIONS = 6, 150  # In each round.
_RIDGE = 1e-6  # Of the preconditioner's largest entry. It outweighs the rounding of float32.
_CHUNK = 2000
_LARGE_MISS = 0.02  # Of ln N_e. A larger one counts for more than its square.
_MOST_EMPHASIS = 30
_LEAST_DAMPING = 1e-5

MOST_MISS, MOST_EXPONENT_MISS = 0.15, 0.05
_EXPONENT_EVERY = 4  # One model in this many is solved at ten times its N too.
# Diagrams where the surface is steepest, or the solver nearest to failing, and the default one.
_HARD_DIAGRAMS = (
    Model(),
    Model(b=0.25, m0=0.5, r0=0.01, N=10**9),
    Model(b=0.25, m0=0.01, r0=0.01, N=10**9),
    Model(b=0.25, m0=0.085, r0=0.1, N=1000),
    Model(b=0.5, m0=0.02, r0=0.0005, N=10**9),
    Model(b=1, m0=0.01, r0=0.01, N=10**9),
    Model(b=1, m0=0.24, r0=0.075, N=10**8),
    Model(b=4, m0=0.005, r0=0.1, N=10**9),
)


def _unpacked(weights: np.ndarray) -> Layers:
    parts = np.split(weights.astype(np.float32), np.cumsum([np.prod(x) for x in _SHAPES])[:-1])
    return [part.reshape(shape) for part, shape in zip(parts, _SHAPES, strict=True)]


def _misses(weights: np.ndarray, inputs: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    return activations(_unpacked(weights), inputs)[-1][:, 0] * output_scale(inputs) - wanted


def _backwards(
    layers: Layers, found: list[np.ndarray], by_output: np.ndarray
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Backpropagation. From the last layer on: what enters it, and the slopes along its sums."""
    by_sum = by_output[:, None]
    for layer, values in zip(layers[::-1], found[-2::-1], strict=True):
        yield values, by_sum
        room = np.maximum(1 - values**2, 0)
        by_sum = (by_sum @ layer[:-1].T) * room * np.sqrt(room)


def _loss(weights: np.ndarray, inputs: np.ndarray, wanted: np.ndarray) -> tuple[float, np.ndarray]:
    """The mean of miss^2 / 2 + miss^4 / (4 _LARGE_MISS^2), and its gradient."""
    layers, total, gradient = _unpacked(weights), 0.0, np.zeros(_COUNT)
    for part in _chunks(len(wanted)):
        found, scale = activations(layers, inputs[part]), output_scale(inputs[part])
        misses, slopes = found[-1][:, 0] * scale - wanted[part], []
        excess = (misses / _LARGE_MISS) ** 2
        total += float(np.sum(misses**2 * (2 + excess) / 4, dtype=float))
        for values, by_sum in _backwards(layers, found, misses * (1 + excess) * scale):
            slopes += [by_sum.sum(axis=0), (values.T @ by_sum).ravel()]
        gradient += np.concatenate(slopes[::-1])
    return total / len(wanted), gradient / len(wanted)


def _chunks(count: int) -> Iterator[slice]:
    return (slice(start, start + _CHUNK) for start in range(0, count, _CHUNK))


def _normal_equations(
    layers: Layers, inputs: np.ndarray, misses: np.ndarray, emphasis: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Gauss and Newton's matrix (its upper half) and the gradient, for misses times emphasis."""
    curvature, gradient = np.zeros((_COUNT, _COUNT), np.float32, "F"), np.zeros(_COUNT)
    for part in _chunks(len(misses)):
        found, slopes = activations(layers, inputs[part]), []
        for values, by_sum in _backwards(layers, found, emphasis[part] * output_scale(found[0])):
            slopes += [by_sum, (values[:, :, None] * by_sum[:, None, :]).reshape(len(values), -1)]
        jacobian = np.hstack(slopes[::-1])
        curvature = blas.ssyrk(1 / len(misses), jacobian.T, 1, curvature, overwrite_c=True)
        gradient += (emphasis * misses)[part] @ jacobian / len(misses)
    return curvature, gradient


class _Fit:
    """The weights so far, and the solved models that they are fitted to."""

    def __init__(self, seed: int) -> None:
        self._random, self._damping = np.random.RandomState(seed), 1.0
        self.weights = self._random.normal(0, 0.2, _COUNT)
        self._known: dict[Model, float] = {}

    def add(self, models: Iterable[Model]) -> None:
        """Solve these, and fit those outside the gaps from now on."""
        for model in models:
            theory = predict(model)
            if theory.nu and not gap_for(model, np.array(theory.nu)) and theory.ne:
                self._known[model] = theory.ne
        arrays = as_arrays(self._known)
        self._inputs = inputs_for(arrays)
        self._wanted = np.log(np.array([*self._known.values()]) * arrays.r0).astype(np.float32)

    def worst(self, count: int) -> list[Model]:
        models, misses = [*self._known], _misses(self.weights, self._inputs, self._wanted)
        return [models[k] for k in np.argsort(-abs(misses))[:count]]

    def step(self, size: int) -> None:
        """One step of Levenberg and Marquardt's method, on a random sample of this size."""
        chosen = self._random.permutation(len(self._wanted))[:size]
        x, y, layers = self._inputs[chosen], self._wanted[chosen], _unpacked(self.weights)
        misses = _misses(self.weights, x, y)
        typical = max(_LARGE_MISS, 2 * float(misses.std()))
        emphasis = np.sqrt(np.minimum(1 + (misses / typical) ** 2, _MOST_EMPHASIS))
        curvature, gradient = _normal_equations(layers, x, misses, emphasis)
        for _ in range(10):
            with suppress(np.linalg.LinAlgError):  # Rounding can outweigh a small damping.
                damped = cho_factor(curvature + self._damping * np.eye(_COUNT), check_finite=False)
                trial = self.weights - cho_solve(damped, gradient, check_finite=False)
                after = _misses(trial, x, y)
                if np.linalg.norm(emphasis * after) < np.linalg.norm(emphasis * misses):
                    least = max(20 / len(y) * float(np.mean(after**2)), _LEAST_DAMPING)
                    self.weights, self._damping = trial, max(self._damping / 2, least)
                    return
            self._damping *= 4

    def polish(self) -> None:
        """L-BFGS on all the models, preconditioned by Gauss and Newton's matrix."""
        x, y, start = self._inputs, self._wanted, self.weights
        misses = _misses(start, x, y)
        emphasis = np.sqrt(1 + 3 * (misses / _LARGE_MISS) ** 2)  # The root of the loss's curvature.
        curvature, _ = _normal_equations(_unpacked(start), x, misses, emphasis)
        ridge = _RIDGE * curvature.diagonal().max()
        root = cholesky(curvature + ridge * np.eye(_COUNT), check_finite=False)

        def moved(step: np.ndarray) -> np.ndarray:
            return start + _LARGE_MISS * solve_triangular(root, step, check_finite=False)

        def loss(step: np.ndarray) -> tuple[float, np.ndarray]:
            value, gradient = _loss(moved(step), x, y)
            by_step = solve_triangular(root, gradient, trans="T", check_finite=False)
            return value / _LARGE_MISS**2, by_step / _LARGE_MISS

        options = {"maxiter": _ITERATIONS, "maxcor": 30}
        found = minimize(loss, np.zeros(_COUNT), jac=True, method="L-BFGS-B", options=options)
        self.weights = moved(found.x)


def as_arrays(models: Iterable[Model]) -> SimpleNamespace:
    columns = np.array([[getattr(model, name) for name in PARAMETERS] for model in models]).T
    return SimpleNamespace(**dict(zip(PARAMETERS, columns, strict=True)))


def _dense_diagrams(side: int) -> Iterator[Model]:
    """A lattice of points on each of the hard diagrams, closest where the feedback is weak."""
    for diagram in _HARD_DIAGRAMS:
        along_A = np.geomspace(1 + lowest_A(diagram.b), 1 + PARAMETERS["A"].high, 2 * side) - 1
        along_B = np.linspace(PARAMETERS["B"].low, PARAMETERS["B"].high, side // 2)
        for A, B in itertools.product(along_A, along_B):
            with suppress(InputError):
                yield replace(diagram, A=A, B=B)


def _both(model: Model) -> tuple[float, float]:
    """The surface's N_e and the solver's. Each is NaN if there is none."""
    is_solvable = model.has_continuum and not model.oscillates
    solved = predict(model).ne if is_solvable else None
    return float(ne_over(model, model.A, model.B)), solved or math.nan


def _compare(report: Report, place: str, models: Iterable[Model]) -> None:
    pairs, exponent_misses = [], []
    for number, model in enumerate(models):
        shaded, solved = _both(model)
        pairs.append((shaded, solved))
        has_larger = PARAMETERS["N"].high >= 10 * model.N and math.isfinite(shaded / solved)
        if has_larger and number % _EXPONENT_EVERY == 0:
            more_shaded, more_solved = _both(replace(model, N=10 * model.N))
            pairs.append((more_shaded, more_solved))
            exponent_misses.append(math.log10(more_shaded / shaded * solved / more_solved))
    ratios = np.divide(*np.transpose(pairs))
    is_shaded, is_solved = np.isfinite(pairs).T
    misses, unsolved = ratios[is_shaded & is_solved] - 1, int((is_shaded & ~is_solved).sum())
    worst, worst_exponent = np.abs(misses).max(), np.nanmax(np.abs(exponent_misses))
    report.add(
        place=place,
        shaded=int(is_shaded.sum()),
        rms=np.sqrt(np.mean(misses**2)),
        worst=worst,
        exponents=len(exponent_misses),
        worst_exponent=worst_exponent,
        unsolved=unsolved,
        withheld=np.mean(~is_shaded[is_solved]),
    )
    report.claim(f"{place}: N_e misses by {worst:.1%}, at most {MOST_MISS:.0%}", worst <= MOST_MISS)
    report.claim(
        f"{place}: the exponent misses by {worst_exponent:.3f}, at most {MOST_EXPONENT_MISS}",
        worst_exponent <= MOST_EXPONENT_MISS,
    )
    report.claim(f"{place}: {unsolved} are shaded where the solver has no N_e", not unsolved)


def check(count: int = 5000, seed: int = 101) -> Report:
    """On about ``count`` models of each kind. None had a part in the fit or in the rules."""
    report = Report()
    for place, models in (
        ("anywhere", diagram_models(seed)),
        ("ends of the ranges", diagram_models(seed + 1, at_ends=0.8)),
        ("near the boundaries", boundary_models(seed + 2)),
        ("small b, large N", steep_models(seed + 3)),
        ("narrow or fast", coarse_models(seed + 4)),
    ):
        _compare(report, place, itertools.islice(models, count))
    _compare(report, "whole diagrams", _dense_diagrams(math.isqrt(count // len(_HARD_DIAGRAMS))))
    return report


def main() -> None:
    fit = _Fit(seed=1)
    for models, count in (
        (coarse_models(seed=21), 11_000),
        (diagram_models(seed=22, at_ends=0.2), 14_000),
        (boundary_models(seed=23), 12_000),
        (steep_models(seed=24), 4000),
        (diagram_models(seed=25, at_ends=0.8), 3000),
    ):
        fit.add(itertools.islice(models, count))
    for size, steps in _FIRST_STEPS:
        for _ in range(steps):
            fit.step(size)
    for seed in range(_ROUNDS):
        fit.add(itertools.islice(models_near(fit.worst(_WORST), seed), _ADDED))
        for _ in range(_POLISHES):
            fit.polish()
    np.savez(WEIGHTS, *_unpacked(fit.weights))


if __name__ == "__main__":
    main()
