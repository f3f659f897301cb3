"""How fast runs of an allele's share lose their diversity, and whether two such rates agree."""

import math

import numpy as np

from explorer.theory.prediction import predicted_ne

DEVIATIONS = 3  # Standard errors within which two rates agree.


def decay_rate(runs, interval):
    """That of the mean of 2 f (1 - f) after the first quarter, with its relative standard error."""
    shares = np.array(runs)
    intervals = shares.shape[1] - 1
    early, late = (2 * f * (1 - f) for f in shares.T[[intervals // 4, intervals]])
    fall = math.log(early.mean() / late.mean())
    error = np.std(early / early.mean() - late / late.mean()) / math.sqrt(len(shares))
    return fall / ((intervals - intervals // 4) * interval), error / fall


def predicted_rate(model):
    """1 / N_e, with the relative standard error that its 95% interval implies."""
    ne, low, high = predicted_ne(model)
    return 1 / ne, math.log(high / low) / 4


def agree(one, other, *more_errors):
    return abs(math.log(one[0] / other[0])) < DEVIATIONS * math.hypot(
        one[1], other[1], *more_errors
    )
