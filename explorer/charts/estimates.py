"""An ensemble: N_e settling, H(t), the ancestors and the front's motion."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from explorer.charts import shapes
from explorer.charts.chart import Axis, Chart, Kind, Series, about_result, as_pinned, interval_band
from explorer.charts.runs import HETEROZYGOSITY, TIME
from explorer.sim.fronts.plan import plan_for
from explorer.sim.results import Estimate
from explorer.theory.prediction import predict, predicted_ne

NE = Axis("ne", "Nₑ", "generations")
_FIRST_REPLICATES = 10  # How far the axis reaches until there are any.


def about_estimate(found: Estimate) -> dict[str, Any]:
    return about_result(found, found.method, "seed", "sampler", "replicates")


def _chart(found: Estimate, title: str, x: Axis, y: Axis, drawn: list[Series]) -> Chart:
    is_stored = found.replicates and not found.curves
    reason = "A sweep keeps no curves: use estimate." if is_stored else "Too few replicates so far."
    reason = "This front does not advance." if found.is_stalled else reason
    return Chart(title, x, y, drawn, about_estimate(found), waiting="" if drawn else reason)


def convergence(found: Estimate) -> Chart:
    rows = found.curves.settling if found.curves else None
    if rows is None or not len(rows):  # A stored estimate has only its last value.
        last = found.replicates, found.ne, found.ne_low, found.ne_high
        rows = np.array([last] if found.ne else [])
    drawn, bounds, span = [], [], (0.0, float(_FIRST_REPLICATES))
    if len(rows):
        count, ne, low, high = rows.T
        kind: Kind = "line" if len(rows) > 1 else "dots"
        drawn = [Series(kind, "Estimate", "measured", count, ne, low, high)]
        if kind == "line":
            drawn.append(interval_band(count, low, high))
        # The first few intervals are huge, and would flatten the rest.
        later = slice(len(count) // 5, None)
        bounds = [low[later].min(), min(high[later].max(), 3 * ne[-1])]
        span = (count[0], count[-1]) if kind == "line" else (count[0] - 1, count[0] + 1)
    if ends := predicted_ne(found.model):
        level, least, most = ([each, each] for each in ends)
        drawn.append(Series("dashed", "Predicted", "ink", span, level, least, most))
        bounds += ends
    y = NE
    if bounds:
        bottom, top = min(bounds), max(bounds)
        y = replace(y, range=(max(bottom - 0.15 * (top - bottom), 0), top + 0.15 * (top - bottom)))
    chart = _chart(found, "Nₑ settling", Axis("replicates", "Replicates"), y, drawn)
    if not drawn and plan_for(found.model).scarcity:
        return replace(chart, waiting="Too few individuals.")
    return chart


def decay(found: Estimate) -> Chart:
    """H(t), and exp(-t / N_e) laid over the times that N_e was read from."""
    drawn = []
    if curves := found.curves:
        every = len(curves.time) // 200 + 1
        time, diversity = curves.time[::every], curves.heterozygosity[::every]
        drawn = [Series("line", "Measured", "measured", time, diversity)]
        if found.ne and curves.window:
            inside = (time >= curves.window[0]) & (time <= curves.window[1]) & (diversity > 0)
            if inside.any():
                level = np.mean(np.log(diversity[inside]) + time[inside] / found.ne)
                line = np.exp(level - time[inside] / found.ne)
                drawn.append(Series("dashed", "exp(−t / Nₑ)", "ink", time[inside], line))
    # The scale is otherwise fixed, so that a front that keeps its diversity looks as flat as it is.
    y = replace(HETEROZYGOSITY, range=None, log=True) if found.method == "fit" else HETEROZYGOSITY
    return _chart(found, "Diversity H(t)", TIME, y, drawn)


def decays(current: Estimate, pinned: Estimate, looks: Sequence[tuple[str, str]]) -> Chart:
    """``looks`` has the name and the colour of each."""
    chart, (name, color) = decay(current), looks[1]
    drawn = [replace(s, name=name, kind="dashed", color=color) for s in decay(pinned).series[:1]]
    drawn += [replace(s, name=looks[0][0], color=looks[0][1]) for s in chart.series[:1]]
    both = chart.about | as_pinned(about_estimate(pinned))
    return replace(chart, series=drawn, about=both, waiting="" if drawn else chart.waiting)


def along_front(found: Estimate, name: str) -> Chart:
    """``name`` is "ancestors" or "drift"."""
    curves, measured = found.curves, None
    if curves and curves.position is not None:
        measured = curves.position, getattr(curves, name)
    chart = shapes.of_model(found.model, name, measured, about_estimate(found))
    if found.method == "fit":
        return replace(chart, waiting="The paper's fit does not measure this.")
    return chart


def _motion(found: Estimate, title: str, y: Axis, drawn: list[Series]) -> Chart:
    chart = _chart(found, title, TIME, y, drawn)
    if found.method == "scaled" and not drawn:
        return replace(chart, waiting="A quick measurement does not give this.")
    return chart


def travel(found: Estimate) -> Chart:
    drawn = []
    if found.curves and found.speed and found.replicates > 1:
        time = found.curves.travel_time
        drawn = [Series("line", "Measured", "measured", time, found.curves.travel)]
        if speed := predict(found.model).speed:
            drawn.append(Series("dashed", "Theory: v t", "ink", time, speed * time))
    return _motion(found, "Position of the front", Axis("advance", "Mean advance", "demes"), drawn)


def spread(found: Estimate) -> Chart:
    drawn, theory = [], predict(found.model).front_diffusion
    if found.curves and found.speed and found.replicates > 1:
        time = found.curves.travel_time
        drawn = [Series("line", "Measured", "measured", time, found.curves.travel_variance)]
        if slope := theory or found.front_diffusion:
            name = "Theory: 2 Df t" if theory else "2 Df t, measured Df"
            drawn.append(Series("dashed", name, "ink", time, 2 * slope * time))
    return _motion(found, "Spread of the position", Axis("variance", "Variance", "demes²"), drawn)
