"""Tracing genealogies from a script or a command."""

from dataclasses import replace

from explorer.jobs.progress import Forecast, carry_out
from explorer.model import Model, check_model
from explorer.sim.drift.twin import may_have_twin
from explorer.sim.fronts.plan import plan_for
from explorer.sim.trees.forest import Forest, tracing_seconds
from explorer.sim.trees.request import GenealogyRequest
from explorer.sim.trees.results import Genealogy
from explorer.support.inputs import seed_or_fresh


def trees_forecast(model: Model, request: GenealogyRequest) -> Forecast:
    """For all the trees, or in a limited time for the first."""
    count = 1 if request.seconds else request.most
    advice = "A smaller N, or a larger r0, is quicker."
    if plan_for(model).scarcity:
        advice = "A larger N is quicker here."
    elif request.method == "lattice" and may_have_twin(model):
        advice = "The method auto traces them on a coarser twin, far sooner."
    subject = f"{count:,} trees" if count > 1 else "The first tree"
    seconds = tracing_seconds(model, replace(request, trees=count))
    return Forecast(seconds, advice, lead=f"{subject} will take roughly", runs=count)


def genealogy(
    model: Model,
    *,
    samples: int = GenealogyRequest.samples,
    trees: int | None = None,
    seconds: float | None = None,
    density: float = GenealogyRequest.density,
    seed: int | None = None,
    workers: int | None = None,
    method: str = GenealogyRequest.method,
    progress: bool = False,
) -> Genealogy:
    """Trace the family trees of individuals who are sampled at the front.

    It stops at the first of ``trees`` and ``seconds``, or with neither at 200 trees. A seed gives
    the same trees, in the same order, on any number of workers.

    Parameters
    ----------
    model
        A ``Model`` or a ``FormulaModel``.
    samples
        The individuals in each tree, from 2 to 500. The default is 20.
    trees
        Stop after this many, up to 100,000. Samples times trees may be up to 5 million.
    seconds
        Stop after this long, from 0.01 s. Compiling does not count.
    density
        The sample comes from the deme whose density is nearest this, from 0 to 0.95, and from its
        neighbours if it holds too few. The default is 0.5.
    seed
        A whole number from 0 to 2^63 - 1. By default a fresh one is drawn, and the result holds it.
    workers
        Threads, from 1 to 256. The default is one for each core, up to 8.
    method
        "lattice" traces exact trees on the model's own lattice. "scaled" traces them on a coarser
        twin, and "auto" (the default) does so where the lattice is slow.
    progress
        Whether to draw a bar on standard error. The default is False.

    Returns
    -------
    Genealogy
        The trees, and their statistics with 95% intervals, in generations.

    Examples
    --------
    >>> from explorer import Model, genealogy
    >>> found = genealogy(Model(m0=0.1, r0=0.05, N=300), trees=4, seed=1)
    >>> found.trees, round(found.pair_time)
    (4, 162)
    """
    request = GenealogyRequest.of(locals())
    forest = Forest(check_model(model), request, seed_or_fresh(request.seed))
    trees_forecast(model, request).announce(request.workers, progress, request.seconds)
    notes = plan_for(model).scarcity_note
    found = carry_out(forest, request.workers, progress, lambda now: f"{now.trees} trees", notes)
    if not found.trees and found.provisional and request.seconds:
        return replace(found, warnings=(*found.warnings, "No tree was finished in that time."))
    return found
