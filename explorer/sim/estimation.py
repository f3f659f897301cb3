"""Measuring N_e from a script or a command."""

from collections.abc import Sequence
from dataclasses import replace

from explorer.jobs.goal import Goal
from explorer.jobs.progress import Forecast, carry_out
from explorer.model import Model, check_model
from explorer.sim.drift.forecast import fit_seconds
from explorer.sim.drift.handover import estimation_for
from explorer.sim.fronts.plan import plan_for
from explorer.sim.request import EstimateRequest
from explorer.sim.results import Estimate
from explorer.support.inputs import seed_or_fresh
from explorer.support.migrations import moved_from

__getattr__ = moved_from(__name__)


def fit_forecast(models: Sequence[Model], goal: Goal, sampler: str = "fast") -> Forecast:
    return Forecast(
        sum(fit_seconds(model, goal, sampler) for model in models),
        "The method auto measures the same N_e far sooner.",
        lead="The paper's protocol needs about",
    )


def with_shortfall(found: Estimate) -> Estimate:
    """A final estimate, with a warning if it came to too few replicates."""
    if found.replicates < 3 and not found.is_stalled and not plan_for(found.model).scarcity:
        few = "Fewer than three replicates finished, so there is no estimate of N_e."
        return replace(found, warnings=(*found.warnings, few))
    return found


def _status(found: Estimate) -> str:
    known = f", N_e {found.ne:.3g} ±{found.precision:.0%}" if found.ne else ""
    return f"{found.replicates} replicates{known}"


def estimate(
    model: Model,
    *,
    replicates: int | None = None,
    seconds: float | None = None,
    precision: float | None = None,
    seed: int | None = None,
    workers: int | None = None,
    method: str = EstimateRequest.method,
    sampler: str = EstimateRequest.sampler,
    progress: bool = False,
) -> Estimate:
    """Measure N_e, the speed and D_f by simulation, each with a 95% interval.

    It stops at the first of ``replicates``, ``seconds`` and ``precision``. With none of them it
    aims at a precision of 0.05, or at the paper's 1000 replicates for ``method="fit"``. Unless
    ``seconds`` ends it, a seed gives the same result on any number of workers.

    Parameters
    ----------
    model
        A ``Model`` or a ``FormulaModel``.
    replicates
        Stop after this many independent runs, up to a million.
    seconds
        Stop after this long, from 0.01 s. Compiling does not count.
    precision
        Stop when the half-width of N_e's interval is this share of N_e, from 0.0001 to 0.99. A
        provisional estimate never stops it.
    seed
        A whole number from 0 to 2^63 - 1. By default a fresh one is drawn, and the result holds it.
    workers
        Threads, from 1 to 256. The default is one for each core, up to 8.
    method
        "lattice" reads the rate of drift on the model's own lattice. "scaled" does so on a
        coarser twin, which is far quicker but gives N_e alone, with a small bias. "auto" (the
        default) takes N_e from the twin wherever that is enough for the precision, and the speed
        and D_f from the lattice. "fit" is the paper's slow protocol, which waits for an allele to
        fix.
    sampler
        "fast" (the default), or "exact" for the slow reference, whose numbers for a seed depend on
        the versions of NumPy and numba.
    progress
        Whether to draw a bar on standard error. The default is False.

    Returns
    -------
    Estimate
        In demes and generations. Read its ``provisional`` and ``warnings`` too.

    Examples
    --------
    >>> from explorer import Model, estimate
    >>> found = estimate(Model(N=1000, r0=0.01), precision=0.1, seed=1)
    >>> round(found.ne), found.provisional
    (774, False)
    """
    request = EstimateRequest.of(locals())
    goal, seed = request.goal, seed_or_fresh(request.seed)
    job = estimation_for(check_model(model), goal, request.method, request.sampler, seed)
    if request.method == "fit":
        fit_forecast([model], goal, sampler).announce(request.workers, progress, goal.seconds)
    notes = plan_for(model).scarcity_note
    return with_shortfall(carry_out(job, request.workers, progress, _status, notes))
