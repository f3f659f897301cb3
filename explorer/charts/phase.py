"""The phase diagram over (A, B)."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from explorer.charts import scale
from explorer.charts.chart import Axis, Chart, Grid, Kind, Series, about
from explorer.charts.lettering import Lettering, View
from explorer.model import PARAMETERS, Model
from explorer.model.typed import FormulaModel
from explorer.support.version import __version__
from explorer.theory.classification import Classification
from explorer.theory.phase import LEVELS, Isoclines, isoclines, lowest_A, nu_grid
from explorer.theory.regimes import FULLY_PUSHED, NU_CRITICAL, PULLED, REGIMES, SEMI_PUSHED

BOUNDARIES = 1.0, NU_CRITICAL  # The nu at which the regimes meet.
_A, _B = PARAMETERS["A"], PARAMETERS["B"]
_CLOSE_UP = 6.0, 8.0  # The largest A and B shown while everything of interest lies within them.
_ROOMY_TOP = 6  # The largest B of a view that the three regimes share.
_NO_SPOTS = np.zeros((0, 2))
_STEP = 0.1  # Of A and B, between the points at which a diagram has values.


@lru_cache(maxsize=96)
def nu_values(b: float) -> Grid:
    """What a diagram reads out. It takes longer than the curves, so each may go without."""
    found = nu_grid(b)
    return Grid("ν", found.A, found.B, found.nu.astype(np.float32))


def _regions(curves: Isoclines, b: float) -> list[Series]:
    transitions = [curves[level] for level in BOUNDARIES]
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


def _names(lettering: Lettering, inner: np.ndarray, outer: np.ndarray, left: float) -> list[Series]:
    """Of the three regimes, which lie to the right of ``left``."""

    def rank(A: np.ndarray, B: np.ndarray) -> np.ndarray:
        passed = np.sum([np.interp(A, *curve.T) < B for curve in (inner, outer)], axis=0)
        return np.where(left < A, passed, -1)

    def name(k: int, text: str, along: np.ndarray | None = None) -> list[Series]:
        return lettering.within(lambda A, B: rank(A, B) == k, text, "ink", along)

    pulled = name(0, f"{PULLED}, ν = 1") or name(0, PULLED) or name(0, PULLED, inner)
    return pulled + name(1, SEMI_PUSHED, outer) + name(2, FULLY_PUSHED)


def scenery(
    b: float, view: View, levels: tuple[float, ...] = LEVELS[2:], spots: np.ndarray = _NO_SPOTS
) -> list[Series]:
    """The regimes and these isoclines, with labels that keep clear of ``spots``."""
    curves = {nu: x for nu, x in isoclines(b, BOUNDARIES + levels).items() if len(x) > 2}
    names = {nu: f"ν = {round(nu, 2 if nu >= NU_CRITICAL else 3):g}" for nu in curves}
    drawn = _regions(curves, b)
    for nu, curve in curves.items():
        kind: Kind = "line" if nu in BOUNDARIES else "thin"
        drawn.append(Series(kind, names[nu], "muted", curve[:, 0], curve[:, 1], legend=False))
    edge_of_theory = np.array([[lowest_A(b), _B.low], [lowest_A(b), _B.high]])
    lettering = Lettering(view, [*curves.values(), edge_of_theory], spots)
    regimes = _names(lettering, curves[1], curves[NU_CRITICAL], lowest_A(b))
    if len(regimes) < len(REGIMES):  # A legend names them instead.
        drawn = [replace(each, legend=each.kind == "band") for each in drawn]
    drawn += regimes
    for nu in (each for each in (*levels, NU_CRITICAL) if each in curves):
        drawn += lettering.beside(curves[nu], names[nu], "ink")
    return drawn


def fully_pushed_A(b: float) -> float:
    """The A from which a front with B = 0 is fully pushed, or else the largest A."""
    A, B = isoclines(b)[NU_CRITICAL].T
    return float(np.interp(0, -B, A))


def _roomy_view(model: Model) -> View:
    """One that gives each regime a fair share, and holds the model."""
    left = math.ceil(lowest_A(model.b) / _STEP - 1e-9) * _STEP
    right = max(round(2 * fully_pushed_A(model.b)), math.ceil(model.A + _STEP))
    top = max(_ROOMY_TOP, math.ceil(model.B + _STEP))
    return (left if left <= model.A else _A.low, min(right, _A.high)), (_B.low, min(top, _B.high))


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


def frame(b: float, view: View, drawn: list[Series], values: bool = False) -> Chart:
    """These series on the axes of the diagram for ``b``. With ``values`` it reads out nu."""
    return Chart(
        f"Phase diagram for b = {b:g}",
        Axis("A", f"{_A.label} A", range=view[0]),
        Axis("B", f"{_B.label} B", range=view[1]),
        drawn,
        {"b": b, "method": "theory", "version": __version__},
        nu_values(b) if values else None,
        backdrop=f"b = {b:g}",
    )


@lru_cache(maxsize=256)
def _backdrop(b: float, view: View) -> list[Series]:
    return scenery(b, view)


def diagram(b: float, extra: list[Series], values: bool) -> Chart:
    """The diagram for ``b``, with ``extra`` on top and in view."""
    right, top = _corner(b, extra)
    view = (_A.low, right), (_B.low, top)
    dots = [np.column_stack([s.x, s.y]) for s in extra if s.kind == "dots"]
    drawn = scenery(b, view, spots=np.vstack(dots)) if dots else _backdrop(b, view)
    return frame(b, view, drawn + extra, values)


def _marker(model: Model) -> Series:
    spot = model.A, model.B
    return Series("dots", "This model", "measured", *spot, size=12, legend=False)


def place(model: Model) -> Chart:
    if isinstance(model, FormulaModel):
        return scale.place(model)
    view = _roomy_view(model)
    drawn = scenery(model.b, view, spots=np.array([[model.A, model.B]]))
    chart = frame(model.b, view, [*drawn, _marker(model)], values=True)
    return replace(chart, about=about(model, "theory"))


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
