"""The regime of a real expansion, from three measurements."""

import math
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from explorer.support.reports import Result
from explorer.theory.regimes import REGIMES, regime_of, scaling_law
from explorer.theory.request import ClassifyRequest
from explorer.theory.thresholds import LEVELS, Threshold, thresholds, tip_speed

UNDETERMINED = "undetermined"
_CONFIDENCE = 0.95
_LEAST_K, _NARROWEST, _FASTEST = 3, 0.15, 0.7  # As far as the corrections reach.
_IDEAL = tuple(Threshold(math.log(nu), 0) for nu in LEVELS)
_ASSUMED = (
    "This assumes an infinite population in a smooth habitat. A small population can be 25% slower "
    "and a patchy one 30% faster, while the semi-pushed band is 6% wide, so the regime may be "
    "wrong. Give N, the spacing of patches and the generation time to correct for that."
)


@dataclass(frozen=True)
class Classification(Result):
    """The regime that ``classify`` found for a real expansion, and how sure that is.

    Attributes
    ----------
    nu
        The speed over Fisher's speed, corrected for N, spacing and generation time if given.
    nu_low, nu_high
        The ends of its 95% interval.
    chances
        The chance of each regime, by name. All of nu <= 1 counts as pulled. They are equal where
        the habitat is beyond the corrections' reach.
    regime
        "pulled", "semi-pushed" or "fully-pushed" if one has a chance of 95%, and otherwise
        "undetermined".
    law
        How N_e grows with N, in words. It is "undetermined" when the regime is.
    notes
        What was assumed, and why no regime is named if none is.
    nu_uncorrected
        The plain ratio of the speeds, or None if ``nu`` is that already.

    Examples
    --------
    >>> from explorer import classify
    >>> found = classify(speed=2.06, speed_error=0.1, growth_rate=0.5, diffusion=2)
    >>> round(found.nu, 2), found.regime, found.law
    (1.03, 'undetermined', 'undetermined')
    """

    nu: float
    nu_low: float
    nu_high: float
    chances: dict[str, float]
    regime: str
    law: str
    notes: tuple[str, ...]
    nu_uncorrected: float | None = None


@dataclass(frozen=True)
class _Habitat:
    """What the corrections come to."""

    edges: tuple[Threshold, ...] | None = _IDEAL
    tip: float = 1  # The speed of the tip alone, over Fisher's.
    by_diffusion: float = 0.5  # The power of D in that speed. The rest belongs to r.
    notes: tuple[str, ...] = (_ASSUMED,)


def _habitat(
    r: float, D: float, N: float | None, spacing: float | None, generation: float | None
) -> _Habitat:
    length = math.sqrt(D / r)
    width = length / spacing if spacing else math.inf
    rate = r * (generation or 0)
    K = math.inf
    if N is not None:
        K = N * r * (generation or 1) * length / (spacing or 1)
    assumptions = {
        "an infinite population (a small one can be 25% slower)": N is None,
        "a smooth habitat (a patchy one can be 30% faster)": spacing is None,
        "that N is per unit of length": spacing is None and N is not None,
        "continuous growth": generation is None,
        "that the population is renewed once in a unit of time": N and generation is None,
    }
    assumed = [text for text, applies in assumptions.items() if applies]
    notes: tuple[str, ...] = (f"This assumes {', and '.join(assumed)}.",) if assumed else ()
    limits = {
        "the population is so small that drift outruns growth": K < _LEAST_K,
        "the front is much narrower than a patch": width < _NARROWEST,
        "the population more than doubles in a generation": rate > _FASTEST,
    }
    causes = [cause for cause, applies in limits.items() if applies]
    edges = None if causes else thresholds(*(float(f"{x:.3g}") for x in (width, rate, K)))
    if edges is None:
        cause = causes[0] if causes else "patches this coarse hold a front back, whatever its laws"
        notes += (f"No regime can be named: {cause}.",)
    width, rate = max(width, 0.01), min(rate, 10)
    tip = tip_speed(width, rate)
    by_diffusion = 0.5 + math.log(tip / tip_speed(width / 1.01, rate)) / 0.02
    return _Habitat(edges, tip, min(max(by_diffusion, 0), 0.6), notes)


def _corrected(
    log_ratio: float, edges: tuple[Threshold, ...], sides: float, spread: float
) -> float:
    """nu, or the end of its interval that lies ``sides`` standard errors away."""
    means = np.maximum.accumulate([each.mean for each in edges])
    shift = np.interp(log_ratio, means, np.log(LEVELS) - means)
    error = np.interp(log_ratio, means, [each.error for each in edges])
    return math.exp(log_ratio + shift + sides * math.hypot(error, spread))


