"""An estimate that starts on the coarser twin, and hands over to the real lattice if need be."""

from dataclasses import fields, replace
from typing import Any

from explorer.jobs.combined import Combined
from explorer.jobs.goal import Goal
from explorer.jobs.job import Job
from explorer.jobs.runs import Once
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
    """The twin's N_e, with the speed and D_f that only the real lattice can give."""
    if not (twin.curves and real.curves):
        return twin
    travel = {k: v for k, v in vars(real.curves).items() if k.startswith("travel")}
    motion = {name: getattr(real, name) for name in _MOTION}
    return replace(twin, curves=replace(twin.curves, **travel), **motion)


class TwinThenLattice(Combined[Estimate]):
    """The methods "scaled" and "auto": an ensemble on each lattice, of which the sharper is shown.

    With ``checking``, the real lattice goes on even where the twin is enough, until it is sharper.
    """

    def __init__(
        self, model: Model, goal: Goal, method: str, sampler: str, seed: int, checking: bool
    ) -> None:
        super().__init__(goal)
        self._is_auto, self._checking = method == "auto", checking
        real = method_for(model, method="ancestry", sampler=sampler, seed=seed)
        self._real = Ensemble(real, replace(goal, seconds=None))
        self._twin: Twin | None = None
        self._coarse: Ensemble | None = None
        self._active: list[Job[Any]] = [Once(self._find_twin)]
        self._is_overtaken = False  # Whether the real lattice has become the sharper.
        self._shown = self._real.result
        self._sources: list[Estimate] = []  # What ``_shown`` was made of.

    @property
    def result(self) -> Estimate:
        return self._shown

    @property
    def progress(self) -> float:
        return self.goal.progress(self._shown.replicates, self.seconds, self._shown)

    @property
    def started(self) -> int:
        return sum(each.started for each in self._ensembles)

    @property
    def _ensembles(self) -> list[Ensemble]:
        return [self._coarse, self._real] if self._coarse else [self._real]

    def agenda(self) -> list[Job[Any]]:
        return sorted(self._active, key=lambda each: each.effort)

    def _coarse_goal(self, twin: Twin) -> Goal:
        """Given only a time, "auto" stops the twin at its best, and then the real lattice runs."""
        goal = self.goal
        is_limited = goal.precision or (self._is_auto and not goal.replicates)
        precision = max(goal.precision or 0, twin.finest) if is_limited else None
        return replace(goal, precision=precision, seconds=None)

    def _find_twin(self) -> None:
        method, goal = self._real.method, self.goal
        twin = twin_for(method.plan.model)
        may_stop_early = goal.seconds or self._checking or not goal.precision
        wanted = max(goal.precision or 0, _FIRST_ANSWER if may_stop_early else 0)
        if twin and (not self._is_auto or twin.is_enough(wanted)):
            coarse = twin.method(method.sampler, method.seed)
            self._twin = twin
            self._coarse = Ensemble(coarse, self._coarse_goal(twin), twin.translate)

    def _needs_real(self, coarse: Ensemble) -> bool:
        found = coarse.result
        if self._checking and not found.provisional and (found.precision or 1) <= _FIRST_ANSWER:
            return True
        falls_short = self.goal.progress(found.replicates, found.seconds, found) < 1
        return coarse.done.is_set() and (self._checking or falls_short)

    def _review(self) -> bool:
        real, coarse = self._real, self._coarse
        # This comes first, so that what is read of a finished ensemble below is final.
        running = [each for each in self._ensembles if not each.done.is_set()]
        if coarse and _is_sharper(real.result, coarse.result):
            self._is_overtaken = True
        if not coarse or self._is_overtaken:
            needed = [real]
        elif not (self._is_auto and self._needs_real(coarse)):
            needed = [coarse]
        else:
            needed = [coarse, real]
            to_beat = 0.99 * (coarse.result.precision or 0)
            if not running and to_beat < (real.goal.precision or 0) and real.result.ne:
                real.aim(replace(real.goal, precision=to_beat))
                running = [real]
        self._active = [each for each in needed if each in running]
        self._show()
        return not self._active

    def _show(self) -> None:
        sources = [each.result for each in self._ensembles]
        if [*map(id, sources)] == [*map(id, self._sources)]:
            return
        found, note = sources[-1], "" if self._real.method.plan.scarcity else _NO_TWIN
        if self._twin and len(sources) > 1 and not self._is_overtaken:
            found = _with_motion(*sources)
            is_cut = (self.goal.precision or 1) < (found.precision or 1) <= self._twin.finest
            note = _AT_LIMIT.format(self._twin.bias) if is_cut else ""
        notes = (note,) if note and not self._is_auto else ()
        self._sources = sources
        self._shown = replace(found, seconds=self.seconds, warnings=found.warnings + notes)

    def _conclude(self) -> None:
        for ensemble in self._ensembles:
            ensemble.stop()
        self._show()

    def aim(self, goal: Goal) -> None:
        self.goal = goal
        self._real.aim(replace(goal, seconds=None))
        if self._coarse and self._twin:
            self._coarse.aim(self._coarse_goal(self._twin))
        super().aim(goal)


Estimation = Ensemble | TwinThenLattice


def estimation_for(
    model: Model, goal: Goal, method: str, sampler: str, seed: int, *, checking: bool = False
) -> Estimation:
    """The job that estimates N_e by any of the four methods."""
    if method in ("scaled", "auto"):
        return TwinThenLattice(model, goal, method, sampler, seed, checking)
    return Ensemble(method_for(model, method=method, sampler=sampler, seed=seed), goal)
