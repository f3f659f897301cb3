"""The generation of ``plane_reference.py``, for the demes near the front.

It disperses in its own way, and then grows and samples as ``fast.py`` does on a line. The lattice
is cut into blocks of sixteen demes of one row. A block is idle until someone can reach it, and then
active. Some time after the front has passed all its demes it is frozen: it counts as full and goes
on sending out the same migrants, but costs no more time.

On a map the same kernel has a ``Terrain``. Without one, the compiler leaves that code out.
"""

from typing import NamedTuple

import numpy as np

from explorer.sim.kernel.box import CAPACITY, GROWN, Box
from explorer.sim.kernel.elementary import at_least
from explorer.sim.kernel.fast import grow, grow_in, sample
from explorer.sim.kernel.lanes import (
    LANES,
    Vector,
    any_of,
    double,
    fma,
    load,
    prefetch,
    single,
    store,
    where,
)
from explorer.sim.kernel.others import Others, split
from explorer.sim.kernel.rates import Law, migration
from explorer.support.compiler import helper, kernel

IDLE, ACTIVE, SURROUNDED, FROZEN = range(4)  # A surrounded block is active, with no idle neighbour.
# What is known of a block: one of the above, its place in its row, the number of its demes that
# the front has yet to pass, and the generation at which it freezes.
STATUS, COLUMN, WAITING, FREEZES = range(4)
# Generations run, rows dropped off the back, active blocks, settled demes, and whether someone has
# come to an edge.
GENERATION, DROPPED, ACTIVE_COUNT, SETTLED_COUNT, IS_AT_EDGE = range(5)
_LEAD = 4  # Blocks by which fetching from memory runs ahead.


class Plane(NamedTuple):
    """The rows lie end to end, and each starts with a spare block. The first row is spare too."""

    width: int
    per_row: int  # Blocks.
    last_row: int  # Someone there has come to an edge.
    is_dish: bool  # Whether the first row and the sides are edges too. Otherwise the sides join.
    linger: int  # Generations from the front's passing a block to its freezing.
    total: np.ndarray  # n: individuals in each deme
    first: np.ndarray  # a: those who carry allele 1
    moves: np.ndarray  # Of n, those who go to each side and to each corner; then the same of a.
    threshold: np.ndarray  # The n at which a deme is settled. It is infinite afterwards.
    habitat: np.ndarray  # For any row, 1 at each deme and 0 in the padding.
    blocks: np.ndarray  # Indexed [block, what is known of it].
    active: np.ndarray  # The numbers of the active blocks, in their order.
    settled: np.ndarray  # In the order of settling: the deme's number, and the generation.
    shares: np.ndarray  # Allele 1's share of each of those, at that moment.
    clock: np.ndarray


class Terrain(NamedTuple):
    """What a map adds to a ``Plane``. Its arrays are laid out as that one's are."""

    capacity: np.ndarray
    is_open: np.ndarray  # 1, or 0 at a wall.
    is_rough: np.ndarray  # For each block: whether it touches a wall, or has a capacity below N.
    others: Others  # With two alleles, it has none.
    moves: np.ndarray  # For each of those, a row for the sides and one for the corners.
    settled: np.ndarray  # In the order of settling: the count of each allele, at that moment.


@helper
def _join_sides(plane: Plane, block: int) -> None:
    """Copy the moves of a row's end demes into the padding at its other end."""
    column = plane.blocks[block, COLUMN]
    if column == 1 or column == plane.per_row - 1:
        start = (block - column + 1) * LANES
        for kind in range(4):
            plane.moves[kind, start - 1] = plane.moves[kind, start + plane.width - 1]
            plane.moves[kind, start + plane.width] = plane.moves[kind, start]


