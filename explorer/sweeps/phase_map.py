"""N_e and its exponent over the (A, B) plane: coarse first, then finer where they change most."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from scipy import ndimage

from explorer.jobs.combined import Combined
from explorer.jobs.goal import Goal
from explorer.jobs.job import Job
from explorer.jobs.runs import Once
from explorer.model import Model
from explorer.sim.drift.handover import Estimation, Wanted, estimation_for
from explorer.sim.results import Estimate
from explorer.support.inputs import InputError

NODES = 33  # Along each side. Every fourth, second and so on make the coarser grids.
GOAL = Goal(precision=0.15, seconds=10)
_COARSEST = 8  # Nodes between those of the first grid.
_FLAT = 0.15  # The contrast that any square is credited with, so that none waits for ever.

Node = tuple[int, int]  # Along B, and along A.


@dataclass(frozen=True, eq=False)
class Maps:
    """Indexed [B, A]. Each node stands for a square, unless a finer one does. The rest is NaN."""

    A: np.ndarray
    B: np.ndarray
    ne: np.ndarray
    exponent: np.ndarray
    estimates: tuple[tuple[Estimate, Estimate], ...] = ()  # At N, and at the other capacity.


def other_capacity(N: int) -> int:
    """The N that an exponent is measured against. A large one is slow."""
    return 100 * N if N <= 10**5 else N // 100


def exponent_between(own: Estimate, other: Estimate) -> float | None:
    """The power of N that leads from one N_e to the other."""
    if not (own.ne and other.ne):
        return None
    return math.log(other.ne / own.ne) / math.log(other.model.N / own.model.N)


def _range_of(values: np.ndarray, side: int) -> np.ndarray:
    """Over the square around each node, of what has been painted there."""
    low, high = np.nan_to_num(values, nan=np.inf), np.nan_to_num(values, nan=-np.inf)
    return np.maximum(ndimage.maximum_filter(high, side) - ndimage.minimum_filter(low, side), 0)


class PhaseMap(Combined[Maps]):
    """Two estimates for each node, at capacities a hundredfold apart."""

    def __init__(self, model: Model, A: np.ndarray, B: np.ndarray, method: str, seed: int) -> None:
        """``A`` and ``B`` have ``NODES`` values each, which take the place of the model's."""
        super().__init__(Goal())
        self._model, self._method, self._seed = model, method, seed
        self._maps = Maps(A, B, *np.full((2, NODES, NODES), np.nan))
        self._painted = np.full((NODES, NODES), _COARSEST)  # The step of the node that is showing.
        self._possible = np.outer([self._allows(B=x) for x in B], [self._allows(A=x) for x in A])
        self._waiting, self.total = self._possible.copy(), int(self._possible.sum())
        step = np.gcd(np.arange(NODES), _COARSEST)
        self._steps = np.minimum.outer(step, step)  # Of the coarsest grid that each node is on.
        self._running: dict[Node, Once[list[Estimation]]] = {}

    def _allows(self, **feedback: float) -> bool:
        try:
            replace(self._model, **{"A": 0, "B": 0} | feedback)  # type: ignore[arg-type]
        except InputError:
            return False
        return True

    @property
    def result(self) -> Maps:
        return self._maps

    @property
    def progress(self) -> float:
        return len(self._maps.estimates) / self.total

    @property
    def is_polishing(self) -> bool:
        return self.progress > 1 / 4

    def _next_node(self) -> Node:
        """The one that stands for the largest error: its size times the contrast around it."""
        # The first grid comes first. It begins with the strongest feedback, which is the quickest.
        worth = np.where(self._steps == _COARSEST, 1e9 + np.indices(self._steps.shape).sum(0), 0)
        # On these scales, each map's values span about as much as the other's.
        scaled = np.log(self._maps.ne) / 4, 4 * self._maps.exponent
        for step in 4, 2, 1:
            contrast = _FLAT + sum(_range_of(values, 2 * step + 1) for values in scaled)
            worth = np.where(self._steps == step, step**2 * contrast, worth)
        row, column = divmod(int(np.argmax(np.where(self._waiting, worth, 0))), NODES)
        return row, column

    def _pair_at(self, node: Node) -> list[Estimation]:
        model = replace(self._model, A=self._maps.A[node[1]], B=self._maps.B[node[0]])
        # Each has a seed of its own, or neighbours would share their errors.
        first = self._seed + 2 * (NODES * node[0] + node[1])
        return [
            estimation_for(
                replace(model, N=N), GOAL, self._method, "fast", (first + k) % 2**63, Wanted.NE
            )
            for k, N in enumerate((model.N, other_capacity(model.N)))
        ]

    def agenda(self) -> Iterator[Job[Any]]:
        for start in self._running.values():
            yield from start.result or ()
        if self._waiting.any():
            node = self._next_node()
            self._waiting[node] = False
            self._running[node] = Once(partial(self._pair_at, node))
            yield self._running[node]

    def _review(self) -> bool:
        for node, start in list(self._running.items()):
            if start.result and all(each.done.is_set() for each in start.result):
                del self._running[node]
                self._paint(node, *(replace(each.result, curves=None) for each in start.result))
        return len(self._maps.estimates) == self.total

    def _paint(self, node: Node, own: Estimate, other: Estimate) -> None:
        maps = replace(self._maps, estimates=(*self._maps.estimates, (own, other)))
        if own.ne and (slope := exponent_between(own, other)) is not None:
            step = self._steps[node]
            rows, columns = (abs(np.arange(NODES) - k + 0.25) < step / 2 for k in node)
            square = np.outer(rows, columns) & self._possible & (self._painted >= step)
            self._painted[square] = step
            ne, exponent = np.where(square, own.ne, maps.ne), np.where(square, slope, maps.exponent)
            maps = replace(maps, ne=ne, exponent=exponent)
        self._maps = maps
