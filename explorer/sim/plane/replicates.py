"""Independent runs on a plane, and their means."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from explorer.jobs.goal import Goal
from explorer.jobs.runs import Pausable, Runs
from explorer.sim.intervals import chance_interval, student
from explorer.sim.plane.growth import COLUMNS, Growth, Spread, compile_plane
from explorer.sim.plane.plan import PlanePlan
from explorer.sim.plane.results import Sectors
from explorer.support.formatting import digits

_ENDS = "", "_low", "_high"
_DEVELOPED = 5  # Relaxation times.


def _means(name: str, values: np.ndarray) -> dict[str, np.ndarray]:
    """Over the first axis, with Student's interval if there is more than one value.

    A few runs can all agree by chance. So the interval allows for an unseen share of runs that have
    one sector more, or that have kept their diversity where all of these have lost it.
    """
    count, mean = len(values), values.mean(axis=0)
    reach = np.full_like(mean, np.nan)
    if count > 1:
        unseen = chance_interval(0, count)[1]
        least: dict[str, Any] = {"sectors": unseen, "heterozygosity": np.where(mean, 0, unseen / 2)}
        error = values.std(axis=0, ddof=1) / math.sqrt(count)
        reach = np.maximum(student(count - 1) * error, least.get(name, 0))
    ends = mean, mean - reach if name == "speed" else np.maximum(mean - reach, 0), mean + reach
    return {name + end: value for end, value in zip(_ENDS, ends, strict=True)}


def _notes(plan: PlanePlan, generations: int) -> Iterator[str]:
    asked, developed = plan.request.generations, _DEVELOPED * plan.line.settling
    if asked and generations < asked:
        yield (
            f"The colony reached the edge of its dish, and stopped at generation {generations:,}. "
            "A larger width lets it go on."
        )
    elif not asked and generations == plan.longest:
        yield f"The colony had not filled its dish by generation {generations:,}."
    if generations < developed and not plan.line.fate:
        yield (
            f"This front takes about {digits(developed, 2)} generations to develop, so after "
            f"{generations:,} its speed is not yet the steady one."
        )


def sectors_of(plan: PlanePlan, seed: int, spreads: list[Spread]) -> Sectors:
    """The first of the runs gives the picture."""
    request, nothing = plan.request, np.zeros((0, 0), np.float32)
    blank = Sectors(
        model=plan.line.model, s=request.selection.s, trait=request.selection.trait,
        frequency=request.frequency, shape=request.shape, width=request.width, seed=seed,
        replicates=len(spreads), warnings=plan.warnings, picture=nothing, arrival=nothing,
    )  # fmt: skip
    if not spreads:
        return blank
    first = spreads[0].until(min(each.generation for each in spreads))
    time = first.course[:, 0]
    courses = np.array([each.course[: len(time)] for each in spreads])
    series = {"generation": time.astype(np.int64)}
    for column, name in enumerate(COLUMNS[1:], 1):
        series |= _means(name, courses[:, :, column])
    final = {name + end: series[name + end][-1] for name in COLUMNS[2:] for end in _ENDS}
    late = slice(len(time) // 10, None)
    if len(time) > 1 and not plan.line.retreats:  # What it retreats into is not simulated.
        slopes = np.polyfit(time[late], courses[:, late, 1].T, 1)[0]
        final |= _means("speed", slopes)
    known: Any = {name: float(value) for name, value in final.items() if np.isfinite(value)}
    return replace(
        blank,
        generations=first.generation,
        warnings=(*blank.warnings, *_notes(plan, first.generation)),
        series=series,
        picture=first.laid_out(first.shares),
        arrival=first.laid_out(first.times),
        **known,
    )


class PlaneRuns(Runs[Spread, Sectors]):
    def __init__(self, plan: PlanePlan, seed: int) -> None:
        compile_plane()
        self._plan, self._seed = plan, seed
        self._spreads: list[Spread] = []
        super().__init__(Goal(replicates=plan.request.replicates))

    def run(self, index: int) -> Pausable[Spread]:
        spread = yield from Growth(self._plan, self._seed, index).run()
        return spread.without_picture() if index else spread

    def tally(self, outcome: Spread) -> None:
        self._spreads.append(outcome)

    def is_reading_due(self) -> bool:
        """Only at the end, since a picture can be large and no goal depends on a reading."""
        return False

    def read(self) -> Sectors:
        return sectors_of(self._plan, self._seed, self._spreads)
