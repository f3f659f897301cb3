"""What may be asked of ``infer``."""

from typing import Annotated

from explorer.jobs.pool import Workers
from explorer.measurements.request import CountsHints
from explorer.support.options import Choice, Number, Seed
from explorer.support.reports import Drawing

AFTER_BREEDING, AFTER_MOVING = "after-breeding", "after-moving"
_COUNTED = Choice(
    "when in a generation the counts were made",
    {AFTER_BREEDING: "after breeding", AFTER_MOVING: "after moving"},
    otherwise="both are fitted, and must agree",
    label="Counted",
)


class InferRequest(CountsHints):
    generation_time: Annotated[
        float | None, Number("in the table's unit of time; N_e needs it", 1e-9, 1e9)
    ] = None
    counted: Annotated[str | None, _COUNTED] = None
    # The same table should give the same verdict, so the seed is not a fresh one.
    seed: Annotated[int, Seed("of the draws behind the intervals and the check")] = 1
    workers: Workers = None

    charts = {
        kind: Drawing("inferred.of_result", kind)
        for kind in ("censuses", "migration", "growth", "phase")
    }
