"""What an ensemble reports."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from explorer.model import LAWS, PARAMETERS, Model
from explorer.model.typed import settings_of
from explorer.sim.request import SWEEP_CHARTS, EstimateRequest
from explorer.support.formatting import brief, supported
from explorer.support.reports import DIFFUSION, GENERATIONS, SPEED, Result, as_html, record
from explorer.support.version import __version__

UNFINISHED = "Not finished:"  # How the warning of a sweep's point without a result begins.


@dataclass(frozen=True)
class Curves:
    """The arrays behind an ``Estimate``. They are means over its replicates.

    Attributes
    ----------
    time
        Generations since the alleles were drawn.
    heterozygosity
        H at each ``time``: the chance that two individuals of one deme carry different alleles.
    window
        The first and last time that N_e was read from, in generations, or None if there is no fit.
    travel_time
        Generations since the front settled. A twin alone leaves the three travel arrays empty.
    travel
        The mean advance at each ``travel_time``, in demes.
    travel_variance
        Its variance between replicates, in demes^2.
    position
        Demes ahead of where the density is 1/2. The method "fit" gives None for this and the
        next two.
    ancestors
        At each ``position``, the chance that the far-future front descends from that deme.
    drift
        At each ``position``, that deme's share of the drift.
    settling
        How the estimate grew. Each row has the replicates so far, N_e, and its interval's ends.

    Examples
    --------
    >>> from explorer import Model, estimate
    >>> curves = estimate(Model(N=1000, r0=0.01), replicates=8, seed=1).curves
    >>> bool(curves.heterozygosity[-1] < curves.heterozygosity[0] <= 0.5)
    True
    """

    time: np.ndarray
    heterozygosity: np.ndarray
    window: tuple[float, float] | None
    travel_time: np.ndarray
    travel: np.ndarray
    travel_variance: np.ndarray
    position: np.ndarray | None = None
    ancestors: np.ndarray | None = None
    drift: np.ndarray | None = None
    settling: np.ndarray | None = None


@dataclass(frozen=True)
class Snapshot:
    """One run at one moment."""

    generation: int
    counts: np.ndarray  # Indexed [allele, deme].
    origin: float  # The index along ``counts`` at which the front's midpoint lies.
    advance: float  # Demes travelled since the start.
    frequency: float  # Allele 1's share of the box.

    @property
    def position(self) -> np.ndarray:
        """Each deme's distance from the midpoint."""
        return np.arange(self.counts.shape[1]) - self.origin


@dataclass(frozen=True, kw_only=True)
class Estimate(Result):
    """What ``estimate`` measured. Intervals are 95% ones, and what is unknown is None.

    Attributes
    ----------
    model
        The model that was simulated.
    method
        "lattice" for the model's own lattice, "scaled" or "fit". After "auto" it is whichever of
        the first two gave N_e.
    sampler
        "fast" or "exact".
    seed
        The seed that repeats it.
    replicates
        The number of independent runs.
    seconds
        The time that they took, by the clock.
    ne
        N_e: the generations in which the front's heterozygosity falls by a factor of e.
    ne_low, ne_high
        The ends of its interval.
    provisional
        True while there are too few replicates for the interval to be trusted.
    well_defined
        False where no one N_e describes the front, and a warning says why. If its individuals are
        too few or it stalls, ``ne`` is None. If the lattice oscillates, everyone leaves a deme, or
        diversity is lost as fast as the front settles, ``ne`` is only a rough guide.
    speed
        The front's mean advance, in demes per generation. A twin gives none.
    speed_low, speed_high
        The ends of its interval.
    front_diffusion
        D_f, in demes^2 per generation: the variance of the front's position grows as 2 D_f t. A
        twin gives none.
    front_diffusion_low, front_diffusion_high
        The ends of its interval.
    warnings
        Doubts about the model or the measurement, as sentences.
    version
        The version of Front Explorer that made this result.
    libraries
        With the exact sampler, the versions of NumPy and numba, on which its numbers depend.
    curves
        ``Curves``, with H(t), the ancestors and the front's advance. A sweep keeps none.

    Examples
    --------
    >>> from explorer import Model, estimate
    >>> found = estimate(Model(N=1000, r0=0.01), replicates=8, seed=1)
    >>> round(found.ne), found.provisional
    (736, True)
    >>> found.to_dict()["replicates"]
    8
    """

    model: Model
    method: str
    sampler: str
    seed: int
    replicates: int = 0
    seconds: float = 0.0
    ne: float | None = None
    ne_low: float | None = None
    ne_high: float | None = None
    provisional: bool = True
    well_defined: bool = True
    speed: float | None = None
    speed_low: float | None = None
    speed_high: float | None = None
    front_diffusion: float | None = None
    front_diffusion_low: float | None = None
    front_diffusion_high: float | None = None
    warnings: tuple[str, ...] = ()
    version: str = __version__
    libraries: str | None = None
    curves: Curves | None = field(default=None, repr=False, compare=False)

    _units = {
        "ne": GENERATIONS,
        "speed": SPEED,
        "front_diffusion": DIFFUSION,
    }
    _charts = EstimateRequest.charts
    _charts_of_several = SWEEP_CHARTS | _charts

    def _summary(self) -> dict[str, Any]:
        shown = record(self) | {"provisional": self.provisional or None}
        return shown | dict.fromkeys(("seconds", "sampler", "version", "well_defined"))

    @property
    def is_stalled(self) -> bool:
        """Whether the front is stuck, retreats or dies. The last warning says which."""
        return not self.replicates and not self.provisional

    @property
    def is_unfinished(self) -> bool:
        """Whether it is a sweep's point that failed or ran out of time. A warning says which."""
        return any(warning.startswith(UNFINISHED) for warning in self.warnings)

    @property
    def precision(self) -> float | None:
        """The half-width of N_e's interval, relative to N_e."""
        if self.ne is None or self.ne_low is None or self.ne_high is None:
            return None
        return (self.ne_high - self.ne_low) / (2 * self.ne)


class Estimates(Result, list[Estimate]):
    """What ``sweep`` returns: a plain list, which a notebook shows as a table."""

    out: str | None = None  # The results file, as it was named.

    def _record(self) -> dict[str, Any]:
        return {
            "out": self.out,
            "points": len(self),
            "provisional": sum(each.provisional for each in self),
            "unfinished": sum(each.is_unfinished for each in self),
        }

    def _repr_html_(self) -> str:
        settings = [settings_of(each.model) for each in self]
        names = [x for x in (*PARAMETERS, *LAWS) if len({each[x] for each in settings}) > 1]
        rows = [[*names, "ne", "95%", ""]]
        for each in self[:12]:
            ne = supported(each.ne, each.ne_low, each.ne_high) if each.ne else ("-", "")
            values = (brief(each.model.in_use().get(name, "-")) for name in names)
            rows.append([*values, *ne, "provisional" if each.provisional else ""])
        title = (
            f"The first 12 of {len(self)} estimates" if len(self) > 12 else f"{len(self)} estimates"
        )
        return as_html(title, rows, [*dict.fromkeys(w for e in self for w in e.warnings)][:4])
