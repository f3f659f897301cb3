"""The laws that best predict each census from those before it.

Each count's error of prediction is weighted by its slopes over its variance, and the fit makes
those sums vanish. The weights depend on earlier censuses alone, so they bring no bias.
"""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import lsq_linear

from explorer.inference.bends import LINEAR, LocalLikelihood, inverse
from explorer.inference.kalman import (
    CAPACITY,
    FITTED,
    FORECAST,
    M_EMPTY,
    M_FULL,
    MISCOUNT,
    R_EMPTY,
    R_FULL,
    SLOPES,
    SURPRISE,
    VARIANCE,
    Noise,
)
from explorer.inference.predictor import Clock, Predictor, first_clock
from explorer.jobs.runs import Pausable
from explorer.measurements.censuses import Censuses

FITTING = 0.5  # The share of a group's work that its fit is.
_ITERATIONS = 40
_PILOT = 16  # About this many populations of a large table are fitted first.
_CAUTION = 4  # The likelihood is only roughly right, so its logarithm is divided by this.
_UNLIKELY = 0.05  # A length of generation with less of the best one's chance is dropped.
_FAR_WORSE = -2 * _CAUTION * math.log(_UNLIKELY)  # The same, as a difference in misfit.
_FAR = 2  # A shape that gains this much in the logarithm of the likelihood is fitted anew.
_HOPE = 3  # Fitting it anew is taken to lower the misfit by at most this many times its gain.
_SETTLED = 0.05  # A step of this many standard errors ends the fit.
_NEAR = 0.5  # One of this many is good enough, once the iterations have run out.
_LEAST_DAMPING = 1 / 8  # The share of a step that is taken, at the least.
_HUGE = 1e60  # No count or variance is this large, and its square can still be summed.
_LEAST_COUNTING = 0.003**2  # Without any error in counting, full patches would weigh infinitely.


@dataclass(frozen=True, eq=False)
class LawFit:
    """Rates are per unit of the table's time, for the steps of the ``clock``, in patches."""

    laws: np.ndarray  # Indexed as in ``kalman.py``, up to ``FITTED``.
    noise: Noise
    clock: Clock
    has_settled: bool
    straight: LocalLikelihood  # At ``laws``.
    closest: LocalLikelihood  # At the best laws of any shape, if the counts clearly favour another.
    misfit: float  # For comparing fits with different clocks.

    @property
    def step(self) -> float:
        return self.clock.step


Fits = list[tuple[LawFit, float]]  # The one to report and then any others, each with its chance.


def _counted(notes: Sequence[np.ndarray]) -> np.ndarray:
    """A row for each count that was made."""
    rows = np.concatenate([each.reshape(-1, FORECAST + 1) for each in notes])
    return rows[~np.isnan(rows[:, SURPRISE])]


def _misfit(rows: np.ndarray) -> float:
    """Minus twice a log likelihood that a few wild counts cannot rule."""
    squares = rows[:, SURPRISE] ** 2 / rows[:, VARIANCE]
    total = np.sum(np.log(rows[:, VARIANCE]) + 5 * np.log1p(squares / 4))
    return float(total) if len(rows) and np.isfinite(rows).all() else math.inf


def _rough_start(predictor: Predictor) -> Pausable[tuple[np.ndarray, Noise]]:
    """The best of a few laws without feedback."""
    peaks = np.concatenate([np.nanmax(each.counts, axis=1) for each in predictor.populations])
    capacity = float(np.quantile(peaks[peaks > 0], 0.7))
    noise, best = Noise(0.02 * capacity / predictor.gap, 0.1**2), (math.inf, np.zeros(FITTED))
    for moves, growth in itertools.product((0.3, 2), (0.15, 1)):  # Between two censuses.
        rates = np.minimum(np.array([moves, growth]) / predictor.gap, 0.4 / predictor.clock.step)
        laws = np.array([rates[0], rates[0], rates[1], rates[1], capacity])
        predictor.adapt(np.array([rates[0], rates[0], 0, 0, capacity]))
        misfit = _misfit(_counted((yield from predictor.notes(LINEAR @ laws, noise))))
        best = min(best, (misfit, laws), key=lambda each: each[0])
    return best[1], noise


def _reach(laws: np.ndarray, step: float, gap: float) -> tuple[np.ndarray, np.ndarray]:
    """How far the laws may move each way: not far at once, and staying possible in one step."""
    moves, growth = max(laws[M_EMPTY], laws[M_FULL]), max(*abs(laws[[R_EMPTY, R_FULL]]), 0.1 / gap)
    reach = np.array([moves, moves, growth, 2 * growth, 0.3 * laws[CAPACITY]]) / 2
    lowest = np.array([1e-4 / gap, 1e-4 / gap, -0.5 / step, 0, 0])
    highest = np.array([0.95, 0.95, 5, 1, math.inf]) / step
    return np.maximum(-reach, lowest - laws), np.minimum(reach, highest - laws)


