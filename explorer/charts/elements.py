"""Charts as HoloViews objects."""

import math
import warnings
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from html import escape
from typing import Any
from weakref import WeakKeyDictionary

import holoviews as hv
import holoviews.plotting.bokeh
import holoviews.plotting.mpl  # Styles are kept only for the back ends that are loaded.
import numpy as np
from bokeh.embed import file_html
from bokeh.models import FixedTicker
from bokeh.resources import Resources
from holoviews.operation import contours
from matplotlib.colors import LinearSegmentedColormap, to_hex, to_rgb

from explorer.charts.bands import contour_field
from explorer.charts.catalogue import chart_of
from explorer.charts.chart import KINDS, MARKERS, WIDTHS, Axis, Chart, Grid, Series
from explorer.charts.palette import LIGHT, TURNS, on_paper
from explorer.model import Model
from explorer.support.files import in_notebook
from explorer.support.formatting import brief
from explorer.theory.regimes import REGIMES

# What a chart is about takes its colour in turn, so that overlaid results differ.
_TURNS = [LIGHT[name] for name in ("measured", *TURNS)]
_PAGE = """
{% block js_resources %}{% for js in scripts %}<script>{{ js }}</script>{% endfor %}{% endblock %}
{% block contents %}{{ super() }}<p><small>{{ caption }}</small></p>{% endblock %}
"""
_PICTURE = 480  # Pixels along the longer side of one that is to scale.
_ON_TOP = 1000  # A place in Matplotlib's order of drawing.
_BACKDROPS: WeakKeyDictionary[object, str] = WeakKeyDictionary()  # Of the axes drawn so far.
Styled = tuple[hv.Element, dict[str, Any], dict[str, Any]]  # With Bokeh's style and Matplotlib's.


def _dimension(axis: Axis) -> hv.Dimension:
    return hv.Dimension(axis.name, label=axis.label, unit=axis.unit or None)


def _view(chart: Chart, x: hv.Dimension, y: hv.Dimension) -> Styled:
    """Two unseen corners. They alone set the ranges, so an overlay shows every chart's own view."""
    edges = chart.grid.extent if chart.grid else (None,) * 4
    across = [s.x for s in chart.series] + [edges[:2]]
    up = [v for s in chart.series for v in (s.y, s.low, s.high) if v is not None] + [edges[2:]]
    spans = []
    for axis, columns in (chart.x, across), (chart.y, up):
        values = np.concatenate([np.array(each, float) for each in columns])
        values = values[np.isfinite(values) & ((values > 0) | (not axis.log))]
        spans.append(axis.range or ((values.min(), values.max()) if len(values) else (1, 10)))
    unseen: Any = {"alpha": 0, "show_legend": False, "apply_ranges": True}
    unseen |= {"padding": (0, 0 if chart.y.range else 0.05)}
    return hv.Points(np.transpose(spans), [x, y], group="View"), unseen, unseen


def _image(grid: Grid, x: hv.Dimension, y: hv.Dimension) -> Styled:
    left, right, bottom, top = grid.extent
    value = hv.Dimension("value", label=grid.name)
    image = hv.Image(grid.values[::-1], [x, y], [value], bounds=(left, bottom, right, top))
    style: dict[str, Any] = {"alpha": 0}
    if grid.colors and not grid.edges:
        colours = LinearSegmentedColormap.from_list("", [LIGHT[name] for _, name in grid.colors])
        listed = [LIGHT[name] for _, name in grid.colors]
        style = {"cmap": listed if grid.is_named else colours, "clim": grid.range, "logz": grid.log}
        style |= {"colorbar": True, "clabel": grid.label}
    return image, style | {"tools": ["hover"]}, style


