"""Independent crossings, and their means. Only sums are kept, so memory does not grow."""

import math
from typing import Any

import numpy as np

from explorer.jobs.goal import Goal
from explorer.jobs.runs import Pausable, Runs
from explorer.sim.intervals import student
from explorer.sim.route.crossing import FIRST_H, Crossing, Journey, compile_landscape
from explorer.sim.route.prediction import Decay, decay_of
from explorer.sim.route.results import Route

_ENDS = "", "_low", "_high"


class _Sums:
    """The count, the sum and the sum of squares in each place of an array. NaN is not counted."""

    def __init__(self, *shape: int) -> None:
        self.count, self.total, self.squares = np.zeros((3, *shape))

    def add(self, values: np.ndarray) -> None:
        is_known = ~np.isnan(values)
        known = np.where(is_known, values, 0)
        self.count += is_known
        self.total += known
        self.squares += known * known


def _diversity(sums: _Sums) -> np.ndarray:
    """The mean H and the ends of its interval, along the first axis.

    A few runs can all keep their diversity, or all lose it, by chance. So the interval is that of
    the runs with two more, one of each kind.
    """
    mean, count = sums.total / np.where(sums.count, sums.count, np.nan), sums.count + 2
    centre = (sums.total + FIRST_H) / count
    variance = np.maximum(sums.squares + FIRST_H**2 - count * centre**2, 0) / (count - 1)
    reach = student(count.max() - 1) * np.sqrt(variance / count)
    low, high = np.maximum(centre - reach, 0), np.minimum(centre + reach, FIRST_H)
    return np.array([mean, np.minimum(low, mean), np.maximum(high, mean)])


def _halving(profile: np.ndarray) -> float:
    """Where it first falls to half of the homeland's H, or NaN."""
    distance = np.flatnonzero(~np.isnan(values := np.append(FIRST_H, profile)))
    for k in np.flatnonzero(values[distance] <= FIRST_H / 2)[:1]:
        around = distance[[k, k - 1]]
        return float(np.interp(FIRST_H / 2, values[around], around))
    return math.nan


class Crossings(Runs[Crossing, Route]):
    lead = 64  # A finished run holds its landscape until it is tallied.
    least_gap = 4

    def __init__(self, journey: Journey, goal: Goal, seed: int) -> None:
        compile_landscape()
        self._journey, self._seed = journey, seed
        self._decay: Decay | None = None
        self._profiles, self._times = _Sums(2, journey.distance), _Sums(1)
        self._unmet = 0  # Runs that ended before the last introduction.
        super().__init__(goal)

    def prepare(self) -> Pausable[None]:
        self._decay = decay_of(self._journey)
        yield

    def run(self, index: int) -> Pausable[Crossing]:
        return Crossing(self._journey, self._seed, index).run()

    def tally(self, outcome: Crossing) -> None:
        if outcome.land.is_settled:
            self._profiles.add(np.array([outcome.at_settling, outcome.surveyed]))
            self._times.add(outcome.land.settling_times[-1:])
            self._unmet += len(outcome.landings) < len(self._journey.introductions)

    def _warnings(self, arrived: int) -> tuple[str, ...]:
        notes = list(self._journey.line.model.warnings)
        if arrived < self.count:
            notes.append(
                f"In {self.count - arrived} of {self.count} runs the population died out or never "
                "reached the margin. They are left out of the means."
            )
        if self._unmet:
            notes.append(
                f"In {self._unmet} of the runs the route was settled before the last introduction."
            )
        return tuple(notes)

    def _numbers(self, settling: np.ndarray, arrived: int) -> dict[str, float]:
        time = self._times.total[0] / arrived
        variance = max(self._times.squares[0] - arrived * time**2, 0) / max(arrived - 1, 1)
        # Generations are whole, so even runs that all agree leave some doubt.
        reach = student(arrived - 1) * math.sqrt((variance + 1 / 12) / arrived)
        found = {"precision": (settling[2, -1] - settling[1, -1]) / 2}
        for end, profile, sign in zip(_ENDS, settling, (0, -1, 1), strict=True):
            found[f"heterozygosity{end}"], found[f"halving_distance{end}"] = (
                profile[-1],
                _halving(profile),
            )
            if arrived > 1 or not sign:
                found[f"generations{end}"] = max(time + sign * reach, 0)
        return {name: float(value) for name, value in found.items() if math.isfinite(value)}

    def read(self) -> Route:
        journey, arrived = self._journey, int(self._times.count[0])
        distance, numbers = np.arange(1, journey.distance + 1), dict[str, Any]()
        profiles: dict[str, np.ndarray] = {"distance": distance}
        if arrived:
            settling, survey = _diversity(self._profiles).swapaxes(0, 1)
            numbers |= self._numbers(settling, arrived)
            for name, rows in ("settling", settling), ("survey", survey):
                profiles |= {name + end: row for end, row in zip(_ENDS, rows, strict=True)}
        unknown = np.full(journey.distance, np.nan)
        profiles |= {"predicted": unknown, "late_slope": unknown}
        if decay := self._decay:
            numbers["predicted_decay_distance"] = decay.distance
            profiles["predicted"] = decay.curve(distance)
            if not decay.start:
                numbers["predicted_halving_distance"] = decay.distance * math.log(2)
            elif arrived and not journey.introductions:
                profiles["late_slope"] = decay.late_slope(distance, profiles["settling"])
        return Route(
            model=journey.line.model,
            distance=journey.distance,
            habitat_speed=journey.habitat_speed,
            introductions=tuple(map(str, journey.introductions)),
            seed=self._seed,
            replicates=self.count,
            warnings=self._warnings(arrived),
            profiles=profiles,
            **numbers,
        )
