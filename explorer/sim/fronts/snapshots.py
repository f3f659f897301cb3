"""Pictures of a running front, lined up with the theory's."""

from explorer.model import Model
from explorer.sim.fronts.plan import developed_start, plan_for
from explorer.sim.kernel.front import Front
from explorer.sim.results import Snapshot


class Camera:
    """Keeps the ``behind`` demes before a front's midpoint, and all who are ahead of it."""

    def __init__(self, model: Model, behind: int | None = None) -> None:
        plan = plan_for(model)
        self._behind = behind or plan.scenery
        # A position counts individuals. This is how far from there the theory has rho = 1/2.
        self.lead = developed_start(model, self._behind, plan.ahead)[1] - (self._behind - 0.5)

    def origin(self, front: Front, position: float) -> float:
        """Where in its box a front's midpoint lies."""
        return position - front.dropped + self.lead

    def film(self, front: Front, step: int, count: int, delay: int) -> list[Snapshot]:
        """Run on, as in ``Front.film``."""
        notes, counts = front.film(step, count, delay)
        reach = int(counts.max(axis=(0, 1)).nonzero()[0].max(initial=0)) + 2
        shots = []
        for (generation, dropped, position, frequency), both in zip(
            notes.tolist(), counts, strict=True
        ):
            origin, advance = position - dropped + self.lead, position - front.box.behind
            start = max(int(origin) - self._behind, 0)
            shown = both[:, start : max(reach, start + 1)].copy()
            shots.append(Snapshot(int(generation), shown, origin - start, advance, frequency))
        return shots

    def shoot(self, front: Front) -> Snapshot:
        return self.film(front, 0, 1, 0)[0]
