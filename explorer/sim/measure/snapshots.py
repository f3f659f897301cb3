"""Pictures of a running front, lined up with the theory's."""

from typing import Any

import numpy as np

from explorer.model import Model
from explorer.sim.kernel.front import Front
from explorer.sim.measure.plan import developed_start, plan_for
from explorer.sim.results import Snapshot


class Camera:
    """Keeps the ``behind`` demes before a front's midpoint, and all who are ahead of it."""

    def __init__(self, model: Model, behind: int | None = None) -> None:
        plan = plan_for(model)
        self._behind = behind or plan.scenery
        # A position counts individuals. This is how far from there the theory has rho = 1/2.
        self._lead = developed_start(model, self._behind, plan.ahead)[1] - (self._behind - 0.5)

    def origin(self, front: Front, position: float) -> float:
        """Where in its box a front's midpoint lies."""
        return position - front.dropped + self._lead

    def shoot(self, front: Front) -> Snapshot:
        position, frequency, _ = front.observe()
        origin, total = self.origin(front, position), front.total
        occupied = total.nonzero()[0]
        start = max(int(origin) - self._behind, 0)
        shown = slice(start, max(occupied[-1] + 2 if len(occupied) else 0, start + 1))
        first = front.first[shown]
        counts = np.array([first, total[shown] - first], np.float32)
        return Snapshot(
            front.generation, counts, origin - start, position - front.box.behind, frequency
        )


def last_snapshot(run: Any) -> Snapshot:
    """Of a ``Simulation`` that was stored without snapshots."""
    origin = run.counts.sum() / run.model.N + Camera(run.model)._lead
    return Snapshot(run.generations, run.counts, origin, run.position - run.box // 2, run.frequency)
