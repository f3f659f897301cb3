"""One invasion of a landscape, and what to expect of it."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from explorer.jobs.runs import Pausable
from explorer.model import Model
from explorer.model.founders import TWO_MIXED, Founders
from explorer.sim.drift.forecast import generation_seconds
from explorer.sim.fronts.plan import SLICE, Plan, plan_for
from explorer.sim.kernel.founders import heterozygosity
from explorer.sim.kernel.landscape import HOME, Landscape
from explorer.sim.route.request import TIP, Introduction, RouteRequest
from explorer.support.formatting import digits, duration
from explorer.support.inputs import InputError

_NEWCOMERS = 0.1  # Of a full deme.
_PATIENCE = 30  # A front that has not arrived in this many times the expected generations is lost.
_LONGEST_RUN = 3600  # Seconds.


@dataclass(frozen=True)
class Journey:
    """What all runs of one request share."""

    line: Plan
    distance: int
    habitat_speed: float | None
    introductions: tuple[Introduction, ...]  # Each with its count.
    founders: Founders = TWO_MIXED

    @property
    def expected(self) -> int:
        """Roughly the generations until the margin is settled."""
        free = self.distance / self.line.rough_speed + self.line.settling
        return math.ceil(max(free, self.distance / (self.habitat_speed or math.inf)))

    @property
    def demes(self) -> float:
        """That a generation goes over, on average."""
        return HOME + self.distance / 2 + (0 if self.habitat_speed else self.line.tip)


def opened_by(generation: int, habitat_speed: float | None) -> float:
    """The demes beyond the homeland that exist in this generation."""
    return math.floor(habitat_speed * generation + 1e-9) if habitat_speed else math.inf


def placed(model: Model, request: RouteRequest, given: Introduction) -> Introduction:
    """The introduction with its count. One that cannot land raises ``InputError``."""
    count = given.newcomers or max(round(_NEWCOMERS * model.N), 2)
    opened = min(request.distance, opened_by(given.generation, request.habitat_speed))
    if count > model.N:
        raise InputError(f"The introduction {given} has more newcomers than N = {model.N:,}.")
    if not isinstance(given.distance, str) and given.distance > opened:
        where = "beyond the margin" if opened == request.distance else "where no habitat is yet"
        raise InputError(f"The introduction {given} lands {where}: {opened} demes are open then.")
    return given._replace(newcomers=count)


def journey_for(model: Model, request: RouteRequest) -> Journey:
    line = plan_for(model)
    if line.fate:
        raise InputError(f"{line.fate.partition('. ')[0]}. So it never reaches the margin.")
    introductions = tuple(placed(model, request, each) for each in request.introductions or ())
    journey = Journey(line, request.distance, request.habitat_speed, introductions, request.start)
    if (seconds := journey.expected * generation_seconds(journey.demes)) > _LONGEST_RUN:
        raise InputError(
            f"One run would take about {digits(journey.expected, 2)} generations and "
            f"{duration(seconds)}: choose a shorter distance, or a faster front or habitat."
        )
    return journey


class Crossing:
    """One numbered run. Newcomers land at the end of their generation."""

    def __init__(self, journey: Journey, seed: int, index: int) -> None:
        line, self.journey = journey.line, journey
        sizes = journey.distance, line.ahead, journey.habitat_speed, line.bulk
        self.land = Landscape(line.model, *sizes, (seed, index), journey.founders)
        self.landings: list[int] = []  # The distance of each introduction so far.

    @property
    def is_over(self) -> bool:
        land = self.land
        is_lost = land.generation >= _PATIENCE * self.journey.expected or not land.total.any()
        return land.is_settled or is_lost

    def run_to(self, generation: int) -> None:
        land = self.land
        for each in self.journey.introductions[len(self.landings) :]:
            if each.generation > generation:
                break
            land.run_to(each.generation)
            if land.is_settled:
                return
            self.landings.append(land.tip if each.distance == TIP else int(each.distance))
            land.introduce(self.landings[-1], each.newcomers or 0)
        land.run_to(generation)

    def run(self) -> Pausable["Crossing"]:
        journey = self.journey
        piece = min(math.ceil(SLICE / journey.demes), _PATIENCE * journey.expected)
        self.run_to(piece)
        while not self.is_over:
            yield self.land.generation / journey.expected
            self.run_to(self.land.generation + piece)
        return self

    @property
    def at_settling(self) -> np.ndarray:
        """H at each distance, and NaN where it is not settled."""
        return heterozygosity(self.land.settled)

    @property
    def surveyed(self) -> np.ndarray:
        """H at each distance now."""
        route = slice(HOME, HOME + self.journey.distance)
        return heterozygosity(self.land.counts[:, route])


@cache
def compile_landscape(has_many: bool = False) -> None:
    """Compile its kernel, or load it from the cache."""
    Landscape(Model(), 1, 1, None, 1, (0, 0), Founders(3 if has_many else 2)).run_to(1)
