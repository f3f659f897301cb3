"""m(rho) and r(rho). The theory, every kernel and the charts take them from here.

``law`` is anything that has the parameters as attributes: a model, or numbers or arrays in their
place. ``sim/kernel/rates.py`` compiles ``migration`` and ``growth`` as they stand, so they keep to
one expression of + - * / and ``rho**law.b``.
"""

import copy
from types import SimpleNamespace
from typing import Any


def migration(law: Any, rho: Any) -> Any:
    """m(rho): the chance of leaving a deme in one generation."""
    return law.m0 * (1 + law.A * rho**law.b)


def growth(law: Any, rho: Any) -> Any:
    """r(rho): growth per individual and generation."""
    return law.r0 * (1 - rho) * (1 + law.B * rho)


def diffusion(law: Any, rho: Any) -> Any:
    """D(rho) = d(rho m / 2) / d rho, the flux law's coefficient. A test holds it to m."""
    return migration(SimpleNamespace(**vars(law) | {"A": (law.b + 1) * law.A}), rho) / 2


def changed(law: Any, **values: Any) -> Any:
    """The same law with other values, which may be arrays or lie outside the limits."""
    twin = copy.copy(law)
    vars(twin).update(values)
    return twin
