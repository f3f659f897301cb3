"""The parameters of the stepping-stone model, and their limits."""

import math
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any, TypeVar

from explorer.model import law
from explorer.support.inputs import ROUNDING, InputError, quote, shown
from explorer.support.options import Number, Whole
from explorer.support.reports import Drawing, Joint, Result, against, only

if TYPE_CHECKING:  # A command refuses a bad model before it imports NumPy.
    import numpy as np

# The order in which links and results files hold the parameters. It is a format, so it is fixed.
STORED = "A", "b", "B", "m0", "r0", "N"
# The laws that can be typed, and the parameters whose place each then takes.
LAWS = {"migration": ("A", "b", "m0"), "growth": ("B", "r0")}
EVERYONE = 0.999  # A chance of leaving that is as good as 1.
# The kinds of chart along a front, and the array that each shows.
ALONG_FRONT = {"profile": "density", "ancestors": "ancestors", "drift": "drift"}
NARROWEST = 2  # Patches. The continuum theory is rough for a front of less than this width.
WARNINGS = {
    "outside": "The theory does not apply: with A below {lowest}, crowded patches draw individuals "
    "in (the diffusion coefficient turns negative) and there is no smooth front. The simulation "
    "still runs.",
    "oscillates": "Dispersal is so strong that neighbouring patches oscillate: m0 (1 + (b + 1) A) "
    "is above 1. Patches are capped at N, and results may depart from the theory.",
    "narrow": "The front is only a few patches wide (sqrt(m0 / 2 r0) = {width}), so the continuum "
    "theory is rough.",
}
# Each rate, the feedback that it limits, and what would happen beyond that limit.
LIMITED = (
    ("m0", "A", "the chance of leaving a full patch would pass 1"),
    ("r0", "B", "growth would overshoot N"),
)
IMPOSSIBLE = (
    "{feedback} = {boost} with {rate} = {base} is impossible: {rate} (1 + {feedback}) = {product}, "
    "so {consequence}. The nearest allowed values are {feedback} = {top_boost} "
    "or {rate} = {top_base}."
)

Density = TypeVar("Density", float, "np.ndarray")


def _parameter(
    default: float, label: str, low: float, high: float, help: str, *, logarithmic: bool = False
) -> Any:
    """A field of ``Model``. The flags, controls, link keys and columns all follow from it."""
    kind = Whole if isinstance(default, int) else Number
    option = kind(help, low, high, logarithmic, default=default, label=label)
    return field(default=default, metadata={"option": option})


def parse_parameter(name: str, text: str, decimal: str = "") -> float:
    """A typed value of one parameter, checked against its own limits."""
    option = PARAMETERS[name]
    return option.check(name, option.parse(name, text, decimal))


def round_down(value: float) -> str:
    """Four significant digits that do not pass ``value``, so that typing them works."""
    unit = 10.0 ** (math.floor(math.log10(value)) - 3)
    return f"{math.floor(value / unit + 1e-9) * unit:.4g}"


