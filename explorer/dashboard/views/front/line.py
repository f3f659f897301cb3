"""The first screen: the live front, the phase diagram and the estimate converging."""

from explorer.charts import estimates, phase, runs, scale
from explorer.charts.chart import Chart
from explorer.dashboard.state import Place, State
from explorer.dashboard.views.base import Actions, depends, figure
from explorer.dashboard.views.live import RUN, LiveView
from explorer.dashboard.views.markup import NE, either
from explorer.dashboard.visit import declared
from explorer.model import LAWS, PARAMETERS
from explorer.support.inputs import parse_number


def move_to(state: State, spot: str) -> None:
    """Go to the A and B of a tap on a phase diagram."""
    wanted = {}
    for name, text in zip("AB", spot.split(), strict=True):
        limits = PARAMETERS[name]
        wanted[name] = round(min(max(parse_number(name, text), limits.low), limits.high), 1)
    state._choose(**wanted, **dict.fromkeys(LAWS, ""))


class LineView(LiveView):
    """One live run, its tip, and allele 1's share; the phase diagram (point for ν, click to move);
    N_e settling, and H(t).
    """

    place = Place("front", "Line", group="Front", rank=10)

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
        return super().actions() | {"tap-front": self.mark_at, "tap-phase": self._move}

    def _move(self, spot: str) -> None:
        if not self.is_typed:
            move_to(self.state, spot)

    @figure(
        either("The front, moving to the right", "The front"), "front", live="front", tappable=True
    )
    @depends(*RUN)
    def front(self, past: bool = False) -> Chart:
        return runs.front(self.run(past))

    @figure(
        either("Phase diagram: click to move", "Its place on the <i>ν</i> scale"),
        "place",
        tappable=True,
    )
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