def _bands(grid: Grid, x: hv.Dimension, y: hv.Dimension) -> Iterator[Styled]:
    """Filled contours on grey. Each has the number of its band, and a half, as its value."""
    left, right, bottom, top = grid.extent
    grey = {"color": LIGHT["unshaded"], "show_legend": False}
    ground = hv.Area(([left, right], [bottom] * 2, [top] * 2), x, [y, "high"], group="Unshaded")
    yield ground, grey | {"line_alpha": 0, "hooks": [_to_back]}, grey | {"linewidth": 0}
    *field, levels = contour_field(grid)
    outlines = contours(hv.QuadMesh(tuple(field), [x, y]), levels=list(levels), filled=True)
    shapes = [each | {"band": np.digitize(each["z"], levels) - 0.5} for each in outlines.data]
    ticks = dict(enumerate(grid.edge_texts, 1))
    style = {"color": "band", "cmap": [LIGHT[name] for _, name in grid.colors], "colorbar": True}
    style |= {"clim": (0, len(grid.colors)), "clabel": grid.bar_label, "show_legend": False}
    bar = {"ticker": FixedTicker(ticks=list(ticks)), "major_label_overrides": ticks}
    bokeh = style | {"line_color": "band", "colorbar_opts": bar}
    matplotlib = style | {"linewidth": 0, "cbar_ticks": list(ticks.items())}
    yield hv.Polygons(shapes, [x, y], ["band"]), bokeh, matplotlib


def _to_back(plot: Any, _: object) -> None:
    plot.handles["glyph_renderer"].level = "underlay"


def _to_front(plot: Any, _: object) -> None:
    for text in plot.handles["annotations"]:
        text.set_zorder(_ON_TOP)


def _elements(
    s: Series, x: hv.Dimension, y: hv.Dimension, label: str, role: str, grid: Grid | None
) -> Iterator[Styled]:
    """Colours take turns within a ``role``, so each overlaid result must have it just once."""
    color = on_paper(s.color)
    own = {"color": hv.Cycle(_TURNS) if s.color == "measured" else color}
    named = {"label": label, "group": role}
    hover = {"tools": ["hover"]} if s.data else {}
    listed = {"show_legend": s.legend or (s.color == "measured" and s.data)}
    ends = {"low": s.low, "high": s.high} if s.low is not None else {}
    columns = {x.name: s.x} | ({} if s.y is None else {y.name: s.y}) | ends
    if s.kind == "label":
        place = {"halign": s.align, "rotation": math.degrees(s.angle), "kdims": [x, y]}
        text = hv.Text(float(s.x[0]), float(s.y[0]), s.name, 9, **place)
        yield text, {"text_color": color}, {"color": color, "hooks": [_to_front]}
    elif s.kind == "band":
        area = hv.Area((s.x, s.low, s.high), x, [y, "high"], **named)
        own |= listed | {"alpha": s.alpha}
        # A regime is opaque and at the back, so that a second diagram neither darkens nor hides.
        pale = to_hex(1 - s.alpha * (1 - np.array(to_rgb(color))))
        beneath = {"color": pale, "alpha": 1, "hooks": [_to_back]} if s.name in REGIMES else {}
        bokeh = own | {"line_alpha": 0} | beneath
        yield area, bokeh, own | {"linewidth": 0, "facecolor": own["color"]}
        if s.y is not None:  # Bokeh reads no values off an area.
            unseen = {"alpha": 0, "show_legend": False}
            yield hv.Curve(columns, x, [y], **named | {"group": "Values"}), hover | unseen, unseen
    elif s.kind == "dots":
        if ends:
            reach = s.x, s.y, s.y - s.low, s.high - s.y
            bars = hv.ErrorBars(reach, x, [y, "below", "above"], group=role)
            yield bars, own | {"lower_head": None, "upper_head": None}, own
        columns["provisional"] = np.broadcast_to(s.hollow, len(s.x))
        extra = [*ends, "provisional"] if ends else []
        size: float | hv.dim
        if isinstance(s.size, list):
            columns["size"], size = s.size, hv.dim("size")
            extra.append("size")
        else:
            size = s.size
        banded = {}
        if s.values is not None and grid and grid.edges:
            columns |= {"value": s.values, "fill": [LIGHT[k] for k in grid.band_colors(s.values)]}
            extra += ["value", "fill"]
            banded = {"color": "fill"}
        dots = hv.Scatter(
            {k: columns[k] for k in (x.name, y.name, *extra)}, x, [y, *extra], **named
        )
        fill = {"fill_alpha": 1 - hv.dim("provisional").astype(float)} if ends else {}
        bokeh = hover | fill | {"marker": s.marker, "size": size}
        matplotlib = {"marker": MARKERS[s.marker][1], "s": size**2}
        if banded:
            bokeh |= banded | {"line_color": color}
            matplotlib |= banded | {"edgecolors": color}
        yield dots, own | listed | bokeh, own | listed | matplotlib
    else:
        curve, width = hv.Curve(columns, x, [y, *ends], **named), WIDTHS[s.kind]
        dash = "dashed" if s.kind == "dashed" else "solid"
        bokeh = hover | {"line_width": width, "line_dash": dash}
        matplotlib = {"linewidth": 0.75 * width, "linestyle": dash}
        yield curve, own | listed | bokeh, own | listed | matplotlib


