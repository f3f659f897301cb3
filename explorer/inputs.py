"""Checking the numbers and words that users give, in a page, a link, a command or a script."""

import math
import numbers
import re
from collections.abc import Sequence

MAX_SEED = 2**63 - 1

_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.IGNORECASE | re.ASCII)
_GROUPED = re.compile(r"([+-]?[1-9]\d{0,2}([,. '’_])\d{3}(\2\d{3})*)((?!\2)[.,]0+)?", re.ASCII)


class InputError(ValueError):
    """Input that cannot be used. The message is one line that names the value and the remedy."""


def quote(value: object) -> str:
    """A user's value as it appears in a message: on one line and of bounded length."""
    text = str(value)
    return repr(text if len(text) <= 40 else text[:40] + "…")


def parse_number(name: str, text: str, *, whole: bool = False, decimal: str = "") -> float:
    """Read a typed number: ``0.05``, ``0,05``, ``1e6``, ``10^6`` or ``1,000,000``.

    A lone point or comma before three digits groups thousands in a whole number (``10,000``) and
    is the decimal mark in any other (``3,325``). ``decimal`` is that mark, where it is known.
    """
    cleaned = " ".join(text.split()).replace("−", "-")
    if not cleaned:
        raise InputError(f"{name} is blank: enter a number.")
    grouped = _GROUPED.fullmatch(cleaned)
    if grouped and (
        grouped[3] or grouped[4] or grouped[2] not in ",." or (whole and grouped[2] != decimal)
    ):
        if not decimal and re.fullmatch(r"\d\d\d?\.000", cleaned):
            raise InputError(
                f"{name} = {quote(text)} could be {cleaned[:-4]} or {cleaned.replace('.', '')}: "
                "write it without a point."
            )
        cleaned = grouped[1].replace(grouped[2], "")
    cleaned = re.sub(r"^10\^", "1e", cleaned).replace(",", ".")
    if not _PLAIN.fullmatch(cleaned) or not math.isfinite(float(cleaned)):
        raise InputError(f"{name} = {quote(text)} is not a number: write it like 0.05 or 1e6.")
    return float(cleaned)


def check_number(name: str, value: object, low: float, high: float) -> float:
    """``value`` as a float, if it lies from ``low`` to ``high``."""
    allowed = f"{low:g} to {high:g}"
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or value != value:
        raise InputError(f"{name} = {quote(value)} is not a number from {allowed}.")
    number = float(value)
    if not low <= number <= high:
        raise InputError(
            f"{name} = {number:.12g} is outside {allowed}; "
            f"the nearest allowed value is {min(max(number, low), high):g}."
        )
    return number + 0.0  # Turns -0.0 into 0.0.


def check_whole(name: str, value: object, low: int, high: int) -> int:
    """``value`` as an int, if it is whole and lies from ``low`` to ``high``."""
    number = check_number(name, value, low, high)
    if not number.is_integer():
        raise InputError(
            f"{name} = {number:.12g} is not a whole number; "
            f"the nearest allowed value is {round(number)}."
        )
    return int(number)


def check_seed(value: object) -> int:
    """A seed from an int or its digits. It never passes through a float, which would round it."""
    if isinstance(value, str) and re.fullmatch(r"\s*[0-9]{1,19}\s*", value):
        value = int(value)
    if isinstance(value, numbers.Integral) and 0 <= int(value) <= MAX_SEED:
        return int(value)
    raise InputError(f"seed = {quote(value)} is not a whole number from 0 to {MAX_SEED}.")


def check_choice(name: str, value: object, choices: Sequence[str]) -> str:
    """``value``, if it is one of ``choices``."""
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} = {quote(value)} is not one of {', '.join(choices)}.")
    return value
