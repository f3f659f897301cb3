"""The speed, D_f and N_e of replicate populations. Each returns the fields that it knows."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import scipy  # Its optimizers load on first use, so a refusal does not wait for them.
from scipy.special import stdtrit

from explorer.measurements.contents import Course
from explorer.sim.intervals import skewed_interval, student

_GRID = 61  # The most times at which paths are compared. More would add work but no precision.
_BLOCKS = 40  # The jackknife leaves out the populations in at most this many blocks.
_BEND = 0.1  # A change of speed below this share is not worth a warning.
_BEND_OF_FEW = 0.3  # This share stands in for chance where there are too few to measure it.
_STEADY = 0.01  # The chance that any of a group's random walks is taken for a steady advance.
_FEWEST_STEPS = 4  # To judge that by. Fewer can be equal by luck, as on whole patches.
_LAGS = 8  # In a course, at the shorter of the two lags that give D_f.
_FEWEST_LAGS = 6  # With fewer in a course, its wandering cannot be told from its own speed.
LEAST_FALL = 1e-9  # In factors of e. Less is left by arithmetic.
_MOST_FOLDS = 50  # A decay is sought within this many factors of e over the whole time.

Found = dict[str, float]  # Fields of a Group or a Contrast.


class Mean(NamedTuple):
    value: float
    error: float  # One standard error.
    freedom: int  # It is 0 if there is no error.


def slope(time: np.ndarray, value: np.ndarray) -> float:
    centred = time - time.mean()
    return float(centred @ (value - value.mean()) / (centred @ centred))


def _error(values: Sequence[float]) -> float:
    return float(np.std(values, ddof=1)) / math.sqrt(len(values))


def _bend(courses: Sequence[Course], speed: float) -> str:
    """A warning, if the two halves of the time have clearly different speeds."""
    halves = []
    for each in (each for each in courses if len(each.time) >= 5):
        early, late = slice((len(each.time) + 1) // 2), slice(len(each.time) // 2, None)
        halves.append([slope(each.time[part], each.value[part]) for part in (early, late)])
    if not halves:
        return ""
    (first, second), changes = np.mean(halves, axis=0), np.diff(halves).ravel().tolist()
    count = len(changes)
    noise = stdtrit(count - 1, 0.99) * _error(changes) if count > 2 else _BEND_OF_FEW * abs(speed)
    if abs(second - first) <= max(noise, _BEND * abs(speed), 1e-12):
        return ""
    return (
        f"The front is {'accelerating' if second > first else 'slowing down'}: its speed goes from "
        f"{first:.3g} in the first half to {second:.3g} in the second, so it has no one speed yet."
    )


def _moves_steadily(course: Course, level: float) -> bool:
    """Whether its advance is more than a random walk's, by Student's test at this level."""
    gaps, steps = np.diff(course.time), np.diff(course.value)
    if len(gaps) < _FEWEST_STEPS:
        return False
    drift = steps.sum() / gaps.sum()
    variance = ((steps - drift * gaps) ** 2 / gaps).sum() / (len(gaps) - 1) / gaps.sum()
    return bool(abs(drift) > stdtrit(len(gaps) - 1, 1 - level / 2) * math.sqrt(variance))


def mean_slope(courses: Sequence[Course]) -> Mean:
    slopes = [slope(each.time, each.value) for each in courses]
    return Mean(float(np.mean(slopes)), _error(slopes), len(slopes) - 1)


def speed(courses: Sequence[Course], fitted: Mean, warnings: list[str]) -> Found:
    """The fields for the courses' ``fitted`` slope. Any doubts are added to ``warnings``."""
    mean, reach = fitted.value, 0.0
    found = {"speed": mean}
    if fitted.freedom:
        reach = student(fitted.freedom) * fitted.error
        found |= {"speed_low": mean - reach, "speed_high": mean + reach}
        found["speed_error"] = fitted.error
    if abs(mean) <= reach + 1e-15 * max(abs(each.value).max() for each in courses):
        slopes = [slope(each.time, each.value) for each in courses]
        steady = sum(_moves_steadily(each, _STEADY / len(courses)) for each in courses)
        spread = (
            f"speeds range from {min(slopes):.3g} to {max(slopes):.3g}, so their mean has a wide "
            "interval."
        )
        are_short = all(len(each.time) <= _FEWEST_STEPS for each in courses)
        if len(courses) > 1 and steady:
            warnings.append(
                f"{steady} of {len(courses)} populations move steadily, but the {spread}"
            )
        elif len(courses) > 1 and are_short and min(slopes) > 0:
            warnings.append(f"All the populations advance, but the {spread}")
        else:
            warnings.append("The front is not moving, as far as these data can tell.")
    elif mean < 0:
        warnings.append("The front is retreating, or its position is measured from the far end.")
    bend = _bend(courses, mean)
    if bend:
        warnings.append(bend)
    return found


