"""What an ensemble reports."""

from dataclasses import dataclass, field

import numpy as np

from explorer.model import Model
from explorer.version import __version__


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


@dataclass(frozen=True, kw_only=True)
class Estimate:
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
    curves: Curves | None = field(default=None, repr=False, compare=False)

    @property
    def precision(self) -> float | None:
        """The half-width of N_e's interval, relative to N_e."""
        if self.ne is None or self.ne_low is None or self.ne_high is None:
            return None
        return (self.ne_high - self.ne_low) / (2 * self.ne)
