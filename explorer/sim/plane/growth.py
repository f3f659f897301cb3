"""One run on a plane, which can be watched while it grows."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from explorer.jobs.runs import Pausable, finish
from explorer.model import Model
from explorer.sim.plane.measuring import observe
from explorer.sim.plane.plan import PlanePlan, plane_plan_for
from explorer.sim.plane.request import SectorsRequest

COLUMNS = "generation", "position", "heterozygosity", "sectors"
_SLICE = 5e5  # Demes times generations between two pauses.
_NOTHING = np.zeros(0, np.int32)


@dataclass(frozen=True, eq=False)
class Spread:
    """How far a run has come."""

    request: SectorsRequest
    course: np.ndarray  # Rows of ``COLUMNS``.
    # The demes that the front has passed, in that order: as in ``PlaneFront.settled``.
    demes: np.ndarray
    times: np.ndarray
    shares: np.ndarray
    is_over: bool = False

    @property
    def generation(self) -> int:
        return int(self.course[-1, 0])

    def count_at(self, generation: float) -> int:
        """The demes that were settled by then."""
        return int(np.searchsorted(self.times, np.int32(generation), "right"))

    def until(self, generation: int) -> "Spread":
        """As it was then."""
        count, course = self.count_at(generation), self.course[self.course[:, 0] <= generation]
        settled = self.demes[:count], self.times[:count], self.shares[:count]
        return Spread(self.request, course, *settled)

    def without_picture(self) -> "Spread":
        return replace(self, demes=_NOTHING, times=_NOTHING, shares=_NOTHING)

    def laid_out(self, values: np.ndarray) -> np.ndarray:
        """``times`` or ``shares`` in their demes, indexed [y, x]. A strip advances along x."""
        width, is_dish = self.request.width, self.request.is_dish
        rows = width if is_dish else int(self.demes.max(initial=0)) // width + 1
        picture = np.full(rows * width, np.nan, np.float32)
        picture[self.demes] = values
        return picture.reshape(rows, width) if is_dish else picture.reshape(rows, width).T


class Growth:
    """``spread`` is None at first, and is then replaced whole, so any thread may read it."""

    def __init__(self, plan: PlanePlan, seed: int, index: int = 0) -> None:
        self.plan, self._key = plan, (seed, index)
        self.spread: Spread | None = None

    def run(self) -> Pausable[Spread]:
        """It ends at its last record before it reaches the edge of a dish."""
        plan, front, effort = self.plan, self.plan.front(*self._key), 0
        rows: list[tuple[float, ...]] = []
        front.advance(0)
        while not (rows and front.is_at_edge):
            now = front.generation
            if now % plan.spacing == 0 or now == plan.longest:
                rows.append((now, *observe(front, plan.line.model.width)))
                self.spread = Spread(plan.request, np.array(rows), *front.settled())
            if now == plan.longest:
                break
            most = max(round(_SLICE / max(front.active_demes, 1)), 1)
            step = min(plan.spacing - now % plan.spacing, plan.longest - now, most)
            front.advance(step)
            effort += step * front.active_demes
            if effort >= _SLICE:
                effort = 0
                yield front.generation / plan.expected
        assert self.spread
        self.spread = replace(self.spread, is_over=True)
        return self.spread


@cache
def compile_plane() -> None:
    """Compile its kernel, or load it from the cache."""
    plan = plane_plan_for(Model(), SectorsRequest(width=1, generations=1))
    finish(Growth(plan, 0).run())
