"""The regime of a real expansion, from three measurements."""

import math
from dataclasses import dataclass
from statistics import NormalDist

from explorer.inputs import InputError, check_number
from explorer.reports import Summarised
from explorer.theory.regimes import NU_CRITICAL, REGIMES, regime_of, scaling_law

UNDETERMINED = "undetermined"
_CONFIDENCE = 0.95


@dataclass(frozen=True)
class Classification(Summarised):
    nu: float
    nu_low: float  # The 95% interval.
    nu_high: float
    chances: dict[str, float]  # For each regime. All of nu <= 1 counts as pulled.
    regime: str  # "undetermined" unless one regime has a chance of 95%.
    law: str  # How N_e grows with N at the central nu.
    notes: tuple[str, ...]


def _relative_error(name: str, value: float, error: float) -> float:
    if check_number(name, value, -math.inf, math.inf) <= 0:
        raise InputError(f"{name} = {value:g} must be above zero.")
    check_number(name, value, 1e-30, 1e30)
    return check_number(f"The uncertainty of {name.lower()}", error, 0, 10 * value) / value


def classify(
    *,
    speed: float,
    growth_rate: float,
    diffusion: float,
    speed_error: float = 0,
    growth_rate_error: float = 0,
    diffusion_error: float = 0,
) -> Classification:
    """nu = speed / (2 sqrt(growth_rate diffusion)), and the regimes that it allows.

    Growth and diffusion are those at low density, and all three share their units of length and
    time. Errors are independent standard errors, propagated on the logarithm.
    """
    spread = math.hypot(
        _relative_error("Speed", speed, speed_error),
        _relative_error("Growth rate", growth_rate, growth_rate_error) / 2,
        _relative_error("Diffusion coefficient", diffusion, diffusion_error) / 2,
    )
    nu = speed / (2 * math.sqrt(growth_rate * diffusion))
    notes = []
    if spread:
        log_nu = NormalDist(math.log(nu), spread)
        pulled, not_fully = log_nu.cdf(0), log_nu.cdf(math.log(NU_CRITICAL))
        chances = dict(zip(REGIMES, (pulled, not_fully - pulled, 1 - not_fully), strict=True))
    else:
        chances = {regime: float(regime == regime_of(nu)) for regime in REGIMES}
        notes.append("No uncertainty was given, so the measurements are taken as exact.")
    regime = max(chances, key=chances.__getitem__)
    if chances[regime] < _CONFIDENCE:
        regime = UNDETERMINED
        notes.append(
            "The measurements allow more than one regime. The semi-pushed band is only 6% wide, "
            "so telling them apart takes ν to within a few percent."
        )
    if nu < 1 - 1e-9:
        notes.append(
            "ν is below 1, which no steady front of an infinite population can be. A pulled front "
            "does run slower while it is young or its population is small (by about 13% in the "
            "paper's N = 10,000). A larger shortfall suggests mismatched units, a patchy habitat, "
            "or growth or diffusion that is overestimated."
        )
    factor = math.exp(NormalDist().inv_cdf(0.975) * spread)
    return Classification(
        nu, nu / factor, nu * factor, chances, regime, scaling_law(nu), tuple(notes)
    )
