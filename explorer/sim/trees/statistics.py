"""From trees to means and a fitted coalescent. Trees of one run share its sweeps, so all errors
are taken between runs.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from explorer.sim.intervals import skewed_interval, student, with_bias
from explorer.sim.trees.tree import Tree
from explorer.theory.coalescent import BETAS, log_spectra

TREES, AGES, PAIRS, LENGTHS = 0, 1, 2, slice(3, None)
# How far a twin may be off, beyond its N_e. ``verification/genealogy.py`` holds it to that.
TWIN_TIMES, TWIN_SHARES, TWIN_BETA = 0.02, 0.04, 0.03
_FIRM = 8  # Degrees of freedom, below which an interval is provisional.

Interval = Sequence[float | None]  # A value and its two ends.


def row_of(trees: Sequence[Tree]) -> np.ndarray:
    """One run's sums: of 1, the roots' ages, the mean times for a pair, and the lengths."""
    lengths = np.sum([tree.lengths() for tree in trees], axis=0)
    inside = np.arange(1, len(lengths) + 1)
    # A branch above i of n lies between i (n - i) pairs, and a pair's path is twice its time.
    pairs = lengths @ (inside * inside[::-1]) / (len(inside) * (len(inside) + 1))
    return np.array([len(trees), sum(tree.root_age for tree in trees), pairs, *lengths])


def _ratio(
    parts: np.ndarray, wholes: np.ndarray, degrees: float, bias: float, rare: bool = False
) -> Interval:
    """The ratio of two sums over runs, and its interval. A ``rare`` part may not have been seen."""
    value = float(parts.sum() / wholes.sum())
    if len(parts) < 3:
        return value, None, None
    if not value:
        return 0.0, 0.0, 1 / len(parts)
    residuals = (parts - value * wholes) / parts.sum()
    residuals *= math.sqrt((1 + 1 / degrees) * (1 - 1 / len(parts)))  # For runs of unequal size.
    ends = skewed_interval(residuals, float(residuals.max()) * (1 if rare else 0.5), degrees)
    low, high = with_bias(*ends, bias) if bias else ends
    return value, value * low, min(value * high, 1.0) if rare else value * high


def _beta(lengths: np.ndarray, degrees: float, bias: float) -> Interval:
    """The a that maximises the sum of length times ln (expected share).

    Its error is that of the sum's slope, over the curvature.
    """
    if lengths.shape[1] < 2:
        return None, None, None
    (logarithms, slopes), pooled = log_spectra(lengths.shape[1] + 1), lengths.sum(axis=0)
    best = int(np.argmax(logarithms @ pooled))
    if len(lengths) < 3:
        return round(float(BETAS[best]), 3), None, None
    residuals = (lengths - np.outer(lengths.sum(axis=1), pooled / pooled.sum())) / pooled.sum()
    error = np.linalg.norm(residuals @ slopes[best]) * math.sqrt(1 + 1 / degrees)
    reach = student(degrees) * error / (np.exp(logarithms[best]) @ slopes[best] ** 2) + bias
    return np.clip(BETAS[best] + reach * np.array([0, -1, 1]), *BETAS[[0, -1]]).round(3).tolist()


def fields_of(rows: np.ndarray, bias: float = 0) -> dict[str, Any]:
    """The fields of a ``Genealogy``. ``bias`` is that of the twin's N_e, if they are a twin's."""
    counts, lengths = rows[:, TREES], rows[:, LENGTHS]
    in_times, in_shares, in_beta = (
        (bias + TWIN_TIMES, TWIN_SHARES, TWIN_BETA) if bias else (0, 0, 0)
    )
    degrees = max(counts.sum() ** 2 / (counts @ counts) - 1, 1)
    wholes = lengths.sum(axis=1)
    shares = (_ratio(each, wholes, degrees, in_shares, rare=True) for each in lengths.T)
    found: dict[str, Sequence[object]] = {
        "pair_time": _ratio(rows[:, PAIRS], counts, degrees, in_times),
        "root_age": _ratio(rows[:, AGES], counts, degrees, in_times),
        "spectrum": [None if None in each else each for each in zip(*shares, strict=True)],
        "beta": _beta(lengths, degrees, in_beta),
    }
    return {"provisional": bool(degrees < _FIRM)} | {
        name + end: value
        for name, values in found.items()
        for end, value in zip(("", "_low", "_high"), values, strict=True)
    }
