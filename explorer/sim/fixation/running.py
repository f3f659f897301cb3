"""Measuring the chance of fixation from a script or a command."""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from explorer.jobs.goal import MAX_REPLICATES, Goal
from explorer.jobs.progress import Forecast, carry_out
from explorer.jobs.waiting import Interrupted
from explorer.model import Model, check_model
from explorer.model.selection import Selection
from explorer.sim.drift.forecast import ancestry_seconds, generation_seconds
from explorer.sim.drift.handover import Wanted, estimation_for
from explorer.sim.fixation.coarse import stand_in_chosen
from explorer.sim.fixation.curve import ChanceCurve
from explorer.sim.fixation.request import FixationRequest, UsualGoal
from explorer.sim.fixation.results import Fixations
from explorer.sim.fixation.trials import FEWEST
from explorer.sim.fronts.plan import plan_for
from explorer.sim.request import DEFAULT_PRECISION
from explorer.support.inputs import seed_or_fresh
from explorer.theory.selection import kimura, strength

_FOR_NE = Goal(precision=DEFAULT_PRECISION)
_NE_METHODS = {"auto": "auto", "scaled": "auto", "lattice": "lattice"}
_SWEEP = 20  # The time that selection alone takes to fix an allele, times s_eff.


def _seconds(
    model: Model, selection: Selection, frequency: float, method: str, goal: Goal
) -> float:
    """Roughly, on one core."""
    plan = plan_for(model)
    s_effective = selection.s * (strength(model, selection.trait) or 0)
    # The mean time until a neutral allele is fixed or lost, by Kimura and Ohta.
    drift = -2 * plan.rough_ne * sum(x * math.log(x) for x in (frequency, 1 - frequency))
    generations = 1 / (1 / drift + abs(s_effective) / _SWEEP) + 4 * plan.relaxation
    chance, runs = kimura(plan.rough_ne, s_effective, frequency), float("inf")
    precision = (
        goal.precision_at(chance, frequency) if isinstance(goal, UsualGoal) else goal.precision
    )
    if precision:
        runs = 4 * (chance * (1 - chance) / precision + 1) / precision
    stand_in = stand_in_chosen(model, selection, frequency, method, goal.precision)
    gain = stand_in.twin.stretch if stand_in else 1
    runs = min(runs, goal.replicates or MAX_REPLICATES)
    return runs * generations * generation_seconds(plan.behind + plan.tip) / gain


def _forecast(model: Model, request: FixationRequest) -> Forecast:
    """For all the runs and N_e, or in a limited time for the runs that a probability needs."""
    plan, goal = plan_for(model), request.goal
    advice = f"A {'larger' if plan.scarcity else 'smaller'} N is quicker."
    if plan.fate:
        return Forecast(0, advice)
    if goal.seconds:
        goal = replace(goal, replicates=min(goal.replicates or FEWEST, FEWEST))
    how = request.frequency, request.method, goal
    seconds = sum(_seconds(model, each, *how) for each in request.selections)
    if goal.seconds:
        return Forecast(seconds, advice, lead="The first answer will take roughly")
    if not goal.replicates and not plan.scarcity:
        seconds += ancestry_seconds(model, _FOR_NE, _NE_METHODS[request.method])
    return Forecast(seconds, f"{advice} A time limit stops it sooner.")


def _status(points: Fixations) -> str:
    return f"{sum(each.replicates for each in points)} runs"


def fixation(
    model: Model,
    *,
    s: float | Iterable[float] = FixationRequest.s,
    trait: str = FixationRequest.trait,
    frequency: float = FixationRequest.frequency,
    replicates: int | None = None,
    seconds: float | None = None,
    precision: float | None = None,
    seed: int | None = None,
    workers: int | None = None,
    method: str = FixationRequest.method,
    progress: bool = False,
) -> Any:
    """Measure the chance that an allele takes over the front, beside what N_e predicts.

    Each run gives allele 1 its share of a developed front, and goes on until one allele has left
    the box. It stops at the first of ``replicates``, ``seconds`` and ``precision``. With none of
    them, it goes on until the probability is known to within 0.03, and to within half of itself
    unless it is negligible. Unless ``seconds`` ends it, a seed gives the same result on any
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
    request = FixationRequest.of(locals())
    selections = [each.check(check_model(model)) for each in request.selections]
    goal, seed, plan = request.goal, seed_or_fresh(request.seed), plan_for(model)
    neutral = None
    if not plan.scarcity:
        for_ne = replace(_FOR_NE, replicates=goal.replicates)
        ne_method = _NE_METHODS[request.method]
        neutral = estimation_for(model, for_ne, ne_method, "fast", seed, Wanted.NE)
    curve = ChanceCurve(model, selections, request.frequency, request.method, seed, goal, neutral)
    _forecast(model, request).announce(request.workers, progress, goal.seconds)
    try:
        found = carry_out(curve, request.workers, progress, _status, plan.scarcity_note)
    except Interrupted as interrupt:
        interrupt.partial = interrupt.partial if request.is_curve else interrupt.partial[0]
        raise
    return found if request.is_curve else found[0]
