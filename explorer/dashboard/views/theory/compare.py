"""Two models side by side. ``assets/views/compare.js`` writes the sentence and the table."""

import math
from typing import Any

from explorer.charts import estimates
from explorer.charts.chart import Chart
from explorer.dashboard.scenes import Defaults, with_rival
from explorer.dashboard.settings import spelled
from explorer.dashboard.state import Place
from explorer.dashboard.transport.outbox import Outbox
from explorer.dashboard.views.base import depends
from explorer.dashboard.views.figure import Figure
from explorer.dashboard.views.live import RUN, LiveView
from explorer.dashboard.views.markup import (
    NE,
    help_for,
    notices,
    outcome,
    pinning,
    with_interval,
)
from explorer.dashboard.views.sharper import sharper
from explorer.dashboard.views.sides import looks_of, warnings_of
from explorer.model import Model
from explorer.model.typed import settings_of
from explorer.sim.results import Estimate
from explorer.support.formatting import supported

_HEADLINE = "The paper's headline"


def _ratio(longer: Estimate, shorter: Estimate) -> tuple[str, str] | None:
    """N_e of one over the other, with the ends of their intervals combined on the logarithm."""
    if not (longer.ne and longer.ne_low and longer.ne_high):
        return None
    if not (shorter.ne and shorter.ne_low and shorter.ne_high):
        return None
    ratio = longer.ne / shorter.ne
    down = math.hypot(math.log(longer.ne / longer.ne_low), math.log(shorter.ne_high / shorter.ne))
    up = math.hypot(math.log(longer.ne_high / longer.ne), math.log(shorter.ne / shorter.ne_low))
    return supported(ratio, ratio / math.exp(down), ratio * math.exp(up))


def _measured(found: Estimate, other: Estimate, is_done: bool) -> dict[str, Any]:
    """What the comparison needs of one side, beside the fact ``fronts``."""
    return {
        "model": spelled(found.model),
        "measuredSpeed": with_interval(found, "speed")[0],
        "isQuick": sharper(found).method == "scaled",
        "isProvisional": found.provisional,
        "isSharpening": not is_done,
        "ratio": _ratio(sharper(found), sharper(other)),
    }


class CompareView(LiveView):
    """Two models side by side, with the ratio of their N_e."""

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
    defaults = Defaults(presets[_HEADLINE], with_rival)

    @property
    def is_live(self) -> bool:
        return self.state.pin is not None

    def markup(self) -> str:
        return f"""<div class="toolbar">{self.preset_buttons()}{pinning()}</div>
          <p class="panel" data-visible="unpinned">Add a copy of this model, then change a control.
            Both fronts run side by side, with the ratio of their {NE}.</p>
          <div class="pairing" data-visible="pinned">{self.frames()}
            <div class="panel">{outcome("compare", help_for("Ne"))}
              <div class="telling" data-html="comparison"></div>
              <div data-html="compare-notes"></div></div></div>"""

    @Figure("", "front", live="front", pinned="pinned")
    @depends(*RUN, "state.pin")
    def current(self, past: bool = False, which: int = 0) -> Chart | None:
        return self.front_in_pair(past, which) if self.state.pin else None

    @Figure("Diversity <i>H</i>(<i>t</i>) of both", "H", in_handout=False, is_telling=True)
    @depends("visit.estimate", "visit.pinned")
    def decays(self) -> Chart | None:
        current, pinned = self.visit.estimate, self.visit.pinned
        return estimates.decays(current, pinned, looks_of(self.visit.models)) if pinned else None

    @depends("visit.estimate", "visit.pinned", "visit.done")
    def measurements(self, out: Outbox) -> None:
        current, pinned = self.visit.estimate, self.visit.pinned
        both = [current, pinned] if pinned else []
        out.fact("compared", list(map(_measured, both, both[::-1], self.visit.done)))
        # Those of the model on the controls stand above the view.
        own = [text for text in pinned.warnings if text not in current.warnings] if pinned else []
        out.html("compare-notes", notices(warnings_of(self.visit.models, [[], own])))
