"""One point's work, wherever it runs."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from explorer.jobs.goal import Goal
from explorer.model import Model
from explorer.sim.drift.handover import estimation_for
from explorer.sim.estimation import run_to_goal
from explorer.sim.results import Estimate
from explorer.support.inputs import InputError


@dataclass(frozen=True)
class PointRequest:
    model: Model
    seed: int
    method: str
    sampler: str
    goal: Goal

    def run(
        self, workers: int = 1, watch: Callable[[float, Estimate], None] | None = None
    ) -> Estimate | Exception:
        """A failure is returned, so that it ends no other point."""
        try:
            job = estimation_for(self.model, self.goal, self.method, self.sampler, self.seed)
            return replace(run_to_goal(job, workers, watch), curves=None)
        except InputError:  # About the machine, since every row has been checked.
            raise
        except Exception as error:
            return error

    def blank(self) -> Estimate:
        return Estimate(model=self.model, method=self.method, sampler=self.sampler, seed=self.seed)