@helper
def _send(
    law: Law, plane: Plane, terrain: Terrain | None, active: np.ndarray, index: int, end: int
) -> int:
    """Fill in ``moves`` from ``active[index]`` up to the block ``end``, and return its index.

    Whoever leaves one deme comes to another, so single precision will do.
    """
    moves, per_capacity = plane.moves, 1 / law.N
    while index < len(active) and active[index] < end:
        at, soon = active[index] * LANES, active[min(index + _LEAD, len(active) - 1)] * LANES
        for line in range(soon, soon + LANES, LANES // 2):
            prefetch(plane.total, line)
            prefetch(plane.first, line)
        for kind in range(4):
            prefetch(moves[kind], soon)
        n, a = single(load(plane.total, at)), single(load(plane.first, at))
        density = n * per_capacity
        if terrain is not None and terrain.is_rough[active[index]]:
            density = n / at_least(single(load(terrain.capacity, at)), 1)
        half = migration(law, density) * 0.5
        side, corner = half * fma(half, -2, 1), half * half
        if terrain is not None:
            for k in range(len(terrain.others.counts)):
                carriers = single(load(terrain.others.counts[k], at))
                store(terrain.moves[2 * k], at, side * carriers)
                store(terrain.moves[2 * k + 1], at, corner * carriers)
        n_side, n_corner, a_side, a_corner = side * n, corner * n, side * a, corner * a
        if law.s_dispersal != 0:
            half = half * (1 + law.s_dispersal)
            a_side, a_corner = half * fma(half, -2, 1) * a, half * half * a
            n_side, n_corner = fma(side, n - a, a_side), fma(corner, n - a, a_corner)
        store(moves[0], at, n_side)
        store(moves[1], at, n_corner)
        store(moves[2], at, a_side)
        store(moves[3], at, a_corner)
        if not plane.is_dish:
            _join_sides(plane, active[index])
        index += 1
    return index


@helper
def _mixed(present: Vector, side: np.ndarray, corner: np.ndarray, at: int, row: int) -> Vector:
    """Those who stay, and those who come from the eight neighbours."""
    below, above = at - row, at + row
    sides = (load(side, at - 1) + load(side, at + 1)) + (load(side, below) + load(side, above))
    lower = load(corner, below - 1) + load(corner, below + 1)
    upper = load(corner, above - 1) + load(corner, above + 1)
    gained = fma(load(side, at), -4, sides) + fma(load(corner, at), -4, lower + upper)
    return present + double(gained)


@helper
def _going_up(side: np.ndarray, corner: np.ndarray, is_open: np.ndarray, at: int) -> Vector:
    """Of those who are in a deme after the step along x, the ones who then try to step up."""
    walls = 2 - (load(is_open, at - 1) + load(is_open, at + 1))
    stayed = fma(walls, load(corner, at), load(side, at))
    return fma(load(corner, at - 1) + load(corner, at + 1), load(is_open, at), stayed)


@helper
def _mixed_by_walls(
    present: Vector, side: np.ndarray, corner: np.ndarray, is_open: np.ndarray, at: int, row: int
) -> Vector:
    """``_mixed``, where a step into a wall is not taken. Nobody lives in one, so it sends none."""
    corners = load(corner, at - 1) + load(corner, at + 1)
    came = fma(corners, 2, load(side, at - 1) + load(side, at + 1))
    ways = load(is_open, at - 1) + load(is_open, at + 1)
    along_x = came - ways * fma(load(corner, at), 2, load(side, at))
    below, above = at - row, at + row
    came = _going_up(side, corner, is_open, below) + _going_up(side, corner, is_open, above)
    ways = load(is_open, below) + load(is_open, above)
    along_y = came - ways * _going_up(side, corner, is_open, at)
    return present + double(along_x + along_y)


@helper
def _grow_on_rough_ground(
    law: Law, plane: Plane, terrain: Terrain, at: int, box: Box, slot: int
) -> None:
    """Rich neighbours can flood a poor deme many times over. It then counts as just full."""
    moves, row, capacity = plane.moves, plane.per_row * LANES, load(terrain.capacity, at)
    n = _mixed_by_walls(load(plane.total, at), moves[0], moves[1], terrain.is_open, at, row)
    a = _mixed_by_walls(load(plane.first, at), moves[2], moves[3], terrain.is_open, at, row)
    room = where((capacity < law.N) & (n > capacity), n, capacity)
    grow_in(law, n, a, 1 / at_least(room, 1), box, slot)
    store(box.work[CAPACITY], slot, capacity)


@helper
def _renew_others(plane: Plane, terrain: Terrain, chosen: np.ndarray, box: Box) -> None:
    others, moves, row = terrain.others, terrain.moves, plane.per_row * LANES
    for allele in range(len(others.counts)):
        counts, side, corner = others.counts[allele], moves[2 * allele], moves[2 * allele + 1]
        for k in range(len(chosen)):
            at = chosen[k] * LANES
            if terrain.is_rough[chosen[k]]:
                mixed = _mixed_by_walls(load(counts, at), side, corner, terrain.is_open, at, row)
            else:
                mixed = _mixed(load(counts, at), side, corner, at, row)
            store(others.mixed[allele], (k + 1) * LANES, mixed)
    split(others, box, range(LANES, LANES + len(chosen) * LANES, LANES))
    for allele in range(len(others.counts)):
        for k in range(len(chosen)):
            drawn = load(others.mixed[allele], (k + 1) * LANES)
            store(others.counts[allele], chosen[k] * LANES, drawn)


@helper
def _renew(
    law: Law, plane: Plane, terrain: Terrain | None, chosen: np.ndarray, box: Box, state: np.ndarray
) -> None:
    """Give these blocks their next generation. They pass through ``box``, side by side."""
    moves, row, grown = plane.moves, plane.per_row * LANES, box.work[GROWN]
    for k in range(len(chosen)):
        at, slot = chosen[k] * LANES, (k + 1) * LANES
        if terrain is not None:
            if terrain.is_rough[chosen[k]]:
                _grow_on_rough_ground(law, plane, terrain, at, box, slot)
                continue
            store(box.work[CAPACITY], slot, law.N)
        n_mixed = _mixed(load(plane.total, at), moves[0], moves[1], at, row)
        a_mixed = _mixed(load(plane.first, at), moves[2], moves[3], at, row)
        grow(law, n_mixed, a_mixed, box, slot)
        column = plane.blocks[chosen[k], COLUMN]
        if column == plane.per_row - 1:
            store(grown, slot, load(grown, slot) * load(plane.habitat, column * LANES))
    sample(box, range(LANES, LANES + len(chosen) * LANES, LANES), state)
    for k in range(len(chosen)):
        at, slot = chosen[k] * LANES, (k + 1) * LANES
        store(plane.total, at, load(box.total, slot))
        store(plane.first, at, load(box.first, slot))
    if terrain is not None and len(terrain.others.counts):
        _renew_others(plane, terrain, chosen, box)


@helper
def _wake(plane: Plane, middle: int) -> None:
    """Make a block active, and those below and above it, if they are idle."""
    for block in range(middle - plane.per_row, middle + plane.per_row + 1, plane.per_row):
        if plane.blocks[block, STATUS] == IDLE:
            plane.blocks[block, STATUS] = ACTIVE
            plane.active[plane.clock[ACTIVE_COUNT]] = block
            plane.clock[ACTIVE_COUNT] += 1


@helper
def _look_ahead(plane: Plane, block: int, is_walled_in: bool) -> None:
    """Wake every block that those who live in this one can reach."""
    at, column, last = block * LANES, plane.blocks[block, COLUMN], plane.per_row - 1
    is_at_left = plane.total[at] > 0
    is_at_right = plane.total[at + (LANES - 1 if column < last else (plane.width - 1) % LANES)] > 0
    _wake(plane, block)
    if is_at_left and (column > 1 or not is_walled_in):
        _wake(plane, block - 1 if column > 1 else block + last - 1)
    if is_at_right and (column < last or not is_walled_in):
        _wake(plane, block + 1 if column < last else block - last + 1)
    if is_at_left and is_at_right:
        plane.blocks[block, STATUS] = SURROUNDED
    is_at_side = (is_at_left and column == 1) or (is_at_right and column == last)
    is_at_rim = plane.is_dish and (is_at_side or block < 2 * plane.per_row)
    if not is_walled_in and (is_at_rim or block >= plane.last_row * plane.per_row):
        plane.clock[IS_AT_EDGE] = 1


@helper
def _note_counts(plane: Plane, terrain: Terrain, at: int, counts: np.ndarray) -> None:
    counts[0], counts[1] = plane.first[at], plane.total[at] - plane.first[at]
    for k in range(len(terrain.others.counts)):
        counts[k + 1] = terrain.others.counts[k, at]


@helper
def _settle(plane: Plane, terrain: Terrain | None, block: int) -> None:
    """Note the demes of a block that have just filled."""
    clock, known = plane.clock, plane.blocks[block]
    row = block // plane.per_row - 1 + clock[DROPPED]
    for lane in range(LANES):
        at, count = block * LANES + lane, clock[SETTLED_COUNT]
        if np.float32(plane.total[at]) > plane.threshold[at]:
            plane.threshold[at] = np.inf
            plane.settled[count, 0] = row * plane.width + (known[COLUMN] - 1) * LANES + lane
            plane.settled[count, 1] = clock[GENERATION]
            plane.shares[count] = plane.first[at] / plane.total[at]
            if terrain is not None:
                _note_counts(plane, terrain, at, terrain.settled[count])
            clock[SETTLED_COUNT] += 1
            known[WAITING] -= 1
    known[FREEZES] = clock[GENERATION] + plane.linger


@helper
def _follow_front(law: Law, plane: Plane, terrain: Terrain | None) -> None:
    """Wake the blocks ahead of it, settle the demes in it, and freeze the blocks behind it."""
    kept = index = 0
    while index < plane.clock[ACTIVE_COUNT]:
        block, index = plane.active[index], index + 1
        at, known = block * LANES, plane.blocks[block]
        if known[WAITING]:
            n = single(load(plane.total, at))
            if known[STATUS] == ACTIVE and any_of(n > 0):
                _look_ahead(plane, block, terrain is not None)
            if any_of(n > load(plane.threshold, at)):
                _settle(plane, terrain, block)
        elif plane.clock[GENERATION] >= known[FREEZES]:
            known[STATUS] = FROZEN
            if terrain is None:  # A colony's area is read from its counts.
                full = load(plane.habitat, known[COLUMN] * LANES) * law.full
                share = load(plane.first, at) / at_least(load(plane.total, at), 1)
                store(plane.first, at, share * full)
                store(plane.total, at, full)
            continue
        place, kept = kept, kept + 1
        while place and plane.active[place - 1] > block:  # In order, they are quicker to fetch.
            plane.active[place], place = plane.active[place - 1], place - 1
        plane.active[place] = block
    plane.clock[ACTIVE_COUNT] = kept


@kernel
def run(
    law: Law, plane: Plane, terrain: Terrain | None, box: Box, state: np.ndarray, until: int
) -> None:
    """Run to generation ``until``, or until someone comes to an edge. ``box`` is work space."""
    clock, batch = plane.clock, box.size // LANES
    while True:
        _follow_front(law, plane, terrain)
        if clock[GENERATION] >= until or clock[IS_AT_EDGE]:
            return
        active = plane.active[: clock[ACTIVE_COUNT]]
        sent = 0
        for start in range(0, len(active), batch):
            # Dispersal keeps just one row ahead, so that its numbers are still in the cache.
            chosen = active[start : start + batch]
            end = (chosen[-1] // plane.per_row + 2) * plane.per_row
            sent = _send(law, plane, terrain, active, sent, end)
            _renew(law, plane, terrain, chosen, box, state)
        clock[GENERATION] += 1
