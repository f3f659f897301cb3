"""Surfing, the space-time picture, and where the ancestors live."""

import numpy as np

from explorer.charts import estimates, runs, shapes
from explorer.charts.chart import Chart
from explorer.dashboard.settings import Text
from explorer.dashboard.state import Place
from explorer.dashboard.transport.outbox import Outbox
from explorer.dashboard.views.advantage import advantage, advantage_actions
from explorer.dashboard.views.base import Actions, depends
from explorer.dashboard.views.figure import Figure
from explorer.dashboard.views.live import RUN, LiveView
from explorer.dashboard.views.markup import outcome
from explorer.dashboard.views.sides import sides_of
from explorer.model import Model
from explorer.theory.headcount import individuals_in_front
from explorer.theory.prediction import profile

_LEAST_RUNS = 3  # For the measured ancestors, as for a mark's chance.


def _sentence(model: Model, position: np.ndarray, ancestors: np.ndarray) -> str:
    """Where the median ancestor lives, and how few of the front's individuals are ahead of that."""
    median = np.interp(0.5, (np.cumsum(ancestors) - ancestors / 2) / ancestors.sum(), position)
    spot = f"{round(median):+}".replace("-", "−")
    text = f"""In {sides_of([model])[0].the("front")}, half of the future population descends from
      those ahead of <b>{spot}</b> demes"""
    shape, everyone = profile(model, finite=True), individuals_in_front(model)
    if not (shape and everyone):
        return f"{text}."
    ahead = np.linspace(median, shape.position.max())
    count = model.N * np.trapezoid(np.interp(ahead, shape.position, shape.density), ahead)
    share = min(count / everyone, 1)
    about = "under <b>1%</b>" if share < 0.01 else f"about <b>{share:.0%}</b>"
    return f"{text}, who are {about} of the front."


class SurfingView(LiveView):
    """Click the front to mark everyone there. The run in space and time, where the ancestors live,
    and where the drift happens.
    """

    place = Place(
        "surfing",
        "Surfing",
        group="Evolution",
        rank=40,
        has_advantage=True,
        pictures="surf,ancestors",
        in_handout=True,
    )
    inputs = {
        "spot": Text("where to mark", default="10", label="Distance from the front, in demes")
    }

    def markup(self) -> str:
        return f"""<div class="toolbar spread"><form class="toolbar" data-action="mark">
            <span>Click the front, or type a distance:</span>{self.control("spot")}
            <button>Mark</button></form><div class="full">{advantage(self)}</div></div>
          {self.frames()}{outcome("surfing")}"""

    def handout_charts(self) -> dict[str, Chart]:
        along = {name: shapes.of_model(Model(), name) for name in ("ancestors", "drift")}
        return along | {"history": runs.history(runs.Recording(Model(), {}))}

    def actions(self) -> Actions:
        marks = dict.fromkeys(("mark", "tap-surf"), self.mark_at)
        return super().actions() | marks | advantage_actions(self.state, is_for_mark=True)

    @depends("visit.estimate")
    def words(self, out: Outbox) -> None:
        found, text = self.visit.estimate, "The first runs are on their way…"
        curves = found.curves if found.replicates >= _LEAST_RUNS else None
        if curves and curves.position is not None and curves.ancestors is not None:
            text = _sentence(found.model, curves.position, curves.ancestors)
        elif found.is_stalled or found.method == "fit":
            text = "The ancestors are not traced for this front, or by this method."
        out.html("surfing-outcome", text)

    @Figure("Surfing: can a mark take over?", "front", live="front", is_tappable=True)
    @depends(*RUN)
    def surf(self, past: bool = False) -> Chart:
        return runs.front(self.run(past))

    @Figure("The run in space and time", "space-time", live="history")
    @depends(*RUN)
    def history(self, past: bool = False) -> Chart:
        return runs.history(self.run(past))

    @Figure("Where the ancestors live", "ancestors")
    @depends("visit.estimate")
    def ancestors(self) -> Chart:
        return estimates.along_front(self.visit.estimate, "ancestors")

    @Figure("Where the drift happens", "drift")
    @depends("visit.estimate")
    def drift(self) -> Chart:
        return estimates.along_front(self.visit.estimate, "drift")
