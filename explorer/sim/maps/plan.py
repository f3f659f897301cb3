"""How an invasion of a map starts, and how long it may take. These are never results."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import ndimage, sparse

from explorer.model import Model
from explorer.model.founders import Founders
from explorer.model.selection import Selection
from explorer.sim.drift.forecast import seconds_per_deme
from explorer.sim.fronts.plan import Plan, plan_for
from explorer.sim.kernel.founders import even_shares
from explorer.sim.kernel.map_front import MapFront
from explorer.sim.maps.habitat import Habitat
from explorer.sim.plane.plan import lattice_warnings, linger_of, speed_on_plane
from explorer.support.inputs import InputError

NO_HOMELAND = "The map has no homeland, so nobody invades it."
_ELONGATED = 2  # A homeland that is this many times as long as wide has bands, and not wedges.
_STRAIGHT = 0.85  # A path's length over its steps along the axes, typically.
_PATIENCE = 10  # Times the time in which a front passes a deme, without any deme being settled.
_LEAST_PATIENCE = 2000  # Generations.
_LONGEST = 30  # Times the expected length of a run.


def _placed(homeland: np.ndarray, alleles: int) -> np.ndarray:
    """Shares that give each homeland alleles of its own, as far as there are enough.

    A single homeland is cut into bands or wedges of equal area.
    """
    labels, count = ndimage.label(homeland, np.ones((3, 3)))
    if count > 1:
        turns = min(count, alleles)
        return np.asarray(
            np.arange(alleles)[:, None, None] % turns == (labels - 1) % turns, np.float32
        )
    rows, columns = (each - each.mean() for each in np.nonzero(homeland))
    height, width = np.ptp(rows) + 1, np.ptp(columns) + 1
    along = np.arctan2(rows, columns)
    if max(height, width) >= _ELONGATED * min(height, width):
        along = rows if height > width else columns
    shares = np.zeros((alleles, *homeland.shape), np.float32)
    ranks = along.argsort(kind="stable").argsort()
    shares[alleles * ranks // len(ranks), *np.nonzero(homeland)] = 1
    return shares


@lru_cache(maxsize=32)
def _reach(shape: tuple[int, ...], homeland: bytes, land: bytes) -> tuple[int, float]:
    """How many demes can be reached, and the most steps along the axes that this takes."""
    is_home, is_open = (np.frombuffer(each, bool).reshape(shape) for each in (homeland, land))
    numbers = np.arange(is_open.size, dtype=np.int32).reshape(is_open.shape)
    across, down = is_open[:, 1:] & is_open[:, :-1], is_open[1:] & is_open[:-1]
    starts = np.append(numbers[:, :-1][across], numbers[:-1][down])
    ends = np.append(numbers[:, 1:][across], numbers[1:][down])
    ways = sparse.csr_array((np.ones(len(starts)), (starts, ends)), shape=(is_open.size,) * 2)
    steps = sparse.csgraph.dijkstra(ways, False, numbers[is_home], min_only=True)
    steps = steps[np.isfinite(steps)]
    return len(steps), float(steps.max())


@dataclass(frozen=True, eq=False)
class MapPlan:
    """In demes and generations."""

    line: Plan
    habitat: Habitat
    founders: Founders
    frequency: float | None
    selection: Selection
    capacity: np.ndarray
    homeland: np.ndarray  # Without its walls.
    reachable: int  # Demes.
    expected: int  # The length of a run, roughly.

    @property
    def patience(self) -> int:
        """A run ends when no deme has been settled for so long."""
        passing = 0 if self.line.fate else linger_of(self.line)
        return max(_PATIENCE * passing, _LEAST_PATIENCE)

    @property
    def longest(self) -> int:
        return self.patience + (0 if self.line.fate else _LONGEST * self.expected)

    @property
    def work(self) -> float:
        """Active demes times generations, for one run."""
        return self.reachable * min(3 * linger_of(self.line), self.expected, self.longest)

    @property
    def seconds(self) -> float:
        """Roughly, for one run on one core."""
        return self.work * self.founders.alleles * seconds_per_deme("fast")

    @property
    def warnings(self) -> tuple[str, ...]:
        return lattice_warnings(self.line, is_round=True)

    def front(self, seed: int, index: int = 0) -> MapFront:
        line, (alleles, is_placed) = self.line, self.founders
        shares = (
            _placed(self.homeland, alleles) if is_placed else even_shares(alleles, self.frequency)
        )
        return MapFront(
            line.model, self.capacity, self.homeland, shares, linger=linger_of(line), seed=seed,
            index=index, bulk=line.bulk, selection=self.selection,
        )  # fmt: skip


def map_plan_for(
    model: Model,
    habitat: Habitat,
    founders: Founders,
    selection: Selection,
    frequency: float | None = None,
) -> MapPlan:
    """It refuses a map that nobody starts on."""
    if frequency is not None and founders.is_placed:
        raise InputError("frequency goes with mixed founders.")
    capacity = np.rint(habitat.shares * model.N).astype(np.int64)
    homeland = habitat.homeland & (capacity > 0)
    if not homeland.any():
        is_walled = habitat.homeland.any()
        raise InputError("The homeland lies wholly on walls." if is_walled else NO_HOMELAND)
    line = plan_for(model).with_room_for(selection)
    reachable, steps = _reach(capacity.shape, homeland.tobytes(), (capacity > 0).tobytes())
    crossing = 0 if line.fate else _STRAIGHT * steps / speed_on_plane(line)
    expected = math.ceil(crossing + 2 / model.rate)
    sizes = capacity, homeland, reachable, expected
    return MapPlan(line, habitat, founders, frequency, selection, *sizes)
