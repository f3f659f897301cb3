"""The regime of a real expansion."""

from explorer.charts import phase
from explorer.charts.chart import Chart
from explorer.dashboard.state import SETTINGS
from explorer.dashboard.transport.outbox import Outbox
from explorer.dashboard.views.base import depends, figure
from explorer.dashboard.views.markup import (
    NE,
    badge,
    entry,
    help_for,
    notices,
    select,
    symbol,
    words,
)
from explorer.dashboard.views.table import TableView
from explorer.dashboard.visit import Visit, declared
from explorer.jobs.runs import Once
from explorer.support.formatting import supported
from explorer.support.inputs import InputError, parse_number
from explorer.theory.classification import UNDETERMINED, Classification, classify

# Each box's setting, the argument of ``classify`` that it fills, its name and its unit.
_FIELDS = (
    ("v", "speed", "Speed", "{length} per {time}"),
    ("r", "growth_rate", "Growth rate", "per {time}"),
    ("D", "diffusion", "Diffusion coefficient", "{length}² per {time}"),
)
_CORRECTIONS = (
    ("capacity", "N", "Patch capacity", "individuals"),
    ("spacing", "spacing", "Patch spacing", "{length}"),
    ("generation_time", "generation_time", "Generation time", "{time}s"),
)


def _classified(values: dict[str, float]) -> Classification | str:
    try:
        return classify(**values)
    except InputError as error:
        return str(error)


def _summary(found: Classification) -> str:
    value, span = supported(found.nu, found.nu_low, found.nu_high)
    chances = "".join(
        f"""<li>{badge(regime)}<meter aria-label="Chance of {regime}" value="{chance:.3f}"></meter>
        <b>{chance:.0%}</b></li>"""
        for regime, chance in found.chances.items()
        if len(set(found.chances.values())) > 1
    )
    nu = f"<b>{value}</b> (95%: {span})" if span else f"<b>{found.nu:.3f}</b>"
    if found.nu_uncorrected:
        nu += f", corrected from {found.nu_uncorrected:.3f}"
    law = f"At that value, {NE} grows as {words(found.law)}.{help_for('regime')}"
    return f"""<p class="headline readout-classification">{badge(found.regime)}</p>
      <p><i>ν</i> = {nu}.{help_for("ν")}
        {"" if found.regime == UNDETERMINED else law}</p>
      <ul class="chances">{chances}</ul>{notices(found.notes, "info")}"""


class ClassifyView(TableView):
    shows_model = False
    scope = "Of these controls, only <i>b</i> matters in this view."

    has_values: bool = declared(False)
    verdict: Classification | str | None = declared(doc="Text says why there is none.")

    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self._claim = visit.claim()

    def refresh(self) -> None:
        super().refresh()
        self.has_values = self.visit.has_nu_values(self.state._built_in().b)
        try:
            values = self._values()
        except InputError as error:
            self.verdict = str(error)
            return
        if not any(argument in values for _, argument, *_ in _CORRECTIONS):
            self.verdict = _classified(values)
            return
        # The corrections take a moment.
        job = self._claim.on(
            ("classify", *values.items()), lambda: Once(lambda: _classified(values))
        )
        self.verdict = job.result or (job.error and f"The corrections failed: {job.error!r}.")
        self.is_waiting |= self.verdict is None

    def markup(self) -> str:
        rows = "".join(
            f"""<div class="measure"><span>{SETTINGS[key].label}, {symbol(key)}</span>
              {entry(key, name)} ± {entry(f"{key}_error", f"Uncertainty of {name.lower()}")}
              <span class="unit" data-html="unit-{key}"></span></div>"""
            for key, _, name, _ in _FIELDS
        )
        optional = "".join(
            f"""<div class="field"><span>{name}</span>{entry(key, name, 'placeholder="optional"')}
              <span class="unit" data-html="unit-{key}"></span></div>"""
            for key, _, name, _ in _CORRECTIONS
        )
        return f"""<div class="panel"><div class="heading">
              <h2>Classify a real expansion{help_for("classify")}</h2>{select("units")}</div>
            <p data-visible="no-table">
              Replace this made-up example. After ± comes one standard error.</p>
            {rows}
            <div class="corrections">{optional}{help_for("corrections")}</div>
            <div role="status" data-html="classification"></div></div>
          {super().markup()}"""

    def _values(self) -> dict[str, float]:
        values = {}
        for key, argument, name, _ in _FIELDS:
            values[argument] = parse_number(name, getattr(self.state, key))
            if (error := getattr(self.state, f"{key}_error")).strip():
                values[f"{argument}_error"] = parse_number(f"The uncertainty of {key}", error)
        for key, argument, name, _ in _CORRECTIONS:
            if (text := getattr(self.state, key)).strip():
                values[argument] = parse_number(name, text, whole=argument == "N")
        return values

    @depends("state.units")
    def units(self, out: Outbox) -> None:
        length, time = self.state.units.split("-")
        for key, _, _, unit in (*_FIELDS, *_CORRECTIONS):
            out.html(f"unit-{key}", unit.format(length=length, time=time))

    @depends("verdict")
    def summary(self, out: Outbox) -> None:
        if isinstance(found := self.verdict, Classification):
            out.html("classification", _summary(found))
        else:
            out.html("classification", notices([found], "error") if found else "<p>Working…</p>")

    @figure("Models with this <i>ν</i>", "phase diagram")
    @depends("verdict", "state.model", "has_values")
    def isocline(self) -> Chart:
        found = self.verdict if isinstance(self.verdict, Classification) else None
        return phase.matching(found, self.state._built_in(), values=self.has_values)
