"""Where several models lie in the phase diagram, as in the paper's Fig. 5a."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from explorer.charts import phase
from explorer.charts.chart import Chart, Series, Span
from explorer.charts.lettering import View
from explorer.charts.overlay import overlaid
from explorer.model import PARAMETERS, Model
from explorer.model.typed import FormulaModel
from explorer.support.inputs import InputError
from explorer.support.reports import Result
from explorer.sweeps.differences import model_of
from explorer.theory.phase import LEVELS, isoclines, nu_at

_SAME_NU = 0.003  # Models closer than this share an isocline.
_MOST_ISOCLINES = 6
_MARGIN = 0.12  # Around the outermost points, as a share of their span.
_LEAST_MARGIN = 0.02  # Past a parameter's limit, so that a cross there is whole.


def _levels(b: float, spots: np.ndarray) -> tuple[float, ...]:
    """The nu of the pushed models. If those are many, the nu that several models share."""
    nu = np.sort(nu_at(spots[:, 0], b, spots[:, 1]))
    nu = nu[nu > 1]
    groups = np.split(nu, np.flatnonzero(np.diff(nu) > _SAME_NU) + 1)
    if len(groups) > _MOST_ISOCLINES:
        groups = [each for each in groups if len(each) > 1 and np.ptp(each) < 2 * _SAME_NU]
    levels = [float(each.mean()) for each in groups if len(each)]
    levels = [nu for nu in levels if min(abs(nu - each) for each in phase.BOUNDARIES) > 1e-3]
    return tuple(levels) if 0 < len(levels) <= _MOST_ISOCLINES else LEVELS[2:]


def _span(name: str, values: Sequence[float]) -> Span:
    low, high, limits = min(values), max(values), PARAMETERS[name]
    margin, least = _MARGIN * (high - low), _LEAST_MARGIN * (high - low)
    return max(low - margin, limits.low - least), min(high + margin, limits.high + least)


def _view(models: Sequence[Model]) -> View:
    """It holds the models, and the places where the boundaries cross the axes."""
    A, B = [0, *(each.A for each in models)], [0, *(each.B for each in models)]
    for b in {each.b for each in models}:
        A.append(phase.fully_pushed_A(b))
        B.append(np.interp(0, *isoclines(b)[phase.BOUNDARIES[1]].T))
    return _span("A", A), _span("B", B)


def _spots(models: Sequence[Model]) -> np.ndarray:
    return np.unique([(each.A, each.B) for each in models], axis=0)


def _crosses(spots: np.ndarray, color: str) -> Series:
    A, B = spots.T
    return Series("dots", "Models", color, A, B, marker="x", size=9, legend=False)


def _boundaries(models: Sequence[Model], view: View) -> Chart:
    """For one b, to be laid over those of others."""
    inner, outer = (isoclines(models[0].b)[level].T for level in phase.BOUNDARIES)
    drawn = [
        Series("line", "Pulled below", "measured", inner[0], inner[1]),
        Series("dashed", "Fully-pushed above", "measured", outer[0], outer[1]),
        _crosses(_spots(models), "measured"),
    ]
    chart = phase.frame(models[0].b, view, drawn)
    return replace(chart, title="The regimes' boundaries", backdrop="")


def places(results: Sequence[Result]) -> Chart:
    """Crosses on their isoclines. For several b, the boundaries of each."""
    models = list(map(model_of, results))
    if any(isinstance(each, FormulaModel) for each in models):
        raise InputError("The phase diagram is for the built-in laws, and a model has a typed one.")
    view, shapes = _view(models), sorted({each.b for each in models})
    if len(shapes) > 1:
        charts = [_boundaries([x for x in models if x.b == b], view) for b in shapes]
        return overlaid(charts, [f"b = {b:g}" for b in shapes])
    b, spots = shapes[0], _spots(models)
    drawn = phase.scenery(b, view, _levels(b, spots), spots)
    drawn = [replace(s, color="ink") if s.kind == "thin" and s.data else s for s in drawn]
    drawn = [replace(s, alpha=0.3) if s.kind == "band" else s for s in drawn]
    return phase.frame(b, view, [*drawn, _crosses(spots, "ink")])
