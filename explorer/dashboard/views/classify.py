"""The regime of a real expansion."""

from typing import Any

from explorer.dashboard.charts import Series, series
from explorer.dashboard.markup import (
    NE,
    badge,
    entry,
    figure,
    help_for,
    notices,
    select,
    symbol,
    words,
)
from explorer.dashboard.outbox import Outbox
from explorer.dashboard.state import State
from explorer.dashboard.views.base import View
from explorer.dashboard.views.phase import PhaseChart
from explorer.dashboard.visit import Visit
from explorer.formatting import supported
from explorer.inputs import InputError, parse_number
from explorer.theory.classification import Classification, classify
from explorer.theory.phase import isoclines

# Each box's setting, the argument of ``classify`` that it fills, its name and its unit.
_FIELDS = (
    ("v", "speed", "Speed", "{length} per {time}"),
    ("r", "growth_rate", "Growth rate", "per {time}"),
    ("D", "diffusion", "Diffusion coefficient", "{length}² per {time}"),
)


def _summary(found: Classification) -> str:
    value, span = supported(found.nu, found.nu_low, found.nu_high)
    chances = "".join(
        f"""<li>{badge(regime)}<meter aria-label="Chance of {regime}" value="{chance:.3f}"></meter>
        <b>{chance:.0%}</b></li>"""
        for regime, chance in found.chances.items()
    )
    nu = f"<b>{value}</b> (95%: {span})" if span else f"<b>{found.nu:.3f}</b>"
    return f"""<p class="headline readout-classification">{badge(found.regime)}</p>
      <p><i>ν</i> = {nu}{help_for("ν")}</p>
      <p>At the central value, {NE} grows as {words(found.law)}.{help_for("regime")}</p>
      <ul class="chances">{chances}</ul>{notices(found.notes, "info")}"""


class ClassifyView(View):
    shows_model = False
    scope = "Of these controls, only <i>b</i> matters in this view."

    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self._curves: list[Series] = []
        self._phase = PhaseChart("isocline", visit)

    def markup(self) -> str:
        rows = "".join(
            f"""<div class="measure"><span>{State.param[key].label}, {symbol(key)}</span>
              {entry(key, name)} ± {entry(f"{key}_error", f"Uncertainty of {name.lower()}")}
              <span class="unit" data-html="unit-{key}"></span></div>"""
            for key, _, name, _ in _FIELDS
        )
        return f"""<div class="panel"><h2>Classify a real expansion{help_for("classify")}</h2>
            <p>Replace this made-up example with your measurements.
              After ± comes one standard error, which may be left blank.</p>
            {select("units")}{rows}<div role="status" data-html="classification"></div></div>
          {figure("isocline", "Models with this <i>ν</i>", "phase diagram")}"""

    def _classify(self) -> Classification:
        values = {}
        for key, argument, name, _ in _FIELDS:
            values[argument] = parse_number(name, getattr(self.state, key))
            if (error := getattr(self.state, f"{key}_error")).strip():
                values[f"{argument}_error"] = parse_number(f"The uncertainty of {key}", error)
        return classify(**values)

    def render(self, out: Outbox) -> None:
        state = self.state
        length, time = state.units.split("-")
        typed: dict[str, Any] = {}
        for key, _, _, unit in _FIELDS:
            out.html(f"unit-{key}", unit.format(length=length, time=time))
            typed |= {name: getattr(state, name) for name in (key, f"{key}_error")}
        if out.changed("classification", typed, state.b):
            self._curves = []
            try:
                found = self._classify()
            except InputError as error:
                out.html("classification", notices([str(error)], "error"))
            else:
                self._curves = self._matching(found)
                missing = ["No model on the diagram is this fast."] * (not self._curves)
                out.html("classification", _summary(found) + notices(missing, "info"))
        self._phase.draw(out, state.b, self._curves, self.about("theory"))

    def _matching(self, found: Classification) -> list[Series]:
        """The isoclines of nu and of its interval. Below 1, the pulled region's edge."""
        levels = [min(max(nu, 1.0), 10.0) for nu in (found.nu, found.nu_low, found.nu_high)]
        curves = dict(isoclines(self.state.b, tuple(dict.fromkeys(levels))))
        if len(curves[levels[0]]) < 2:
            return []
        name = "Your ν" if found.nu > 1 else "Pulled models lie below this line"
        drawn = [series(name, "line", "measured", *curves.pop(levels[0]).T)]
        ends = (curve for curve in curves.values() if len(curve) > 1)
        return drawn + [series("95% interval", "dashed", "measured", *curve.T) for curve in ends]
