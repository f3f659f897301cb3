"""The generation of ``reference.py``, sixteen demes at a time.

Each stage is its own short loop, so that the processor can overlap the blocks within it.
``grow`` and ``sample`` serve the plane too.
"""

import numpy as np

from explorer.sim.kernel.box import CAPACITY, GROWN, SHARE, Box
from explorer.sim.kernel.elementary import at_least
from explorer.sim.kernel.lanes import LANES, Vector, fma, load, single, store
from explorer.sim.kernel.rates import Law, growth, prepare_migration, prepared_migration
from explorer.sim.kernel.sampling import draw_binomials, draw_normals
from explorer.support.compiler import helper


@helper
def reflect(row: np.ndarray, size: int, reach: int) -> None:
    """Fill the cells just outside a row, so that both ends of the box reflect."""
    store(row, 0, row[LANES])
    store(row, LANES + reach, 0)
    if reach >= size:
        row[LANES + size] = row[LANES + size - 1]


@helper
def mixed(present: Vector, leaving: np.ndarray, at: int) -> Vector:
    """Those who stay, and those who come from both sides."""
    return fma(load(leaving, at - 1) + load(leaving, at + 1), 0.5, present - load(leaving, at))


@helper
def grow(law: Law, n_mixed: Vector, a_mixed: Vector, box: Box, at: int) -> None:
    grow_in(law, n_mixed, a_mixed, 1 / law.N, box, at)


@helper
def grow_in(
    law: Law, n_mixed: Vector, a_mixed: Vector, per_capacity: Vector, box: Box, at: int
) -> None:
    """Leave the grown density and allele 1's share of it in the box, for ``sample``."""
    density = n_mixed * per_capacity
    r = growth(law, density)
    grown = fma(density, r, density)
    if law.s_growth != 0:
        extra = a_mixed * r * law.s_growth
        grown = fma(extra, per_capacity, grown)
        n_mixed, a_mixed = fma(n_mixed, r, n_mixed) + extra, fma(a_mixed, r, a_mixed) + extra
    elif law.s_fitness != 0:
        extra = a_mixed * law.s_fitness
        n_mixed, a_mixed = n_mixed + extra, a_mixed + extra
    store(box.work[GROWN], at, grown)
    store(box.work[SHARE], at, a_mixed / at_least(n_mixed, 1e-30))


@helper
def sample(box: Box, blocks: range, state: np.ndarray) -> None:
    """Draw the box's counts from what ``grow`` has left."""
    work, noise, scratch = box.work, box.noise, (box.noise[2], box.noise[3])
    draw_normals(noise[0], noise[1], blocks, state)
    draw_binomials(work[CAPACITY], work[GROWN], noise[0], box.total, scratch, blocks, state)
    draw_binomials(box.total, work[SHARE], noise[1], box.first, scratch, blocks, state)


@helper
def generation(law: Law, box: Box, reach: int, state: np.ndarray, taping: bool) -> None:
    """Disperse, grow and sample. If ``taping``, leave f (1 - f) / n' in ``box.noise[0]``."""
    n, a, n_out, a_out, spare = box.total, box.first, box.work[0], box.work[1], box.noise[0]
    blocks = range(LANES, LANES + reach, LANES)
    per_capacity = 1 / law.N

    prepare_migration(law, n, blocks, spare)
    for at in blocks:
        leaving = prepared_migration(law, load(n, at) * per_capacity, spare, at)
        store(n_out, at, leaving * load(n, at))
        store(a_out, at, leaving * load(a, at))
    if law.s_dispersal != 0:
        for at in blocks:
            extra = load(a_out, at) * law.s_dispersal
            store(n_out, at, load(n_out, at) + extra)
            store(a_out, at, load(a_out, at) + extra)
    reflect(n_out, box.size, reach)
    reflect(a_out, box.size, reach)

    if law.s_growth == 0 and law.s_fitness == 0:  # The compiler then leaves selection out.
        for at in blocks:
            grow(law, mixed(load(n, at), n_out, at), mixed(load(a, at), a_out, at), box, at)
    else:
        for at in blocks:
            grow(law, mixed(load(n, at), n_out, at), mixed(load(a, at), a_out, at), box, at)
    if reach > box.size:
        store(box.work[GROWN], LANES + box.size, 0)  # The rest of the last block is no habitat.

    sample(box, blocks, state)
    if taping:
        for at in blocks:
            f = load(box.work[SHARE], at)
            store(spare, at, single(f * (1 - f)) / at_least(single(load(n, at)), 1))
