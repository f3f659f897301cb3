"""A chart on its way to the page: an empty Bokeh figure, drawn once for all, and its numbers.

Building a figure for each visitor would keep a class that arrives together waiting for half a
minute. ``assets/scripts/chart.js`` fills the empty ones.
"""

import base64
import json
from dataclasses import fields
from functools import cache
from typing import Any

import numpy as np
from bokeh.core.properties import field, value
from bokeh.embed import json_item
from bokeh.models import (
    BoxZoomTool,
    CustomJSTicker,
    CustomJSTickFormatter,
    LinearColorMapper,
    LogAxis,
    NoOverlap,
    WheelZoomTool,
)
from bokeh.plotting import figure

from explorer.charts.chart import WIDTHS, Chart, Grid, Series

_FONT = "system-ui, sans-serif"
_DEFAULTS = {each.name: each.default for each in fields(Series)}
# An empty figure is named by three digits: whether it has a logarithmic x, such a y, and an image.
_USUAL = "000", "010", "100", "110", "001"


def packed(values: np.ndarray, kind: str = "<f4") -> str:
    """Numbers as text, by default in single precision."""
    return base64.b64encode(np.asarray(values, kind).tobytes()).decode()


def _series(series: Series) -> dict[str, Any]:
    sent: dict[str, Any] = {}
    for name, given in vars(series).items():
        if isinstance(given, np.ndarray):
            sent[name] = packed(given)
        elif given != _DEFAULTS[name]:
            sent[name] = given
    return sent


def _grid(grid: Grid) -> dict[str, Any]:
    sent = {name: getattr(grid, name) for name in ("name", "label", "colors", "range")}
    return sent | {"extent": grid.extent, "shape": grid.values.shape}


def blank_for(chart: Chart) -> str:
    has_image = bool(chart.grid and chart.grid.colors)
    return f"{chart.x.log:d}{chart.y.log:d}{has_image:d}"


def usual_blanks() -> dict[str, str]:
    """Those that the browser needs for the charts that it makes itself."""
    return {kind: blank(kind) for kind in _USUAL}


def message_for(chart: Chart) -> dict[str, Any]:
    """All but the grids' values, which the browser keeps. A zoom lasts while ``subject`` does."""
    x, y = ({"label": a.text, "range": a.range, "log": a.log} for a in (chart.x, chart.y))
    lasting = {name: value for name, value in chart.about.items() if "replicates" not in name}
    return {
        "blank": blank_for(chart),
        "series": list(map(_series, chart.series)),
        "x": x,
        "y": y,
        "grid": chart.grid and _grid(chart.grid),
        "settings": str(lasting),
        "subject": str([x, y["label"], chart.backdrop or lasting]),
        "isMap": bool(chart.backdrop),
        "waiting": chart.waiting,
    }


@cache
def blank(kind: str) -> str:
    """Bokeh's JSON for an empty chart, with one renderer named after each kind of series."""
    logx, logy, image = (digit == "1" for digit in kind)
    zoom, wheel = BoxZoomTool(), WheelZoomTool(modifiers="ctrl")
    options: Any = {"tools": [zoom, wheel], "active_drag": zoom, "active_scroll": wheel}
    for name, is_log in ("x", logx), ("y", logy):
        options |= {f"{name}_axis_type": "log" if is_log else "linear", f"{name}_range": (1, 10)}
    plot: Any = figure(
        toolbar_location=None, sizing_mode="stretch_both", context_menu=None, **options
    )
    plot.update(background_fill_color=None, border_fill_color=None, outline_line_color=None)
    plot.update(min_border=4, min_border_right=14, min_border_top=8, min_border_left=52)
    plot.grid.visible = not image

    def layer(name: str, draw: Any, columns: str, **style: Any) -> None:
        data: dict[str, list[Any]] = {column: [] for column in columns.split()}
        renderer = draw(source=data, name=name, **{each: field(each) for each in data}, **style)
        renderer.update(selection_glyph=None, nonselection_glyph=None, muted_glyph=None)

    if image:
        mapper = LinearColorMapper(palette=["white"], low=0, high=1, nan_color=(0, 0, 0, 0))
        layer("image", plot.image, "image x y dw dh", color_mapper=mapper)
    layer("band", plot.patches, "xs ys fill_color fill_alpha", line_color=None)
    for name, width in WIDTHS.items():
        dash = value([5, 3] if name == "dashed" else [])
        layer(name, plot.multi_line, "xs ys line_color", line_width=width, line_dash=dash)
    layer("dots", plot.scatter, "x y line_color fill_color marker size", line_width=1.5)
    lettering = {"text_font": value(_FONT), "text_baseline": "middle", "text_font_size": "12px"}
    backing = {"background_fill_color": "white", "padding": (3, 0), "border_radius": 3}
    columns = "x y text text_color text_align angle background_fill_alpha"
    layer("label", plot.text, columns, **lettering, **backing)

    for axis in plot.axis:  # The browser supplies ``label`` and ``place``, from ticks.js.
        code = "return label?.(tick, ticks) ?? ''"
        axis.formatter = CustomJSTickFormatter(args={"label": None}, code=code)
        axis.ticker.desired_num_ticks = 4
        if isinstance(axis, LogAxis):
            code = "return place?.(cb_data, usual) ?? []"
            arguments = {"usual": axis.ticker, "place": None}
            axis.update(ticker=CustomJSTicker(args=arguments, major_code=code))
        axis.major_label_policy = NoOverlap(min_distance=4)
        axis.update(axis_label_text_font_style="normal", axis_label_standoff=2, major_tick_in=0)
        axis.update(minor_tick_line_color=None, major_tick_out=4, major_label_standoff=3)
        for text in "axis_label", "major_label":
            axis.update(**{f"{text}_text_font": _FONT, f"{text}_text_font_size": "12px"})
    return json.dumps(json_item(plot))
