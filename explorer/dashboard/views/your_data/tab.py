"""A visitor's table or typed values, and all that follows from them."""

from collections.abc import Callable
from functools import partial

from explorer.dashboard.calls import Call
from explorer.dashboard.state import Place
from explorer.dashboard.views.base import Tab
from explorer.dashboard.views.markup import button, help_for
from explorer.dashboard.views.your_data.by_hand import ByHandView
from explorer.dashboard.views.your_data.counts import CountsView
from explorer.dashboard.views.your_data.groups import GroupsView
from explorer.dashboard.views.your_data.layout import LayoutView
from explorer.dashboard.views.your_data.reading import ReadingView
from explorer.dashboard.visit import Visit
from explorer.measurements.results import Measurements
from explorer.support.inputs import InputError
from explorer.support.version import __version__
from explorer.tables.tidy import row_of
from explorer.tables.writing import as_csv


def _csv(rows: Callable[[], list[dict[str, object]]], about: dict[str, str]) -> bytes:
    if not any(found := rows()):
        raise InputError("There are no results to save yet.")
    return as_csv(found, about)


class YourDataView(Tab):
    """The laws, the regime and N_e of a real expansion, from your table or your measurements."""

    place = Place("classify", "Your data", rank=90)
    shows_model = False
    scope = "Of these controls, only <i>b</i> matters in this view."

    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self.table = ReadingView(visit)
        self.layout = LayoutView(visit, table=self.table)
        self.speeds = GroupsView(visit, table=self.table)
        self.counts = CountsView(visit, table=self.table, speeds=self.speeds)
        self.by_hand = ByHandView(visit, table=self.table, speeds=self.speeds)
        self.parts = self.table, self.layout, self.speeds, self.counts, self.by_hand

    def markup(self) -> str:
        table = self.table
        return f"""<div class="panel file"><div class="toolbar">
            <h2 data-visible="no-table">Is your expansion pulled or pushed?</h2>
            <p data-visible="no-table">Drop a table of counts in patches here, census after census.
              Edges, genotypes and surveys of sites are read too.{help_for("table")}</p>
            {table.field("own-table")}
            <span data-visible="no-table">
              {button("example-counts", "Open a simulated example", primary=True)}</span>
            <span data-visible="sheets">{table.field("read-sheet")}</span>
            <span data-visible="counts">
              {self.field("generation", "Generation time", explained=True)}
              {self.field("counted")}</span>
            <span data-visible="skip">{self.field("skip", "Skip (%)")}</span>
            <span data-visible="control">{self.speeds.field("control")}</span>
            <span>{button("save", "Save the results", value="results.csv")}
              <span data-visible="populations">
                {button("save", "Save each population", value="populations.csv")}</span>
              <span data-visible="table">{button("close-table", "Remove")}</span></span>
            <div class="read-as" role="status" data-visible="table" data-html="read-as"></div></div>
          {self.layout.markup()}</div>
          {self.counts.markup()}{self.speeds.markup()}{self.by_hand.markup()}"""

    def calls(self) -> list[Call]:
        table, found = self.table, self.speeds.found
        if table.has_counts:
            calls = [table.call("infer", **self.counts.life_cycle)]
        elif isinstance(found, Measurements):
            calls = [table.call("measure", skip=found.skip, control=self.speeds.compared_with)]
        else:
            calls = []
        return calls + self.by_hand.calls()

    def files(self) -> dict[str, Callable[[], bytes]]:
        if self.table.has_counts:
            rows = self.counts.rows()
        else:
            rows = [row_of(x) | self.speeds.contrast_row(x.name) for x in self.speeds.groups]
            rows = rows or [{}]
            rows[self.table.chosen] |= self.by_hand.row
        about = self.table.provenance
        about["version"], found = __version__, self.speeds.found
        populations = found._population_rows if isinstance(found, Measurements) else list
        return {
            "results.csv": partial(_csv, lambda: rows, about),
            "populations.csv": partial(_csv, populations, about),
            "layout.json": self.layout.layout_file,
        }
