"""Charts: drawn empty by HoloViews once for all visitors, and filled in the browser.

Building one overlay takes a tenth of a second of the event loop, so a class that arrives together
would wait half a minute for its own. ``assets/scripts/charts.js`` is the other half of this file.
"""

import itertools
import json
from collections.abc import Iterable
from functools import cache
from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh
import numpy as np
from bokeh.core.properties import field, value
from bokeh.embed import json_item
from bokeh.models import (
    BoxZoomTool,
    CustomJSTicker,
    CustomJSTickFormatter,
    HoverTool,
    LogAxis,
    NoOverlap,
    Range1d,
    WheelZoomTool,
)

from explorer.assets import read_asset

Series = dict[str, Any]

_FONT = "system-ui, sans-serif"


def series(name: str, kind: str, color: str, x: Any, y: Any = None, **more: Any) -> Series:
    """One thing in a chart, with a colour from the style sheet.

    ``kind`` is "line", "dashed", "thin", "band" (from ``low`` to ``high``), "dots" (with a
    ``marker``, and bars if given ``low`` and ``high``) or "label" (with ``text``). It is listed in
    the legend unless ``legend`` is false.
    """
    arrays = {"x": x, "y": y, "low": more.pop("low", None), "high": more.pop("high", None)}
    columns = {key: _listed(values) for key, values in arrays.items() if values is not None}
    return {"name": name, "kind": kind, "color": color, **columns, **more}


def _listed(values: Iterable[float]) -> list[float | None]:
    return [float(f"{v:.9g}") if v - v == 0 else None for v in np.asarray(values, float).tolist()]


def _layers(image: bool) -> dict[str, tuple[hv.Element, str]]:
    """From back to front, an element for each kind of series and the columns that it will read."""
    path, spot = [[(1, 1), (2, 1), (2, 2)]], [(1, 1, "")]
    stroke = "xs ys line_color"
    layers: dict[str, tuple[hv.Element, dict[str, Any], str]] = {
        "image": (hv.Image(np.eye(2)), {"clim": (0, 1)}, "image x y dw dh"),
        "band": (hv.Polygons(path), {"line_color": None}, "xs ys fill_color fill_alpha"),
        "thin": (hv.Path(path), {"line_width": 1}, stroke),
        "line": (hv.Path(path), {"line_width": 2.25}, stroke),
        "dashed": (hv.Path(path), {"line_width": 2, "line_dash": "dashed"}, stroke),
        "dots": (hv.Points(path[0]), {"line_width": 1.5}, "x y line_color fill_color marker size"),
        "label": (hv.Labels(spot), {"text_font_size": "12px"}, "x y text text_color angle"),
    }
    return {
        name: (element.opts(backend="bokeh", **style), columns)
        for name, (element, style, columns) in layers.items()
        if image or name != "image"
    }


@cache
def blank(logx: bool = False, logy: bool = False, image: bool = False) -> str:
    """An empty chart as Bokeh's JSON, in which each layer's renderer has that layer's name."""
    layers = _layers(image)
    overlay = hv.Overlay([element for element, _ in layers.values()]).opts(
        backend="bokeh",
        logx=logx,
        logy=logy,
        responsive=True,
        show_grid=not image,
        show_legend=False,
        toolbar=None,
        default_tools=[],
    )
    figure = hv.render(overlay, backend="bokeh")
    for (name, (_, columns)), renderer in zip(layers.items(), figure.renderers, strict=True):
        renderer.update(name=name, selection_glyph=None, nonselection_glyph=None, muted_glyph=None)
        renderer.data_source.data = {column: [] for column in columns.split()}
        renderer.glyph.update(**{column: field(column) for column in columns.split()})
    figure.renderers[-1].glyph.text_font = value(_FONT)
    zoom, wheel = BoxZoomTool(), WheelZoomTool(modifiers="ctrl")
    tools = [zoom, wheel]
    if image:
        tooltips = [("A, B", "$x{0.0}, $y{0.0}"), ("ν", "@image{0.000}")]
        tools.append(HoverTool(name="hover", tooltips=tooltips, renderers=figure.renderers[:1]))
    figure.toolbar.update(tools=tools, active_drag=zoom, active_scroll=wheel)
    figure.update(
        x_range=Range1d(start=1, end=10),
        y_range=Range1d(start=1, end=10),
        title=None,
        context_menu=None,
    )
    figure.update(background_fill_color=None, border_fill_color=None, outline_line_color=None)
    figure.output_backend = "canvas"  # WebGL is slower for so few points, and not everywhere.
    figure.update(min_border=4, min_border_right=14, min_border_top=8, min_border_left=52)
    for axis in figure.axis:
        axis.formatter = CustomJSTickFormatter(code=read_asset("scripts/ticks.js"))
        axis.ticker.desired_num_ticks = 4
        if isinstance(axis, LogAxis):
            code = read_asset("scripts/log-ticks.js")
            axis.update(ticker=CustomJSTicker(args={"usual": axis.ticker}, major_code=code))
        axis.major_label_policy = NoOverlap(min_distance=4)
        axis.update(axis_label_text_font_style="normal", axis_label_standoff=2, major_tick_in=0)
        axis.update(minor_tick_line_color=None, major_tick_out=4, major_label_standoff=3)
        for text in "axis_label", "major_label":
            axis.update(**{f"{text}_text_font": _FONT, f"{text}_text_font_size": "12px"})
    return json.dumps(json_item(figure))


def render_all() -> None:
    for logx, logy in itertools.product((False, True), repeat=2):
        blank(logx, logy, False)
    blank(False, False, True)
