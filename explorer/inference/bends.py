"""The shapes that the laws may have between an empty patch and a full one, and which fits best.

A shape is a matrix that takes its own parameters to all of the filter's ``SLOPES``.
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

_CLEAR = 5  # A gain in the logarithm of the likelihood that chance gives about 1 time in 600.
_MANY_JUMPS = 0.1  # As a share of the diffusion.
STRAIGHT = np.eye(SLOPES, FITTED)  # The built-in model at b = 1.


def _bent(bend: int, empty: int, full: int) -> np.ndarray:
    """All of one law's feedback goes as another power of rho."""
    matrix = STRAIGHT.copy()
    matrix[bend, [empty, full]] = -1, 1
    return matrix


# Each has a chance before any counts. Feedback on dispersal that goes as the root of rho pushes a
# front easily and is hard to see, so it has as much chance as the built-in shape.
_SIMPLE = (
    (STRAIGHT, 0.35),
    (_bent(M_ROOT, M_EMPTY, M_FULL), 0.35),
    (_bent(M_SQUARE, M_EMPTY, M_FULL), 0.1),
    (_bent(M_QUARTER, M_EMPTY, M_FULL), 0.07),
    (_bent(M_FOURTH, M_EMPTY, M_FULL), 0.02),
    (_bent(R_ROOT, R_EMPTY, R_FULL), 0.03),
    (_bent(R_SQUARE, R_EMPTY, R_FULL), 0.07),
    (_bent(R_QUARTER, R_EMPTY, R_FULL), 0.01),
)
# Both laws bend freely. With more parameters that always fits better, so it needs strong proof.
_FREE = np.delete(np.eye(SLOPES), [M_QUARTER, M_FOURTH, R_QUARTER, JUMPS], axis=1), 1e-4
SHAPES = (*_SIMPLE, _FREE)


def inverse(matrix: np.ndarray) -> np.ndarray:
    """Of a covariance or an information, whatever its units, or of each in a stack of them.

    It is huge where that is singular.
    """
    scale = np.sqrt(np.maximum(np.diagonal(matrix, axis1=-2, axis2=-1), 1e-150))
    scales = scale[..., :, None] * scale[..., None, :]
    return np.asarray(np.linalg.inv(matrix / scales + 1e-12 * np.eye(matrix.shape[-1])) / scales)


class Best(NamedTuple):
    """The best laws of one shape."""

    laws: np.ndarray
    response: np.ndarray  # How they change with the score.
    gain: float  # In the logarithm of the likelihood.


class Tangent(NamedTuple):
    """How well laws near these would fit. All is indexed by ``SLOPES``."""

    laws: np.ndarray
    score: np.ndarray  # The weighted sum of the surprises.
    information: np.ndarray  # How fast that sum changes with the laws.
    scatter: np.ndarray  # Its covariance.

    def best_of(self, shape: np.ndarray) -> Best:
        H, own = self.information, (slice(FITTED), slice(FITTED))
        excess = max(np.trace(inverse(H[own]) @ self.scatter[own]) / FITTED, 1)
        response = shape @ inverse(shape.T @ H @ shape) @ shape.T
        move = response @ (self.score + H @ self.laws) - self.laws
        return Best(self.laws + move, response, (self.score @ move - move @ H @ move / 2) / excess)

    def likeliest_shape(self) -> tuple[np.ndarray, float]:
        """Of those with ``FITTED`` parameters, and what it gains over the straight one."""
        gains = [self.best_of(shape).gain for shape, _ in _SIMPLE]
        return _SIMPLE[np.argmax(gains)][0], max(gains) - gains[0]

    def is_bent(self) -> bool:
        return self.likeliest_shape()[1] > _CLEAR

    def has_jumps(self) -> bool:
        """Moves past the next patch widen the tip, and so make any front look pulled."""
        shape = self.likeliest_shape()[0]
        jumping = self.best_of(np.column_stack([shape, np.eye(SLOPES)[JUMPS]]))
        gain = jumping.gain - self.best_of(shape).gain
        return bool(gain > _CLEAR and jumping.laws[JUMPS] > _MANY_JUMPS)
