"""Surfing, the space-time picture, and where the ancestors live."""

import numpy as np

from explorer.dashboard.charts import series
from explorer.dashboard.markup import entry, figure
from explorer.dashboard.outbox import Outbox
from explorer.dashboard.views.base import Actions, View
from explorer.dashboard.views.decay import TIME
from explorer.dashboard.views.live import POSITION, draw_front, front_figure, tell_news, view_of
from explorer.inputs import InputError, check_number, parse_number
from explorer.sim.results import Estimate
from explorer.theory.prediction import predict, profile


class SurfingView(View):
    is_live = True

    def markup(self) -> str:
        return f"""<form class="toolbar" data-action="mark">
            <span>Click the front to mark everyone there, or type a distance:</span>
            {entry("spot", "Distance from the front, in demes", 'value="10" data-unsent')}
            <button>Mark</button></form>
          {front_figure("surf", "Surfing: can a mark take over?", clock=True)}
          {figure("history", "The run in space and time", "space-time", live="history 0")}
          {figure("ancestors", "Where the ancestors live", "ancestors")}
          {figure("drift", "Where the drift happens", "drift")}"""

    def actions(self) -> Actions:
        return dict.fromkeys(("mark", "tap-front", "tap-surf"), self._mark)

    def _mark(self, text: str) -> None:
        spot = parse_number("The distance", text.partition(" ")[0] or text)
        if not self.visit.playback.mark_at(check_number("The distance", spot, -1e5, 1e5)):
            raise InputError(
                f"There is nobody to mark {spot:.0f} demes from the front. Try closer to it."
            )

    def render(self, out: Outbox) -> None:
        model, live = self.state.model, self.about("live run")
        draw_front(out, "surf", model, live, view_of(model))
        tell_news(out, self.visit)
        if out.changed("history", live):
            out.chart(
                "history", [], x=POSITION, y=TIME, x_range=view_of(model), image={}, about=live
            )
        found = self.visit.ensembles()[0].estimate
        if out.changed("ancestors", self.about(found)):
            self._over_profile(out, found, "ancestors", "Fixation chance P")
            self._over_profile(out, found, "drift", "Share of the drift")

    def _over_profile(self, out: Outbox, found: Estimate, name: str, label: str) -> None:
        span, curves = view_of(found.model), found.curves
        shape, z = profile(found.model, finite=True), np.linspace(*span, 150)
        drawn, peak = [], 0.01
        if curves and curves.position is not None:
            shown = (curves.position >= span[0]) & (curves.position <= span[1])
            values = getattr(curves, name)[shown]
            drawn.append(
                series("Measured", "dots", "measured", curves.position[shown], values, size=4)
            )
            peak = max(peak, values.max())
        if shape and (predicted := getattr(shape, name)) is not None:
            rough = predict(found.model).asymptotic is not None
            drawn.append(
                series(
                    "Theory" + " (rough at the tip)" * rough,
                    "dashed",
                    "ink",
                    z,
                    shape.at(predicted, z),
                )
            )
            peak = max(peak, shape.at(predicted, z).max())
        if shape:
            outline = 1.1 * peak * shape.at(shape.density, z)
            drawn.append(
                series("The front's shape", "band", "muted", z, low=0 * z, high=outline, alpha=0.16)
            )
        out.chart(
            name,
            drawn,
            x=POSITION,
            y=label,
            x_range=span,
            y_range=(0, 1.18 * float(peak)),
            about=self.about(found),
            waiting="Only the ancestry method measures this." if found.method == "fit" else "",
        )
