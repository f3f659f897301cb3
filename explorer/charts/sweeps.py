"""One number of each of many results, against a parameter or nu."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from explorer.charts.chart import SOLID_MARKERS, Axis, Chart, Series, about, about_result, shared
from explorer.charts.overlay import key_for, named_ones
from explorer.charts.palette import REGIME_MARKERS, TURNS, colors_for
from explorer.model import PARAMETERS, Model
from explorer.support.inputs import InputError
from explorer.support.reports import Result
from explorer.sweeps.differences import NU, axis_for
from explorer.sweeps.scaling import WANDERING, Trend, trends_of
from explorer.theory.prediction import predict

_QUANTITIES = {  # What a title calls each, and its axis.
    "ne": ("Nₑ", Axis("ne", "Nₑ", "generations", log=True)),
    WANDERING: ("1 / Df", Axis("steadiness", "1 / Df", "generations per deme²", log=True)),
    "beta": ("Genealogies", Axis("beta", "Best-fitting Beta coalescent, a")),
    "pair_time": (
        "Pair time",
        Axis("pair_time", "Time for a pair to meet", "generations", log=True),
    ),
    "probability": ("Fixation", Axis("probability", "Chance of fixation")),
    "heterozygosity": ("Diversity at the end", Axis("heterozygosity", "Heterozygosity H")),
    "speed": ("Speed", Axis("speed", "Speed", "demes per generation")),
}
_HOW = "seed", "sampler", "replicates", "trees"  # For the caption.
_MARGIN = 0.04  # At each end of the x axis, as a share of its span.
_FEW_POINTS = 8  # Up to so many, a predicted curve marks where it was computed.


def _regime(model: Model) -> str:
    return predict(model).regime or "ink"


def _looks(trends: Sequence[Trend]) -> list[tuple[str, str]]:
    """A colour and a marker for each. Where colours would run out, they stand for the regimes."""
    regimes = [{_regime(model) for model in trend.models} for trend in trends]
    if len(trends) > len(TURNS) and all(len(each) == 1 for each in regimes):
        turns = [regimes[:k].count(each) for k, each in enumerate(regimes)]
        if max(turns) < len(SOLID_MARKERS):
            return [(min(x), SOLID_MARKERS[k]) for x, k in zip(regimes, turns, strict=True)]
    colors = colors_for(len(trends))
    return [(color, SOLID_MARKERS[k % len(SOLID_MARKERS)]) for k, color in enumerate(colors)]


def _dots(trend: Trend, name: str, color: str, marker: str, chosen: Any = slice(None)) -> Series:
    hollow = np.array(trend.provisional)[chosen].tolist()
    look: Any = {"marker": marker, "size": 8, "hollow": hollow}
    return Series("dots", name, color, trend.x[chosen], *trend.y[chosen].T, **look)


def dots_of(trends: Sequence[Trend]) -> list[Series]:
    """Measured points with their intervals. Those of a lone trend have their regimes' colours."""
    if len(trends) == 1 and not trends[0].label:
        regimes = np.array(list(map(_regime, trends[0].models)))
        return [
            _dots(trends[0], x if x in REGIME_MARKERS else "no theory", x, marker, regimes == x)
            for x, marker in (REGIME_MARKERS | {"ink": "diamond"}).items()
            if x in regimes
        ]
    drawn = []
    for trend, (color, marker) in zip(trends, _looks(trends), strict=True):
        name = f"{color}: {trend.label}" if color in REGIME_MARKERS else trend.label
        drawn.append(_dots(trend, name, color, marker))
    return drawn


def _measured(trends: Sequence[Trend], has_law: bool) -> list[Series]:
    """Dots on the theory's law in N, whose height is fitted, or else joined by a line."""
    lines = []
    for trend, (color, _) in zip(trends, _looks(trends), strict=True):
        color = color if trend.label else "muted"
        law = trend.anchored_law(trend.x[0]) if has_law and len(set(trend.x)) > 1 else None
        line = Series("thin", "", color, trend.x, trend.y[:, 0], legend=False, data=False)
        if law:
            y = law[0] * law[1]
            line = replace(line, name="Theory's slope", y=y, detail=trend.label, data=True)
        lines.append(line)
    keys = [key_for(each.name, each.kind) for each in lines if each.data]
    return dots_of(trends) + lines + keys[:1]


