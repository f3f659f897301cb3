"""What ``sectors`` reports."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from explorer.model import Model
from explorer.sim.plane.request import SectorsRequest
from explorer.support.reports import SPEED, Result, against, only
from explorer.support.version import __version__


@dataclass(frozen=True, kw_only=True)
class Sectors(Result):
    """What ``sectors`` measured, as means over the replicates.

    Intervals are 95% ones for those means. They need two replicates, and are otherwise None.

    Attributes
    ----------
    model
        The model that was simulated.
    s, trait
        Allele 1's advantage, and what it was in.
    frequency
        Its share at the start.
    shape
        "strip" or "colony".
    width
        Demes across the strip or the dish.
    generations
        The length of the runs. Colonies are all read shortly before the first reaches an edge.
    seed
        The seed that repeats it.
    replicates
        The number of independent runs.
    speed
        The slope of the position after the first 10% of the run, in demes per generation.
    speed_low, speed_high
        The ends of its interval.
    heterozygosity
        At the end, the chance that two individuals of one deme carry different alleles, over the
        line or ring of demes that is nearest half density.
    heterozygosity_low, heterozygosity_high
        The ends of its interval.
    sectors
        At the end, along the picture's edge. A sector begins where one allele makes up 95%, and
        lasts until the other does. A mixed front has 0, and one that an allele has won has 1.
    sectors_low, sectors_high
        The ends of its interval.
    warnings
        Doubts about the model or the runs, as sentences.
    version
        The version of Front Explorer that made this result.
    series
        The course in time, as the arrays "generation", "position", "heterozygosity" and "sectors",
        the last three each with "_low" and "_high". The position is the occupied area over the
        strip's width, or for a colony the radius of a disc of that area, in demes.
    picture
        In the first run, allele 1's share of each deme when it became 90% full, and NaN where none
        has. It is indexed [y, x], and a strip advances along x.
    arrival
        The generation at which that happened in each deme.

    Examples
    --------
    >>> from explorer import Model, sectors
    >>> model = Model(m0=0.1, r0=0.05, N=50)
    >>> found = sectors(model, shape="colony", width=64, replicates=2, seed=1)
    >>> found.picture.shape, found.series["sectors"][0].item()
    ((64, 64), 0.0)
    """

    model: Model
    s: float
    trait: str
    frequency: float
    shape: str
    width: int
    generations: int = 0
    seed: int
    replicates: int = 0
    speed: float | None = None
    speed_low: float | None = None
    speed_high: float | None = None
    heterozygosity: float | None = None
    heterozygosity_low: float | None = None
    heterozygosity_high: float | None = None
    sectors: float | None = None
    sectors_low: float | None = None
    sectors_high: float | None = None
    warnings: tuple[str, ...] = ()
    version: str = __version__
    series: dict[str, np.ndarray] = field(default_factory=dict, repr=False, compare=False)
    picture: np.ndarray = field(repr=False, compare=False)
    arrival: np.ndarray = field(repr=False, compare=False)

    _units = {"speed": SPEED}
    _charts = SectorsRequest.charts
    _charts_of_several = {
        **only(_charts, "decay", "sectors", "travel"),
        "heterozygosity": against("heterozygosity"),
    }
    _conditions = "s", "trait", "frequency", "shape", "width"

    def _summary(self) -> dict[str, Any]:
        neutral = () if self.s else ("s", "trait")
        return self._record() | dict.fromkeys(("version", *neutral))
