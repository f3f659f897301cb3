"""What an ensemble reports."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from explorer.model import LAWS, PARAMETERS, Model
from explorer.model.typed import settings_of
from explorer.support.formatting import brief, supported
from explorer.support.reports import Result, as_html, record
from explorer.support.version import __version__

UNFINISHED = "Not finished:"  # How the warning of a sweep's point without a result begins.


@dataclass(frozen=True)
class Curves:
    """Means over an ensemble's replicates."""

    time: np.ndarray  # Generations since the alleles were drawn.
    heterozygosity: np.ndarray  # H(t)
    window: tuple[float, float] | None  # The times that N_e was read from.
    travel_time: np.ndarray  # Generations since the front settled.
    travel: np.ndarray  # Mean advance, in demes.
    travel_variance: np.ndarray  # Its variance between replicates, in demes^2.
    position: np.ndarray | None = None  # Demes from rho = 1/2 (ancestry method only).
    ancestors: np.ndarray | None = None  # The fixation probability of each deme.
    drift: np.ndarray | None = None  # Each deme's share of the drift.
    settling: np.ndarray | None = None  # Rows of replicates, N_e, low and high, as they grew.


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
    """Measurements with 95% intervals, in demes and generations. What is unknown is None."""

    model: Model
    method: str
    sampler: str
    seed: int
    replicates: int = 0
    seconds: float = 0.0  # Wall time spent running.
    ne: float | None = None
    ne_low: float | None = None
    ne_high: float | None = None
    provisional: bool = True  # Too few replicates for the interval to be trusted.
    well_defined: bool = True  # False where H(t) is not one exponential.
    speed: float | None = None
    speed_low: float | None = None
    speed_high: float | None = None
    front_diffusion: float | None = None
    front_diffusion_low: float | None = None
    front_diffusion_high: float | None = None
    warnings: tuple[str, ...] = ()
    version: str = __version__
    libraries: str | None = None  # What else the seed depends on, with the exact sampler.
    curves: Curves | None = field(default=None, repr=False, compare=False)

    def _summary(self) -> dict[str, Any]:
        shown = record(self) | {"provisional": self.provisional or None}
        return shown | dict.fromkeys(("seconds", "sampler", "version", "well_defined"))

    @property
    def is_stalled(self) -> bool:
        """Whether the front is pinned, retreats or dies. The last warning says which."""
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


class Estimates(list[Estimate]):
    """What ``sweep`` returns: a plain list, which a notebook shows as a table."""

    out: str | None = None  # The results file, as it was named.

    def to_dict(self) -> dict[str, Any]:
        """What the command ``sweep`` prints with ``--json``."""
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
