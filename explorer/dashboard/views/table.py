"""The part of "Your data" that shows the speeds and N_e of a table of edges or genotypes."""

import re
from functools import partial
from html import escape
from typing import Any

import numpy as np

from explorer.charts import measured as charts
from explorer.charts.chart import Chart
from explorer.dashboard.transport.outbox import Outbox
from explorer.dashboard.views.base import Actions, depends, figure
from explorer.dashboard.views.markup import DF, NE, button, notices, table
from explorer.dashboard.views.reading import ReadingView
from explorer.dashboard.visit import Visit, declared
from explorer.jobs.runs import Once
from explorer.measurements.fitting import REPORTED, Group, Measurements, measured
from explorer.measurements.reading import Contents
from explorer.support.inputs import InputError, check_number, check_whole, parse_number

_HEADINGS = dict(zip(REPORTED, ("Speed (95%)", DF, NE), strict=True))


def _measured(contents: Contents, skip: str) -> Measurements | str:
    try:
        return measured(contents, check_number("Skip", parse_number("Skip", skip), 0, 90) / 100)
    except InputError as error:
        return str(error)


def _typed(group: Group) -> str:
    return f"{group.speed:.5g}"


class TableView(ReadingView):
    found: Any = declared(doc="The measurements, or why there are none, or None.")

    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self._measuring = visit.claim()

    @property
    def groups(self) -> list[Group]:
        return self.found.groups if isinstance(self.found, Measurements) else []

    def refresh(self) -> None:
        super().refresh()
        contents, skip = self.contents, self.state.skip
        if not contents or contents.censuses:
            self.found = None
            return
        job = self._measuring.on(
            ("measure", self._asked, skip), lambda: Once(partial(_measured, contents, skip))
        )
        self.found = job.result or (
            job.error and f"The table could not be measured: {job.error!r}."
        )
        self.is_waiting = self.found is None

    def table_markup(self) -> str:
        return f"""<div class="data" data-visible="groups">
          <div class="stack">{self.frames("measured")}</div>
          <div class="panel groups" data-html="groups" tabindex="0" role="group"
            aria-label="Measured groups"></div></div>"""

    def actions(self) -> Actions:
        return super().actions() | {
            "use-group": lambda text: self._use(parse_number("The group", text)),
            "tap-measured": self._tap,
        }

    def _use(self, index: float) -> None:
        self.chosen = check_whole("The group", index, 0, max(len(self.groups) - 1, 0))
        if self.groups and (group := self.groups[self.chosen]).speed is not None:
            error = f"{group.speed_error:.3g}" if group.speed_error else ""
            self.state._choose(v=_typed(group), v_error=error)

    def _tap(self, spot: str) -> None:
        time, value = (parse_number("The place", text) for text in spot.split())
        fits = [charts.fit_of(each, next(iter(self.groups[0].courses))) for each in self.groups]
        gaps = [abs(np.interp(time, *fit) - value) if fit else np.inf for fit in fits]
        self._use(int(np.argmin(gaps or [0])))

    def _row(self, index: int, names: list[str]) -> list[str]:
        group = self.groups[index]
        is_used = index == self.chosen if group.speed is None else self.state.v == _typed(group)
        pick = button("use-group", escape(group.name), value=str(index), primary=is_used)
        cells = (re.sub(r"\(.*", r"<small>\g<0></small>", group.shown(name)) for name in names)
        return [pick, str(group.replicates), *cells]

    def _rows(self) -> str:
        names = [x for x in REPORTED if any(getattr(each, x) is not None for each in self.groups)]
        rows = (self._row(index, names) for index in range(len(self.groups)))
        return table(["Group", "Replicates", *map(_HEADINGS.__getitem__, names)], rows)

    @depends("found", "chosen", "state.v")
    def listing(self, out: Outbox) -> None:
        out.visible("groups", self.found)
        text = notices([self.found], "error") if isinstance(self.found, str) else ""
        if self.groups:
            group = self.groups[self.chosen]
            text = notices(f"{group.name}: {each}" for each in group.warnings) + self._rows()
        out.html("groups", text)

    @figure("Your measurements", "table")
    @depends("found", "chosen")
    def measured(self) -> Chart | None:
        if not self.groups:
            return None
        how = {"skip": self.found.skip, "file": self.file and self.file.name}
        return charts.chart(self.groups, "fit", self.groups[self.chosen], **how)
