"""The phase diagram over (A, B)."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from explorer.charts import scale
from explorer.charts.chart import Axis, Chart, Grid, Kind, Series, Span, about
from explorer.charts.palette import SHADES
from explorer.model import PARAMETERS, Model
from explorer.model.typed import FormulaModel
from explorer.support.formatting import power_of_ten
from explorer.support.version import __version__
from explorer.theory.classification import Classification
from explorer.theory.phase import AXES, Isoclines, isoclines, lowest_A, nu_grid
from explorer.theory.regimes import NU_CRITICAL, REGIMES
from explorer.theory.surface import ne_surface

_A, _B = PARAMETERS["A"], PARAMETERS["B"]
_CLOSE_UP = 6.0, 8.0  # The largest A and B shown while everything of interest lies within them.
_STEP = 0.1  # Of A and B, as the marker is moved.


@lru_cache(maxsize=96)
def nu_values(b: float) -> Grid:
    """What a diagram reads out. It takes longer than the curves, so each may go without."""
    found = nu_grid(b)
    return Grid("ν", found.A, found.B, found.nu.astype(np.float32))


@lru_cache(maxsize=256)
def _ne_values(model: Model, is_shaded: bool) -> Grid:
    A, B = AXES
    grid = Grid("Predicted Nₑ", A, B, ne_surface(model), unit="generations", is_smooth=True)
    if not is_shaded:
        return grid
    # The scale starts near the shortest N_e that this r0 allows, and N never moves it.
    least = math.floor(1e-9 - math.log10(model.r0))
    powers = range(least, least + len(SHADES))
    colors = tuple(zip(map(power_of_ten, powers), SHADES, strict=True))
    return replace(grid, colors=colors, range=(10.0 ** powers[0], 10.0 ** powers[-1]), log=True)


@lru_cache(maxsize=4096)
def diagram_of(model: Model) -> Model:
    """What all the models on one shaded diagram have in common."""
    return replace(model, A=0, B=0)


def ne_values(model: Model, *, is_shaded: bool = True) -> Grid:
    return _ne_values(diagram_of(model), is_shaded)


def _regions(curves: Isoclines, b: float) -> list[Series]:
    transitions = [curves[level] for level in (1, NU_CRITICAL)]
    A = np.unique(np.concatenate([[lowest_A(b), _A.high], *(c[:, 0] for c in transitions)]))
    edges = [_B.low + 0 * A, *(np.interp(A, *curve.T) for curve in transitions), _B.high + 0 * A]
    drawn = [
        Series("band", regime, regime, A, low=low, high=high, alpha=0.4, legend=False)
        for regime, low, high in zip(REGIMES, edges, edges[1:], strict=False)
    ]
    rungs = np.arange(_B.low - 0.6, _B.high, 0.3)
    x = np.tile([_A.low, lowest_A(b), np.nan], len(rungs))
    y = (rungs[:, None] + [0, 1.3 * (lowest_A(b) - _A.low), 0]).ravel()
    return [*drawn, Series("thin", "no theory", "muted", x, y, legend=False, data=False)]


def _isoclines(curves: Isoclines, right: float, top: float, bottom: float = _B.low) -> list[Series]:
    """The curves and the regimes' names, labelled where they cross the view's diagonal."""
    size = np.array([right - _A.low, top - _B.low])

    def crossing(curve: np.ndarray, lean: float) -> tuple[np.ndarray, float]:
        across, up = ((curve - [_A.low, _B.low]) / size).T
        k = int(np.clip(np.argmin(abs(up - lean * across)), 1, len(curve) - 2))
        return curve[k], math.atan2(up[k + 1] - up[k - 1], across[k + 1] - across[k - 1])

    drawn = []
    for level, curve in curves.items():
        if len(curve) > 2:
            kind: Kind = "line" if level <= NU_CRITICAL else "thin"
            drawn.append(
                Series(kind, f"ν = {level:.3g}", "muted", curve[:, 0], curve[:, 1], legend=False)
            )
            if level > NU_CRITICAL:
                spot, angle = crossing(curve, 0.75)
                x, y = spot + 0.025 * size * [-math.sin(angle), math.cos(angle)]
                if x < right - 0.06 * size[0] and y < top - 0.06 * size[1]:
                    drawn.append(Series("label", f"ν = {level:g}", "muted", x, y, angle=angle))
    (inner, angle), (outer, _) = (crossing(curves[nu], 1.2) for nu in (1, NU_CRITICAL))
    middle, foot = (inner + outer) / 2, curves[1][-1, 0]
    return [
        *drawn,
        Series("label", "pulled", "ink", foot / 3, bottom + 0.04 * size[1]),
        Series("label", "semi-pushed", "ink", middle[0], middle[1], angle=angle),
        Series("label", "fully-pushed", "ink", _A.low + 0.45 * size[0], _B.low + 0.8 * size[1]),
    ]


def _corner(b: float, extra: Sequence[Series]) -> tuple[float, float]:
    """The largest A and B of a view that has all three regimes in it, and ``extra``."""
    spots = [(isoclines(b)[NU_CRITICAL][-1, 0], 0)]
    for each in extra:
        if each.y is None:
            continue
        reach = max if each.kind in ("dots", "thin") else min
        spots.append((reach(each.x), reach(each.y)))
    is_close = all(_CLOSE_UP[0] >= A and _CLOSE_UP[1] >= B for A, B in spots)
    return _CLOSE_UP if is_close else (_A.high, _B.high)


def _on_map(drawn: Sequence[Series]) -> list[Series]:
    """Without the regimes' colours, and in an ink that shows on any shade."""
    return [replace(s, color="map-ink") for s in drawn if s.kind != "band"]


