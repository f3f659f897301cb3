"""Charts as HoloViews objects."""

import math
import sys
from collections.abc import Iterator
from html import escape
from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh
import numpy as np
from bokeh.embed import file_html
from bokeh.resources import INLINE
from matplotlib.colors import LinearSegmentedColormap

from explorer.charts.catalogue import chart_of
from explorer.charts.chart import KINDS, MARKERS, WIDTHS, Axis, Chart, Grid, Series
from explorer.charts.palette import LIGHT
from explorer.model import Model

# What a chart is about takes its colour in turn, so that overlaid results differ.
_TURNS = [LIGHT["measured"], LIGHT["first"], "#6b7d00", "#a3238e", "#00838f", "#8a5a00"]
Styled = tuple[hv.Element, dict[str, Any], dict[str, Any]]  # With Bokeh's style and Matplotlib's.


def _dimension(axis: Axis, columns: list[Any]) -> hv.Dimension:
    """Its range gives way to other data in an overlay, unless it hides some of the chart's own."""
    limits = {}
    if axis.range:
        values = np.concatenate([[], *(each for each in columns if each is not None)])
        hides = ((values < axis.range[0]) | (values > axis.range[1])).any()
        limits = {"range" if hides else "soft_range": tuple(map(float, axis.range))}
    return hv.Dimension(axis.name, label=axis.label, unit=axis.unit or None, **limits)


def _image(grid: Grid, x: hv.Dimension, y: hv.Dimension) -> Styled:
    left, right, bottom, top = grid.extent
    value = hv.Dimension("value", label=grid.name)
    image = hv.Image(grid.values[::-1], [x, y], [value], bounds=(left, bottom, right, top))
    style: dict[str, Any] = {"alpha": 0}
    if grid.colors:
        colours = LinearSegmentedColormap.from_list("", [LIGHT[name] for _, name in grid.colors])
        style = {"cmap": colours, "clim": (0, 1), "colorbar": True, "clabel": grid.name}
    return image, style | {"tools": ["hover"]}, style


def _elements(s: Series, x: hv.Dimension, y: hv.Dimension, label: str) -> Iterator[Styled]:
    color = LIGHT[s.color]
    own = {"color": hv.Cycle(_TURNS) if s.color == "measured" else color}
    # Cycles and legends go by group, so the chart's subject keeps to its own.
    named = {"label": label, "group": s.kind.title() + ("" if s.color == "measured" else "_guide")}
    hover = {"tools": ["hover"]} if s.data else {}
    listed = {"show_legend": s.legend or (s.color == "measured" and s.data)}
    ends = {"low": s.low, "high": s.high} if s.low is not None else {}
    columns = {x.name: s.x} | ({} if s.y is None else {y.name: s.y}) | ends
    if s.kind == "label":
        text = hv.Text(
            float(s.x[0]), float(s.y[0]), s.name, 9, rotation=math.degrees(s.angle), kdims=[x, y]
        )
        yield text, {"text_color": color}, {"color": color}
    elif s.kind == "band":
        area = hv.Area((s.x, s.low, s.high), x, [y, "high"], **named)
        own |= listed | {"alpha": s.alpha}
        yield area, own | {"line_alpha": 0}, own | {"linewidth": 0}
        if s.y is not None:  # Bokeh reads no values off an area.
            values = hv.Curve(columns, x, [y], **named | {"group": "Values"})
            yield (
                values,
                hover | {"alpha": 0, "show_legend": False},
                {"alpha": 0, "show_legend": False},
            )
    elif s.kind == "dots":
        if ends:
            bars = hv.ErrorBars((s.x, s.y, s.y - s.low, s.high - s.y), x, [y, "below", "above"])
            yield bars, {"color": color, "lower_head": None, "upper_head": None}, {"color": color}
        columns["provisional"] = np.broadcast_to(s.hollow, len(s.x))
        extra = [*ends, *["provisional"] * bool(ends)]
        dots = hv.Scatter(
            {k: columns[k] for k in (x.name, y.name, *extra)}, x, [y, *extra], **named
        )
        fill = {"fill_alpha": 1 - hv.dim("provisional").astype(float)} if ends else {}
        bokeh = hover | fill | {"marker": s.marker, "size": s.size}
        yield (
            dots,
            own | listed | bokeh,
            own | listed | {"marker": MARKERS[s.marker][1], "s": s.size**2},
        )
    else:
        curve, width = hv.Curve(columns, x, [y, *ends], **named), WIDTHS[s.kind]
        dash = "dashed" if s.kind == "dashed" else "solid"
        bokeh = hover | {"line_width": width, "line_dash": dash}
        yield (
            curve,
            own | listed | bokeh,
            own | listed | {"linewidth": 0.75 * width, "linestyle": dash},
        )


