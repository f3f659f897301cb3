"""More than two alleles, as a layer over a kernel that knows only the total and allele 1.

The other alleles are neutral, so the layer never acts back. They disperse as everyone does. Once
the total and allele 1 have been drawn, the rest is split among them by a multinomial draw on their
shares after dispersal. That is a chain of binomials:

    a_k' ~ Bin(those who are still left, a~_k / (a~_k + a~_(k+1) + ...))
"""

from typing import Any, NamedTuple

import numpy as np
from numba import types
from numba.extending import overload

from explorer.sim.kernel import fast
from explorer.sim.kernel.box import Box
from explorer.sim.kernel.elementary import at_least
from explorer.sim.kernel.lanes import LANES, any_of, double, load, padded, single, store, where
from explorer.sim.kernel.rates import Law, prepare_migration, prepared_migration
from explorer.sim.kernel.sampling import draw_binomials, draw_normals
from explorer.support.compiler import helper

LEFT, TRIALS, CHANCE, DRAWN = range(4)  # The rows of ``work``.


class Others(NamedTuple):
    """Alleles 2, 3 and so on. Their rows are laid out as a ``Box``'s are."""

    counts: np.ndarray  # Indexed [allele, deme].
    mixed: np.ndarray  # The same after dispersal, for the demes in the box. Then their new counts.
    work: np.ndarray
    noise: np.ndarray
    chosen: np.ndarray  # The blocks that need a draw.
    random: Any  # A stream of their own.


def new_others(counts: np.ndarray, size: int, random: Any) -> Others:
    """For a box of this ``size``."""
    room = size + 2 * LANES  # Normals come in pairs of blocks.
    mixed, work = (padded(room, np.float64, rows=rows) for rows in (max(len(counts), 1), 4))
    noise, chosen = padded(room, np.float32, rows=3), np.zeros(room // LANES + 1, np.int64)
    return Others(counts, mixed[: len(counts)], work, noise, chosen, random)


@helper
def _draw_fast(others: Others, blocks: range) -> None:
    work, noise, half = others.work, others.noise, (len(blocks) + 1) // 2 * LANES
    draw_normals(noise[0], noise[0, half:], range(LANES, LANES + half, LANES), others.random)
    scratch = noise[1], noise[2]
    draw_binomials(
        work[TRIALS], work[CHANCE], noise[0], work[DRAWN], scratch, blocks, others.random
    )


@helper
def _draw_exactly(others: Others, blocks: range) -> None:
    work = others.work
    for x in range(blocks.start, blocks.stop):
        work[DRAWN, x] = others.random.binomial(int(work[TRIALS, x]), work[CHANCE, x])


def _draw(others: Others, blocks: range) -> None:
    """By the sampler that ``others.random`` belongs to. Compiled code only."""


@overload(_draw, inline="always")
def _choose_sampler(others, blocks):  # type: ignore[no-untyped-def]
    draw = _draw_fast if isinstance(others.types[-1], types.Array) else _draw_exactly
    return lambda others, blocks: draw(others, blocks)


@helper
def split(others: Others, box: Box, blocks: range) -> None:
    """Turn ``mixed`` into the new counts. Most blocks lack most alleles, and need few draws."""
    mixed, work, last = others.mixed, others.work, len(others.mixed) - 1
    for at in blocks:
        store(work[LEFT], at, load(box.total, at) - load(box.first, at))
        later = double(0)
        for k in range(last, -1, -1):  # So that the last allele present has a chance of exactly 1.
            own = at_least(load(mixed[k], at), 0)
            later = later + own
            store(mixed[k], at, own / at_least(later, 1e-300))
    for k in range(last):
        count = 0
        for at in blocks:
            left, chance = load(work[LEFT], at), load(mixed[k], at)
            if any_of(single(left * chance * (1 - chance)) > 0):
                others.chosen[count], count = at, count + 1
                store(work[TRIALS], count * LANES, left)
                store(work[CHANCE], count * LANES, chance)
            else:
                store(mixed[k], at, where(chance > 0.5, left, 0))
        _draw(others, range(LANES, LANES + count * LANES, LANES))
        for place in range(count):
            store(mixed[k], others.chosen[place], load(work[DRAWN], (place + 1) * LANES))
        for at in blocks:
            store(work[LEFT], at, load(work[LEFT], at) - load(mixed[k], at))
    for at in blocks:
        store(mixed[last], at, load(work[LEFT], at))


@helper
def disperse_on_line(law: Law, others: Others, box: Box, reach: int) -> None:
    """Before the box's own generation."""
    blocks, leaving, out = range(LANES, LANES + reach, LANES), others.work[0], others.work[1]
    prepare_migration(law, box.total, blocks, others.noise[0])
    for at in blocks:
        density = load(box.total, at) * (1 / law.N)
        store(leaving, at, prepared_migration(law, density, others.noise[0], at))
    for k in range(len(others.counts)):
        for at in blocks:
            store(out, at, load(leaving, at) * load(others.counts[k], at))
        fast.reflect(out, box.size, reach)
        for at in blocks:
            store(others.mixed[k], at, fast.mixed(load(others.counts[k], at), out, at))


@helper
def sample_on_line(others: Others, box: Box, reach: int) -> None:
    """After it."""
    blocks = range(LANES, LANES + reach, LANES)
    split(others, box, blocks)
    for k in range(len(others.counts)):
        for at in blocks:
            store(others.counts[k], at, load(others.mixed[k], at))
