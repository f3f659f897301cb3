"""Surfing, the space-time picture, and where the ancestors live."""

from explorer.charts import estimates, runs
from explorer.charts.chart import Chart
from explorer.dashboard.settings import Text
from explorer.dashboard.state import Place
from explorer.dashboard.views.advantage import advantage
from explorer.dashboard.views.base import Actions, depends
from explorer.dashboard.views.figure import Figure
from explorer.dashboard.views.live import RUN, LiveView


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
    )
    inputs = {
        "spot": Text("where to mark", default="10", label="Distance from the front, in demes")
    }

    def markup(self) -> str:
        return f"""<div class="toolbar spread"><form class="toolbar" data-action="mark">
            <span>Click the front, or type a distance:</span>{self.control("spot")}
            <button>Mark</button></form>{advantage(self)}</div>{self.frames()}"""

    def actions(self) -> Actions:
        return super().actions() | {"mark": self.mark_at, "tap-surf": self.mark_at}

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
