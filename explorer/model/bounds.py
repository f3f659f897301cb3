"""Where on [0, 1] a formula leaves its limits, however narrow the place.

Interval arithmetic bounds the formula over a whole cell of densities. Cells whose bounds are in
doubt are split, until the doubt is gone or one of their points is seen to be at fault.
"""

from typing import Any

import numpy as np

from explorer.model.formula import Expression, evaluate, values

Range = tuple[Any, Any]
_SLACK = 1e-3  # Bounds are loose, so a peak this little past a limit is left to the points.
_ROUNDING = 1e-9
_MOST_CELLS = 100_000


def _hull(*corners: Any) -> Range:
    both = np.broadcast_arrays(*corners)
    return np.min(both, axis=0), np.max(both, axis=0)


def _unless(doubt: Any, found: Range) -> Range:
    return np.where(doubt, -np.inf, found[0]), np.where(doubt, np.inf, found[1])


def _multiply(x: Range, y: Range) -> Range:
    return _hull(*(np.multiply(a, b) for a in x for b in y))


def _inverse(x: Range) -> Range:
    ends = np.where(x[1] == 0, -np.inf, np.divide(1, x[1])), np.divide(1, x[0] + 0.0)
    return _unless((x[0] < 0) & (x[1] > 0), ends)


def _power(x: Range, y: Range) -> Range:
    if not np.ndim(y[0]) and float(y[0]).is_integer():
        low, high = _hull(*(np.power(end, abs(y[0])) for end in x))
        if y[0] and y[0] % 2 == 0:
            low = np.where((x[0] < 0) & (x[1] > 0), 0, low)
        return (low, high) if y[0] >= 0 else _inverse((low, high))
    return _unless(x[0] < -1e-7, _hull(*(np.power(np.maximum(a, 0), b) for a in x for b in y)))


_INTERVALS: dict[str, Any] = {
    "number": lambda value: (np.float64(value),) * 2,
    "add": lambda x, y: (x[0] + y[0], x[1] + y[1]),
    "subtract": lambda x, y: (x[0] - y[1], x[1] - y[0]),
    "multiply": _multiply,
    "divide": lambda x, y: _multiply(x, _inverse(y)),
    "power": _power,
    "negative": lambda x: (-x[1], -x[0]),
    "positive": lambda x: x,
    "sqrt": lambda x: _power(x, (0.5, 0.5)),
    "exp": lambda x: (np.exp(x[0]), np.exp(x[1])),
    "log": lambda x: (np.log(x[0]), np.log(x[1])),
    "tanh": lambda x: (np.tanh(x[0]), np.tanh(x[1])),
}


def _search(expression: Expression, low: float, high: float) -> tuple[float, bool] | None:
    """A density, and whether it is surely at fault or only still in doubt."""
    edges = np.linspace(0, 1, 1025)[None]
    for _ in range(12):  # Down to cells of 10^-13.
        found = values(expression, edges)
        excess = np.nan_to_num(np.maximum(low - found, found - high), nan=np.inf)
        if excess.max() > _ROUNDING:
            return float(edges.flat[excess.argmax()]), True
        left, right = edges[:, :-1].ravel(), edges[:, 1:].ravel()
        with np.errstate(all="ignore"):
            least, most = evaluate(expression, (left, right), _INTERVALS)
        doubt = ~((least >= low - _SLACK) & (most <= high + _SLACK)) & (left < right)
        if not doubt.any():
            return None
        edges = np.linspace(left[doubt], right[doubt], 9, axis=1)
        if edges.size > _MOST_CELLS:
            break
    return float(edges[0, 4]), False


def pole_of(expression: Expression) -> float | None:
    """A density at which the formula is no finite number, or cannot be shown to be one."""
    found = _search(expression, -1e100, 1e100)
    return found and found[0]


def outside_unit(expression: Expression) -> float | None:
    """A density at which a finite formula is below 0 or above 1."""
    found = _search(expression, 0, 1)
    return found[0] if found and found[1] else None
