"""Measuring N_e from a script or a command."""

import secrets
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
from explorer.sim.results import Estimate
from explorer.support.choices import METHODS, SAMPLERS
from explorer.support.formatting import duration
from explorer.support.inputs import check_choice, check_seed


def fresh_seed() -> int:
    return secrets.randbelow(10**9)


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
    if found.replicates < 3 and not found.is_stalled:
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
    """Measure N_e, the speed and D_f, each with a 95% interval.

    The run stops at the first of ``replicates``, ``seconds`` and ``precision`` (the interval's
    relative half-width). With none of them it aims at 5%, or at the paper's 1000 replicates for
    ``method="fit"``. Unless ``seconds`` ends it, a seed gives the same result on any number of
    ``workers``. ``progress`` draws a bar on standard error.

    ``method="scaled"`` measures N_e alone, on a coarser twin of the model, and ``"auto"`` does so
    wherever that is enough for the precision. The result's ``method`` says which it was.
    """
    check_model(model)
    goal = or_default(Goal(replicates=replicates, seconds=seconds, precision=precision), method)
    workers = check_workers(workers)
    seed = fresh_seed() if seed is None else check_seed(seed)
    check_choice("method", method, METHODS)
    chosen = estimation_for(model, goal, method, check_choice("sampler", sampler, SAMPLERS), seed)
    notes = fit_warning([model], goal, workers, sampler) if method == "fit" and progress else ()
    with progress_bar(progress, notes) as show:

        def watch(share: float, current: Estimate) -> None:
            known = f", N_e {current.ne:.3g} ±{current.precision:.0%}" if current.ne else ""
            show(share, f"{current.replicates} replicates{known}")

        return run_to_goal(chosen, workers, watch)
