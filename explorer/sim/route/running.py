"""The verb ``route``."""

import math
from collections.abc import Sequence

from explorer.jobs.goal import Goal
from explorer.jobs.progress import Forecast, carry_out
from explorer.model import Model, check_model
from explorer.sim.drift.forecast import generation_seconds
from explorer.sim.route.crossing import Journey, journey_for
from explorer.sim.route.replicates import Crossings
from explorer.sim.route.request import RouteRequest
from explorer.sim.route.results import Route
from explorer.support.inputs import seed_or_fresh

_ADVICE = "A shorter distance, a faster front or a coarser precision is quicker."
_SPREAD = 0.15  # Of H between runs, typically.
_OVERHEAD = 5e-4  # Seconds for a run, besides its generations.


def _forecast(journey: Journey, goal: Goal) -> Forecast:
    needed = (2 * _SPREAD / goal.precision) ** 2 if goal.precision else math.inf
    runs = min(goal.replicates or math.inf, needed)
    runs = runs if math.isfinite(runs) else 1  # With a time limit alone, one must fit in it.
    each = _OVERHEAD + journey.expected * generation_seconds(journey.demes)
    return Forecast(runs * each, _ADVICE, runs=runs)


def _status(found: Route) -> str:
    if found.heterozygosity is None:
        return ""
    return f"H = {found.heterozygosity:.3f} ± {found.precision:.3f}, {found.replicates} runs"


def route(
    model: Model,
    *,
    distance: int = RouteRequest.distance,
    habitat_speed: float | None = None,
    introductions: Sequence[Sequence[int | str] | str] | str | None = None,
    alleles: int = RouteRequest.alleles,
    founders: str = RouteRequest.founders,
    precision: float | None = None,
    replicates: int | None = None,
    seconds: float | None = None,
    seed: int | None = None,
    workers: int | None = None,
    progress: bool = False,
) -> Route:
    """Diversity against distance, as an invasion goes from its homeland to a margin.

    The homeland is 20 full demes, whose alleles are equally common. It stops at the first
    of ``precision``, ``replicates`` and ``seconds`` that is met. Without ``seconds``, a seed gives
    the same result on any number of workers.

    Parameters
    ----------
    model
        A ``Model`` or a ``FormulaModel``.
    distance
        Demes from the homeland to the margin, up to 10,000. The default is 80.
    habitat_speed
        Demes that open in each generation, as behind retreating ice. By default all are open.
    introductions
        Newcomers from the homeland, each as (generation, distance) or (generation, distance,
        count), or as a text like "200:30". The distance "tip" is the furthest occupied deme. The
        count is by default a tenth of N. In a full deme they displace residents.
    alleles
        From 2 (the default) to 12.
    founders
        "mixed" (the default), or "placed" for one band of each allele across the homeland.
    precision
        Stop when H at the margin is known to plus or minus this much. It is 0.02 if no limit is
        given.
    replicates
        Stop after this many runs.
    seconds
        Stop after this long.
    seed
        A whole number from 0 to 2^63 - 1. By default a fresh one is drawn, and the result holds it.
    workers
        Threads, from 1 to 256. The default is one for each core, up to 8.
    progress
        Whether to draw a bar on standard error. The default is False.

    Returns
    -------
    Route
        H at the margin, the time to get there, where H has halved, and its profiles.

    Raises
    ------
    InputError
        If the front cannot advance, or one run would take over an hour.

    Examples
    --------
    >>> from explorer import Model, route
    >>> pulled, pushed = Model(m0=0.2, r0=0.05, N=1000), Model(A=3, m0=0.1, r0=0.05, N=1000)
    >>> [round(route(each, seed=1).heterozygosity, 1) for each in (pulled, pushed)]
    [0.1, 0.3]
    """
    request = RouteRequest.of(locals())
    journey = journey_for(check_model(model), request)
    _forecast(journey, request.goal).announce(request.workers, progress, request.seconds)
    job = Crossings(journey, request.goal, seed_or_fresh(request.seed))
    return carry_out(job, request.workers, progress, _status)
