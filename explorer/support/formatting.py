"""Numbers as people read them."""

import math

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def digits(value: float, significant: int = 3) -> str:
    """``12,300``, ``0.00871`` or ``8.03 × 10⁶``."""
    if value == math.inf:
        return "infinite"
    if value == 0 or not math.isfinite(value):
        return f"{value:g}"
    mantissa, _, power = f"{value:.{significant - 1}e}".partition("e")
    exponent = int(power)
    if -4 < exponent < 6:
        return f"{float(f'{mantissa}e{power}'):,.{max(significant - 1 - exponent, 0)}f}"
    return f"{mantissa} × {power_of_ten(exponent)}"


def power_of_ten(exponent: int) -> str:
    return f"10{str(exponent).translate(_SUPERSCRIPTS)}"


def supported(value: float, low: float | None, high: float | None) -> tuple[str, str]:
    """A value and its interval, with only the digits that the interval supports."""
    if low is None or high is None or not low < high:
        return digits(value, 2), ""
    if not math.isfinite(value + high - low):
        return digits(value, 2), f"{digits(low, 2)} to {digits(high, 2)}"
    # The last digit shown is the half-width's first, or its second if the first is small.
    place = math.floor(math.log10((high - low) / 2 / 3))

    def rounded(number: float) -> str:
        return digits(number, min(max(math.floor(math.log10(abs(number) or 1)) - place + 1, 1), 7))

    return rounded(value), f"{rounded(low)} to {rounded(high)}"


def exact(value: float) -> str:
    """The shortest text that reads back as this number."""
    return str(int(value)) if float(value).is_integer() else repr(float(value))


def brief(value: float | str) -> str:
    """A parameter or a typed law, for a label."""
    return (value or "built-in") if isinstance(value, str) else f"{value:g}"


def duration(seconds: float) -> str:
    for unit, size in ("days", 86400), ("hours", 3600), ("minutes", 60):
        if seconds >= 2 * size:
            return f"{digits(round(seconds / size), 2).removesuffix('.0')} {unit}"
    return f"{max(round(seconds), 2)} seconds"


def limit(value: float) -> str:
    """A limit or a default, as it can be typed: ``0.5``, ``10,000`` or ``1e9``."""
    if value == int(value) and abs(value) < 1e6:
        return f"{value:,.0f}" if abs(value) >= 10_000 else f"{value:.0f}"
    return f"{value:g}".replace("e+0", "e").replace("e+", "e").replace("e-0", "e-")
