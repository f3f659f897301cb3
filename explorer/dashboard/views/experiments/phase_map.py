"""The experiment that maps the (A, B) plane."""

from collections.abc import Callable
from functools import partial

from explorer.charts import maps
from explorer.charts.chart import Chart
from explorer.dashboard.views.base import Actions, depends
from explorer.dashboard.views.experiments.part import ExperimentView, Status, source_of
from explorer.dashboard.views.figure import Figure
from explorer.dashboard.views.front.line import move_to
from explorer.dashboard.views.markup import NE, notices
from explorer.dashboard.visit import declared
from explorer.sweeps import results
from explorer.sweeps.phase_map import GOAL, Maps, PhaseMap, other_capacity
from explorer.sweeps.points import Point


class PhaseMapView(ExperimentView):
    mapped: Maps = declared()

    def actions(self) -> Actions:
        return {f"tap-{name}": partial(move_to, self.state) for name in self.figures()}

    def follow(self) -> Status:
        """The current model's, which a change of A or B leaves alone."""
        model, method, seed = self.state._built_in({"A": 0, "B": 0}), self.method, self.state.seed
        job = self.run(
            ("map", model, method, seed),
            lambda: PhaseMap(model, *maps.nodes_for(model.b), method, seed),
        )
        self.mapped = self.seen
        pairs = self.mapped.estimates
        text = (
            f"{len(pairs)} of {job.total:,} points, each to ±{GOAL.precision:.0%} "
            f"at N = {model.N:,} and {other_capacity(model.N):,}."
        )
        notes = ""
        if blank := sum(not all(x.ne for x in pair) for pair in pairs):
            notes += notices([f"{blank} of them are missing: N is too small there for an N_e."])
        measured = [pair for pair in pairs if all(x.ne for x in pair)]
        if unsure := sum(
            any(x.provisional or not x.well_defined for x in pair) for pair in measured
        ):
            doubt = "N_e is provisional or not well defined; the CSV says which."
            notes += notices([f"In {unsure} of them {doubt}"])
        source = source_of(each for pair in pairs for each in pair)
        return Status(job.progress, text, self.button(len(pairs) == job.total), source, notes)

    @Figure(f"{NE}, predicted and measured", "map", is_tappable=True)
    @depends("mapped", "state.model")
    def map_ne(self) -> Chart | None:
        return maps.ne(self.state._built_in(), self.mapped) if self.mapped else None

    @Figure(f"The exponent: {NE} ∝ <i>N</i><sup>?</sup>", "exponent", is_tappable=True)
    @depends("mapped", "state.model")
    def map_exponent(self) -> Chart | None:
        return maps.exponent(self.state._built_in(), self.mapped) if self.mapped else None

    def data_of(self, name: str) -> tuple[str, Callable[[], str]]:
        """A map's measured points come as a results file."""
        found = [each for pair in self.mapped.estimates for each in pair]
        sheet = results.ResultsText("page", [Point(each.model) for each in found])
        return "map", lambda: sheet.text(sheet.line(*row) for row in enumerate(found, 1))
