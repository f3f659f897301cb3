"""Walking a sample's lineages back along a census's tape."""

from typing import NamedTuple

import numpy as np

from explorer.sim.kernel.box import STRIDE, Tape
from explorer.sim.kernel.lanes import LANES, load, single, total
from explorer.support.compiler import helper, kernel

# Lineages left, nodes made, generations walked, the current bin of the paths, and the generations
# that lineages have spent in all and in the box's first deme.
ALIVE, NODES, AGE, BIN, STEPS, AT_BACK = range(6)


class Walk(NamedTuple):
    """A tree in the making. A lineage is known by the first of the sampled that descend from it."""

    clock: np.ndarray  # Indexed by the names above.
    alive: np.ndarray  # The lineages that are left, in order.
    deme: np.ndarray  # Where each lineage is.
    node: np.ndarray  # Its latest node.
    parents: np.ndarray  # For each node, the sampled first. The root's is -1.
    ages: np.ndarray
    places: np.ndarray  # Demes from the box's load, which is where a sharp front would stand.
    chosen: np.ndarray  # Scratch, all zero: how many parents have been picked in each deme.
    bins: np.ndarray  # The ages at which the bins of the paths end. The last is never reached.
    paths: np.ndarray  # Indexed [bin, lineage]: the sum of its places. An empty one keeps none.


@helper
def _load_of(values: np.ndarray, start: int, reach: int) -> float:
    everyone = single(0)
    for at in range(start, start + reach, LANES):
        everyone = everyone + load(values, at)
    return np.float64(total(everyone))  # type: ignore[return-value]


@helper
def _parent(
    values: np.ndarray, n: int, out: int, x: int, last: int, uniform: float
) -> tuple[int, float]:
    """A deme, by how many it sent to x, and a number that is uniform from 0 to its count."""
    left, right = max(x - 1, 0), min(x + 1, last)  # Both ends reflect.
    from_left, from_right = 0.5 * values[out + left], 0.5 * values[out + right]
    stayed = max(np.float64(values[n + x]) - values[out + x], 0.0)
    share = uniform * (stayed + from_left + from_right)
    if share < stayed:
        return x, share / stayed * values[n + x]
    if share - stayed < from_left or from_right == 0:
        return left, (share - stayed) / from_left * values[n + left]
    return right, (share - stayed - from_left) / from_right * values[n + right]


@helper
def _merge(walk: Walk, lineage: int, rank: int, place: float) -> None:
    """Join a lineage to the one that picked parent number ``rank`` in the same deme."""
    for other in walk.alive:
        if walk.deme[other] == walk.deme[lineage]:
            if not rank:
                break
            rank -= 1
    age = walk.clock[AGE]
    if walk.ages[walk.node[other]] < age:  # Otherwise it is the third child, or a later one.
        new = walk.clock[NODES]
        walk.clock[NODES] += 1
        walk.parents[walk.node[other]], walk.node[other] = new, new
        walk.ages[new], walk.places[new] = age, place
    walk.parents[walk.node[lineage]] = walk.node[other]


@kernel
def walk_back(tape: Tape, size: int, full: float, walk: Walk, random: np.random.Generator) -> None:
    """From the end of the tape to its start, or to the root.

    Someone in deme x has a parent in deme y with the chance (those who went from y to x) / n~(x),
    and it is any of the n(y) there. So a lineage meets one of the d parents that others have
    already picked in y with the chance d / n(y).
    """
    values, clock, alive, deme, chosen = tape.values, walk.clock, walk.alive, walk.deme, walk.chosen
    cursor, count = tape.used[0], clock[ALIVE]
    for t in range(tape.used[1] - 1, -1, -1):
        if count < 2:
            break
        reach = tape.reach[t]
        cursor -= 2 * reach
        move = tape.moves[t // STRIDE] if t % STRIDE == STRIDE - 1 else 0
        clock[AGE] += 1
        clock[STEPS] += count
        last, kept = min(reach, size) - 1, 0
        for k in range(count):
            lineage = alive[k]
            x = deme[lineage] + move
            y, rank = _parent(values, cursor, cursor + reach, x, last, random.random())
            deme[lineage] = y
            if rank < chosen[y]:
                _merge(walk, lineage, int(rank), y - _load_of(values, cursor, reach) / full)
            else:
                chosen[y] += 1
                alive[kept], kept = lineage, kept + 1
        count = kept
        clock[AT_BACK] += chosen[0]
        for k in range(count):
            chosen[deme[alive[k]]] = 0
        if len(walk.paths):
            clock[BIN] += clock[AGE] > walk.bins[clock[BIN]]
            held = _load_of(values, cursor, reach) / full
            for k in range(count):
                walk.paths[clock[BIN], alive[k]] += deme[alive[k]] - held
    clock[ALIVE] = count
