"""The first screen: the live front, the phase diagram and the estimate converging."""

import param

from explorer.charts import estimates, phase, runs
from explorer.charts.chart import Chart
from explorer.dashboard.markup import NE
from explorer.dashboard.views.base import Actions, figure
from explorer.dashboard.views.live import RUN, LiveView
from explorer.inputs import parse_number
from explorer.model import PARAMETERS


class FrontView(LiveView):
    has_values = param.Boolean()

    def refresh(self) -> None:
        super().refresh()
        self.has_values = self.visit.has_nu_values(self.state.b)

    def actions(self) -> Actions:
        return {
            **dict.fromkeys(("tap-phase", "tap-map-ne", "tap-map-exponent"), self._move),
            "recolour": lambda _: self.visit.playback.recolour(),
        }

    def _move(self, spot: str) -> None:
        wanted = {}
        for name, text in zip("AB", spot.split(), strict=True):
            limits = PARAMETERS[name]
            wanted[name] = round(min(max(parse_number(name, text), limits.low), limits.high), 1)
        self.state._choose(**wanted)

    @figure("The front, moving to the right", "front", live="front")
    @param.depends(*RUN)
    def front(self, past: bool = False) -> Chart:
        return runs.front(self.run(past))

    @figure("Phase diagram: click to move", "phase diagram")
    @param.depends("state.model", "has_values")
    def phase(self) -> Chart:
        return phase.place(self.state.model, values=bool(self.has_values))

    @figure("The tip", "tip", live="tip")
    @param.depends(*RUN)
    def tip(self, past: bool = False) -> Chart:
        return runs.tip(self.run(past))

    @figure("Share <i>f</i>(<i>t</i>)", "f", live="share")
    @param.depends(*RUN)
    def share(self, past: bool = False) -> Chart:
        return runs.share(self.run(past))

    @figure(f"{NE} settling", "Ne")
    @param.depends("visit.estimate")
    def convergence(self) -> Chart:
        return estimates.convergence(self.visit.estimate)

    @figure("Diversity <i>H</i>(<i>t</i>)", "H")
    @param.depends("visit.estimate")
    def decay(self) -> Chart:
        return estimates.decay(self.visit.estimate)
