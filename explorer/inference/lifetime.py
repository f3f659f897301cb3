"""The fitted laws as a model, and its N_e with the fit's uncertainty."""

import math
from typing import TypeVar

import numpy as np

from explorer.inference.fit import LawFit
from explorer.inference.kalman import CAPACITY, FITTED, M_EMPTY, M_FULL, R_EMPTY, R_FULL
from explorer.inference.shapes import root_of
from explorer.jobs.goal import Goal
from explorer.jobs.job import Job
from explorer.jobs.runs import Pausable
from explorer.model import PARAMETERS, Model
from explorer.model.typed import FormulaModel
from explorer.sim.drift.handover import Wanted, estimation_for
from explorer.sim.fronts.plan import plan_for
from explorer.support.formatting import digits
from explorer.support.inputs import InputError
from explorer.theory.prediction import profile

_GOAL = Goal(precision=0.1, seconds=10)  # The time runs out only for huge and slow populations.
_FOR_ENDS = Goal(precision=0.15, seconds=10)
_NOISIER = 2  # Births and deaths this many times more or less variable than the model's are noted.
_NO_COUNTS = 30  # Numbers that are this many times more variable are not of individuals.
_NO_DRIFT = 1e7  # Individuals in a patch. Their noise is too faint to be measured.
_REACH = 1.96  # Standard errors.

T = TypeVar("T")


def _by_noise(fit: LawFit, generation: float) -> float:
    """The individuals in a unit of the counts, if births and deaths vary as in the model."""
    return 1 / max(generation * fit.noise.births, 1e-300)


def individuals_in_a_unit(fit: LawFit, generation: float, is_counted: bool) -> float:
    """Whole numbers are individuals, unless they vary far too much for that, as cells per ml do."""
    by_noise = _by_noise(fit, generation)
    return 1 if is_counted and by_noise > 1 / _NO_COUNTS else by_noise


def convenient_step(fit: LawFit) -> float:
    """A generation for the model where none is known: the unit of time, if that is short enough."""
    laws = fit.laws
    pace = max(abs(laws[R_EMPTY]) / 0.1, laws[R_FULL], 2 * laws[M_EMPTY], 2 * laws[M_FULL])
    return 1.0 if 0.05 <= pace <= 1 else float(f"{0.7 / pace:.1g}")


def model_of(laws: np.ndarray, step: float, generation: float, size: float) -> Model | None:
    """``laws`` were fitted in steps of ``step``, and a full patch has ``size`` individuals.

    Laws beyond the limits of a ``Model`` are typed as formulas. None if those are impossible too.
    """
    m0, m1 = np.maximum(laws[[M_EMPTY, M_FULL]] * generation, 1e-6)
    r0 = (1 + max(laws[R_EMPTY] * step, -0.9)) ** min(generation / step, 300) - 1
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


def _simulated(
    fit: LawFit, draws: np.ndarray, generation: float, per_unit: float, seed: int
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
        model, goal = model_at(side * steepest), _FOR_ENDS if side else _GOAL
        result = model and (
            yield from _alongside(estimation_for(model, goal, "auto", "fast", seed, Wanted.NE))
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


def ne_of(
    fit: LawFit, draws: np.ndarray, generation: float, is_counted: bool, seed: int, notes: list[str]
) -> Pausable[dict[str, float | None]]:
    """The fields of an ``Expansion`` that are about N_e. Any doubts are added to ``notes``."""
    per_unit = individuals_in_a_unit(fit, generation, is_counted)
    by_noise = _by_noise(fit, generation)
    size, factor = fit.laws[CAPACITY] * per_unit, by_noise / per_unit
    is_by_noise = per_unit == by_noise
    if is_by_noise and size > _NO_DRIFT:
        notes.append("There is no N_e: these densities show no drift. Give counts of individuals.")
        return {}
    model = model_of(fit.laws, fit.step, generation, size)
    if model and plan_for(model).scarcity:
        notes.append("There is no N_e: so few individuals lose diversity at no one steady rate.")
        return {}
    if not (found := (yield from _simulated(fit, draws, generation, per_unit, seed))):
        notes.append("There is no N_e: the fitted model shows no steady loss of diversity.")
        return {}
    ne, low, high = found
    if is_by_noise:
        notes.append(
            f"N_e takes a full patch as {digits(size, 2)} individuals, by how much the values vary."
        )
        low, high = low and low / _NOISIER, high and high * _NOISIER
    elif not 1 / _NOISIER < factor < _NOISIER:
        notes.append(
            f"Births and deaths vary {digits(1 / factor, 2)} times as much as in the model, so N_e "
            f"may be {'lower' if factor < 1 else 'higher'}. Any interval allows for that."
        )
        low, high = low and low * min(factor, 1), high and high * min(max(factor, 1), 1000)
    return {"ne": ne, "ne_low": low, "ne_high": high}
