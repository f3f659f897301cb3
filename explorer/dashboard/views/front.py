"""The first screen: the live front, the phase diagram and the estimate converging."""

from explorer.dashboard.charts import series
from explorer.dashboard.markup import NE, figure
from explorer.dashboard.outbox import Outbox
from explorer.dashboard.views.base import Actions, View
from explorer.dashboard.views.decay import TIME, decay_series, draw_convergence, draw_decay
from explorer.dashboard.views.live import (
    draw_front,
    front_figure,
    tell_news,
    theory_profile,
    view_of,
)
from explorer.dashboard.views.phase import PhaseChart
from explorer.dashboard.visit import Visit
from explorer.inputs import parse_number
from explorer.model import PARAMETERS
from explorer.sim.plan import plan_for


class FrontView(View):
    is_live = True

    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self._phase = PhaseChart("phase", visit)

    def markup(self) -> str:
        return (
            front_figure("front", "The front, moving to the right", clock=True)
            + figure("phase", "Phase diagram: click to move", "phase diagram")
            + figure("tip", "The tip", "tip", live="tip 0")
            + figure("share", "Share <i>f</i>(<i>t</i>)", "f", live="share 0")
            + figure("convergence", f"{NE} settling", "Ne")
            + figure("decay", "Diversity <i>H</i>(<i>t</i>)", "H")
        )

    def actions(self) -> Actions:
        return {"tap-phase": self._move, "recolour": lambda _: self.visit.playback.recolour()}

    def _move(self, spot: str) -> None:
        wanted = {}
        for name, text in zip("AB", spot.split(), strict=True):
            limits = PARAMETERS[name]
            wanted[name] = f"{min(max(parse_number(name, text), limits.low), limits.high):.1f}"
        before = self.state.param.values()
        if problems := self.state.apply(wanted):  # Half of a move is nowhere that was asked for.
            self.state.param.update(A=before["A"], B=before["B"])
            self.visit.problems = problems

    def render(self, out: Outbox) -> None:
        model, live = self.state.model, self.about("live run")
        draw_front(out, "front", model, live, view_of(model))
        tell_news(out, self.visit)
        ring = {"marker": "circle_dot", "size": 14, "hollow": True, "legend": False}
        here = series("Current model", "dots", "ink", [model.A], [model.B], **ring)
        self._phase.draw(out, model.b, [here], self.about("theory"))
        if out.changed("tip", live):
            span = -2 * model.width - 1, plan_for(model).tip + 2 * model.width + 2
            out.chart(
                "tip",
                [each | {"legend": False} for each in theory_profile(model, span, model.N)],
                x="Distance (demes)",
                y="Individuals",
                x_range=span,
                y_range=(0.6, 1.6 * model.N),
                logy=True,
                about=live,
            )
            out.chart("share", [], x=TIME, y="Share of allele 1", y_range=(-0.03, 1.03), about=live)
        ensemble = self.visit.ensembles()[0]
        found = ensemble.estimate
        if out.changed("decay", about := self.about(found)):
            draw_convergence(out, ensemble, about)
            draw_decay(out, "decay", decay_series(found, "Measured", "measured"), about)
