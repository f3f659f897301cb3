"""When a measurement stops."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from explorer.support.inputs import check_number, check_whole

if TYPE_CHECKING:  # A command refuses a bad goal before it imports NumPy.
    from explorer.sim.results import Estimate

DEFAULT_PRECISION = 0.05
PAPER_REPLICATES = 1000
MAX_REPLICATES = 1_000_000
_HOPELESS = 200  # Replicates after which a run that has found no N_e stops aiming at a precision.


@dataclass(frozen=True, kw_only=True)
class Goal:
    """When to stop: at whichever limit comes first."""

    replicates: int | None = None
    seconds: float | None = None
    precision: float | None = None  # Never met by a provisional estimate.

    def __post_init__(self) -> None:
        if self.replicates is not None:
            count = check_whole("replicates", self.replicates, 1, MAX_REPLICATES)
            object.__setattr__(self, "replicates", count)
        if self.seconds is not None:
            object.__setattr__(self, "seconds", check_number("seconds", self.seconds, 0.01, 1e8))
        if self.precision is not None:
            precision = check_number("precision", self.precision, 1e-4, 0.99)
            object.__setattr__(self, "precision", precision)

    def or_default(self, method: str) -> "Goal":
        if self != Goal():
            return self
        return (
            Goal(replicates=PAPER_REPLICATES)
            if method == "fit"
            else Goal(precision=DEFAULT_PRECISION)
        )

    def progress(self, estimate: "Estimate") -> float:
        """Roughly the share of the work done. It is 1 exactly when the goal is met."""
        shares = [estimate.replicates / (self.replicates or MAX_REPLICATES)]
        if self.seconds:
            shares.append(estimate.seconds / self.seconds)
        if self.precision and estimate.precision is None:
            shares.append(estimate.replicates / _HOPELESS)
        elif self.precision and estimate.precision is not None:
            share = (self.precision / max(estimate.precision, 1e-12)) ** 2
            count = estimate.replicates
            shares.append(min(share, count / (count + 10)) if estimate.provisional else share)
        return min(max(shares), 1.0)

    def came_to_nothing(self, estimate: "Estimate") -> bool:
        """Whether a run has no N_e only because it was cut short, so that another might."""
        is_short = estimate.replicates < (self.replicates or _HOPELESS)
        return estimate.ne is None and is_short and not estimate.is_stalled
