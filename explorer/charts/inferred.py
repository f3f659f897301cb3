"""An experiment's counts, the laws fitted to them, and where those lie in the phase diagram."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np
from scipy.spatial import ConvexHull

from explorer.charts import phase
from explorer.charts.chart import MARKERS, Axis, Chart, Series
from explorer.inference.results import Evidence, Expansion, Inference
from explorer.model import PARAMETERS
from explorer.support.version import __version__

_COLOURS = "measured", "most", "ink", "second", "more", "muted"  # For groups, or for censuses.
_CENSUSES_SHOWN = 4
_ABOUT = {"method": "inferred", "version": __version__}
_DENSITY = Axis("density", "Density ρ", range=(0, 1))
_A, _B = PARAMETERS["A"], PARAMETERS["B"]

Groups = Sequence[Expansion]


def _fitted(groups: Groups) -> Iterator[tuple[Expansion, Evidence, str]]:
    """As many groups as there are colours."""
    having = ((group, group.evidence) for group in groups if group.evidence)
    return ((*pair, colour) for pair, colour in zip(having, _COLOURS, strict=False))


def _chart(groups: Groups, title: str, x: Axis, y: Axis, drawn: list[Series]) -> Chart:
    about = dict(_ABOUT)
    if len(groups) == 1 and groups[0].labels:
        about["group"] = groups[0].name
    if len(groups) > len(_COLOURS):
        title += f" (the first {len(_COLOURS)} groups)"
    return Chart(title, x, y, drawn, about, waiting="" if drawn else "Nothing could be fitted.")


def _profiles(evidence: Evidence, time: float, name: str, colour: str) -> list[Series]:
    """The counts and the fitted model, each as a mean over the populations counted then."""
    rows = np.hstack([
        [each.place, each.counts[k], fitted[k]]
        for each, fitted in zip(evidence.populations, evidence.fitted, strict=True)
        for k in np.flatnonzero(each.time == time)
    ])  # fmt: skip
    place, *values = rows[:, ~np.isnan(rows[1])]
    places, patch = np.unique(place, return_inverse=True)
    counts, fitted = (np.bincount(patch, each) / np.bincount(patch) for each in values)
    marker = list(MARKERS)[_COLOURS.index(colour)]
    line = Series("line", "Fitted model", colour, places, fitted, detail=name, key="muted")
    dots = Series("dots", name, colour, places, counts, marker=marker, size=5)
    return [replace(line, legend=colour == _COLOURS[0]), dots]


def censuses(groups: Groups) -> Chart:
    """Several censuses of one group, or the middle one of each of several."""
    drawn = []
    for group, evidence, colour in _fitted(groups):
        times = np.unique(np.concatenate([each.time[1:] for each in evidence.populations]))
        if len(groups) > 1:
            time = times[len(times) // 2]
            drawn += _profiles(evidence, time, f"{group.name}, time {time:g}", colour)
            continue
        shown = np.unique(
            times[np.linspace(0, len(times) - 1, _CENSUSES_SHOWN).round().astype(int)]
        )
        for time, own in zip(shown, _COLOURS[len(shown) - 1 :: -1], strict=True):
            drawn += _profiles(evidence, time, f"Time {time:g}", own)
    axes = Axis("patch", "Patch"), Axis("count", "Mean count")
    return _chart(groups, "Censuses and the fitted model", *axes, drawn)


def _law(groups: Groups, title: str, y: Axis, rows_of: Callable[[Evidence], np.ndarray]) -> Chart:
    drawn, lowest, highest = [], 0.0, 0.0
    for group, evidence, colour in _fitted(groups):
        value, low, high = rows_of(evidence)
        name, x = group.name if len(groups) > 1 else "Fit", evidence.density
        band = Series(
            "band", "95% interval", colour, x, low=low, high=high, alpha=0.25, detail=name
        )
        if group.reproduced:
            drawn += [
                replace(band, legend=len(groups) == 1),
                Series("line", name, colour, x, value),
            ]
        else:
            drawn.append(Series("dashed", f"{name}, not to be trusted", colour, x, value))
            low = high = value
        reach = 3 * abs(value).max()  # A vague fit's band would flatten the line.
        lowest, highest = min(lowest, max(low.min(), -reach)), max(highest, min(high.max(), reach))
    return _chart(
        groups, title, _DENSITY, replace(y, range=(1.1 * lowest, 1.1 * highest or 1)), drawn
    )


def migration(groups: Groups) -> Chart:
    y = Axis("migration", "Moves per time")
    return _law(groups, "Fitted dispersal m(ρ)", y, lambda evidence: evidence.migration)


def growth(groups: Groups) -> Chart:
    y = Axis("growth", "Growth per time")
    return _law(groups, "Fitted growth r(ρ)", y, lambda evidence: evidence.growth)


def _in_view(feedbacks: np.ndarray) -> np.ndarray:
    return np.clip(feedbacks, [_A.low, _B.low], [_A.high, _B.high])


def _outline(feedbacks: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """A, and the lowest and highest B, of the hull around the central 95% of the draws."""
    points = _in_view(feedbacks)
    centred = np.log(points + 2) - np.median(np.log(points + 2), axis=0)
    distance = np.sum(centred @ np.linalg.pinv(np.cov(centred.T)) * centred, axis=1)
    inner = points[distance <= np.quantile(distance, 0.95)]
    ring = inner[ConvexHull(inner, qhull_options="QJ").vertices]  # It runs anticlockwise.
    ring = np.roll(ring, -ring[:, 0].argmin(), axis=0)
    turn = ring[:, 0].argmax()
    lower, upper = ring[: turn + 1], np.vstack([ring[turn:], ring[:1]])[::-1]
    A = np.unique(ring[:, 0])
    return A, np.interp(A, *lower.T), np.interp(A, *upper.T)


def region(groups: Groups, *, values: bool = True) -> Chart:
    """Fits beyond the diagram are drawn at its edge. Those that failed their check are left out."""
    drawn = []
    for group, evidence, colour in _fitted(groups):
        if group.nu is not None and group.reproduced:
            A, low, high = _outline(evidence.feedbacks)
            name = group.name if len(groups) > 1 else "Fit"
            best = _in_view(np.array([group.A, group.B]))
            around = np.r_[A, A[::-1], A[0]], np.r_[low, high[::-1], low[0]]
            band = Series("band", "95% region", colour, A, None, low, high, detail=name, alpha=0.3)
            drawn += [
                replace(band, legend=len(groups) == 1),
                Series("thin", name, colour, *around, legend=False, data=False),
                Series("dots", name, colour, best[0], best[1], size=8),
            ]
    chart = phase.diagram(1, drawn, values)
    about = chart.about | _chart(groups, "", chart.x, chart.y, []).about
    if not drawn:
        is_fitted = any(group.reproduced for group in groups)
        reason = "The diagram is for slower growth." if is_fitted else "No model fits these counts."
        return Chart(chart.title, chart.x, chart.y, [], about, waiting=reason)
    return replace(chart, about=about)


def of_groups(groups: Groups, kind: str) -> Chart:
    charts = {"censuses": censuses, "migration": migration, "growth": growth}
    return region(groups) if kind == "phase" else charts[kind](groups)


def of_result(found: Inference | Expansion, kind: str) -> Chart:
    return of_groups(found.groups if isinstance(found, Inference) else [found], kind)
