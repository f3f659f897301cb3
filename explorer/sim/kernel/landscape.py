"""A front in a landscape that stands still, and may open slowly. It has the line's generation."""

import numpy as np

from explorer.model import Model
from explorer.sim.kernel import fast
from explorer.sim.kernel.box import GENERATION, REACH, Box
from explorer.sim.kernel.front import Front
from explorer.sim.kernel.lanes import LANES
from explorer.sim.kernel.rates import Law
from explorer.sim.kernel.streams import frozen_stream
from explorer.support.compiler import kernel
from explorer.support.priority import give_way

HOME = 20  # Demes that are full at first. The next one is at the distance 1.
_ROUNDING = 1e-9  # So that 0.1 times 30 is 3 demes.


@kernel
def _run(
    law: Law, whole: Box, state: np.ndarray, until: int, opening: float, settled: np.ndarray
) -> None:
    """Run to generation ``until``, or until every deme of ``settled`` has been half full.

    That has a row for allele 1's carriers, one for everyone, and one for the generation, each as
    the deme first became half full.
    """
    n, a, clock, half = whole.total, whole.first, whole.clock, law.full / 2
    now, reach, distance = clock[GENERATION], clock[REACH], settled.shape[1]
    waiting = 0  # No deme before this one is unsettled.
    while now < until:
        while waiting < distance and settled[1, waiting] > 0:
            waiting += 1
        if waiting == distance:
            break
        now += 1
        size = int(min(HOME + opening * now + _ROUNDING, whole.size))
        if reach < size and n[LANES + reach - 1] > 0:
            reach += LANES
        box = Box(size, 0, 0, n, a, whole.work, whole.noise, clock)
        fast.generation(law, box, reach, state, False)
        for x in range(waiting, min(reach - HOME, distance)):
            if n[LANES + HOME + x] >= half and settled[1, x] == 0:
                settled[0, x], settled[1, x] = a[LANES + HOME + x], n[LANES + HOME + x]
                settled[2, x] = now
    clock[GENERATION], clock[REACH] = now, reach


def heterozygosity(first: np.ndarray, total: np.ndarray) -> np.ndarray:
    """The chance that two individuals of a deme differ. It is NaN where there are not two."""
    return np.asarray(
        2 * first * (total - first) / np.where(total > 1, total * (total - 1), np.nan)
    )


class Landscape(Front):
    """Its history does not depend on how it is cut into calls of ``run_to``.

    ``room`` is the demes beyond the last one, which keep the far wall from mattering. ``opening``
    is the speed of the habitat's edge, or None if all of it is there from the start.
    """

    def __init__(
        self,
        model: Model,
        distance: int,
        room: int,
        opening: float | None,
        bulk: float,
        key: tuple[int, int],
    ) -> None:
        size = HOME + distance + room
        start = bulk * (np.arange(size) < HOME)
        super().__init__(model, start, behind=size, seed=key[0], index=key[1], bulk=bulk)
        self._opening, self._arrivals = float(opening or size), 0
        self._record = np.zeros((3, distance))
        self.settled, self.settling_times = self._record[:2], self._record[2]
        self._reach_to(HOME - 1)

    def _reach_to(self, deme: int) -> None:
        self.box.clock[REACH] = max(self.box.clock[REACH], (deme // LANES + 1) * LANES)

    @property
    def is_settled(self) -> bool:
        """Whether the whole route is. Newcomers can settle the margin long before that."""
        return bool(self.settled[1].all())

    @property
    def tip(self) -> int:
        """The distance of the furthest occupied deme."""
        return int(np.flatnonzero(self.total).max(initial=0)) - HOME + 1

    def run_to(self, generation: int) -> None:
        _run(self.law, self.box, self._random, generation, self._opening, self._record)
        give_way()

    def introduce(self, distance: int, count: int) -> None:
        """Bring newcomers from the homeland. Where the deme is full, they displace residents."""
        self._arrivals += 1
        coins, deme = frozen_stream(self._seeds(0, 0, self._arrivals)), HOME + distance - 1
        residents, carriers, capacity = (
            int(self.total[deme]),
            int(self.first[deme]),
            int(self.law.N),
        )
        if (staying := min(residents, capacity - count)) < residents:
            carriers = staying and coins.hypergeometric(carriers, residents - carriers, staying)
        share = self.first[:HOME].sum() / max(self.total[:HOME].sum(), 1)
        self.total[deme], self.first[deme] = (
            staying + count,
            carriers + coins.binomial(count, share),
        )
        self._reach_to(deme)
