"""What a survey has measured over the (A, B) plane."""

import math
from dataclasses import replace

import numpy as np

from explorer.charts import phase
from explorer.charts.chart import Chart, Grid, about
from explorer.model import PARAMETERS, Model
from explorer.support.formatting import digits
from explorer.sweeps.phase_map import NODES, Maps, other_capacity
from explorer.theory.phase import feedback_for, lowest_A
from explorer.theory.regimes import NU_CRITICAL

_SCALE = "least", "less", "more", "most"


def nodes_for(b: float) -> tuple[np.ndarray, np.ndarray]:
    """The values of A and of B. The regimes share the view, which avoids the theory's limits."""
    right = min(math.ceil(1.7 * feedback_for(NU_CRITICAL, Model(b=b))), PARAMETERS["A"].high)
    return np.linspace(lowest_A(b) / 2, right, NODES), np.linspace(-0.5, 7.5, NODES)


def _chart(model: Model, maps: Maps, grid: Grid, title: str) -> Chart:
    chart = phase.under_boundaries(model, grid, title)
    if not maps.estimates:
        return replace(chart, waiting="The first squares are on their way.")
    seed = min(own.seed for own, _ in maps.estimates)
    methods = " and ".join(sorted({each.method for pair in maps.estimates for each in pair}))
    return replace(chart, about=about(model, methods, seed=seed))


def ne(model: Model, maps: Maps) -> Chart:
    known = maps.ne[np.isfinite(maps.ne)]
    low, high = (known.min(), max(known.max(), 2 * known.min())) if len(known) else (1, 10)
    stops = [digits(value, 2) if len(known) else "" for value in np.geomspace(low, high, 4)]
    colors = tuple(zip(stops, _SCALE, strict=True))
    grid = Grid("Nₑ", maps.A, maps.B, maps.ne, colors, (low, high), log=True)
    return _chart(model, maps, grid, "Measured Nₑ, in generations")


def exponent(model: Model, maps: Maps) -> Chart:
    colors = tuple(zip(("0.25", "0.5", "0.75", "1"), _SCALE, strict=True))
    grid = Grid("Exponent", maps.A, maps.B, maps.exponent, colors, (0.25, 1))
    low, high = sorted((model.N, other_capacity(model.N)))
    return _chart(model, maps, grid, f"Measured exponent, from N = {low:,} to {high:,}")
