"""The fitted laws as a model, and its N_e with the fit's uncertainty."""

import math
from typing import TypeVar

import numpy as np

from explorer.inference.fit import Fit
from explorer.inference.kalman import CAPACITY, FITTED, M_EMPTY, M_FULL, R_EMPTY, R_FULL
from explorer.inference.shapes import root_of
from explorer.jobs.goal import Goal
from explorer.jobs.job import Job
from explorer.jobs.runs import Pausable
from explorer.model import PARAMETERS, Model
from explorer.model.typed import FormulaModel
from explorer.sim.drift.handover import estimation_for
from explorer.support.inputs import InputError
from explorer.theory.prediction import profile

_GOAL = Goal(precision=0.1, seconds=20)  # The time runs out only for huge and slow populations.
_REACH = 1.96  # Standard errors.

T = TypeVar("T")


def convenient_step(fit: Fit) -> float:
    """A generation for the model where none is known: the unit of time, if that is short enough."""
    laws = fit.laws
    pace = max(abs(laws[R_EMPTY]) / 0.1, laws[R_FULL], 2 * laws[M_EMPTY], 2 * laws[M_FULL])
    return 1.0 if 0.05 <= pace <= 1 else float(f"{0.7 / pace:.1g}")


def model_of(laws: np.ndarray, step: float, generation: float, size: float) -> Model | None:
    """``laws`` were fitted in steps of ``step``, and a full patch has ``size`` individuals.

    Laws beyond the limits of a ``Model`` are typed as formulas. None if those are impossible too.
    """
    m0, m1 = np.maximum(laws[[M_EMPTY, M_FULL]] * generation, 1e-6)
    r0 = (1 + max(laws[R_EMPTY] * step, -0.9)) ** (generation / step) - 1
    r1 = 1 - max(1 - max(laws[R_FULL], 0) * step, 0) ** (generation / step)
    N = round(min(max(size, PARAMETERS["N"].low), PARAMETERS["N"].high))
    try:
        return Model(A=m1 / m0 - 1, B=r1 / (r0 or 1e-30) - 1, m0=m0, r0=r0, N=N)
    except InputError:
        pass
    try:
        return FormulaModel(
            migration=f"{m0:.4g} * (1 - rho) + {m1:.4g} * rho",
            growth=f"(1 - rho) * ({r0:.4g} * (1 - rho) + {r1:.4g} * rho)",
            N=N,
        )
    except InputError:
        return None


def _alongside(job: Job[T]) -> Pausable[T]:
    """Do another job's steps as our own."""
    while step := job.take():
        step()
        yield
    return job.stop()


def _theory_ne(model: Model | None) -> float:
    """The logarithm of a quick N_e. It is rough, and only shows which way N_e rises."""
    shape = profile(model, finite=True) if model else None
    if not model or not shape or shape.ancestors is None:
        return math.nan
    merging = shape.ancestors**2 / np.maximum(shape.density, 1e-300)
    return math.log(model.N / np.trapezoid(merging, shape.position))


def lifetime(
    fit: Fit, draws: np.ndarray, generation: float, per_unit: float, seed: int
) -> Pausable[tuple[float, float | None, float | None] | None]:
    """N_e and the ends of its interval. ``per_unit`` is the individuals in a unit of the counts.

    N_e is simulated three times: for the fit, and for the laws at the edge of its uncertainty
    where the theory's N_e is lowest and highest.
    """

    def model_at(move: np.ndarray) -> Model | None:
        laws = fit.laws + move
        return model_of(laws, fit.step, generation, laws[CAPACITY] * per_unit)

    axes, slopes = root_of(np.cov(draws[:, :FITTED].T)), []
    for axis in axes.T:
        slopes.append(_theory_ne(model_at(axis)) - _theory_ne(model_at(-axis)))
        yield
    # Without a theory, more feedback and less growth at low density are what raise N_e.
    if not np.isfinite(slopes).all() or not any(slopes):
        slopes = list(axes.T @ (np.array([-1, 1, -2, 1, 1]) / np.maximum(abs(fit.laws), 1e-30)))
    steepest, found = _REACH * axes @ slopes / np.linalg.norm(slopes), []
    for side in 0, -1, 1:
        model = model_at(side * steepest)
        result = model and (
            yield from _alongside(estimation_for(model, _GOAL, "auto", "fast", seed))
        )
        if result and result.ne and result.precision and result.well_defined:
            found.append((math.log(result.ne), result.precision))
        elif side == 0:
            return None
        else:
            found.append((math.nan, math.nan))
    (centre, precision), *ends = found
    shifts = np.array([end - centre for end, _ in ends])
    below, above = (
        math.nan if np.isnan(own) else math.hypot(max(np.nanmax(side * shifts), 0), precision)
        for side, own in zip((-1, 1), shifts, strict=True)
    )
    low, high = math.exp(centre - below), math.exp(centre + above)
    return math.exp(centre), None if math.isnan(low) else low, None if math.isnan(high) else high
