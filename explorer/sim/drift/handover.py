"""An estimate that starts on the coarser twin, and hands over to the real lattice if need be."""

from dataclasses import fields, replace
from enum import Enum, auto
from typing import Any

from explorer.jobs.combined import Combined
from explorer.jobs.goal import Goal
from explorer.jobs.job import Job
from explorer.jobs.runs import Once
from explorer.model import Model
from explorer.sim.drift.ensemble import Ensemble, method_for
from explorer.sim.drift.method import FOR_MOTION
from explorer.sim.drift.motion import share_of_wandering_seen
from explorer.sim.drift.travels import Travels
from explorer.sim.drift.twin import Twin, twin_for
from explorer.sim.results import Estimate

_ROUGH_PRECISION = 0.1  # That of a first answer, which comes before anything else.
_NARROWER = 0.99  # To replace the twin's, the lattice's interval must be this share of its width.
_MOTION = [x.name for x in fields(Estimate) if x.name.startswith(("speed", "front_diffusion"))]
_NO_TWIN = "This model has no sound coarser twin, so N_e is from the real lattice."
_AT_LIMIT = (
    "The coarser twin may be off by {:.1%}, so it stopped short of the precision asked for. "
    'The method "auto" would go on with the real lattice.'
)


class Wanted(Enum):
    """What the method "auto" asks of the real lattice when the twin's N_e meets the goal."""

    NE = auto()  # Nothing, since the caller reads N_e alone.
    MOTION = auto()  # A few runs, for the speed and D_f.
    LATTICE_NE = auto()  # Replicates, until its own N_e is more precise than the twin's.


def _is_more_precise(lattice: Estimate, twin: Estimate) -> bool:
    if lattice.provisional or lattice.precision is None:
        return False
    return twin.provisional or twin.precision is None or lattice.precision < twin.precision


def with_motion(twin: Estimate, lattice: Estimate, tail: float) -> Estimate:
    """The twin's N_e, with the speed and D_f that only the real lattice can give."""
    if not (twin.curves and lattice.curves):
        return twin
    travel = {name: x for name, x in vars(lattice.curves).items() if name.startswith("travel")}
    motion = {name: getattr(lattice, name) for name in _MOTION}
    if twin.ne and lattice.front_diffusion_high:
        generations = lattice.replicates * lattice.curves.travel_time[-1]
        motion["front_diffusion_high"] /= share_of_wandering_seen(generations, twin.ne, tail)
    return replace(twin, curves=replace(twin.curves, **travel), **motion)


