"""The theory beside the measurements, and the feedback that it starts from."""

from explorer.charts import estimates, laws
from explorer.charts.chart import Chart
from explorer.dashboard.scenes import Defaults
from explorer.dashboard.state import Place
from explorer.dashboard.transport.outbox import Outbox
from explorer.dashboard.views.base import Tab, depends
from explorer.dashboard.views.figure import Figure
from explorer.dashboard.views.markup import (
    DF,
    NE,
    help_for,
    notices,
    outcome,
    table,
    with_interval,
    words,
)
from explorer.sim.fronts.plan import plan_for
from explorer.sim.results import Estimate
from explorer.support.formatting import digits
from explorer.theory.prediction import Prediction, predict


def _speed_story(theory: Prediction) -> str:
    if not (theory.fisher_speed and theory.lattice_speed):
        return "There is no Fisher speed: a sparse population does not grow, or does not move."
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


def _against(measured: float, predicted: float) -> str:
    percent = round(100 * (measured / predicted - 1))
    if not percent:
        return "<b>within 1%</b> of"
    return f"<b>{abs(percent)}% {'above' if percent > 0 else 'below'}</b>"


def _sentence(found: Estimate, theory: Prediction) -> str:
    """Each quantity that has both a measurement with an interval and a prediction."""
    pairs = {
        "speed": (found.speed_low and found.speed, theory.finite_speed),
        NE: (found.ne_low and found.ne, theory.ne),
    }
    parts = [
        f"the measured {name} is {_against(measured, predicted)} its prediction"
        for name, (measured, predicted) in pairs.items()
        if measured and predicted
    ]
    if parts:
        return f"{'So far' if found.provisional else 'Here'} {', and '.join(parts)}."
    if any(predicted for _, predicted in pairs.values()) and not found.is_stalled:
        return "The first runs are on their way…"
    return "The theory has no prediction for this front."


class PredictionsView(Tab):
    """Measured speed, N_e and D_f beside their predictions; m(ρ) and r(ρ); the front's position
    and its spread.
    """

    place = Place("theory", "Predictions", group="Theory", rank=60)
    defaults = Defaults({"A": 4.5, "r0": 0.005})  # A pushed front has every value predicted.

    def markup(self) -> str:
        rows = (
            (f"{label}{help_for(term)}", *(f'<span data-html="{s}-{name}"></span>' for s in "mpt"))
            for name, label, term in (
                ("speed", "Speed <i>v</i> (demes per generation)", "speed"),
                ("ne", f"{NE} (generations)", "Ne"),
                ("front_diffusion", f"Wandering {DF} (demes² per generation)", "Df"),
            )
        )
        header = "Quantity", "Measured (95%)", "Predicted (95%)", "Theory for large <i>N</i>"
        return f"""<div class="panel">
            {table(header, rows)}
            <div><p data-html="speed-story"></p><div data-html="theory-warnings"></div></div></div>
          {self.frames()}{outcome("theory")}"""

    @depends("visit.estimate")
    def numbers(self, out: Outbox) -> None:
        model, found = self.state.model, self.visit.estimate
        theory, plan = predict(model), plan_for(model)
        for name in "speed", "ne", "front_diffusion":
            value, span = with_interval(found, name)
            out.html(f"m-{name}", f"<b>{value}</b> ({span})" if span else value)
            if name != "speed" and plan.scarcity:
                out.html(f"t-{name}", "too few individuals")
            elif predicted := getattr(theory, "ne_limit" if name == "ne" else name):
                out.html(f"t-{name}", f"<b>{digits(predicted, 4 if name == 'speed' else 3)}</b>")
            elif theory.asymptotic:
                law = f"{'grows as' if name == 'ne' else 'falls as 1 /'} {theory.asymptotic.law}"
                out.html(f"t-{name}", words(f"no value; it {law}"))
            else:
                out.html(f"t-{name}", "does not apply")
        value, span = with_interval(theory, "ne")
        out.html("p-ne", f"<b>{value}</b> ({span})" if span else value)
        out.html("p-speed", f"<b>{digits(theory.finite_speed)}</b>" if theory.finite_speed else "–")
        out.html("p-front_diffusion", "–")
        out.html("theory-outcome", _sentence(found, theory))
        out.html("speed-story", _speed_story(theory))
        out.html("theory-warnings", notices(x for x in theory.warnings if x not in plan.warnings))

    @Figure("Dispersal <i>m</i>(<i>ρ</i>)", "m(ρ)")
    @depends("state.model")
    def migration(self) -> Chart:
        return laws.migration(self.state.model)

    @Figure("Position of the front", "position")
    @depends("visit.estimate")
    def travel(self) -> Chart:
        return estimates.travel(self.visit.estimate)

    @Figure("Growth <i>r</i>(<i>ρ</i>)", "r(ρ)")
    @depends("state.model")
    def growth(self) -> Chart:
        return laws.growth(self.state.model)

    @Figure("Spread of the position", "Df")
    @depends("visit.estimate")
    def spread(self) -> Chart:
        return estimates.spread(self.visit.estimate)
