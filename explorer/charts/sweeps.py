"""Many estimates along the parameter that varies."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from explorer.charts import phase
from explorer.charts.chart import SOLID_MARKERS, Axis, Chart, Series, shared
from explorer.charts.estimates import about_estimate
from explorer.charts.palette import REGIME_MARKERS
from explorer.model import PARAMETERS, Model
from explorer.sim.results import Estimate
from explorer.support.inputs import InputError
from explorer.sweeps import scaling
from explorer.theory.prediction import predict

_QUANTITIES = {
    "ne": Axis("ne", "Nₑ", "generations", log=True),
    "collapsed": Axis("relative_ne", "Nₑ, relative to the smallest N", log=True),
    "wandering": Axis("steadiness", "1 / Df", "generations per deme²", log=True),
}


def _regime(model: Model) -> str:
    return predict(model).regime or "ink"


def markers_for(groups: Sequence[scaling.Trend]) -> list[str]:
    """A marker for each group, different from the others in its regime."""
    regimes = [_regime(group.models[0]) for group in groups]
    if len(groups) == 1:
        return [REGIME_MARKERS.get(regimes[0], "circle")]
    turns = [regimes[:k].count(regime) for k, regime in enumerate(regimes)]
    return [SOLID_MARKERS[turn % len(SOLID_MARKERS)] for turn in turns]


def _dots(group: scaling.Trend, y: np.ndarray, marker: str | None) -> list[Series]:
    drawn, regimes = [], np.array([_regime(model) for model in group.models])
    for regime in map(str, dict.fromkeys(regimes)):
        chosen, name = regimes == regime, regime if regime in REGIME_MARKERS else "no theory"
        look: Any = {"marker": marker or REGIME_MARKERS.get(regime, "circle"), "size": 9}
        look |= {"hollow": np.array(group.provisional)[chosen].tolist(), "detail": group.label}
        drawn.append(Series("dots", name, regime, group.x[chosen], *y[chosen].T, **look))
    return drawn


def _drawn(groups: Sequence[scaling.Trend], along: str, unit: float | None) -> list[Series]:
    """With a ``unit`` of N, each group is scaled until the theory's slope is at 1 there."""
    dots, lines = [], []
    names: dict[str, list[np.ndarray]] = {}
    for group, marker in zip(groups, markers_for(groups), strict=True):
        has_slope = along == "N" and len(set(group.x)) > 1
        anchored = group.anchored_law(unit or group.x[0]) if along == "N" else None
        y = group.y / (anchored[1] if anchored and unit else 1)
        if anchored and has_slope:
            law, regime = anchored[0] * (1 if unit else anchored[1]), _regime(group.models[0])
            lines.append(Series("thin", "Theory's slope", regime, group.x, law, key="ink"))
            # Markers tell the series apart here, so the regimes are named beside their lines.
            names.setdefault(regime, []).append(np.log([group.x[-2:], law[-2:]]).mean(axis=1))
        else:
            lines.append(Series("thin", "", "muted", group.x, y[:, 0], legend=False, data=False))
        dots += _dots(group, y, marker if len(groups) > 1 else None)
    for regime, spots in names.items() if len(groups) > 3 else ():
        x, y = np.exp(max(spots, key=lambda spot: spot[1]))
        dots.append(Series("label", regime, "ink", x / 1.25, 1.45 * y))
    return dots + lines


def _predictions(
    predicted: Sequence[scaling.Trend], groups: Sequence[scaling.Trend], unit: float | None
) -> list[Series]:
    """Crosses, which a line joins until the measured points have their own."""
    drawn, measured = [], {group.label: group for group in groups}
    for group in predicted:
        own = measured.get(group.label)
        anchored = (own or group).anchored_law(unit) if unit else None
        y = group.y[:, 0] / (anchored[1] if anchored else 1)
        look: Any = {"marker": "x", "size": 7, "detail": group.label}
        drawn.append(Series("dots", "Predicted", "ink", group.x, y, **look))
        if own is None or len(own.x) < 2:
            drawn.append(Series("thin", "", "edge", group.x, y, legend=False, data=False))
    return drawn


def points(
    estimates: Sequence[Estimate],
    quantity: str,
    planned: Sequence[Model] = (),
    predicted: Sequence[scaling.Trend] = (),
) -> Chart:
    """``quantity`` is "ne", "collapsed" or "wandering". There is room for ``planned`` models."""
    planned = planned or [found.model for found in estimates]
    names = scaling.varied(planned) or ["N"]
    along, limits, span = names[0], PARAMETERS[names[0]], None
    if values := [getattr(model, along) for model in planned]:
        low, high = min(values), max(values)
        margin = 0.05 * (high - low) or 1
        span = (low / 1.4, high * 1.4) if limits.logarithmic else (low - margin, high + margin)
    groups = scaling.trends_of(estimates, names, wandering=quantity == "wandering")
    y = _QUANTITIES["ne" if quantity == "collapsed" and along != "N" else quantity]
    predicted = () if quantity == "wandering" else predicted
    is_collapsed = quantity == "collapsed" and along == "N"
    unit = min((x.x[0] for x in (*groups, *predicted)), default=None) if is_collapsed else None
    return Chart(
        f"{'1 / Df' if quantity == 'wandering' else 'Nₑ'} against {along}",
        Axis(along, f"{limits.label} {along}", range=span, log=limits.logarithmic),
        y,
        _drawn(groups, along, unit) + _predictions(predicted, groups, unit),
        shared(list(map(about_estimate, estimates))),
        waiting="" if groups or predicted else "No point has a value.",
    )


def places(estimates: Sequence[Estimate]) -> Chart:
    if chart := phase.places([each.model for each in estimates]):
        return chart
    raise InputError("A phase diagram holds for the built-in laws with one b, unlike these points.")
