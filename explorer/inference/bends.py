"""The shapes that the laws may have between an empty patch and a full one, and which fits best.

The filter's full parameter vector has ``SLOPES`` entries, among them a coefficient for each power
of rho. A shape has fewer parameters, and is the matrix that maps those to the full vector.
"""

from typing import NamedTuple

import numpy as np

from explorer.inference.kalman import (
    FITTED,
    JUMPS,
    M_EMPTY,
    M_FOURTH,
    M_FULL,
    M_QUARTER,
    M_ROOT,
    M_SQUARE,
    R_EMPTY,
    R_FULL,
    R_QUARTER,
    R_ROOT,
    R_SQUARE,
    SLOPES,
)

_SIGNIFICANT = 5  # A gain in log-likelihood that has a p-value of about 1 in 600.
_MANY_JUMPS = 0.1  # As a share of the diffusion.
LINEAR = np.eye(SLOPES, FITTED)  # The built-in model at b = 1.


def _power_law(power: int, empty: int, full: int) -> np.ndarray:
    """The shape in which one law's feedback goes as another power of rho.

    The arguments are the indices of that power's coefficient, and of the law's two rates.
    """
    matrix = LINEAR.copy()
    matrix[power, [empty, full]] = -1, 1
    return matrix


# Feedback that goes as rho^0.25, on dispersal or on growth. These shapes are the hardest to detect.
STEEPEST = _power_law(M_QUARTER, M_EMPTY, M_FULL), _power_law(R_QUARTER, R_EMPTY, R_FULL)
# Each shape has a prior probability. Feedback on dispersal that goes as the square root of rho
# pushes a front easily and is hard to detect, so its prior equals that of the linear shape.
_SIMPLE = (
    (LINEAR, 0.35),
    (_power_law(M_ROOT, M_EMPTY, M_FULL), 0.35),
    (_power_law(M_SQUARE, M_EMPTY, M_FULL), 0.1),
    (STEEPEST[0], 0.07),
    (_power_law(M_FOURTH, M_EMPTY, M_FULL), 0.02),
    (_power_law(R_ROOT, R_EMPTY, R_FULL), 0.03),
    (_power_law(R_SQUARE, R_EMPTY, R_FULL), 0.07),
    (STEEPEST[1], 0.01),
)
# Both laws are sums of several powers. More parameters always fit better, so the prior is small.
_FLEXIBLE = np.delete(np.eye(SLOPES), [M_QUARTER, M_FOURTH, R_QUARTER, JUMPS], axis=1), 1e-4
SHAPES = (*_SIMPLE, _FLEXIBLE)


def inverse(matrix: np.ndarray) -> np.ndarray:
    """The inverse of a covariance or information matrix, or of each in a stack of them.

    The matrix is scaled to a unit diagonal first, so its units do not matter. A singular one gets
    a very large inverse.
    """
    scale = np.sqrt(np.maximum(np.diagonal(matrix, axis1=-2, axis2=-1), 1e-150))
    scales = scale[..., :, None] * scale[..., None, :]
    return np.asarray(np.linalg.inv(matrix / scales + 1e-12 * np.eye(matrix.shape[-1])) / scales)


class ShapeFit(NamedTuple):
    """The maximum-likelihood laws of one shape."""

    laws: np.ndarray
    sensitivity: np.ndarray  # The derivative of those laws with respect to the score.
    gain: float  # In log-likelihood, over the laws that the approximation is centred on.


class LocalLikelihood(NamedTuple):
    """A quadratic approximation of the log-likelihood, centred on ``laws``."""

    laws: np.ndarray
    score: np.ndarray  # The gradient of the log-likelihood.
    information: np.ndarray  # The Fisher information, which is minus the gradient of the score.
    score_covariance: np.ndarray  # As measured between censuses.

    def fit(self, shape: np.ndarray) -> ShapeFit:
        information, fitted = self.information, (slice(FITTED), slice(FITTED))
        variance_ratios = inverse(information[fitted]) @ self.score_covariance[fitted]
        overdispersion = max(np.trace(variance_ratios) / FITTED, 1)
        sensitivity = shape @ inverse(shape.T @ information @ shape) @ shape.T
        step = sensitivity @ (self.score + information @ self.laws) - self.laws
        gain = self.score @ step - step @ information @ step / 2
        return ShapeFit(self.laws + step, sensitivity, gain / overdispersion)

    def likeliest_shape(self) -> tuple[np.ndarray, float]:
        """The best of the simple shapes, and its gain in log-likelihood over the linear one."""
        gains = [self.fit(shape).gain for shape, _ in _SIMPLE]
        return _SIMPLE[np.argmax(gains)][0], max(gains) - gains[0]

    def is_nonlinear(self) -> bool:
        return self.likeliest_shape()[1] > _SIGNIFICANT

    def has_jumps(self) -> bool:
        """Whether many move past the next patch. That widens the tip, so any front looks pulled."""
        shape = self.likeliest_shape()[0]
        jumping = self.fit(np.column_stack([shape, np.eye(SLOPES)[JUMPS]]))
        gain = jumping.gain - self.fit(shape).gain
        return bool(gain > _SIGNIFICANT and jumping.laws[JUMPS] > _MANY_JUMPS)
