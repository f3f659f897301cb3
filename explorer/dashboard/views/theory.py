"""The theory beside the measurements, and the feedback that it starts from."""

from typing import Any

import numpy as np

from explorer.dashboard.charts import series
from explorer.dashboard.markup import DF, NE, figure, help_for, measurement, notices, table, words
from explorer.dashboard.outbox import Outbox
from explorer.dashboard.views.base import View
from explorer.dashboard.views.decay import TIME, WAITING
from explorer.formatting import digits
from explorer.model import PARAMETERS
from explorer.sim.results import Estimate
from explorer.theory.phase import isoclines, lowest_A, nu_at
from explorer.theory.prediction import Prediction, predict
from explorer.theory.regimes import NU_CRITICAL, REGIMES

UPRIGHT = np.pi / 2


def _speed_story(theory: Prediction) -> str:
    text = (
        f"Fisher's speed is {digits(theory.fisher_speed, 4)}, or "
        f"{digits(theory.lattice_speed, 4)} for whole demes and generations."
    )
    if theory.speed and theory.finite_speed and theory.finite_speed < 0.995 * theory.speed:
        text += (
            " The theory's tip thins out for ever, but a real one ends at its last individual. "
            f"At this <i>N</i> that slows the front to about {digits(theory.finite_speed, 2)}."
        )
    return text


class TheoryView(View):
    def markup(self) -> str:
        rows = (
            (f"{label}{help_for(term)}", *(f'<span data-html="{s}-{name}"></span>' for s in "mt"))
            for name, label, term in (
                ("speed", "Speed <i>v</i> (demes per generation)", "speed"),
                ("ne", f"{NE} (generations)", "Ne"),
                ("front_diffusion", f"Wandering {DF} (demes² per generation)", "Df"),
            )
        )
        return f"""<div class="panel">
            {table(("Quantity", "Measured (95% interval)", "Theory for large <i>N</i>"), rows)}
            <div><p data-html="speed-story"></p><div data-html="theory-warnings"></div></div></div>
          {figure("migration", "Dispersal <i>m</i>(<i>ρ</i>)", "m(ρ)")}
          {figure("along-A", "<i>ν</i> along <i>A</i>", "ν")}
          {figure("travel", "Position of the front", "position")}
          {figure("growth", "Growth <i>r</i>(<i>ρ</i>)", "r(ρ)")}
          {figure("along-B", "<i>ν</i> along <i>B</i>", "ν")}
          {figure("spread", "Spread of the position", "Df")}"""

    def render(self, out: Outbox) -> None:
        model, about = self.state.model, self.about("theory")
        theory, found = predict(model), self.visit.ensembles()[0].estimate
        for name in "speed", "ne", "front_diffusion":
            value, span = measurement(found, name)
            out.html(f"m-{name}", f"<b>{value}</b> ({span})" if span else value)
            if predicted := getattr(theory, name):
                out.html(f"t-{name}", f"<b>{digits(predicted, 4 if name == 'speed' else 3)}</b>")
            elif theory.asymptotic:
                law = f"{'grows' if name == 'ne' else 'falls'} as {theory.asymptotic.law}"
                out.html(f"t-{name}", words(f"no value; it {law}"))
            else:
                out.html(f"t-{name}", "does not apply")
        out.html("speed-story", _speed_story(theory))
        out.html("theory-warnings", notices(theory.warnings[len(model.warnings) :]))

        if out.changed("shapes", about):
            rho = np.linspace(0, 1, 101)
            for name, label, values in (
                ("migration", "Chance of leaving", model.migration(rho)),
                ("growth", "Growth per generation", model.growth(rho)),
            ):
                drawn, top = [series(label, "line", "ink", rho, values, legend=False)], values.max()
                out.chart(name, drawn, x="Density ρ", y=label, y_range=(0, 1.15 * top), about=about)
            for name in "AB":
                self._along(out, name, about)
        if out.changed("travel", self.about(found)):
            self._motion(out, found, theory)

    def _along(self, out: Outbox, name: str, about: dict[str, Any]) -> None:
        """nu along one feedback, over the regimes that its two transitions divide."""
        model, limits, drawn = self.state.model, PARAMETERS[name], []
        if name == "A" or model.has_continuum:
            curves = [isoclines(model.b)[level].T for level in (1, NU_CRITICAL)]
            if name == "A":
                low, turns = lowest_A(model.b), [np.interp(-model.B, -B, A) for A, B in curves]
            else:
                low, turns = limits.low, [np.interp(model.A, A, B) for A, B in curves]
            high = min(max(2 * turns[1], getattr(model, name) + 1, 3), limits.high)
            x = np.linspace(low, high, 60)
            nu = nu_at(x, model.b, model.B) if name == "A" else nu_at(model.A, model.b, x)
            top = max(nu.max(), 1.1) + 0.03
            ends = {"low": [0.97] * 2, "high": [top] * 2, "alpha": 0.35}
            edges = [low, *turns, high]
            for regime, left, right in zip(REGIMES, edges, edges[1:], strict=False):
                if right > left + 1e-3:
                    drawn.append(
                        series(regime, "band", regime, [left, right], **ends, legend=False)
                    )
                    across = left + min((right - left) / 2, (high - low) / 12)
                    spot = [across], [top - 0.38 * (top - 1)]  # Above the rising curve.
                    drawn.append(series(regime, "label", "ink", *spot, text=regime, angle=UPRIGHT))
            drawn.append(series("ν", "line", "ink", x, nu, legend=False))
            if here := predict(model).nu:
                spot = [getattr(model, name)], [here]
                drawn.append(series("Current model", "dots", "ink", *spot, size=9, legend=False))
        waiting = "" if drawn else "The theory does not apply."
        label = f"{limits.label} {name}"
        out.chart(f"along-{name}", drawn, x=label, y="Speed ratio ν", about=about, waiting=waiting)

    def _motion(self, out: Outbox, found: Estimate, theory: Prediction) -> None:
        travel, spread = [], []
        if found.curves and found.replicates > 1:
            time, mean = found.curves.travel_time, found.curves.travel
            variance = found.curves.travel_variance
            travel = [series("Measured", "line", "measured", time, mean)]
            spread = [series("Measured", "line", "measured", time, variance)]
            if theory.speed:
                travel.append(series("Theory: v t", "dashed", "ink", time, theory.speed * time))
            if slope := theory.front_diffusion or found.front_diffusion:
                name = "Theory: 2 Df t" if theory.front_diffusion else "2 Df t, measured Df"
                spread.append(series(name, "dashed", "ink", time, 2 * slope * time))
        common: dict[str, Any] = {"about": self.about(found), "waiting": "" if travel else WAITING}
        out.chart("travel", travel, x=TIME, y="Mean advance (demes)", **common)
        out.chart("spread", spread, x=TIME, y="Variance (demes²)", **common)
