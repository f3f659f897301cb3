"""The question, the regime, nu and N_e. ``assets/scripts/verdict.js`` fills them in."""

import math
from typing import Any

from explorer.dashboard.settings import spelled
from explorer.dashboard.transport.outbox import Outbox
from explorer.dashboard.views.base import Actions, View, depends
from explorer.dashboard.views.markup import NE, button, help_for, notices, with_interval, words
from explorer.dashboard.views.sharper import PREDICTED, sharper
from explorer.sim.estimation import fit_forecast
from explorer.sim.fronts.plan import plan_for
from explorer.sim.results import Estimate
from explorer.theory.prediction import predict

_QUESTION = "How long does an invasion keep its genetic diversity?"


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


def _facts_of(found: Estimate) -> dict[str, Any]:
    """What ``knownOf`` in ``assets/scripts/drawing.js`` gives for this estimate's model."""
    theory, shown = predict(found.model), sharper(found)
    text, span = with_interval(shown, "ne")
    return {
        "model": spelled(found.model),
        "regime": theory.regime,
        "nu": theory.nu,
        "hasNoFisherSpeed": theory.nu == math.inf,
        "speed": theory.speed,
        "ne": shown.ne if span else None,
        "low": shown.ne_low,
        "high": shown.ne_high,
        "text": text,
        "span": span,
        "isPredicted": shown.method == PREDICTED,
        "noNe": _without_ne(found),
    }


class VerdictView(View):
    def markup(self) -> str:
        def card(name: str, label: str, term: str, extra: str = "") -> str:
            return f"""<div class="card {name}"><span class="label">{label}{help_for(term)}</span>
              <div class="value"><strong class="readout-{name}" data-html="{name}"></strong>{extra}
              </div><small data-html="{name}-note"></small></div>"""

        more = f'<span data-visible="done">{button("go-on", "Go on")}</span>'
        first = next(iter(self.visit.lessons), "")
        begin = first and button("begin", "Start the first lesson", value=first, restarts=True)
        return f"""<div class="verdict" data-visible="model">
          <p class="question" data-visible="question"><strong>{_QUESTION}</strong>
            <span class="readout-answer" data-html="answer"></span> {begin}</p>
          <div class="cards">{card("regime", "Regime", "regime")}
          {card("nu", "Speed ratio <i>ν</i>", "ν")}
          {card("ne", f"Diversity lasts {NE}", "Ne", "<span class='unit'>generations</span>")}
          <div class="card time" data-visible="live"><span class="label">Generation</span>
            <div class="value"><strong class="readout-generation" data-generation="0">0</strong>
            </div></div>
          <p class="source full" data-visible="estimating">
            <span data-html="source"></span>{help_for("twin")}
            <span>Replicates: <b class="readout-replicates" data-html="replicates"></b></span>
            <span data-html="replicates-note"></span>{help_for("replicates")}{more}</p></div></div>
          <div class="notices warnings" role="status" data-visible="model">
            <div data-html="model-warnings"></div><div data-html="run-warnings"></div></div>"""

    def actions(self) -> Actions:
        return {"go-on": lambda _: self.visit.go_on()}

    @depends("visit.estimate", "visit.pinned")
    def fronts(self, out: Outbox) -> None:
        out.fact("fronts", [_facts_of(x) for x in (self.visit.estimate, self.visit.pinned) if x])

    @depends("visit.estimate", "visit.done", "visit.error")
    def progress(self, out: Outbox) -> None:
        visit, found = self.visit, self.visit.estimate
        out.html("replicates", str(found.replicates))
        out.html("replicates-note", "failed" if visit.error else _status(found, visit.done[0]))
        out.html("source", words(_source(found, self.state.method)))
        out.visible("done", any(visit.done) and not visit.error and not found.is_stalled)
        warnings = found.warnings[len(found.model.warnings) :]
        if found.method == "fit" and not visit.done[0]:
            goal = visit.ensembles()[0].goal
            warnings += fit_forecast(visit.models, goal).warning()
        out.html("run-warnings", notices(warnings))
