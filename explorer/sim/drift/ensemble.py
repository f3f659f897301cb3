"""An ensemble of replicates that grows until it meets a goal."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache

import numpy as np

from explorer.jobs.goal import HOPELESS, Goal
from explorer.jobs.runs import Pausable, Runs, finish
from explorer.model import Model
from explorer.sim.drift.ancestry import Ancestry, Schedule
from explorer.sim.drift.fit import Fit
from explorer.sim.drift.method import FOR_MOTION, Method, Replicate
from explorer.sim.fronts.plan import plan_for, step_start
from explorer.sim.kernel.front import Front
from explorer.sim.results import Estimate

_TINY = Schedule(warm_up=16, burn_in=16, window=512, colourings=1, look_ahead=16)


def came_to_nothing(found: Estimate, goal: Goal) -> bool:
    """Whether there is no N_e only because the work was cut short, so that more might find one."""
    is_short = found.replicates < (goal.replicates or HOPELESS)
    is_hopeless = found.is_stalled or (found.replicates and plan_for(found.model).scarcity)
    return found.ne is None and is_short and not is_hopeless


@cache
def compile_kernels(sampler: str) -> None:
    """Compile all that a replicate calls, or load it from the cache, by running a tiny one."""
    finish(Ancestry(plan_for(Model(m0=0.1, r0=0.1)), sampler, 0, _TINY).replicate(0))
    Front(Model(), step_start(4), behind=2, seed=0).observe()


def method_for(model: Model, *, method: str, sampler: str, seed: int) -> Method:
    """One of the two that run on the model's own lattice."""
    return {"lattice": Ancestry, "fit": Fit}[method](plan_for(model), sampler, seed)


class Ensemble(Runs[Replicate, Estimate]):
    """The replicates of one method. ``translate`` turns a twin's estimate into the real model's."""

    def __init__(
        self, method: Method, goal: Goal, translate: Callable[[Estimate], Estimate] | None = None
    ) -> None:
        compile_kernels(method.sampler)  # Before the clock starts.
        self.method, self._translate = method, translate
        self.least_gap = 6 if translate else 1  # A reading costs as much as a twin's replicate.
        self._settling = np.empty((0, 4))  # Rows of the count, N_e, and its interval.
        super().__init__(goal)
        if method.plan.fate:
            self.done.set()

    def run(self, index: int) -> Pausable[Replicate]:
        return self.method.replicate(index)

    def tally(self, outcome: Replicate) -> None:
        self.method.add(outcome)

    def read(self) -> Estimate:
        if self.count and self.count == self.result.replicates:
            return replace(self.result, seconds=self.seconds)
        found = self.method.estimate()
        if self._translate:
            found = self._translate(found)
        if found.ne and found.ne_low and found.ne_high:
            row = self.count, found.ne, found.ne_low, found.ne_high
            self._settling = np.vstack([self._settling, row])
        curves = found.curves and replace(found.curves, settling=self._settling)
        return replace(found, curves=curves, seconds=self.seconds)

    @property
    def progress(self) -> float:
        if self.method.plan.scarcity and self.goal.precision:
            return max(super().progress, min(self.result.replicates / FOR_MOTION, 1))
        return 1 if self.result.is_stalled else super().progress
