"""One run of the model from the paper's step start."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from explorer.jobs.progress import progress_bar
from explorer.model import Model, check_model
from explorer.model.founders import Founders
from explorer.sim.fronts.plan import developed_start, plan_for, step_start
from explorer.sim.fronts.snapshots import Camera
from explorer.sim.kernel.front import TOUCHED_END, Front
from explorer.sim.kernel.streams import libraries_for
from explorer.sim.request import SimulateRequest
from explorer.sim.results import Snapshot
from explorer.support.inputs import seed_or_fresh
from explorer.support.reports import SPEED, Result, against, only
from explorer.support.version import __version__

_RECORDS = 2000
_SNAPSHOTS = 100


@dataclass(frozen=True, kw_only=True)
class Simulation(Result):
    """One run of ``simulate``: how it ended, and its course.

    Attributes
    ----------
    model
        The model that was simulated.
    s, trait
        Allele 1's advantage, and what it was in.
    alleles, founders
        How many alleles it started with, and whether they were "mixed" or "placed".
    sampler
        "fast" or "exact".
    seed
        The seed that repeats it.
    box
        The demes in the simulated box, which follows the front.
    generations
        The length of the run.
    position
        Where the front ended, in demes: all individuals, dropped ones too, over those in one deme
        of the bulk. It starts at box / 2.
    speed
        The slope of position against time after the first 10% of the run, in demes per generation.
    frequency
        Allele 1's share of the box at the end, from 0 to 1.
    heterozygosity
        The mean of 1 - sum(f^2) over occupied demes at the end, where f is each allele's share.
    alleles_left
        How many alleles the box holds at the end.
    warnings
        Doubts about the model or the run, as sentences.
    version
        The version of Front Explorer that made this result.
    libraries
        With the exact sampler, the versions of NumPy and numba, on which its numbers depend.
    series
        The run's course, as the arrays "generation", "position", "frequency", "heterozygosity" and
        "alleles_left". They have up to 2001 values each.
    counts
        The individuals at the end, indexed [allele, deme].
    snapshots
        The box at up to 101 moments, for charts.

    Examples
    --------
    >>> from explorer import Model, simulate
    >>> run = simulate(Model(), generations=100, box=200, seed=1)
    >>> run.counts.shape, len(run.series["position"])
    ((2, 200), 101)
    """

    model: Model
    s: float = 0.0
    trait: str = "fitness"
    alleles: int = 2
    founders: str = "mixed"
    sampler: str
    seed: int
    box: int
    generations: int
    position: float
    speed: float
    frequency: float
    heterozygosity: float
    alleles_left: int | None = None
    warnings: tuple[str, ...]
    version: str = __version__
    libraries: str | None = None
    series: dict[str, np.ndarray] = field(repr=False, compare=False)
    counts: np.ndarray = field(repr=False, compare=False)
    snapshots: tuple[Snapshot, ...] = field(default=(), repr=False, compare=False)

    _units = {"position": "demes", "speed": SPEED}
    _charts = SimulateRequest.charts
    _charts_of_several = only(_charts, "share", "decay", "travel", "tip") | {
        "speed": against("speed")
    }
    _conditions = "s", "trait", "alleles", "founders"

    def _summary(self) -> dict[str, Any]:
        named = Founders.of(self.alleles, self.founders).settings
        return self._record() | {"alleles": None, "founders": None} | named


def last_snapshot(run: Simulation) -> Snapshot:
    """Of a run that was stored without snapshots."""
    origin = run.counts.sum() / run.model.N + Camera(run.model).lead
    return Snapshot(run.generations, run.counts, origin, run.position - run.box // 2, run.frequency)


def _record(front: Front) -> tuple[float, ...]:
    return front.generation, *front.observe(), int(front.counts.any(axis=1).sum())


def simulate(
    model: Model,
    *,
    generations: int = SimulateRequest.generations,
    s: float = SimulateRequest.s,
    trait: str = SimulateRequest.trait,
    alleles: int = SimulateRequest.alleles,
    founders: str = SimulateRequest.founders,
    seed: int | None = None,
    box: int | None = None,
    sampler: str = SimulateRequest.sampler,
    progress: bool = False,
) -> Simulation:
    """Run one front, starting from a half-full box in which all alleles are equally common.

    Parameters
    ----------
    model
        A ``Model`` or a ``FormulaModel``.
    generations
        The length of the run, from 1 to 10^10. The default is 10,000.
    s
        Allele 1's advantage, from -0.999 to 100, as far as every probability stays possible. The
        default, 0, is neutral.
    trait
        What the advantage is in. With "fitness" (the default), allele 1 is 1 + s times as likely to
        be a parent, and the total grows as before. With "growth" its r is 1 + s times as large, and
        with "dispersal" its m.
    alleles
        From 2 (the default) to 12.
    founders
        "mixed" (the default), or "placed" for one band of each allele, with the last at the tip.
        The front then starts in its developed shape, and allele 1 has the bulk behind it.
    seed
        A whole number from 0 to 2^63 - 1. By default a fresh one is drawn, and the result holds it.
    box
        The demes that are simulated, from 4 to 100,000. The box follows the front, whether it
        advances or retreats. By default it is sized from the front's width.
    sampler
        "fast" (the default), or "exact" for the slow reference, whose numbers for a seed depend on
        the versions of NumPy and numba.
    progress
        Whether to draw a bar on standard error. The default is False.

    Returns
    -------
    Simulation
        How the run ended, and its course, in demes and generations.

    Examples
    --------
    >>> from explorer import Model, simulate
    >>> run = simulate(Model(), generations=30_000, seed=3)
    >>> round(run.frequency, 2)  # Allele 1 has taken over.
    1.0
    """
    request = SimulateRequest.of(locals())
    selection = request.selection.check(check_model(model))
    generations, seed = request.generations, seed_or_fresh(request.seed)
    plan = plan_for(model).with_room_for(selection)
    size = request.box or 2 * max(plan.scenery, plan.ahead)
    start = plan.bulk * step_start(size)
    if request.start.is_placed:  # A step has no tip to colour.
        start, _ = developed_start(model, size // 2, size - size // 2)
    front = plan.front(start, size // 2, seed, 0, sampler, selection, request.start)
    spacing, piece = math.ceil(generations / _RECORDS), math.ceil(1e7 / size)
    camera = Camera(model)
    rows, snapshots = [_record(front)], [camera.shoot(front)]
    every = math.ceil(generations / spacing / _SNAPSHOTS)
    with progress_bar(progress) as show:
        while front.generation < generations:
            now = front.generation
            front.advance(min(spacing - now % spacing, generations - now, piece))
            if front.generation % spacing == 0 or front.generation == generations:
                rows.append(_record(front))
                if (len(rows) - 1) % every == 0 or front.generation == generations:
                    snapshots.append(camera.shoot(front))
            show(front.generation / generations, f"generation {front.generation:,}")

    time, position, frequency, heterozygosity, left = np.array(rows).T
    late = slice(len(time) // 10, None)
    warnings = model.warnings
    if plan.fate:
        warnings += (plan.fate,)
    elif front.touched_end:
        warnings += (TOUCHED_END,)
    elif size // 2 < plan.behind:
        warnings += (f"This front needs a box of {2 * plan.behind} demes or more to be unbiased.",)
    return Simulation(
        model=model,
        s=selection.s,
        trait=trait,
        alleles=request.alleles,
        founders=request.founders,
        sampler=sampler,
        seed=seed,
        box=size,
        generations=generations,
        position=float(position[-1]),
        speed=float(np.polyfit(time[late], position[late], 1)[0]),
        frequency=float(frequency[-1]),
        heterozygosity=float(heterozygosity[-1]),
        alleles_left=int(left[-1]),
        warnings=warnings,
        libraries=libraries_for(sampler),
        series={
            "generation": time.astype(np.int64),
            "position": position,
            "frequency": frequency,
            "heterozygosity": heterozygosity,
            "alleles_left": left.astype(np.int64),
        },
        counts=front.counts.astype(np.int64),
        snapshots=tuple(snapshots),
    )
