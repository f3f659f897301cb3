"""Marking everyone at one spot, and the chance that the mark takes over."""

import numpy as np

from explorer.model import Model
from explorer.model.selection import Selection
from explorer.sim.fronts.plan import plan_for
from explorer.sim.kernel.front import Front

WEAK = 0.1  # An advantage over one relaxation time. At 0.3, a small chance is three times as large.


def half_band(model: Model) -> float:
    """How far a mark extends to each side, in demes: about half a front width."""
    return round(model.width / 2) + 0.5


def mark(front: Front, model: Model, deme: int) -> int:
    """Give allele 1 to everyone around ``deme`` and to nobody else, and count them.

    Where there is nobody to mark, the front is left as it was.
    """
    marked = np.where(abs(np.arange(front.box.size) - deme) < half_band(model), front.total, 0)
    if marked.any():
        counts = 0 * front.counts
        counts[:2] = marked, front.total - marked
        front.counts = counts
    return int(marked.sum())


def strongest_weak_s(model: Model, trait: str) -> float:
    per_generation = 1 if trait == "fitness" else model.rate
    return WEAK / (per_generation * plan_for(model).relaxation)


def is_weak(model: Model, selection: Selection) -> bool:
    """Whether a mark's fate at the front is settled before its advantage has told.

    Only then can Kimura's formula start from its neutral chance. A stronger allele spreads as a
    wave of its own, which can catch the front up from far behind.
    """
    return abs(selection.s) <= strongest_weak_s(model, selection.trait)


def chance_of(model: Model, spot: float, position: np.ndarray, ancestors: np.ndarray) -> float:
    """The share of an ancestor distribution, measured or from theory, that a mark covers."""
    behind = np.append(0, np.cumsum(np.diff(position) * (ancestors[1:] + ancestors[:-1]) / 2))
    back, front = np.interp([spot - half_band(model), spot + half_band(model)], position, behind)
    return float((front - back) / behind[-1])