@lru_cache(maxsize=256)
def _backdrop(b: float, right: float, top: float, is_shaded: bool) -> list[Series]:
    drawn = _regions(isoclines(b), b) + _isoclines(isoclines(b), right, top)
    return _on_map(drawn) if is_shaded else drawn


def diagram(b: float, extra: list[Series], values: bool, *, is_shaded: bool = False) -> Chart:
    """The diagram for ``b``, with ``extra`` on top and in view."""
    right, top = _corner(b, extra)
    return Chart(
        f"Phase diagram for b = {b:g}",
        Axis("A", f"{_A.label} A", range=(_A.low, right)),
        Axis("B", f"{_B.label} B", range=(_B.low, top)),
        _backdrop(b, right, top, is_shaded) + extra,
        {"b": b, "method": "theory", "version": __version__},
        nu_values(b) if values else None,
        backdrop=f"b = {b:g}",
    )


def _marker(model: Model) -> Series:
    spot = model.A, model.B
    return Series("dots", "This model", "measured", *spot, size=12, legend=False, step=_STEP)


def place(model: Model, *, values: bool = True) -> Chart:
    if isinstance(model, FormulaModel):
        return scale.place(model)
    return replace(diagram(model.b, [_marker(model)], values), about=about(model, "theory"))


def _dots(name: str, measured: Mapping[Model, float], color: str) -> list[Series]:
    A, B, values = [x.A for x in measured], [x.B for x in measured], [*measured.values()]
    return [Series("dots", name, color, A, B, values=values, size=9, key="ink")] if measured else []


def with_ne(
    model: Model,
    measured: Mapping[Model, float] | None = None,
    *,
    is_shaded: bool = True,
    values: bool = False,
) -> Chart:
    """The diagram with the predicted N_e, and a dot for each N_e that has been ``measured``."""
    if isinstance(model, FormulaModel):
        return scale.place(model)
    lines = diagram(model.b, [_marker(model)], values, is_shaded=is_shaded)
    grid = ne_values(model, is_shaded=is_shaded)
    dots = _dots("Measured Nₑ", measured or {}, "map-ink" if is_shaded else "ink")
    return replace(
        lines,
        title=f"Predicted Nₑ for b = {model.b:g} and N = {model.N:,}" if is_shaded else lines.title,
        series=lines.series + dots,
        about=about(model, "theory"),
        grid=grid,
        second_grid=lines.grid,
        waiting="Too few individuals for an Nₑ." if np.isnan(grid.values).all() else "",
    )


def under_boundaries(
    model: Model, grid: Grid, name: str, measured: Mapping[Model, float], view: tuple[Span, Span]
) -> Chart:
    """Measured values on a predicted map, with only the regimes' names and boundaries."""
    chart, ((_, right), (bottom, top)) = place(model, values=False), view
    curves = {nu: curve for nu, curve in isoclines(model.b).items() if nu <= NU_CRITICAL}
    lines = _on_map(_isoclines(curves, right, top, bottom))
    return replace(
        chart,
        x=replace(chart.x, range=view[0]),
        y=replace(chart.y, range=view[1]),
        series=[*lines, _marker(model), *_dots(name, measured, "map-ink")],
        grid=grid,
    )


def places(models: Sequence[Model], *, values: bool = True) -> Chart | None:
    """Built-in laws that share a b. The regimes are named in the legend, clear of the points."""
    if len({x.b for x in models}) != 1 or any(isinstance(x, FormulaModel) for x in models):
        return None
    A, B = zip(*dict.fromkeys((model.A, model.B) for model in models), strict=True)
    crosses = Series("dots", "Points", "ink", A, B, marker="x", size=8, legend=False)
    chart = diagram(models[0].b, [crosses], values)
    drawn = [replace(s, legend=s.kind == "band") for s in chart.series if s.kind != "label"]
    return replace(chart, series=drawn)


def matching(found: Classification | None, model: Model, *, values: bool = True) -> Chart:
    """The isoclines of a measured nu and its interval. Below 1, the pulled region's edge."""
    drawn = []
    if found:
        levels = [min(max(nu, 1.0), 10.0) for nu in (found.nu, found.nu_low, found.nu_high)]
        best, *ends = isoclines(model.b, tuple(dict.fromkeys(levels))).values()
        name = "Your ν" if found.nu > 1 else "Pulled models lie below this line"
        if len(best) > 1:
            drawn = [Series("line", name, "measured", *best.T)]
            drawn += [
                Series("dashed", "95% interval", "measured", *c.T) for c in ends if len(c) > 1
            ]
    chart = replace(diagram(model.b, drawn, values), about=about(model, "theory"))
    return replace(chart, waiting="No model here is this fast." if found and not drawn else "")
