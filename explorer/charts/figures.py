"""Charts as files for a paper or a slide, drawn by Matplotlib with no browser."""

import io
import math
import re
import textwrap
import threading
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LinearSegmentedColormap, ListedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator
from PIL import Image

from explorer.charts.bands import contour_field
from explorer.charts.chart import KINDS, MARKERS, WIDTHS, Chart, Grid, Series
from explorer.charts.palette import LIGHT, on_paper

_POINT = 0.72  # Of a pixel in the page.
_LEGEND_LETTER = 0.055  # Inches, in a legend that stands beside the axes.
_BAR_LETTERS = 40  # In a line of the label of a colour bar.
_STYLE: Any = {
    "font.size": 9,
    "figure.constrained_layout.h_pad": 0.08,
    "figure.constrained_layout.w_pad": 0.08,
    "svg.fonttype": "none",  # Text stays text, to be edited.
    "pdf.fonttype": 42,  # Journals refuse Type 3.
    "axes.spines.top": False,
    "axes.spines.right": False,
}
# Control characters and the two noncharacters, in UTF-8. A user's label may hold one.
_NOT_XML = re.compile(rb"[\x00-\x08\x0b\x0c\x0e-\x1f]|\xef\xbf[\xbe\xbf]")
_one_at_a_time = threading.Lock()  # Matplotlib's settings are global.


def _tick(value: float, _: object) -> str:
    """Whole, since a power of ten beside the axis is easily missed, and would meet the legend."""
    if value and not 1e-4 <= abs(value) < 1e6:
        mantissa, power = f"{value:.4e}".split("e")
        return rf"${float(mantissa):g}\times10^{{{int(power)}}}$" if abs(value) > 1e-15 else "0"
    return f"{value:,.7g}".replace("-", "−")


def _set_ticks(axis: Axis) -> None:
    low, high = axis.get_view_interval()
    if axis.get_scale() == "linear":
        axis.set_major_formatter(_tick)
        axis.set_major_locator(MaxNLocator(7, steps=[1, 2, 2.5, 5, 10]))
    elif 4 * low < high < 30 * low:
        axis.set(major_locator=LogLocator(subs=(1, 2, 5)), major_formatter=_tick)
        axis.set_minor_formatter("")


def _draw(axes: Axes, s: Series, grid: Grid | None = None) -> Artist:
    """Returns what stands for the series in a legend."""
    color = on_paper(s.color)
    layer = 1 + KINDS.index(s.kind)
    if s.kind == "band":
        return axes.fill_between(s.x, s.low, s.high, color=color, alpha=s.alpha, lw=0, zorder=layer)
    if s.kind == "label":
        # The angle is for a square, and turns with the axes' own shape.
        box = axes.get_window_extent()
        angle = math.atan2(box.height * math.sin(s.angle), box.width * math.cos(s.angle))
        place: Any = {"ha": s.align, "va": "center", "rotation": math.degrees(angle)}
        place |= {"rotation_mode": "anchor"}
        return axes.text(
            s.x[0], s.y[0], s.name, color=color, size=8, clip_on=True, **place, zorder=layer
        )
    if s.kind == "dots":
        if s.low is not None:
            axes.vlines(s.x, s.low, s.high, color=color, linewidth=1, zorder=layer)
        fills = np.where(np.atleast_1d(s.hollow), "white", color)
        if s.values is not None and grid and grid.edges:
            fills = np.array([LIGHT[name] for name in grid.band_colors(s.values)])
        elif s.values is not None and axes.images:
            fills = axes.images[0].to_rgba(s.values)
        area = (0.85 * _POINT * np.array(s.size)) ** 2
        look: Any = {"marker": MARKERS[s.marker][1], "s": area, "linewidth": 1}
        look |= {"color": color} if s.marker == "x" else {"facecolor": fills, "edgecolor": color}
        return axes.scatter(s.x, s.y, **look, zorder=layer)
    dashes = "--" if s.kind == "dashed" else "-"
    width = _POINT * WIDTHS[s.kind]
    return axes.plot(s.x, s.y, dashes, color=color, linewidth=width, alpha=s.alpha, zorder=layer)[0]


