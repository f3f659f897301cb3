"""Shooting in the phase plane.

With the flux J = -D rho', a front of speed v obeys J dJ/drho = v J - D r rho. In the variables
x = ln(rho / (1 - rho)), y = J / (rho (1 - rho)) and F = D r / (1 - rho), the ends are fixed points:

    dy/dx = v - F / y - (1 - 2 rho) y

The steep branch from the tip is stable going up in x, and the branch from the bulk going down.
The front is where they meet, at x = 0.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq
from scipy.special import expit

from explorer.support.compiler import helper, kernel
from explorer.support.priority import give_way


@dataclass(frozen=True)
class Mesh:
    """Evenly spaced values of x, from the tip to the bulk."""

    step: float
    middle: int  # The index of x = 0.
    density: np.ndarray

    @classmethod
    def spanning(cls, tip: float, bulk: float, step: float) -> "Mesh":
        middle = round(-tip / step)
        return cls(step, middle, expit(np.arange(-middle, round(bulk / step) + 1) * step))


FINE = Mesh.spanning(-80, 20, 0.02)  # Far enough for rho^(1/4) to vanish at the tip.


@helper
def _follow(
    speed: float, force: np.ndarray, density: np.ndarray, step: float, stop: int, y: np.ndarray
) -> None:
    """Fill ``y`` up to index ``stop``: from the tip if ``step`` is positive, else from the bulk.

    The fourth-order backward difference formula copes with the stiff bulk of B = -1, and its
    implicit step is only a quadratic. A branch that falls to zero stays there.
    """
    if step > 0:
        start, direction = 0, 1
        y0 = (speed + math.sqrt(max(speed**2 - 4 * force[0], 0))) / 2
    else:
        start, direction = len(force) - 1, -1
        y0 = (math.sqrt(speed**2 + 4 * max(force[start], 0)) - speed) / 2
    y[start] = y1 = y2 = y3 = y0
    t = step * 12 / 25
    for i in range(start + direction, stop + direction, direction):
        a, c = 1 + t * (1 - 2 * density[i]), t * force[i]
        b = (48 * y0 - 36 * y1 + 16 * y2 - 3 * y3) * (1 / 25) + t * speed
        root = math.sqrt(b * b - 4 * a * c)
        value = (b + root) * (0.5 / a) if b > 0 else 2 * c / (b - root)
        if not value > 0 or (y0 == 0 and c >= 0):
            value = y0 = y1 = y2 = 0.0
        y[i], y0, y1, y2, y3 = value, value, y0, y1, y2


@kernel
def _shoot(
    speeds: np.ndarray,
    forces: np.ndarray,
    density: np.ndarray,
    step: float,
    meet: int,
    y: np.ndarray,
    gaps: np.ndarray,
) -> None:
    for row in range(len(speeds)):
        _follow(speeds[row], forces[row], density, step, meet, y)
        from_tip = y[meet]
        _follow(speeds[row], forces[row], density, -step, meet, y)
        gaps[row] = from_tip - y[meet]


def _run(mesh: Mesh, speeds: np.ndarray, forces: np.ndarray, meet: int) -> tuple[np.ndarray, ...]:
    y, gaps = np.empty(len(mesh.density)), np.empty(len(speeds))
    _shoot(np.array(speeds, float), np.array(forces, float), mesh.density, mesh.step, meet, y, gaps)
    give_way()
    return y, gaps


def mismatch(mesh: Mesh, speeds: np.ndarray, forces: np.ndarray) -> np.ndarray:
    """The tip's branch less the bulk's, for each speed and row of F. It rises with the speed."""
    return _run(mesh, speeds, forces, mesh.middle)[1]


def trajectory(speed: float, force: np.ndarray, *, steep: bool) -> np.ndarray:
    """y on the fine mesh: both branches if ``steep``, else the bulk's all the way to the tip."""
    return _run(FINE, np.array([speed]), force[None], FINE.middle if steep else 0)[0]


def selected_speed(force: np.ndarray) -> float:
    """The speed at which the branches meet, or the Fisher speed if they meet at none above it."""

    def gap(speed: float) -> float:
        return float(mismatch(FINE, np.array([speed]), force[None])[0])

    fastest = 2.01 * math.sqrt(np.abs(force).max())
    slowest = 2 * math.sqrt(force[0]) if force[0] >= 0 else -fastest
    if gap(slowest) >= 0:
        return slowest
    return float(brentq(gap, slowest, fastest, xtol=1e-13 * fastest))
