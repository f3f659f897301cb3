"""Genealogies along nu, for feedback in dispersal and in growth."""

from functools import partial

from explorer.jobs.pool import Task
from explorer.model import Model
from explorer.sim.trees.forest import Forest
from explorer.sim.trees.request import Request
from explorer.sim.trees.results import Genealogy

# At b = 1, B = 2A gives the same nu as A: these are 1, 1.004, 1.014, 1.028, ... and 1.155.
_FEEDBACKS = 0.25, 1.2, 1.4, 1.6, 1.8, 2, 2.4, 3


def models_for(N: int) -> list[Model]:
    """At the rates of the paper's Fig. 2."""
    pairs = ((Model(A=A, N=N), Model(B=2 * A, N=N)) for A in _FEEDBACKS)
    return [model for pair in pairs for model in pair]


class Conjecture:
    """One job for a ``Pool``, which spends each turn on the point with the fewest trees."""

    def __init__(self, N: int, request: Request, seed: int) -> None:
        self._request, self._unborn = request, list(enumerate(models_for(N), seed))[::-1]
        self.total, self._failure = len(self._unborn), list[Exception]()
        self._forests: dict[int, Forest] = {}

    def _begin(self, seed: int, model: Model) -> None:
        try:
            self._forests[seed] = Forest(model, self._request, seed % 2**63)
        except Exception as error:
            self._failure.append(error)

    def take(self) -> Task | None:
        if self._unborn and not self.error:
            return partial(self._begin, *self._unborn.pop())
        forests = sorted(self._forests.copy().values(), key=lambda each: each.progress)
        return None if self.error else next(filter(None, (each.take() for each in forests)), None)

    @property
    def error(self) -> Exception | None:
        errors = (each.error for each in self._forests.copy().values())
        return next(filter(None, (*self._failure, *errors)), None)

    @property
    def results(self) -> list[Genealogy]:
        """Those that have an interval."""
        found = (each.result for _, each in sorted(self._forests.copy().items()))
        return [each for each in found if each.beta_low]
