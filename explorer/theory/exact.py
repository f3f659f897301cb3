"""Fronts that can be solved in closed form. All of them use the flux law."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import beta

from explorer.model.definition import ALONG_FRONT
from explorer.support.inputs import InputError, check_choice, check_number
from explorer.support.reports import Drawing, Result


@dataclass(frozen=True)
class ExactWave(Result):
    """A front that is solved in closed form, in the units that were given to ``exact_wave``.

    Attributes
    ----------
    diffusion
        The function D(rho) of the flux law, in length squared per time.
    growth
        The function r(rho), per individual and time.
    speed
        The front's speed, in length per time.
    ne
        N_e, as a time. It is None unless the front is fully-pushed and advances.
    front_diffusion
        D_f, in length squared per time. It is None when ``ne`` is.
    position_of
        The profile: a function from the density to its position, plus any constant. It is None
        where no closed form is known.

    Examples
    --------
    >>> from explorer import exact_wave, solve_wave
    >>> exact = exact_wave("cubic", 0.2)
    >>> solved = solve_wave(exact.diffusion, exact.growth)
    >>> round(exact.speed, 5), round(solved.speed, 5)
    (0.42426, 0.42426)
    """

    diffusion: Callable[[np.ndarray], np.ndarray]
    growth: Callable[[np.ndarray], np.ndarray]
    speed: float
    ne: float | None = None
    front_diffusion: float | None = None
    position_of: Callable[[np.ndarray], np.ndarray] | None = None

    _charts = {kind: Drawing("shapes.of_exact", name) for kind, name in ALONG_FRONT.items()}
    _charts_of_several = _charts


# Each family's D, r and z(rho), for its numbers.
_CURVES: dict[str, Callable[..., np.ndarray]] = {
    "linear D": lambda rho, D0, a: D0 * (1 + a * rho),
    "linear r": lambda rho, r0: r0 * (1 - rho),
    "linear z": lambda rho, length, a: length * ((1 + a) * np.log1p(-rho) - np.log(rho)),
    "cubic D": lambda rho, D0: D0 + 0 * rho,
    "cubic r": lambda rho, r0, threshold: r0 * (1 - rho) * (rho - threshold),
    "cubic z": lambda rho, k: np.log(1 / rho - 1) / k,
    "pq D": lambda rho, D0, q: D0 * rho**q,
    "pq r": lambda rho, r0, p, k: r0 * rho ** (p - 1) * (1 - rho**k),
    "pq z": lambda rho, length, q: length * np.log1p(-(rho**q)),
}


@dataclass(frozen=True)
class _Curve:
    """A function of the density which, unlike a closure, can be pickled and compared."""

    name: str
    numbers: tuple[float, ...]

    def __call__(self, rho: np.ndarray) -> np.ndarray:
        return _CURVES[self.name](rho, *self.numbers)


def _linear(D0: float, r0: float, N: float, a: float) -> ExactWave:
    """D = D0 (1 + a rho) and r = r0 (1 - rho), solved by Kawasaki and others. Here a = 2A."""
    a = check_number("a", a, -1, 1e6)
    rates = _Curve("linear D", (D0, a)), _Curve("linear r", (r0,))
    if a < 2:
        return ExactWave(*rates, 2 * math.sqrt(r0 * D0))
    length, ne, wandering = math.sqrt(2 * D0 / (r0 * a)), None, None
    if a > 4:
        tangent = math.tan(2 * math.pi / a)
        ne = 3 * math.pi * N * length * a**2 / (tangent * (a - 1) * (a + 4))
        wandering = length * a * (a + 4) * (3 * a + 4) * tangent / (40 * math.pi * N * (a + 1))
    return ExactWave(
        *rates,
        math.sqrt(r0 * D0) * (math.sqrt(a / 2) + math.sqrt(2 / a)),
        ne,
        wandering,
        _Curve("linear z", (length, a)),
    )


def _cubic(D0: float, r0: float, N: float, threshold: float) -> ExactWave:
    """D = D0 and r = r0 (1 - rho)(rho - threshold). A negative threshold is -1 / B."""
    threshold = check_number("threshold", threshold, -1e6, 0.99)
    rates = _Curve("cubic D", (D0,)), _Curve("cubic r", (r0, threshold))
    if threshold < -0.5:
        return ExactWave(*rates, 2 * math.sqrt(-threshold * r0 * D0))
    k, c, ne, wandering = math.sqrt(r0 / (2 * D0)), 1 - 2 * threshold, None, None
    if 0 < c < 1.5:
        ne = N * beta(2 - c, c) ** 2 / (k * beta(3 - 2 * c, 2 * c))
        wandering = beta(3 - 2 * c, 3 + 2 * c) / (2 * N * k * beta(2 - c, 2 + c) ** 2)
    return ExactWave(*rates, c * k * D0, ne, wandering, _Curve("cubic z", (k,)))


def _power(D0: float, r0: float, N: float, p: float, q: float) -> ExactWave:
    """D = D0 rho^q and r = r0 rho^(p - 1) (1 - rho^k), k = p + q - 1 (Petrovskii and Li)."""
    p, q = check_number("p", p, 0, 100), check_number("q", q, 0, 100)
    k = p + q - 1
    if k <= 0:
        raise InputError(f"p + q = {p + q:g} has no front: it must be above 1.")
    speed, c = math.sqrt(r0 * D0 / (p + q)), (q + 1) / k
    noise = beta(c, 2 + 2 / k) - beta(c + 1 / k, 2 + 2 / k)
    return ExactWave(
        _Curve("pq D", (D0, q)),
        _Curve("pq r", (r0, p, k)),
        speed,
        N * D0 / (speed * k) * beta(c, 1 / k) ** 2 / beta(c, 2 / k),
        k * D0 / (2 * N * speed) * noise / beta(1 / k, 2 + 1 / k) ** 2,
        _Curve("pq z", (D0 / (q * speed), q)) if p == 1 else None,
    )


_FAMILIES: dict[str, tuple[Callable[..., ExactWave], tuple[str, ...]]] = {
    "linear": (_linear, ("a",)),
    "cubic": (_cubic, ("threshold",)),
    "pq": (_power, ("p", "q")),
}


def exact_wave(
    family: str, *values: float, D0: float = 1, r0: float = 1, N: float = 1
) -> ExactWave:
    """One of three models whose fronts are known in closed form. All use the flux law.

    Parameters
    ----------
    family
        "linear" has D = D0 (1 + a rho) and r = r0 (1 - rho).
        "cubic" has D = D0 and r = r0 (1 - rho)(rho - threshold).
        "pq" has D = D0 rho^q and r = r0 rho^(p - 1) (1 - rho^(p + q - 1)).
    values
        The family's numbers, which have no unit: a (at least -1), or threshold (up to 0.99), or p
        and q (from 0 to 100, with a sum above 1).
    D0
        The scale of diffusion, in length squared per time. The default is 1.
    r0
        The scale of growth, per time. The default is 1.
    N
        The individuals in a unit of length at full density. The default is 1.

    Returns
    -------
    ExactWave

    Examples
    --------
    >>> from explorer import exact_wave
    >>> exact_wave("linear", 8).speed
    2.5
    """
    solve, names = _FAMILIES[check_choice("family", family, tuple(_FAMILIES))]
    if len(values) != len(names):
        raise InputError(f"The {family} model takes {' and '.join(names)}.")
    scales = {"D0": D0, "r0": r0, "N": N}
    return solve(*(check_number(name, x, 1e-30, 1e30) for name, x in scales.items()), *values)