def look_of(s: Series) -> tuple[str, str, str]:
    return s.kind, s.color, s.marker


def legend_of(chart: Chart) -> dict[str, Series]:
    """The entries of a saved legend. Series of one name get one each, if they look different."""
    by_name = defaultdict(list)
    for each in chart.series:
        if each.legend and each.kind != "label" and len(each.x):
            by_name[each.name].append(each)
    entries: dict[str, Series] = {}
    for name, (first, *others) in by_name.items():
        if any(x.detail != first.detail and look_of(x) != look_of(first) for x in others):
            for each in first, *others:
                entries.setdefault(", ".join(filter(None, (name, each.detail))), each)
        else:
            is_mixed = first.values is not None or any(x.color != first.color for x in others)
            entries[name] = replace(first, color=first.key) if first.key and is_mixed else first
    return entries


def _sample_of(s: Series) -> Series:
    """A series without points, which stands for it in a legend."""
    ends: Any = dict.fromkeys(("x", "y", "low", "high"), np.zeros(0))
    return replace(s, **ends, values=None, hollow=s.hollow is True, size=float(np.mean(s.size)))


def _literal(text: str) -> str:
    """Matplotlib would take what lies between two dollar signs as a formula."""
    return text.replace("$", r"\$")


def _bar_label(grid: Grid) -> str:
    return textwrap.fill(_literal(grid.bar_label), _BAR_LETTERS)


def _paint_bands(figure: Figure, axes: Axes, grid: Grid) -> None:
    colours = [LIGHT[name] for _, name in grid.colors]
    x, y, heights, levels = contour_field(grid)
    axes.fill_between(x[[0, -1]], y[0], y[-1], color=LIGHT["unshaded"], lw=0, zorder=0)
    bands = axes.contourf(x, y, heights, levels, colors=colours, antialiased=True, zorder=0)
    bands.set(edgecolor="face", linewidth=0.4)  # Or the grey shows through at the seams.
    scale = ScalarMappable(Normalize(0, len(colours)), ListedColormap(colours))
    bar = figure.colorbar(scale, ax=axes, label=_bar_label(grid))
    bar.set_ticks(range(1, len(colours)), labels=list(map(_literal, grid.edge_texts)))


def _paint_image(figure: Figure, axes: Axes, grid: Grid, is_to_scale: bool) -> None:
    colours: Any = LinearSegmentedColormap.from_list("", [LIGHT[name] for _, name in grid.colors])
    if grid.is_named:
        colours = ListedColormap([LIGHT[name] for _, name in grid.colors])
    look: Any = {"cmap": colours, "origin": "lower", "interpolation": "nearest"}
    look |= {"aspect": "equal" if is_to_scale else "auto"}
    look |= {"vmin": grid.range[0], "vmax": grid.range[1], "norm": "log" if grid.log else "linear"}
    ticks = range(1, len(grid.colors) + 1) if grid.is_named else None
    image = axes.imshow(grid.values, extent=grid.extent, **look)
    figure.colorbar(image, label=_bar_label(grid), ticks=ticks)