@dataclass(frozen=True, kw_only=True)
class Model(Result):
    """A population that expands along a row of patches (demes) and carries two neutral alleles.

    A deme with n individuals has the density rho = n / N. In each generation::

        m(rho) = m0 (1 + A rho^b)           is the chance of leaving, half to each side
        r(rho) = r0 (1 - rho)(1 + B rho)    is the growth per individual

    A model cannot be changed. ``dataclasses.replace`` makes one that differs from it.

    Parameters
    ----------
    A
        Dispersal feedback, from -0.9 to 12. A full deme sends out 1 + A times the share that a
        nearly empty one does. The default is 0.
    b
        The shape of that feedback, from 0.25 to 4. Below 1 it acts at low density, and above 1
        only in nearly full demes. The default is 1.
    B
        Growth feedback (an Allee effect), from -1 to 12. The default, 0, is logistic growth.
    m0
        The chance of leaving a nearly empty deme in one generation, from 0.005 to 0.5. The default
        is 0.05.
    r0
        Growth per individual and generation in a nearly empty deme, from 0.0005 to 0.1. The
        default is 0.001.
    N
        The individuals in a full deme, from 10 to 10^9. The default is 10,000.

    Raises
    ------
    InputError
        If a value is outside its limits, or if m0 (1 + A) or r0 (1 + B) is above 1.

    Examples
    --------
    >>> from explorer import Model
    >>> model = Model(A=3, N=10**6)
    >>> model.migration(0.0), model.migration(1.0)
    (0.05, 0.2)
    >>> model.width, model.fisher_speed
    (5.0, 0.01)
    >>> model.changes()
    {'A': 3.0, 'N': 1000000}
    """

    A: float = _parameter(
        0.0, "Dispersal feedback", -0.9, 12,
        "How much crowding raises the chance of moving. A full patch sends out 1 + A times "
        "the share that a nearly empty one does.",
    )  # fmt: skip
    b: float = _parameter(
        1.0, "Feedback shape", 0.25, 4,
        "When crowding starts to matter for dispersal. Below 1 it acts at low density; "
        "above 1, only in nearly full patches.",
    )  # fmt: skip
    B: float = _parameter(
        0.0, "Growth feedback", -1, 12,
        "How much neighbours help each other to reproduce (an Allee effect). "
        "0 is plain logistic growth.",
    )  # fmt: skip
    m0: float = _parameter(
        0.05, "Dispersal rate", 0.005, 0.5,
        "The chance that an individual leaves a nearly empty patch in one generation.",
        logarithmic=True,
    )  # fmt: skip
    r0: float = _parameter(
        0.001, "Growth rate", 0.0005, 0.1,
        "Growth per individual and generation in a nearly empty patch.",
        logarithmic=True,
    )  # fmt: skip
    N: int = _parameter(
        10_000, "Patch capacity", 10, 10**9,
        "How many individuals one patch (a deme) holds when full.",
        logarithmic=True,
    )  # fmt: skip

    _charts = {
        "ratio": Drawing("shading.ratio"),
        "ne": Drawing("shading.ne"),
        "phase": Drawing("phase.place"),
        "laws": Drawing("laws.both"),
        "migration": Drawing("laws.migration"),
        "growth": Drawing("laws.growth"),
        "along-A": Drawing("laws.along", "A"),
        "along-B": Drawing("laws.along", "B"),
        **{kind: Drawing("shapes.of_model", name) for kind, name in ALONG_FRONT.items()},
    }
    _charts_of_several = {
        "ne": against("ne"),
        "phase": Joint("places.places"),
        **only(_charts, "laws", "migration", "growth", "along-A", "along-B", *ALONG_FRONT),
    }

    def __post_init__(self) -> None:
        for name, option in PARAMETERS.items():
            object.__setattr__(self, name, option.check(name, getattr(self, name)))
        for rate, feedback, consequence in LIMITED:
            base, boost = getattr(self, rate), getattr(self, feedback)
            if base * (1 + boost) > 1 + ROUNDING:
                raise InputError(
                    IMPOSSIBLE.format(
                        rate=rate,
                        feedback=feedback,
                        base=shown(base),
                        boost=shown(boost),
                        product=f"{base * (1 + boost):.13g}",
                        consequence=consequence,
                        top_boost=round_down(1 / base - 1),
                        top_base=round_down(1 / (1 + boost)),
                    )
                )

    def migration(self, density: Density) -> Density:
        """m(rho): the chance of leaving a deme in one generation.

        Parameters
        ----------
        density
            rho = n / N, from 0 to 1, as a number or an array.
        """
        return law.migration(self, density)

    def growth(self, density: Density) -> Density:
        """r(rho): growth per individual and generation.

        Parameters
        ----------
        density
            rho = n / N, from 0 to 1, as a number or an array.
        """
        return law.growth(self, density)

    def diffusion(self, density: Density) -> Density:
        """D(rho) = d(rho m / 2) / d rho, in demes^2 per generation. It sets speed and shape.

        Parameters
        ----------
        density
            rho = n / N, from 0 to 1, as a number or an array.
        """
        return law.diffusion(self, density)

    def changes(self) -> dict[str, Any]:
        """The parameters that are not at their defaults, by name."""
        return {
            x.name: getattr(self, x.name)
            for x in fields(self)
            if getattr(self, x.name) != x.default
        }

    def in_use(self) -> dict[str, Any]:
        """The parameters and typed laws by name, without those that a typed law replaces."""
        return {name: value for name, value in self._record().items() if value is not None}

    @property
    def rate(self) -> float:
        """The pace of growth, per generation, which is r0."""
        return self.growth(0.0)

    @property
    def width(self) -> float:
        """The front's natural length sqrt(m0 / (2 r0)), in demes."""
        return math.sqrt(self.migration(0.0) / (2 * self.growth(0.0)))

    @property
    def fisher_speed(self) -> float:
        """The speed 2 sqrt(r0 m0 / 2) of a pulled front, in demes per generation."""
        return math.sqrt(2 * self.growth(0.0) * self.migration(0.0))

    @property
    def has_continuum(self) -> bool:
        """Whether the flux-law coefficient D(rho) is nowhere negative, as the theory needs."""
        return self.diffusion(1.0) >= -ROUNDING * self.diffusion(0.0)

    @property
    def oscillates(self) -> bool:
        """Whether dispersal is so strong that neighbouring demes swing against each other."""
        return 2 * self.diffusion(1.0) > 1 + ROUNDING

    @property
    def empties_demes(self) -> bool:
        """Whether everyone leaves a deme at some density."""
        return self.migration(1.0) > EVERYONE

    @property
    def warnings(self) -> tuple[str, ...]:
        """Where these parameters leave the ground that the model or its theory covers."""
        holds = {
            "outside": not self.has_continuum,
            "oscillates": self.oscillates,
            "narrow": self.width < NARROWEST,
        }
        numbers = {"lowest": f"{-1 / (self.b + 1):.3g}", "width": f"{self.width:.2g}"}
        return tuple(WARNINGS[name].format(**numbers) for name in holds if holds[name])


PARAMETERS: dict[str, Number] = {x.name: x.metadata["option"] for x in fields(Model)}


def check_model(value: object, name: str = "model") -> Model:
    if not isinstance(value, Model):
        raise InputError(f"{name} must be a Model, such as Model(A=1.5), not {quote(value)}.")
    return value


def later_changes(model: Model) -> dict[str, Any]:
    """What a stored form must hold beside ``STORED``: any later parameter that is in use."""
    return {name: value for name, value in sorted(model.changes().items()) if name not in STORED}
