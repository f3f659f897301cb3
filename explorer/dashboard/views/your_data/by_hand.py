"""The part of "Your data" that classifies a speed, a growth rate and a diffusion coefficient."""

from collections.abc import Iterator
from functools import partial

from explorer.charts import phase
from explorer.charts.chart import Chart
from explorer.dashboard.calls import Call
from explorer.dashboard.settings import Text
from explorer.dashboard.transport.outbox import Outbox
from explorer.dashboard.views.base import Actions, View, depends
from explorer.dashboard.views.figure import Figure
from explorer.dashboard.views.markup import NE, badge, help_for, notices, symbol, words
from explorer.dashboard.views.your_data.groups import GroupsView, is_typed_from
from explorer.dashboard.views.your_data.reading import ReadingView
from explorer.dashboard.visit import declared
from explorer.support.formatting import supported
from explorer.support.inputs import InputError, parse_number
from explorer.support.options import Choice, Option
from explorer.tables.tidy import row_of
from explorer.theory.classification import UNDETERMINED, Classification, classify
from explorer.theory.request import ClassifyRequest

_ARGUMENTS = ClassifyRequest.options()
# Each box's setting, with the argument of ``classify`` that it fills, its caption and its example.
_MEASURED = {
    "v": ("speed", "Speed of the expansion", "2.3", "0.1"),
    "r": ("growth_rate", "Growth rate at low density", "0.5", "0.05"),
    "D": ("diffusion", "Diffusion at low density", "2", "0.2"),
}
_CORRECTIONS = {"capacity": "N", "spacing": "spacing", "generation_time": "generation_time"}
_BOX_UNITS = {
    "v": "{length} per {time}",
    "r": "per {time}",
    "D": "{length}² per {time}",
    "capacity": "individuals",
    "spacing": "{length}",
    "generation_time": "{time}s",
}
_UNITS = {
    "km-year": "km and years",
    "m-day": "m and days",
    "mm-hour": "mm and hours",
    "µm-hour": "µm and hours",
    "deme-generation": "demes and generations",
    "length-time": "those of the table",
}
_TYPED = [key + end for key in _MEASURED for end in ("", "_error")]
_TABLES_UNITS = "length-time"
_NEEDS_RATES = (
    "A speed alone does not tell the regime. Type the growth rate and the diffusion coefficient of "
    "a sparse population, in the table's units. Counts in patches would give both."
)


def _classified(*values: tuple[str, float]) -> Classification | str:
    try:
        return classify(**dict(values))
    except InputError as error:
        return str(error)


def _summary(found: Classification) -> str:
    value, span = supported(found.nu, found.nu_low, found.nu_high)
    chances = "".join(
        f"""<li>{badge(regime)}<meter aria-label="Chance of {regime}" value="{chance:.3f}"></meter>
        <b>{chance:.0%}</b></li>"""
        for regime, chance in found.chances.items()
        if found.nu_uncorrected and len(set(found.chances.values())) > 1
    )
    nu = f"<b>{value}</b> (95%: {span})" if span else f"<b>{found.nu:.3f}</b>"
    if not found.nu_uncorrected:
        nu = f"<b>{found.nu:.2f}</b> as measured, and {span} in plausible habitats"
    else:
        nu += f", corrected from {found.nu_uncorrected:.3f}"
    law = f"At that value, {NE} grows as {words(found.law)}.{help_for('regime')}"
    return f"""<p class="headline readout-classification">{badge(found.regime)}</p>
      <p><i>ν</i> = {nu}.{help_for("ν")}
        {"" if found.regime == UNDETERMINED else law}</p>
      <ul class="chances">{chances}</ul>{notices(found.notes, "info")}"""


def _boxes() -> Iterator[tuple[str, Option]]:
    for key, (argument, _, example, error) in _MEASURED.items():
        label = _ARGUMENTS[argument].label
        yield key, Text(f"the {label.lower()} to classify", default=example, label=label)
        label = f"Uncertainty of {label.lower()}"
        yield f"{key}_error", Text(f"the standard error of {key}", default=error, label=label)
    for key, argument in _CORRECTIONS.items():
        label = _ARGUMENTS[argument].label
        yield (
            key,
            Text(
                f"the {label.lower()} of the expansion to classify",
                label=label,
                placeholder="unknown",
            ),
        )


def _unit(key: str) -> str:
    return f'<span class="unit" data-html="unit-{key}"></span>'


