"""One expanding population, in a box that follows it."""

import copy
from typing import Any, Self

import numpy as np

from explorer.model import Model
from explorer.model.founders import TWO_MIXED, Founders
from explorer.model.selection import NEUTRAL, Selection
from explorer.sim.kernel import stepping
from explorer.sim.kernel.box import (
    DROPPED,
    GENERATION,
    REACH,
    STRIDE,
    TOUCHES,
    Box,
    Tape,
    TipAlarm,
    new_box,
)
from explorer.sim.kernel.founders import bands_along, drawn, even_shares
from explorer.sim.kernel.lanes import LANES, aligned, aligned_copy, padded
from explorer.sim.kernel.others import Others, new_others
from explorer.sim.kernel.rates import law_of
from explorer.sim.kernel.sampling import new_state
from explorer.sim.kernel.streams import frozen_stream, generator
from explorer.support.priority import give_way

TOUCHED_END = "The front reached an end of the box, which may slow it and bias the result."


def new_tape(values: int) -> Tape:
    """An empty tape with room for this many single-precision values."""
    generations = values // (2 * LANES)
    return Tape(
        aligned(values, np.float32),
        np.zeros(generations, np.int32),
        np.zeros(generations // STRIDE, np.int32),
        np.zeros(2, np.int64),
    )


NO_TAPE, _NO_ALARM = new_tape(0), TipAlarm(np.zeros(0), 0.0, 1.0)


class Front:
    """A population with the given starting density in each deme, and these ``founders``.

    Its random numbers depend on (seed, index) alone. Its history does not depend on how it is cut
    into calls of ``film``, or into whole strides of ``advance``. ``bulk`` is the density that
    counts as a full deme. The box follows it backwards too if it ``retreats``.
    """

    def __init__(
        self,
        model: Model,
        density: np.ndarray,
        *,
        behind: int,
        seed: int,
        index: int = 0,
        sampler: str = "fast",
        bulk: float = 1,
        retreats: bool = False,
        selection: Selection = NEUTRAL,
        founders: Founders = TWO_MIXED,
    ) -> None:
        self.founders = founders
        self.law = law_of(model, bulk, selection)
        self.box = new_box(len(density), model.N, behind, behind - 1 if retreats else 0)
        self._key, self._colourings = (seed, index), 0
        self._stream = new_state if sampler == "fast" else generator
        self._random: Any = self._stream(self._seeds(0))
        self.others: Others | None = None
        if founders.alleles > 2:
            rows = padded(len(density), np.float64, rows=founders.alleles - 1)
            self.others = new_others(rows, len(density), self._stream(self._seeds(0, 0, 0)))
        self.total[:] = np.rint(density * model.N)
        self.recolour()

    def _seeds(self, *purpose: int) -> np.random.SeedSequence:
        return np.random.SeedSequence(self._key[0], spawn_key=(self._key[1], *purpose))

    @property
    def total(self) -> np.ndarray:
        """Individuals in each deme of the box (a view)."""
        return self.box.total[LANES : LANES + self.box.size]

    @property
    def first(self) -> np.ndarray:
        """Carriers of allele 1 in each deme of the box (a view)."""
        return self.box.first[LANES : LANES + self.box.size]

    @property
    def counts(self) -> np.ndarray:
        """Indexed [allele, deme]. Set them to change the alleles, or the individuals too."""
        if self.others is None:
            return np.array([self.first, self.total - self.first])
        return np.vstack([self.first, self.others.counts[:, LANES : LANES + self.box.size]])

    @counts.setter
    def counts(self, counts: np.ndarray) -> None:
        self.total[:], self.first[:] = counts.sum(axis=0), counts[0]
        if self.others is not None:
            self.others.counts[:, LANES : LANES + self.box.size] = counts[1:]

    @property
    def generation(self) -> int:
        return int(self.box.clock[GENERATION])

    @property
    def dropped(self) -> int:
        """Demes left behind by the box. They count as full."""
        return int(self.box.clock[DROPPED])

    @property
    def touched_end(self) -> bool:
        """Whether anyone has been seen in the last deme, or everyone has left by the first."""
        return bool(self.box.clock[TOUCHES] or self.total[-1] or not self.total.any())

    def observe(self) -> tuple[float, float, float]:
        """Position in demes, allele 1's share f, and the heterozygosity."""
        position, frequency, diversity = stepping.observe(self.law, self.box)
        if self.others is not None and (occupied := self.total > 0).any():
            shares = self.counts[:, occupied] / self.total[occupied]
            diversity = float((shares * (1 - shares)).sum(axis=0).mean())
        return position, frequency, diversity

    def recolour(self, share: float | None = None) -> None:
        """Colour everyone as founders. Among mixed ones, allele 1 may have its own ``share``."""
        self._colourings += 1
        coins, (alleles, is_placed) = frozen_stream(self._seeds(self._colourings)), self.founders
        shares = bands_along(self.total, alleles) if is_placed else even_shares(alleles, share)
        self.counts = drawn(self.total, shares, coins)

    def advance(
        self, generations: int, tape: Tape | None = None, alarm: TipAlarm = _NO_ALARM
    ) -> np.ndarray:
        """Run on, and return a row for each stride: what ``observe`` gives, and the tip's height.

        With a tape, both ends must fall on strides, and the run stops early if the tape fills.
        """
        track = np.empty((generations // STRIDE + 1, 4))
        until = self.generation + generations
        self.box.clock[REACH] = 0  # The seeded results of simulate rest on finding it afresh.
        strides = stepping.run(
            self.law, self.box, self.others, self._random, until, track, tape or NO_TAPE, alarm
        )
        give_way()
        return track[:strides]

    def film(self, step: int, count: int, delay: int) -> tuple[np.ndarray, np.ndarray]:
        """Frames that are ``step`` generations apart, the first after ``delay``.

        Returns rows of the generation, the demes dropped, the position and f; and the counts,
        indexed [frame, allele, deme].
        """
        notes = np.empty((count, 4))
        counts = np.empty((count, self.founders.alleles, self.box.size), np.float32)
        track = np.empty((max(step, delay) // STRIDE + 1, 4))
        idle = track, NO_TAPE, _NO_ALARM
        state = self.law, self.box, self.others, self._random
        stepping.film(*state, delay, step, idle, notes, counts)
        return notes, counts

    def copy(self, branch: int = 0) -> Self:
        """An independent front with the same future, or with that of a numbered ``branch``."""
        twin = copy.copy(self)
        twin.box = Box(*(aligned_copy(x) if isinstance(x, np.ndarray) else x for x in self.box))  # type: ignore[arg-type]
        twin._random = (
            self._stream(self._seeds(0, branch)) if branch else copy.deepcopy(self._random)
        )
        if self.others is not None:
            counts, random = aligned_copy(self.others.counts), copy.deepcopy(self.others.random)
            twin.others = new_others(counts, self.box.size, random)
        return twin
