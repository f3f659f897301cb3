"""The chance of fixation against the advantage, beside Kimura's curve."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from explorer.charts.chart import Axis, Chart, Series, Span, about_result, as_pinned
from explorer.charts.overlay import overlaid
from explorer.charts.palette import REGIME_MARKERS
from explorer.sim.fixation.results import Fixation
from explorer.sweeps.differences import curves_along
from explorer.theory.selection import kimura, strength

_CHANCE = Axis("probability", "Chance of fixation", range=(-0.03, 1.03))


def _span(points: Sequence[Fixation]) -> Span:
    """It has 0 in the middle, so that harm and advantage can be compared."""
    reach = 1.1 * max(abs(each.s) for each in points)
    first = points[0]
    if len(points) == 1 and first.ne and (unit := strength(first.model, first.trait)):
        reach = max(reach, 3 / (first.ne * abs(unit)))
    return -min(reach or 1, 1), reach or 1


def _series(points: Sequence[Fixation], span: Span) -> list[Series]:
    first, drawn = points[0], []
    if known := [each for each in points if each.probability is not None]:
        names = "s", "probability", "probability_low", "probability_high"
        s, chance, low, high = ([getattr(each, name) for each in known] for name in names)
        doubts = [each.provisional for each in known]
        drawn.append(Series("dots", "Measured", "measured", s, chance, low, high, hollow=doubts))
    if first.ne and (unit := strength(first.model, first.trait)) is not None:
        # The curve of a large N_e is nearly a step, so it needs its own points near 0.
        steep = np.linspace(-8, 8, 81) / (first.ne * max(abs(unit), 1e-12))
        along = np.union1d(np.linspace(*span, 61), steep.clip(*span))
        predicted = [kimura(first.ne, unit * each, first.frequency) for each in along]
        drawn.append(Series("dashed", "Kimura's formula", "ink", along, predicted))
    return drawn


def chances(points: Sequence[Fixation], span: Span | None = None) -> Chart:
    """Of points that differ only in s."""
    first = points[0]
    span = span or _span(points)
    x = Axis("s", f"Advantage s in {first.trait}", range=span)
    level = [first.frequency] * 2
    neutral = Series("thin", "Neutral", "edge", span, level, legend=False, data=False)
    methods = " and ".join(sorted({each.method for each in points}))
    how = about_result(first, methods, "trait", "frequency", "seed")
    drawn = _series(points, span)
    waiting = "" if drawn else "Too few runs so far." if first.provisional else "It has no front."
    return Chart("Does the allele take over?", x, _CHANCE, [neutral, *drawn], how, waiting=waiting)


def chance(found: Fixation) -> Chart:
    return chances([found])


def curves(points: Sequence[Fixation], labels: Sequence[str] | None) -> Chart:
    """A curve for each combination of what differs besides s."""
    groups: dict[tuple[str, str], list[Fixation]] = {}
    found = curves_along(points, "s")
    for point, label, difference in zip(points, labels or found, found, strict=True):
        groups.setdefault((label, difference), []).append(point)
    if len(groups) == 1:
        return chances(points)
    charts = [chances(each, _span(points)) for each in groups.values()]
    return overlaid(charts, [label for label, _ in groups])


def compared(
    current: Sequence[Fixation],
    pinned: Sequence[Fixation],
    s: float,
    looks: Sequence[tuple[str, str]],
) -> Chart:
    """With a line at the chosen ``s``, and the pinned model's points if there are any."""
    span = _span([*current, *pinned])
    chart = chances(current, span)
    chosen = Series("thin", "Your s", "first", [s, s], _CHANCE.range, data=False)
    if not pinned:
        return replace(chart, series=[*chart.series, chosen])
    other = chances(pinned, span)
    drawn = [chart.series[0]]
    for (whose, color), usual, own in (looks[1], "square", other), (looks[0], "circle", chart):
        marker = REGIME_MARKERS.get(color, usual)
        for each in own.series[1:]:
            name = whose if each.kind == "dots" else f"{whose}: Kimura's formula"
            drawn.append(replace(each, name=name, color=color, marker=marker))
    both = chart.about | as_pinned(other.about)
    return replace(chart, series=[*drawn, chosen], about=both)
