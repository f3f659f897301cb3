"""The part of "Your data" that shows the speeds and N_e of a table of edges or genotypes."""

import re
from functools import partial
from html import escape
from typing import Any

import numpy as np

from explorer.charts import measured as charts
from explorer.charts.chart import Chart
from explorer.dashboard.settings import Text
from explorer.dashboard.state import State
from explorer.dashboard.transport.outbox import Outbox
from explorer.dashboard.views.base import Actions, View, depends
from explorer.dashboard.views.controls import menu_items
from explorer.dashboard.views.figure import Figure
from explorer.dashboard.views.markup import DF, NE, button, notices, table
from explorer.dashboard.views.your_data.reading import ReadingView
from explorer.dashboard.visit import declared
from explorer.jobs.runs import Once
from explorer.measurements.contents import Contents
from explorer.measurements.fitting import called_control, measured
from explorer.measurements.results import (
    CONTRASTED,
    REPORTED,
    SURVEYED,
    Contrast,
    Group,
    Measurements,
    name_of,
)
from explorer.support.inputs import InputError, check_number, check_whole, parse_number
from explorer.support.options import Choice
from explorer.tables.tidy import row_of

_HEADINGS = dict(zip(REPORTED, ("Speed (95%)", DF, NE), strict=True))
_HEADINGS |= dict(
    zip(SURVEYED, ("Halving distance (95%)", "Share lost at the furthest"), strict=True)
)
CONTRASTS = dict(zip(CONTRASTED, ("Speed − control's", f"{NE} / control's"), strict=True))


def _measured(contents: Contents, skip: str, control: str) -> Measurements | str:
    try:
        share = check_number("Skip", parse_number("Skip", skip), 0, 90) / 100
        return measured(contents, share, control)
    except InputError as error:
        return str(error)


def _typed(group: Group) -> str:
    return f"{group.speed:.5g}"


def is_typed_from(group: Group, state: State) -> bool:
    return group.speed is not None and state.v == _typed(group)