def _next_move(
    slopes: np.ndarray, surprises: np.ndarray, limits: tuple[np.ndarray, np.ndarray]
) -> np.ndarray:
    """One step of Gauss and Newton's method, within the limits."""
    triangle = np.asarray(np.linalg.qr(np.column_stack([slopes, surprises]), mode="r"))
    size = limits[1] - limits[0]
    bounds = limits[0] / size, limits[1] / size
    shares = lsq_linear(triangle[:, :FITTED] * size, triangle[:, FITTED], bounds, method="bvls").x
    return np.asarray(size * shares)


def _next_noise(rows: np.ndarray, noise: Noise) -> Noise:
    """Scale both parts of the variance, so that they match the squares of the surprises."""
    counting = rows[:, MISCOUNT] / rows[:, VARIANCE]
    # Where nobody is expected, a variance of 0 cannot be scaled and tells nothing.
    is_telling = rows[:, FORECAST] > 0.002 * rows[:, FORECAST].max()
    squares = np.minimum(rows[:, SURPRISE] ** 2 / rows[:, VARIANCE], 25)[is_telling]
    parts = np.column_stack([1 - counting, counting])[is_telling]
    factors = lsq_linear(parts, squares, (1 / 5, 5), method="bvls").x if len(parts) else (1, 1)
    return Noise(
        noise.births * factors[0], min(max(noise.counting * factors[1], _LEAST_COUNTING), 1)
    )


