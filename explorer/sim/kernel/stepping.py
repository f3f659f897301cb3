"""Running generations with either sampler: moving the box, observing it and writing the tape."""

import math
from typing import Any

import numpy as np
from numba import types
from numba.extending import overload

from explorer.sim.kernel import fast, reference
from explorer.sim.kernel.box import DROPPED, GENERATION, REACH, STRIDE, TOUCHES, Box, Tape, TipAlarm
from explorer.sim.kernel.elementary import at_least, at_most
from explorer.sim.kernel.lanes import LANES, double, fma, load, single, store, total
from explorer.sim.kernel.others import Others, disperse_on_line, sample_on_line
from explorer.sim.kernel.rates import Law
from explorer.support.compiler import helper, kernel


def _generation(law: Law, box: Box, reach: int, random: Any, taping: bool) -> None:
    """One generation, by the sampler that ``random`` belongs to. Compiled code only."""


@overload(_generation, inline="always")
def _choose_sampler(law, box, reach, random, taping):  # type: ignore[no-untyped-def]
    step = fast.generation if isinstance(random, types.Array) else reference.generation
    return lambda law, box, reach, random, taping: step(law, box, reach, random, taping)


@helper
def reach_of(box: Box, bound: int) -> int:
    last = min(bound, box.size) - 1
    while last > 0 and box.total[LANES + last] == 0:
        last -= 1
    return (min(last + 1, box.size - 1) // LANES + 1) * LANES


@helper
def _observe(law: Law, box: Box, reach: int) -> tuple[float, float, float]:
    """The box's load in demes, f, and the mean of 2 f_x (1 - f_x) over occupied demes."""
    everyone = carriers = diversity = occupied = double(0)
    for at in range(LANES, LANES + reach, LANES):
        n, a = load(box.total, at), load(box.first, at)
        f = a / at_least(n, 1)
        everyone, carriers = everyone + n, carriers + a
        diversity, occupied = fma(f, 1 - f, diversity), occupied + at_most(n, 1)
    count = total(everyone)
    heterozygosity = 2 * total(diversity) / max(total(occupied), 1)
    return count / law.full, total(carriers) / max(count, 1), heterozygosity


@kernel
def observe(law: Law, box: Box) -> tuple[float, float, float]:
    """The front's position, f and the heterozygosity."""
    held, frequency, heterozygosity = _observe(law, box, reach_of(box, box.size))
    return box.clock[DROPPED] + held, frequency, heterozygosity


@helper
def _height(alarm: TipAlarm, box: Box, reach: int, held: float) -> float:
    if not len(alarm.weights):
        return 0.0
    weighed = double(0)
    for at in range(LANES, LANES + reach, LANES):
        weighed = fma(load(box.total, at), load(alarm.weights, at), weighed)
    return total(weighed) * math.exp(alarm.decay * (box.behind - held))


@helper
def drop(row: np.ndarray, demes: int, reach: int) -> None:
    for x in range(LANES, LANES + reach):
        row[x] = row[x + demes] if x + demes < LANES + reach else 0


@helper
def _refill(row: np.ndarray, demes: int, size: int) -> None:
    """Move the box back. The demes that come into it are copies of the first."""
    for x in range(LANES + size - 1, LANES, -1):
        row[x] = row[max(x - demes, LANES)]


@kernel
def run(
    law: Law,
    box: Box,
    others: Others | None,
    random: Any,
    until: int,
    track: np.ndarray,
    tape: Tape,
    alarm: TipAlarm,
) -> int:
    """Run to generation ``until``, a full tape or the alarm's limit. Returns the strides made.

    Each stride leaves its last position, f, heterozygosity and tip's height in a row of ``track``.
    A tape without room for anything is not written at all. Only two alleles have no ``others``.
    """
    n, a, clock, values = box.total, box.first, box.clock, tape.values
    now, reach = clock[GENERATION], max(reach_of(box, box.size), clock[REACH])
    cursor, taped = tape.used[0], tape.used[1]
    last_start = len(values) - (2 * STRIDE + 1) * (box.size + LANES)
    taping = len(values) > 0
    strides = 0
    while now < until:
        if taping:
            if now % STRIDE == 0:
                if cursor > last_start:
                    break
                for x in range(0, reach, LANES):
                    f = load(a, LANES + x) / at_least(load(n, LANES + x), 1)
                    store(values, cursor + x, single(f))
                cursor += reach
            for x in range(0, reach, LANES):
                store(values, cursor + x, single(load(n, LANES + x)))

        if others is not None:
            disperse_on_line(law, others, box, reach)
        _generation(law, box, reach, random, taping)
        if others is not None:
            sample_on_line(others, box, reach)

        now += 1
        if taping:
            for x in range(0, reach, LANES):
                store(values, cursor + reach + x, load(box.noise[0], LANES + x))
            tape.reach[taped] = reach
            cursor, taped = cursor + 2 * reach, taped + 1
        if reach < box.size and n[LANES + reach - 1] > 0:
            reach += LANES
        if now % STRIDE == 0:
            held, track[strides, 1], track[strides, 2] = _observe(law, box, reach)
            # A dropped deme counts as full. Crediting its shortfall bit by bit beforehand spares
            # the track a jump, which at large N would pass for diffusion.
            shortfall = (1 - n[LANES] / law.full) * max(held - box.behind + 1, 0)
            track[strides, 0] = clock[DROPPED] + held + shortfall
            height = track[strides, 3] = _height(alarm, box, reach, held)
            strides += 1
            clock[TOUCHES] += n[LANES + box.size - 1] > 0
            move = int(held - box.behind) + 1 if held > box.behind else 0
            if move:
                drop(n, move, reach)
                drop(a, move, reach)
                if others is not None:
                    for row in others.counts:
                        drop(row, move, reach)
                clock[DROPPED] += move
            elif held < box.least and not taping:
                back = int(box.behind - held)
                _refill(n, back, box.size)
                _refill(a, back, box.size)
                if others is not None:
                    for row in others.counts:
                        _refill(row, back, box.size)
                clock[DROPPED] -= back
                reach = box.size
            if taping:
                tape.moves[taped // STRIDE - 1] = move
            reach = reach_of(box, reach)
            if height > alarm.limit:
                break
    clock[GENERATION], clock[REACH] = now, reach
    tape.used[0], tape.used[1] = cursor, taped
    return strides


@kernel
def film(
    law: Law,
    box: Box,
    others: Others | None,
    random: Any,
    delay: int,
    step: int,
    idle: tuple[np.ndarray, Tape, TipAlarm],
    notes: np.ndarray,
    counts: np.ndarray,
) -> None:
    """See ``Front.film``. A call from Python for each frame would cost as much as the run."""
    for frame in range(len(notes)):
        until = box.clock[GENERATION] + (step if frame else delay)
        run(law, box, others, random, until, idle[0], idle[1], idle[2])
        notes[frame, 0], notes[frame, 1] = until, box.clock[DROPPED]
        notes[frame, 2], notes[frame, 3], _ = observe(law, box)
        for x in range(box.size):
            counts[frame, 0, x] = box.first[LANES + x]
            counts[frame, 1, x] = box.total[LANES + x] - box.first[LANES + x]
            if others is not None:
                for k in range(len(others.counts)):
                    counts[frame, k + 1, x] = others.counts[k, LANES + x]
