"""Measuring N_e from a script or a command."""

import secrets
import time
from collections.abc import Callable
from dataclasses import replace

from explorer.formatting import duration
from explorer.inputs import check_whole
from explorer.model import Model
from explorer.sim.ensemble import Ensemble, Goal, method_for
from explorer.sim.fit import PAPER_REPLICATES, Fit
from explorer.sim.method import Method
from explorer.sim.pool import MAX_WORKERS, Pool, default_workers
from explorer.sim.progress import progress_bar
from explorer.sim.results import Estimate


def fresh_seed() -> int:
    return secrets.randbelow(10**9)


def check_workers(workers: int | None) -> int:
    return default_workers() if workers is None else check_whole("workers", workers, 1, MAX_WORKERS)


def forecast(method: Fit, goal: Goal, workers: int) -> float:
    """Roughly the seconds that a fit will take, from a short timed run."""
    front = method.new_front(0)
    front.advance(16)  # Compiles, if need be.
    start = time.thread_time()
    front.advance(2000)
    cost = max(time.thread_time() - start, 5e-4) / 2000
    # 1000 replicates give about 15%.
    for_precision = PAPER_REPLICATES * (0.15 / goal.precision) ** 2 if goal.precision else None
    replicates = goal.replicates or for_precision or PAPER_REPLICATES
    return replicates * method.generations * cost / workers


def run_to_goal(
    method: Method, goal: Goal, workers: int, watch: Callable[[Estimate], None] | None = None
) -> Estimate:
    """Grow an ensemble on its own pool. ``watch`` sees the estimate ten times a second."""
    ensemble, pool = Ensemble(method, goal), Pool(workers)
    try:
        pool.add(ensemble)
        while not ensemble.done.wait(0.1):
            current = replace(ensemble.estimate, seconds=ensemble.seconds)
            if watch:
                watch(current)
            if goal.seconds and current.seconds >= goal.seconds:
                break
    except KeyboardInterrupt as interrupt:
        raise Interrupted(ensemble.stop()) from interrupt
    finally:
        pool.close()
    if ensemble.error:
        raise ensemble.error
    return ensemble.stop()


class Interrupted(KeyboardInterrupt):
    """Ctrl-C, with the estimate reached so far."""

    def __init__(self, partial: Estimate) -> None:
        super().__init__()
        self.partial = partial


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
    """
    goal = Goal(replicates=replicates, seconds=seconds, precision=precision).or_default(method)
    workers = check_workers(workers)
    seed = fresh_seed() if seed is None else seed
    chosen = method_for(model, method=method, sampler=sampler, seed=seed)
    notes: tuple[str, ...] = ()
    if isinstance(chosen, Fit):
        notes = slow_fit_warning(forecast(chosen, goal, workers))
    with progress_bar(progress, notes) as show:

        def watch(current: Estimate) -> None:
            known = f", N_e {current.ne:.3g} ±{current.precision:.0%}" if current.ne else ""
            show(goal.progress(current), f"{current.replicates} replicates{known}")

        found = run_to_goal(chosen, goal, workers, watch)
    if found.replicates < 3:
        notes += ("Fewer than three replicates finished, so there is no estimate of N_e.",)
        return replace(found, warnings=found.warnings + notes)
    return found


def slow_fit_warning(seconds: float) -> tuple[str, ...]:
    if seconds < 60:
        return ()
    return (
        f"The paper's protocol needs about {duration(seconds)} for this model. The ancestry "
        "method measures the same N_e far sooner.",
    )
