"""Running the filter over a group's populations, in steps that suit their laws."""

import copy
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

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

MOST_WORK = 5e7  # Patches times steps, in one pass over a group.
_SLICE = 2e4  # The same, between two pauses.
_FEWEST_STEPS, _MOST_STEPS = 8, 256  # Between two usual censuses.
_MOVES, _GROWTH = 0.2, 0.03  # The most dispersal and growth in a step of continuous time.
_WIDEST_BAND = 24  # Patches.
# An empty patch would weigh infinitely. Its variance is at least this share of the square of what
# one individual adds between censuses, and for whole numbers at least that of rounding.
_FLOOR, _ROUNDING = 0.005, 1 / 12


@dataclass(frozen=True)
class Clock:
    """How the model gets from one census to the next."""

    step: float  # In the table's unit of time.
    is_discrete: bool = False  # Whether a step is a generation.
    moves_last: bool = False  # Whether a generation is counted after moving, not after breeding.

    def steps_between(self, time: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The number of steps up to each census after the first, and their lengths."""
        steps = np.maximum(np.rint(np.diff(time) / self.step), 1).astype(np.int64)
        return steps, np.diff(time) / steps


def usual_gap(populations: Sequence[Censuses]) -> float:
    return float(np.median(np.concatenate([np.diff(each.time) for each in populations])))


def work_for(populations: Sequence[Censuses], step: float) -> float:
    """Patches times steps, in one pass."""
    return float(sum(len(each.place) * np.ptp(each.time) / step for each in populations))


def first_clock(populations: Sequence[Censuses], generation: float | None) -> Clock:
    """Whole generations if the censuses fall on them, and otherwise continuous time."""
    generations = np.concatenate([np.diff(each.time) for each in populations]) / (
        generation or math.inf
    )
    is_whole = np.allclose(generations, np.maximum(np.rint(generations), 1), rtol=0, atol=0.05)
    is_countable = is_whole or generations.min() > _FEWEST_STEPS
    if generation and is_countable and np.median(generations) <= _MOST_STEPS:
        return Clock(generation, is_discrete=True)
    return Clock(usual_gap(populations) / _FEWEST_STEPS)


class Predictor:
    def __init__(self, populations: Sequence[Censuses], clock: Clock) -> None:
        self.populations, self.clock = populations, clock
        self.gap, self.is_counted = usual_gap(populations), are_whole(populations)
        affordable = MOST_WORK // work_for(populations, self.gap)
        self._most_steps = max(min(_MOST_STEPS, affordable), 1)
        self._reach = 1

    def on(self, clock: Clock) -> "Predictor":
        """The same but for its clock."""
        other = copy.copy(self)
        other.clock = clock
        return other

    def adapt(self, laws: np.ndarray) -> None:
        """Make the steps short enough and the band wide enough. They never go back."""
        moving = max(laws[M_EMPTY], 2 * laws[M_FULL] - laws[M_EMPTY])
        if not self.clock.is_discrete:
            pace = max(moving / _MOVES, abs(laws[R_EMPTY]) / _GROWTH, laws[R_FULL] / 4 / _GROWTH)
            step = self.gap / min(math.ceil(self.gap * pace), self._most_steps)
            self.clock = replace(self.clock, step=min(self.clock.step, step))
        spread = math.sqrt(2 * moving * self.gap)  # Of the distance between two relatives.
        self._reach = max(self._reach, min(math.ceil(3 * spread) + 2, _WIDEST_BAND))

    def notes_on(
        self, population: Censuses, laws: np.ndarray, noise: Noise
    ) -> Pausable[np.ndarray]:
        """The filter's notes on each census but the first, indexed [census, patch, which]."""
        first, later = filled(population.counts[0]), np.ascontiguousarray(population.counts[1:])
        guess = kalman.new_guess(len(first), min(self._reach, len(first)))
        guess.mean[1:-1, SLOPES] = first
        doubt = np.where(np.isnan(population.counts[0]), 1, noise.counting)
        guess.band[1:-1, guess.band.shape[1] // 2] = doubt * first**2
        steps, lengths = self.clock.steps_between(population.time)
        diary = kalman.Diary(steps, lengths, later, self.clock.moves_last)
        notes = np.empty((*later.shape, FORECAST + 1))
        while not kalman.follow(guess, laws, noise, diary, notes, math.ceil(_SLICE / len(first))):
            yield
        notes[..., VARIANCE] += max(
            _FLOOR * (noise.births * self.gap) ** 2, _ROUNDING if self.is_counted else 0
        )
        yield
        return notes

    def notes(self, laws: np.ndarray, noise: Noise) -> Pausable[list[np.ndarray]]:
        """The same for each population."""
        found = []
        for each in self.populations:
            found.append((yield from self.notes_on(each, laws, noise)))
        return found
