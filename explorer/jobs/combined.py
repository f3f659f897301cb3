"""The one way to combine jobs."""

from abc import abstractmethod
from collections.abc import Iterable
from typing import Any

from explorer.jobs.job import Job, R, Step


class Combined(Job[R]):
    """A job that spends its time on other jobs, its parts. If one of them fails, so does the whole.

    Write ``agenda``, and a ``_review`` that looks at the parts after each step. Making a part may
    take a while, so that is a part too: a ``Once``.
    """

    @abstractmethod
    def agenda(self) -> Iterable[Job[Any]]:
        """The parts that may work now, the most urgent first. Under ``lock``."""

    def _next_step(self) -> Step | None:
        with self.lock:
            return next(filter(None, (part.take() for part in self.agenda())), None)
