"""N_e and its exponent over the (A, B) plane: coarse first, then finer where they change most."""

import math
import threading
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy import ndimage

from explorer.jobs.goal import Goal
from explorer.jobs.pool import Task
from explorer.model import Model
from explorer.sim.drift.handover import Estimation, estimation_for
from explorer.sim.results import Estimate
from explorer.support.inputs import InputError

NODES = 33  # Along each side. Every fourth, second and so on make the coarser grids.
GOAL = Goal(precision=0.15, seconds=10)
_COARSEST = 8  # Nodes between those of the first grid.

Node = tuple[int, int]  # Along B, and along A.


@dataclass(frozen=True, eq=False)
class Maps:
    """Indexed [B, A]. Each node paints a square, over any of a coarser grid. The rest is NaN."""

    A: np.ndarray
    B: np.ndarray
    ne: np.ndarray
    exponent: np.ndarray
    estimates: tuple[tuple[Estimate, Estimate], ...] = ()  # At N, and at the other capacity.


def other_capacity(N: int) -> int:
    """The N that an exponent is measured against. A large one is slow."""
    return 100 * N if N <= 10**5 else N // 100


def _range_of(values: np.ndarray, side: int) -> np.ndarray:
    """Over the square around each node, of what has been painted there."""
    low, high = np.nan_to_num(values, nan=np.inf), np.nan_to_num(values, nan=-np.inf)
    return np.maximum(ndimage.maximum_filter(high, side) - ndimage.minimum_filter(low, side), 0)


class PhaseMap:
    """One job for a ``Pool``. Any thread may read ``maps``, ``done`` and ``error``."""

    def __init__(self, model: Model, A: np.ndarray, B: np.ndarray, method: str, seed: int) -> None:
        """``A`` and ``B`` have ``NODES`` values each, which take the place of the model's."""
        self._model, self._method, self._seed = model, method, seed
        self.maps = Maps(A, B, *np.full((2, NODES, NODES), np.nan))
        self._painted = np.full((NODES, NODES), _COARSEST)  # The step of the node that is showing.
        self._possible = np.outer([self._allows(B=x) for x in B], [self._allows(A=x) for x in A])
        self._waiting, self.total = self._possible.copy(), int(self._possible.sum())
        step = np.gcd(np.arange(NODES), _COARSEST)
        self._steps = np.minimum.outer(step, step)  # Of the coarsest grid that each node is on.
        self._running: dict[Node, list[Estimation]] = {}
        self._unfinished, self._lock = self.total, threading.Lock()
        self.error: Exception | None = None
        self.done = threading.Event()

    def _allows(self, **feedback: float) -> bool:
        try:
            replace(self._model, **{"A": 0, "B": 0} | feedback)  # type: ignore[arg-type]
        except InputError:
            return False
        return True

    @property
    def is_polishing(self) -> bool:
        return len(self.maps.estimates) > self.total / 4

    def _next_node(self) -> Node:
        """The one that stands for the largest error: its size times the contrast around it."""
        # The first grid begins with the strongest feedback, which is the quickest to measure.
        worth = (self._steps == _COARSEST) * (1e9 + np.indices(self._steps.shape).sum(axis=0))
        for step in 4, 2, 1:
            contrast = 0.15 + sum(
                _range_of(values, 2 * step + 1)
                for values in (np.log(self.maps.ne) / 4, 4 * self.maps.exponent)
            )
            worth += (self._steps == step) * step**2 * contrast
        row, column = divmod(int(np.argmax(worth * self._waiting)), NODES)
        return row, column

    def take(self) -> Task | None:
        with self._lock:
            if self.done.is_set():
                return None
            for node, pair in self._running.items():
                if task := pair[0].take() or pair[1].take():
                    return partial(self._work, node, task)
            if not self._waiting.any():
                return None
            node = self._next_node()
            self._waiting[node] = False
        return partial(self._work, node, partial(self._begin, node))

    def _begin(self, node: Node) -> None:
        model = replace(self._model, A=self.maps.A[node[1]], B=self.maps.B[node[0]])
        # Each run has a seed of its own, or neighbours would share their errors.
        first = self._seed + 2 * (NODES * node[0] + node[1])
        pair = [
            estimation_for(replace(model, N=N), GOAL, self._method, "fast", (first + k) % 2**63)
            for k, N in enumerate((model.N, other_capacity(model.N)))
        ]
        with self._lock:
            self._running[node] = pair

    def _work(self, node: Node, task: Task) -> None:
        try:
            task()
            with self._lock:
                pair = self._running.get(node, ())
                if pair and all(each.done.is_set() for each in pair):
                    self.error = self.error or pair[0].error or pair[1].error
                    self._enter(node, *(replace(each.stop(), curves=None) for each in pair))
        except Exception as error:
            self.error = error
        if self.error or not self._unfinished:
            self.done.set()

    def _enter(self, node: Node, own: Estimate, other: Estimate) -> None:
        del self._running[node]
        self._unfinished -= 1
        maps = replace(self.maps, estimates=(*self.maps.estimates, (own, other)))
        if own.ne and other.ne:
            slope = math.log(other.ne / own.ne) / math.log(other.model.N / own.model.N)
            step = self._steps[node]
            rows, columns = (abs(np.arange(NODES) - k + 0.25) < step / 2 for k in node)
            square = np.outer(rows, columns) & self._possible & (self._painted >= step)
            self._painted[square] = step
            ne, exponent = np.where(square, own.ne, maps.ne), np.where(square, slope, maps.exponent)
            maps = replace(maps, ne=ne, exponent=exponent)
        self.maps = maps