def _figure(chart: Chart, size: tuple[float, float]) -> tuple[Figure, Axes]:
    series = [replace(s, name=_literal(s.name), detail=_literal(s.detail)) for s in chart.series]
    chart = replace(chart, title=_literal(chart.title), series=series)
    figure = Figure(size, layout="compressed" if chart.is_to_scale else "constrained")
    axes = figure.subplots()
    axes.set(xlabel=_literal(chart.x.text), ylabel=_literal(chart.y.text))
    axes.set(xscale="log" if chart.x.log else "linear", yscale="log" if chart.y.log else "linear")
    axes.set_title(chart.title, loc="left", size=10, weight="bold")
    unbreakable = chart.caption.replace(" = ", "\0=\0")  # A line must not end within "A = 1".
    caption = textwrap.fill(unbreakable, round(18 * size[0])).replace("\0", " ")
    figure.supxlabel(caption, x=0.01, ha="left", size=6.5, color=LIGHT["muted"], parse_math=False)
    if chart.grid and chart.grid.edges:
        _paint_bands(figure, axes, chart.grid)
    elif chart.grid and chart.grid.colors:
        _paint_image(figure, axes, chart.grid, chart.is_to_scale)
    for each in (s for s in chart.series if s.kind != "label" and len(s.x)):
        _draw(axes, each, chart.grid)
    keys = {name: _draw(axes, _sample_of(each)) for name, each in legend_of(chart).items()}
    if any(np.any(each.hollow) for each in chart.series):
        keys["provisional"] = axes.plot([], [], "o", color=LIGHT["muted"], fillstyle="none")[0]
    if len(keys) > 3 or sum(map(len, keys)) > 56:
        beside: Any = {"loc": "upper left", "bbox_to_anchor": (1, 1), "fontsize": 7.5}
        axes.legend([*keys.values()][:20], [*keys][:20], frameon=False, **beside)
        figure.set_figwidth(size[0] + 0.5 + _LEGEND_LETTER * min(max(map(len, keys)), 40))
    elif len(keys) > 1:
        above: Any = {
            "loc": "lower left",
            "bbox_to_anchor": (0, 1),
            "borderaxespad": 0,
            "borderpad": 0.2,
        }
        axes.legend(
            keys.values(), keys, frameon=False, ncols=4, fontsize=8, columnspacing=1.2, **above
        )
        axes.set_title(chart.title, loc="left", size=10, weight="bold", pad=19)
    if chart.waiting:
        axes.text(0.5, 0.5, _literal(chart.waiting), ha="center", transform=axes.transAxes)
    axes.set(**{f"{n}lim": a.range for n, a in (("x", chart.x), ("y", chart.y)) if a.range})
    for axis in axes.xaxis, axes.yaxis:
        _set_ticks(axis)
    if labels := [s for s in chart.series if s.kind == "label"]:
        figure.draw_without_rendering()  # For the axes' shape.
        for each in labels:
            _draw(axes, each)
    return figure, axes


@contextmanager
def _styled() -> Iterator[None]:
    """From Matplotlib's own defaults, whatever the user's matplotlibrc says."""
    with _one_at_a_time, matplotlib.style.context(["default", _STYLE]):
        yield


def picture(chart: Chart, form: str, dpi: int = 300) -> bytes:
    """``form`` is "svg", "pdf" or "png". The caption is in the file's metadata too."""
    file, notes = io.BytesIO(), "Subject" if form == "pdf" else "Description"
    with _styled():
        figure, _ = _figure(chart, (5.4, 3.9))
        figure.savefig(
            file, format=form, dpi=dpi, metadata={"Title": chart.title, notes: chart.caption}
        )
    return _NOT_XML.sub(b" ", file.getvalue()) if form == "svg" else file.getvalue()


def movie(charts: Sequence[Chart]) -> bytes:
    """A GIF of charts that differ in their generation, and in their ``live`` series or grid."""
    frames = []
    with _styled():
        last = charts[-1]
        timeless = {name: value for name, value in last.about.items() if name != "generation"}
        figure, axes = _figure(replace(last, about=timeless), (5, 4.4) if last.grid else (6, 3.375))
        figure.set_dpi(160)
        height = 1.02 if last.grid else 0.93
        clock = axes.text(
            0.99, height, "", ha="right", size=8 if last.grid else 10, transform=axes.transAxes
        )
        for live in list(axes.collections):
            live.remove()
        canvas, still = FigureCanvasAgg(figure), [*axes.images, *axes.lines, clock]
        for artist in still:
            artist.set_animated(True)
        canvas.draw()
        background = canvas.copy_from_bbox(figure.bbox)
        for chart in charts:
            canvas.restore_region(background)
            clock.set_text(f"generation {chart.about['generation']:,}")
            if chart.grid:
                axes.images[0].set_data(chart.grid.values)
            for artist in [_draw(axes, s) for s in chart.series if s.live] + still:
                axes.draw_artist(artist)
            frame = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
            frames.append(frame.quantize(128, Image.Quantize.FASTOCTREE))
    file, pauses = io.BytesIO(), [80] * (len(frames) - 1) + [1500]
    options: Any = {"append_images": frames[1:], "duration": pauses, "comment": last.caption}
    frames[0].save(file, "GIF", save_all=True, loop=0, **options)
    return file.getvalue()
