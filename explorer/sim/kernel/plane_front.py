"""One expanding population on a plane."""

import numpy as np

from explorer.model import Model
from explorer.model.selection import NEUTRAL, Selection
from explorer.sim.kernel import plane
from explorer.sim.kernel.box import new_box
from explorer.sim.kernel.lanes import LANES, aligned
from explorer.sim.kernel.plane import (
    ACTIVE,
    ACTIVE_COUNT,
    COLUMN,
    DROPPED,
    FREEZES,
    FROZEN,
    GENERATION,
    IS_AT_EDGE,
    SETTLED_COUNT,
    STATUS,
    WAITING,
    Plane,
    Terrain,
)
from explorer.sim.kernel.rates import law_of
from explorer.sim.kernel.sampling import new_state
from explorer.sim.kernel.streams import frozen_stream
from explorer.support.priority import give_way

PASSED = 0.9  # The front has passed a deme once it is this full.
_BATCH = 12 * LANES  # Demes that are grown and sampled together. They stay in the fastest cache.
_SPARE_ROWS = 3  # One before the habitat and two after it, so that every block has neighbours.
_NEW_ROWS = 48  # That a strip's box gains when it moves on.


class PlaneFront:
    """A population with these starting densities, indexed [row, column], and with allele 1
    drawn with the chance ``frequency``.

    In a dish it stops when someone reaches an edge. Otherwise the two sides join, the first row
    must be full, and a box follows the front up the rows. Its random numbers depend on (seed,
    index) alone, and its history does not depend on how it is cut into calls of ``advance``.
    """

    terrain: Terrain | None = None

    def __init__(
        self,
        model: Model,
        density: np.ndarray,
        *,
        is_dish: bool,
        linger: int,
        seed: int,
        index: int = 0,
        bulk: float = 1,
        frequency: float = 0.5,
        selection: Selection = NEUTRAL,
    ) -> None:
        self.law, self._box = law_of(model, bulk, selection), new_box(_BATCH, model.N)
        seeds = np.random.SeedSequence(seed, spawn_key=(index,)).spawn(2)
        self._state = new_state(seeds[0])
        self.plane = self._empty(len(density), density.shape[1], is_dish, linger)
        self.total[:] = np.rint(density * model.N)
        occupied = self.total > 0
        counts = self.total[occupied].astype(np.int64)
        self.first[occupied] = frozen_stream(seeds[1]).binomial(counts, frequency)

        blocks = self.plane.blocks
        active = np.flatnonzero(self.plane.total.reshape(-1, LANES).any(axis=1))
        blocks[active, STATUS] = ACTIVE
        self.plane.active[: len(active)], self.plane.clock[ACTIVE_COUNT] = active, len(active)
        if not is_dish:  # The first row freezes at once, and stands for all that lies behind.
            self.advance(0)
            blocks[self.plane.per_row : 2 * self.plane.per_row, FREEZES] = 1

    def _empty(self, rows: int, width: int, is_dish: bool, linger: int) -> Plane:
        per_row, all_rows = -(-width // LANES) + 1, rows + _SPARE_ROWS
        size = all_rows * per_row * LANES
        habitat = aligned(per_row * LANES, np.float64)
        habitat[LANES : LANES + width] = 1
        threshold = aligned(size, np.float32)
        threshold.reshape(all_rows, -1)[:] = np.where(habitat, PASSED * self.law.full - 0.5, np.inf)
        blocks = np.zeros((all_rows, per_row, 4), np.int32)
        blocks[[0, -2, -1], :, STATUS] = FROZEN
        blocks[..., COLUMN] = np.arange(per_row)
        blocks[..., WAITING] = habitat.reshape(-1, LANES).sum(axis=1)
        return Plane(
            width=width,
            per_row=per_row,
            last_row=rows if is_dish else rows - 1,
            is_dish=is_dish,
            linger=linger,
            total=aligned(size, np.float64),
            first=aligned(size, np.float64),
            moves=aligned(4 * size, np.float32).reshape(4, -1),
            threshold=threshold,
            habitat=habitat,
            blocks=blocks.reshape(-1, 4),
            active=np.zeros(all_rows * per_row * 2, np.int32),
            settled=np.zeros((rows * width, 2), np.int32),
            shares=np.zeros(rows * width, np.float32),
            clock=np.zeros(5, np.int64),
        )

    def _demes(self, values: np.ndarray) -> np.ndarray:
        rows = values.reshape(-1, self.plane.per_row * LANES)
        return rows[1 : 1 - _SPARE_ROWS, LANES : LANES + self.plane.width]

    @property
    def total(self) -> np.ndarray:
        """Individuals in each deme of the box, indexed [row, column] (a view)."""
        return self._demes(self.plane.total)

    @property
    def first(self) -> np.ndarray:
        """Carriers of allele 1 in each deme of the box (a view)."""
        return self._demes(self.plane.first)

    @property
    def generation(self) -> int:
        return int(self.plane.clock[GENERATION])

    @property
    def dropped(self) -> int:
        """Rows left behind by the box. They count as full."""
        return int(self.plane.clock[DROPPED])

    @property
    def is_at_edge(self) -> bool:
        return bool(self.plane.clock[IS_AT_EDGE])

    @property
    def active_demes(self) -> int:
        """How many cost time."""
        return int(self.plane.clock[ACTIVE_COUNT]) * LANES

    def settled(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Of the demes that the front has passed, in that order: their numbers (counted along the
        rows), the generations, and allele 1's shares then. These views never change.
        """
        count = self.plane.clock[SETTLED_COUNT]
        return *self.plane.settled[:count].T, self.plane.shares[:count]  # type: ignore[return-value]

    def _move_box(self) -> None:
        """Drop the frozen rows but for the last, and add empty ones."""
        old = self.plane
        active = old.active[: old.clock[ACTIVE_COUNT]]
        gone = max(int(active.min()) // old.per_row - 2, 0)
        kept = len(self.total) - gone
        new = self._empty(kept + _NEW_ROWS, old.width, False, old.linger)
        start, count = (gone + 1) * old.per_row, kept * old.per_row
        new.blocks[old.per_row : old.per_row + count] = old.blocks[start : start + count]
        for name in "total", "first", "moves", "threshold":
            values = getattr(old, name)[..., start * LANES : (start + count) * LANES]
            getattr(new, name)[..., old.per_row * LANES :][..., : count * LANES] = values
        new.active[: len(active)] = active - gone * old.per_row
        new.clock[:] = old.clock
        new.clock[DROPPED] += gone
        new.clock[IS_AT_EDGE] = 0
        settled, shares = old.settled, old.shares
        if len(shares) < (room := (new.clock[DROPPED] + kept + _NEW_ROWS) * old.width):
            settled, shares = np.resize(settled, (2 * room, 2)), np.resize(shares, 2 * room)
        self.plane = new._replace(settled=settled, shares=shares)

    def advance(self, generations: int) -> None:
        """Run on, though in a dish no further than to its edge."""
        until = self.generation + generations
        plane.run(self.law, self.plane, self.terrain, self._box, self._state, until)
        while self.is_at_edge and not self.plane.is_dish:
            self._move_box()
            plane.run(self.law, self.plane, self.terrain, self._box, self._state, until)
        give_way()
