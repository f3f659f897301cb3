"""What the two ways of measuring N_e have in common."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np

from explorer.jobs.runs import Pausable
from explorer.sim.drift.motion import Motion, Movement
from explorer.sim.fronts.plan import Plan
from explorer.sim.kernel.front import TOUCHED_END, Front
from explorer.sim.kernel.streams import libraries_for
from explorer.sim.results import Curves, Estimate

FOR_MOTION = 12  # Replicates that are run for the speed and D_f, when not for N_e.
_ROUGH_LATTICE = (
    "N_e is not well defined here: so many move that odd and even patches hardly mix, and two "
    "ways of measuring it can differ severalfold."
)


@dataclass(frozen=True)
class Replicate:
    """What one independent run contributes."""

    movement: Movement
    touched_end: bool
    heterozygosity: np.ndarray
    details: Any  # The method's own.


@dataclass(frozen=True)
class Reading:
    """A method's view of the replicates so far."""

    interval: tuple[float, float, float] | None  # N_e, low and high.
    trusted: bool
    steady: bool  # False if the rate of decay visibly changes with time.
    curves: dict[str, Any]
    warnings: tuple[str, ...] = ()


class Method(ABC):
    """Makes replicates, on any thread, and tallies them, on one thread at a time and in order."""

    name: ClassVar[str]

    def __init__(self, plan: Plan, sampler: str, seed: int) -> None:
        self.plan, self.sampler, self.seed = plan, sampler, seed
        self.count = 0
        self.motion = Motion(plan.relaxation, leaps=plan.tail <= 2)
        self._touches = 0

    @abstractmethod
    def replicate(self, index: int) -> Pausable[Replicate]:
        """Run one replicate. It yields wherever it can wait or be dropped."""

    @abstractmethod
    def _tally(self, replicate: Replicate) -> None: ...

    @abstractmethod
    def _read(self) -> Reading: ...

    def _front(self, index: int, density: np.ndarray, behind: int) -> Front:
        return self.plan.front(density, behind, self.seed, index, self.sampler)

    def add(self, replicate: Replicate) -> None:
        self.motion.add(replicate.movement)
        self._touches += replicate.touched_end
        self._tally(replicate)
        self.count += 1

    @property
    def _box_warnings(self) -> tuple[str, ...]:
        return (TOUCHED_END,) if self._touches > 0.01 * self.count else ()

    def _without_ne(self, blank: Estimate) -> Estimate:
        """The front still has a speed, a D_f and a course of H."""
        if not self.count:
            return blank
        curves: dict[str, Any] = self._read().curves | {"window": None}
        return replace(
            blank,
            replicates=self.count,
            provisional=self.count < FOR_MOTION,
            warnings=blank.warnings + self._box_warnings,
            curves=Curves(**curves, **self.motion.curves()),
            **self.motion.fields(),
        )

    def estimate(self) -> Estimate:
        plan = self.plan
        blank = Estimate(
            model=plan.model,
            method=self.name,
            sampler=self.sampler,
            seed=self.seed,
            warnings=plan.warnings,
            libraries=libraries_for(self.sampler),
        )
        is_smooth = not (plan.model.oscillates or plan.model.empties_demes)
        if plan.fate:
            return replace(blank, provisional=False, well_defined=False)
        if plan.scarcity:
            return self._without_ne(replace(blank, well_defined=False))
        if not is_smooth:
            blank = replace(blank, well_defined=False, warnings=(*blank.warnings, _ROUGH_LATTICE))
        if not self.count:
            return blank
        reading = self._read()
        ne, low, high = reading.interval or (None, None, None)
        warnings = blank.warnings + reading.warnings
        # Diversity must outlast the front's settling a few times over.
        slow = high is not None and reading.trusted and high < 3 * plan.settling
        well_defined = is_smooth and plan.resolved and reading.steady and not slow
        if is_smooth and not well_defined:
            warnings += (
                "N_e is not well defined here: diversity is lost about as fast as the front "
                "settles, so H(t) is not one exponential and the value depends on when it is read.",
            )
        return replace(
            blank,
            replicates=self.count,
            ne=ne,
            ne_low=low,
            ne_high=high,
            provisional=not reading.trusted,
            well_defined=well_defined,
            warnings=warnings + self._box_warnings,
            curves=Curves(**reading.curves, **self.motion.curves()),
            **self.motion.fields(),
        )
