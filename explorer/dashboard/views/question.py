"""A view of one job's result. It needs no HTML of its own."""

from collections.abc import Callable, Hashable
from html import escape
from typing import Any

from explorer.dashboard.transport.outbox import Outbox
from explorer.dashboard.views.base import Tab, depends
from explorer.dashboard.views.markup import notices
from explorer.dashboard.visit import declared
from explorer.jobs.sharing import J


class QuestionView(Tab):
    """It shows its settings, any warnings, its charts, and the numbers that have intervals."""

    shows_model = False

    found: Any = declared(doc="What the job has come to so far.")
    notes: str = declared("", "HTML.")

    def follow(self, kind: Callable[..., J], *asked: Hashable) -> J:
        """Call this in ``refresh``. Visitors who ask for the same ``kind(*asked)`` share it."""
        job = self.claims.job(kind, *asked)
        self.found = job.result
        self.notes = notices(getattr(self.found, "warnings", ()))
        return job

    def markup(self) -> str:
        fields = "".join(self.field(name, explained=True) for name in self.settings)
        return f"""<div class="toolbar">{fields}</div>{self.notes_markup()}
          <div class="charts">{self.frames()}</div>
          <div class="findings panel"><p data-html="{self.place.key}-findings"></p></div>"""

    def notes_markup(self) -> str:
        return f'<div class="notices" role="status" data-html="{self.place.key}-notes"></div>'

    def findings(self) -> str:
        rows = [map(escape, row) for row in self.found._rows(self.found._record()) if row[2]]
        lines = (f"{name.replace('_', ' ')}: <b>{value}</b> {span}" for name, value, span in rows)
        return "<br>".join(lines) or "The first runs are on their way…"

    @depends("found", "notes", "visit.estimate")
    def words(self, out: Outbox) -> None:
        out.html(f"{self.place.key}-findings", self.findings())
        out.html(f"{self.place.key}-notes", self.notes)
