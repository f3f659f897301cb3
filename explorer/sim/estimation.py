"""Measuring N_e from a script or a command."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from explorer.jobs.goal import Goal
from explorer.jobs.pool import check_workers
from explorer.jobs.progress import progress_bar
from explorer.jobs.waiting import Interrupted as Interrupted  # Stored pickles look for it here.
from explorer.jobs.waiting import wait_for
from explorer.model import Model, check_model
from explorer.sim.drift.ensemble import or_default
from explorer.sim.drift.forecast import fit_seconds
from explorer.sim.drift.handover import Estimation, estimation_for
from explorer.sim.fronts.plan import plan_for
from explorer.sim.results import Estimate
from explorer.support.choices import METHODS, SAMPLERS
from explorer.support.formatting import duration
from explorer.support.inputs import check_choice, seed_or_fresh


def fit_warning(
    models: Sequence[Model], goal: Goal, workers: int, sampler: str = "fast"
) -> tuple[str, ...]:
    """What to say before a fit that will be slow."""
    seconds = sum(fit_seconds(model, goal, sampler) for model in models) / workers
    if seconds < 60:
        return ()
    return (
        f"The paper's protocol needs about {duration(seconds)} here. "
        "The ancestry method measures the same N_e far sooner.",
    )


def run_to_goal(
    job: Estimation, workers: int, watch: Callable[[float, Estimate], None] | None = None
) -> Estimate:
    found = wait_for(job, workers, watch)
    if found.replicates < 3 and not found.is_stalled and not plan_for(found.model).scarcity:
        few = "Fewer than three replicates finished, so there is no estimate of N_e."
        return replace(found, warnings=(*found.warnings, few))
    return found


def estimate(
    model: Model,
    *,
    replicates: int | None = None,
    seconds: float | None = None,
    precision: float | None = None,
    seed: int | None = None,
    workers: int | None = None,
    method: str = "ancestry",
    sampler: str = "fast",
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
        "ancestry" (the default) reads the rate of drift on the model's own lattice. "scaled" does
        so on a coarser twin, which is far quicker but gives N_e alone, with a small bias.
        "auto" uses the twin wherever that is enough for the precision. "fit" is the paper's slow
        protocol, which waits for an allele to fix.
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
    (851, False)
    """
    check_model(model)
    goal = or_default(Goal(replicates=replicates, seconds=seconds, precision=precision), method)
    workers = check_workers(workers)
    seed = seed_or_fresh(seed)
    check_choice("method", method, METHODS)
    chosen = estimation_for(model, goal, method, check_choice("sampler", sampler, SAMPLERS), seed)
    notes = plan_for(model).scarcity_note
    if method == "fit" and progress:
        notes += fit_warning([model], goal, workers, sampler)
    with progress_bar(progress, notes) as show:

        def watch(share: float, current: Estimate) -> None:
            known = f", N_e {current.ne:.3g} ±{current.precision:.0%}" if current.ne else ""
            show(share, f"{current.replicates} replicates{known}")

        return run_to_goal(chosen, workers, watch)
