"""Many ensembles that sharpen together."""

from collections.abc import Sequence

from explorer.jobs.goal import Goal
from explorer.jobs.pool import Task
from explorer.model import Model
from explorer.sim.drift.forecast import ancestry_seconds
from explorer.sim.drift.handover import Estimation, estimation_for
from explorer.sim.results import Estimate
from explorer.sweeps.points import Point, seeds_for, with_repeats_named

Run = tuple[Model, int]  # With its seed.


def _is_met(ensemble: Estimation) -> bool:
    return ensemble.done.is_set() or ensemble.progress >= 1


def _doubt(ensemble: Estimation) -> tuple[int, float]:
    """Points with nothing to show come first, in turn; then the widest interval."""
    found = ensemble.estimate
    if _is_met(ensemble):  # The real lattice is checking the twin.
        return -1, -ensemble.effort
    if ensemble.started < 3:
        return 2, -ensemble.started
    if found.replicates < 3:
        return 1, 0.3  # Its first replicates are on their way.
    # More replicates cannot mend an N_e that is not well defined, so that waits for the rest.
    return int(found.well_defined), found.precision or 1.0


class Experiment:
    """One job for a ``Pool``, which spends each turn on its least certain point."""

    def __init__(
        self,
        points: Sequence[Point],
        *,
        precision: float,
        seed: int,
        method: str = "ancestry",
        checking: bool = False,
    ) -> None:
        """``checking`` is as for a ``TwinThenLattice``."""
        self.goal, self._method, self._checking = Goal(precision=precision), method, checking
        models = (point.model for point in points)
        self._runs: list[Run] = list(zip(models, seeds_for(points, seed), strict=True))
        self._unborn = list(dict.fromkeys(self._runs))[::-1]
        self._ensembles: dict[Run, Estimation] = {}
        self._failure: Exception | None = None

    def _begin(self, run: Run) -> None:
        try:
            how = self.goal, self._method, "fast", run[1]
            self._ensembles[run] = estimation_for(run[0], *how, checking=self._checking)
        except Exception as error:
            self._failure = error

    def take(self) -> Task | None:
        if self.error:
            return None
        if self._unborn:  # Solving each model's theory is work too, and belongs on a worker.
            run = self._unborn.pop()
            return lambda: self._begin(run)
        for ensemble in sorted(self._all, key=_doubt, reverse=True):
            if task := ensemble.take():
                return task
        return None

    @property
    def _all(self) -> list[Estimation]:
        return list(self._ensembles.values())

    @property
    def error(self) -> Exception | None:
        return self._failure or next((each.error for each in self._all if each.error), None)

    @property
    def _born(self) -> dict[int, Estimation]:
        numbered = enumerate(self._runs, 1)
        return {point: self._ensembles[run] for point, run in numbered if run in self._ensembles}

    @property
    def estimates(self) -> dict[int, Estimate]:
        """The points that have something to show, by their numbers from 1."""
        found = {point: ensemble.estimate for point, ensemble in self._born.items()}
        return with_repeats_named({k: x for k, x in found.items() if x.replicates or x.is_stalled})

    @property
    def finished(self) -> int:
        return sum(map(_is_met, self._born.values()))

    @property
    def is_polishing(self) -> bool:
        return self.finished == len(self._runs)

    def work(self) -> tuple[float, float]:
        """Seconds of one core spent, and roughly those still needed."""
        spent = needed = 0.0
        for ensemble in self._all:
            share = 1 if _is_met(ensemble) else ensemble.progress
            spent += ensemble.effort
            if ensemble.estimate.provisional:
                guess = ancestry_seconds(ensemble.estimate.model, self.goal, self._method)
                needed += max(guess - ensemble.effort, ensemble.effort / 2) * (share < 1)
            else:
                needed += ensemble.effort * (1 / share - 1)
        return spent, needed
