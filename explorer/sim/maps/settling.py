"""One run on a map, which can be watched while it spreads."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from explorer.jobs.runs import Pausable, finish
from explorer.model import Model
from explorer.model.founders import TWO_MIXED
from explorer.model.selection import NEUTRAL
from explorer.sim.maps.habitat import habitat_from
from explorer.sim.maps.plan import MapPlan, map_plan_for

_STEP = 16  # Generations between two looks at the run.
_SLICE = 5e5  # Demes times generations between two pauses.


@dataclass(frozen=True, eq=False)
class Settlement:
    """How far a run has come: the demes that have been half full, in that order."""

    shape: tuple[int, ...]
    generation: int
    demes: np.ndarray  # Their numbers, counted along the rows.
    times: np.ndarray
    counts: np.ndarray  # At those times, indexed [allele, deme].
    is_over: bool = False

    def count_at(self, generation: float) -> int:
        """The demes that were settled by then."""
        return int(np.searchsorted(self.times, np.int32(generation), "right"))

    def until(self, generation: int) -> "Settlement":
        """As it was then."""
        first = slice(self.count_at(generation))
        settled = self.demes[first], self.times[first], self.counts[:, first]
        return Settlement(self.shape, min(generation, self.generation), *settled)

    def laid_out(self, values: np.ndarray) -> np.ndarray:
        """One for each of its demes, indexed [..., row, column]. The rest are NaN."""
        laid = np.full((*values.shape[:-1], int(np.prod(self.shape))), np.nan, np.float32)
        laid[..., self.demes] = values
        return laid.reshape(*values.shape[:-1], *self.shape)


class Settling:
    """``settlement`` is None at first, and is then replaced whole, so any thread may read it."""

    def __init__(self, plan: MapPlan, seed: int, index: int = 0) -> None:
        self.plan, self._key = plan, (seed, index)
        self.settlement: Settlement | None = None

    def run(self) -> Pausable[Settlement]:
        """It ends when all that can be reached is settled, or the front has long stood still."""
        plan, front, effort = self.plan, self.plan.front(*self._key), 0
        front.advance(0)
        while True:
            demes, times, _ = front.settled()
            now = Settlement(
                plan.capacity.shape, front.generation, demes, times, front.settled_counts()
            )
            latest = int(times[-1]) if len(times) else 0
            has_stopped = now.generation >= min(latest + plan.patience, plan.longest)
            if len(demes) == plan.reachable or has_stopped:
                self.settlement = replace(now, generation=latest, is_over=True)
                return self.settlement
            self.settlement = now
            front.advance(_STEP)
            effort += _STEP * front.active_demes * plan.founders.alleles // 2
            if effort >= _SLICE:
                effort = 0
                yield len(demes) / plan.reachable


@cache
def compile_map() -> None:
    """Compile its kernel, or load it from the cache."""
    habitat = habitat_from([[1]], [[True]])
    finish(Settling(map_plan_for(Model(), habitat, TWO_MIXED, NEUTRAL), 0).run())
