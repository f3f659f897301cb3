"""A pinned model beside the current one."""

import math
from html import escape
from typing import Any

from explorer.charts import estimates
from explorer.charts.chart import Chart
from explorer.dashboard.state import Place
from explorer.dashboard.transport.outbox import Outbox
from explorer.dashboard.views.base import depends
from explorer.dashboard.views.figure import ROLES, Figure
from explorer.dashboard.views.live import RUN, LiveView
from explorer.dashboard.views.markup import (
    NE,
    badge,
    button,
    help_for,
    notices,
    symbol,
    table,
    with_interval,
)
from explorer.dashboard.views.sharper import PREDICTED, sharper
from explorer.model import LAWS, PARAMETERS, Model
from explorer.model.typed import settings_of
from explorer.sim.fronts.plan import plan_for
from explorer.sim.results import Estimate
from explorer.support.formatting import digits, supported
from explorer.theory.prediction import predict

_HEADLINE = "Show the paper's headline"


def ne_ratio(current: Estimate, pinned: Estimate) -> tuple[float, float, float] | None:
    """N_e of one over the other, with the ends of their intervals combined on the logarithm."""
    if not (current.ne and current.ne_low and current.ne_high):
        return None
    if not (pinned.ne and pinned.ne_low and pinned.ne_high):
        return None
    ratio = current.ne / pinned.ne
    down = math.hypot(math.log(current.ne / current.ne_low), math.log(pinned.ne_high / pinned.ne))
    up = math.hypot(math.log(current.ne_high / current.ne), math.log(pinned.ne / pinned.ne_low))
    return ratio, ratio / math.exp(down), ratio * math.exp(up)


def _cell(used: dict[str, Any], name: str) -> str:
    if name not in LAWS:
        return f"{used[name]:,.10g}"
    return escape(used.get(name) or ", ".join(f"{x} = {used[x]:g}" for x in LAWS[name]))


def _title(model: Model, role: str) -> str:
    regime = predict(model).regime
    return f"{badge(regime, (regime or 'no theory').capitalize())} <small>({role})</small>"


def _ne(found: Estimate) -> str:
    value = with_interval(found, "ne")[0]
    source = {PREDICTED: "predicted", "scaled": "quick"}.get(found.method)
    return f"{value} <small>({source})</small>" if found.ne and source else value


class CompareView(LiveView):
    """A pinned model beside the current one, with the ratio of their N_e."""

    place = Place(
        "compare",
        "Compare",
        group="Theory",
        rank=70,
        is_paired=True,
        pictures="pinned,current",
        in_handout=True,
    )
    presets = {  # nu = 1.10 beside nu = 1.
        _HEADLINE: settings_of(Model(A=2.4, N=10**6))
        | {"pin": Model(N=10**6), "pace": "4", "method": "auto"}
    }

    @property
    def is_live(self) -> bool:
        return self.state.pin is not None

    def markup(self) -> str:
        return f"""<div class="toolbar">{button("pin-current", "Pin the current model")}
            {button("start", _HEADLINE, value=_HEADLINE, primary=True, restarts=True)}
            <span data-visible="pinned">{button("pin", "Unpin")}</span></div>
          <p class="panel" data-visible="unpinned">Pin the current model, then change a control.
            Both fronts run side by side, with the ratio of their {NE}.</p>
          <div class="pairing" data-visible="pinned">
            {self.frames()}
            <div class="panel"><p class="headline findings"><span data-html="ratio"></span>
              {help_for("Ne")}</p><div data-html="comparison"></div></div></div>"""

    @Figure('<span data-html="side-{which}"></span>', "front", live="front", pinned="pinned")
    @depends(*RUN, "state.pin")
    def current(self, past: bool = False, which: int = 0) -> Chart | None:
        return self.front_in_pair(past, which) if self.state.pin else None

    @Figure("Diversity <i>H</i>(<i>t</i>) of both", "H", in_handout=False)
    @depends("visit.estimate", "visit.pinned")
    def decays(self) -> Chart | None:
        pinned = self.visit.pinned
        return estimates.decays(self.visit.estimate, pinned) if pinned else None

    @depends("state.model", "state.pin")
    def sides(self, out: Outbox) -> None:
        for which, (model, role) in enumerate(zip(self.visit.models, ROLES, strict=False)):
            out.html(f"side-{which}", _title(model, role))

    @depends("visit.estimate", "visit.pinned", "visit.done")
    def summary(self, out: Outbox) -> None:
        current, pinned = self.visit.estimate, self.visit.pinned
        if not pinned:
            return
        both = sharper(pinned), sharper(current)
        theories = [predict(found.model) for found in both]
        used = [found.model.in_use() for found in both]
        rows = [
            (name.title() if name in LAWS else symbol(name), *(_cell(x, name) for x in used))
            for name in (*PARAMETERS, *LAWS)
            if used[0].get(name) != used[1].get(name)
            and (name in LAWS or all(name in x for x in used))
        ]
        same = not rows
        rows += [
            ("Speed, theory", *(digits(each.speed) if each.speed else "–" for each in theories)),
            ("Speed, measured", *(with_interval(found, "speed")[0] for found in both)),
            (NE, *map(_ne, both)),
        ]
        warnings = [f"Pinned: {text}" for text in pinned.warnings if text not in current.warnings]
        header = "Model", _title(pinned.model, "pinned"), _title(current.model, "current")
        out.html("comparison", table(header, rows) + notices(warnings))
        if same:
            text = "The two are the same. Change a control to compare."
        elif current.is_stalled or pinned.is_stalled:
            text = f"Only fronts that advance have an {NE}."
        elif any(plan_for(found.model).scarcity for found in both):
            text = f"A front with so few individuals has no {NE} to compare."
        elif ratio := ne_ratio(both[1], both[0]):
            value, span = supported(*ratio)
            doubt = ", provisional" if current.provisional or pinned.provisional else ""
            is_predicted = any(found.method == PREDICTED for found in both)
            verb, doubt = ("is predicted to keep", "") if is_predicted else ("keeps", doubt)
            going = "" if all(self.visit.done) else " sharpening…"
            text = f"""The current front {verb} its diversity <b class="readout-ratio">{value}</b>
              times as long <small>(95%: {span}{doubt}){going}</small>"""
        else:
            text = "Waiting for replicates…"
        out.html("ratio", text)
