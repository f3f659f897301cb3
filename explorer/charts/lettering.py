"""Places for a diagram's labels that are clear of its curves, its points and each other."""

from collections.abc import Callable, Iterable

import numpy as np
from scipy.spatial import KDTree

from explorer.charts.chart import Series, Span

View = tuple[Span, Span]

# Lengths are shares of the view, which is taken to be square.
_LETTER = 0.015  # The width of one.
_BESIDE = 0.029  # From a curve to the middle of its label.
_LEAST_ROOM, _AMPLE_ROOM = 0.02, 0.07  # Around the middle line of a label.
_STEP = 0.008  # Between the points that stand for a curve.
_PULL = 0.01  # The room that a label gives up to be a whole view nearer to its favourite place.
_AROUND_POINT = 0.02 * np.array([[0, 0], [1, 1], [1, -1], [-1, 1], [-1, -1]])
_ACROSS = np.linspace(0, 1, 61)


class Lettering:
    """Each label takes the roomiest place that is left, so the important ones go first."""

    def __init__(self, view: View, curves: Iterable[np.ndarray], points: np.ndarray) -> None:
        """A curve, like ``points``, has rows of x and y."""
        self._corner, self._size = np.array(view)[:, 0], np.ptp(view, axis=1)
        self._taken = [self._trace(each)[0] for each in curves]
        self._taken += [(points - self._corner) / self._size + each for each in _AROUND_POINT]

    def _trace(self, curve: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Evenly spaced points along a curve, and its angle at each."""
        points = (curve - self._corner) / self._size
        length = np.append(0, np.hypot(*np.diff(points, axis=0).T).cumsum())
        along = np.arange(0, length[-1] + 2 * _STEP, _STEP)
        x, y = (np.interp(along, length, each) for each in points.T)
        return np.column_stack([x, y]), np.arctan2(np.gradient(y), np.gradient(x))

    def _best(
        self, text: str, color: str, spots: np.ndarray, angles: np.ndarray, detour: np.ndarray
    ) -> list[Series]:
        """The label at one of these spots, or none if there is no room."""
        along = np.linspace(-0.5, 0.5, len(text) + 1) * _LETTER * len(text)
        heading = np.column_stack([np.cos(angles), np.sin(angles)])
        letters = spots[:, None] + along[:, None] * heading[:, None]
        to_others = KDTree(np.vstack(self._taken)).query(letters, distance_upper_bound=_AMPLE_ROOM)
        to_frame = np.minimum(letters, 1 - letters).min(axis=2)
        room = np.minimum(to_others[0], to_frame).min(axis=1).clip(max=_AMPLE_ROOM)
        if not (room >= _LEAST_ROOM).any():
            return []
        k = np.where(room >= _LEAST_ROOM, room - _PULL * detour, -np.inf).argmax()
        edge = _LEAST_ROOM * heading[k, ::-1] * [-1, 1]
        self._taken += [letters[k] - edge, letters[k] + edge]
        x, y = self._corner + spots[k] * self._size
        return [Series("label", text, color, x, y, angle=float(angles[k]))]

    def beside(self, curve: np.ndarray, text: str, color: str) -> list[Series]:
        """Just above a curve, and by preference on the view's diagonal."""
        points, angles = self._trace(curve)
        spots = points + _BESIDE * np.column_stack([-np.sin(angles), np.cos(angles)])
        return self._best(text, color, spots, angles, 3 * abs(spots[:, 0] - spots[:, 1]))

    def within(
        self,
        holds: Callable[[np.ndarray, np.ndarray], np.ndarray],
        text: str,
        color: str,
        along: np.ndarray | None = None,
    ) -> list[Series]:
        """In the region that ``holds`` x and y. It is level, or parallel to the curve ``along``."""
        spots = np.stack(np.meshgrid(_ACROSS, _ACROSS), axis=-1).reshape(-1, 2)
        spots = spots[holds(*(self._corner + spots * self._size).T)]
        if not len(spots):
            return []
        angles = np.zeros(len(spots))
        if along is not None:
            points, slopes = self._trace(along)
            angles = slopes[KDTree(points).query(spots)[1]]
        return self._best(text, color, spots, angles, np.hypot(*(spots - spots.mean(axis=0)).T))
