"""The part of the Classify view that reads a visitor's table."""

import re
from functools import partial
from html import escape
from typing import Any

import numpy as np

from explorer.charts import measured as charts
from explorer.charts.chart import Chart
from explorer.dashboard.transport.outbox import Outbox
from explorer.dashboard.views.base import Actions, View, depends, figure
from explorer.dashboard.views.markup import DF, NE, button, entry, help_for, notices, table
from explorer.dashboard.views.sources import uploaded
from explorer.dashboard.visit import Visit, declared
from explorer.jobs.runs import Once
from explorer.measurements.fitting import REPORTED, Group, Measurements, measure
from explorer.measurements.sources import EXAMPLES
from explorer.support.inputs import InputError, check_number, check_whole, parse_number
from explorer.sweeps.table import MAX_BYTES

_HEADINGS = dict(zip(REPORTED, ("Speed (95%)", DF, NE), strict=True))


def _read(data: bytes, skip: str) -> Measurements | str:
    try:
        return measure(data, skip=check_number("Skip", parse_number("Skip", skip), 0, 90) / 100)
    except InputError as error:
        return str(error)


def _typed(group: Group) -> str:
    return f"{group.speed:.5g}"


class TableView(View):
    found: Any = declared(doc="The measurements, or why there are none, or None.")
    chosen: int = declared(0, "The group that stands out.")

    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self._upload: tuple[str, bytes] | None = None
        self._asked: object = None
        self._job: Once[Measurements | str] | None = None

    @property
    def _file(self) -> tuple[str, bytes] | None:
        is_example = self.state.table == "example"
        return (
            ("A simulated example", EXAMPLES["edges"].read_bytes()) if is_example else self._upload
        )

    @property
    def groups(self) -> list[Group]:
        return self.found.groups if isinstance(self.found, Measurements) else []

    def refresh(self) -> None:
        file, skip = self._file, self.state.skip
        if (file, skip) != self._asked:  # A large table takes seconds, so the pool reads it.
            self._asked, self.found = (file, skip), None
            self._job = self.visit.room.soon(partial(_read, file[1], skip)) if file else None
        if self._job and self._job.done.is_set():
            self.found = self._job.result or f"The table could not be read: {self._job.error!r}."
            self.chosen = min(self.chosen, max(len(self.groups) - 1, 0))
        self.is_waiting = bool(self._job and self.found is None)

    def markup(self) -> str:
        return f"""<div class="data"><div class="toolbar">
            <label class="field">Start from a table (CSV)<input type="file" name="own-table"
              accept=".csv,.tsv,.txt" data-limit="{MAX_BYTES}"></label>{help_for("table")}
            <span data-visible="no-table">
              {button("table", "Try an example", value="example")}</span>
            <span data-visible="table"><div class="field"><span>Skip (%)</span>
              {entry("skip", "The percentage of the time to skip")}</div>
              {button("close-table", "Remove")}</span></div>
          <div class="stack" data-visible="groups">{self.frames("measured")}</div>
          <div class="panel groups" data-visible="table" data-html="groups" tabindex="0"
            role="group" aria-label="Measured groups"></div>
          <div class="stack" data-visible="no-groups">{self.frames("isocline")}</div></div>"""

    def actions(self) -> Actions:
        return {
            "own-table": self._load,
            "close-table": lambda _: self._load(None),
            "use-group": lambda text: self._use(parse_number("The group", text)),
            "tap-measured": self._tap,
        }

    def _load(self, text: str | None) -> None:
        self._upload, self.chosen = None if text is None else uploaded(text), 0
        self.state._choose(table="none")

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

    @depends("found", "chosen", "state.table", "state.v", "is_waiting")
    def listing(self, out: Outbox) -> None:
        file, text = self._file, "<p>Reading…</p>"
        for name, shown in ("table", file), ("groups", self.groups):
            out.visible(name, shown)
            out.visible(f"no-{name}", not shown)
        if file and self.groups:
            group = self.groups[self.chosen]
            doubts = [*self.found.warnings, *(f"{group.name}: {each}" for each in group.warnings)]
            read_as = escape(f"{file[0]}. {self.found.read_as}")
            text = f"{notices(doubts)}{self._rows()}<small>{read_as}</small>"
        elif file and self.found:
            text = notices([f"{file[0]}: {self.found}"], "error")
        out.html("groups", text)

    @figure("Click a group to use its speed", "table")
    @depends("found", "chosen")
    def measured(self) -> Chart | None:
        if not self.groups:
            return None
        how = {"skip": self.found.skip, "file": self._file and self._file[0]}
        return charts.chart(self.groups, "fit", self.groups[self.chosen], **how)
