"""When a job stops."""

from dataclasses import dataclass

from explorer.support.inputs import check_number, check_whole

MAX_REPLICATES = 1_000_000
HOPELESS = 200  # Runs after which a job that has found no interval stops aiming at a precision.


@dataclass(frozen=True, kw_only=True)
class Goal:
    """Limits on the number of runs, the time and the precision. The first to be met ends a job."""

    replicates: int | None = None
    seconds: float | None = None
    precision: float | None = None  # Never met by a provisional result.

    def __post_init__(self) -> None:
        if self.replicates is not None:
            count = check_whole("replicates", self.replicates, 1, MAX_REPLICATES)
            object.__setattr__(self, "replicates", count)
        if self.seconds is not None:
            object.__setattr__(self, "seconds", check_number("seconds", self.seconds, 0.01, 1e8))
        if self.precision is not None:
            precision = check_number("precision", self.precision, 1e-4, 0.99)
            object.__setattr__(self, "precision", precision)

    def progress(self, runs: int, seconds: float, result: object) -> float:
        """Roughly the share of the work done. It is 1 exactly when the goal is met.

        To aim at a precision, a result needs the attributes ``precision`` and ``provisional``.
        """
        shares = [runs / (self.replicates or MAX_REPLICATES)]
        if self.seconds:
            shares.append(seconds / self.seconds)
        reached = getattr(result, "precision", None)
        if self.precision and reached is None:
            shares.append(runs / HOPELESS)
        elif self.precision and reached is not None:
            share = (self.precision / max(reached, 1e-12)) ** 2
            is_provisional = getattr(result, "provisional", False)
            shares.append(min(share, runs / (runs + 10)) if is_provisional else share)
        return min(max(shares), 1.0)