def classify(
    *,
    speed: float,
    growth_rate: float,
    diffusion: float,
    speed_error: float = ClassifyRequest.speed_error,
    growth_rate_error: float = ClassifyRequest.growth_rate_error,
    diffusion_error: float = ClassifyRequest.diffusion_error,
    N: float | None = None,
    spacing: float | None = None,
    generation_time: float | None = None,
) -> Classification:
    """Whether a real expansion is pulled or pushed, from its speed, growth and diffusion.

    It finds nu = speed / (2 sqrt(growth_rate diffusion)) and the regimes that this allows. Use one
    unit of length and one of time throughout. A small population is slower than its nu implies and
    a patchy one faster, so give the last three arguments if you know them.

    Parameters
    ----------
    speed
        The speed of the expansion, in length per time.
    growth_rate
        Growth at low density, as a continuous rate per time: ln(1 + r0) for each generation.
    diffusion
        The diffusion coefficient at low density, in length squared per time.
    speed_error, growth_rate_error, diffusion_error
        One standard error of each, in its unit. They are taken as independent, and propagated on
        the logarithm. The default is 0.
    N
        The individuals in a full patch, or in a unit of length if there is no ``spacing``. By
        default the population is infinite.
    spacing
        The distance between patches. By default the habitat is smooth.
    generation_time
        The time that a generation takes. By default growth is continuous.

    Returns
    -------
    Classification

    Examples
    --------
    >>> from explorer import classify
    >>> found = classify(speed=3, speed_error=0.1, growth_rate=0.5, diffusion=2)
    >>> found.nu, found.regime
    (1.5, 'fully-pushed')
    """
    request = ClassifyRequest.of(locals())
    by_v, by_r, by_D = map(request.relative_error, ("speed", "growth_rate", "diffusion"))
    plain = speed / (2 * math.sqrt(growth_rate * diffusion))
    given = request.N, request.spacing, request.generation_time
    is_corrected = any(each is not None for each in given)
    habitat = _habitat(growth_rate, diffusion, *given) if is_corrected else _Habitat()
    spread = math.hypot(by_v, by_r * (1 - habitat.by_diffusion), by_D * habitat.by_diffusion)
    edges, ratio, notes = habitat.edges or _IDEAL, math.log(plain / habitat.tip), []
    reach = NormalDist().inv_cdf(0.975)
    nu, low, high = (_corrected(ratio, edges, sides, spread) for sides in (0, -reach, reach))
    if habitat.edges is None:
        chances = dict.fromkeys(REGIMES, 1 / 3)
    elif spread or is_corrected:
        first, second = (
            NormalDist(ratio, math.hypot(spread, x.error)).cdf(x.mean) for x in edges[:2]
        )
        second = max(first, second)
        chances = dict(zip(REGIMES, (first, second - first, 1 - second), strict=True))
    else:
        chances = {regime: float(regime == regime_of(plain)) for regime in REGIMES}
    if not spread:
        notes.append("No uncertainty was given, so the measurements are taken as exact.")
    regime = max(chances, key=chances.__getitem__)
    if chances[regime] < _CONFIDENCE:
        regime = UNDETERMINED
    if regime == UNDETERMINED and habitat.edges:
        notes.append(
            "The measurements allow more than one regime. The semi-pushed band is only 6% wide, "
            "so telling them apart takes ν to within a few percent."
        )
    if not is_corrected and plain < 1 - 1e-9:
        notes.append(
            "ν is below 1, which no steady front of an infinite population can be. A pulled front "
            "does run slower while it is young or its population is small (by about 13% in the "
            "paper's N = 10,000). A larger shortfall suggests mismatched units, a patchy habitat, "
            "or growth or diffusion that is overestimated."
        )
    elif high < 0.7 and habitat.edges:
        regime = UNDETERMINED
        notes.append("This is far slower than a pulled front: check the units, r and D.")
    if not is_corrected:
        factor = math.exp(reach * spread)
        nu, low, high = plain, plain / factor, plain * factor
    law = UNDETERMINED if regime == UNDETERMINED else scaling_law(nu)
    return Classification(
        nu, low, high, chances, regime, law, (*habitat.notes, *notes),
        plain if is_corrected else None,
    )  # fmt: skip
