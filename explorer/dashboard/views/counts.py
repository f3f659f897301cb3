"""The part of "Your data" that gives the verdict on a table of counts."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from html import escape
from typing import Any

from explorer.charts import inferred
from explorer.charts.chart import Chart
from explorer.dashboard.transport.outbox import Outbox
from explorer.dashboard.views.base import Actions, depends, figure
from explorer.dashboard.views.markup import NE, badge, button, help_for, notices, table, words
from explorer.dashboard.views.reading import for_the_page
from explorer.dashboard.views.table import TableView
from explorer.dashboard.visit import Visit, declared
from explorer.inference.results import REPORTED, Expansion
from explorer.inference.running import SEED, Inferring, life_cycle
from explorer.measurements.fitting import Group, Measurements
from explorer.model import PARAMETERS
from explorer.model.typed import settings_of
from explorer.support.inputs import InputError, check_whole, parse_number
from explorer.tables.tidy import row_of

_MOST_GROUPS = 50  # The command takes more.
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


def _values(group: Expansion, measured: Group | None) -> str:
    """The speed needs no model, so it stands even where the fit does not."""
    headings, texts = ["Speed"], [measured.shown("speed") if measured else "–"]
    if group.reproduced:
        headings += _HEADINGS
        texts += map(group.shown, REPORTED)
    headings[-1] += help_for("inferred")
    return table(headings, [[x.replace("(", "<small>(").replace(")", ")</small>") for x in texts]])


def _verdict(group: Expansion, measured: Group | None) -> str:
    run = ""
    if group.model and group.reproduced:
        run = button("run-fitted", "Run the fitted model", primary=True)
    texts = [text for text in group.warnings if text != group.verdict]
    texts += [f"Speed: {text}" for text in (measured.warnings if measured else ())]
    return f"""<div class="heading"><p><b class="headline readout-inferred">
      {badge(group.regime)}</b> {words(for_the_page(group.verdict))}</p>{run}</div>
      {_values(group, measured)}{notices(map(for_the_page, texts))}"""


class CountsView(TableView):
    expansions: list[Expansion] = declared([], "The groups that have been fitted so far.")
    status: str = declared("", "HTML: how far the fit has come, or why it has failed.")
    has_values: bool = declared(False, "Whether the phase diagram can be read out yet.")

    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self._inferring = visit.claim()

    def _measured(self, group: Expansion) -> Group | None:
        groups = self.found.groups if isinstance(self.found, Measurements) else []
        return next((each for each in groups if each.labels == group.labels), None)

    def rows_of_counts(self) -> list[dict[str, Any]]:
        """For a file: each group's verdict, its fitted values and its measured speed."""
        if self.status:  # The fit has not finished.
            return []
        return [
            row_of(group) | {x: getattr(self._measured(group), x, None) for x in _SPEED}
            for group in self.expansions
        ]

    @property
    def _shown(self) -> list[Expansion]:
        return self.expansions[self.chosen : self.chosen + 1]

    def refresh(self) -> None:
        super().refresh()
        self.has_values = self.visit.has_nu_values(
            1 if self.has_counts else self.state._built_in().b
        )
        try:
            self._follow_the_fit()
        except InputError as error:
            self._inferring.release()
            self.expansions, self.status = [], notices([str(error)], "error")

    def _follow_the_fit(self) -> None:
        if not (self.contents and self.has_counts):
            self._inferring.release()
            self.expansions, self.status = [], ""
            return
        if (count := len(self.contents.censuses)) > _MOST_GROUPS:
            raise InputError(
                f"The page fits up to {_MOST_GROUPS} groups, and this table has {count}. Choose "
                "what to group by, or use the infer command."
            )
        typed = self.state.generation.strip()
        generation = parse_number("Generation time", typed) if typed else None
        cycle = life_cycle(generation, self.state.counted or None)
        create = partial(Inferring, self.contents, cycle, SEED)
        job = self._inferring.on(("infer", self._asked, cycle), create)
        bar = f'<progress aria-label="Fitting" value="{job.share_done:.2f}"></progress> Fitting…'
        failure = notices([f"The fit failed: {job.error!r}."], "error") if job.error else ""
        self.status = failure if job.done.is_set() else bar
        self.expansions = job.result.groups

    def counts_markup(self) -> str:
        return f"""<div class="inferred" data-visible="counts">
          <div class="panel"><div class="toolbar"><span data-html="expansions"></span>
            <span data-html="fitting"></span></div>
            <div role="status" data-html="inferred"></div></div>
          <div class="evidence" data-visible="evidence">
            {self.frames("censuses", "region", "fitted-migration", "fitted-growth")}</div></div>"""

    def actions(self) -> Actions:
        return super().actions() | {"show-group": self._show, "run-fitted": self._run}

    def _show(self, text: str) -> None:
        last = max(len(self.expansions) - 1, 0)
        self.chosen = check_whole("The group", parse_number("The group", text), 0, last)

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

    @depends("reading", "expansions", "chosen", "found")
    def finding(self, out: Outbox) -> None:
        out.visible("counts", self.has_counts)
        out.visible("evidence", any(group.evidence for group in self._shown))
        picks = []
        for k, group in enumerate(self.expansions):
            if group.labels:
                name = badge(group.regime, escape(group.name))
                picks.append(button("show-group", name, value=str(k), primary=k == self.chosen))
        out.html("expansions", "".join(picks))
        out.html("inferred", "".join(_verdict(x, self._measured(x)) for x in self._shown))

    @figure("Your counts, and the fitted model", "censuses")
    @depends("expansions", "chosen")
    def censuses(self) -> Chart | None:
        return inferred.censuses(self._shown) if self._shown else None

    @figure("Where it lies", "region")
    @depends("expansions", "chosen", "has_values")
    def region(self) -> Chart | None:
        return inferred.region(self._shown, values=self.has_values) if self._shown else None

    @figure("Dispersal <i>m</i>(<i>ρ</i>)", "fitted laws")
    @depends("expansions", "chosen")
    def fitted_migration(self) -> Chart | None:
        return inferred.migration(self._shown) if self._shown else None

    @figure("Growth <i>r</i>(<i>ρ</i>)", "fitted laws")
    @depends("expansions", "chosen")
    def fitted_growth(self) -> Chart | None:
        return inferred.growth(self._shown) if self._shown else None
