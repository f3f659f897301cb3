"""The three regimes, and how N_e grows with N in each."""

import math

PULLED, SEMI_PUSHED, FULLY_PUSHED = REGIMES = ("pulled", "semi-pushed", "fully-pushed")

NU_CRITICAL = 3 / (2 * math.sqrt(2))
_TOLERANCE = 1e-7  # A front on a boundary, to the solver's accuracy, gets the weaker regime.


def regime_of(nu: float) -> str:
    if nu <= 1 + _TOLERANCE:
        return PULLED
    return SEMI_PUSHED if nu <= NU_CRITICAL + _TOLERANCE else FULLY_PUSHED


def tail_exponent(nu: float) -> float:
    """2s / (1 - s) with s = sqrt(1 - 1 / nu^2). The tip sweeps the front at a rate N^-this."""
    s = math.sqrt(max(1 - 1 / nu**2, 0))
    return 2 * s / (1 - s) if s < 1 else math.inf


def alpha_of(nu: float) -> float:
    """The power of N in N_e: 0 (a logarithm) when pulled, 1 when fully pushed."""
    return 0.0 if regime_of(nu) == PULLED else min(tail_exponent(nu), 1.0)


def scaling_law(nu: float) -> str:
    """How N_e grows with N, for large N."""
    laws = {PULLED: "ln³ N", SEMI_PUSHED: f"N^{alpha_of(nu):.2f}", FULLY_PUSHED: "N"}
    return laws[regime_of(nu)]
