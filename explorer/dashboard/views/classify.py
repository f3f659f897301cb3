"""The regime of a real expansion."""

from contextlib import suppress

import param

from explorer.charts import phase
from explorer.charts.chart import Chart
from explorer.dashboard.markup import (
    NE,
    badge,
    entry,
    help_for,
    notices,
    select,
    symbol,
    words,
)
from explorer.dashboard.outbox import Outbox
from explorer.dashboard.state import SETTINGS
from explorer.dashboard.views.base import View, figure
from explorer.formatting import supported
from explorer.inputs import InputError, parse_number
from explorer.theory.classification import Classification, classify

# Each box's setting, the argument of ``classify`` that it fills, its name and its unit.
_FIELDS = (
    ("v", "speed", "Speed", "{length} per {time}"),
    ("r", "growth_rate", "Growth rate", "per {time}"),
    ("D", "diffusion", "Diffusion coefficient", "{length}² per {time}"),
)
_TYPED = [f"state.{key}{end}" for key, *_ in _FIELDS for end in ("", "_error")]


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

    has_values = param.Boolean()

    def refresh(self) -> None:
        self.has_values = self.visit.has_nu_values(self.state.b)

    def markup(self) -> str:
        rows = "".join(
            f"""<div class="measure"><span>{SETTINGS[key].label}, {symbol(key)}</span>
              {entry(key, name)} ± {entry(f"{key}_error", f"Uncertainty of {name.lower()}")}
              <span class="unit" data-html="unit-{key}"></span></div>"""
            for key, _, name, _ in _FIELDS
        )
        return f"""<div class="panel"><h2>Classify a real expansion{help_for("classify")}</h2>
            <p>Replace this made-up example with your measurements.
              After ± comes one standard error, which may be left blank.</p>
            {select("units")}{rows}<div role="status" data-html="classification"></div></div>
          {self.frames()}"""

    def _classify(self) -> Classification:
        values = {}
        for key, argument, name, _ in _FIELDS:
            values[argument] = parse_number(name, getattr(self.state, key))
            if (error := getattr(self.state, f"{key}_error")).strip():
                values[f"{argument}_error"] = parse_number(f"The uncertainty of {key}", error)
        return classify(**values)

    @param.depends("state.units")
    def units(self, out: Outbox) -> None:
        length, time = self.state.units.split("-")
        for key, _, _, unit in _FIELDS:
            out.html(f"unit-{key}", unit.format(length=length, time=time))

    @param.depends(*_TYPED)
    def summary(self, out: Outbox) -> None:
        try:
            out.html("classification", _summary(self._classify()))
        except InputError as error:
            out.html("classification", notices([str(error)], "error"))

    @figure("Models with this <i>ν</i>", "phase diagram")
    @param.depends(*_TYPED, "state.model", "has_values")
    def isocline(self) -> Chart:
        found = None
        with suppress(InputError):
            found = self._classify()
        return phase.matching(found, self.state.model, values=bool(self.has_values))