def _sums(notes: Sequence[np.ndarray]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The score, the information and the score's covariance.

    Censuses' scores are uncorrelated, and there are many of them. Lasting differences between
    populations would correlate them, so the covariance is scaled up by as much as those show.
    """
    scores, information = [], np.zeros((SLOPES, SLOPES))
    for each in notes:
        weights = np.where(np.isnan(each[..., SURPRISE]), 0, 1 / each[..., VARIANCE])
        weighted = each[..., :SLOPES] * weights[..., None]
        scores.append(np.einsum("tpk,tp->tk", weighted, np.nan_to_num(each[..., SURPRISE])))
        information += np.einsum("tpk,tpl->kl", weighted, each[..., :SLOPES])
    censuses, populations = np.concatenate(scores), np.array([each.sum(axis=0) for each in scores])
    # With few censuses their own scatter is unreliable, so the expected one counts as ten more.
    scatter = (
        (censuses.T @ censuses + 10 * information / len(censuses))
        * len(censuses)
        / max(len(censuses) + 10 - FITTED, 1)
    )
    own, count = populations[:, :FITTED], len(populations)
    if count > 1:
        excess = np.trace(inverse(scatter[:FITTED, :FITTED]) @ own.T @ own) / FITTED
        scatter *= max(excess * count / (count - 1), 1)
    return censuses.sum(axis=0), information, scatter


def _is_stable(notes: Sequence[np.ndarray]) -> bool:
    """Laws that are too strong for their steps make the patches oscillate, and then overflow."""
    return all((abs(np.delete(each, SURPRISE, axis=-1)) < _HUGE).all() for each in notes)


def _calmed(
    predictor: Predictor, shape: np.ndarray, laws: np.ndarray, noise: Noise
) -> Pausable[tuple[np.ndarray, list[np.ndarray]]]:
    """The laws, with their rates halved until they are stable, and their notes."""
    for _ in range(_ITERATIONS):
        if _is_stable(notes := (yield from predictor.notes(shape @ laws, noise))):
            break
        laws = np.append(laws[:CAPACITY] / 2, laws[CAPACITY])
    return laws, notes


def _settle(
    predictor: Predictor,
    shape: np.ndarray,
    laws: np.ndarray,
    noise: Noise,
) -> Pausable[LawFit]:
    laws, notes = yield from _calmed(predictor, shape, laws, noise)
    has_settled, damping, last_move = False, 1.0, np.zeros(FITTED)
    for iteration in range(_ITERATIONS):
        yield FITTING * (1 - 0.85**iteration)
        rows = _counted(notes)
        errors = np.sqrt(rows[:, VARIANCE])
        slopes, surprises = rows[:, :SLOPES] @ shape / errors[:, None], rows[:, SURPRISE] / errors
        move = _next_move(slopes, surprises, _reach(laws, predictor.clock.step, predictor.gap))
        new_noise = _next_noise(rows, noise)
        distance = np.linalg.norm(slopes @ move)
        has_settled = bool(distance < _NEAR)
        if distance < _SETTLED and np.allclose(new_noise, noise, 0.03, 0):
            break
        is_turning = (slopes @ move) @ (slopes @ last_move) < 0
        damping = max(damping / 2, _LEAST_DAMPING) if is_turning else min(1.5 * damping, 1)
        trial, last_move = laws + damping * move, move
        predictor.adapt(trial)
        trial_notes = yield from predictor.notes(shape @ trial, new_noise)
        if _is_stable(trial_notes):
            laws, noise, notes = trial, new_noise, trial_notes
        elif damping > _LEAST_DAMPING:
            last_move = -move
        else:  # Even the shortest step is unstable, and would be tried for ever.
            laws, notes = yield from _calmed(predictor, shape, trial, new_noise)
            noise = new_noise
    # In empty patches the floor of the variance would decide, and that differs between fits.
    occupied = [
        x[each.counts[1:] > 0] for x, each in zip(notes, predictor.populations, strict=True)
    ]
    misfit = _misfit(np.concatenate(occupied))
    likelihood = LocalLikelihood(shape @ laws, *_sums(notes))
    return LawFit(laws, noise, predictor.clock, has_settled, likelihood, likelihood, misfit)


def _refitted(predictor: Predictor, fit: LawFit, to_beat: float) -> Pausable[LawFit]:
    """A local likelihood misjudges distant laws, so a far better shape is fitted afresh.

    That is a waste if even so the misfit would stay above ``to_beat``.
    """
    shape, gain = fit.straight.likeliest_shape()
    if not gain > _FAR or fit.misfit - _HOPE * gain > to_beat:
        return fit
    bent = yield from _settle(predictor.on(fit.clock), shape, fit.laws, fit.noise)
    is_better = bent.has_settled and bent.misfit < fit.misfit
    return replace(fit, closest=bent.closest, misfit=bent.misfit) if is_better else fit


def _possible_generations(predictor: Predictor, smooth: LawFit) -> set[float]:
    """The time between censuses, the unit of time, and the time that renews the population."""
    renewal = 1 / smooth.noise.births if predictor.is_counted else math.inf
    steps = {predictor.gap / max(round(predictor.gap / x), 1) for x in (math.inf, 1, renewal)}
    return {x for x in steps if x > smooth.step and x * smooth.laws[M_EMPTY] < 1.5}


def _from_scratch(
    predictor: Predictor, generation: float | None, near: LawFit | None
) -> Pausable[list[LawFit]]:
    if near:
        laws, noise = near.laws, near.noise
        predictor.adapt(laws)
    else:
        laws, noise = yield from _rough_start(predictor)
    first = yield from _settle(predictor, LINEAR, laws, noise)
    fits = [first]
    for step in () if generation else sorted(_possible_generations(predictor, first)):
        own = predictor.on(replace(first.clock, step=step, is_discrete=True))
        start = np.append(np.minimum(first.laws[:CAPACITY], 0.8 / step), first.laws[CAPACITY])
        fits.append((yield from _settle(own, LINEAR, start, first.noise)))
    return fits


def _from_a_pilot(
    predictor: Predictor, generation: float | None, near: LawFit | None
) -> Pausable[list[LawFit]]:
    """Some of the populations are enough to find a start, and to rule out most generations."""
    some, fits = predictor.populations[:: len(predictor.populations) // _PILOT], []
    pilots = yield from fit_laws(some, generation, predictor.clock.moves_last, near)
    for pilot, _ in pilots:
        own = predictor if generation else predictor.on(pilot.clock)
        own.adapt(pilot.laws)
        fits.append((yield from _settle(own, LINEAR, pilot.laws, pilot.noise)))
    return fits


def is_far_better(fit: LawFit, other: LawFit) -> bool:
    return fit.misfit < other.misfit - _FAR_WORSE


def fit_laws(
    populations: Sequence[Censuses],
    generation: float | None,
    moves_last: bool,
    near: LawFit | None = None,
) -> Pausable[Fits]:
    """The fit to report, and then any others that the counts allow, each with its chance.

    There are others only without a ``generation``. Time is then continuous, but whole generations
    spread a population differently, and that could pass for feedback. So a few lengths of a
    generation are tried too. Each population needs two censuses.
    The search starts from the laws of ``near``, if that is given.
    """
    clock = replace(first_clock(populations, generation), moves_last=moves_last)
    predictor = Predictor(populations, clock)
    search = _from_a_pilot if len(populations) >= 3 * _PILOT else _from_scratch
    fits = yield from search(predictor, generation, near)
    to_beat = min(each.misfit for each in fits) + _FAR_WORSE
    for k, each in enumerate(fits):
        fits[k] = yield from _refitted(predictor, each, to_beat)
    misfits = np.array([min(each.misfit, 1e300) for each in fits])
    chances = np.exp((misfits.min() - misfits) / 2 / _CAUTION)
    kept = [k for k in range(len(fits)) if chances[k] > _UNLIKELY]
    kept.sort(key=lambda k: (fits[k].clock.is_discrete, -chances[k]))
    return [(fits[k], chances[k] / chances[kept].sum()) for k in kept]
