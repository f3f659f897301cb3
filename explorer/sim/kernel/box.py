"""The arrays and numbers that compiled code shares. Deme x is at index ``LANES + x`` of a row."""

from typing import NamedTuple

import numpy as np

from explorer.sim.kernel.lanes import padded

STRIDE = 16  # Generations between moves of the box.


class Box(NamedTuple):
    """The demes that are simulated, which follow the front."""

    size: int
    behind: int  # The box moves on when it holds more than this many demes' worth of individuals.
    least: int  # It moves back when it holds fewer than this many. At 0 it never does.
    total: np.ndarray  # n: individuals in each deme
    first: np.ndarray  # a: those who carry allele 1
    work: np.ndarray  # Four rows of scratch space, and one that holds N.
    noise: np.ndarray  # Four more of scratch space, in single precision.
    clock: np.ndarray  # Indexed by the names below.


# Generations run, demes dropped off the back, and strides that ended with the last deme occupied.
# The reach is the demes that the last generation went over. It shrinks only between strides.
GENERATION, DROPPED, TOUCHES, REACH = range(4)
# The rows of ``work`` that hold the density after growth, allele 1's share of it, and N.
GROWN, SHARE, CAPACITY = 2, 3, 4


def new_box(size: int, capacity: int, behind: int = 0, least: int = 0) -> Box:
    """An empty one."""
    n, a = padded(size, np.float64), padded(size, np.float64)
    work, noise = padded(size, np.float64, rows=5), padded(size, np.float32, rows=4)
    work[CAPACITY] = capacity
    return Box(size, behind, least, n, a, work, noise, np.zeros(4, np.int64))


class Tape(NamedTuple):
    """What the backward pass needs from a stretch of whole strides.

    Each stride puts a row of allele frequencies into ``values``. Each of its generations then adds
    a row of the counts n before it and a row of the sampling variances f (1 - f) / n' in it. Rows
    are only as long as the reach: the whole blocks that hold everyone and every place they can go.
    """

    values: np.ndarray
    reach: np.ndarray  # For each generation.
    moves: np.ndarray  # For each stride, the demes dropped at its end.
    used: np.ndarray  # How many values and generations are written.


class TipAlarm(NamedTuple):
    """Stops a run when the tip has got unusually far ahead.

    The tip's height is the sum of n times ``weights``, less the front's own advance in the box.
    """

    weights: np.ndarray  # A row that rises as exp(decay x). An empty one watches nothing.
    decay: float
    limit: float
