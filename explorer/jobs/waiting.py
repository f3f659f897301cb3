"""Running one job from a script or a command, with Ctrl-C and a time limit."""

from collections.abc import Callable
from typing import Any

from explorer.jobs.job import Job, R
from explorer.jobs.pool import Pool, default_workers
from explorer.support.reports import as_interrupted

_LOOK = 0.1  # Seconds between looks at the job.


class Interrupted(KeyboardInterrupt):
    """Ctrl-C, with the result reached so far as ``partial``."""

    def __init__(self, partial: Any) -> None:
        super().__init__()
        self.partial = partial

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.partial,), vars(self)


def wait_for(
    job: Job[R], workers: int | None, watch: Callable[[float, R], None] | None = None
) -> R:
    """Do a job in a pool of its own. ``watch`` is told its progress and result as they grow."""
    pool = Pool(workers or default_workers())
    try:
        pool.add(job)
        while not job.done.wait(_LOOK):
            if watch:
                watch(job.progress, job.result)
            if job.goal.seconds and job.seconds >= job.goal.seconds:  # In the middle of a step.
                break
    except KeyboardInterrupt as interrupt:
        raise Interrupted(as_interrupted(job.stop())) from interrupt
    finally:
        pool.close()
    if job.error:
        raise job.error
    return job.stop()
