"""Independent crossings, and their means. Only sums are kept, so memory does not grow."""

import math
from typing import Any

import numpy as np

from explorer.jobs.goal import Goal
from explorer.jobs.runs import Pausable, Runs
from explorer.sim.intervals import Sums, student
from explorer.sim.kernel.founders import richness
from explorer.sim.route.crossing import Crossing, Journey, compile_landscape
from explorer.sim.route.prediction import Decay, decay_of
from explorer.sim.route.results import Route

_ENDS = "", "_low", "_high"


def _halving(profile: np.ndarray, first: float) -> float:
    """Where it first falls to half of the founders' H, or NaN."""
    distance = np.flatnonzero(~np.isnan(values := np.append(first, profile)))
    for k in np.flatnonzero(values[distance] <= first / 2)[:1]:
        around = distance[[k, k - 1]]
        return float(np.interp(first / 2, values[around], around))
    return math.nan


class Crossings(Runs[Crossing, Route]):
    lead = 64  # A finished run holds its landscape until it is tallied.
    least_gap = 4

    def __init__(self, journey: Journey, goal: Goal, seed: int) -> None:
        compile_landscape(journey.founders.alleles > 2)
        self._journey, self._seed = journey, seed
        self._decay: Decay | None = None
        self._profiles, self._times = Sums(2, journey.distance), Sums(1)
        self._alleles = Sums(journey.distance)
        self._unmet = 0  # Runs that ended before the last introduction.
        super().__init__(goal)

    def prepare(self) -> Pausable[None]:
        is_placed = self._journey.founders.is_placed  # The theory is for an even mix.
        self._decay = None if is_placed else decay_of(self._journey)
        yield

    def run(self, index: int) -> Pausable[Crossing]:
        return Crossing(self._journey, self._seed, index).run()

    def tally(self, outcome: Crossing) -> None:
        if outcome.land.is_settled:
            self._profiles.add(np.array([outcome.at_settling, outcome.surveyed]))
            self._alleles.add(richness(outcome.land.settled))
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
        founders = self._journey.founders
        found = {"precision": (settling[2, -1] - settling[1, -1]) / 2}
        for end, profile, sign in zip(_ENDS, settling, (0, -1, 1), strict=True):
            found[f"heterozygosity{end}"] = profile[-1]
            if not founders.is_placed:  # Their demes start with no H that could halve.
                found[f"halving_distance{end}"] = _halving(profile, founders.heterozygosity)
            if arrived > 1 or not sign:
                found[f"generations{end}"] = max(time + sign * reach, 0)
        return {name: float(value) for name, value in found.items() if math.isfinite(value)}

    def read(self) -> Route:
        journey, arrived = self._journey, int(self._times.count[0])
        distance, numbers = np.arange(1, journey.distance + 1), dict[str, Any]()
        profiles: dict[str, np.ndarray] = {"distance": distance}
        first = journey.founders.heterozygosity
        if arrived:
            settling, survey = self._profiles.between(0, first).swapaxes(0, 1)
            alleles = self._alleles.between(1, journey.founders.alleles)
            numbers |= self._numbers(settling, arrived)
            numbers |= {
                f"alleles_left{x}": float(row[-1]) for x, row in zip(_ENDS, alleles, strict=True)
            }
            for name, rows in ("settling", settling), ("survey", survey), ("alleles_left", alleles):
                profiles |= {name + end: row for end, row in zip(_ENDS, rows, strict=True)}
        unknown = np.full(journey.distance, np.nan)
        profiles |= {"predicted": unknown, "late_slope": unknown}
        if decay := self._decay:
            numbers["predicted_decay_distance"] = decay.distance
            profiles["predicted"] = decay.curve(distance, first)
            if not decay.start:
                numbers["predicted_halving_distance"] = decay.distance * math.log(2)
            elif arrived and not journey.introductions:
                profiles["late_slope"] = decay.late_slope(distance, profiles["settling"])
        return Route(
            model=journey.line.model,
            distance=journey.distance,
            habitat_speed=journey.habitat_speed,
            introductions=tuple(map(str, journey.introductions)),
            alleles=journey.founders.alleles,
            founders=journey.founders.name,
            seed=self._seed,
            replicates=self.count,
            warnings=self._warnings(arrived),
            profiles=profiles,
            **numbers,
        )
