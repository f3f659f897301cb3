"""Checking the numbers and words that users give, in a page, a link, a command or a script."""

import math
import numbers
import re
import secrets
from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal
from typing import Any

MAX_SEED = 2**63 - 1
MAX_ROUNDED_SEED = 10**12  # A larger one must be exactly whole.
ROUNDING = 1e-12  # A relative difference this small is left by arithmetic, and was not meant.
LONGEST_QUOTE = 40

# The handout reads its input by these same patterns, and refuses it in these same words.
PATTERNS = {
    "plain": r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?",
    "grouped": r"([+-]?[1-9]\d{0,2}([,. '’_])\d{3}(\2\d{3})*)((?!\2)[.,]0+)?",
    "ambiguous": r"\d\d\d?\.000",
}
RESPELLINGS = {"^10\\^": "1e", ",": ".", "[eE] (?=[0-9])": "e+"}  # A link reads 1e+05 as "1e 05".
REFUSALS = {
    "blank": "{name} is blank: enter a number.",
    "ambiguous": "{name} = {text} could be {small} or {large}: write it without a point.",
    "number": "{name} = {text} is not a number: write it like 0.05 or 1e6.",
    "outside": "{name} = {number} is outside {allowed}; the nearest allowed value is {nearest}.",
    "whole": "{name} = {number} is not a whole number; the nearest allowed value is {nearest}.",
    "seed": f"seed = {{text}} is not a whole number from 0 to {MAX_SEED}.",
    "choice": "{name} = {text} is not one of {choices}.",
}
_PLAIN, _GROUPED, _AMBIGUOUS = (re.compile(each, re.ASCII) for each in PATTERNS.values())


class InputError(ValueError):
    """Input that cannot be used. The message is one line that names the value and the remedy.

    It is a ``ValueError``.

    Examples
    --------
    >>> from explorer import InputError, Model
    >>> try:
    ...     Model(A=20)
    ... except InputError as error:
    ...     print(error)
    A = 20 is outside -0.9 to 12; the nearest allowed value is 12.
    """


def quote(value: object) -> str:
    """A user's value as it appears in a message: on one line and of bounded length."""
    text = str(value)
    return repr(text if len(text) <= LONGEST_QUOTE else text[:LONGEST_QUOTE] + "…")


def _refusal(kind: str, **parts: object) -> InputError:
    return InputError(REFUSALS[kind].format(**parts))


def _plain(name: str, text: str, whole: bool, decimal: str) -> str:
    """A typed number as Python spells it."""
    cleaned = " ".join(text.split()).replace("−", "-")
    if not cleaned:
        raise _refusal("blank", name=name)
    grouped = _GROUPED.fullmatch(cleaned)
    if grouped and (
        grouped[3] or grouped[4] or grouped[2] not in ",." or (whole and grouped[2] != decimal)
    ):
        if not decimal and _AMBIGUOUS.fullmatch(cleaned):
            small, large = cleaned[:-4], cleaned.replace(".", "")
            raise _refusal("ambiguous", name=name, text=quote(text), small=small, large=large)
        cleaned = grouped[1].replace(grouped[2], "")
    for pattern, replacement in RESPELLINGS.items():
        cleaned = re.sub(pattern, replacement, cleaned)
    if not _PLAIN.fullmatch(cleaned) or not math.isfinite(float(cleaned)):
        raise _refusal("number", name=name, text=quote(text))
    return cleaned


def parse_number(name: str, text: str, *, whole: bool = False, decimal: str = "") -> float:
    """Read a typed number: ``0.05``, ``0,05``, ``1e6``, ``10^6`` or ``1,000,000``.

    A lone point or comma before three digits groups thousands in a whole number (``10,000``) and
    is the decimal mark in any other (``3,325``). ``decimal`` is that mark, where it is known.
    """
    return float(_plain(name, text, whole, decimal))


def parse_share(name: str, text: str) -> float:
    """A typed number that may be a percentage: ``0.05`` or ``5%``."""
    number, percent, rest = text.partition("%")
    if not percent or rest.strip():
        return parse_number(name, text)
    return float(Decimal(_plain(name, number, False, "")) / 100)


def shown(number: float) -> str:
    """A number in a refusal, with enough digits to tell it from any that would be taken."""
    return f"{number:.15g}"


def _scalar(value: Any) -> Any:
    """The content of an array that holds one number and has no axes."""
    return value[()] if getattr(value, "shape", None) == () and hasattr(value, "flat") else value


def _rounding(value: object) -> float:
    """The relative error that arithmetic may have left in a number of this type."""
    return 5e-7 if str(getattr(value, "dtype", "")) == "float32" else ROUNDING


def check_number(name: str, value: object, low: float, high: float) -> float:
    """``value`` as a float, if it lies from ``low`` to ``high`` or misses by a rounding error."""
    allowed, value = f"{low:g} to {high:g}", _scalar(value)
    if isinstance(value, bool) or not isinstance(value, numbers.Real | Decimal) or value != value:
        raise InputError(f"{name} = {quote(value)} is not a number from {allowed}.")
    try:
        number = float(value)
    except OverflowError:
        number = -math.inf if value < 0 else math.inf
    nearest = min(max(number, low), high)
    near_zero = 1e-15 if nearest == 0 else 0
    if not math.isclose(number, nearest, rel_tol=_rounding(value), abs_tol=near_zero):
        parts = {"number": shown(number), "allowed": allowed, "nearest": f"{nearest:g}"}
        raise _refusal("outside", name=name, **parts)
    return nearest + 0.0  # Turns -0.0 into 0.0.


def check_whole(name: str, value: object, low: int, high: int) -> int:
    """``value`` as an int, if but for rounding it is whole and lies from ``low`` to ``high``."""
    number = check_number(name, value, low, high)
    if abs(number - round(number)) > min(_rounding(value) * max(abs(number), 1), 0.01):
        raise _refusal("whole", name=name, number=shown(number), nearest=round(number))
    return round(number)


def check_seed(value: object, decimal: str = "") -> int:
    """A seed from a number or from text, which never passes through a float that would round it."""
    seed: Any = _scalar(value)
    with suppress(ValueError, TypeError, ArithmeticError):
        if isinstance(seed, str):
            seed = Decimal(_plain("seed", seed, True, decimal or "."))
        is_whole = hasattr(seed, "__int__") and seed == int(seed)
        seed = int(seed) if is_whole else check_whole("seed", seed, 0, MAX_ROUNDED_SEED)
    # From 2^53 on a float has gaps, and only a round one, such as 1e18, is surely as it was meant.
    if isinstance(value, float) and 2**53 <= value <= MAX_SEED and Decimal(shown(value)) != seed:
        raise InputError(
            f"seed = {quote(value)} is a float so large that it may have lost digits: "
            "give it as an int or as text."
        )
    if isinstance(seed, int) and 0 <= seed <= MAX_SEED:
        return seed
    raise _refusal("seed", text=quote(value))


def seed_or_fresh(seed: object) -> int:
    return secrets.randbelow(10**9) if seed is None else check_seed(seed)


def check_choice(name: str, value: object, choices: Sequence[str]) -> str:
    """``value``, if it is one of ``choices``."""
    if not isinstance(value, str) or value not in choices:
        raise _refusal("choice", name=name, text=quote(value), choices=", ".join(choices))
    return value
