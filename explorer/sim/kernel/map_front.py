"""One expanding population on a map."""

import numpy as np
from scipy.ndimage import maximum_filter

from explorer.model import Model
from explorer.model.selection import NEUTRAL, Selection
from explorer.sim.kernel import founders
from explorer.sim.kernel.lanes import LANES, aligned
from explorer.sim.kernel.others import new_others
from explorer.sim.kernel.plane import FROZEN, STATUS, WAITING, Terrain
from explorer.sim.kernel.plane_front import PlaneFront
from explorer.sim.kernel.sampling import new_state
from explorer.sim.kernel.streams import frozen_stream


class MapFront(PlaneFront):
    """A colony whose demes each have their own ``capacity``, and whose ``homeland`` starts full.

    A capacity of 0 is a wall, and so is the edge. ``shares`` are the founders' chances of each
    allele, as in ``founders.drawn``. A deme is settled when it is first half full.
    """

    def __init__(
        self,
        model: Model,
        capacity: np.ndarray,
        homeland: np.ndarray,
        shares: np.ndarray,
        *,
        linger: int,
        seed: int,
        index: int = 0,
        bulk: float = 1,
        selection: Selection = NEUTRAL,
    ) -> None:
        super().__init__(
            model, bulk * homeland * capacity / model.N, is_dish=True, linger=linger, seed=seed,
            index=index, bulk=bulk, selection=selection,
        )  # fmt: skip
        _, colours, others = np.random.SeedSequence(seed, spawn_key=(index,)).spawn(3)
        counts = founders.drawn(self.total, shares, frozen_stream(colours))
        self.first[:] = counts[0]
        plane, layers = self.plane, counts[1:] if len(counts) > 2 else counts[:0]
        rows = self._laid_out(layers, np.float64)
        is_open = self._laid_out(capacity > 0, np.float32)[0]
        is_walled = maximum_filter(is_open.reshape(-1, plane.per_row * LANES) == 0, 3)
        capacities = self._laid_out(capacity, np.float64)[0]
        is_rough = is_walled.ravel() | (capacities != model.N)
        self.terrain = Terrain(
            capacity=capacities,
            is_open=is_open,
            is_rough=is_rough.reshape(-1, LANES).any(axis=1),
            others=new_others(rows, self._box.size, new_state(others)),
            moves=aligned(2 * rows.size, np.float32).reshape(2 * len(rows), len(is_open)),
            settled=np.zeros((np.count_nonzero(capacity), len(counts)), np.float32),
        )
        half = np.maximum(np.ceil(bulk * capacities / 2), 1)
        plane.threshold[:] = np.where(is_open, half - 0.5, np.inf)
        plane.blocks[:, WAITING] = is_open.reshape(-1, LANES).sum(axis=1)
        plane.blocks[plane.blocks[:, WAITING] == 0, STATUS] = FROZEN

    def _laid_out(self, maps: np.ndarray, kind: type) -> np.ndarray:
        """One or several, each as a row in the kernel's order."""
        maps, size = maps.reshape(-1, *self.total.shape), len(self.plane.total)
        rows = aligned(len(maps) * size, kind).reshape(len(maps), size)
        for row, values in zip(rows, maps, strict=True):
            self._demes(row)[:] = values
        return rows

    @property
    def counts(self) -> np.ndarray:
        """Indexed [allele, row, column]."""
        assert self.terrain
        others = list(map(self._demes, self.terrain.others.counts)) or [self.total - self.first]
        return np.array([self.first, *others])

    def settled_counts(self) -> np.ndarray:
        """Of the demes of ``settled``, at that moment, indexed [allele, deme]."""
        assert self.terrain
        return self.terrain.settled[: len(self.settled()[0])].T