def _scatter(paths: np.ndarray, lag: int) -> np.ma.MaskedArray:
    """Each population's share in the variance of an advance over this many steps."""
    advances = np.ma.masked_invalid(paths[:, lag:] - paths[:, :-lag])
    present = advances.count(axis=0)
    squares = (advances - advances.mean(axis=0)) ** 2
    return (squares * present / np.ma.masked_less(present - 1, 1)).mean(axis=1)


def _expected_scatter(lag: int, steps: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For a path of so many steps, about its chord: per unit of D_f, and of error variance."""
    share = lag / steps
    return 2 * lag * (1 - share), 2 * (1 + share**2 - 2 * share / (steps + 1 - lag))


def wandering(courses: Sequence[Course]) -> Found:
    """D_f, from the variance of each population's advances about its own speed.

    That variance grows with the lag by wandering, and has a constant part from the edge's flicker
    and from errors of measurement. Two lags tell those apart.
    """
    count = min(int(np.median([len(each.time) for each in courses])), _GRID)
    start, end = (np.median([each.time[k] for each in courses]) for k in (0, -1))
    grid, lag = np.linspace(start, end, count), max((count - 1) // _LAGS, 1)
    paths = np.array([np.interp(grid, x.time, x.value, left=np.nan, right=np.nan) for x in courses])
    steps = np.isfinite(paths).sum(axis=1) - 1
    paths, steps = (each[steps >= _FEWEST_LAGS * lag] for each in (paths, steps))
    if len(paths) < 3:
        return {}
    rounding = (1e-12 * np.nanmax(abs(paths))) ** 2 / (end - start)
    paths -= np.outer(np.nanmean(np.diff(paths), axis=1), np.arange(count))
    (walk, error), (longer_walk, longer_error) = (_expected_scatter(k * lag, steps) for k in (1, 2))
    excess = error * _scatter(paths, 2 * lag) - longer_error * _scatter(paths, lag)
    each = (excess / (error * longer_walk - longer_error * walk)).compressed()
    each *= courses[0].fronts / (grid[1] - grid[0])  # The mean of two fronts wanders half as much.
    if len(each) < 3 or not each.mean() > rounding:
        return {}
    mean = float(each.mean())
    residuals = (each - mean) / each.sum()
    unseen = 1.5 * max(float(residuals.max()), 1 / len(each))
    low, high = skewed_interval(residuals, unseen, len(each) - 1)
    if mean <= student(len(each) - 1) * _error(each.tolist()):  # It may be no wandering at all.
        low = 0
    ends = {"front_diffusion_low": mean * low, "front_diffusion_high": mean * high}
    return {"front_diffusion": mean, **ends}


def decay(time: np.ndarray, value: np.ndarray) -> tuple[float, float]:
    """The rate and the first height of the exponential that has the values' sum and mean time.

    Unlike a line through the logarithms, it takes populations that have fixed, and gaps.
    """
    since, span = time - time.min(), np.ptp(time)

    def lead(rate: float) -> float:
        return float(np.average(since, weights=np.exp(-rate * since))) * value.sum() - since @ value

    if not span or not lead(-_MOST_FOLDS / span) > 0 > lead(_MOST_FOLDS / span):
        return math.nan, math.nan
    rate = scipy.optimize.brentq(lead, -_MOST_FOLDS / span, _MOST_FOLDS / span, xtol=1e-12 / span)
    return rate, float(value.sum() / np.exp(-rate * since).sum())


def pooled(courses: Sequence[Course]) -> tuple[np.ndarray, np.ndarray]:
    return np.concatenate([x.time for x in courses]), np.concatenate([x.value for x in courses])


def decay_rate(courses: Sequence[Course]) -> Mean:
    """The rate at which H falls, with the error of a jackknife."""
    time, value = pooled(courses)
    rate, blocks = decay(time, value)[0], min(len(courses), _BLOCKS)
    if blocks < 2:
        return Mean(rate, math.nan, 0)
    block = np.repeat(np.arange(len(courses)) % blocks, [len(each.time) for each in courses])
    rates = np.array([decay(time[block != k], value[block != k])[0] for k in range(blocks)])
    return Mean(rate, math.sqrt((blocks - 1) * rates.var()), blocks - 1)


def lifetime(courses: Sequence[Course], falling: Mean, warnings: list[str]) -> Found:
    """N_e, from the courses' ``decay_rate``. Any doubts are added to ``warnings``."""
    (time, value), rate = pooled(courses), falling.value
    if not rate * np.ptp(time) > LEAST_FALL:
        gone = value[time > time.min()].sum() == 0
        cause = "is gone too soon: skip less" if gone else "does not fall"
        warnings.append(f"There is no N_e, since the heterozygosity {cause}.")
        return {}
    last = time.max()
    if any(each.value[-1] == 0 and each.time[-1] < last for each in courses):
        warnings.append("Some populations end at 0 before the rest do. Fill in their later zeros.")
    if not falling.freedom:
        return {"ne": 1 / rate}
    reach = student(falling.freedom) * falling.error
    if not reach < rate:
        warnings.append("These data set no upper limit on N_e: the fall may be chance.")
        return {"ne": 1 / rate, "ne_low": 1 / (rate + reach)} if reach > 0 else {"ne": 1 / rate}
    return {"ne": 1 / rate, "ne_low": 1 / (rate + reach), "ne_high": 1 / (rate - reach)}


def _student_for(*parts: tuple[float, int]) -> float:
    """Welch's factor for a sum of independent means, from each one's error and freedom."""
    variance = sum(error**2 for error, _ in parts)
    if not variance:
        return 0.0
    return float(stdtrit(1 / sum((error**2 / variance) ** 2 / n for error, n in parts), 0.975))


def difference(speed: Mean, control: Mean) -> Found:
    found = {"speed_difference": speed.value - control.value}
    if speed.freedom and control.freedom:
        reach = _student_for(speed[1:], control[1:]) * math.hypot(speed.error, control.error)
        found["speed_difference_low"] = found["speed_difference"] - reach
        found["speed_difference_high"] = found["speed_difference"] + reach
    return found


def ratio(rate: Mean, control: Mean) -> Found:
    """Of the N_e, which is the control's rate over the other. Fieller's interval has no upper
    end if that other fall may be chance, and starts at 0 if the control's may be.
    """
    value = control.value / rate.value
    found = {"ne_ratio": value}
    if not (rate.freedom and control.freedom and math.isfinite(rate.error + control.error)):
        return found

    def excess(angle: float) -> float:
        """It is negative where ``value`` times tan(angle) fits the two rates."""
        a, b = math.cos(angle), value * math.sin(angle)
        parts = (a * control.error, control.freedom), (b * rate.error, rate.freedom)
        reach = _student_for(*parts) * math.hypot(a * control.error, b * rate.error)
        return abs(a * control.value - b * rate.value) - reach

    middle = math.pi / 4
    for name, end in ("ne_ratio_low", 0.0), ("ne_ratio_high", 2 * middle):
        if excess(middle) >= 0:  # The populations do not differ at all.
            found[name] = value
        elif excess(end) > 0:
            found[name] = value * math.tan(scipy.optimize.brentq(excess, end, middle))
    return {"ne_ratio_low": 0.0} | found
