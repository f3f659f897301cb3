"""The front's speed v and diffusion coefficient D_f, from the replicates' positions."""

from array import array
from dataclasses import dataclass
from typing import Any

import numpy as np

from explorer.sim.intervals import skewed_interval, student
from explorer.sim.kernel.box import STRIDE

_POINTS = 48
_LONG_ENOUGH = 4  # Times N_e: the generations in which runs see enough of the largest sweeps.


@dataclass(frozen=True)
class Movement:
    """One replicate's movement, once its front has settled."""

    speed: float
    square: float  # Tends to D_f + (3/2) lag pace^2.
    pace: float  # The mean speed over the stretches that make up ``square``.
    time: np.ndarray
    travel: np.ndarray


def movement_of(positions: np.ndarray, lag: int) -> Movement:
    """Summarise positions taken every stride.

    The variance of an advance over a time t is 2 D_f t plus a constant from the front's changing
    shape. The difference between advances over ``lag`` and twice ``lag`` removes that constant.
    """
    k = lag // STRIDE
    start, middle, end = positions[: -2 * k], positions[k:-k], positions[2 * k :]
    square = np.mean((end - start) ** 2 - ((middle - start) ** 2 + (end - middle) ** 2) / 2)
    points = np.linspace(0, len(positions) - 1, _POINTS).astype(int)
    return Movement(
        speed=(positions[-1] - positions[0]) / (STRIDE * (len(positions) - 1)),
        square=float(square) / (2 * lag),
        pace=float(np.mean(end - start)) / (2 * lag),
        time=points * float(STRIDE),
        travel=positions[points] - positions[0],
    )


def share_of_wandering_seen(generations: float, ne: float, tail: float) -> float:
    """Roughly how much of D_f shows in runs that last so many generations in all.

    Sweeps of a size above s come at the rate s^-(1 + tail) / N_e, and each adds s^2 to the variance
    of the position. So runs that are short beside N_e miss a part of it, unless tail > 1.
    """
    return float(min(generations / (_LONG_ENOUGH * ne), 1) ** max((1 - tail) / (1 + tail), 0))


class Motion:
    """The movements of an ensemble."""

    def __init__(self, relaxation: int, leaps: bool) -> None:
        """``leaps`` is whether rare excursions of the tip carry the front forward."""
        self.lag = (3 if leaps else 2) * max(relaxation, STRIDE)
        # A small sample tends to lack the largest leaps, so D_f's upper end allows for this many
        # more of the largest that it holds. With one, a semi-pushed front's covers only 91%.
        self._unseen = 2.5 if leaps else 1.5
        self._rows = array("d")
        self._time, self._mean, self._squares = np.zeros((3, _POINTS))

    def add(self, movement: Movement) -> None:
        self._rows.extend((movement.speed, movement.square, movement.pace))
        surprise = movement.travel - self._mean
        self._mean = self._mean + surprise / (len(self._rows) // 3)
        self._squares = self._squares + surprise * (movement.travel - self._mean)
        self._time = movement.time

    def curves(self) -> dict[str, Any]:
        """The fields of ``Curves`` that describe motion."""
        variance = self._squares / max(len(self._rows) // 3 - 1, 1)
        return {"travel_time": self._time, "travel": self._mean, "travel_variance": variance}

    def fields(self) -> dict[str, Any]:
        """The fields of ``Estimate`` that describe motion and are known."""
        speeds, squares, paces = np.array(self._rows).reshape(-1, 3).T
        count, speed, pace = len(speeds), float(speeds.mean()), paces.mean()
        found = {"speed": speed}
        if count < 3:
            return found
        error = student(count - 1) * float(speeds.std(ddof=1)) / count**0.5
        found |= {"speed_low": speed - error, "speed_high": speed + error}
        # Each replicate's square, taken about the ensemble's pace, which is itself an estimate.
        centred = squares - 1.5 * self.lag * pace * (2 * paces - pace)
        diffusion = float(centred.mean() + 1.5 * self.lag * paces.var(ddof=1) / count)
        if diffusion > 0:
            residuals = (centred - centred.mean()) / (count * diffusion)
            unseen = self._unseen * float(residuals.max())
            low, high = skewed_interval(residuals, unseen, count - 1)
            found |= {
                "front_diffusion": diffusion,
                "front_diffusion_low": diffusion * low,
                "front_diffusion_high": diffusion * high,
            }
        return found
