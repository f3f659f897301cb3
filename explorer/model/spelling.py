"""Formulas as people, spreadsheets and word processors write them, put in one plain spelling."""

import re

from explorer.support.inputs import InputError

FUNCTIONS = "exp", "log", "sqrt", "tanh"
_KNOWN = "rho", "ρ", *FUNCTIONS
_SIGNS = str.maketrans("−–×·⋅÷[]{}", "--***/()()")
_LOWERED = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")
_TOKEN = re.compile(r"[\d.]+(?:[eE][+-]?\d+)?|[^\W\d]\w*|\*\*|\S")


def _is_number(token: str) -> bool:
    return token[0] in "0123456789."


def _check_brackets(text: str) -> None:
    expected = []
    for sign in text:
        if sign in "([{":
            expected.append(")]}"["([{".index(sign)])
        elif sign in ")]}" and (not expected or expected.pop() != sign):
            raise InputError("its brackets do not match")
    if expected:
        raise InputError("its brackets do not match")


def _name(match: re.Match[str]) -> str:
    token = match[0]
    if token.lower() == "ln":
        return "log"
    if token.lower() in _KNOWN:
        return token.lower()
    if token.isidentifier():
        raise InputError(f"{token[:40]!r} is unknown")
    return token


def _without_last_term(tokens: list[str]) -> list[str]:
    """Without the last number, rho, bracket or call, and without its sign."""
    tokens, depth = list(tokens), 0
    while tokens:
        depth += {")": 1, "(": -1}.get(tokens.pop(), 0)
        if depth == 0:
            break
    if tokens and tokens[-1] in FUNCTIONS:
        tokens.pop()
    if len(tokens) > 1 and tokens[-1] in ("+", "-") and tokens[-2] in ("/", "^", "**"):
        tokens.pop()
    return tokens


def _is_doubtful(before: list[str]) -> bool:
    """Whether a product that goes on from here may belong to a divisor or to an exponent.

    People mean both things by 1/2rho and by 2^3rho, but only one by rho^2(1 - rho).
    """
    rest = _without_last_term(before)
    if len(rest) > 1 and rest[-1] in ("^", "**"):
        return _is_number(rest[-2]) or _is_doubtful(rest[:-1])
    return rest[-1:] == ["/"]


def _with_products(text: str) -> str:
    """With a * wherever one is implied, as in 2rho and 0.01(1 - rho)."""
    tokens: list[str] = []
    places = []
    for match in _TOKEN.finditer(text):
        token = match[0]
        ends_term = bool(tokens) and (_is_number(tokens[-1]) or tokens[-1] in ("rho", "ρ", ")"))
        if ends_term and _is_number(token):
            raise InputError(f"a * is missing before {token[:40]!r}")
        if ends_term and token in ("(", *_KNOWN):
            if _is_doubtful(tokens):
                raise InputError(f"leaving out a * before {token!r} could be read in two ways")
            tokens.append("*")
            places.append(match.start())
        tokens.append(token)
    for place in reversed(places):
        sign = "* " if text[place - 1] == " " else "*"
        text = text[:place] + sign + text[place:]
    return text


def plain_spelling(text: str) -> str:
    """The formula with only numbers, rho, + - * / ^, round brackets and ``FUNCTIONS``.

    One that is written so already comes back unchanged, since stored sweeps depend on its text.
    An ``InputError`` gives only the cause, for the caller to put in a sentence.
    """
    _check_brackets(text)
    text = " ".join(text.split()).lstrip("'=").translate(_SIGNS)
    text = re.sub("⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+", lambda power: "^" + power[0].translate(_LOWERED), text)
    text = re.sub(r"(?<=\d),(?=\d)", ".", text)
    return _with_products(_TOKEN.sub(_name, text))