class TwinThenLattice(Combined[Estimate]):
    """The methods "scaled" and "auto": an ensemble on the twin, and one on the real lattice.

    The twin runs first. The result has N_e from whichever of the two is the more precise.
    """

    def __init__(
        self, model: Model, goal: Goal, method: str, sampler: str, seed: int, wanted: Wanted
    ) -> None:
        super().__init__(goal)
        self._is_auto, self._wanted = method == "auto", wanted
        on_lattice = method_for(model, method="lattice", sampler=sampler, seed=seed)
        self._lattice = Ensemble(on_lattice, replace(goal, seconds=None))
        few = min(FOR_MOTION, goal.replicates or FOR_MOTION)
        self._travels = Travels(on_lattice.plan, sampler, seed, few)
        self._twin: Twin | None = None
        self._coarse: Ensemble | None = None  # The twin's ensemble.
        self._active: list[Job[Any]] = [Once(self._find_twin)]
        self._has_handed_over = False  # Whether the lattice's N_e has become the more precise.
        self._result = self._lattice.result
        self._sources: list[Estimate | None] = []  # The results that ``_result`` was made of.

    @property
    def result(self) -> Estimate:
        return self._result

    @property
    def progress(self) -> float:
        return self.goal.progress(self._result.replicates, self.seconds, self._result)

    @property
    def started(self) -> int:
        return sum(each.started for each in self._ensembles)

    @property
    def _ensembles(self) -> list[Ensemble]:
        return [self._coarse, self._lattice] if self._coarse else [self._lattice]

    def agenda(self) -> list[Job[Any]]:
        return sorted(self._active, key=lambda each: each.effort)

    def _goal_of_twin(self, twin: Twin) -> Goal:
        """With only a time limit, "auto" stops the twin at its finest precision and hands over."""
        goal = self.goal
        is_limited = goal.precision or (self._is_auto and not goal.replicates)
        precision = max(goal.precision or 0, twin.finest) if is_limited else None
        return replace(goal, precision=precision, seconds=None)

    def _find_twin(self) -> None:
        method, goal = self._lattice.method, self.goal
        twin = twin_for(method.plan.model)
        may_stop_early = goal.seconds or self._wanted is Wanted.LATTICE_NE or not goal.precision
        precision = max(goal.precision or 0, _ROUGH_PRECISION if may_stop_early else 0)
        if twin and (not self._is_auto or twin.is_enough(precision)):
            on_twin = twin.method(method.sampler, method.seed)
            self._twin = twin
            self._coarse = Ensemble(on_twin, self._goal_of_twin(twin), twin.translate)

    def _goal_of_lattice(self, coarse: Ensemble | None, is_twin_done: bool) -> Goal | None:
        """What the real lattice must work towards now, if anything."""
        whole = replace(self.goal, seconds=None)
        if coarse is None or self._has_handed_over:
            return whole
        if not self._is_auto:
            return None
        found = coarse.result
        falls_short = self.goal.progress(found.replicates, found.seconds, found) < 1
        if is_twin_done and (falls_short or self._wanted is Wanted.LATTICE_NE):
            to_beat = _NARROWER * (found.precision or 1)
            return replace(whole, precision=whole.precision and min(whole.precision, to_beat))
        if self._wanted is Wanted.LATTICE_NE:
            has_answer = not found.provisional and (found.precision or 1) <= _ROUGH_PRECISION
            return whole if has_answer else None
        return None

    def _needs_travels(self, is_twin_done: bool) -> bool:
        """They follow the twin, or join it when half of a time limit has passed."""
        is_half_time = self.goal.seconds is not None and self.seconds > self.goal.seconds / 2
        return self._is_auto and self._wanted is Wanted.MOTION and (is_twin_done or is_half_time)

    def _review(self) -> bool:
        lattice, coarse = self._lattice, self._coarse
        # Whether they are done is read first, so that a finished ensemble's result is final below.
        is_twin_done = coarse is None or coarse.done.is_set()
        is_lattice_done, are_travels_done = lattice.done.is_set(), self._travels.done.is_set()
        if coarse and _is_more_precise(lattice.result, coarse.result):
            self._has_handed_over = True
        self._active = [coarse] if coarse and not (is_twin_done or self._has_handed_over) else []
        if goal := self._goal_of_lattice(coarse, is_twin_done):
            if goal != lattice.goal:
                lattice.aim(goal)
                is_lattice_done = lattice.done.is_set()
            self._active += [] if is_lattice_done else [lattice]
        elif self._needs_travels(is_twin_done) and not are_travels_done:
            self._active.append(self._travels)
        self._update_result()
        return not self._active

    def _update_result(self) -> None:
        coarse, lattice = self._coarse.result if self._coarse else None, self._lattice.result
        sources = [coarse, lattice, self._travels.result]
        if [*map(id, sources)] == [*map(id, self._sources)]:
            return
        found, note = lattice, "" if self._lattice.method.plan.scarcity else _NO_TWIN
        if self._twin and coarse and not self._has_handed_over:
            moving = max(lattice, self._travels.result, key=lambda each: each.replicates)
            found = with_motion(coarse, moving, self._lattice.method.plan.tail)
            is_at_limit = (self.goal.precision or 1) < (found.precision or 1) <= self._twin.finest
            note = _AT_LIMIT.format(self._twin.bias) if is_at_limit else ""
        notes = (note,) if note and not self._is_auto else ()
        self._sources = sources
        self._result = replace(found, seconds=self.seconds, warnings=found.warnings + notes)

    def _conclude(self) -> None:
        for ensemble in self._ensembles:
            ensemble.stop()
        self._travels.stop()
        self._update_result()

    def aim(self, goal: Goal) -> None:
        self.goal = goal
        self._lattice.aim(replace(goal, seconds=None))
        if self._coarse and self._twin:
            self._coarse.aim(self._goal_of_twin(self._twin))
        super().aim(goal)


Estimation = Ensemble | TwinThenLattice


def estimation_for(
    model: Model, goal: Goal, method: str, sampler: str, seed: int, wanted: Wanted = Wanted.MOTION
) -> Estimation:
    """The job that estimates N_e by any of the four methods."""
    if method in ("scaled", "auto"):
        return TwinThenLattice(model, goal, method, sampler, seed, wanted)
    return Ensemble(method_for(model, method=method, sampler=sampler, seed=seed), goal)
