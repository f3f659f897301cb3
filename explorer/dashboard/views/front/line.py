"""The first screen: the live front, the phase diagram and the estimate converging."""

from explorer.charts import estimates, phase, runs, scale
from explorer.charts.chart import Chart
from explorer.dashboard.state import Place, State
from explorer.dashboard.views import controls
from explorer.dashboard.views.base import Actions, depends
from explorer.dashboard.views.figure import Figure
from explorer.dashboard.views.live import RUN, LiveView
from explorer.dashboard.views.markup import NE, either
from explorer.dashboard.visit import declared
from explorer.model import LAWS, PARAMETERS, Model
from explorer.support.inputs import parse_number
from explorer.support.options import Choice

_LONGEST_TRAIL = 200  # Measured points that a visit remembers.


def move_to(state: State, spot: str) -> None:
    """Go to the A and B of a tap on a phase diagram."""
    wanted = {}
    for name, text in zip("AB", spot.split(), strict=True):
        limits = PARAMETERS[name]
        wanted[name] = round(min(max(parse_number(name, text), limits.low), limits.high), 1)
    state._choose(**wanted, **dict.fromkeys(LAWS, ""))


class LineView(LiveView):
    """One live run, its tip, and allele 1's share; the phase diagram, shaded by the predicted
    N_e; N_e settling, and H(t).
    """

    place = Place("front", "Line", group="Front", rank=10, pictures="front,phase", in_handout=True)
    settings = {
        "shading": Choice(
            "what the phase diagram is shaded by",
            ("ne", "regimes"),
            default="ne",
            label="Shade by Nₑ",
        )
    }

    trail: dict[Model, float] = declared({}, "Each N_e that this visitor has seen measured.")
    has_values: bool = declared(False, "Whether the phase diagram can be read out yet.")
    speed: float | None = declared(doc="The measured one, for a typed law that has no theory.")

    def markup(self) -> str:
        """Warnings go under the front, where they do not move the diagram under the pointer."""
        front = self.frames("front").replace("</figure>", "<div data-warnings></div></figure>")
        switch = controls.switch("shading", self.parameter("shading"))
        phase = self.frames("phase").replace(
            '<div class="legend"></div>',
            f"""<div class="keys"><div class="legend"></div>
              <span class="full" data-visible="built-in">{switch}</span></div>""",
        )
        return front + phase + self.frames("tip", "share", "convergence", "decay")

    def refresh(self) -> None:
        super().refresh()
        model, speed = self.state.model, self.visit.estimate.speed
        self.has_values = self.is_typed or self.has_nu_values(model.b)
        self.speed = float(f"{speed:.3g}") if speed and self.is_typed else None
        self._extend_trail()

    def _extend_trail(self) -> None:
        found = self.visit.estimate
        if self.is_typed or not found.ne or found.provisional:
            return
        ne = float(f"{found.ne:.2g}")  # So that the diagram is not sent again with each replicate.
        if self.trail.get(found.model) != ne:
            self.trail = dict([*(self.trail | {found.model: ne}).items()][-_LONGEST_TRAIL:])

    def actions(self) -> Actions:
        return super().actions() | {"tap-front": self.mark_at, "tap-phase": self._move}

    def handout_charts(self) -> dict[str, Chart]:
        run = runs.Recording(Model(), {})
        return {kind.__name__: kind(run) for kind in (runs.front, runs.tip, runs.share)}

    def _move(self, spot: str) -> None:
        if not self.is_typed:
            move_to(self.state, spot)

    @Figure(
        either("The front, moving to the right", "The front"),
        "front",
        live="front",
        is_tappable=True,
    )
    @depends(*RUN)
    def front(self, past: bool = False) -> Chart:
        return runs.front(self.run(past))

    @Figure(
        either("Phase diagram: drag the ring", "Its place on the <i>ν</i> scale"),
        "place",
        is_tappable=True,
    )
    @depends("state.model", "state.shading", "trail", "has_values", "speed")
    def phase(self) -> Chart:
        if self.is_typed:
            return scale.place(self.state.model, self.speed)
        model, is_shaded = self.state.model, self.state.shading == "ne"
        here = phase.diagram_of(model)
        measured = {x: ne for x, ne in self.trail.items() if phase.diagram_of(x) == here}
        return phase.with_ne(model, measured, is_shaded=is_shaded, values=self.has_values)

    @Figure("The tip", "tip", live="tip")
    @depends(*RUN)
    def tip(self, past: bool = False) -> Chart:
        return runs.tip(self.run(past))

    @Figure("Share <i>f</i>(<i>t</i>)", "f", live="share")
    @depends(*RUN)
    def share(self, past: bool = False) -> Chart:
        return runs.share(self.run(past))

    @Figure(f"{NE} settling", "Ne", in_handout=False)
    @depends("visit.estimate")
    def convergence(self) -> Chart:
        return estimates.convergence(self.visit.estimate)

    @Figure("Diversity <i>H</i>(<i>t</i>)", "H", in_handout=False)
    @depends("visit.estimate")
    def decay(self) -> Chart:
        return estimates.decay(self.visit.estimate)
