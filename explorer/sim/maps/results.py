"""What ``invade`` reports."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from explorer.model import Model
from explorer.sim.maps.request import InvadeRequest
from explorer.support.reports import GENERATIONS, Result, against
from explorer.support.version import __version__


@dataclass(frozen=True, kw_only=True)
class Invasion(Result):
    """What ``invade`` measured, as means over the replicates.

    A deme is settled when it is first half full, and its values are those of that moment.
    Intervals are 95% ones for the means. They need two replicates, and are otherwise None or NaN.

    Attributes
    ----------
    model
        The model that was simulated.
    habitat
        The name of its scene or its file.
    alleles, founders
        How many alleles it started with, and whether they were "mixed" or "placed".
    s, trait
        Allele 1's advantage, and what it was in.
    frequency
        Its share at the start, if that was given.
    seed
        The seed that repeats it.
    replicates
        The number of independent runs.
    generations, generations_low, generations_high
        The time until the last deme was settled.
    heterozygosity, heterozygosity_low, heterozygosity_high
        The chance that two individuals of a deme differ, over all that is settled outside the
        homeland.
    alleles_left, alleles_left_low, alleles_left_high
        The number of alleles in a deme, over the same land.
    warnings
        Doubts about the model or the runs, as sentences.
    version
        The version of Front Explorer that made this result.
    maps
        Arrays indexed [row, column]: "generation", "heterozygosity" and "alleles", each with "_low"
        and "_high". Walls, and land that was never settled, are NaN. "reached" is the share of the
        runs that settled each deme.
    capacity
        The individuals that each deme holds when it is full. A wall has 0.
    homeland
        Whether each deme started full.
    counts
        In the first run, each allele's count at settling, indexed [allele, row, column].
    arrival
        The generation at which that run settled each deme.

    Examples
    --------
    >>> from explorer import Model, invade
    >>> found = invade(Model(m0=0.1, r0=0.1, N=50), "pass", replicates=2, seed=1)
    >>> found.maps["heterozygosity"].shape, found.maps["generation"][0, 0].item()
    ((100, 110), 0.0)
    """

    model: Model
    habitat: str
    alleles: int
    founders: str
    s: float
    trait: str
    frequency: float | None
    seed: int
    replicates: int = 0
    generations: float | None = None
    generations_low: float | None = None
    generations_high: float | None = None
    heterozygosity: float | None = None
    heterozygosity_low: float | None = None
    heterozygosity_high: float | None = None
    alleles_left: float | None = None
    alleles_left_low: float | None = None
    alleles_left_high: float | None = None
    warnings: tuple[str, ...] = ()
    version: str = __version__
    maps: dict[str, np.ndarray] = field(repr=False, compare=False)
    capacity: np.ndarray = field(repr=False, compare=False)
    homeland: np.ndarray = field(repr=False, compare=False)
    counts: np.ndarray = field(repr=False, compare=False)
    arrival: np.ndarray = field(repr=False, compare=False)

    _units = {"generations": GENERATIONS}
    _charts = InvadeRequest.charts
    _charts_of_several = {"heterozygosity": against("heterozygosity")}
    _conditions = "habitat", "alleles", "founders", "s", "trait", "frequency"

    def _summary(self) -> dict[str, Any]:
        neutral = () if self.s else ("s", "trait")
        return self._record() | dict.fromkeys(("version", *neutral))
