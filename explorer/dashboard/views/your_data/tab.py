"""A visitor's table or typed values, and all that follows from them."""

from collections.abc import Callable
from functools import partial

from explorer.dashboard.state import Place
from explorer.dashboard.views.base import Tab
from explorer.dashboard.views.markup import button, help_for
from explorer.dashboard.views.your_data.by_hand import ByHandView
from explorer.dashboard.views.your_data.counts import CountsView
from explorer.dashboard.views.your_data.groups import GroupsView
from explorer.dashboard.views.your_data.reading import ReadingView
from explorer.dashboard.visit import Visit
from explorer.support.inputs import InputError
from explorer.support.version import __version__
from explorer.tables.tidy import row_of
from explorer.tables.writing import encoded, format_row


def _csv(rows: list[dict[str, object]], about: dict[str, str]) -> bytes:
    if not any(rows):
        raise InputError("There are no results to save yet.")
    header = [*dict.fromkeys(name for row in rows for name in row), *about]
    lines = ([(row | about).get(name) for name in header] for row in rows)
    return encoded(format_row(header) + "".join(map(format_row, lines)))


class YourDataView(Tab):
    """The laws, the regime and N_e of a real expansion, from your table or your measurements."""

    place = Place("classify", "Your data", rank=90)
    shows_model = False
    scope = "Of these controls, only <i>b</i> matters in this view."

    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self.table = ReadingView(visit)
        self.speeds = GroupsView(visit, self.table)
        self.counts = CountsView(visit, self.table, self.speeds)
        self.by_hand = ByHandView(visit, self.table, self.speeds)
        self.parts = self.table, self.speeds, self.counts, self.by_hand

    def markup(self) -> str:
        table = self.table
        return f"""<div class="panel file"><div class="toolbar">
            <h2 data-visible="no-table">Is your expansion pulled or pushed?</h2>
            <p data-visible="no-table">Drop a table of counts in patches here, census after census.
              Edges and genotypes are read too.{help_for("table")}</p>
            {table.field("own-table")}
            <span data-visible="no-table">
              {button("example-counts", "Open a simulated example", primary=True)}</span>
            <span data-visible="sheets">{table.field("read-sheet")}</span>
            <span data-visible="counts">
              {self.field("generation", "Generation time", explained=True)}
              {self.field("counted")}</span>
            <span data-visible="groups">{self.field("skip", "Skip (%)")}</span>
            <span>{button("save", "Save the results", value="results.csv")}
              <span data-visible="table">{button("close-table", "Remove")}</span></span>
            <div class="read-as" role="status" data-visible="table" data-html="read-as"></div></div>
          {table.corrections_markup()}</div>
          {self.counts.markup()}{self.speeds.markup()}{self.by_hand.markup()}"""

    def files(self) -> dict[str, Callable[[], bytes]]:
        """The verdict and the values, with a row for each group."""
        if self.table.has_counts:
            rows = self.counts.rows()
        else:
            rows = [row_of(group) for group in self.speeds.groups] or [{}]
            rows[self.table.chosen] |= self.by_hand.row
        about = {"file": self.table.file.name} if self.table.file else {}
        return {"results.csv": partial(_csv, rows, about | {"version": __version__})}
