"""Measuring N_e from a script or a command."""

import secrets
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from explorer.jobs.goal import Goal
from explorer.jobs.pool import Pool, check_workers
from explorer.jobs.progress import progress_bar
from explorer.model import Model, check_model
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


def run_alone(
    job: Any, workers: int, seconds: float | None, watch: Callable[[Any], None] | None
) -> Any:
    """Work on a measurement or a forest in its own pool. ``watch`` sees it ten times a second."""
    pool = Pool(workers)
    try:
        pool.add(job)
        while not job.done.wait(0.1):
            if watch:
                watch(job)
            if seconds and job.seconds >= seconds:
                break
    except KeyboardInterrupt as interrupt:
        raise Interrupted(job.stop()) from interrupt
    finally:
        pool.close()
    if job.error:
        raise job.error
    return job.stop()


def run_to_goal(
    ensemble: Estimation, workers: int, watch: Callable[[Estimation], None] | None = None
) -> Estimate:
    found: Estimate = run_alone(ensemble, workers, ensemble.goal.seconds, watch)
    if found.replicates < 3 and not found.is_stalled:
        few = "Fewer than three replicates finished, so there is no estimate of N_e."
        return replace(found, warnings=(*found.warnings, few))
    return found


class Interrupted(KeyboardInterrupt):
    """Ctrl-C, with the result reached so far."""

    def __init__(self, partial: Any) -> None:
        super().__init__()
        self.partial = partial

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.partial,), vars(self)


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
    goal = Goal(replicates=replicates, seconds=seconds, precision=precision).or_default(method)
    workers = check_workers(workers)
    seed = fresh_seed() if seed is None else check_seed(seed)
    check_choice("method", method, METHODS)
    chosen = estimation_for(model, goal, method, check_choice("sampler", sampler, SAMPLERS), seed)
    notes = fit_warning([model], goal, workers, sampler) if method == "fit" and progress else ()
    with progress_bar(progress, notes) as show:

        def watch(running: Estimation) -> None:
            current = running.estimate
            known = f", N_e {current.ne:.3g} ±{current.precision:.0%}" if current.ne else ""
            show(running.progress, f"{current.replicates} replicates{known}")

        return run_to_goal(chosen, workers, watch)
