"""A measurement that starts on the coarser twin, and hands over to the real lattice if need be."""

import threading
from dataclasses import fields, replace
from functools import partial

from explorer.jobs.goal import Goal
from explorer.jobs.pool import Task
from explorer.jobs.runs import log
from explorer.model import Model
from explorer.sim.drift.ensemble import Ensemble, method_for
from explorer.sim.drift.twin import Twin, twin_for
from explorer.sim.results import Estimate

_FIRST_ANSWER = 0.1  # The precision of a quick answer.
_MOTION = [x.name for x in fields(Estimate) if x.name.startswith(("speed", "front_diffusion"))]
_NO_TWIN = "This model has no sound coarser twin, so N_e is from the real lattice."
_AT_LIMIT = (
    "The coarser twin may be off by {:.1%}, so it stopped short of the precision asked for. "
    'The method "auto" would go on with the real lattice.'
)


def _is_sharper(real: Estimate, twin: Estimate) -> bool:
    if real.provisional or real.precision is None:
        return False
    return twin.provisional or twin.precision is None or real.precision < twin.precision


def _with_motion(twin: Estimate, real: Estimate) -> Estimate:
    if not (twin.curves and real.curves):
        return twin
    travel = {k: v for k, v in vars(real.curves).items() if k.startswith("travel")}
    motion = {name: getattr(real, name) for name in _MOTION}
    return replace(twin, curves=replace(twin.curves, **travel), **motion)


class TwinThenLattice:
    """The methods "scaled" and "auto". To the pool and to its readers it is as an ``Ensemble``.

    With ``checking``, the real lattice goes on even where the twin is enough, until it is sharper.
    """

    def __init__(
        self, model: Model, goal: Goal, method: str, sampler: str, seed: int, checking: bool
    ) -> None:
        self.goal, self._is_auto, self._checking = goal, method == "auto", checking
        real = method_for(model, method="ancestry", sampler=sampler, seed=seed)
        self._real = Ensemble(real, replace(goal, seconds=None))
        self._twin: Twin | None = None
        self._coarse: Ensemble | None = None
        self._unborn: list[Task] = [self._begin]  # Finding the twin is work, for a worker.
        self._active: list[Ensemble] = []
        self._sources: tuple[Estimate, ...] = ()
        self._is_overtaken, self._lock = False, threading.Lock()
        self.estimate = self._real.estimate
        self.error: Exception | None = None
        self.done = threading.Event()

    @property
    def _both(self) -> list[Ensemble]:
        return [each for each in (self._coarse, self._real) if each]

    @property
    def seconds(self) -> float:
        return sum(each.seconds for each in self._both)

    @property
    def effort(self) -> float:
        return sum(each.effort for each in self._both)

    @property
    def started(self) -> int:
        return sum(each.started for each in self._both)

    @property
    def progress(self) -> float:
        timed = self.seconds / self.goal.seconds if self.goal.seconds else 0
        return min(max(timed, self.goal.progress(self.estimate)), 1)

    @property
    def is_polishing(self) -> bool:
        return not self.estimate.provisional

    def _coarse_goal(self, twin: Twin) -> Goal:
        """Given time alone, "auto" spends on the real lattice what the twin cannot use."""
        goal = self.goal
        is_limited = goal.precision or (self._is_auto and not goal.replicates)
        precision = max(goal.precision or 0, twin.finest) if is_limited else None
        return replace(goal, precision=precision, seconds=None)

    def _begin(self) -> None:
        method, goal = self._real.method, self.goal
        twin = twin_for(method.plan.model)
        may_stop_early = goal.seconds or self._checking or not goal.precision
        wanted = max(goal.precision or 0, _FIRST_ANSWER if may_stop_early else 0)
        if twin and (not self._is_auto or twin.is_enough(wanted)):
            coarse = twin.method(method.sampler, method.seed)
            self._twin = twin
            self._coarse = Ensemble(coarse, self._coarse_goal(twin), twin.translate, stride=6)

    def take(self) -> Task | None:
        if self.done.is_set():
            return None
        if self._unborn:
            return partial(self._work, self._unborn.pop())
        for ensemble in sorted(self._active, key=lambda each: each.effort):
            if task := ensemble.take():
                return partial(self._work, task)
        return None

    def _work(self, task: Task) -> None:
        try:
            task()
            self._review()
        except Exception as error:
            log.exception("The coarser twin failed")
            self.error = error
            self.done.set()

    def _needs_real(self, coarse: Ensemble) -> bool:
        found = coarse.estimate
        if self._checking and not found.provisional and (found.precision or 1) <= _FIRST_ANSWER:
            return True
        return coarse.done.is_set() and (self._checking or self.goal.progress(found) < 1)

    def _review(self) -> None:
        """Choose what is shown and what runs, after anything that may have changed them."""
        with self._lock:
            real, coarse = self._real, self._coarse
            # Read first, so that what is shown of a finished ensemble is final.
            running = [each for each in self._both if not each.done.is_set()]
            if coarse and not self._is_overtaken:
                self._is_overtaken = _is_sharper(real.estimate, coarse.estimate)
            if not coarse or self._is_overtaken:
                self._active = [real] * (real in running)
            elif not (self._is_auto and self._needs_real(coarse)):
                self._active = [coarse] * (coarse in running)
            else:
                sharper = 0.99 * (coarse.estimate.precision or 0)
                if not running and sharper < (real.goal.precision or 0) and real.estimate.ne:
                    real.aim(replace(real.goal, precision=sharper))
                    running = [real]
                self._active = running
            self._show()
            self.error = self.error or next((x.error for x in self._both if x.error), None)
            is_late = self.goal.seconds and self.seconds >= self.goal.seconds
            if self.error or is_late or not self._active:
                self.done.set()

    def _show(self) -> None:
        sources = tuple(each.estimate for each in self._both)
        if [*map(id, sources)] == [*map(id, self._sources)]:
            return
        found, note = sources[-1], ""
        if self._twin and not self._is_overtaken:
            found = _with_motion(*sources)
            is_cut = (self.goal.precision or 1) < (found.precision or 1) <= self._twin.finest
            note = _AT_LIMIT.format(self._twin.bias) * is_cut
        else:
            note = _NO_TWIN
        notes = (note,) * bool(note and not self._is_auto)
        self._sources = sources
        self.estimate = replace(found, seconds=self.seconds, warnings=found.warnings + notes)

    def aim(self, goal: Goal) -> None:
        """Go on to a new goal, once it is done. The pool must be told with ``add``."""
        self.goal = goal
        self._real.aim(replace(goal, seconds=None))
        if self._coarse and self._twin:
            self._coarse.aim(self._coarse_goal(self._twin))
        if self.error is None:
            self.done.clear()
            self._review()

    def stop(self) -> Estimate:
        """Stop now, with every replicate that has been tallied."""
        self.done.set()
        with self._lock:
            for ensemble in self._both:
                ensemble.stop()
            self._show()
            return self.estimate


Estimation = Ensemble | TwinThenLattice


def estimation_for(
    model: Model, goal: Goal, method: str, sampler: str, seed: int, *, checking: bool = False
) -> Estimation:
    if method in ("scaled", "auto"):
        return TwinThenLattice(model, goal, method, sampler, seed, checking)
    return Ensemble(method_for(model, method=method, sampler=sampler, seed=seed), goal)
