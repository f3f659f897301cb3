"""The generation of ``reference.py``, sixteen demes at a time.

Each stage is its own short loop, so that the processor can overlap the blocks within it.
"""

import numpy as np

from explorer.sim.kernel.box import Box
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
def generation(law: Law, box: Box, reach: int, state: np.ndarray, taping: bool) -> None:
    """Disperse, grow and sample. If ``taping``, leave f (1 - f) / n' in ``box.noise[0]``."""
    n, a = box.total, box.first
    n_out, a_out, grown, frequency = box.work[0], box.work[1], box.work[2], box.work[3]
    capacity, scratch = box.work[4], (box.noise[2], box.noise[3])
    n_noise, a_noise = box.noise[0], box.noise[1]
    blocks = range(LANES, LANES + reach, LANES)
    per_capacity = 1 / law.N

    prepare_migration(law, n, blocks, n_noise)  # It borrows that row until the normals are drawn.
    for at in blocks:
        leaving = prepared_migration(law, load(n, at) * per_capacity, n_noise, at)
        store(n_out, at, leaving * load(n, at))
        store(a_out, at, leaving * load(a, at))
    reflect(n_out, box.size, reach)
    reflect(a_out, box.size, reach)

    draw_normals(n_noise, a_noise, blocks, state)

    for at in blocks:
        n_mixed = mixed(load(n, at), n_out, at)
        density = n_mixed * per_capacity
        store(grown, at, fma(density, growth(law, density), density))
        store(frequency, at, mixed(load(a, at), a_out, at) / at_least(n_mixed, 1e-30))
    if reach > box.size:
        store(grown, LANES + box.size, 0)  # The rest of the last block is no habitat.

    draw_binomials(capacity, grown, n_noise, n, scratch, blocks, state)
    draw_binomials(n, frequency, a_noise, a, scratch, blocks, state)
    if taping:
        for at in blocks:
            f = load(frequency, at)
            store(n_noise, at, single(f * (1 - f)) / at_least(single(load(n, at)), 1))
