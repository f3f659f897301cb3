"""The experiment that tests the paper's conjecture on genealogies."""

from collections.abc import Callable
from typing import Any

import param

from explorer.charts import trees
from explorer.charts.chart import Chart
from explorer.dashboard.room import Claim
from explorer.dashboard.views.base import View, figure
from explorer.dashboard.views.genealogy import request_for
from explorer.dashboard.visit import Visit
from explorer.sweeps.conjecture import Conjecture

SIZES = {"classroom": (10**5, 300), "paper": (10**6, 300)}  # N, and the trees for each point.


class ConjectureView(View):
    """The part of the Experiments view that shows it."""

    fitted: Any = param.List()

    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self._conjecture: Claim[Conjecture] | None = None

    def conjecture(self, wanted: Callable[[], bool]) -> Conjecture:
        (N, count), seed = SIZES[self.state.setting], self.state.seed
        request = request_for(self.state.method, count)
        self._conjecture = self.visit.room.claim(
            self._conjecture,
            ("conjecture", N, request, seed),
            lambda: Conjecture(N, request, seed),
            wanted,
        )
        return self._conjecture.job

    def conjecture_progress(self, points: int) -> tuple[float, str]:
        N, count = SIZES[self.state.setting]
        done, total = sum(each.trees for each in self.fitted), points * count
        return done / total, f"{done:,} of {total:,} trees of 20, on fronts with N = {N:,}."

    @figure("Do lineages merge as the paper guessed?", "conjecture")
    @param.depends("fitted")
    def betas(self) -> Chart:
        return trees.conjecture(self.fitted)