def _predicted(trends: Sequence[Trend]) -> list[Series]:
    """Lines in the bands of their intervals, so that they do not pass for measurements."""
    drawn, named = [], named_ones(len(trends))
    for k, (trend, color) in enumerate(zip(trends, colors_for(len(trends)), strict=True)):
        name, (y, low, high) = trend.label or "Predicted", trend.y.T
        line = Series("line", name, color, trend.x, y, low, high, legend=k in named)
        aside = replace(line, legend=False, data=False)
        drawn += [line, replace(aside, kind="band", y=None, alpha=0.18)]
        if len(trend.x) <= _FEW_POINTS:
            drawn.append(replace(aside, kind="dots", low=None, high=None, marker="x", size=7))
    return drawn


def _axis(x: str, trends: Sequence[Trend]) -> Axis:
    axis = Axis(x, "Speed ratio ν")
    if x != NU:
        axis = Axis(x, f"{PARAMETERS[x].label} {x}", log=PARAMETERS[x].logarithmic)
    if not trends:
        return axis
    low, high = min(each.x[0] for each in trends), max(each.x[-1] for each in trends)
    if axis.log:
        factor = (high / low) ** _MARGIN if high > low else 2
        return replace(axis, range=(low / factor, high * factor))
    margin = _MARGIN * (high - low) or 1
    return replace(axis, range=(low - margin, high + margin))


def about_all(results: Sequence[Result]) -> dict[str, Any]:
    def own(found: Any) -> dict[str, Any]:
        if isinstance(found, Model):
            return about(found, "theory")
        names = (
            x for x in (*found._conditions, *_HOW) if getattr(found, x, None) not in (None, ())
        )
        return about_result(found, getattr(found, "method", type(found).__name__.lower()), *names)

    common = shared(list(map(own, results)))
    return {name: " ".join(x) if isinstance(x, tuple) else x for name, x in common.items()}


def _chart(results: Sequence[Result], quantity: str, x: str, trends: Sequence[Trend]) -> Chart:
    (title, y), is_predicted = _QUANTITIES[quantity], isinstance(results[0], Model)
    has_law = x == "N" and quantity in ("ne", WANDERING)
    title = f"{'Predicted ' if is_predicted else ''}{title} against {'ν' if x == NU else x}"
    if trends and (missing := len(results) - sum(len(each.x) for each in trends)):
        title += f" (no value for {missing} of {len(results)})"
    drawn = _predicted(trends) if is_predicted else _measured(trends, has_law)
    waiting = "" if trends else "No point has a value."
    return Chart(title, _axis(x, trends), y, drawn, about_all(results), waiting=waiting)


def against(
    results: Sequence[Result], quantity: str, x: str | None, labels: Sequence[str] | None
) -> Chart:
    """One curve for each label, which by default is what differs besides ``x``."""
    x = axis_for(results, x)
    return _chart(results, quantity, x, trends_of(results, x, quantity, labels))


def collapsed(results: Sequence[Result], x: str | None, labels: Sequence[str] | None) -> Chart:
    """N_e against N, with each curve scaled until the theory's law is 1 at the smallest N."""
    if x not in (None, "N"):
        raise InputError(f"N_e is collapsed against N, not against x = {x}.")
    trends = trends_of(results, axis_for(results, "N"), "ne", labels)
    unit = min((each.x[0] for each in trends), default=1)
    scaled = [replace(t, y=t.y / law[1]) for t in trends if (law := t.anchored_law(unit))]
    y = Axis("relative_ne", "Nₑ, relative to the smallest N", log=True)
    return replace(_chart(results, "ne", "N", scaled), y=y)
