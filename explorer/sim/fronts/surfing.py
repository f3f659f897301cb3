"""Marking everyone at one spot, and the chance that the mark takes over."""

import numpy as np

from explorer.model import Model
from explorer.sim.kernel.front import Front


def half_band(model: Model) -> float:
    """How far a mark extends to each side, in demes: about half a front width."""
    return round(model.width / 2) + 0.5


def mark(front: Front, model: Model, deme: int) -> int:
    """Give allele 1 to everyone around ``deme`` and to nobody else, and count them.

    Where there is nobody to mark, the front is left as it was.
    """
    marked = np.where(abs(np.arange(front.box.size) - deme) < half_band(model), front.total, 0)
    if marked.any():
        front.first[:] = marked
    return int(marked.sum())


def chance_of(model: Model, spot: float, position: np.ndarray, ancestors: np.ndarray) -> float:
    """The share of an ancestor distribution, measured or from theory, that a mark covers."""
    behind = np.append(0, np.cumsum(np.diff(position) * (ancestors[1:] + ancestors[:-1]) / 2))
    back, front = np.interp([spot - half_band(model), spot + half_band(model)], position, behind)
    return float((front - back) / behind[-1])
