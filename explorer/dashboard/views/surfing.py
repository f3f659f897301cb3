"""Surfing, the space-time picture, and where the ancestors live."""

from explorer.charts import estimates, runs
from explorer.charts.chart import Chart
from explorer.dashboard.views.base import Actions, depends, figure
from explorer.dashboard.views.live import RUN, LiveView
from explorer.dashboard.views.markup import advantage, entry
from explorer.support.inputs import InputError, check_number, parse_number


class SurfingView(LiveView):
    def markup(self) -> str:
        return f"""<div class="toolbar spread"><form class="toolbar" data-action="mark">
            <span>Click the front, or type a distance:</span>
            {entry("spot", "Distance from the front, in demes", 'value="10" data-unsent')}
            <button>Mark</button></form>{advantage()}</div>{self.frames()}"""

    def actions(self) -> Actions:
        return dict.fromkeys(("mark", "tap-front", "tap-surf"), self._mark)

    def _mark(self, text: str) -> None:
        spot = parse_number("The distance", text.partition(" ")[0] or text)
        if not self.visit.playback.mark_at(check_number("The distance", spot, -1e5, 1e5)):
            raise InputError(
                f"There is nobody to mark {spot:.0f} demes from the front. Try closer to it."
            )

    @figure("Surfing: can a mark take over?", "front", live="front")
    @depends(*RUN)
    def surf(self, past: bool = False) -> Chart:
        return runs.front(self.run(past))

    @figure("The run in space and time", "space-time", live="history")
    @depends(*RUN)
    def history(self, past: bool = False) -> Chart:
        return runs.history(self.run(past))

    @figure("Where the ancestors live", "ancestors")
    @depends("visit.estimate")
    def ancestors(self) -> Chart:
        return estimates.along_front(self.visit.estimate, "ancestors")

    @figure("Where the drift happens", "drift")
    @depends("visit.estimate")
    def drift(self) -> Chart:
        return estimates.along_front(self.visit.estimate, "drift")
