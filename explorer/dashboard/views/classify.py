"""The tab "Your data", and its form for a speed, a growth rate and a diffusion coefficient."""

from explorer.charts import phase
from explorer.charts.chart import Chart
from explorer.dashboard.state import SETTINGS
from explorer.dashboard.transport.outbox import Outbox
from explorer.dashboard.views.base import depends, figure
from explorer.dashboard.views.counts import CountsView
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

_TYPED = [key + end for key, *_ in _FIELDS for end in ("", "_error")]
_TABLES_UNITS = "length-time"
_NEEDS_RATES = (
    "A speed alone does not tell the regime. Type the growth rate and the diffusion coefficient of "
    "a sparse population, in the table's units. Counts in patches would give both."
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


class ClassifyView(CountsView):
    shows_model = False
    scope = "Of these controls, only <i>b</i> matters in this view."

    verdict: Classification | str | None = declared(doc="Text says why there is none.")

    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self._claim = visit.claim()

    def refresh(self) -> None:
        super().refresh()
        self._part_from_the_example()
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

    def _part_from_the_example(self) -> None:
        """The made-up numbers are in km and years, so they never stand beside a table's speed."""
        state, made_up = self.state, {key: SETTINGS[key].default for key in (*_TYPED, "units")}
        if self.has_speed and all(getattr(state, x) == made_up[x] for x in ("r", "D", "units")):
            state._choose(**dict.fromkeys(_TYPED, ""), units=_TABLES_UNITS)
            self._use(self.chosen)
        elif not self.file and (state.r, state.D, state.units) == ("", "", _TABLES_UNITS):
            state._choose(**made_up)

    @property
    def has_speed(self) -> bool:
        return any(group.speed is not None for group in self.groups)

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
        return f"""{self.file_markup()}{self.counts_markup()}{self.table_markup()}
          <div class="panel by-hand" data-visible="by-hand"><div class="heading">
              <h2><span data-visible="no-table">Or type your own values</span>
                <span data-visible="table">Add <i>r</i> and <i>D</i> for its regime</span>
                {help_for("classify")}</h2>{select("units")}</div>
            <small><span data-visible="no-table">Replace this made-up example.</span>
              After ± comes one standard error.</small>
            {rows}
            <div class="corrections">{optional}{help_for("corrections")}</div>
            <div role="status" data-html="classification"></div></div>
          <div class="stack" data-visible="no-table">{self.frames("isocline")}</div>"""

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
            out.html(f"unit-{key}", unit.format(length=length, time=time).replace("times", "time"))

    @depends("verdict", "file", "found")
    def summary(self, out: Outbox) -> None:
        out.visible("by-hand", self.has_speed or not self.file)
        if isinstance(found := self.verdict, Classification):
            out.html("classification", _summary(found))
        elif self.file and not (self.state.r and self.state.D):
            out.html("classification", notices([_NEEDS_RATES], "info"))
        else:
            out.html("classification", notices([found], "error") if found else "<p>Working…</p>")

    @figure("Models with this <i>ν</i>", "phase diagram")
    @depends("verdict", "state.model", "has_values")
    def isocline(self) -> Chart:
        found = self.verdict if isinstance(self.verdict, Classification) else None
        return phase.matching(found, self.state._built_in(), values=self.has_values)
