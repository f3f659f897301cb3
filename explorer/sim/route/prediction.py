"""What the theory predicts of diversity along a route, and where it is good enough to say so.

A free front loses H at the rate 1 / N_e, but only after a delay of up to about four relaxation
times, in which its tip forms. No formula that we tried gave that delay for all models. So the whole
curve is predicted only where the delay is negligible, and elsewhere the late slope alone.
``verification/route.py`` tests these limits on models that played no part in choosing them.
"""

from dataclasses import dataclass

import numpy as np

from explorer.sim.route.crossing import Journey
from explorer.theory.prediction import predict

_FREE = 1.5  # A habitat that opens this many times as fast as the front does not hold it back.
_HELD = 0.4  # One that opens at this share of the front's speed, or less, sets its pace.
_LONGEST_WAIT = 0.05  # Times N generations for each deme. In more, the demes drift as they wait.
_LONGEST_DELAY = 4  # Relaxation times.
_NEGLIGIBLE_DELAY = 0.04  # As a share of N_e.
_WIDEST = 1.15  # The upper end of the predicted N_e's interval, over N_e.
_LEAST_H = 0.02  # A smaller mean is too noisy to place the late slope by.


@dataclass(frozen=True)
class Decay:
    """H falls as exp(-x / ``distance``) from x = ``start`` on. Newcomers are not counted."""

    distance: float
    start: float = 0

    def curve(self, x: np.ndarray, first: float) -> np.ndarray:
        """H at these distances, from the ``first``. It is NaN if only the late slope is known."""
        return np.full(len(x), np.nan) if self.start else first * np.exp(-x / self.distance)

    def late_slope(self, x: np.ndarray, measured: np.ndarray) -> np.ndarray:
        """The predicted slope, laid through the measured H. It is NaN before ``start``."""
        shape = np.where(x >= self.start, np.exp(-(x - self.start) / self.distance), np.nan)
        is_used = (x >= self.start) & (measured > _LEAST_H)
        if not (self.start and is_used.any()):
            return np.full(len(x), np.nan)
        return np.asarray(shape * measured[is_used].sum() / shape[is_used].sum())


def decay_of(journey: Journey) -> Decay | None:
    """None if the front is neither free nor held by the habitat's edge, or its N_e is too vague."""
    line, opening = journey.line, journey.habitat_speed
    model, theory = line.model, predict(line.model)
    if not (theory.finite_speed and theory.ne and theory.ne_high):
        return None
    if opening and opening < _FREE * theory.finite_speed:
        is_held = 1 / (_LONGEST_WAIT * model.N) <= opening <= _HELD * theory.finite_speed
        migrants = line.bulk * model.N * float(model.migration(np.array(line.bulk)))
        return Decay(migrants) if is_held else None
    if theory.ne_high > _WIDEST * theory.ne:
        return None
    delay = _LONGEST_DELAY * line.settling
    start = 0 if delay <= _NEGLIGIBLE_DELAY * theory.ne else theory.finite_speed * delay
    return Decay(theory.finite_speed * theory.ne, start)
