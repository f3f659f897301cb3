"""The laws that a fit allows, and their speed ratio nu.

nu depends on how the laws bend between an empty patch and a full one, which counts show only
faintly. So laws of a few other shapes are drawn too, each as often as the counts favour it.
The shapes' weights were chosen on simulations, and checked on others.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize.elementwise import find_root

from explorer.inference.bends import LINEAR, SHAPES, STEEPEST, LocalLikelihood
from explorer.inference.fit import LawFit
from explorer.inference.kalman import (
    CAPACITY,
    FITTED,
    M_BENDS,
    M_EMPTY,
    M_FULL,
    M_POWERS,
    R_BENDS,
    R_EMPTY,
    R_FULL,
    R_POWERS,
    SLOPES,
)
from explorer.inference.laws import GROWTH, MIGRATION, RHO, ROOM
from explorer.theory.regimes import NU_CRITICAL, PULLED, REGIMES
from explorer.theory.shooting import Mesh, mismatch

DRAWS = 2000
_MESH = Mesh.spanning(-28, 6, 0.2)
_FASTEST = 30  # A nu above this counts as infinite.
# Shapes differ at the tip, where a few lucky individuals can favour the wrong one. So the logarithm
# of their likelihood is divided by this.
_CAUTION = 3
_DOUBT_PER_GROWTH = 0.15  # Chosen on simulations; ``verification/life_cycles.py`` tries others.
_MOST_GROWTH = 4  # In a generation. Beyond it the doubt would swamp all else.
_MIDDLE_OF_BAND = (1 + NU_CRITICAL) / 2  # The nu that must be ruled out to name a front pulled.
CONFIDENCE, RULED_OUT = 0.95, 0.025
_REJECTED = 2  # A loss of log-likelihood that rejects a shape, at about the 5% level.
_ROUGHNESS = 0.01  # The filter's own approximations, as a share of each parameter.


@dataclass(frozen=True, eq=False)
class Draws:
    """Rows of laws, indexed as in ``kalman.py``."""

    plain: np.ndarray  # Without bends, as in the built-in model at b = 1.
    mixed: np.ndarray  # Of all shapes.
    # Of the ``STEEPEST`` shapes, indexed [row, shape]. A rejected shape repeats ``mixed``.
    steepest: np.ndarray


def _without_negative_feedback(laws: np.ndarray) -> np.ndarray:
    """Draws that lean to negative feedback may do so by luck, so they are centred on none."""
    for empty, full in (M_EMPTY, M_FULL), (R_EMPTY, R_FULL):
        when_empty, when_full = laws[:, [empty, full]].mean(axis=0)
        laws[:, empty] *= when_full / when_empty if when_empty > when_full > 0 else 1
    return laws


def _draws_around(fit: LawFit, dice: np.random.RandomState) -> Draws:
    """From a normal distribution around each shape's best parameters."""
    noise, rough = dice.standard_normal((2, DRAWS, SLOPES))
    rough[:, FITTED:] = 0

    def drawn(likelihood: LocalLikelihood, shape: np.ndarray) -> np.ndarray:
        best = likelihood.fit(shape)
        laws = best.laws + noise @ (best.sensitivity @ root_of(likelihood.score_covariance)).T
        return np.asarray(laws * (1 + _ROUGHNESS * rough))

    gains = np.array([fit.closest.fit(shape).gain for shape, _ in SHAPES])
    evidence = np.log([prior for _, prior in SHAPES]) + gains / _CAUTION
    chances = np.exp(evidence - evidence.max())
    chances /= chances.sum()
    which = np.searchsorted(np.cumsum(chances), (np.arange(DRAWS) + 0.5) / DRAWS)
    each = np.array([drawn(fit.closest, shape) for shape, _ in SHAPES])
    mixed = each[which, np.arange(DRAWS)]
    best = gains[:-1].max()  # The last shape has more parameters.
    steepest = [
        _without_negative_feedback(drawn(fit.closest, shape)[:, :FITTED]) @ shape.T
        if best - fit.closest.fit(shape).gain < _REJECTED
        else mixed
        for shape in STEEPEST
    ]
    return Draws(drawn(fit.straight, LINEAR), mixed, np.stack(steepest, axis=1))


def draw_laws(fits: Sequence[tuple[LawFit, float]], dice: np.random.RandomState) -> Draws:
    """From each fit as often as its chance. Growth is per step of the first."""
    step, parts = fits[0][0].step, [_draws_around(fit, dice) for fit, _ in fits]
    for (fit, _), part in zip(fits, parts, strict=True):
        growth = fit.laws[R_EMPTY] * fit.step or 1e-12  # Shorter steps compound, so they need less.
        compounding = ((1 + growth) ** (step / fit.step) - 1) / (growth * step / fit.step)
        for laws in part.plain, part.mixed, part.steepest:
            laws[..., np.r_[R_EMPTY, R_FULL, R_BENDS]] *= compounding
    chances = [chance for _, chance in fits]
    rows = dice.choice(len(fits), DRAWS, p=chances), np.arange(DRAWS)
    kinds = zip(*((x.plain, x.mixed, x.steepest) for x in parts), strict=True)
    return Draws(*(np.array(kind)[rows] for kind in kinds))


