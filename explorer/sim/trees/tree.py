"""One genealogy."""

from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from explorer.model import Model
from explorer.support.reports import Result, record


@dataclass(frozen=True, eq=False)
class Tree(Result):
    """The nodes are the sampled, and then their ancestors by age, so the root is the last."""

    model: Model
    method: str
    seed: int
    number: int  # Its place among the trees of that seed, from 1.
    parents: np.ndarray  # The root's is -1.
    ages: np.ndarray  # Generations before the sample.
    positions: np.ndarray  # Demes ahead of where the front then had half its density.
    finished: bool = True  # If not, the root only ties together what was left at the run's start.
    # Ages, and for each the mean position of the ancestors of each of the sampled around then.
    # It is NaN once that lineage has joined one of an earlier number.
    paths: tuple[np.ndarray, np.ndarray] | None = field(default=None, repr=False)

    def _record(self) -> dict[str, Any]:
        return record(self) | {"samples": self.samples, "root_age": self.root_age}

    @property
    def samples(self) -> int:
        return int(np.count_nonzero(self.ages == 0))

    @property
    def root_age(self) -> float:
        return float(self.ages[-1])

    def branches(self) -> np.ndarray:
        """The length of the branch that leads back from each node but the root."""
        return self.ages[self.parents[:-1]] - self.ages[:-1]  # type: ignore[no-any-return]

    def descendants(self) -> np.ndarray:
        """How many of the sampled descend from each node."""
        counts = (self.ages == 0).astype(int).tolist()
        for node, parent in enumerate(self.parents[:-1].tolist()):
            counts[parent] += counts[node]
        return np.array(counts)

    def lengths(self) -> np.ndarray:
        """The branch length above 1, 2, ... of the sampled."""
        return np.bincount(self.descendants()[:-1], self.branches(), self.samples)[1:]

    def bursts(self, within: float) -> dict[int, int]:
        """Where three or more lineages merge, by branches no longer than ``within``.

        Each is given by its oldest node, with the number of lineages.
        """
        joined, is_brief = np.zeros(len(self.ages), int), self.branches() <= within
        for node, parent in enumerate(self.parents[:-1]):
            if joined[node] and is_brief[node] and (self.finished or self.parents[parent] >= 0):
                joined[parent], joined[node] = joined[parent] + joined[node], 0
            else:
                joined[parent] += 1
        joined[-1] *= self.finished
        return {int(node): int(joined[node]) for node in np.flatnonzero(joined > 2)}

    def stretched(self, model: Model, time: float, length: float) -> Self:
        """A twin's tree, as one of the real model."""
        paths = self.paths and (self.paths[0] * time, self.paths[1] * length)
        ages, positions = self.ages * time, self.positions * length
        return replace(self, model=model, ages=ages, positions=positions, paths=paths)
