"""Predicting each count from all earlier ones, with a Kalman filter. Compiled.

An error in counting looks like dispersal and like crowding, so the last census is a poor start
for the next prediction. The filter starts from its best guess at the true counts instead. It
carries their mean, their covariance, and the slope of that mean in each parameter. Only patches
near each other are correlated, so the covariance is a band, and a row of the band is a patch.
"""

from typing import NamedTuple

import numpy as np
from numpy.polynomial import Polynomial

from explorer.inference.laws import GROWTH, MIGRATION, RHO, ROOM
from explorer.support.compiler import helper, kernel

# The fitted parameters: m and r / (1 - rho) in an empty patch and in a full one, and the capacity.
M_EMPTY, M_FULL, R_EMPTY, R_FULL, CAPACITY = range(5)
# Bends of the laws towards other powers of rho. Each is the factor of rho^power - rho.
M_BENDS, R_BENDS = slice(5, 9), slice(9, 12)
M_POWERS, R_POWERS = (0.25, 0.5, 2.0, 4.0), (0.25, 0.5, 2.0)
M_QUARTER, M_ROOT, M_SQUARE, M_FOURTH, R_QUARTER, R_ROOT, R_SQUARE = range(5, 12)
# The share of the diffusion from moves of two patches. It is held at 0, but its slope is kept.
JUMPS = 12
FITTED, SLOPES = 5, 13
# What is noted of each count, after its slopes: its error of prediction, that error's variance,
# the part of the variance that is error in counting, and the prediction from earlier censuses.
SURPRISE, VARIANCE, MISCOUNT, FORECAST = range(SLOPES, SLOPES + 4)
_HIGHEST = 1.5  # The density beyond which the laws are not extended.


def _table(*terms: Polynomial) -> np.ndarray:
    """Coefficients, indexed [term, what ``_term`` gives, power of rho]."""
    rows = [[x, RHO * x.deriv(), (RHO * x).deriv(2) / 2] for x in terms]
    powers = 1 + max(x.degree() for x in terms)
    return np.array([[np.pad(x.coef, (0, powers - len(x))) for x in row] for row in rows])


_MOVING, _GROWING = _table(*MIGRATION), _table(*GROWTH, ROOM)
_EMPTY, _FULL, _ROOM = range(3)
_Term = tuple[float, float, float]


class Noise(NamedTuple):
    births: float  # Births and deaths add this times n (1 - rho) to the variance in unit time.
    counting: float  # The relative variance of a count.


class Diary(NamedTuple):
    """A population's censuses after its first."""

    steps: np.ndarray  # How many are still to be taken before each.
    lengths: np.ndarray  # Of those steps.
    counts: np.ndarray
    moves_last: bool  # Whether a step ends with moving, and not with breeding.


class Guess(NamedTuple):
    """What is known of the true counts. ``spare`` is scratch space of the same shapes."""

    mean: np.ndarray  # Indexed [patch, the slopes and then the mean itself].
    band: np.ndarray  # Indexed [patch, reach + distance to the other patch].
    spare_mean: np.ndarray
    spare_band: np.ndarray
    moving: np.ndarray  # The chance that one more individual in a patch leaves it.
    gain: np.ndarray  # The factor by which growth multiplies a small change.


def new_guess(patches: int, reach: int) -> Guess:
    """Each array has an unused patch at either end, and the band an unused distance."""
    mean, band = np.zeros((patches + 2, SLOPES + 1)), np.zeros((patches + 2, 2 * reach + 3))
    return Guess(mean, band, mean.copy(), band.copy(), *np.zeros((2, patches + 2)))


@helper
def _term(table: np.ndarray, which: int, rho: float) -> _Term:
    """Its value, its rise (rho times its slope), and half the curvature of rho times it.

    The last, times a count's variance over N, is what that variance adds to a mean.
    """
    value = rise = curvature = 0.0
    for power in range(table.shape[2] - 1, -1, -1):
        value = value * rho + table[which, 0, power]
        rise = rise * rho + table[which, 1, power]
        curvature = curvature * rho + table[which, 2, power]
    return value, rise, curvature


@helper
def _weighted(a: float, first: _Term, b: float, second: _Term) -> _Term:
    return a * first[0] + b * second[0], a * first[1] + b * second[1], a * first[2] + b * second[2]


