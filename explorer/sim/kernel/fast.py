"""The generation of ``reference.py``, sixteen demes at a time.

Each stage is its own short loop, so that the processor can overlap the blocks within it.
"""

import numpy as np

from explorer.compiler import helper
from explorer.sim.kernel.box import Box
from explorer.sim.kernel.elementary import at_least
from explorer.sim.kernel.lanes import LANES, Vector, double, fma, load, neighbour_sum, single, store
from explorer.sim.kernel.rates import Law, growth, prepare_migration, prepared_migration
from explorer.sim.kernel.sampling import binomial, normal_pair, open_stream, save_stream


@helper
def reflect(row: np.ndarray, size: int, reach: int) -> None:
    """Fill the cells just outside a row, so that both ends of the box reflect."""
    store(row, 0, row[LANES])
    store(row, LANES + reach, 0)
    if reach >= size:
        row[LANES + size] = row[LANES + size - 1]


@helper
def from_both_sides(row: np.ndarray, at: int) -> Vector:
    # Whole blocks are loaded and shuffled: a load across two recent stores would stall.
    return neighbour_sum(load(row, at - LANES), load(row, at), load(row, at + LANES))


@helper
def mixed(present: Vector, leaving: np.ndarray, at: int) -> Vector:
    """Those who stay, and those who come from both sides."""
    return fma(load(leaving, at), -2, present) + from_both_sides(leaving, at)


@helper
def generation(law: Law, box: Box, reach: int, state: np.ndarray) -> None:
    """Disperse, grow and sample, and leave each deme's f (1 - f) / n' in ``box.noise[0]``."""
    n, a = box.total, box.first
    n_out, a_out, grown, frequency = box.work[0], box.work[1], box.work[2], box.work[3]
    n_noise, a_noise = box.noise[0], box.noise[1]
    blocks = range(LANES, LANES + reach, LANES)
    per_capacity = 1 / law.N
    stream = open_stream(state)

    prepare_migration(law, n, blocks, n_noise)  # It borrows that row until the normals are drawn.
    for at in blocks:
        to_each_side = prepared_migration(law, load(n, at) * per_capacity, n_noise, at) * 0.5
        store(n_out, at, to_each_side * load(n, at))
        store(a_out, at, to_each_side * load(a, at))
    reflect(n_out, box.size, reach)
    reflect(a_out, box.size, reach)

    for at in blocks:
        first, second, stream = normal_pair(stream)
        store(n_noise, at, first)
        store(a_noise, at, second)

    for at in blocks:
        n_mixed = mixed(load(n, at), n_out, at)
        density = n_mixed * per_capacity
        store(grown, at, fma(density, growth(law, density), density))
        store(frequency, at, mixed(load(a, at), a_out, at) / at_least(n_mixed, 1e-30))
    if reach > box.size:
        store(grown, LANES + box.size, 0)  # The rest of the last block is no habitat.

    for at in blocks:
        count, stream = binomial(double(law.N), load(grown, at), load(n_noise, at), stream)
        store(n, at, count)

    for at in blocks:
        count, f = load(n, at), load(frequency, at)
        carriers, stream = binomial(count, f, load(a_noise, at), stream)
        store(a, at, carriers)
        store(n_noise, at, single(f * (1 - f)) / at_least(single(count), 1))
    save_stream(state, stream)
