"""Growing fronts on a plane from a script or a command."""

import warnings

from explorer.jobs.pool import check_workers, default_workers
from explorer.jobs.progress import progress_bar
from explorer.jobs.waiting import wait_for
from explorer.model import Model, check_model
from explorer.model.selection import Selection
from explorer.sim.plane.plan import plane_plan_for
from explorer.sim.plane.replicates import PlaneRuns
from explorer.sim.plane.request import DEFAULT_REPLICATES, DEFAULT_WIDTH, PlaneRequest
from explorer.sim.plane.results import Sectors
from explorer.support.formatting import duration
from explorer.support.inputs import seed_or_fresh

_PATIENCE = 30  # Seconds of work beyond which it says so first.


def sectors(
    model: Model,
    *,
    shape: str = "strip",
    width: int = DEFAULT_WIDTH,
    generations: int | None = None,
    replicates: int = DEFAULT_REPLICATES,
    s: float = 0,
    trait: str = "fitness",
    frequency: float = 0.5,
    seed: int | None = None,
    workers: int | None = None,
    progress: bool = False,
) -> Sectors:
    """Grow the front on a plane, where drift can break it into sectors of one allele each.

    An individual moves along x with the chance m(rho), and independently along y. A seed gives the
    same result on any number of workers.

    Parameters
    ----------
    model
        A ``Model`` or a ``FormulaModel``. A front that is wide and slow, as the default one is,
        takes long to show sectors; try m0 = 0.1, r0 = 0.05 and N = 200.
    shape
        "strip" (the default) starts as a full band, whose two sides join. "colony" starts as a
        small disc, and stops before it reaches the edge of its dish.
    width
        Demes across: up to 10,000 for a strip, and from 24 to 2000 for a dish. The default is 256.
    generations
        The length of a run, up to 10^8. By default a strip runs for 3000, and a colony until it has
        filled its dish. A picture may have up to 10^7 demes.
    replicates
        Independent runs, up to 10,000. The default is 8.
    s
        Allele 1's advantage, as in ``simulate``. The default, 0, is neutral.
    trait
        What the advantage is in: "fitness" (the default), "growth" or "dispersal".
    frequency
        Allele 1's share at the start, between 0 and 1. The default is 0.5. A rare allele with an
        advantage opens wedges.
    seed
        A whole number from 0 to 2^63 - 1. By default a fresh one is drawn, and the result holds it.
    workers
        Threads, from 1 to 256. The default is one for each core, up to 8.
    progress
        Whether to draw a bar on standard error. The default is False.

    Returns
    -------
    Sectors
        The speed, the heterozygosity and the sectors, their course, and the first run's picture.

    Examples
    --------
    >>> from explorer import Model, sectors
    >>> pulled, pushed = (Model(A=A, m0=0.05, r0=0.05, N=200) for A in (0, 5))
    >>> [sectors(x, generations=1000, replicates=1, seed=1).sectors for x in (pulled, pushed)]
    [4.0, 0.0]
    """
    selection = Selection(s, trait).check(check_model(model))
    request = PlaneRequest(
        shape=shape,
        width=width,
        generations=generations,
        replicates=replicates,
        frequency=frequency,
        selection=selection,
    )
    workers = check_workers(workers)
    seed = seed_or_fresh(seed)
    plan, notes = plane_plan_for(model, request), []
    seconds = (
        plan.seconds * request.replicates / min(workers, default_workers(), request.replicates)
    )
    if seconds > _PATIENCE:
        notes.append(
            f"This will take roughly {duration(seconds)} here. A smaller width, fewer replicates "
            "or a larger r0 is quicker."
        )
    if notes and not progress:
        warnings.warn(notes[0], stacklevel=2)
    with progress_bar(progress, tuple(notes)) as show:
        return wait_for(PlaneRuns(plan, seed), workers, lambda share, _: show(share, ""))
