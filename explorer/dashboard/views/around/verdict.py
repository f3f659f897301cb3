"""The regime, nu, the individuals in the front, N_e and the speed of the current model."""

from explorer.dashboard.transport.outbox import Outbox
from explorer.dashboard.views.base import Actions, View, depends
from explorer.dashboard.views.markup import (
    NE,
    badge,
    button,
    help_for,
    notices,
    ratio,
    with_interval,
    words,
)
from explorer.dashboard.views.sharper import PREDICTED, sharper
from explorer.sim.estimation import fit_forecast
from explorer.sim.fronts.plan import plan_for
from explorer.sim.results import Estimate
from explorer.support.formatting import digits
from explorer.theory.headcount import individuals_in_front
from explorer.theory.prediction import predict
from explorer.theory.regimes import scaling_law


def _status(found: Estimate, is_done: bool) -> str:
    if found.is_stalled:
        return "none are needed"
    if found.provisional:
        return "provisional"
    if not is_done:
        return "sharpening…"
    return f"done, ±{100 * found.precision:.2g}%" if found.precision else "done"


def _without_ne(found: Estimate) -> str:
    """Why there is none, if waiting would not help."""
    if found.is_stalled:
        return "the front does not advance"
    return "too few individuals" if plan_for(found.model).scarcity else ""


def _source(found: Estimate, method: str) -> str:
    """Where the N_e that is showing is from."""
    if _without_ne(found):
        return "There is no N_e to measure."
    if sharper(found).method == PREDICTED:
        value, span = with_interval(found, "ne")
        so_far = f" Measured so far: {value} ({span})." if span else ""
        return f"N_e is predicted.{so_far}"
    if found.method != "scaled":
        is_known = found.replicates or method in ("lattice", "fit")
        return "N_e is measured in full." if is_known else "Starting to measure N_e…"
    return "N_e is a quick measurement."


def _gap(individuals: float | None, shown: Estimate) -> str:
    if not (individuals and shown.ne and shown.ne_low):
        return ""
    return f"{digits(individuals / shown.ne, 2)} times N_e"


class VerdictView(View):
    def markup(self) -> str:
        def card(name: str, label: str, term: str, extra: str = "") -> str:
            return f"""<div class="card {name}"><span class="label">{label}{help_for(term)}</span>
              <div class="value"><strong class="readout-{name}" data-html="{name}"></strong>{extra}
              </div><small data-html="{name}-note"></small></div>"""

        more = f'<span data-visible="done">{button("go-on", "Go on")}</span>'
        return f"""<div class="verdict" data-visible="model">
          {card("regime", "Regime", "regime")}
          {card("nu", "Speed ratio <i>ν</i>", "ν")}
          {card("individuals", "Individuals<span> in the front</span>", "individuals")}
          {card("ne", f"Diversity lasts {NE}", "Ne", "<span class='unit'>generations</span>")}
          {card("speed", "Measured speed", "speed", "<span class='unit'>demes / gen.</span>")}
          <div class="card time" data-visible="live"><span class="label">Generation</span>
            <div class="value"><strong class="readout-generation" data-generation="0">0</strong>
            </div></div>
          <p class="source full"><span data-html="source"></span>{help_for("twin")}
            <span>Replicates: <b class="readout-replicates" data-html="replicates"></b></span>
            <span data-html="replicates-note"></span>{help_for("replicates")}{more}</p></div>
          <div class="notices warnings" role="status" data-visible="model">
            <div data-html="model-warnings"></div><div data-html="run-warnings"></div></div>"""

    def actions(self) -> Actions:
        return {"go-on": lambda _: self.visit.go_on()}

    @depends("state.model")
    def regime(self, out: Outbox) -> None:
        theory = predict(self.state.model)
        unnamed = "no theory" if theory.speed is None else "none"
        out.html("regime", badge(theory.regime, theory.regime or unnamed))
        law = f"N_e grows as {scaling_law(theory.nu)}" if theory.nu else ""
        out.html("regime-note", words(law))
        out.html("nu", ratio(theory.nu))
        note = "theory's speed ÷ Fisher's" if theory.fisher_speed else "no Fisher speed"
        out.html("nu-note", note)
        count = individuals_in_front(self.state.model)
        out.html("individuals", digits(count, 2) if count else "–")

    @depends("visit.estimate", "visit.done", "visit.error")
    def measured(self, out: Outbox) -> None:
        visit, model = self.visit, self.state.model
        found, theory = visit.estimate, predict(model)
        shown = sharper(found)
        (value, span), kind = with_interval(shown, "ne"), "95% interval"
        if shown.method == PREDICTED:
            value, kind = f'<span class="predicted">{value}</span>', "<b>Predicted</b>"
        waiting = _without_ne(found) or "waiting for replicates…"
        out.html("ne", value)
        out.html("ne-note", f"{kind}: {span}" if span else waiting)
        out.html("individuals-note", words(_gap(individuals_in_front(model), shown)))
        out.html("replicates", str(found.replicates))
        out.html("replicates-note", "failed" if visit.error else _status(found, visit.done[0]))
        out.html("source", words(_source(found, self.state.method)))
        out.visible("done", any(visit.done) and not visit.error and not found.is_stalled)
        out.html("speed", with_interval(found, "speed")[0])
        note = f"theory {digits(theory.speed, 4)}" if theory.speed else ""
        if theory.speed and found.speed_high and found.speed_high < 0.995 * theory.speed:
            note += "; finite N slows it"
        out.html("speed-note", note)
        warnings = found.warnings[len(model.warnings) :]
        if found.method == "fit" and not visit.done[0]:
            goal = visit.ensembles()[0].goal
            warnings += fit_forecast(visit.models, goal).warning()
        out.html("run-warnings", notices(warnings))
