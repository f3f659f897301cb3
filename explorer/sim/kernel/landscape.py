"""A front in a landscape that stands still, and may open slowly. It has the line's generation."""

import numpy as np

from explorer.model import Model
from explorer.model.founders import TWO_MIXED, Founders
from explorer.sim.kernel import fast
from explorer.sim.kernel.box import GENERATION, REACH, Box
from explorer.sim.kernel.founders import drawn
from explorer.sim.kernel.front import Front
from explorer.sim.kernel.lanes import LANES
from explorer.sim.kernel.others import Others, disperse_on_line, sample_on_line
from explorer.sim.kernel.rates import Law
from explorer.sim.kernel.streams import frozen_stream
from explorer.support.compiler import kernel
from explorer.support.priority import give_way

HOME = 20  # Demes that are full at first. The next one is at the distance 1.
_ROUNDING = 1e-9  # So that 0.1 times 30 is 3 demes.


@kernel
def _run(
    law: Law,
    whole: Box,
    others: Others | None,
    state: np.ndarray,
    until: int,
    opening: float,
    settled: np.ndarray,
) -> None:
    """Run to generation ``until``, or until every deme of ``settled`` has been half full.

    That has a row for the generation in which the deme first became half full, and then one for
    each allele's carriers at that moment.
    """
    n, a, clock, half = whole.total, whole.first, whole.clock, law.full / 2
    now, reach, distance = clock[GENERATION], clock[REACH], settled.shape[1]
    waiting = 0  # No deme before this one is unsettled.
    while now < until:
        while waiting < distance and settled[0, waiting] > 0:
            waiting += 1
        if waiting == distance:
            break
        now += 1
        size = int(min(HOME + opening * now + _ROUNDING, whole.size))
        if reach < size and n[LANES + reach - 1] > 0:
            reach += LANES
        box = Box(size, 0, 0, n, a, whole.work, whole.noise, clock)
        if others is not None:
            disperse_on_line(law, others, box, reach)
        fast.generation(law, box, reach, state, False)
        if others is not None:
            sample_on_line(others, box, reach)
        for x in range(waiting, min(reach - HOME, distance)):
            at = LANES + HOME + x
            if n[at] >= half and settled[0, x] == 0:
                settled[0, x], settled[1, x], settled[2, x] = now, a[at], n[at] - a[at]
                if others is not None:
                    for k in range(len(others.counts)):
                        settled[2 + k, x] = others.counts[k, at]
    clock[GENERATION], clock[REACH] = now, reach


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
        founders: Founders = TWO_MIXED,
    ) -> None:
        size = HOME + distance + room
        start = bulk * (np.arange(size) < HOME)
        super().__init__(
            model, start, behind=size, seed=key[0], index=key[1], bulk=bulk, founders=founders
        )
        self._opening, self._arrivals = float(opening or size), 0
        self._record = np.zeros((1 + founders.alleles, distance))
        # Each allele's count in each deme as it was settled, and the generation of that.
        self.settled, self.settling_times = self._record[1:], self._record[0]
        self._reach_to(HOME - 1)

    def _reach_to(self, deme: int) -> None:
        self.box.clock[REACH] = max(self.box.clock[REACH], (deme // LANES + 1) * LANES)

    @property
    def is_settled(self) -> bool:
        """Whether the whole route is. Newcomers can settle the margin long before that."""
        return bool(self.settling_times.all())

    @property
    def tip(self) -> int:
        """The distance of the furthest occupied deme."""
        return int(np.flatnonzero(self.total).max(initial=0)) - HOME + 1

    def run_to(self, generation: int) -> None:
        state = self.law, self.box, self.others, self._random
        _run(*state, generation, self._opening, self._record)
        give_way()

    def introduce(self, distance: int, count: int) -> None:
        """Bring newcomers from the homeland. Where the deme is full, they displace residents."""
        self._arrivals += 1
        coins, deme = frozen_stream(self._seeds(0, 0, self._arrivals)), HOME + distance - 1
        counts, residents = self.counts, int(self.total[deme])
        if (staying := min(residents, int(self.law.N) - count)) < residents:
            for allele, carriers in enumerate(counts[:, deme].astype(np.int64)):
                residents -= carriers
                is_drawn = staying and allele < len(counts) - 1
                kept = coins.hypergeometric(carriers, residents, staying) if is_drawn else staying
                counts[allele, deme], staying = kept, staying - kept
        at_home = counts[:, :HOME].sum(axis=1)
        counts[:, deme] += drawn(np.array([count]), at_home / max(at_home.sum(), 1), coins)[:, 0]
        self.counts = counts
        self._reach_to(deme)
