"""The backward pass: where the ancestors of the final front lived."""

import numpy as np

from explorer.sim.kernel.box import STRIDE, Tape
from explorer.sim.kernel.elementary import at_least
from explorer.sim.kernel.fast import reflect
from explorer.sim.kernel.lanes import (
    LANES,
    Vector,
    fma,
    load,
    neighbour_sum,
    prefetch,
    single,
    store,
    total,
    where,
)
from explorer.sim.kernel.rates import Law, migration
from explorer.support.compiler import helper, kernel

_NEGLIGIBLE = 1e-13  # Smaller weights are dropped before their squares become slow denormals.
_PREFETCH = 1024  # Values ahead. The processor does not guess rows that are read last to first.


@helper
def from_both_sides(row: np.ndarray, at: int) -> Vector:
    # Whole blocks are loaded and shuffled: a load across two recent stores would stall.
    return neighbour_sum(load(row, at - LANES), load(row, at), load(row, at + LANES))


@kernel
def trace_back(
    law: Law,
    size: int,
    tape: Tape,
    work: np.ndarray,
    counted: np.ndarray,
    sums: np.ndarray,
    profiles: np.ndarray,
) -> None:
    """Carry the ancestor weights P in ``work[0]`` from the end of the tape to its start.

        g = P' / n~,   o = m n / 2,   P(x) = g(x) (n(x) - 2 o(x)) + o(x) (g(x - 1) + g(x + 1))

    For each stride, ``sums`` gets M (1 - M) at its start, where M = sum of P f, and the variance
    q = sum of P'^2 w that its generations add to M. The strides marked in ``counted`` add P and
    each deme's part of q to the two rows of ``profiles``.
    """
    weights, leaving, share, drift = work[0], work[1], work[2], work[3]
    values, cursor = tape.values, tape.used[0]
    per_capacity, end = 1 / law.N, len(weights)
    for stride in range(tape.used[1] // STRIDE - 1, -1, -1):
        move = tape.moves[stride]
        if move:
            for x in range(end - 1, LANES - 1, -1):
                weights[x] = weights[x - move] if x - move >= LANES else 0
        for t in range((stride + 1) * STRIDE - 1, stride * STRIDE - 1, -1):
            reach = tape.reach[t]
            cursor -= 2 * reach
            counts = cursor - LANES  # Deme x's count is at counts + LANES + x.
            blocks = range(LANES, LANES + reach, LANES)
            for at in blocks:
                prefetch(values, counts + at - _PREFETCH)
                prefetch(values, counts + reach + at - _PREFETCH)
                n = load(values, counts + at)
                store(leaving, at, migration(law, n * per_capacity) * 0.5 * n)
            reflect(leaving, size, reach)
            for at in blocks:
                later = load(weights, at)
                variance = load(values, counts + reach + at)
                store(drift, at, fma(later * later, variance, load(drift, at)))
                stayed = fma(load(leaving, at), -2, load(values, counts + at))
                n_mixed = stayed + from_both_sides(leaving, at)
                store(share, at, later / at_least(n_mixed, 1e-20))
            reflect(share, size, reach)
            for at in blocks:
                out = load(leaving, at)
                stayed = load(share, at) * fma(out, -2, load(values, counts + at))
                store(weights, at, fma(out, from_both_sides(share, at), stayed))
            if reach > size:
                weights[LANES + size] = 0  # The reflecting cell is no deme.

        cursor -= reach
        mass = mean = added = single(0)
        for at in blocks:
            weight = load(weights, at)
            mass, mean = mass + weight, fma(weight, load(values, cursor - LANES + at), mean)
        # Single precision lets the sum of the weights wander from 1.
        scale = 1 / max(np.float64(total(mass)), 1e-30)
        for at in range(LANES, LANES + tape.reach[(stride + 1) * STRIDE - 1], LANES):
            weight, part = load(weights, at) * scale, load(drift, at)
            store(weights, at, where(weight > _NEGLIGIBLE, weight, 0))
            store(drift, at, 0)
            added = added + part
            if counted[stride]:
                store(profiles[0], at, load(profiles[0], at) + weight)
                store(profiles[1], at, load(profiles[1], at) + part)
        frequency = min(total(mean) * scale, 1.0)
        sums[stride, 0], sums[stride, 1] = frequency * (1 - frequency), total(added)
