"""The six parameters of the stepping-stone model, their limits, and m(rho) and r(rho)."""

import math
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from explorer.inputs import ROUNDING, InputError, check_number, check_whole, parse_number, shown

Density = TypeVar("Density", float, np.ndarray)


@dataclass(frozen=True)
class Parameter:
    """What a parameter is called and how far it may go."""

    label: str
    low: float
    high: float
    logarithmic: bool
    help: str


PARAMETERS = {
    "A": Parameter(
        "Dispersal feedback", -0.9, 12, False,
        "How much crowding raises the chance of moving. A full patch sends out 1 + A times "
        "the share that a nearly empty one does.",
    ),
    "b": Parameter(
        "Feedback shape", 0.25, 4, False,
        "When crowding starts to matter for dispersal. Below 1 it acts at low density; "
        "above 1, only in nearly full patches.",
    ),
    "B": Parameter(
        "Growth feedback", -1, 12, False,
        "How much neighbours help each other to reproduce (an Allee effect). "
        "0 is plain logistic growth.",
    ),
    "m0": Parameter(
        "Dispersal rate", 0.005, 0.5, True,
        "The chance that an individual leaves a nearly empty patch in one generation.",
    ),
    "r0": Parameter(
        "Growth rate", 0.0005, 0.1, True,
        "Growth per individual and generation in a nearly empty patch.",
    ),
    "N": Parameter(
        "Patch capacity", 10, 10**9, True,
        "How many individuals one patch (a deme) holds when full.",
    ),
}  # fmt: skip


def parse_parameter(name: str, text: str, decimal: str = "") -> float:
    """A typed value of one parameter, checked against its own limits."""
    return _check(name, parse_number(name, text, whole=name == "N", decimal=decimal))


def _check(name: str, value: object) -> float:
    limits = PARAMETERS[name]
    if name == "N":
        return check_whole(name, value, int(limits.low), int(limits.high))
    return check_number(name, value, limits.low, limits.high)


def _round_down(value: float) -> str:
    """Four significant digits that do not pass ``value``, so that typing them works."""
    unit = 10.0 ** (math.floor(math.log10(value)) - 3)
    return f"{math.floor(value / unit + 1e-9) * unit:.4g}"


@dataclass(frozen=True, kw_only=True)
class Model:
    """Demes of capacity N on a line, with two neutral alleles and density rho = n / N.

        m(rho) = m0 (1 + A rho^b)            chance of leaving, half to each side
        r(rho) = r0 (1 - rho) (1 + B rho)    growth per individual and generation

    Raises ``InputError`` for a value outside its limits or an impossible combination.
    """

    A: float = 0.0
    b: float = 1.0
    B: float = 0.0
    m0: float = 0.05
    r0: float = 0.001
    N: int = 10_000

    def __post_init__(self) -> None:
        for name in PARAMETERS:
            object.__setattr__(self, name, _check(name, getattr(self, name)))
        for rate, feedback, consequence in (
            ("m0", "A", "the chance of leaving a full patch would pass 1"),
            ("r0", "B", "growth would overshoot N"),
        ):
            base, boost = getattr(self, rate), getattr(self, feedback)
            if base * (1 + boost) > 1 + ROUNDING:
                raise InputError(
                    f"{feedback} = {shown(boost)} with {rate} = {shown(base)} is impossible: "
                    f"{rate} (1 + {feedback}) = {base * (1 + boost):.13g}, so {consequence}. "
                    f"The nearest allowed values are {feedback} = {_round_down(1 / base - 1)} "
                    f"or {rate} = {_round_down(1 / (1 + boost))}."
                )

    def migration(self, density: Density) -> Density:
        """m(rho): the chance of leaving a deme in one generation."""
        return self.m0 * (1 + self.A * density**self.b)

    def growth(self, density: Density) -> Density:
        """r(rho): growth per individual and generation."""
        return self.r0 * (1 - density) * (1 + self.B * density)

    @property
    def width(self) -> float:
        """The front's natural length sqrt(m0 / (2 r0)), in demes."""
        return math.sqrt(self.m0 / (2 * self.r0))

    @property
    def fisher_speed(self) -> float:
        """The speed 2 sqrt(r0 m0 / 2) of a pulled front, in demes per generation."""
        return math.sqrt(2 * self.r0 * self.m0)

    @property
    def has_continuum(self) -> bool:
        """Whether the flux-law coefficient D(rho) is nowhere negative, as the theory needs."""
        return (self.b + 1) * self.A >= -1 - ROUNDING

    @property
    def warnings(self) -> tuple[str, ...]:
        """Where these parameters leave the ground that the model or its theory covers."""
        found = []
        if not self.has_continuum:
            found.append(
                f"The theory does not apply: with A below {-1 / (self.b + 1):.3g}, crowded "
                "patches draw individuals in (the diffusion coefficient turns negative) and "
                "there is no smooth front. The simulation still runs."
            )
        if self.m0 * (1 + (self.b + 1) * self.A) > 1 + ROUNDING:
            found.append(
                "Dispersal is so strong that neighbouring patches oscillate: m0 (1 + (b + 1) A) "
                "is above 1. Patches are capped at N, and results may depart from the theory."
            )
        if self.width < 2:
            found.append(
                f"The front is only a few patches wide (sqrt(m0 / 2 r0) = {self.width:.2g}), "
                "so the continuum theory is rough."
            )
        return tuple(found)
