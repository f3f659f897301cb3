"""One genealogy."""

from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from explorer.model import Model
from explorer.support.reports import GENERATIONS, Drawing, Result, record


@dataclass(frozen=True, eq=False)
class Tree(Result):
    """One family tree, from the ``forest`` of a ``Genealogy``.

    Its nodes are numbered from 0. The sampled come first, and then their ancestors from the
    youngest to the oldest, so the root is the last.

    Attributes
    ----------
    model
        The model that was simulated.
    method
        "lattice" for the model's own lattice, or "scaled" for its coarser twin.
    seed
        The seed of its ``Genealogy``.
    number
        Its place among the trees of that seed, from 1.
    parents
        The number of each node's parent. The root's is -1.
    ages
        Each node's age, in generations before the sample.
    positions
        Where each node lived, in demes ahead of where the front then had half its density.
    finished
        False if the tree is older than its run. The root then only ties together the lineages that
        were left at the run's start.
    paths
        Two arrays for charts: ages, and where the ancestors of each of the sampled lived around
        each age, in demes. A position is NaN once that lineage has joined one of a lower number.
        Only the first 50 trees have paths.

    Examples
    --------
    >>> from explorer import Model, genealogy
    >>> found = genealogy(Model(m0=0.1, r0=0.05, N=300), samples=5, trees=1, seed=1)
    >>> tree = found.forest[0]
    >>> tree.samples, int(tree.descendants()[-1])
    (5, 5)
    >>> bool(tree.branches().sum() == tree.lengths().sum())
    True
    """

    model: Model
    method: str
    seed: int
    number: int
    parents: np.ndarray
    ages: np.ndarray
    positions: np.ndarray
    finished: bool = True
    paths: tuple[np.ndarray, np.ndarray] | None = field(default=None, repr=False)

    _units = {"root_age": GENERATIONS}
    _charts = {
        "tree": Drawing("trees.plain"),
        "lineages": Drawing("trees.lineages"),
    }

    def _record(self) -> dict[str, Any]:
        return record(self) | {"samples": self.samples, "root_age": self.root_age}

    @property
    def samples(self) -> int:
        """The number of individuals that were sampled."""
        return int(np.count_nonzero(self.ages == 0))

    @property
    def root_age(self) -> float:
        """The generations back to the root."""
        return float(self.ages[-1])

    def branches(self) -> np.ndarray:
        """For each node but the root, the generations back to its parent."""
        return self.ages[self.parents[:-1]] - self.ages[:-1]  # type: ignore[no-any-return]

    def descendants(self) -> np.ndarray:
        """How many of the sampled descend from each node."""
        counts = (self.ages == 0).astype(int).tolist()
        for node, parent in enumerate(self.parents[:-1].tolist()):
            counts[parent] += counts[node]
        return np.array(counts)

    def lengths(self) -> np.ndarray:
        """The total length of the branches above 1, 2, ... of the sampled, in generations."""
        return np.bincount(self.descendants()[:-1], self.branches(), self.samples)[1:]

    def bursts(self, within: float) -> dict[int, int]:
        """Where three or more lineages merge almost at once.

        Parameters
        ----------
        within
            Mergers count as one if the branch between them is at most this many generations.

        Returns
        -------
        dict
            The oldest node of each burst, with the number of lineages that merge in it.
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
        """A twin's tree, as one of the real model. ``genealogy`` has done this already.

        Parameters
        ----------
        model
            The real model.
        time
            The real generations in one of the twin's.
        length
            The real demes in one of the twin's.
        """
        paths = self.paths and (self.paths[0] * time, self.paths[1] * length)
        ages, positions = self.ages * time, self.positions * length
        return replace(self, model=model, ages=ages, positions=positions, paths=paths)