def _legend_aside(plot: Any, _: object) -> None:
    """Only an overlay has an option for this, and a product would lose it."""
    for legend in [each for each in plot.state.legend if each in plot.state.center]:
        plot.state.center.remove(legend)
        plot.state.add_layout(legend, "right")


def to_holoviews(chart: Chart, label: str = "") -> hv.Overlay:
    """``label`` tells this chart's series from others' in the legend of an overlay."""
    series = sorted((s for s in chart.series if len(s.x)), key=lambda s: KINDS.index(s.kind))
    grid = [chart.grid] if chart.grid else []
    x = _dimension(chart.x, [s.x for s in series] + [g.x for g in grid])
    y = _dimension(chart.y, [v for s in series for v in (s.y, s.low, s.high)] + [g.y for g in grid])
    styled = [_image(each, x, y) for each in grid]
    for each in series:
        name = ", ".join(filter(None, (each.name, each.detail)))
        if label and each.color == "measured" and each.data:
            name = f"{name} ({label})" if each.legend else label
        styled += _elements(each, x, y, name)
    title = f"{chart.title}. {chart.waiting}" if chart.waiting else chart.title
    # These are set on the elements, since the options of an overlay do not survive a product.
    frame = {
        "title": title.replace("{", "{{").replace("}", "}}"),
        "logx": chart.x.log,
        "logy": chart.y.log,
    }
    layers = []
    for element, bokeh, matplotlib in styled or [(hv.Curve([], x, y), {}, {})]:
        element = element.opts(
            backend="bokeh", width=720, height=360, hooks=[_legend_aside], **frame, **bokeh
        )
        if "matplotlib" in hv.Store.renderers:
            element = element.opts(backend="matplotlib", **frame, **matplotlib)
        layers.append(element)
    return hv.Overlay(layers)


def as_html(chart: Chart) -> str:
    """A page that needs no network."""
    figure = hv.render(to_holoviews(chart), backend="bokeh")
    template = "{% block contents %}{{ super() }}<p><small>{{ caption }}</small></p>{% endblock %}"
    variables = {"caption": escape(chart.caption)}
    return file_html(figure, INLINE, chart.title, template=template, template_variables=variables)


def plot(result: object, kind: str | None = None, *, label: str | None = None) -> hv.Overlay:
    """A HoloViews chart of a Model, Profile, Wave, Simulation, Estimate, or list of Estimate.

    ``kind`` picks among the result's charts. ``label`` names it in the legend of an overlay, and
    is by default the model's parameters that differ from ``Model()``.
    """
    chart, model = chart_of(result, kind), getattr(result, "model", result)
    if label is None and isinstance(model, Model):
        label = ", ".join(f"{k} = {v:g}" for k, v in model.changes().items()) or "default model"
    shell = "IPython" in sys.modules and sys.modules["IPython"].get_ipython()
    if hasattr(shell, "kernel") and not getattr(hv.extension, "_loaded", False):
        hv.extension("bokeh", logo=False, inline=True)
    return to_holoviews(chart, label or "")
