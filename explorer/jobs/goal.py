"""When a job stops."""

from typing import Annotated

from explorer.support.options import Number, Request, Whole

MAX_REPLICATES = 1_000_000
HOPELESS = 200  # Runs after which a job that has found no interval stops aiming at a precision.

PRECISION = Number("stop at this precision", 1e-4, 0.99)
Replicates = Annotated[int | None, Whole("stop after this many runs", 1, MAX_REPLICATES)]
Seconds = Annotated[float | None, Number("stop after this long", 0.01, 1e8)]


class Goal(Request):
    """Limits on the number of runs, the time and the precision. The first to be met ends a job."""

    replicates: Replicates = None
    seconds: Seconds = None
    precision: Annotated[float | None, PRECISION] = None  # Never met by a provisional result.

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
