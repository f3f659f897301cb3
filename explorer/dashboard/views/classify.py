"""The tab "Your data", and its form for a speed, a growth rate and a diffusion coefficient."""

from collections.abc import Callable
from functools import partial

from explorer.charts import phase
from explorer.charts.chart import Chart
from explorer.dashboard.state import SETTINGS
from explorer.dashboard.transport.outbox import Outbox
from explorer.dashboard.views.base import Actions, depends, figure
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
from explorer.dashboard.views.table import is_typed_from
from explorer.dashboard.visit import Visit, declared
from explorer.jobs.runs import Once
from explorer.support.formatting import supported
from explorer.support.inputs import InputError, parse_number
from explorer.support.version import __version__
from explorer.tables.tidy import row_of
from explorer.tables.writing import encoded, format_row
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


def _csv(rows: list[dict[str, object]], about: dict[str, str]) -> bytes:
    if not any(rows):
        raise InputError("There are no results to save yet.")
    header = [*dict.fromkeys(name for row in rows for name in row), *about]
    lines = ([(row | about).get(name) for name in header] for row in rows)
    return encoded(format_row(header) + "".join(map(format_row, lines)))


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
        self._claim, self._had_file = visit.claim(), False

    def refresh(self) -> None:
        super().refresh()
        self._part_from_the_example()
        self._follow_the_table()
        self._back_to_the_example()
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

    def _is_made_up(self, *names: str) -> bool:
        return all(getattr(self.state, name) == SETTINGS[name].default for name in names)

    def _part_from_the_example(self) -> None:
        """The made-up numbers are in km and years, so they never stand beside a table's speed."""
        if not self.has_speed:
            return
        if self._is_made_up("r", "D", "units"):
            self.state._choose(**dict.fromkeys(_TYPED, ""), units=_TABLES_UNITS)
        for key, *_ in _FIELDS:
            if self._is_made_up(key, f"{key}_error"):
                self.state._choose(**{key: "", f"{key}_error": ""})

    def _back_to_the_example(self) -> None:
        state = self.state
        is_untouched = (state.r, state.D, state.units) == ("", "", _TABLES_UNITS)
        if not self.file and (is_untouched or (self._had_file and self._is_made_up("r", "D"))):
            state._choose(**{key: SETTINGS[key].default for key in (*_TYPED, "units")})
        self._had_file = bool(self.file)

    def actions(self) -> Actions:
        typing = {key: partial(self._type, key) for key, *_ in _FIELDS}
        return super().actions() | typing

    def _type(self, key: str, text: str) -> None:
        """The example's error, or that of a table's speed, is not the error of a typed value."""
        error, groups = f"{key}_error", self.groups[self.chosen : self.chosen + 1]
        is_tables = key == "v" and any(is_typed_from(each, self.state) for each in groups)
        is_borrowed = is_tables or self._is_made_up(key, error)
        self.state._choose(**{key: text} | ({error: ""} if is_borrowed else {}))

    def files(self) -> dict[str, Callable[[], bytes]]:
        """The verdict and the values, with a row for each group."""
        by_hand = self.verdict if isinstance(self.verdict, Classification) else None
        if self.has_counts:
            rows = self.rows_of_counts()
        else:
            rows = [row_of(group) for group in self.groups] or [{}]
            if by_hand and (self.has_speed or not self.file):
                rows[self.chosen] |= self._values() | {"units": self.state.units} | row_of(by_hand)
        about = {"file": self.file.name} if self.file else {}
        return {"results.csv": partial(_csv, rows, about | {"version": __version__})}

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

    @depends("verdict", "file", "found", "state.r", "state.D")
    def summary(self, out: Outbox) -> None:
        out.visible("by-hand", self.has_speed or not self.file)
        if isinstance(found := self.verdict, Classification):
            out.html("classification", _summary(found))
        elif self.file and not self.state.v:
            out.html("classification", "")
        elif self.file and not (self.state.r and self.state.D):
            out.html("classification", notices([_NEEDS_RATES], "info"))
        else:
            out.html("classification", notices([found], "error") if found else "<p>Working…</p>")

    @figure("Models with this <i>ν</i>", "phase diagram")
    @depends("verdict", "state.model", "has_values")
    def isocline(self) -> Chart:
        found = self.verdict if isinstance(self.verdict, Classification) else None
        return phase.matching(found, self.state._built_in(), values=self.has_values)
