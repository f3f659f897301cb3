"""An experimenter's data, with its fit."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from explorer.charts.chart import SOLID_MARKERS, Axis, Chart, Series
from explorer.measurements.estimators import decay, pooled
from explorer.measurements.results import Group, Measurements
from explorer.measurements.times import date_of
from explorer.support.version import __version__

_MOST_GROUPS, _MOST_LINES, _MOST_POINTS = 12, 40, 60
_MOST_SITES = 2000
_MARGIN = 0.03
_DISTANCE = Axis("distance", "Distance")


def fit_of(group: Group, quantity: str) -> tuple[np.ndarray, np.ndarray] | None:
    """The fitted line or exponential, over the times that it was fitted to."""
    if not (late := group.late(quantity)):
        return None
    time, value = pooled(late)
    x = np.linspace(time.min(), time.max(), 40)
    if quantity == "position" and group.speed is not None:
        return x, value.mean() + group.speed * (x - time.mean())
    rate, height = decay(time, value)
    has_fit = group.ne or group.share_lost is not None
    return (x, height * np.exp(-rate * (x - x[0]))) if has_fit else None


def _means(group: Group, quantity: str) -> tuple[np.ndarray, np.ndarray]:
    """At each time, or in each stretch of time if there are many."""
    time, value = pooled(group.courses[quantity])
    if group.sites:  # Each site has its own dot.
        every = slice(None, None, group.sites // _MOST_SITES + 1)
        return time[every], value[every]
    bins = np.unique(time, return_inverse=True)[1]
    if bins.max() >= _MOST_POINTS:
        stretch = ((time - time.min()) / np.ptp(time) * _MOST_POINTS).astype(int)
        bins = np.unique(stretch, return_inverse=True)[1]
    counts = np.bincount(bins)
    return np.bincount(bins, time) / counts, np.bincount(bins, value) / counts


def chart(groups: Sequence[Group], quantity: str, chosen: Group | None, **how: object) -> Chart:
    """The ``chosen`` group stands out, with its populations. "fit" is the first quantity."""
    quantity = next(iter(groups[0].courses)) if quantity == "fit" else quantity
    having = [x for x in groups if any(len(own.time) for own in x.courses.get(quantity, ()))]
    shown = [each for k, each in enumerate(having) if k < _MOST_GROUPS or each is chosen]
    drawn = []
    is_survey = bool(groups[0].sites)
    for course in (
        chosen.courses.get(quantity, [])[:_MOST_LINES] if chosen and not is_survey else ()
    ):
        every = slice(None, None, len(course.time) // 300 + 1)
        points = course.time[every], course.value[every]
        drawn.append(Series("thin", "One population", "edge", *points, data=False))
    for k, group in enumerate(shown):
        fit = fit_of(group, quantity)
        name = group.name if group.labels else "Sites" if is_survey else "Mean"
        if chosen is None or group is chosen:
            marker = "circle" if chosen else SOLID_MARKERS[k % len(SOLID_MARKERS)]
            drawn.append(Series("dots", name, "measured", *_means(group, quantity), marker=marker))
            drawn += [Series("line", "Fit", "ink", *fit, detail=name)] if fit else []
        elif fit:
            drawn.append(Series("dashed", "Other groups", "muted", *fit, detail=name))
    more = f" (the first {_MOST_GROUPS} groups)" if len(having) > len(shown) else ""
    title, x, y = (
        f"{quantity.title()} over time",
        Axis("time", "Time"),
        Axis(quantity, quantity.title()),
    )
    if is_survey and quantity == "position":
        title, x, y = "First records", Axis("time", "Time of the first record"), _DISTANCE
    elif is_survey:
        title, x = "Heterozygosity against distance", _DISTANCE
    if dated := [c.time for each in shown for c in each.courses[quantity] if c.has_dates]:
        first = math.floor(np.concatenate(dated).min())
        x = replace(x, unit=f"days since {date_of(first)}")
        drawn = [replace(each, x=each.x - first) for each in drawn]
    if is_survey and drawn:  # So that the first and the last site show whole.
        places = np.concatenate([each.x for each in drawn])
        margin = _MARGIN * np.ptp(places) or 1
        x = replace(x, range=(places.min() - margin, places.max() + margin))
    return Chart(
        title + more,
        x,
        y,
        drawn,
        {"method": "measured", **how, "version": __version__},
        waiting="" if drawn else f"The table holds no {quantity}.",
    )


def of_table(found: Measurements, quantity: str) -> Chart:
    only = found.groups[0] if len(found.groups) == 1 else None
    return chart(found.groups, quantity, only, skip=found.skip)


def of_group(group: Group, quantity: str) -> Chart:
    return chart([group], quantity, group, fitted_from=group.fitted_from)
