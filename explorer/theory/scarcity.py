"""Fronts with too few individuals to have an N_e.

A front of speed v gains N v individuals in a generation, and K = N v / 2 measures how little chance
disturbs it. For a pulled front that is N r0 sqrt(m0 / (2 r0)). At a small K, diversity is lost
within single patches before the front has moved on, so H falls fast at first and ever more slowly
later. ``verification/scarcity.py`` measures where that begins.
"""

import math

from explorer.model import Model
from explorer.support.formatting import digits
from explorer.support.inputs import ROUNDING

LEAST_K = 3


def least_N(speed: float) -> int:
    """The capacity from which a front of this speed has an N_e, rounded up to two digits."""
    needed = 2 * LEAST_K / speed * (1 - ROUNDING)
    unit = 10 ** max(math.floor(math.log10(needed)) - 1, 0)
    return int(math.ceil(needed / unit) * unit)


def scarcity(model: Model, speed: float) -> str:
    """Why a front of this speed has no N_e, and what to change. It is empty if it has one."""
    if model.N * speed / 2 >= LEAST_K * (1 - ROUNDING):
        return ""
    return (
        "N_e is not well defined here: so few individuals lead the front that diversity is lost "
        "fast at first and ever more slowly later, with no one lifetime. "
        f"Raise N to {least_N(speed):,} or more, or speed the front up with more dispersal or "
        f"growth (K = {digits(model.N * speed / 2, 2)}, and it needs {LEAST_K})."
    )
