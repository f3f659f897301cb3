"""What a survey has measured over the (A, B) plane, on the map that the theory predicts."""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from explorer.charts import phase
from explorer.charts.chart import Chart, Grid, about
from explorer.charts.palette import SHADES
from explorer.model import PARAMETERS, Model
from explorer.sweeps.phase_map import NODES, Maps, exponent_between, other_capacity
from explorer.theory.phase import feedback_for, lowest_A
from explorer.theory.regimes import NU_CRITICAL

_MARGIN = 0.03  # Around the outermost points, as a share of their span.


def nodes_for(b: float) -> tuple[np.ndarray, np.ndarray]:
    """The values of A and of B. The regimes share the view, which avoids the theory's limits."""
    right = min(math.ceil(1.7 * feedback_for(NU_CRITICAL, Model(b=b))), PARAMETERS["A"].high)
    return np.linspace(lowest_A(b) / 2, right, NODES), np.linspace(-0.5, 7.5, NODES)


def _chart(model: Model, maps: Maps, grid: Grid, name: str, measured: dict[Model, float]) -> Chart:
    A, B = ((x[0] - _MARGIN * np.ptp(x), x[-1] + _MARGIN * np.ptp(x)) for x in (maps.A, maps.B))
    chart = phase.under_boundaries(model, grid, name, measured, (A, B))
    if not maps.estimates:
        return chart
    seed = min(own.seed for own, _ in maps.estimates)
    methods = " and ".join(sorted({each.method for pair in maps.estimates for each in pair}))
    return replace(chart, about=about(model, methods, seed=seed))


def ne(model: Model, maps: Maps) -> Chart:
    measured = {own.model: own.ne for own, _ in maps.estimates if own.ne}
    chart = _chart(model, maps, phase.ne_values(model), "Measured Nₑ", measured)
    return replace(chart, title="Nₑ, predicted and measured")


@lru_cache(maxsize=64)
def _predicted_exponent(model: Model) -> Grid:
    other = replace(model, N=other_capacity(model.N))
    own = phase.ne_values(model)
    values = np.log(phase.ne_values(other).values / own.values) / math.log(other.N / model.N)
    colors = tuple(zip(("0", "", "", "0.5", "", "", "1"), SHADES, strict=True))
    return Grid("Predicted exponent", own.x, own.y, values, colors, is_smooth=True)


def exponent(model: Model, maps: Maps) -> Chart:
    slopes = {own.model: exponent_between(own, other) for own, other in maps.estimates}
    measured = {each: slope for each, slope in slopes.items() if slope is not None}
    grid = _predicted_exponent(phase.diagram_of(model))
    low, high = sorted((model.N, other_capacity(model.N)))
    chart = _chart(model, maps, grid, "Measured exponent", measured)
    return replace(chart, title=f"The exponent, from N = {low:,} to {high:,}")
