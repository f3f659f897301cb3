"""What the two phase diagrams of the page share. ``assets/scripts/map.js`` draws them."""

from collections.abc import Iterable

from explorer.charts import scale
from explorer.charts.chart import Chart
from explorer.dashboard.settings import spelled
from explorer.dashboard.transport.outbox import Outbox
from explorer.dashboard.views.base import View
from explorer.dashboard.views.figure import Figure
from explorer.model import Model
from explorer.model.typed import FormulaModel
from explorer.sim.results import Estimate


def map_figure(title: str) -> Figure:
    return Figure(title, "place", is_tappable=True)


def shading_menu(view: View) -> str:
    """It names the colour bar that is under it."""
    return f'<div class="shading" data-visible="built-in">{view.control("shading")}</div>'


def send_points(estimates: Iterable[Estimate], out: Outbox) -> None:
    """The browser keeps them, and shows each on any map or cut that it lies on."""
    for x in estimates:
        if x.ne and x.ne_low and x.ne_high:
            is_firm = x.well_defined and not x.provisional
            point = {"value": x.ne, "low": x.ne_low, "high": x.ne_high, "isFirm": is_firm}
            out.measured(spelled(x.model), point)


def typed_map(model: Model, speed: float | None = None) -> Chart | None:
    """A typed law has no A and B, so its place on the scale of nu stands in for the diagram."""
    return scale.place(model, speed) if isinstance(model, FormulaModel) else None
