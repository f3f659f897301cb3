"""Runs that start with allele 1 at a given share, and go on until one allele has left the box.

A time limit ends such runs with one of them under way, and that one is likely to be long. But runs
count in their order, so a quick one is never taken in place of a slow one that began before it. The
mean of those before the first unfinished one is then unbiased, provided that a single run fits in
the time. So that it does, a result needs ``FEWEST`` runs, and the interval allows for the
unfinished one to go either way.
"""

import math
from array import array
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from explorer.jobs.goal import Goal
from explorer.jobs.runs import Pausable, Runs
from explorer.model import Model
from explorer.model.selection import Selection
from explorer.sim.drift.ensemble import compile_kernels
from explorer.sim.fixation.coarse import FINEST, StandIn, chance_bias, stand_in_chosen
from explorer.sim.fixation.results import Fixation
from explorer.sim.fronts.plan import SLICE, developed_start, plan_for, run_in_slices, whole_strides
from explorer.sim.intervals import chance_interval, skewed_interval, with_bias
from explorer.sim.kernel.box import STRIDE
from explorer.sim.kernel.front import TOUCHED_END
from explorer.theory.selection import strength

FEWEST, _FEWEST_WINS = 20, 5
_NO_TWIN = "The coarser twin is not known to hold here, so the runs are on the real lattice."
_AT_LIMIT = f'The coarser twin gives no better than ±{FINEST}. The method "lattice" does.'
_NO_WINS = "Allele 1 won none of the runs, so only an upper limit on its probability is known."
_TOO_FEW = "Too few runs ended in that time, and those would be the quick ones: allow more seconds."


class Trial(NamedTuple):
    has_won: bool
    generations: int
    touched_end: bool


class Trials(Runs[Trial, Fixation]):
    least_gap = 10  # A reading costs as much as a short run.

    def __init__(
        self,
        model: Model,
        selection: Selection,
        frequency: float,
        method: str,
        seed: int,
        goal: Goal,
    ) -> None:
        compile_kernels("fast")  # Before the clock starts.
        self._selection, self._method = selection, method
        self._stand_in: StandIn | None = None
        self._times, self._touches = array("d"), 0  # The times are those of the wins.
        plan, unit = plan_for(model), strength(model, selection.trait)
        self._blank = Fixation(
            model=model,
            s=selection.s,
            trait=selection.trait,
            frequency=frequency,
            method="lattice",
            seed=seed,
            s_effective=None if unit is None else unit * selection.s + 0.0,
            provisional=not plan.fate,
            warnings=plan.warnings,
        )
        super().__init__(goal)
        if plan.fate:
            self.done.set()

    def prepare(self) -> Pausable[None]:
        blank, goal = self._blank, self.goal
        model, selection, notes = blank.model, self._selection, blank.warnings
        if found := stand_in_chosen(
            model, selection, blank.frequency, self._method, goal.precision
        ):
            model, selection, self._stand_in = found.twin.model, found.selection, found
            if goal.precision and goal.precision < FINEST:
                self.goal, notes = replace(goal, precision=FINEST), (*notes, _AT_LIMIT)
        elif self._method == "scaled":
            notes += (_NO_TWIN,)
        self._blank = replace(
            blank, method="scaled" if self._stand_in else "lattice", warnings=notes
        )
        self._plan, self._acting = plan_for(model).with_room_for(selection), selection
        self._start = developed_start(model, self._plan.behind, self._plan.ahead)[0]
        yield

    def run(self, index: int) -> Pausable[Trial]:
        plan = self._plan
        front = plan.front(
            self._start, plan.behind, self._blank.seed, index, selection=self._acting
        )
        front.first[:] = 0  # Nobody has the advantage while the front develops.
        yield from run_in_slices(front, 2 * plan.relaxation)
        front.recolour(self._blank.frequency)
        age, longest, unpaused = 0, whole_strides(SLICE / front.box.size), 0
        while True:
            # Short pieces cost calls, and long ones generations after the end.
            piece = min(whole_strides(2 * plan.relaxation + age / 8), longest)
            shares = front.advance(piece)[:, 1]
            if shares[-1] in (0, 1):
                strides = int(np.argmax(shares == shares[-1])) + 1
                return Trial(shares[-1] == 1, age + strides * STRIDE, front.touched_end)
            age, unpaused = age + piece, unpaused + piece
            if unpaused >= longest:
                unpaused = 0
                yield

    def tally(self, outcome: Trial) -> None:
        self._touches += outcome.touched_end
        if outcome.has_won:
            self._times.append(outcome.generations - STRIDE / 2)  # It was in that stride.

    def _chance(self, is_cut: bool) -> dict[str, Any]:
        wins = len(self._times)
        chance, (low, high) = wins / self.count, chance_interval(wins, self.count, int(is_cut))
        if self._stand_in and (bias := chance_bias(chance, self._blank.frequency)):
            down, up = with_bias(math.exp(low - chance), math.exp(high - chance), bias)
            low, high = max(chance + math.log(down), 0), min(chance + math.log(up), 1)
        return {"probability": chance, "probability_low": low, "probability_high": high}

    def _time(self) -> dict[str, Any]:
        times = np.array(self._times)
        if len(times) < _FEWEST_WINS:
            return {}
        mean = float(times.mean())
        residuals = (times - mean) / times.sum()
        ends = skewed_interval(residuals, float(residuals.max()), len(times) - 1)
        if self._stand_in:
            mean *= self._stand_in.twin.factor
            ends = with_bias(*ends, self._stand_in.time_bias(mean))
        return {"time": mean, "time_low": mean * ends[0], "time_high": mean * ends[1]}

    def read(self) -> Fixation:
        found = replace(self._blank, replicates=self.count, seconds=self.seconds)
        found = replace(found, fixed=len(self._times))
        if not self.count or self.count < min(FEWEST, self.goal.replicates or FEWEST):
            return found
        notes: tuple[str, ...] = (TOUCHED_END,) if self._touches > 0.01 * self.count else ()
        notes += () if self._times else (_NO_WINS,)
        measured = self._chance(is_cut=False) | self._time()
        return replace(
            found, **measured, provisional=self.count < FEWEST, warnings=found.warnings + notes
        )

    @property
    def outcome(self) -> Fixation:
        """The result of a job that has ended, with an allowance for having been cut short."""
        found = self.result
        if plan_for(found.model).fate or self.goal.progress(found.replicates, 0, found) == 1:
            return found
        if found.probability is None:
            return replace(found, warnings=(*found.warnings, _TOO_FEW))
        return replace(found, **self._chance(is_cut=True))
