"""Running the filter over a group's populations, in steps that suit their laws."""

import math
from collections.abc import Sequence

import numpy as np

from explorer.inference import kalman
from explorer.inference.kalman import (
    FORECAST,
    M_EMPTY,
    M_FULL,
    R_EMPTY,
    R_FULL,
    SLOPES,
    VARIANCE,
    Noise,
)
from explorer.jobs.runs import Pausable
from explorer.measurements.censuses import Censuses, are_whole, filled

_FEWEST_STEPS, _MOST_STEPS = 8, 256  # Between two usual censuses.
_MOVES, _GROWTH = 0.2, 0.03  # The most dispersal and growth in a step of continuous time.
_WIDEST_BAND = 24  # Patches.
# An empty patch would weigh infinitely. Its variance is at least this share of the square of what
# one individual adds between censuses, and for whole numbers at least that of rounding.
_FLOOR, _ROUNDING = 0.005, 1 / 12


def steps_between(time: np.ndarray, step: float) -> tuple[np.ndarray, np.ndarray]:
    """The number of steps up to each census after the first, and their lengths."""
    steps = np.maximum(np.rint(np.diff(time) / step), 1).astype(np.int64)
    return steps, np.diff(time) / steps


class Predictor:
    def __init__(self, populations: Sequence[Censuses], generation: float | None) -> None:
        self.populations = populations
        gaps = np.concatenate([np.diff(each.time) for each in populations])
        self.gap = float(np.median(gaps))
        generations = gaps / (generation or math.inf)
        is_whole = np.allclose(generations, np.maximum(np.rint(generations), 1), rtol=0, atol=0.05)
        self.is_discrete = bool(
            (is_whole or generations.min() > _FEWEST_STEPS)
            and np.median(generations) <= _MOST_STEPS
        )
        self.step = generation if generation and self.is_discrete else self.gap / _FEWEST_STEPS
        self.is_counted, self._reach = are_whole(populations), 1

    def adapt(self, laws: np.ndarray) -> None:
        """Make the steps short enough and the band wide enough. They never go back."""
        moving = max(laws[M_EMPTY], 2 * laws[M_FULL] - laws[M_EMPTY])
        if not self.is_discrete:
            pace = max(moving / _MOVES, abs(laws[R_EMPTY]) / _GROWTH, laws[R_FULL] / 4 / _GROWTH)
            self.step = min(self.step, self.gap / min(math.ceil(self.gap * pace), _MOST_STEPS))
        spread = math.sqrt(2 * moving * self.gap)  # Of the distance between two relatives.
        self._reach = max(self._reach, min(math.ceil(3 * spread) + 2, _WIDEST_BAND))

    def notes(self, laws: np.ndarray, noise: Noise) -> Pausable[list[np.ndarray]]:
        """For each population, the filter's notes, indexed [census, patch, which]."""
        found = []
        for each in self.populations:
            first, later = filled(each.counts[0]), np.ascontiguousarray(each.counts[1:])
            guess = kalman.new_guess(len(first), min(self._reach, len(first)))
            guess.mean[1:-1, SLOPES] = first
            doubt = np.where(np.isnan(each.counts[0]), 1, noise.counting)
            guess.band[1:-1, guess.band.shape[1] // 2] = doubt * first**2
            notes = np.empty((*later.shape, FORECAST + 1))
            kalman.follow(guess, laws, noise, *steps_between(each.time, self.step), later, notes)
            notes[..., VARIANCE] += max(
                _FLOOR * (noise.births * self.gap) ** 2, _ROUNDING if self.is_counted else 0
            )
            found.append(notes)
            yield
        return found
