"""The built-in laws at b = 1, in the form that is fitted.

A and B are ratios, which blow up where a sparse population hardly moves or grows. So a law is
fitted as two rates, that of an empty patch and that of a full one, each times a polynomial in rho.
Those polynomials come from ``explorer/model/law.py``.
"""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import Polynomial
from numpy.polynomial.polynomial import polyfit

from explorer.model import Model, law

RHO = Polynomial([0, 1])
_DEGREE = 2


def _polynomial(rate: Callable[[Model, np.ndarray], np.ndarray], feedback: int) -> Polynomial:
    rho, unit = np.linspace(0, 1, _DEGREE + 1), law.changed(Model(), m0=1, r0=1)
    values = rate(law.changed(unit, A=feedback, B=feedback), rho)
    return Polynomial(polyfit(rho, values, _DEGREE).round(12)).trim()


def _terms(rate: Callable[[Model, np.ndarray], np.ndarray]) -> tuple[Polynomial, Polynomial]:
    """A feedback of -1 leaves only the empty patch's term, and one of 0 gives both equally."""
    empty = _polynomial(rate, -1)
    return empty, _polynomial(rate, 0) - empty


MIGRATION, GROWTH = _terms(law.migration), _terms(law.growth)
ROOM = _polynomial(law.growth, 0)  # Growth without feedback.
