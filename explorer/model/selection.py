"""Allele 1's advantage. It is no part of a ``Model``, since N_e and genealogies need neutrality.

fitness      the second draw uses f (1 + s) / (1 + s f), and the total is as before
growth       allele 1 grows by 1 + (1 + s) r(rho)
dispersal    allele 1 leaves with the chance (1 + s) m(rho)
"""

import math
from dataclasses import dataclass
from typing import Annotated

from explorer.model.definition import Model, round_down
from explorer.support.inputs import ROUNDING, InputError, check_choice, check_number, shown
from explorer.support.options import Choice, Share

LEAST_S, MOST_S = -0.999, 100
TRAITS = "fitness", "growth", "dispersal"
_MOST_ROOM = 4

Advantage = Annotated[
    float, Share("allele 1's advantage, negative if harmful", LEAST_S, MOST_S, label="Advantage s")
]
Trait = Annotated[
    str, Choice("the trait in which allele 1 has its advantage", TRAITS, label="Trait")
]
_AT_START = "allele 1's share at the start"
Frequency = Annotated[
    float, Share(_AT_START, 1e-6, 1 - 1e-6, label="Share of allele 1 at the start")
]


@dataclass(frozen=True)
class Selection:
    s: float = 0.0
    trait: str = "fitness"

    def __post_init__(self) -> None:
        check_choice("trait", self.trait, TRAITS)
        object.__setattr__(self, "s", check_number("s", self.s, LEAST_S, MOST_S))

    def on(self, trait: str) -> float:
        """The advantage in this trait."""
        return self.s if trait == self.trait else 0.0

    @property
    def room(self) -> float:
        """How many times as wide or as fast the front may become, and so its box."""
        factor = 1 + self.on("growth") + self.on("dispersal")
        return min(math.sqrt(max(factor, 1 / factor)), _MOST_ROOM)

    @property
    def settings(self) -> dict[str, float | str]:
        """For a caption or a file. A neutral run has none."""
        return {"s": self.s, "trait": self.trait} if self.s else {}

    def check(self, model: Model) -> "Selection":
        """Itself, if every probability stays within 0 and 1 in this model."""
        most = most_s(model, self.trait)
        if 1 + self.s > (1 + most) * (1 + ROUNDING):
            consequence = {
                "growth": "allele 1 would overshoot N, or lose more than all its individuals",
                "dispersal": "allele 1's chance of leaving a patch would pass 1",
            }[self.trait]
            raise InputError(
                f"s = {shown(self.s)} for {self.trait} is impossible in this model: {consequence}. "
                f"The nearest allowed value is {round_down(most) if most > ROUNDING else 0}."
            )
        return self


NEUTRAL = Selection()


def most_s(model: Model, trait: str) -> float:
    """The largest advantage that leaves every probability possible."""
    import numpy as np  # A command refuses a bad s before it imports NumPy.

    if trait == "fitness":
        return MOST_S
    rho = np.linspace(0, 1, 2049)
    if trait == "dispersal":
        used = model.migration(rho).max()
    else:
        rho[-1] -= 1e-6  # At 1 there is neither growth nor room.
        r = model.growth(rho)
        used = max((rho * r / (1 - rho)).max(), -r.min())
    return float(min(max(1 / max(used, 1e-9) - 1, 0), MOST_S))


def possible_s(model: Model, trait: str, wanted: float) -> float:
    """The nearest value of two digits that is well within the limits."""
    return float(f"{min(max(wanted, -0.9), 0.9 * most_s(model, trait), 1):.2g}")
