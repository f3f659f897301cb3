"""Runs for the speed and D_f alone. They trace no ancestry, which halves their cost."""

from dataclasses import replace

import numpy as np

from explorer.jobs.goal import Goal
from explorer.jobs.runs import Pausable, Runs
from explorer.sim.drift.ancestry import Ancestry
from explorer.sim.drift.motion import Movement, movement_of
from explorer.sim.fronts.plan import Plan, run_in_slices
from explorer.sim.kernel.box import STRIDE
from explorer.sim.results import Curves, Estimate


class Travels(Runs[Movement, Estimate]):
    """Each run is as long as a replicate of the method "lattice". The result has no N_e."""

    def __init__(self, plan: Plan, sampler: str, seed: int, replicates: int) -> None:
        self._method = Ancestry(plan, sampler, seed)
        self._motion = self._method.motion
        super().__init__(Goal(replicates=replicates))

    def run(self, index: int) -> Pausable[Movement]:
        schedule, front = self._method.schedule, self._method.new_front(index)
        track = yield from run_in_slices(front, schedule.end)
        settled = (schedule.warm_up + schedule.burn_in) // STRIDE
        return movement_of(track[settled:, 0], self._motion.lag)

    def tally(self, outcome: Movement) -> None:
        self._motion.add(outcome)

    def read(self) -> Estimate:
        blank = self._method.estimate()
        if not self.count:
            return blank
        empty = np.zeros(0)
        curves = Curves(time=empty, heterozygosity=empty, window=None, **self._motion.curves())
        return replace(blank, replicates=self.count, curves=curves, **self._motion.fields())