def _legend_aside(plot: Any, _: object) -> None:
    """Only an overlay has an option for this, and a product would lose it."""
    for legend in [each for each in plot.state.legend if each in plot.state.center]:
        plot.state.center.remove(legend)
        plot.state.add_layout(legend, "right")


def _unlink_ranges(plot: Any, _: object) -> None:
    """Panel, and so a notebook, gives one range to all the figures whose ranges have equal tags."""
    plot.state.x_range.tags, plot.state.y_range.tags = [], []


def _fit_frame(plot: Any, _: object) -> None:
    """HoloViews calls a figure "fixed" even if only its frame is, and Bokeh then complains."""
    plot.state.sizing_mode = None


def _check_backdrop(backdrop: str, plot: Any, _: object) -> None:
    """Say so, if a chart with another backdrop has been drawn on the same axes."""
    is_bokeh = plot.renderer.backend == "bokeh"
    axes = plot.state if is_bokeh else plot.handles["axis"]
    first = _BACKDROPS.setdefault(axes, backdrop)
    if first != backdrop:
        text = f"Diagrams for {first} and {backdrop} do not match"
        warnings.warn(f"{text}: put them side by side with +.", stacklevel=2)
        if is_bokeh:
            axes.title.text = text
        else:
            place = {"ha": "center", "transform": axes.transAxes, "zorder": _ON_TOP}
            axes.text(0.5, 0.5, text, backgroundcolor="white", size=8, **place)


