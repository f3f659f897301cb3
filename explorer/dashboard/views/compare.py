"""A pinned model beside the current one."""

import math
from dataclasses import asdict

from explorer.dashboard.markup import (
    NE,
    badge,
    button,
    figure,
    help_for,
    measurement,
    notices,
    symbol,
    table,
)
from explorer.dashboard.outbox import Outbox
from explorer.dashboard.views.base import Actions, View
from explorer.dashboard.views.decay import decay_series, draw_decay
from explorer.dashboard.views.live import draw_front, front_figure, tell_news, view_of
from explorer.formatting import digits, supported
from explorer.model import PARAMETERS, Model
from explorer.sim.results import Estimate
from explorer.theory.prediction import predict

HEADLINE = Model(N=10**6), Model(A=2.4, N=10**6)  # nu = 1 and nu = 1.10.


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


class CompareView(View):
    @property
    def is_live(self) -> bool:  # type: ignore[override]
        return self.state.pin is not None

    def markup(self) -> str:
        return f"""<div class="toolbar">{button("pin-current", "Pin the current model")}
            {button("headline", "Show the paper's headline", primary=True)}
            <span data-visible="pinned">{button("pin", "Unpin")}</span></div>
          <p class="panel" data-visible="unpinned">Pin the current model, then change a control.
            Both fronts run side by side, with the ratio of their {NE}.</p>
          <div class="pairing" data-visible="pinned">
            {front_figure("pinned", "Pinned model", which=1)}
            {front_figure("current", "Current model", clock=True)}
            {figure("decays", "Diversity <i>H</i>(<i>t</i>) of both", "H")}
            <div class="panel"><p class="headline"><span data-html="ratio"></span>{help_for("Ne")}
              </p><div data-html="comparison"></div></div></div>"""

    def actions(self) -> Actions:
        return {"pin-current": self._pin, "headline": self._headline}

    def _pin(self, _: str) -> None:
        self.state.pin = self.state.model

    def _headline(self, _: str) -> None:
        self.state.param.update(asdict(HEADLINE[1]), pin=HEADLINE[0], pace="4", method="ancestry")
        self.visit.restart()

    def render(self, out: Outbox) -> None:
        out.visible("pinned", self.state.pin)
        out.visible("unpinned", not self.state.pin)
        if not self.state.pin:
            return
        current, pinned = (ensemble.estimate for ensemble in self.visit.ensembles())
        for which, (name, found) in enumerate((("current", current), ("pinned", pinned))):
            live = self.about("live run") | asdict(found.model)
            draw_front(out, name, found.model, live, view_of(*self.visit.models))
            tell_news(out, self.visit, which)
        about = self.about(current) | {f"pinned_{k}": v for k, v in self.about(pinned).items()}
        if out.changed("decays", about):
            drawn = [e | {"kind": "dashed"} for e in decay_series(pinned, "Pinned", "ink")[:1]]
            draw_decay(
                out, "decays", drawn + decay_series(current, "Current", "measured")[:1], about
            )
            self._summarise(out, current, pinned)

    def _summarise(self, out: Outbox, current: Estimate, pinned: Estimate) -> None:
        both = pinned, current
        theories = [predict(found.model) for found in both]
        rows = [
            (symbol(name), *(f"{getattr(found.model, name):,.10g}" for found in both))
            for name in PARAMETERS
            if getattr(pinned.model, name) != getattr(current.model, name)
        ]
        same = not rows
        rows += [
            ("Regime", *(badge(each.regime, each.regime or "no theory") for each in theories)),
            ("Speed, theory", *(digits(each.speed) if each.speed else "–" for each in theories)),
            ("Speed, measured", *(measurement(found, "speed")[0] for found in both)),
            (NE, *(measurement(found, "ne")[0] for found in both)),
        ]
        warnings = [f"Pinned: {text}" for text in pinned.warnings if text not in current.warnings]
        out.html("comparison", table(("Model", "Pinned", "Current"), rows) + notices(warnings))
        if same:
            text = "The two are the same. Change a control to compare."
        elif ratio := ne_ratio(current, pinned):
            value, span = supported(*ratio)
            doubt = ", provisional" if current.provisional or pinned.provisional else ""
            text = f"""The current front keeps its diversity <b class="readout-ratio">{value}</b>
              times as long <small>(95%: {span}{doubt})</small>"""
        else:
            text = "Waiting for replicates…"
        out.html("ratio", text)
