"""How a front on a plane starts, and how much room and time it needs. These are never results."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from explorer.model import Model
from explorer.model.typed import DENSITIES
from explorer.sim.drift.forecast import seconds_per_deme
from explorer.sim.fronts.plan import Plan, plan_for
from explorer.sim.kernel.lanes import LANES
from explorer.sim.kernel.plane_front import PlaneFront
from explorer.sim.plane.request import MAX_GENERATIONS, SectorsRequest
from explorer.support.inputs import InputError
from explorer.theory.prediction import predict

MAX_DEMES = 10**7  # In one picture.
MAX_WORK = 10**13  # Demes times generations, over all replicates: about a day of one core.
ROUND_FROM = 0.7  # The front's width, in demes, from which the lattice hardly shapes a colony.
_RECORDS = 100
_PATIENCE = 4  # How many times as long as expected a colony may take to fill its dish.
_NEVER = 2 * MAX_GENERATIONS


def speed_on_plane(line: Plan) -> float:
    """Roughly. A deme that lags is invaded from the side, so it is nearer that of an infinite N."""
    return math.sqrt(line.rough_speed * max(predict(line.model).speed or 0, line.rough_speed))


def linger_of(line: Plan) -> int:
    """Generations in which the front goes on as far as the box of a line reaches back."""
    return _NEVER if line.fate else min(math.ceil(line.behind / line.rough_speed), _NEVER)


def lattice_warnings(line: Plan, is_round: bool) -> tuple[str, ...]:
    model, found = line.model, []
    if model.oscillates:
        found.append("Dispersal is so strong that neighbouring patches oscillate.")
    if line.fate:
        found.append(f"On a line: {line.fate.partition(' It has')[0]}")
    elif is_round and model.width < ROUND_FROM:
        found.append(
            f"The front is only {model.width:.2g} patches wide, so the lattice shows: it is faster "
            "along the axes than along the diagonals. A larger m0 or a smaller r0 makes it rounder."
        )
    return tuple(found)


@dataclass(frozen=True)
class PlanePlan:
    """In demes and generations."""

    line: Plan
    request: SectorsRequest
    start: float  # The depth of the full band, or the radius of the full disc.
    speed: float  # Roughly.
    expected: int  # The length of a run.
    longest: int

    @property
    def spacing(self) -> int:
        """Between two records."""
        return math.ceil(self.expected / _RECORDS)

    @property
    def work(self) -> float:
        """Active demes times generations, for one run."""
        depth = self.line.behind + self.line.tip + 8 * self.line.model.width + LANES / 2
        if self.request.is_dish:
            length = math.pi * (2 * self.start + self.speed * self.expected)
            return min(length * (depth + LANES), self.request.width**2) * self.expected
        return max(self.request.width, LANES) * depth * self.expected

    @property
    def seconds(self) -> float:
        """Roughly, for one run on one core."""
        return 2 * self.work * seconds_per_deme("fast")

    @property
    def warnings(self) -> tuple[str, ...]:
        return lattice_warnings(self.line, self.request.is_dish)

    def front(self, seed: int, index: int = 0) -> PlaneFront:
        line, request, width = self.line, self.request, self.request.width
        if request.is_dish:
            across = np.arange(width) - (width - 1) / 2
            is_full = np.hypot(across, across[:, None]) <= self.start
        else:
            rows = np.arange(self.start + line.ahead)
            is_full = np.broadcast_to(rows[:, None] < self.start, (len(rows), width))
        return PlaneFront(
            line.model, line.bulk * is_full, is_dish=request.is_dish, linger=linger_of(line),
            seed=seed, index=index, bulk=line.bulk,
            frequency=request.frequency, selection=request.selection,
        )  # fmt: skip


def _disc(line: Plan, width: int) -> float:
    """Where a sparse population shrinks, a small disc does too, since its edge is so curved."""
    model, radius = line.model, max(width / 16, 3)
    if model.growth(0.0) > 0 or line.fate:
        return radius
    radius = max(radius, 3 * float(model.diffusion(DENSITIES).max()) / line.rough_speed)
    if radius > width / 4:
        raise InputError(
            f"A colony of this model dies unless it starts {2 * radius:.0f} demes across, so its "
            f"dish needs a width of {math.ceil(4 * radius)} or more."
        )
    return radius


@lru_cache(maxsize=256)
def plane_plan_for(model: Model, request: SectorsRequest) -> PlanePlan:
    """It refuses what is over the limits."""
    line, width = plan_for(model).with_room_for(request.selection), request.width
    speed = speed_on_plane(line)
    if request.is_dish:
        start = _disc(line, width)
        filled = math.ceil(max(width / 2 - start - line.tip / 2, width / 8) / speed)
        expected = min(request.generations or filled, filled)
        longest = request.generations or min(_PATIENCE * filled, MAX_GENERATIONS)
    else:
        assert request.generations
        start, expected, longest = line.behind + 1, request.generations, request.generations
        length = start + speed * expected + line.ahead
        if width * length > MAX_DEMES:
            raise InputError(
                f"The strip would be about {width:,} by {length:,.0f} demes, and the limit is "
                f"{MAX_DEMES:,} in all: ask for a smaller width or fewer generations."
            )
    plan = PlanePlan(line, request, start, speed, expected, longest)
    if (work := plan.work * request.replicates) > MAX_WORK:
        raise InputError(
            f"That is about {work:.0e} demes times generations, and the limit is {MAX_WORK:.0e}: "
            "ask for a smaller width, or fewer generations or replicates."
        )
    return plan
