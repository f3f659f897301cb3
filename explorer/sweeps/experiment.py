"""Many ensembles that sharpen together."""

from collections.abc import Sequence

from explorer.model import Model
from explorer.sim.ensemble import Ensemble, Goal, method_for
from explorer.sim.forecast import ancestry_seconds
from explorer.sim.pool import Task
from explorer.sim.results import Estimate


def _doubt(ensemble: Ensemble) -> tuple[int, float]:
    """Points with nothing to show come first, in turn; then the widest interval."""
    found = ensemble.estimate
    if ensemble.started < 3:
        return 2, -ensemble.started
    if found.replicates < 3:
        return 1, 0.3  # Its first replicates are on their way.
    # More replicates cannot mend an N_e that is not well defined, so that waits for the rest.
    return int(found.well_defined), found.precision or 1.0


class Experiment:
    """One job for a ``Pool``, which spends each turn on its least certain point."""

    def __init__(self, models: Sequence[Model], *, precision: float, seed: int) -> None:
        self.models, self.goal, self.seed = list(models), Goal(precision=precision), seed
        self._unborn = self.models[::-1]
        self._ensembles: dict[Model, Ensemble] = {}
        self._failure: Exception | None = None

    def _begin(self, model: Model) -> None:
        try:
            method = method_for(model, method="ancestry", sampler="fast", seed=self.seed)
            self._ensembles[model] = Ensemble(method, self.goal)
        except Exception as error:
            self._failure = error

    def take(self) -> Task | None:
        if self.error:
            return None
        if self._unborn:  # Solving each model's theory is work too, and belongs on a worker.
            model = self._unborn.pop()
            return lambda: self._begin(model)
        for ensemble in sorted(self._all, key=_doubt, reverse=True):
            if task := ensemble.take():
                return task
        return None

    @property
    def _all(self) -> list[Ensemble]:
        return list(self._ensembles.values())

    @property
    def error(self) -> Exception | None:
        return self._failure or next((each.error for each in self._all if each.error), None)

    @property
    def estimates(self) -> list[Estimate]:
        """The points that have a replicate, in the order of the models."""
        born = (
            self._ensembles[model].estimate for model in self.models if model in self._ensembles
        )
        return [estimate for estimate in born if estimate.replicates]

    @property
    def finished(self) -> int:
        return sum(m in self._ensembles and self._ensembles[m].done.is_set() for m in self.models)

    def work(self) -> tuple[float, float]:
        """Seconds of one core spent, and roughly those still needed."""
        spent = needed = 0.0
        for ensemble in self._all:
            share = self.goal.progress(ensemble.estimate)
            spent += ensemble.effort
            if ensemble.estimate.provisional:
                guess = ancestry_seconds(ensemble.estimate.model, self.goal)
                needed += max(guess - ensemble.effort, ensemble.effort / 2) * (share < 1)
            else:
                needed += ensemble.effort * (1 / share - 1)
        return spent, needed
