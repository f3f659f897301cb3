"""Points on a Dask cluster, one to a task. Dask reruns those of a worker that dies."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from explorer.inputs import InputError, quote
from explorer.sim.ensemble import Goal, method_for
from explorer.sim.estimation import run_to_goal
from explorer.sim.results import Estimate


def _estimate_point(job: dict[str, Any], goal: Goal) -> Estimate:
    return replace(run_to_goal(method_for(**job), goal, workers=1), curves=None)


@contextmanager
def on_cluster(
    scheduler: str, jobs: dict[int, dict[str, Any]], goal: Goal
) -> Iterator[Iterator[tuple[int, Estimate]]]:
    """Yield (point, estimate) pairs as they finish. Leaving cancels the rest."""
    try:
        import distributed
    except ImportError:
        raise InputError(
            'A scheduler needs the cluster extra: pip install ".[cluster]" in the checkout.'
        ) from None
    try:
        client = distributed.Client(scheduler, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answers at {quote(scheduler)}; it looks like tcp://host:8786."
        ) from error
    with client:
        points = {
            client.submit(_estimate_point, job, goal, pure=False): k for k, job in jobs.items()
        }
        finished = distributed.as_completed(points, loop=client.loop)
        yield ((points[future], future.result()) for future in finished)
