"""Genealogies along nu, for feedback in dispersal and in growth."""

from functools import partial
from typing import Any

from explorer.jobs.combined import Combined
from explorer.jobs.goal import Goal
from explorer.jobs.job import Job
from explorer.jobs.runs import Once
from explorer.model import Model
from explorer.sim.trees.forest import Forest
from explorer.sim.trees.request import GenealogyRequest
from explorer.sim.trees.results import Genealogy

# At b = 1, B = 2A gives the same nu as A: these are 1, 1.004, 1.014, 1.028, ... and 1.155.
_FEEDBACKS = 0.25, 1.2, 1.4, 1.6, 1.8, 2, 2.4, 3


def models_for(N: int) -> list[Model]:
    """At the rates of the paper's Fig. 2."""
    pairs = ((Model(A=A, N=N), Model(B=2 * A, N=N)) for A in _FEEDBACKS)
    return [model for pair in pairs for model in pair]


class Conjecture(Combined[list[Genealogy]]):
    """A forest for each of those models. Each turn goes to the one with the fewest trees."""

    def __init__(self, N: int, request: GenealogyRequest, seed: int) -> None:
        super().__init__(Goal())
        self._planting = [
            Once(partial(Forest, model, request, (seed + k) % 2**63))
            for k, model in enumerate(models_for(N))
        ]
        self.total = len(self._planting) * request.most  # Trees.

    @property
    def _forests(self) -> list[Forest]:
        return [each.result for each in self._planting if each.result]

    def agenda(self) -> list[Job[Any]]:
        return [*self._planting, *sorted(self._forests, key=lambda each: each.progress)]

    def _review(self) -> bool:
        return sum(each.done.is_set() for each in self._forests) == len(self._planting)

    @property
    def progress(self) -> float:
        return sum(each.trees for each in self.result) / self.total

    @property
    def result(self) -> list[Genealogy]:
        """Those that have an interval."""
        return [each.result for each in self._forests if each.result.beta_low]
