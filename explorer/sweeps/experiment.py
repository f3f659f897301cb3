"""Many ensembles that sharpen together."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from explorer.jobs.combined import Combined
from explorer.jobs.goal import Goal
from explorer.jobs.job import Job
from explorer.jobs.runs import Once
from explorer.sim.drift.forecast import ancestry_seconds
from explorer.sim.drift.handover import Estimation, Wanted, estimation_for
from explorer.sim.results import Estimate
from explorer.sweeps.points import Point, seeds_for, with_repeats_named

_UNREAD = 0.3  # What stands in for the precision of a point whose first replicates are under way.


def _is_met(ensemble: Estimation) -> bool:
    return ensemble.done.is_set() or ensemble.progress >= 1


def _doubt(ensemble: Estimation) -> tuple[int, float]:
    """Points with nothing to show come first, in turn; then the widest interval."""
    found = ensemble.result
    if _is_met(ensemble):  # Only the real lattice is still at work.
        return -1, -ensemble.effort
    if ensemble.started < 3:
        return 2, -ensemble.started
    if found.replicates < 3:
        return 1, _UNREAD
    # More replicates cannot mend an N_e that is not well defined, so that waits for the rest.
    return int(found.well_defined), found.precision or 1.0


class Experiment(Combined[dict[int, Estimate]]):
    """An estimate for each point. Each turn goes to the one that is least certain."""

    def __init__(
        self,
        points: Sequence[Point],
        *,
        precision: float,
        seed: int,
        method: str = "auto",
        wanted: Wanted = Wanted.MOTION,
    ) -> None:
        super().__init__(Goal(precision=precision))
        self._method = method
        create = partial(
            estimation_for, goal=self.goal, method=method, sampler="fast", wanted=wanted
        )
        # Solving a model's theory is work too. Points with one model and seed share their job.
        keys = list(zip((point.model for point in points), seeds_for(points, seed), strict=True))
        starts = {key: Once(partial(create, key[0], seed=key[1])) for key in keys}
        self._starts, self._by_point = list(starts.values()), [starts[key] for key in keys]

    @property
    def _ensembles(self) -> list[Estimation]:
        return [each.result for each in self._starts if each.result]

    def agenda(self) -> Iterator[Job[Any]]:
        yield from self._starts
        yield from sorted(self._ensembles, key=_doubt, reverse=True)

    def _review(self) -> bool:
        return sum(each.done.is_set() for each in self._ensembles) == len(self._starts)

    @property
    def result(self) -> dict[int, Estimate]:
        """The points that have something to show, by their numbers from 1."""
        found = {k: each.result.result for k, each in enumerate(self._by_point, 1) if each.result}
        return with_repeats_named({k: x for k, x in found.items() if x.replicates or x.is_stalled})

    @property
    def finished(self) -> int:
        """The number of points that have reached the precision."""
        return sum(_is_met(each.result) for each in self._by_point if each.result)

    @property
    def is_polishing(self) -> bool:
        return self.finished == len(self._by_point)

    @property
    def progress(self) -> float:
        return self.effort / (self.effort + self.effort_left() + 1e-9)

    def effort_left(self) -> float:
        """Roughly, in seconds of one core."""
        needed = 0.0
        for ensemble in (each for each in self._ensembles if not _is_met(each)):
            if ensemble.result.provisional:
                guess = ancestry_seconds(ensemble.result.model, self.goal, self._method)
                needed += max(guess - ensemble.effort, ensemble.effort / 2)
            else:
                needed += ensemble.effort * (1 / ensemble.progress - 1)
        return needed