class GroupsView(View):
    settings = {
        "skip": Text(
            "the percentage of a table's time that is left out at the start",
            default="10",
            label="The percentage of the time to skip",
        )
    }
    inputs = {"control": Choice("the group that the others are compared with", (), label="Control")}

    table: ReadingView = declared()
    found: Any = declared(doc="The measurements, or why there are none, or None.")
    names: list[str] = declared([], "Of the groups.")
    compared_with: str = declared("", "The name of one of them.")
    _chosen_control = ""
    _source: object = None  # What the speed to classify was taken from.

    @property
    def groups(self) -> list[Group]:
        """Those of a table of counts are shown beside their fits, and not here."""
        is_shown = isinstance(self.found, Measurements) and not self.table.has_counts
        return self.found.groups if is_shown else []

    @property
    def has_speed(self) -> bool:
        return any(group.speed is not None for group in self.groups)

    def refresh(self) -> None:
        contents, skip = self.table.contents, self.state.skip
        self.names = [name_of(dict(labels)) for labels in contents.groups] if contents else []
        if not contents:
            self.found = None
            return
        is_chosen = self._chosen_control in self.names
        control = self._chosen_control if is_chosen else called_control(self.names) or self.names[0]
        self.compared_with = control
        if contents.censuses or contents.layout._is_survey:  # Its box is hidden then.
            skip = self.state._default("skip")
        create = partial(Once, partial(_measured, contents, skip, control))
        self.found = self.claims.on(("measure", self.table.asked, skip, control), create).result

    def contrast_of(self, name: str) -> Contrast | None:
        contrasts = self.found.contrasts if isinstance(self.found, Measurements) else ()
        return next((each for each in contrasts if each.group == name), None)

    def contrast_row(self, name: str) -> dict[str, Any]:
        """For a file."""
        contrast = self.contrast_of(name)
        return {x: y for x, y in row_of(contrast).items() if x != "group"} if contrast else {}

    def offer_the_speed(self) -> None:
        """The speed to classify is the table's, so it goes when the table or its reading does."""
        source, state = self.table.asked and (self.table.asked, self.state.skip), self.state
        is_from_link = self._source is None and state.table != "none"
        if source != self._source and not is_from_link:
            state._choose(v="", v_error="")
        self._source = source
        speeds = [_typed(each) if each.speed is not None else None for each in self.groups]
        if not state.v and speeds:
            self._use(self.table.chosen)
        elif state.v in speeds and state.v != speeds[self.table.chosen]:
            self.table.chosen = speeds.index(state.v)

    def markup(self) -> str:
        return f"""<div class="data" data-visible="groups">
          <div class="stack">{self.frames("measured")}</div>
          <div class="panel groups" data-html="groups" tabindex="0" role="group"
            aria-label="Measured groups"></div></div>"""

    def actions(self) -> Actions:
        return {
            "use-group": lambda text: self._use(parse_number("The group", text)),
            "tap-measured": self._tap,
            "control": partial(setattr, self, "_chosen_control"),
        }

    def _use(self, index: float) -> None:
        self.table.chosen = check_whole("The group", index, 0, max(len(self.groups) - 1, 0))
        if self.groups:
            group = self.groups[self.table.chosen]
            error = f"{group.speed_error:.3g}" if group.speed_error else ""
            self.state._choose(v="" if group.speed is None else _typed(group), v_error=error)

    def _tap(self, spot: str) -> None:
        time, value = (parse_number("The place", text) for text in spot.split())
        fits = [charts.fit_of(each, next(iter(self.groups[0].courses))) for each in self.groups]
        gaps = [abs(np.interp(time, *fit) - value) if fit else np.inf for fit in fits]
        self._use(int(np.argmin(gaps or [0])))

    def _row(self, index: int, names: list[str]) -> list[str]:
        group = self.groups[index]
        is_used = (
            index == self.table.chosen if group.speed is None else is_typed_from(group, self.state)
        )
        pick = button("use-group", escape(group.name), value=str(index), primary=is_used)
        owners = (self.contrast_of(group.name) if x in CONTRASTS else group for x in names)
        texts = (owner.shown(x) if owner else "" for owner, x in zip(owners, names, strict=True))
        return [
            pick,
            str(group.sites or group.replicates),
            *(re.sub(r"\(.*", r"<small>\g<0></small>", x) for x in texts),
        ]

    def _rows(self) -> str:
        names = [x for x in _HEADINGS if any(getattr(each, x) is not None for each in self.groups)]
        names += [
            x for x in CONTRASTS if any(getattr(y, x) is not None for y in self.found.contrasts)
        ]
        rows = (self._row(index, names) for index in range(len(self.groups)))
        count = "Sites" if self.groups[0].sites else "Replicates"
        return table(["Group", count, *((_HEADINGS | CONTRASTS)[x] for x in names)], rows)

    @depends("names", "compared_with")
    def control_menu(self, out: Outbox) -> None:
        out.visible("control", len(self.names) > 1)
        out.html("options-control", menu_items({name: name for name in self.names}))
        out.resend("control")
        out.value("control", self.compared_with)

    @depends("found", "table.chosen", "state.v")
    def listing(self, out: Outbox) -> None:
        out.visible("groups", self.found and not self.table.has_counts)
        is_survey = self.table.in_force._is_survey
        out.visible("skip", self.found and not (self.table.has_counts or is_survey))
        text = notices([self.found], "error") if isinstance(self.found, str) else ""
        if self.groups:
            group = self.groups[self.table.chosen]
            text = notices(f"{group.name}: {each}" for each in group.warnings) + self._rows()
        out.html("groups", text)

    @Figure("Your measurements", "table", is_tappable=True)
    @depends("found", "table.chosen")
    def measured(self) -> Chart | None:
        if not self.groups:
            return None
        how = {"skip": self.found.skip, "file": self.table.file and self.table.file.name}
        return charts.chart(self.groups, "fit", self.groups[self.table.chosen], **how)
