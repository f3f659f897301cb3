"""The first screen: the live front, the phase diagram, and a row of three small charts."""

from explorer.charts import estimates, runs
from explorer.charts.chart import Chart
from explorer.dashboard.state import Place
from explorer.dashboard.transport.outbox import Outbox
from explorer.dashboard.transport.playback import compile_many
from explorer.dashboard.views.base import Actions, depends
from explorer.dashboard.views.diagram.maps import map_figure, send_points, shading_menu, typed_map
from explorer.dashboard.views.diagram.solving import SolvingView
from explorer.dashboard.views.figure import Figure
from explorer.dashboard.views.front.mixed import MixedView
from explorer.dashboard.views.live import RUN, LiveView
from explorer.dashboard.views.markup import NE, button, either, with_interval, words
from explorer.dashboard.visit import Visit, declared
from explorer.model import Model
from explorer.model.founders import MOST_ALLELES
from explorer.support.formatting import digits
from explorer.support.options import Choice
from explorer.theory.prediction import predict
from explorer.theory.regimes import scaling_law

_ROWS = {
    "feedback": "What feedback does",
    "mixed": "Beside a well-mixed population",
    "details": "The tip and this run",
}


class LineView(LiveView):
    """The live front and the phase diagram. Under them is N_e against A and N and as it settles,
    or the front beside a well-mixed population, or its tip, allele 1's share and H(t).
    """

    place = Place(
        "front",
        "Line",
        group="Front",
        rank=10,
        has_alleles=True,
        pictures="front,phase",
        in_handout=True,
    )
    settings = {
        "row": Choice("which charts stand under the live front", _ROWS, default="feedback"),
    }
    drawn = {
        "ne-A": Figure(f"{NE} against <span>feedback </span><i>A</i>", "cut"),
        "ne-N": Figure(f"{NE} against <span>capacity </span><i>N</i>", "cut"),
    }
    asks_question = True
    preparations = (compile_many,)

    speed: float | None = declared(doc="The measured one, for a typed law that has no theory.")

    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self.mixed = MixedView(visit, tab=self)
        self.parts = self.mixed, SolvingView(visit, tab=self)

    def markup(self) -> str:
        """Warnings go under the front, where they do not move the diagram under the pointer."""
        front = self.frames("front").replace("</figure>", "<div data-warnings></div></figure>")
        phase = self.figures()["phase"].frame("phase", above=shading_menu(self))
        choices = "".join(button("row", label, value=name) for name, label in _ROWS.items())
        return f"""{front}{phase}
          <div class="rows"><nav class="views" aria-label="Charts">{choices}</nav>
            <small class="full" data-row="details" data-html="details"></small>
            <small data-html="two-alleles"></small></div>
          <div class="row" data-row="feedback">{self.frames("ne-A", "ne-N", "convergence")}</div>
          <div class="row" data-row="mixed">{self.mixed.markup()}</div>
          <div class="row" data-row="details">{self.frames("tip", "share", "decay")}</div>"""

    def refresh(self) -> None:
        super().refresh()
        found = self.visit.estimate
        self.speed = float(f"{found.speed:.3g}") if found.speed and self.is_typed else None

    def actions(self) -> Actions:
        return super().actions() | {"tap-front": self.mark_at}

    def handout_charts(self) -> dict[str, Chart]:
        run = runs.Recording(Model(), {"alleles": MOST_ALLELES})
        return {kind.__name__: kind(run) for kind in (runs.front, runs.tip, runs.share)}

    @depends("visit.estimate")
    def point(self, out: Outbox) -> None:
        send_points([] if self.visit.estimate.provisional else [self.visit.estimate], out)

    @depends("visit.estimate")
    def details(self, out: Outbox) -> None:
        found, theory = self.visit.estimate, predict(self.state.model)
        speed = f'<b class="readout-speed">{with_interval(found, "speed")[0]}</b>'
        text = f"Measured speed: {speed} demes a generation"
        text += f" (Fisher's: {digits(theory.fisher_speed)})." if theory.fisher_speed else "."
        law = f" N_e grows as {scaling_law(theory.nu)}." if theory.nu else ""
        out.html("details", text + words(law))

    @Figure(
        either("A population invades empty land, to the right", "The front"),
        "front",
        live="front",
        is_tappable=True,
    )
    @depends(*RUN)
    def front(self, past: bool = False) -> Chart:
        return runs.front(self.run(past))

    @map_figure(either("Phase diagram: drag the ring", "Its place on the <i>ν</i> scale"))
    @depends("state.model", "speed")
    def phase(self) -> Chart | None:
        return typed_map(self.state.model, self.speed)

    @Figure("The tip", "tip", live="tip")
    @depends(*RUN)
    def tip(self, past: bool = False) -> Chart:
        return runs.tip(self.run(past))

    @Figure("Share <i>f</i>(<i>t</i>)", "f", live="share")
    @depends(*RUN)
    def share(self, past: bool = False) -> Chart:
        return runs.share(self.run(past))

    @Figure(f"{NE} settling<span>, as runs come in</span>", "Ne", in_handout=False, is_telling=True)
    @depends("visit.estimate")
    def convergence(self) -> Chart:
        return estimates.convergence(self.visit.estimate)

    @Figure("Diversity <i>H</i>(<i>t</i>)", "H", in_handout=False, is_telling=True)
    @depends("visit.estimate")
    def decay(self) -> Chart:
        return estimates.decay(self.visit.estimate)
