"""A front without alleles, which costs half as much and can be replayed from checkpoints."""

from typing import NamedTuple

import numpy as np

from explorer.sim.kernel.box import CAPACITY, DROPPED, GENERATION, GROWN, STRIDE, TOUCHES, Box, Tape
from explorer.sim.kernel.fast import mixed, reflect
from explorer.sim.kernel.front import NO_TAPE, Front
from explorer.sim.kernel.lanes import LANES, double, fma, load, single, store, total
from explorer.sim.kernel.rates import Law, growth, prepare_migration, prepared_migration
from explorer.sim.kernel.sampling import draw_binomials, draw_normals
from explorer.sim.kernel.stepping import drop, reach_of
from explorer.support.compiler import helper, kernel
from explorer.support.priority import give_way


@helper
def _generation(law: Law, box: Box, reach: int, noise: np.ndarray, state: np.ndarray) -> None:
    """That of ``fast.py``, for the counts alone. It leaves m n in ``box.work[0]``."""
    n, out, grown, scratch = box.total, box.work[0], box.work[GROWN], (box.noise[2], box.noise[3])
    blocks, per_capacity = range(LANES, LANES + reach, LANES), 1 / law.N
    prepare_migration(law, n, blocks, scratch[0])
    for at in blocks:
        leaving = prepared_migration(law, load(n, at) * per_capacity, scratch[0], at)
        store(out, at, leaving * load(n, at))
    reflect(out, box.size, reach)
    for at in blocks:
        density = mixed(load(n, at), out, at) * per_capacity
        store(grown, at, fma(density, growth(law, density), density))
    if reach > box.size:
        store(grown, LANES + box.size, 0)
    draw_binomials(box.work[CAPACITY], grown, noise, n, scratch, blocks, state)


@kernel
def _run(law: Law, box: Box, state: np.ndarray, strides: int, tape: Tape) -> None:
    """Each generation adds two rows to a tape: the counts n before it, and those who leave."""
    n, clock, values, taping = box.total, box.clock, tape.values, len(tape.values) > 0
    reach, cursor = reach_of(box, box.size), 0
    for stride in range(strides):
        spare = 0  # Normals come in pairs of rows. This is the length of an unused one.
        for t in range(stride * STRIDE, (stride + 1) * STRIDE):
            row, spare = (1, 0) if spare >= reach else (0, reach)
            if not row:
                draw_normals(box.noise[0], box.noise[1], range(LANES, LANES + reach, LANES), state)
            if taping:
                for x in range(0, reach, LANES):
                    store(values, cursor + x, single(load(n, LANES + x)))
            _generation(law, box, reach, box.noise[row], state)
            if taping:
                for x in range(0, reach, LANES):
                    store(values, cursor + reach + x, single(load(box.work[0], LANES + x)))
                tape.reach[t], cursor = reach, cursor + 2 * reach
            if reach < box.size and n[LANES + reach - 1] > 0:
                reach += LANES
        everyone = double(0)
        for at in range(LANES, LANES + reach, LANES):
            everyone = everyone + load(n, at)
        held = total(everyone) / law.full
        move = int(held - box.behind) + 1 if held > box.behind else 0
        clock[TOUCHES] += n[LANES + box.size - 1] > 0
        if move:
            drop(n, move, reach)
            clock[DROPPED] += move
        if taping:
            tape.moves[stride] = move
        reach = reach_of(box, reach)
    clock[GENERATION] += strides * STRIDE
    if taping:
        tape.used[0], tape.used[1] = cursor, strides * STRIDE


class Checkpoint(NamedTuple):
    total: np.ndarray
    clock: np.ndarray
    state: np.ndarray


class CountsFront(Front):
    """Only ``total`` goes on, in whole strides and with the fast sampler."""

    def run_to(self, generation: int, tape: Tape = NO_TAPE) -> None:
        """A tape is written from its start, and must have room."""
        _run(self.law, self.box, self._random, (generation - self.generation) // STRIDE, tape)
        give_way()

    def checkpoint(self) -> Checkpoint:
        return Checkpoint(self.total.copy(), self.box.clock.copy(), self._random.copy())

    def restore(self, checkpoint: Checkpoint) -> None:
        self.total[:], self.box.clock[:], self._random[:] = checkpoint
