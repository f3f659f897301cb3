"""Independent runs on a map, and their means. Only sums are kept, so memory does not grow."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.special import stdtrit

from explorer.jobs.goal import Goal
from explorer.jobs.runs import Pausable, Runs
from explorer.sim.intervals import Sums
from explorer.sim.kernel.founders import heterozygosity, richness
from explorer.sim.maps.plan import MapPlan
from explorer.sim.maps.results import Invasion
from explorer.sim.maps.settling import Settlement, Settling, compile_map

_ENDS = "", "_low", "_high"
# A deme's values are skewed, and a few runs can all agree by chance. So its interval is that of the
# runs with two more, which lie this far on either side of their mean.
_UNSEEN = {"heterozygosity": 0.2, "alleles": 1.0}
_LEAST_RUNS = 2  # For an interval.


def _times(sums: Sums) -> np.ndarray:
    """Student's interval. Generations are whole, so even runs that all agree leave some doubt."""
    mean, count = sums.mean, np.where(sums.count >= _LEAST_RUNS, sums.count, np.nan)
    variance = np.maximum(sums.squares - count * mean**2, 0) / (count - 1) + (mean > 0) / 12
    reach = stdtrit(count - 1, 0.975) * np.sqrt(variance / count)
    return np.array([mean, np.maximum(mean - reach, 0), mean + reach])


class MapRuns(Runs[Settlement, Invasion]):
    lead = 8  # A finished run holds its demes until it is tallied.

    def __init__(
        self, plan: MapPlan, replicates: int, seed: int, *, is_watched: bool = False
    ) -> None:
        """One that ``is_watched`` is also read whenever its runs have doubled."""
        compile_map()
        self._plan, self._seed, self._is_watched = plan, seed, is_watched
        self._demes = {name: Sums(*plan.capacity.shape) for name in ("generation", *_UNSEEN)}
        self._wholes = {name: Sums(1) for name in self._demes}
        self._first = np.zeros((0, *plan.capacity.shape), np.float32), np.zeros((0, 0), np.float32)
        self._stopped = 0
        super().__init__(Goal(replicates=replicates))

    def run(self, index: int) -> Pausable[Settlement]:
        return Settling(self._plan, self._seed, index).run()

    def tally(self, outcome: Settlement) -> None:
        counts, is_new = outcome.counts, ~self._plan.homeland.ravel()[outcome.demes]
        values = {"heterozygosity": heterozygosity(counts), "alleles": richness(counts)}
        for name, each in values.items():
            self._demes[name].add(outcome.laid_out(each).astype(float))
            if len(known := each[is_new & ~np.isnan(each)]):
                self._wholes[name].add(known.mean(keepdims=True))
        self._demes["generation"].add(outcome.laid_out(outcome.times).astype(float))
        self._wholes["generation"].add(np.array([float(outcome.generation)]))
        self._stopped += len(outcome.demes) < self._plan.reachable
        if not self.count:
            self._first = outcome.laid_out(counts), outcome.laid_out(outcome.times)

    def is_reading_due(self) -> bool:
        return self._is_watched and self.count.bit_count() == 1

    def _means(self, sums: dict[str, Sums]) -> Iterator[tuple[str, np.ndarray]]:
        limits = {"heterozygosity": (0, 1), "alleles": (1, self._plan.founders.alleles)}
        for name, own in sums.items():
            if name in _UNSEEN:
                low, high = (np.clip(own.mean + x * _UNSEEN[name], *limits[name]) for x in (-1, 1))
                rows = own.between(low, high, limits[name])
                rows[1:, own.count < _LEAST_RUNS] = np.nan
            else:
                rows = _times(own)
            yield from ((name + end, row) for end, row in zip(_ENDS, rows, strict=True))

    def _notes(self) -> Iterator[str]:
        plan = self._plan
        if self._stopped:
            yield (
                f"In {self._stopped} of {self.count} runs the front stopped short of some land "
                "that it could reach. Each deme's means are over the runs that settled it."
            )
        if lost := np.count_nonzero((plan.habitat.shares > 0) & (plan.capacity == 0)):
            yield f"{lost:,} demes are walls, since their share of N is under half an individual."

    def read(self) -> Invasion:
        plan = self._plan
        reached = self._demes["generation"].count / max(self.count, 1)
        wholes: dict[str, Any] = {
            name.replace("alleles", "alleles_left").replace("generation", "generations"): float(
                x[0]
            )
            for name, x in self._means(self._wholes)
            if np.isfinite(x[0])
        }
        return Invasion(
            model=plan.line.model,
            habitat=plan.habitat.name,
            alleles=plan.founders.alleles,
            founders=plan.founders.name,
            s=plan.selection.s,
            trait=plan.selection.trait,
            frequency=plan.frequency,
            seed=self._seed,
            replicates=self.count,
            warnings=(*plan.warnings, *self._notes()),
            maps={**dict(self._means(self._demes)), "reached": reached},
            capacity=plan.capacity,
            homeland=plan.homeland,
            counts=self._first[0],
            arrival=self._first[1],
            **wholes,
        )
