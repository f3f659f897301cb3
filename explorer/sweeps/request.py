"""What may be asked of ``sweep``."""

from pathlib import Path
from typing import Annotated

from explorer.sim.request import SWEEP_CHARTS, EstimateRequest
from explorer.support.options import FileName, Option
from explorer.tables.request import Encoding, Sheet


class SweepRequest(EstimateRequest):
    out: Annotated[Path | None, FileName("the results, as CSV; resumed if it exists")] = None
    scheduler: Annotated[str | None, Option("run on the Dask scheduler at this address")] = None
    encoding: Encoding = None
    sheet: Sheet = None

    charts = SWEEP_CHARTS
