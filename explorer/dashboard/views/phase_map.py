"""The experiment that maps the (A, B) plane."""

from collections.abc import Callable
from typing import Any

import param

from explorer.charts import maps
from explorer.charts.chart import Chart
from explorer.dashboard.room import Claim
from explorer.dashboard.views.base import View, figure
from explorer.dashboard.views.markup import NE
from explorer.dashboard.visit import Visit
from explorer.sweeps import results
from explorer.sweeps.phase_map import GOAL, PhaseMap, other_capacity
from explorer.sweeps.points import Point


class PlaneView(View):
    """The part of the Experiments view that shows a survey."""

    mapped: Any = param.Parameter()

    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self._survey: Claim[PhaseMap] | None = None

    def survey(self, method: str, wanted: Callable[[], bool]) -> PhaseMap:
        """The current model's, which a change of A or B leaves alone."""
        model, seed = self.state._built_in({"A": 0, "B": 0}), self.state.seed
        self._survey = self.visit.room.claim(
            self._survey,
            ("survey", model, method, seed),
            lambda: PhaseMap(model, *maps.nodes_for(model.b), method, seed),
            wanted,
        )
        return self._survey.job

    def survey_words(self, total: int) -> tuple[str, list[str]]:
        """How far it has got, and what is in doubt."""
        pairs, N = self.mapped.estimates, self.state.N
        text = (
            f"{len(pairs)} of {total:,} squares, each to ±{GOAL.precision:.0%} "
            f"at N = {N:,} and {other_capacity(N):,}"
        )
        unsure = sum(any(x.provisional or not x.well_defined for x in pair) for pair in pairs)
        doubt = f"In {unsure} of them N_e is provisional or not well defined; the CSV says which."
        return text, [doubt] * bool(unsure)

    @figure(f"Measured {NE} (generations)", "map")
    @param.depends("mapped", "state.model")
    def map_ne(self) -> Chart | None:
        return self.mapped and maps.ne(self.state._built_in(), self.mapped)

    @figure(f"Measured exponent: {NE} ∝ <i>N</i><sup>?</sup>", "exponent")
    @param.depends("mapped", "state.model")
    def map_exponent(self) -> Chart | None:
        return self.mapped and maps.exponent(self.state._built_in(), self.mapped)

    def data_of(self, name: str) -> tuple[str, Callable[[], str]]:
        """A map's measured squares come as a results file."""
        if not name.startswith("map"):
            return super().data_of(name)
        found = [each for pair in self.mapped.estimates for each in pair]
        sheet = results.ResultsText("page", [Point(each.model) for each in found])
        return "map", lambda: sheet.text(sheet.line(*row) for row in enumerate(found, 1))