def to_holoviews(chart: Chart, label: str = "") -> hv.Overlay:
    """``label`` tells this chart's series from others' in the legend of an overlay."""
    series = sorted((s for s in chart.series if len(s.x)), key=lambda s: KINDS.index(s.kind))
    keys = [s for s in series if np.isnan(s.x).all()]  # They draw nothing, and end the legend.
    series = [s for s in series if s not in keys] + [s for s in keys if s.kind != "band"]
    x, y = _dimension(chart.x), _dimension(chart.y)
    styled = list(_bands(chart.grid, x, y)) if chart.grid and chart.grid.edges else []
    styled += [_image(chart.grid, x, y)] if chart.grid else []
    subjects: Counter[str] = Counter()
    for each in series:
        role = f"{each.kind.title()}_guide"
        if each.color == "measured":
            role = f"{each.kind.title()}{subjects[each.kind] or ''}"
            subjects[each.kind] += 1
        name = ", ".join(filter(None, (each.name, each.detail)))
        if label and each.color == "measured" and each.data:
            name = f"{name} ({label})" if each.legend else label
        styled += _elements(each, x, y, name, role, chart.grid)
    title = f"{chart.title}. {chart.waiting}" if chart.waiting else chart.title
    # These are set on the elements, since the options of an overlay do not survive a product.
    frame = {
        "title": title.replace("{", "{{").replace("}", "}}"),
        "logx": chart.x.log,
        "logy": chart.y.log,
    }
    frame |= {"apply_ranges": False, "axiswise": True}
    size: dict[str, Any] = {
        "width": 860 if chart.grid and chart.grid.edges else 760,
        "height": 540 if chart.backdrop else 360,  # A map's labels are angled for a square.
        "shared_axes": False,
    }
    if chart.is_to_scale and chart.grid:
        rows, columns = chart.grid.values.shape
        pixels = _PICTURE / max(rows, columns)
        size |= {"frame_width": round(pixels * columns), "frame_height": round(pixels * rows)}
    checks = [partial(_check_backdrop, chart.backdrop)] if chart.backdrop else []
    size["hooks"] = [_legend_aside, _unlink_ranges, *([_fit_frame] if chart.is_to_scale else [])]
    layers = []
    shape = {"aspect": "square", "fig_size": 170, "fontsize": {"legend": 7}}
    shape |= {"aspect": "equal"} if chart.is_to_scale else {}
    view, unseen, _ = _view(chart, x, y)
    # Matplotlib sets up the axes from the first layer, which must therefore have ranges.
    styled.insert(0, (view, unseen | {"hooks": size["hooks"] + checks}, unseen | {"hooks": checks}))
    for element, bokeh, matplotlib in styled:
        element = element.opts(backend="bokeh", **size | frame | bokeh)
        element = element.opts(backend="matplotlib", **shape | frame | matplotlib)
        layers.append(element)
    return hv.Overlay(layers)


def as_html(chart: Chart) -> str:
    """A page that needs no network. Bokeh's own would link to whatever Panel has registered."""
    figure = hv.render(to_holoviews(chart), backend="bokeh")
    scripts = Resources("inline", components=["bokeh", "bokeh-gl"]).js_raw
    variables = {"caption": escape(chart.caption), "scripts": scripts}
    return file_html(figure, None, chart.title, template=_PAGE, template_variables=variables)


def plot(
    result: object,
    kind: str | None = None,
    *,
    x: str | None = None,
    labels: Sequence[str] | None = None,
    label: str | None = None,
) -> hv.Overlay:
    """An interactive HoloViews chart of a model or a result. For a file, use ``save_plot``.

    Parameters
    ----------
    result
        A model, a result such as an ``Estimate``, or a list of like ones, which share one chart.
    kind
        Which of the result's charts to draw, such as "decay". ``docs/reference/gallery.md`` shows
        them all, with the default first. A wrong kind raises an ``InputError`` that lists them.
    x
        For a list: "A", "b", "B", "m0", "r0", "N" or "nu". It draws N_e, or the results' own main
        number, against that, with one curve for each combination of what else differs. The default
        is the parameter that gives the fewest curves.
    labels
        For a list: a name for each result. Against ``x``, results with one name form one curve.
        The default is what differs between them.
    label
        One result's name in the legend, for when charts are overlaid with ``*``. The default is A
        and the parameters that differ from those of ``Model()``.

    Returns
    -------
    holoviews.Overlay
        Overlay charts with ``*``, and put them side by side with ``+``.

    Examples
    --------
    >>> from explorer import Model, plot
    >>> curves = plot([Model(A=A, N=N) for N in (10**4, 10**6) for A in (0, 2, 4)], x="A")
    >>> type(curves).__name__
    'Overlay'
    """
    chart, model = chart_of(result, kind, x, labels), getattr(result, "model", result)
    if label is None and isinstance(model, Model):
        shown = {k: v for k, v in model.in_use().items() if k == "A" or k in model.changes()}
        label = ", ".join(f"{k} = {brief(v)}" for k, v in shown.items())
    if in_notebook() and not getattr(hv.extension, "_loaded", False):
        hv.extension("bokeh", logo=False, inline=True)
    elif not hasattr(hv.opts, "Curve"):  # As hv.extension would.
        hv.Store.set_current_backend(hv.Store.current_backend)
    return to_holoviews(chart, label or "")