@helper
def _bend(
    laws: np.ndarray, first: int, exponents: tuple[float, ...], rho: float
) -> tuple[float, float, tuple[float, ...]]:
    """What the bends from index ``first`` add to a law, rho times its slope, and each power."""
    powers = np.sqrt(np.sqrt(rho)), np.sqrt(rho), rho**2, rho**4
    bend = rise = 0.0
    for k in range(len(exponents)):
        bend += laws[first + k] * (powers[k] - rho)
        rise += laws[first + k] * (exponents[k] * powers[k] - rho)
    return bend, rise, powers


@helper
def _disperse(guess: Guess, laws: np.ndarray, step: float) -> None:
    mean, band, out, half = guess.mean, guess.band, guess.spare_mean, guess.spare_band
    last, middle, N = len(mean) - 2, band.shape[1] // 2, laws[CAPACITY]
    for x in range(1, last + 1):
        n, spread = mean[x, SLOPES], band[x, middle] / N
        rho = min(n / N, _HIGHEST)
        felt = min(rho + spread / n, 1.0) if n > 0 else 0.0  # The density around an individual.
        bend, bend_rise, powers = _bend(laws, M_QUARTER, M_POWERS, felt)
        empty, full = _term(_MOVING, _EMPTY, rho), _term(_MOVING, _FULL, rho)
        m, rise, curvature = _weighted(laws[M_EMPTY], empty, laws[M_FULL], full)
        guess.moving[x] = step * (m + rise + bend + bend_rise)
        for k in range(SLOPES):
            out[x, k] = guess.moving[x] * mean[x, k]
        out[x, M_EMPTY] += step * (n * empty[0] + spread * empty[2])
        out[x, M_FULL] += step * (n * full[0] + spread * full[2])
        out[x, CAPACITY] -= step * (n * (rise + bend_rise) + spread * curvature) / N
        for k in range(len(M_POWERS)):
            out[x, M_QUARTER + k] += step * n * (powers[k] - felt)
        out[x, SLOPES] = step * (n * (m + bend) + spread * curvature)
    for x in range(1, last + 1):
        left, right = max(x - 1, 1), min(x + 1, last)  # Both ends reflect.
        out[x, JUMPS] += ((out[left, SLOPES] + out[right, SLOPES]) / 2 - out[x, SLOPES]) / 2
    for x in range(1, last + 1):
        left, right = max(x - 1, 1), min(x + 1, last)
        for k in range(SLOPES + 1):
            mean[x, k] += (out[left, k] + out[right, k]) / 2 - out[x, k]
    # The covariance is mixed along its rows, and then along its columns.
    moving = guess.moving
    for x in range(1, last + 1):
        stay = 1 - moving[x] * (2 - (x == 1) - (x == last)) / 2
        from_left, from_right = moving[x - 1] / 2, moving[x + 1] / 2
        for d in range(1, 2 * middle):
            half[x, d] = (
                stay * band[x, d] + from_left * band[x - 1, d + 1] + from_right * band[x + 1, d - 1]
            )
    for x in range(1, last + 1):
        for d in range(middle, min(2 * middle, middle + last - x + 1)):
            y = x + d - middle
            stay = 1 - moving[y] * (2 - (y == 1) - (y == last)) / 2
            mixed = (
                stay * half[x, d]
                + (moving[y - 1] * half[x, d - 1] + moving[y + 1] * half[x, d + 1]) / 2
            )
            band[x, d] = band[y, 2 * middle - d] = mixed