class ByHandView(View):
    settings = {
        "units": Choice("the units of the values to classify", _UNITS, default="km-year"),
        **dict(_boxes()),
    }

    table: ReadingView = declared()
    speeds: GroupsView = declared()
    verdict: Classification | str | None = declared(doc="Text says why there is none.")
    has_values: bool = declared(False, "Whether the phase diagram can be read out yet.")
    _had_file = False

    def refresh(self) -> None:
        b = self.state._built_in().b
        self.has_values = not self.table.file and self.has_nu_values(b)
        self._part_from_the_example()
        self.speeds.offer_the_speed()
        self._back_to_the_example()
        try:
            values = self._values()
        except InputError as error:
            self.verdict = str(error)
            return
        self.verdict = self.claims.value(_classified, *values.items())

    def _is_made_up(self, *names: str) -> bool:
        return all(getattr(self.state, name) == self.settings[name].default for name in names)

    def _part_from_the_example(self) -> None:
        """The made-up numbers are in km and years, so they never stand beside a table's speed."""
        if not self.speeds.has_speed:
            return
        if self._is_made_up("r", "D", "units"):
            self.state._choose(**dict.fromkeys(_TYPED, ""), units=_TABLES_UNITS)
        for key in _MEASURED:
            if self._is_made_up(key, f"{key}_error"):
                self.state._choose(**{key: "", f"{key}_error": ""})

    def _back_to_the_example(self) -> None:
        state = self.state
        is_untouched = (state.r, state.D, state.units) == ("", "", _TABLES_UNITS)
        is_left_over = self._had_file and self._is_made_up("r", "D")
        if not self.table.file and (is_untouched or is_left_over):
            state._choose(**{key: self.settings[key].default for key in (*_TYPED, "units")})
        self._had_file = bool(self.table.file)

    def actions(self) -> Actions:
        return {key: partial(self._type, key) for key in _MEASURED}

    def _type(self, key: str, text: str) -> None:
        """The example's error, or that of a table's speed, is not the error of a typed value."""
        error, chosen = f"{key}_error", self.table.chosen
        groups = self.speeds.groups[chosen : chosen + 1]
        is_tables = key == "v" and any(is_typed_from(each, self.state) for each in groups)
        is_borrowed = is_tables or self._is_made_up(key, error)
        self.state._choose(**{key: text} | ({error: ""} if is_borrowed else {}))

    @property
    def row(self) -> dict[str, object]:
        """For a file: the typed values and the verdict on them, if those are showing."""
        if not (self._is_shown and isinstance(self.verdict, Classification)):
            return {}
        row = {**self._values(), "units": self.state.units, **row_of(self.verdict)}
        if self.table.file:  # Beside a table's own speed, these must not pass for measured ones.
            return {f"typed_{x}" if x in self._values() else x: y for x, y in row.items()}
        return row

    def calls(self) -> list[Call]:
        is_classified = self._is_shown and isinstance(self.verdict, Classification)
        return [Call.of("classify", None, **self._values())] if is_classified else []

    @property
    def _is_shown(self) -> bool:
        return self.speeds.has_speed or not self.table.file

    def markup(self) -> str:
        rows = "".join(
            f"""<div class="measure"><span>{caption}, {symbol(key)}</span>
              {self.control(key)} ± {self.control(f"{key}_error")}{_unit(key)}</div>"""
            for key, (_, caption, *_) in _MEASURED.items()
        )
        optional = "".join(f"<div>{self.field(key)}{_unit(key)}</div>" for key in _CORRECTIONS)
        return f"""
          <div class="panel by-hand" data-visible="by-hand"><div class="heading">
              <h2><span data-visible="no-table">Or type your own values</span>
                <span data-visible="table">Add <i>r</i> and <i>D</i> for its regime</span>
                {help_for("classify")}</h2>{self.field("units")}</div>
            <small><span data-visible="no-table">Replace this made-up example.</span>
              After ± comes one standard error.</small>
            {rows}
            <div class="corrections">{optional}{help_for("corrections")}</div>
            <div role="status" data-html="classification"></div></div>
          <div class="stack" data-visible="no-table">{self.frames("isocline")}</div>"""

    def _values(self) -> dict[str, float]:
        values = {}
        for key, (argument, *_) in _MEASURED.items():
            values[argument] = parse_number(self.settings[key].label, getattr(self.state, key))
            if (error := getattr(self.state, f"{key}_error")).strip():
                values[f"{argument}_error"] = parse_number(f"The uncertainty of {key}", error)
        for key, argument in _CORRECTIONS.items():
            if (text := getattr(self.state, key)).strip():
                values[argument] = _ARGUMENTS[argument].parse(self.settings[key].label, text)
        return values

    @depends("state.units")
    def units(self, out: Outbox) -> None:
        length, time = self.state.units.split("-")
        for key, unit in _BOX_UNITS.items():
            out.html(f"unit-{key}", unit.format(length=length, time=time).replace("times", "time"))

    @depends("verdict", "table.file", "speeds.found", "state.r", "state.D")
    def summary(self, out: Outbox) -> None:
        out.visible("by-hand", self._is_shown)
        if isinstance(found := self.verdict, Classification):
            out.html("classification", _summary(found))
        elif self.table.file and not self.state.v:
            out.html("classification", "")
        elif self.table.file and not (self.state.r and self.state.D):
            out.html("classification", notices([_NEEDS_RATES], "info"))
        else:
            out.html("classification", notices([found], "error") if found else "<p>Working…</p>")

    @Figure("Models with this <i>ν</i>", "phase diagram")
    @depends("verdict", "state.model", "has_values")
    def isocline(self) -> Chart:
        found = self.verdict if isinstance(self.verdict, Classification) else None
        return phase.matching(found, self.state._built_in(), values=self.has_values)
