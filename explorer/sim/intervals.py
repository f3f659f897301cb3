"""95% intervals, most of them for means that rare, large events dominate."""

import math
from typing import Any

import numpy as np
from scipy.special import betaincinv, chndtrix, gammaincinv, ndtr, stdtrit

# A run that stops on its precision picks the moments when its largest event is luckily small.
# Without this factor such runs cover as little as 91% near the fully-pushed boundary.
_MARGIN = 1.5


def student(degrees: float) -> float:
    """Standard errors in half of a 95% interval."""
    return float(stdtrit(max(degrees, 1), 0.975))


def chance_interval(wins: int, trials: int, undecided: int = 0) -> tuple[float, float]:
    """Clopper and Pearson's, which covers near 0 and 1 too. More trials may go either way."""
    losses = trials - wins
    low = betaincinv(wins, losses + undecided + 1, 0.025) if wins else 0
    high = betaincinv(wins + undecided + 1, losses, 0.975) if losses else 1
    return float(low), float(high)


def unseen_share(largest: float, sweep: float, tail: float) -> float:
    """The share of a total to allow for events larger than any that the sample holds.

    A takeover of a fraction w of the front adds w^2 to the drift and has a rate that falls as
    w^-(1 + tail). Given that the ``largest`` addition happened once, this is the expected sum of
    all larger ones, up to a whole ``sweep``; and it is never less than one more of the largest.
    """
    if not 0 < largest < sweep or tail > 20:
        return _MARGIN * largest
    index, span = (1 + tail) / 2, math.log(sweep / largest)
    growth = span if abs(index - 1) < 1e-9 else math.expm1((1 - index) * span) / (1 - index)
    return _MARGIN * largest * max(index * growth, 1)


def skewed_interval(residuals: np.ndarray, unseen: float, degrees: float) -> tuple[float, float]:
    """Factors that take a positive estimate to the ends of its interval.

    ``residuals`` are the replicates' contributions to its relative error. The ends are quantiles
    of gamma distributions, the upper one with an ``unseen`` share added: the construction of Fay
    and Feuer for weighted sums of Poisson counts, widened for few ``degrees`` of freedom.
    """
    count = len(residuals)
    variance = max(float(residuals @ residuals) * count / (count - 1), 1e-14)
    beyond = max(float(ndtr(-student(degrees))), 1e-6)

    def quantile(mean: float, variance: float, chance: float) -> float:
        return float(gammaincinv(mean**2 / variance, chance)) * variance / mean

    low = max(quantile(1, variance, beyond), 1e-3)
    return low, quantile(1 + unseen, variance + unseen**2, 1 - beyond)


def with_bias(low: float, high: float, bias: float) -> tuple[float, float]:
    """Widen an interval's two factors, so that it covers 95% of the time with any error of the
    logarithm up to ``bias``. Each end is the 95% point of |bias + its own noise|.
    """

    def reach(factor: float) -> float:
        noise = max(abs(math.log(factor)) / 1.96, bias / 100)
        return noise * math.sqrt(chndtrix(0.95, 1, (bias / noise) ** 2))

    return math.exp(-reach(low)), math.exp(reach(high))


class Sums:
    """The count, the sum and the sum of squares in each place of an array. NaN is not counted."""

    def __init__(self, *shape: int) -> None:
        self.count, self.total, self.squares = np.zeros((3, *shape))

    def add(self, values: np.ndarray) -> None:
        is_known = ~np.isnan(values)
        known = np.where(is_known, values, 0)
        self.count += is_known
        self.total += known
        self.squares += known * known

    @property
    def mean(self) -> np.ndarray:
        return np.asarray(self.total / np.where(self.count, self.count, np.nan))

    def between(self, least: Any, most: Any, limits: tuple[Any, Any] | None = None) -> np.ndarray:
        """The mean and the ends of its interval, along the first axis.

        A few runs can all be high, or all be low, by chance. So the interval is that of the runs
        with two more, at ``least`` and at ``most``. It stays within those, or the ``limits``.
        """
        mean, count = self.mean, self.count + 2
        centre = (self.total + least + most) / count
        variance = np.maximum(self.squares + least**2 + most**2 - count * centre**2, 0) / (
            count - 1
        )
        reach = stdtrit(count - 1, 0.975) * np.sqrt(variance / count)
        low, high = np.clip([centre - reach, centre + reach], *(limits or (least, most)))
        return np.array([mean, np.minimum(low, mean), np.maximum(high, mean)])
