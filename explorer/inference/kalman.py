"""Predicting each count from all earlier ones, with a Kalman filter. Compiled.

An error in counting looks like dispersal and like crowding, so the last census is a poor start
for the next prediction. The filter starts from its best guess at the true counts instead. It
carries their mean, their covariance, and the slope of that mean in each parameter. Only patches
near each other are correlated, so the covariance is a band, and a row of the band is a patch.
"""

from typing import NamedTuple

import numpy as np

from explorer.support.compiler import helper, kernel

# The fitted parameters: m and r / (1 - rho) in an empty patch and in a full one, and the capacity.
M_EMPTY, M_FULL, R_EMPTY, R_FULL, CAPACITY = range(5)
# Bends of the laws towards other powers of rho. They are held at 0, but their slopes are kept.
M_BENDS, R_BENDS = slice(5, 9), slice(9, 11)
M_POWERS, R_POWERS = (0.25, 0.5, 2, 4), (0.5, 2)
M_QUARTER, M_ROOT, M_SQUARE, M_FOURTH, R_ROOT, R_SQUARE = range(5, 11)
FITTED, SLOPES = 5, 11
# What is noted of each count, after its slopes: its error of prediction, that error's variance,
# the part of the variance that is error in counting, and the prediction from earlier censuses.
SURPRISE, VARIANCE, MISCOUNT, FORECAST = range(SLOPES, SLOPES + 4)
_HIGHEST = 1.5  # The density beyond which the laws are not extended.


class Noise(NamedTuple):
    births: float  # Births and deaths add this times n (1 - rho) to the variance in unit time.
    counting: float  # The relative variance of a count.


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
def _disperse(guess: Guess, laws: np.ndarray, step: float) -> None:
    mean, band, out, half = guess.mean, guess.band, guess.spare_mean, guess.spare_band
    last, middle, N = len(mean) - 2, band.shape[1] // 2, laws[CAPACITY]
    m0, m1 = step * laws[M_EMPTY], step * (laws[M_FULL] - laws[M_EMPTY])
    for x in range(1, last + 1):
        n = mean[x, SLOPES]
        rho = min(n / N, _HIGHEST)
        crowded = n * rho + band[x, middle] / N  # The mean of n rho.
        guess.moving[x] = m0 + 2 * m1 * rho
        for k in range(SLOPES):
            out[x, k] = guess.moving[x] * mean[x, k]
        out[x, M_EMPTY] += step * (n - crowded)
        out[x, M_FULL] += step * crowded
        out[x, CAPACITY] -= m1 * crowded / N
        out[x, M_QUARTER] += step * n * (np.sqrt(np.sqrt(rho)) - rho)
        out[x, M_FOURTH] += step * n * (rho**4 - rho)
        out[x, M_ROOT] += step * n * (np.sqrt(rho) - rho)
        out[x, M_SQUARE] += step * n * (rho * rho - rho)
        out[x, SLOPES] = m0 * n + m1 * crowded
    for x in range(1, last + 1):
        left, right = max(x - 1, 1), min(x + 1, last)  # Both ends reflect.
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
def _grow(guess: Guess, laws: np.ndarray, noise: Noise, step: float) -> None:
    mean, band, gain = guess.mean, guess.band, guess.gain
    last, middle, N = len(mean) - 2, band.shape[1] // 2, laws[CAPACITY]
    r0, r1 = step * laws[R_EMPTY], step * (laws[R_FULL] - laws[R_EMPTY])
    for x in range(1, last + 1):
        n = max(mean[x, SLOPES], 0.0)
        rho = min(n / N, _HIGHEST)
        room, slope = n * (1 - rho), r1 - r0 - 2 * r1 * rho  # The second is that of r.
        gain[x] = 1 + (1 - rho) * (r0 + r1 * rho) + rho * slope
        for k in range(SLOPES):
            mean[x, k] *= gain[x]
        mean[x, R_EMPTY] += step * room * (1 - rho)
        mean[x, R_FULL] += step * room * rho
        mean[x, CAPACITY] -= rho * rho * slope
        mean[x, R_ROOT] += step * room * (np.sqrt(rho) - rho)
        mean[x, R_SQUARE] += step * room * (rho * rho - rho)
        curvature = (slope - r1 * rho) * band[x, middle] / N  # What the spread adds to the mean.
        mean[x, SLOPES] = max(n + room * (r0 + r1 * rho) + curvature, 0.0)
    for x in range(1, last + 1):
        for d in range(max(1, middle + 1 - x), min(2 * middle, middle + last - x + 1)):
            band[x, d] *= gain[x] * gain[x + d - middle]
        n = mean[x, SLOPES]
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
    guess: Guess,
    laws: np.ndarray,
    noise: Noise,
    steps: np.ndarray,
    lengths: np.ndarray,
    counts: np.ndarray,
    notes: np.ndarray,
) -> None:
    """Go through ``steps[k]`` steps of ``lengths[k]`` to each census k, and fill in its notes."""
    for k in range(len(counts)):
        for _ in range(steps[k]):
            _disperse(guess, laws, lengths[k])
            _grow(guess, laws, noise, lengths[k])
        _count(guess, counts[k], noise, notes[k], (1e-9 * laws[CAPACITY]) ** 2)
