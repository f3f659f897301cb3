"""The regime of a real expansion, from three measurements."""

import math
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from explorer.support.reports import Result
from explorer.theory.regimes import REGIMES, scaling_law
from explorer.theory.request import ClassifyRequest
from explorer.theory.thresholds import LEVELS, Threshold, thresholds, tip_speed

UNDETERMINED = "undetermined"
_CONFIDENCE = 0.95
# The plausible habitats, which are as far as the corrections reach: the least K, the least width in
# patches, and the range of growth in a generation.
_LEAST_K, _NARROWEST, _SLOWEST, _FASTEST = 3, 0.15, 0.0005, 0.7
_IDEAL = tuple(Threshold(math.log(nu), 0) for nu in LEVELS)
_FAR_TOO_SLOW = 0.7  # A nu that no front has, in any habitat that the corrections reach.
_REACH = NormalDist().inv_cdf(0.975)
# What a user may leave out, with how it moves the speed.
_UNKNOWNS = {
    "N": "a small population can be 25% slower or more",
    "the spacing of patches": "a patchy habitat can be 50% faster",
    "the generation time": "a population that turns over quickly is in effect a small one",
}


@dataclass(frozen=True)
class Classification(Result):
    """The regime that ``classify`` found for a real expansion, and how sure that is.

    Attributes
    ----------
    nu
        The speed over Fisher's speed. It is corrected if N, spacing and generation time are given.
    nu_low, nu_high
        The ends of its 95% interval. Without those three, it spans all plausible habitats.
    chances
        The chance of each regime, by name. All of nu <= 1 counts as pulled. Regimes that cannot be
        told apart without knowing more of the habitat share their chance equally.
    regime
        "pulled", "semi-pushed" or "fully-pushed" if one has a chance of 95%, and otherwise
        "undetermined".
    law
        How N_e grows with N, in words. It is "undetermined" when the regime is.
    notes
        If no regime is named, which ones remain and what would decide.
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
    """The corrections for one habitat."""

    edges: tuple[Threshold, ...] | None  # None if they are beyond reach, and ``obstacle`` says why.
    tip: float  # The speed of the tip alone, over Fisher's.
    by_diffusion: float  # The power of D in that speed. The rest belongs to r.
    obstacle: str


def _habitat(width: float, rate: float, K: float) -> _Habitat:
    """``width`` is sqrt(D / r) in patches, and ``rate`` is r times a generation."""
    limits = {
        "the population is so small that drift outruns growth": K < _LEAST_K,
        "the front is much narrower than a patch": width < _NARROWEST,
        "the population more than doubles in a generation": rate > _FASTEST,
    }
    causes = [cause for cause, applies in limits.items() if applies]
    edges = None if causes else thresholds(*(float(f"{x:.3g}") for x in (width, rate, K)))
    obstacle = causes[0] if causes else "patches this coarse hold a front back, whatever its laws"
    width, rate = max(width, 0.01), min(rate, 10)
    tip = tip_speed(width, rate)
    by_diffusion = 0.5 + math.log(tip / tip_speed(width / 1.01, rate)) / 0.02
    return _Habitat(edges, tip, min(max(by_diffusion, 0), 0.6), obstacle)


def _habitats(request: ClassifyRequest) -> list[_Habitat]:
    """The one that was described, or the extremes of whatever was left out."""
    r, N, spacing, generation = (
        request.growth_rate,
        request.N,
        request.spacing,
        request.generation_time,
    )
    length = math.sqrt(request.diffusion / r)
    widths = [length / spacing] if spacing else [_NARROWEST, math.inf]
    rates = [r * generation] if generation else [_SLOWEST, _FASTEST]
    sizes = (
        [N * r * generation * length / (spacing or 1)] if N and generation else [_LEAST_K, math.inf]
    )
    # A front is fastest where it is narrow and large, and slowest where it is wide and small.
    extremes = dict.fromkeys([(min(widths), max(sizes)), (max(widths), min(sizes))])
    return [_habitat(width, rate, K) for width, K in extremes for rate in rates]


def _corrected(
    log_ratio: float, edges: tuple[Threshold, ...], sides: float, spread: float
) -> float:
    """nu, or the end of its interval that lies ``sides`` standard errors away."""
    means = np.maximum.accumulate([each.mean for each in edges])
    shift = np.interp(log_ratio, means, np.log(LEVELS) - means)
    error = np.interp(log_ratio, means, [each.error for each in edges])
    return math.exp(log_ratio + shift + sides * math.hypot(error, spread))


@dataclass(frozen=True)
class _Reading:
    """What the measurements mean in one habitat."""

    nu: float
    low: float
    high: float
    pulled: float  # The chance of that regime.
    not_fully_pushed: float


def _reading(ratio: float, errors: list[float], habitat: _Habitat) -> _Reading:
    """``ratio`` is the plain one of the speeds, and ``errors`` are relative ones of v, r and D."""
    by_v, by_r, by_D = errors
    spread = math.hypot(by_v, by_r * (1 - habitat.by_diffusion), by_D * habitat.by_diffusion)
    edges, log_ratio = habitat.edges or _IDEAL, math.log(ratio / habitat.tip)
    nu, low, high = (_corrected(log_ratio, edges, sides, spread) for sides in (0, -_REACH, _REACH))
    if habitat.edges is None:
        return _Reading(nu, low, high, 1 / 3, 2 / 3)
    first, second = (
        NormalDist(log_ratio, math.hypot(spread, x.error)).cdf(x.mean) for x in edges[:2]
    )
    return _Reading(nu, low, high, first, max(first, second))


def _in_any_habitat(
    readings: list[_Reading], may_be_tiny: bool
) -> tuple[list[str], dict[str, float]]:
    """The regimes that some habitat leaves possible, and the chances in the least favourable one.

    A population that ``may_be_tiny`` can be as slow as it likes, whatever its regime.
    """
    pulled = [each.pulled for each in readings] + [0] * may_be_tiny
    below_fully = [each.not_fully_pushed for each in readings] + [0] * may_be_tiny
    most = max(pulled), max(below_fully) - min(pulled), 1 - min(below_fully)
    chances = dict(zip(REGIMES, most, strict=True))
    remaining = [name for name in REGIMES if chances[name] > (1 - _CONFIDENCE) / 2]
    rest = 1 - sum(chances[name] for name in REGIMES if name not in remaining)
    return remaining, chances | dict.fromkeys(remaining, rest / len(remaining))


def _what_would_decide(remaining: list[str], unknown: list[str]) -> str:
    possible = "any regime" if len(remaining) == len(REGIMES) else " or ".join(remaining)
    effects = ", and ".join(_UNKNOWNS[name] for name in unknown[:2])
    names = " and ".join(filter(None, [", ".join(unknown[:-1]), unknown[-1]]))
    return (
        f"This speed allows {possible}. The semi-pushed band is only 6% wide, and the habitat can "
        f"move the speed by more: {effects}. Give {names} to narrow it down."
    )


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
    a patchy one faster. So without the last three arguments, it names only a regime that holds in
    every plausible habitat, which in practice is a front far faster than Fisher's speed.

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
        The individuals in a full patch, or in a unit of length if there is no ``spacing``.
    spacing
        The distance between patches. For a smooth habitat, give any length far below the front's
        width, and the N that it holds.
    generation_time
        The time that a generation takes.

    Returns
    -------
    Classification

    Examples
    --------
    >>> from explorer import classify
    >>> measured = dict(speed=2.6, speed_error=0.05, growth_rate=0.5, diffusion=2)
    >>> classify(**measured).regime
    'undetermined'
    >>> classify(**measured, N=5000, spacing=1, generation_time=0.2).regime
    'fully-pushed'
    """
    request = ClassifyRequest.of(locals())
    errors = [request.relative_error(name) for name in ("speed", "growth_rate", "diffusion")]
    ratio = request.speed / (2 * math.sqrt(request.growth_rate * request.diffusion))
    given = request.N, request.spacing, request.generation_time
    unknown = [name for name, value in zip(_UNKNOWNS, given, strict=True) if value is None]
    habitats = _habitats(request)
    readings = [_reading(ratio, errors, habitat) for habitat in habitats]
    low, high = min(each.low for each in readings), max(each.high for each in readings)
    if unknown:
        nu = ratio
        remaining, chances = _in_any_habitat(readings, not (N and generation_time))
        doubt = _what_would_decide(remaining, unknown)
    else:
        (only,) = readings
        nu, semi_pushed = only.nu, only.not_fully_pushed - only.pulled
        chances = dict(
            zip(REGIMES, (only.pulled, semi_pushed, 1 - only.not_fully_pushed), strict=True)
        )
        doubt = (
            "The measurements allow more than one regime. The semi-pushed band is only 6% wide, "
            "so telling them apart takes ν to within a few percent."
        )
    regime = max(chances, key=chances.__getitem__)
    if not any(habitat.edges for habitat in habitats):
        regime, doubt = UNDETERMINED, f"No regime can be named: {habitats[0].obstacle}."
    elif high < _FAR_TOO_SLOW:
        regime = UNDETERMINED
        doubt = "This is far slower than a pulled front: check the units, r and D."
    elif chances[regime] < _CONFIDENCE:
        regime = UNDETERMINED
    notes = [doubt] if regime == UNDETERMINED else []
    if not any(errors):
        notes.append("No uncertainty was given, so the measurements are taken as exact.")
    return Classification(
        nu=nu,
        nu_low=min(low, nu),
        nu_high=max(high, nu),
        chances=chances,
        regime=regime,
        law=UNDETERMINED if regime == UNDETERMINED else scaling_law(nu),
        notes=tuple(notes),
        nu_uncorrected=None if unknown else ratio,
    )
