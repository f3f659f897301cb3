"""The part of "Your data" that gives the verdict on a table of counts."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from html import escape
from typing import Any

from explorer.charts import inferred
from explorer.charts.chart import Chart
from explorer.dashboard.settings import Text
from explorer.dashboard.transport.outbox import Outbox
from explorer.dashboard.views.base import Actions, View, depends
from explorer.dashboard.views.figure import Figure
from explorer.dashboard.views.markup import NE, badge, button, help_for, notices, table, words
from explorer.dashboard.views.your_data.groups import CONTRASTS, GroupsView
from explorer.dashboard.views.your_data.reading import ReadingView, for_the_page
from explorer.dashboard.visit import declared
from explorer.inference.request import InferRequest
from explorer.inference.results import REPORTED, Expansion
from explorer.inference.running import Inferring
from explorer.measurements.results import Contrast, Group, Measurements
from explorer.model import PARAMETERS
from explorer.model.typed import settings_of
from explorer.support.inputs import InputError, check_whole, parse_number
from explorer.tables.tidy import row_of

_MOST_GROUPS = 50  # The command takes more.
_COUNTED: Any = InferRequest.options()["counted"]
_SPEED = "speed", "speed_low", "speed_high"
_HEADINGS = (
    "Growth rate",
    "Diffusion",
    "Capacity",
    "<i>A</i>",
    "<i>B</i>",
    "<i>ν</i>",
    f"{NE}, generations",
)


def _values(group: Expansion, measured: Group | None, contrast: Contrast | None) -> str:
    """The speed needs no model, so it stands even where the fit does not."""
    headings, texts = ["Speed"], [measured.shown("speed") if measured else "–"]
    if contrast and contrast.speed_difference is not None:
        headings.append(CONTRASTS["speed_difference"])
        texts.append(contrast.shown("speed_difference"))
    if group.reproduced:
        headings += _HEADINGS
        texts += map(group.shown, REPORTED)
    headings[-1] += help_for("inferred")
    return table(headings, [[x.replace("(", "<small>(").replace(")", ")</small>") for x in texts]])


def _speed_warnings(measured: Group | None) -> list[str]:
    return [f"Speed: {text}" for text in (measured.warnings if measured else ())]


def _verdict(group: Expansion, measured: Group | None, contrast: Contrast | None) -> str:
    run = ""
    if group.model and group.reproduced:
        run = button("run-fitted", "Run the fitted model", primary=True, restarts=True)
    texts = [text for text in group.warnings if text != group.verdict]
    texts += _speed_warnings(measured)
    return f"""<div class="heading"><p><b class="headline readout-inferred">
      {badge(group.regime)}</b> {words(for_the_page(group.verdict))}</p>{run}</div>
      {_values(group, measured, contrast)}{notices(map(for_the_page, texts))}"""


class CountsView(View):
    settings = {
        "generation": Text(
            "the generation time for a table of counts, in the table's unit of time",
            label="The time of a generation",
            placeholder="for Nₑ",
        ),
        "counted": replace(_COUNTED, values={"": "not known", **_COUNTED.values}, default=""),
    }

    table: ReadingView = declared()
    speeds: GroupsView = declared()
    expansions: list[Expansion] = declared([], "The groups that have been fitted so far.")
    status: str = declared("", "HTML: how far the fit has come, or why there is none.")
    has_values: bool = declared(False, "Whether the phase diagram can be read out yet.")
    life_cycle: dict[str, Any] = declared({}, "What the fit was told of it, as for ``infer``.")

    def _measured(self, group: Expansion) -> Group | None:
        groups = self.speeds.found.groups if isinstance(self.speeds.found, Measurements) else []
        return next((each for each in groups if each.labels == group.labels), None)

    def rows(self) -> list[dict[str, Any]]:
        """For a file: each group's verdict, its fitted values and its measured speed."""
        if self.status:  # The fit has not finished.
            return []
        return list(map(self._row, self.expansions))

    def _row(self, group: Expansion) -> dict[str, Any]:
        """Without a generation time, the model's step is only a convenient one."""
        row, measured = row_of(group), self._measured(group)
        row["warnings"] = " | ".join([*group.warnings, *_speed_warnings(measured)])
        row["model_step"] = row["generation_time"]
        row["generation_time"] = self.life_cycle["generation_time"]
        speed = {name: getattr(measured, name, None) for name in _SPEED}
        return row | speed | self.speeds.contrast_row(group.name)

    @property
    def _shown(self) -> list[Expansion]:
        return self.expansions[self.table.chosen : self.table.chosen + 1]

    def refresh(self) -> None:
        self.has_values = self.table.has_counts and self.has_nu_values(1)
        try:
            self._follow_the_fit()
        except InputError as error:
            self.expansions, self.status = [], notices([str(error)], "error")

    def _follow_the_fit(self) -> None:
        if not (self.table.contents and self.table.has_counts):
            self.expansions, self.status = [], ""
            return
        if (count := len(self.table.contents.censuses)) > _MOST_GROUPS:
            raise InputError(
                f"The page fits up to {_MOST_GROUPS} groups, and this table has {count}. Choose "
                "what to group by, or use the infer command."
            )
        typed = self.state.generation.strip()
        generation = parse_number("Generation time", typed) if typed else None
        request = InferRequest(generation_time=generation, counted=self.state.counted or None)
        self.life_cycle = {name: getattr(request, name) for name in ("generation_time", "counted")}
        create = partial(Inferring, self.table.contents, request)
        job = self.claims.on(("infer", self.table.asked, request), create)
        bar = f'<progress aria-label="Fitting" value="{job.progress:.2f}"></progress> Fitting…'
        self.status = "" if job.done.is_set() and not job.error else bar
        self.expansions = job.result.groups

    def markup(self) -> str:
        return f"""<div class="inferred" data-visible="counts">
          <div class="panel"><div class="toolbar"><span data-html="expansions"></span>
            <span data-html="fitting"></span></div>
            <div role="status" data-html="inferred"></div></div>
          <div class="evidence charts" data-visible="evidence">
            {self.frames()}</div></div>"""

    def actions(self) -> Actions:
        return {"show-group": self._show, "run-fitted": self._run}

    def _show(self, text: str) -> None:
        last = max(len(self.expansions) - 1, 0)
        self.table.chosen = check_whole("The group", parse_number("The group", text), 0, last)

    def _run(self, _: str) -> None:
        for model in filter(None, (group.model for group in self._shown if group.reproduced)):
            rounded: dict[str, Any] = {
                x: float(f"{getattr(model, x):.3g}") for x in PARAMETERS if x != "N"
            }
            settings = settings_of(model)
            with suppress(InputError):  # Rounding may cross a limit.
                settings = settings_of(replace(model, **rounded))
            self.state._choose(**settings, tab="front")
            self.visit.restart()

    @depends("status")
    def progress(self, out: Outbox) -> None:
        out.html("fitting", self.status)

    @depends("table.reading", "expansions", "table.chosen", "speeds.found")
    def finding(self, out: Outbox) -> None:
        out.visible("counts", self.table.has_counts)
        out.visible("evidence", any(group.evidence for group in self._shown))
        picks = []
        for k, group in enumerate(self.expansions):
            if group.labels:
                name = badge(group.regime, escape(group.name))
                picks.append(
                    button("show-group", name, value=str(k), primary=k == self.table.chosen)
                )
        out.html("expansions", "".join(picks))
        out.html(
            "inferred",
            "".join(
                _verdict(x, self._measured(x), self.speeds.contrast_of(x.name)) for x in self._shown
            ),
        )

    @Figure("Your counts, and the fitted model", "censuses")
    @depends("expansions", "table.chosen")
    def censuses(self) -> Chart | None:
        return inferred.censuses(self._shown) if self._shown else None

    @Figure("Where it lies", "region")
    @depends("expansions", "table.chosen", "has_values")
    def region(self) -> Chart | None:
        return inferred.region(self._shown, values=self.has_values) if self._shown else None

    @Figure("Dispersal <i>m</i>(<i>ρ</i>)", "fitted laws")
    @depends("expansions", "table.chosen")
    def fitted_migration(self) -> Chart | None:
        return inferred.migration(self._shown) if self._shown else None

    @Figure("Growth <i>r</i>(<i>ρ</i>)", "fitted laws")
    @depends("expansions", "table.chosen")
    def fitted_growth(self) -> Chart | None:
        return inferred.growth(self._shown) if self._shown else None
