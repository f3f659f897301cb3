"""Measuring the chance of fixation from a script or a command."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from explorer.jobs.goal import Goal
from explorer.jobs.pool import check_workers
from explorer.jobs.progress import progress_bar
from explorer.jobs.waiting import Interrupted, wait_for
from explorer.model import Model, check_model
from explorer.model.selection import Selection, check_frequency
from explorer.sim.drift import ensemble
from explorer.sim.drift.forecast import ancestry_seconds, generation_seconds
from explorer.sim.drift.handover import estimation_for
from explorer.sim.fixation.coarse import stand_in_chosen
from explorer.sim.fixation.curve import ChanceCurve
from explorer.sim.fixation.request import DEFAULT_PRECISION, is_list, selections_of
from explorer.sim.fixation.results import Fixations
from explorer.sim.fronts.plan import plan_for
from explorer.support.choices import FIXATION_METHODS
from explorer.support.formatting import duration
from explorer.support.inputs import check_choice, seed_or_fresh
from explorer.theory.selection import kimura, strength

_PATIENCE = 60  # Seconds of work beyond which it says so first.
_FOR_NE = Goal(precision=ensemble.DEFAULT_PRECISION)
_NE_METHODS = {"auto": "auto", "scaled": "auto", "lattice": "ancestry"}
_SWEEP = 20  # The time that selection alone takes to fix an allele, times s_eff.


def _seconds(
    model: Model, selection: Selection, frequency: float, method: str, goal: Goal
) -> float:
    """Roughly, on one core."""
    plan = plan_for(model)
    s_effective = selection.s * (strength(model, selection.trait) or 0)
    generations = 1 / (1 / (1.4 * plan.rough_ne) + abs(s_effective) / _SWEEP) + 4 * plan.relaxation
    chance, runs = kimura(plan.rough_ne, s_effective, frequency), float("inf")
    if goal.precision:
        runs = 4 * (chance * (1 - chance) / goal.precision + 1) / goal.precision
    stand_in = stand_in_chosen(model, selection, frequency, method, goal.precision)
    gain = stand_in.twin.stretch if stand_in else 1
    runs = min(runs, goal.replicates or runs)
    return runs * generations * generation_seconds(plan.behind + plan.tip) / gain


def _slow_warning(
    model: Model,
    selections: Sequence[Selection],
    frequency: float,
    method: str,
    goal: Goal,
    workers: int,
) -> tuple[str, ...]:
    if goal.seconds or plan_for(model).fate:
        return ()
    seconds = sum(_seconds(model, each, frequency, method, goal) for each in selections)
    if not goal.replicates and not plan_for(model).scarcity:
        seconds += ancestry_seconds(model, _FOR_NE, _NE_METHODS[method])
    seconds /= workers
    if seconds < _PATIENCE:
        return ()
    quicker = "larger" if plan_for(model).scarcity else "smaller"
    return (
        f"This will take roughly {duration(seconds)} here. A {quicker} N is quicker, and a time "
        "limit stops it sooner.",
    )


def fixation(
    model: Model,
    *,
    s: float | Iterable[float] = 0,
    trait: str = "fitness",
    frequency: float = 0.5,
    replicates: int | None = None,
    seconds: float | None = None,
    precision: float | None = None,
    seed: int | None = None,
    workers: int | None = None,
    method: str = "auto",
    progress: bool = False,
) -> Any:
    """Measure the chance that an allele takes over the front, beside what N_e predicts.

    Each run gives allele 1 its share of a developed front, and goes on until one allele has left
    the box. It stops at the first of ``replicates``, ``seconds`` and ``precision``, or with none of
    them at a precision of 0.03. Unless ``seconds`` ends it, a seed gives the same result on any
    number of workers.

    Parameters
    ----------
    model
        A ``Model`` or a ``FormulaModel``.
    s
        Allele 1's advantage, as in ``simulate``, or a list of up to 100 for a curve. It is negative
        for a harmful allele. The default, 0, is neutral.
    trait
        What the advantage is in: "fitness" (the default), "growth" or "dispersal".
    frequency
        Allele 1's share of every deme at the start, between 0 and 1. The default is 0.5.
    replicates
        Stop after this many runs for each s, up to a million.
    seconds
        Stop after this long in all, from 0.01 s. If fewer than 20 runs have ended by then there is
        no probability, since those would be the quick ones.
    precision
        Stop when the probability is known to within this much, such as 0.03 for 0.70 ± 0.03.
    seed
        A whole number from 0 to 2^63 - 1. By default a fresh one is drawn, and the result holds it.
    workers
        Threads, from 1 to 256. The default is one for each core, up to 8.
    method
        "lattice" runs the model as it is. "scaled" runs its coarser twin wherever that is known to
        hold, and "auto" (the default) does so where the twin is also enough for the precision.
    progress
        Whether to draw a bar on standard error. The default is False.

    Returns
    -------
    Fixation
        Or for a list of s, a list with one for each. Times are in generations.

    Examples
    --------
    >>> from explorer import Model, fixation
    >>> found = fixation(Model(m0=0.1, r0=0.05, N=300), s=0.005, precision=0.1, seed=1)
    >>> round(found.probability, 1), round(found.kimura, 1)
    (0.7, 0.7)
    """
    check_model(model)
    selections = [each.check(model) for each in selections_of(s, trait)]
    frequency, workers = check_frequency(frequency), check_workers(workers)
    goal = Goal(replicates=replicates, seconds=seconds, precision=precision)
    goal = Goal(precision=DEFAULT_PRECISION) if goal == Goal() else goal
    seed = seed_or_fresh(seed)
    check_choice("method", method, FIXATION_METHODS)

    for_ne = replace(_FOR_NE, replicates=goal.replicates)
    neutral, plan = None, plan_for(model)
    if not plan.scarcity:
        neutral = estimation_for(model, for_ne, _NE_METHODS[method], "fast", seed)
    curve = ChanceCurve(model, selections, frequency, method, seed, goal, neutral)
    notes = _slow_warning(model, selections, frequency, method, goal, workers) if progress else ()
    with progress_bar(progress, plan.scarcity_note + notes) as show:

        def watch(share: float, points: Fixations) -> None:
            show(share, f"{sum(each.replicates for each in points)} runs")

        try:
            found = wait_for(curve, workers, watch)
        except Interrupted as interrupt:
            interrupt.partial = interrupt.partial if is_list(s) else interrupt.partial[0]
            raise
    return found if is_list(s) else found[0]
