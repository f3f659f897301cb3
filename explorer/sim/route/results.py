"""What ``route`` reports."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from explorer.model import Model
from explorer.sim.route.request import RouteRequest
from explorer.support.reports import GENERATIONS, SPEED, Result, against
from explorer.support.version import __version__


@dataclass(frozen=True, kw_only=True)
class Route(Result):
    """What ``route`` measured, as means over the runs in which the whole route was settled.

    Intervals are 95% ones for those means. Distances are in demes from the homeland's edge.

    Attributes
    ----------
    model
        The model that was simulated.
    distance
        Of the margin, which is the last deme.
    habitat_speed
        Of the habitat's edge, or None if all of it was open.
    introductions
        Each as the text "generation:distance:newcomers".
    alleles, founders
        How many alleles the homeland had, and whether they were "mixed" or "placed".
    seed
        The seed that repeats it.
    replicates
        The number of independent runs.
    heterozygosity, heterozygosity_low, heterozygosity_high
        H in the last deme, in the generation when it was first half full. Among the founders it is
        1 - 1 / alleles.
    alleles_left, alleles_left_low, alleles_left_high
        The number of alleles in that deme then.
    generations, generations_low, generations_high
        The time until then.
    halving_distance, halving_distance_low, halving_distance_high
        Where H at settling first falls to half of the founders'. It is None beyond the margin.
        Founders that are placed have neither this nor any prediction.
    predicted_halving_distance
        The same from the theory, without newcomers. It is None unless it is good to 15%, which
        takes a front that is held by the habitat's edge, or one with a long N_e.
    predicted_decay_distance
        The distance in which H falls by a factor of e once the front has formed, from the theory
        and without newcomers. It too is None unless it is good to 15%.
    precision
        Half the width of the interval of ``heterozygosity``.
    warnings
        Doubts about the model or the runs, as sentences.
    version
        The version of Front Explorer that made this result.
    profiles
        Arrays with a value for each "distance": H at "settling", and H as a "survey" would find it
        when the whole route has just been settled, and "alleles_left" at settling, each with "_low"
        and "_high". "predicted" is the theory's H.
        Where the theory knows only how fast H falls, "late_slope" has that slope laid
        through the measured H. What is unknown is NaN.

    Examples
    --------
    >>> from explorer import Model, route
    >>> found = route(Model(m0=0.2, r0=0.05, N=1000), distance=40, seed=1)
    >>> round(found.heterozygosity, 1), found.profiles["survey"].shape
    (0.2, (40,))
    """

    model: Model
    distance: int
    habitat_speed: float | None
    introductions: tuple[str, ...]
    alleles: int = 2
    founders: str = "mixed"
    seed: int
    replicates: int = 0
    heterozygosity: float | None = None
    heterozygosity_low: float | None = None
    heterozygosity_high: float | None = None
    alleles_left: float | None = None
    alleles_left_low: float | None = None
    alleles_left_high: float | None = None
    generations: float | None = None
    generations_low: float | None = None
    generations_high: float | None = None
    halving_distance: float | None = None
    halving_distance_low: float | None = None
    halving_distance_high: float | None = None
    predicted_halving_distance: float | None = None
    predicted_decay_distance: float | None = None
    precision: float | None = None
    warnings: tuple[str, ...] = ()
    version: str = __version__
    profiles: dict[str, np.ndarray] = field(default_factory=dict, repr=False, compare=False)

    _units = {
        "habitat_speed": SPEED,
        "generations": GENERATIONS,
        **dict.fromkeys(("distance", "halving_distance"), "demes"),
        **dict.fromkeys(("predicted_halving_distance", "predicted_decay_distance"), "demes"),
    }
    _charts = RouteRequest.charts
    _charts_of_several = _charts | {"heterozygosity": against("heterozygosity")}
    _conditions = "distance", "habitat_speed", "introductions", "alleles", "founders"

    def _summary(self) -> dict[str, Any]:
        return self._record() | {"version": None, "introductions": self.introductions or None}
