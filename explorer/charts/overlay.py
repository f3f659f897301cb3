"""Charts of like results as one chart, with a colour for each result."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain, cycle

import numpy as np

from explorer.charts.chart import Axis, Chart, Kind, Series, shared
from explorer.charts.palette import colors_for
from explorer.support.inputs import InputError

Style = tuple[Kind, str]  # With the marker.

_MOST_NAMED = 12  # More colours form a scale, and the legend names only some of them.


def _is_same(one: Series, other: Series) -> bool:
    columns = ((getattr(one, x), getattr(other, x)) for x in ("x", "y", "low", "high"))
    return one.name == other.name and all(np.array_equal(*pair) for pair in columns)


def _is_own(series: Series) -> bool:
    """Whether it shows its result. Scenery that differs between results would be a muddle."""
    if not len(series.x):
        return False
    if series.kind == "band":
        return series.color == "measured"
    return series.data and series.kind != "label"


def _common(charts: Sequence[Chart]) -> list[Series]:
    """The scenery and the reference curves that all the charts have."""
    return [
        each
        for each in charts[0].series
        if not (each.color == "measured" or each.live)
        and not (each.data and each.kind == "line")
        and all(any(_is_same(each, other) for other in chart.series) for chart in charts)
    ]


def key_for(name: str, kind: Kind, marker: str = "circle") -> Series:
    """A grey entry of the legend, which draws nothing."""
    return Series(kind, name, "muted", np.nan, np.nan, marker=marker, data=False)


def named_ones(count: int) -> set[int]:
    """Which of so many colours the legend names."""
    return set(np.linspace(0, count - 1, min(count, _MOST_NAMED)).round().astype(int).tolist())


def _joined(axes: Sequence[Axis]) -> Axis:
    if len(texts := list(dict.fromkeys(each.text for each in axes))) > 1:
        raise InputError(f"These cannot share an axis: one has “{texts[0]}”, one “{texts[1]}”.")
    spans = [each.range for each in axes if each.range]
    span = (np.min(spans), np.max(spans)) if len(spans) == len(axes) else None
    return replace(axes[0], range=span, log=all(each.log for each in axes))


def _blank(label: str, color: str) -> Series:
    return Series("line", f"{label} (nothing to show)", color, np.nan, np.nan, data=False)


def _meanings(series: Iterable[Series]) -> dict[Style, set[str]]:
    """The names that each style of line or dot has in the results' own charts."""
    names = defaultdict(set)
    for each in series:
        if each.data:
            names[each.kind, each.marker].add(each.name)
    return names


def _recoloured(
    own: Sequence[Series], label: str, color: str, meanings: Mapping[Style, set[str]]
) -> Iterator[Series]:
    """The legend has a result's first series, and any whose style means several things."""
    first = next((each for each in own if each.data), None)
    for each in own:
        series = replace(each, name=label, detail=each.name, color=color, legend=each is first)
        if each.data and each.name != label and len(meanings[each.kind, each.marker]) > 1:
            yield replace(series, name=f"{label}, {each.name}", detail="", legend=True)
        else:
            yield replace(series, detail="") if each is first else series


def overlaid(
    charts: Sequence[Chart], labels: Sequence[str], colors: Sequence[str] | None = None
) -> Chart:
    """The legend names each colour, and then in grey each style of line or dot."""
    filled = [chart for chart in charts if any(map(_is_own, chart.series))] or charts
    common = _common(filled) if len(filled) > 1 else []
    owns = [
        [s for s in chart.series if _is_own(s) and not any(_is_same(s, x) for x in common)]
        for chart in charts
    ]
    meanings, named, drawn = _meanings(chain(*owns)), named_ones(len(charts)), []
    for k, color in enumerate(colors or colors_for(len(charts))):
        series = list(_recoloured(owns[k], labels[k], color, meanings)) or [
            _blank(labels[k], color)
        ]
        drawn += [replace(each, legend=each.legend and k in named) for each in series]
    if len(meanings) > 1:
        drawn += [key_for(min(x), *style) for style, x in meanings.items() if len(x) == 1]
    if any(each.kind == "band" for each in drawn):
        drawn.append(replace(key_for("95% interval", "band"), low=np.nan, high=np.nan, alpha=0.2))
    greys = cycle(["ink", "edge"])  # A reference curve must not pass for a result.
    return Chart(
        filled[0].title,
        _joined([chart.x for chart in filled]),
        _joined([chart.y for chart in filled]),
        drawn + [replace(s, color=next(greys)) if s.kind == "dashed" else s for s in common],
        shared([chart.about for chart in charts]),
        waiting=filled[0].waiting if all(chart.waiting for chart in charts) else "",
    )