@helper
def _grow(guess: Guess, laws: np.ndarray, step: float) -> None:
    mean, band, gain = guess.mean, guess.band, guess.gain
    last, middle, N = len(mean) - 2, band.shape[1] // 2, laws[CAPACITY]
    for x in range(1, last + 1):
        n, spread = max(mean[x, SLOPES], 0.0), band[x, middle] / N
        rho = min(n / N, _HIGHEST)
        bend, bend_rise, powers = _bend(laws, R_QUARTER, R_POWERS, rho)
        empty, full = _term(_GROWING, _EMPTY, rho), _term(_GROWING, _FULL, rho)
        room, room_rise, _ = _term(_GROWING, _ROOM, rho)
        r, rise, curvature = _weighted(laws[R_EMPTY], empty, laws[R_FULL], full)
        # The curvature leaves the bends aside.
        r, rise = r + room * bend, rise + room * bend_rise + room_rise * bend
        gain[x] = 1 + step * (r + rise)
        for k in range(SLOPES):
            mean[x, k] *= gain[x]
        mean[x, R_EMPTY] += step * n * empty[0]
        mean[x, R_FULL] += step * n * full[0]
        mean[x, CAPACITY] -= step * rho * rise
        for k in range(len(R_POWERS)):
            mean[x, R_QUARTER + k] += step * n * room * (powers[k] - rho)
        mean[x, SLOPES] = max(n + step * (n * r + spread * curvature), 0.0)
    for x in range(1, last + 1):
        for d in range(max(1, middle + 1 - x), min(2 * middle, middle + last - x + 1)):
            band[x, d] *= gain[x] * gain[x + d - middle]


@helper
def _sample(guess: Guess, laws: np.ndarray, noise: Noise, step: float) -> None:
    """Chance comes last in either order: those who move at random stay as variable as they were."""
    mean, band = guess.mean, guess.band
    middle, N = band.shape[1] // 2, laws[CAPACITY]
    for x in range(1, len(mean) - 1):
        n = max(mean[x, SLOPES], 0.0)
        band[x, middle] = max(band[x, middle], 0.0) + step * noise.births * n * max(1 - n / N, 0.0)


@helper
def _count(guess: Guess, counts: np.ndarray, noise: Noise, notes: np.ndarray, least: float) -> None:
    """Take in one census, a patch at a time, so that each surprise is new."""
    mean, band, shared = guess.mean, guess.band, guess.spare_band[0]
    last, middle = len(counts), band.shape[1] // 2
    for x in range(1, last + 1):
        n = notes[x - 1, FORECAST] = mean[x, SLOPES]
        notes[x - 1, MISCOUNT] = noise.counting * (n * n + band[x, middle])
    for x in range(1, last + 1):
        note = notes[x - 1]
        note[SURPRISE] = counts[x - 1] - mean[x, SLOPES]
        note[VARIANCE] = max(band[x, middle], 0.0) + note[MISCOUNT] + least
        for k in range(SLOPES):
            note[k] = mean[x, k]
        if np.isnan(note[SURPRISE]):
            continue
        first, end = max(1, middle + 1 - x), min(2 * middle, middle + last - x + 1)
        for d in range(first, end):  # Cutting the band short must not make a correlation pass 1.
            most = np.sqrt(max(band[x + d - middle, middle] * band[x, middle], 0.0))
            shared[d] = min(max(band[x, d], -most), most)
        shared[middle] += least
        for d in range(first, end):
            y, share = x + d - middle, shared[d] / note[VARIANCE]
            mean[y, SLOPES] += share * note[SURPRISE]
            for k in range(SLOPES):
                mean[y, k] -= share * note[k]
            for e in range(max(first, d - middle + 1), min(end, d + middle)):
                band[y, middle + e - d] -= share * shared[e]
    for x in range(1, last + 1):
        mean[x, SLOPES], band[x, middle] = max(mean[x, SLOPES], 0.0), max(band[x, middle], 0.0)


@kernel
def follow(
    guess: Guess, laws: np.ndarray, noise: Noise, diary: Diary, notes: np.ndarray, allowance: int
) -> bool:
    """Go on from census to census and fill in their notes. Returns whether that is done.

    It takes at most ``allowance`` steps, and counts them off in the diary.
    """
    for k in range(len(diary.counts)):
        if not diary.steps[k]:
            continue
        while diary.steps[k]:
            if not allowance:
                return False
            if diary.moves_last:
                _grow(guess, laws, diary.lengths[k])
            _disperse(guess, laws, diary.lengths[k])
            if not diary.moves_last:
                _grow(guess, laws, diary.lengths[k])
            _sample(guess, laws, noise, diary.lengths[k])
            diary.steps[k] -= 1
            allowance -= 1
        _count(guess, diary.counts[k], noise, notes[k], (1e-9 * laws[CAPACITY]) ** 2)
    return True
