"""The verb ``invade``."""

from typing import Any

from explorer.jobs.progress import Forecast, carry_out
from explorer.model import Model, check_model
from explorer.sim.maps.habitat import habitat_from
from explorer.sim.maps.plan import NO_HOMELAND, map_plan_for
from explorer.sim.maps.replicates import MapRuns
from explorer.sim.maps.request import InvadeRequest
from explorer.sim.maps.results import Invasion
from explorer.sim.plane.plan import MAX_WORK
from explorer.support.inputs import InputError, seed_or_fresh

_ADVICE = "A coarser map, fewer replicates or a larger r0 is quicker."


def invade(
    model: Model,
    habitat: Any,
    *,
    homeland: Any = None,
    alleles: int = InvadeRequest.alleles,
    founders: str = InvadeRequest.founders,
    replicates: int = InvadeRequest.replicates,
    s: float = InvadeRequest.s,
    trait: str = InvadeRequest.trait,
    frequency: float | None = None,
    seed: int | None = None,
    workers: int | None = None,
    progress: bool = False,
) -> Invasion:
    """Let a population spread over a map, and see when and with what each deme is settled.

    Walls reflect, and so does the map's edge. A run ends when all that can be reached is settled,
    or when the front has long stood still. A seed gives the same result on any number of workers.

    Parameters
    ----------
    model
        A ``Model`` or a ``FormulaModel``. The default one is far too wide and slow for most maps;
        try m0 = 0.05, r0 = 0.05 and N = 200.
    habitat
        Each deme's capacity as a share of N, from 0 for a wall to 1, for up to a million demes.
        It is an array indexed [row, column], or a picture from black to white, or an ESRI ASCII
        grid. NaN and missing data are walls. Or name a scene: "europe", "pass", "island", "dish"
        or "open".
    homeland
        The demes that start full. It is a mask of the habitat's shape, as an array or as a file in
        which they are white. Or it is a list of places, each as (row, column) or (row, column,
        radius), where the radius is by default 3. A scene has a homeland of its own.
    alleles
        From 2 (the default) to 12.
    founders
        With "mixed" (the default), each founder has any allele with equal chance. With "placed",
        each homeland has alleles of its own, and a single one is cut into bands or wedges.
    replicates
        Independent runs, up to 10,000. The default is 16.
    s
        Allele 1's advantage, as in ``simulate``. The default, 0, is neutral.
    trait
        What the advantage is in: "fitness" (the default), "growth" or "dispersal".
    frequency
        Allele 1's share of mixed founders. By default it is as common as each other allele.
    seed
        A whole number from 0 to 2^63 - 1. By default a fresh one is drawn, and the result holds it.
    workers
        Threads, from 1 to 256. The default is one for each core, up to 8.
    progress
        Whether to draw a bar on standard error. The default is False.

    Returns
    -------
    Invasion
        The maps of the time of arrival, H and the number of alleles, and the first run's alleles.

    Examples
    --------
    >>> from explorer import Model, invade
    >>> pulled, pushed = (Model(A=A, m0=0.05, r0=0.05, N=200) for A in (0, 5))
    >>> found = [invade(x, "pass", alleles=8, replicates=4, seed=1) for x in (pulled, pushed)]
    >>> few, many = (x.maps["alleles"][:, -1].mean() for x in found)  # At the far side.
    >>> print(few < 2, many > 3)
    True True
    """
    request = InvadeRequest.of(locals())
    selection = request.selection.check(check_model(model))
    land = habitat_from(habitat, homeland)
    if not land.homeland.any():
        raise InputError(f"{NO_HOMELAND} Give homeland as a mask, or as places such as 10,3.")
    plan = map_plan_for(model, land, request.start, selection, request.frequency)
    if (work := plan.work * request.replicates) > MAX_WORK:
        raise InputError(
            f"That is about {work:.0e} demes times generations, and the limit is {MAX_WORK:.0e}. "
            f"{_ADVICE}"
        )
    forecast = Forecast(plan.seconds * request.replicates, _ADVICE, runs=request.replicates)
    forecast.announce(request.workers, progress)
    job = MapRuns(plan, request.replicates, seed_or_fresh(request.seed))
    return carry_out(job, request.workers, progress)
