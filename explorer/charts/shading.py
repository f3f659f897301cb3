"""The phase diagram, shaded in bands by what the theory predicts for N_e."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from explorer.charts import phase, scale
from explorer.charts.bands import in_bands
from explorer.charts.chart import Chart, Grid
from explorer.model import Model
from explorer.model.typed import FormulaModel
from explorer.support.formatting import digits
from explorer.theory.phase import AXES
from explorer.theory.surface import ne_surface


def _round(value: float) -> str:
    """With only as many digits as a round number has."""
    return digits(value, 1 if float(f"{value:.1g}") == value else 2).removeprefix("1 × ")


def _shaded(model: Model, title: str, grid: Grid, text: Callable[[float], str]) -> Chart:
    chart = phase.place(model)
    assert chart.x.range and chart.y.range
    across, up = (
        (low - 1e-9 <= values) & (values <= high + 1e-9)
        for values, (low, high) in ((grid.x, chart.x.range), (grid.y, chart.y.range))
    )
    grid = replace(grid, x=grid.x[across], y=grid.y[up], values=grid.values[np.ix_(up, across)])
    if np.isnan(grid.values).all():
        return replace(chart, title=f"{chart.title} (no Nₑ to shade it by)")
    *scenery, marker = chart.series
    inked = [replace(each, color="map-ink") for each in scenery if each.kind != "band"]
    return replace(
        chart,
        title=title,
        series=[*inked, marker],
        grid=in_bands(grid, text),
        backdrop=f"b = {model.b:g}, m0 = {model.m0:g}, r0 = {model.r0:g}, N = {model.N}",
    )


def ne(model: Model) -> Chart:
    if isinstance(model, FormulaModel):
        return scale.place(model)
    A, B = AXES
    grid = Grid("Predicted Nₑ", A, B, ne_surface(model), unit="generations")
    return _shaded(model, f"Predicted Nₑ for b = {model.b:g} and N = {model.N:,}", grid, _round)


def ratio(model: Model) -> Chart:
    """N_e over that of the same model with A = B = 0."""
    if isinstance(model, FormulaModel):
        return scale.place(model)
    (A, B), values = AXES, ne_surface(model)
    without = values[abs(B).argmin(), abs(A).argmin()]
    grid = Grid("Predicted ratio of Nₑ", A, B, values / without)
    title = "How long diversity lasts, relative to no feedback"
    return _shaded(model, title, grid, lambda edge: f"×{_round(edge)}")
