"""Files that a visitor has asked for. The pool makes them, since a picture takes a moment."""

import base64
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from explorer.charts.chart import Chart
from explorer.dashboard.handout.writing import handout_of
from explorer.dashboard.transport.received import chart_from
from explorer.dashboard.views.base import View
from explorer.dashboard.views.figure import FORMS
from explorer.dashboard.views.markup import HANDOUT
from explorer.dashboard.visit import Visit
from explorer.jobs.runs import Once
from explorer.support.inputs import InputError, check_choice, parse_number
from explorer.tables.writing import encoded

_MOST = 6  # At once, for one visitor.


def _picture(chart: Chart, form: str) -> bytes:
    from explorer.charts.figures import picture  # Most visits never need Matplotlib.

    return picture(chart, form)


def _zoomed(chart: Chart, edges: list[str]) -> Chart:
    if not edges:
        return chart
    left, right, bottom, top = (parse_number("The zoom", edge) for edge in edges)
    x, y = replace(chart.x, range=(left, right)), replace(chart.y, range=(bottom, top))
    return replace(chart, x=x, y=y)


class Downloads:
    def __init__(self, visit: Visit) -> None:
        self._visit = visit
        self.pending: list[tuple[str, Once[bytes]]] = []

    def _job(self, make: Callable[[], bytes]) -> Once[bytes]:
        job = Once(make)
        job.is_wanted = self._visit.is_asking
        return job

    def start(self, view: View, request: str) -> None:
        """``request`` is a chart's name and a form, and then its four edges if it is zoomed.

        A chart that the browser has made comes whole, as JSON, in place of the edges.
        Or it is the name of one of the view's other files, or of the handout.
        """
        if len(self.pending) >= _MOST:
            raise InputError("Several downloads are on their way. Wait for those.")
        lessons = self._visit.room.lessons
        files = view.files() | {HANDOUT: lambda: handout_of(lessons).content}
        if request in files:
            return self.pending.append((request, self._job(files[request])))
        name, _, rest = request.partition(" ")
        owners = {chart: each for each in view.family for chart in each.figures()}
        view = owners[check_choice("chart", name, list(owners))]
        form, _, given = rest.partition(" ")
        check_choice("form", form, FORMS)
        drawn = chart_from(given) if given.startswith("{") else None
        if form == "CSV":
            name, text = (name, drawn.csv) if drawn else view.data_of(name)
            job = self._job(lambda: encoded(text()))
        else:
            chart = drawn or _zoomed(view.chart_to_save(name), given.split())
            job = self._job(partial(_picture, chart, form.lower()))
        self.pending.append((f"{name}.{form.lower()}", job))

    def collect(self) -> list[tuple[str, str]]:
        """The finished ones, as names and Base64. A failure is raised, once."""
        done = [(name, job) for name, job in self.pending if job.done.is_set()]
        self.pending = [each for each in self.pending if each not in done]
        for _, job in self.pending:  # Again, if the page was silent for a while.
            self._visit.room.pool.add(job)
        for _, job in done:
            if job.error:
                raise job.error
        return [(name, base64.b64encode(job.result or b"").decode()) for name, job in done]
