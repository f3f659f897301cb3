"""One point's work, wherever it runs."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from explorer.jobs.goal import Goal
from explorer.jobs.waiting import wait_for
from explorer.model import Model
from explorer.sim.drift.handover import estimation_for
from explorer.sim.estimation import with_shortfall
from explorer.sim.results import Estimate
from explorer.support.inputs import InputError


@dataclass(frozen=True)
class PointTask:
    model: Model
    seed: int
    method: str
    sampler: str
    goal: Goal

    def run(
        self, workers: int | None = 1, watch: Callable[[float, Estimate], None] | None = None
    ) -> Estimate | Exception:
        """A failure is returned, so that it ends no other point."""
        try:
            job = estimation_for(self.model, self.goal, self.method, self.sampler, self.seed)
            return replace(with_shortfall(wait_for(job, workers, watch)), curves=None)
        except InputError:  # About the machine, since every row has been checked.
            raise
        except Exception as error:
            return error

    def blank(self) -> Estimate:
        return Estimate(model=self.model, method=self.method, sampler=self.sampler, seed=self.seed)
