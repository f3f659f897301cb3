"""The experiment that tests the paper's conjecture on genealogies."""

from functools import partial

from explorer.charts import trees
from explorer.charts.chart import Chart
from explorer.dashboard.views.base import depends
from explorer.dashboard.views.evolution.genealogy import request_for
from explorer.dashboard.views.experiments.part import ExperimentView, Status, source_of
from explorer.dashboard.views.figure import Figure
from explorer.dashboard.visit import declared
from explorer.sim.trees.results import Genealogy
from explorer.sweeps.conjecture import Conjecture

SIZES = {"classroom": (10**5, 300), "paper": (10**6, 300)}  # N, and the trees for each point.


class ConjectureView(ExperimentView):
    fitted: list[Genealogy] = declared([])

    def follow(self) -> Status:
        N, count = SIZES[self.state.setting]
        asked = N, request_for(self.state.method, count), self.state.seed
        job = self.run(("conjecture", *asked), partial(Conjecture, *asked))
        self.fitted = self.seen
        done = sum(each.trees for each in self.fitted)
        text = f"{done:,} of {job.total:,} trees of 20, on fronts with N = {N:,}."
        button = self.button(done == job.total)
        return Status(job.progress, text, button, source_of(self.fitted))

    @Figure("Do lineages merge as the paper guessed?", "conjecture")
    @depends("fitted")
    def betas(self) -> Chart:
        return trees.conjecture(self.fitted)
