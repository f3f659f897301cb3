"""The ancestry method, with runs that split in two as their tips get ahead.

The tip's height, the sum of n exp(k x), is a martingale: it doubles with a chance of a half. So a
run splits at each doubling, and each branch counts half as much. About as many branches then reach
each level, and a sweep that comes once in N_e generations is seen in most hundreds of replicates.
The weights keep both of the method's sums unbiased, wherever the levels lie.
"""

import itertools
import math
from dataclasses import replace

import numpy as np

from explorer.jobs.runs import Pausable
from explorer.sim.drift.ancestry import Ancestry, Schedule
from explorer.sim.drift.method import Replicate
from explorer.sim.fronts.plan import Plan, run_in_slices
from explorer.sim.kernel.backward import trace_back
from explorer.sim.kernel.box import STRIDE, Tape, TipAlarm
from explorer.sim.kernel.front import Front
from explorer.sim.kernel.lanes import LANES, padded
from explorer.sim.kernel.tapes import TAPE_VALUES
from explorer.theory.finite import lattice_decay
from explorer.theory.lattice import TunedWave

_PILOT = 2**32  # The index of the run that sets the first level. No replicate has it.
_SLICE = 100_000  # Generations between pauses.
_RAREST = 150  # N_e over the relaxation time, below which splitting was found to gain nothing.

History = tuple[tuple[Front, int], ...]  # Fronts to replay in turn, and for how long.


def ancestry_for(plan: Plan, sampler: str, seed: int, wave: TunedWave) -> Ancestry:
    """With splitting where that is faster: where sweeps are rare, and yet matter."""
    rarity, decay = wave.merging_time / plan.relaxation, lattice_decay(plan.model, wave.speed)
    taped = 18 * plan.relaxation * 2.1 * (plan.behind + plan.ahead + plan.tip + 2 * LANES)
    if rarity < _RAREST or plan.tail > 2 or decay is None or taped > TAPE_VALUES:
        return Ancestry(plan, sampler, seed)
    return Splitting(plan, sampler, seed, decay, round(math.log2(rarity / 10)))


class Splitting(Ancestry):
    def __init__(self, plan: Plan, sampler: str, seed: int, decay: float, levels: int) -> None:
        """``decay`` is the tip's k on this lattice."""
        tau = plan.relaxation
        roomy = replace(plan, ahead=plan.ahead + math.ceil(plan.tip))
        super().__init__(roomy, sampler, seed, Schedule(2 * tau, 4 * tau, 14 * tau, 1, 4 * tau))
        self.levels, self._lightest = levels, 0.5**levels
        self._worth = super()._final_weights(self._start) / np.maximum(self._start, 1e-300)
        ahead = np.arange(len(self._start)) - plan.behind - plan.tip
        weights = padded(len(ahead), np.float64)
        weights[LANES : LANES + len(ahead)] = np.where(decay * ahead > -2, np.exp(decay * ahead), 0)
        self._alarm = TipAlarm(weights, decay, math.inf)
        heights = self.new_front(_PILOT).advance(200 * tau, alarm=self._alarm)[:, 3]
        self._first_level = float(np.quantile(heights, 0.9))

    def _final_weights(self, density: np.ndarray) -> np.ndarray:
        """Each individual counts as in the usual front.

        The theory's P goes as the density squared, which would hand the future to any branch that
        ends on an excursion. Splitting makes such ends common.
        """
        weights = density * self._worth
        return weights / max(weights.sum(), 1e-300)

    def replicate(self, index: int) -> Pausable[Replicate]:
        schedule, trunk = self.schedule, self.new_front(index)
        yield from run_in_slices(trunk, schedule.warm_up)
        trunk.recolour()
        tracks = [(yield from run_in_slices(trunk, schedule.burn_in))]
        # Drift is booked early in an excursion, so splitting goes on after the window.
        first, last_split = len(tracks[0]), schedule.end - schedule.look_ahead // 2

        sums, profiles = np.zeros((len(self._counted), 2)), np.zeros((2, len(trunk.box.total)))
        numbers, touched_end = itertools.count(1), False
        # Each branch that waits has its level, its history, and how much of the tape that fills.
        pending: list[tuple[Front, int, History, np.ndarray | int]] = [(trunk, 0, (), 0)]

        def run_next_branch(tape: Tape) -> bool:
            """Run it to the end and trace it back. Says whether it touched an end of its box."""
            front, level, history, used = pending.pop()
            tape.used[:] = used
            start, own = front.copy(), tracks if front is trunk else []
            while front.generation < last_split and level < self.levels:
                alarm = self._alarm._replace(limit=self._first_level * 2**level)
                own.append(front.advance(last_split - front.generation, tape, alarm))
                if own[-1][-1, 3] > alarm.limit:
                    level += 1
                    shared = (*history, (start, front.generation - start.generation))
                    pending.append((front.copy(next(numbers)), level, shared, tape.used.copy()))
            own.append(front.advance(schedule.end - front.generation, tape))

            work, own_profiles = self._backward_from(front)
            own_sums, counted = np.zeros_like(sums[first:]), self._counted[first:]
            trace_back(front.law, front.box.size, tape, work, counted, own_sums, own_profiles)
            sums[first:] += own_sums / 2**level
            profiles[:] += own_profiles / 2**level
            return front.touched_end

        between_pauses = _SLICE // (len(sums[first:]) * STRIDE) + 1  # Branches.
        while pending:
            with self._tapes.borrowed() as tape:
                _, _, history, _ = pending[-1]
                for start, generations in history:
                    start.copy().advance(generations, tape)
                for _ in range(between_pauses):
                    if pending:
                        touched_end |= run_next_branch(tape)
            if pending:
                yield
        return self._summary(np.concatenate(tracks), sums, profiles, touched_end)
