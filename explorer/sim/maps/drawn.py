"""A map as the text that a link holds. ``assets/scripts/terrain.js`` reads and writes the same.

The text is a scene's name or a size such as "120x80", and then perhaps a colon and what has been
painted over that. The painting is a list of runs of demes, row by row from the top. Each run is the
number 5 (length - 1) + its kind, in digits of five bits with the lowest first. A sixth bit says
that another digit follows. Links are stored, so neither this format nor a scene may change.
"""

import re
import string
import tomllib
from functools import cache, lru_cache
from itertools import groupby
from typing import Any

import numpy as np

from explorer.support.assets import read_asset
from explorer.support.inputs import InputError, quote

WALL, POOR, OPEN, HOME, UNCHANGED = KINDS = range(5)
SHARES = 0, 0.1, 1, 1  # Of N, in a deme of each kind.
DIGITS = string.ascii_uppercase + string.ascii_lowercase + string.digits + "-_"
LONGEST_SIDE, LONGEST_TEXT = 256, 6000
FORM = r"(?:([a-z]+)|([1-9]\d{0,2})x([1-9]\d{0,2}))(?::([\w-]*))?"
REFUSALS = {
    "map": "{name} = {text} is neither a scene's name nor a whole drawn map.",
    "detail": f"That map has too much detail for a link, which holds {LONGEST_TEXT:,} characters.",
}
_MORE = 32


@cache
def scenes() -> dict[str, dict[str, Any]]:
    """Each has its ``map`` as such a text, and may have ``labels``."""
    return tomllib.loads(read_asset("maps.toml"))


def coded(kinds: np.ndarray) -> str:
    rows, columns = kinds.shape
    text = f"{columns}x{rows}:"
    for kind, run in groupby(kinds.ravel().tolist()):
        number = len(KINDS) * (len(list(run)) - 1) + kind
        while number >= _MORE:
            number, digit = divmod(number, _MORE)
            text += DIGITS[_MORE + digit]
        text += DIGITS[number]
    return text


def is_drawn(text: str) -> bool:
    """Whether it is meant as such a text, and not as a file's name."""
    found = re.fullmatch(FORM, text, re.ASCII)
    return bool(found and (found[2] or found[1] in scenes()))


def brief(name: str) -> str:
    """A habitat's name for a caption or a column, which have no room for a painting."""
    base, _, painted = name.partition(":")
    return f"drawn over {base}" if painted and is_drawn(name) else name


@lru_cache(maxsize=256)
def kinds_in(text: str, name: str = "map") -> np.ndarray:
    """Indexed [row, column]. It is shared, so it cannot be changed."""
    if len(text) > LONGEST_TEXT:
        raise InputError(REFUSALS["detail"])
    refusal = InputError(REFUSALS["map"].format(name=name, text=quote(text)))
    if not is_drawn(text):
        raise refusal
    scene, columns, rows, painted = re.fullmatch(FORM, text).groups()  # type: ignore[union-attr]
    if scene:
        kinds = kinds_in(scenes()[scene]["map"]).copy()
    elif max(int(rows), int(columns)) <= LONGEST_SIDE:
        kinds = np.full((int(rows), int(columns)), OPEN, np.uint8)
    else:
        raise refusal
    start, number, unit = 0, 0, 1
    for digit in map(DIGITS.index, painted or ""):
        number, unit = number + digit % _MORE * unit, unit * _MORE
        if digit < _MORE:
            more, kind = divmod(number, len(KINDS))
            if kind != UNCHANGED:
                kinds.ravel()[start : min(start + more + 1, kinds.size)] = kind
            start, number, unit = min(start + more + 1, kinds.size + 1), 0, 1
    if painted and (start != kinds.size or unit > 1):  # As when a link has been cut short.
        raise refusal
    kinds.flags.writeable = False
    return kinds