def roughened(draws: Draws, growth: float, dice: np.random.RandomState) -> Draws:
    """With the doubts that come of growing by this share in a generation, which is fast.

    Real laws then curve far more than ours, so each rate has an error that is not chance's. And
    growth that slackens early offsets feedback on dispersal less than the continuum theory says.
    So every other draw for nu goes without that slackening.
    """
    plain, mixed = draws.plain.copy(), draws.mixed.copy()
    doubt = _DOUBT_PER_GROWTH * min(growth, _MOST_GROWTH)
    plain[:, :CAPACITY] *= np.exp(doubt * dice.standard_normal((DRAWS, CAPACITY)))
    mixed[::2, R_FULL] = mixed[::2, [R_EMPTY, R_FULL]].max(axis=1)
    mixed[::2, R_BENDS] = np.maximum(mixed[::2, R_BENDS], 0)
    return Draws(plain, mixed, draws.steepest)


def root_of(covariance: np.ndarray) -> np.ndarray:
    """A matrix whose product with its transpose is the covariance, whatever the units."""
    scale = np.sqrt(np.maximum(np.diag(covariance), 1e-150))
    values, vectors = np.linalg.eigh(covariance / np.outer(scale, scale))
    return np.asarray(scale[:, None] * (vectors * np.sqrt(np.maximum(values, 0))) @ vectors.T)


def migration(laws: np.ndarray, rho: np.ndarray) -> np.ndarray:
    """m(rho) for each row of plain laws."""
    return np.asarray(laws[..., [M_EMPTY, M_FULL]] @ [term(rho) for term in MIGRATION])


def growth(laws: np.ndarray, rho: np.ndarray) -> np.ndarray:
    """r(rho) for each row of plain laws."""
    return np.asarray(laws[..., [R_EMPTY, R_FULL]] @ [term(rho) for term in GROWTH])


def _forces(laws: np.ndarray) -> np.ndarray:
    """D r / (1 - rho) on the mesh, in units that make it 1 at the tip and Fisher's speed 2."""
    rho = _MESH.density
    # D is the slope of rho m / 2.
    D = laws[:, [M_EMPTY, M_FULL]] @ [(RHO * term).deriv()(rho) for term in MIGRATION]
    D += laws[:, M_BENDS] @ [(1 + b) * rho**b - 2 * rho for b in M_POWERS]
    r = laws[:, [R_EMPTY, R_FULL]] @ [(term // ROOM)(rho) for term in GROWTH]
    r += laws[:, R_BENDS] @ [rho**b - rho for b in R_POWERS]
    return np.asarray(
        np.maximum(D / laws[:, [M_EMPTY]], 1e-3) * np.maximum(r / laws[:, [R_EMPTY]], 1e-3)
    )


def nu_of(laws: np.ndarray) -> np.ndarray:
    """For each row. It is infinite where a sparse population does not grow or does not move."""
    laws = np.pad(laws, ((0, 0), (0, SLOPES - laws.shape[1])))
    nu, has_tip = np.full(len(laws), np.inf), (laws[:, [M_EMPTY, R_EMPTY]] > 0).all(axis=1)
    forces = _forces(laws[has_tip])

    def gap(nu: np.ndarray, rows: np.ndarray) -> np.ndarray:
        return mismatch(_MESH, 2 * nu, forces[rows.astype(int)])

    if has_tip.any():
        rows = np.arange(len(forces))
        found = find_root(gap, (1, _FASTEST), args=(rows,), tolerances={"xatol": 1e-4})
        is_pulled = gap(np.ones(len(rows)), rows) >= 0
        nu[has_tip] = np.where(is_pulled, 1, np.where(found.success, found.x, np.inf))
    return nu


def chances_of(nu: np.ndarray) -> dict[str, float]:
    counts = np.bincount(np.searchsorted([1, NU_CRITICAL], nu), minlength=len(REGIMES))
    return dict(zip(REGIMES, (counts / len(nu)).tolist(), strict=True))


def plausible_laws(draws: Draws) -> tuple[np.ndarray, np.ndarray]:
    """The draws that a verdict rests on, and their nu.

    Feedback that is nearly complete in the sparsest patches pushes a front and hardly shows in the
    counts, so "pulled" could rest on the priors alone. Unless the counts rule out a front of such a
    shape in the middle of the semi-pushed band, that shape gets half of the draws.
    """
    laws, nu = draws.mixed.copy(), nu_of(draws.mixed)
    for steep in draws.steepest.swapaxes(0, 1):
        if chances_of(nu)[PULLED] >= CONFIDENCE:
            hidden = nu_of(steep)
            if np.mean(hidden > _MIDDLE_OF_BAND) >= RULED_OUT:
                laws[1::2], nu[1::2] = steep[1::2], hidden[1::2]
    return laws, nu
