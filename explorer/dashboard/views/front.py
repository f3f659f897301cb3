"""The first screen: the live front, the phase diagram and the estimate converging."""

from explorer.charts import estimates, phase, runs, scale
from explorer.charts.chart import Chart
from explorer.dashboard.views.base import Actions, depends, figure
from explorer.dashboard.views.live import RUN, LiveView
from explorer.dashboard.views.markup import NE, either
from explorer.dashboard.visit import declared
from explorer.model import LAWS, PARAMETERS
from explorer.support.inputs import parse_number


class FrontView(LiveView):
    has_values: bool = declared(False, "Whether the phase diagram can be read out yet.")
    speed: float | None = declared(doc="The measured one, for a typed law that has no theory.")

    def markup(self) -> str:
        """Warnings go under the front, where they do not move the diagram under the pointer."""
        return self.frames().replace("</figure>", "<div data-warnings></div></figure>", 1)

    def refresh(self) -> None:
        super().refresh()
        model, speed = self.state.model, self.visit.estimate.speed
        self.has_values = self.is_typed or self.visit.has_nu_values(model.b)
        self.speed = float(f"{speed:.3g}") if speed and self.is_typed else None

    def actions(self) -> Actions:
        return {
            **dict.fromkeys(("tap-map-ne", "tap-map-exponent"), self._move),
            "tap-phase": lambda spot: None if self.is_typed else self._move(spot),
            "recolour": lambda _: self.visit.playback.recolour(),
        }

    def _move(self, spot: str) -> None:
        wanted = {}
        for name, text in zip("AB", spot.split(), strict=True):
            limits = PARAMETERS[name]
            wanted[name] = round(min(max(parse_number(name, text), limits.low), limits.high), 1)
        self.state._choose(**wanted, **dict.fromkeys(LAWS, ""))

    @figure(either("The front, moving to the right", "The front"), "front", live="front")
    @depends(*RUN)
    def front(self, past: bool = False) -> Chart:
        return runs.front(self.run(past))

    @figure(either("Phase diagram: click to move", "Its place on the <i>ν</i> scale"), "place")
    @depends("state.model", "has_values", "speed")
    def phase(self) -> Chart:
        if self.is_typed:
            return scale.place(self.state.model, self.speed)
        return phase.place(self.state.model, values=self.has_values)

    @figure("The tip", "tip", live="tip")
    @depends(*RUN)
    def tip(self, past: bool = False) -> Chart:
        return runs.tip(self.run(past))

    @figure("Share <i>f</i>(<i>t</i>)", "f", live="share")
    @depends(*RUN)
    def share(self, past: bool = False) -> Chart:
        return runs.share(self.run(past))

    @figure(f"{NE} settling", "Ne")
    @depends("visit.estimate")
    def convergence(self) -> Chart:
        return estimates.convergence(self.visit.estimate)

    @figure("Diversity <i>H</i>(<i>t</i>)", "H")
    @depends("visit.estimate")
    def decay(self) -> Chart:
        return estimates.decay(self.visit.estimate)
