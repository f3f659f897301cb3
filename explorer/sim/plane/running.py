"""Growing fronts on a plane from a script or a command."""

from explorer.jobs.progress import Forecast, carry_out
from explorer.model import Model, check_model
from explorer.sim.plane.plan import plane_plan_for
from explorer.sim.plane.replicates import PlaneRuns
from explorer.sim.plane.request import SectorsRequest
from explorer.sim.plane.results import Sectors
from explorer.support.inputs import seed_or_fresh

_ADVICE = "A smaller width, fewer replicates or a larger r0 is quicker."


def sectors(
    model: Model,
    *,
    shape: str = SectorsRequest.shape,
    width: int = SectorsRequest.width,
    generations: int | None = None,
    replicates: int = SectorsRequest.replicates,
    s: float = SectorsRequest.s,
    trait: str = SectorsRequest.trait,
    frequency: float = SectorsRequest.frequency,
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
    request = SectorsRequest.of(locals())
    request.selection.check(check_model(model))
    plan = plane_plan_for(model, request)
    forecast = Forecast(plan.seconds * request.replicates, _ADVICE, runs=request.replicates)
    forecast.announce(request.workers, progress)
    return carry_out(PlaneRuns(plan, seed_or_fresh(request.seed)), request.workers, progress)
