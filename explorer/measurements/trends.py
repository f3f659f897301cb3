"""What one series shows: a single front's speed, and the two kinds of survey.

Neighbours in a series are not independent. A front that has fallen behind stays behind, and an
allele that is lost at one site is missing from the next. So the values are taken as a trend, plus
a random walk, plus independent errors.
"""

import math

import numpy as np
import scipy  # Its linear algebra loads on first use.

from explorer.measurements.contents import Course
from explorer.measurements.estimators import LEAST_FALL, Found, Mean, decay, slope
from explorer.sim.intervals import student

FEWEST = 4  # Different places in a series, for an interval.
# A longer series is averaged into this many stretches. A front's spurts last for a while, so its
# short steps understate its wandering.
_MOST = 6
_WALKS = np.logspace(-3, 3, 25)  # The variance of the random walk, over that of the errors.
_MOST_GAINED = 100  # Factors of e. More would overflow.
# A pulled front owes part of its speed to rare leaps, which one short course often lacks. Without
# this factor its interval covers as little as 89%.
_UNSEEN_LEAPS = 1.25
_ROUNDING = 1e-9  # Arithmetic alone leaves less scatter than this share.
_PLAUSIBLE = 0.5  # Below the highest log-likelihood, which is one standard error.


def trend(x: np.ndarray, y: np.ndarray) -> Mean:
    """The least-squares slope, with its standard error.

    A short series hardly tells the walk from the errors. So the error is the largest that any
    plausible ratio of the two gives, by restricted maximum likelihood.
    """
    value = slope(x, y)
    if len(np.unique(x)) < FEWEST:
        return Mean(value, math.nan, 0)
    order, count = np.argsort(x), min(len(x), _MOST)
    is_in = np.arange(len(x)) * count // len(x) == np.arange(count)[:, None]
    averaging = is_in / is_in.sum(axis=1, keepdims=True)  # Indexed [stretch, value].
    after_step = 1 - averaging.cumsum(axis=1)[:, :-1]  # The share of a stretch that it moves.
    walk = (after_step * np.diff(x[order])) @ after_step.T  # The covariance of their means.
    x, y = averaging @ (x[order] - x.mean()), averaging @ (y[order] - y.mean())
    x, freedom = x - x.mean(), count - 2
    residuals = scipy.linalg.null_space(np.array([np.ones(count), x / np.ptp(x)]))
    variances, modes = np.linalg.eigh(residuals.T @ walk @ residuals)
    ratios, weights = _WALKS / variances.mean(), x / (x @ x)
    expected = 1 + np.outer(ratios, variances)
    scales = ((y @ residuals @ modes) ** 2 / expected).mean(axis=1)
    if math.sqrt(scales.max()) <= _ROUNDING * abs(y).max():  # The values lie on a line.
        return Mean(value, 0.0, freedom)
    likelihoods = -(np.log(expected).sum(axis=1) + freedom * np.log(scales)) / 2
    errors = np.sqrt(scales * (weights @ weights + ratios * (weights @ walk @ weights)))
    return Mean(value, float(errors[likelihoods >= likelihoods.max() - _PLAUSIBLE].max()), freedom)


def one_front(course: Course) -> Mean:
    """The speed of a front that was followed over time."""
    found = trend(course.time, course.value)
    return found._replace(error=_UNSEEN_LEAPS * found.error)


def _ends(found: Mean) -> tuple[float, float]:
    reach = student(found.freedom) * found.error
    return found.value - reach, found.value + reach


def first_records(sites: Course, warnings: list[str]) -> Found:
    """The speed, as the slope of distance against time. Any doubts are added to ``warnings``.

    Late discoveries flatten that slope, and errors of distance steepen the one of time against
    distance. The interval spans those of both.
    """
    forwards = trend(sites.time, sites.value)
    if not (forwards.freedom and np.ptp(sites.value)):
        return {"speed": forwards.value}
    ends, slowness = list(_ends(forwards)), _ends(trend(sites.value, sites.time))
    if ends[0] <= 0 <= ends[1]:
        warnings.append("These records do not show that the front has moved.")
    elif forwards.value < 0:
        warnings.append(
            "Further sites were reached earlier. If the times count backwards, name their column "
            "with --before-present."
        )
    if slowness[0] * slowness[1] > 0:
        ends += [1 / each for each in slowness]
    elif ends[0] > 0 and not math.isnan(slowness[0]):
        warnings.append("The dates scatter so widely that the speed may be above its interval.")
    error = (max(ends) - min(ends)) / 2 / student(forwards.freedom)
    return {
        "speed": forwards.value,
        "speed_low": min(ends),
        "speed_high": max(ends),
        "speed_error": error,
    }


def diversity(sites: Course, warnings: list[str]) -> Found:
    """From an exponential through the heterozygosities. Any doubts are added to ``warnings``."""
    distance, span = sites.time - sites.time.min(), float(np.ptp(sites.time))
    rate, height = decay(distance, sites.value)
    if math.isnan(rate):
        warnings.append("No fall can be fitted, since nearly all of the sites have no diversity.")
        return {}
    scatter = trend(distance, sites.value / (height * np.exp(-rate * distance)))
    rates = {"": rate}
    if scatter.freedom:
        rates["_low"], rates["_high"] = _ends(scatter._replace(value=rate))
    found = {
        f"share_lost{end}": -math.expm1(min(-x * span, _MOST_GAINED)) for end, x in rates.items()
    }
    if rate * span <= LEAST_FALL:
        warnings.append("The heterozygosity does not fall with distance, so it never halves.")
        return found
    for end, opposite in ("", ""), ("_low", "_high"), ("_high", "_low"):
        if rates.get(opposite, 0) > 0:
            found[f"halving_distance{end}"] = math.log(2) / rates[opposite]
    if scatter.freedom and "halving_distance_high" not in found:
        warnings.append(
            "These sites set no upper limit on the halving distance: the fall may be chance."
        )
    if found["halving_distance"] > span:
        warnings.append("The halving distance is extrapolated beyond the furthest site.")
    return found
