"""Grids in flat bands, aligned labels and literal text, in a figure and in HoloViews."""

import io
from dataclasses import replace
from xml.etree import ElementTree

import holoviews as hv
import numpy as np
import pytest
from bokeh.models import ColorBar, Text
from matplotlib.colors import to_hex, to_rgb
from PIL import Image

from explorer.charts.bands import in_bands, round_edges
from explorer.charts.chart import Axis, Chart, Grid, Series
from explorer.charts.elements import to_holoviews
from explorer.charts.figures import picture
from explorer.charts.palette import DARK, LIGHT, SHADES, TURNS

X = np.linspace(0, 4, 41)
VALUES = np.tile(np.where(X < 1, np.nan, X), (5, 1))  # Grey, and then three bands of equal width.
COLOURS = ("low", "shade-0"), ("middle", "shade-3"), ("high", "shade-6")
GRID = Grid("Ratio", X, np.arange(5.0), VALUES, COLOURS, edges=(2, 3), edge_labels=("×2", "×3"))
CHART = Chart("Bands", Axis("x", "x", range=(0, 4)), Axis("y", "y", range=(0, 4)), [], {}, GRID)
DOT = Series("dots", "Measured", "map-ink", 0.5, 2, values=2.5, size=40)


def colours_across(chart):
    """The pixels from the middle of a saved figure's height, from left to right."""
    pixels = np.asarray(Image.open(io.BytesIO(picture(chart, "png", 100))).convert("RGB"))
    return [to_hex(each / 255) for each in pixels[len(pixels) * 9 // 20]]


def words_of(chart):
    return "".join(ElementTree.fromstring(picture(chart, "svg")).itertext())


def test_a_figure_has_flat_bands_in_order_and_grey_for_no_value():
    row = colours_across(CHART)
    painted = [LIGHT[name] for name in ("unshaded", "shade-0", "shade-3", "shade-6")]
    starts = [row.index(each) for each in painted]
    assert np.diff(starts) == pytest.approx([row.count(painted[1])] * 3, abs=4)
    assert "×2" in words_of(CHART) and "×3" in words_of(CHART)


def test_a_dot_takes_the_colour_of_its_value_s_band():
    chart = replace(CHART, series=[DOT])
    row = colours_across(chart)
    assert row.index(LIGHT["shade-3"]) < row.index(LIGHT["shade-0"])
    (dots,) = to_holoviews(chart).traverse(specs=[hv.Scatter])
    assert list(dots["fill"]) == [LIGHT["shade-3"]]
    assert GRID.band_colors(np.array([np.nan, 0, 3])) == ["unshaded", "shade-0", "shade-6"]


def test_holoviews_has_the_same_bands_and_colour_bar():
    drawn = to_holoviews(replace(CHART, series=[DOT]))
    (bands,) = drawn.traverse(specs=[hv.Polygons])
    spans = {each["band"][0]: each.range("x") for each in bands.split()}
    np.testing.assert_allclose([spans[k + 0.5] for k in range(3)], [(1, 2), (2, 3), (3, 4.05)])
    (bar,) = hv.render(drawn).select(ColorBar)
    assert bar.major_label_overrides == {1: "×2", 2: "×3"}
    assert list(bar.color_mapper.palette) == [LIGHT[name] for _, name in COLOURS]
    _, bar = hv.render(drawn, backend="matplotlib").axes
    assert [each.get_text() for each in bar.get_yticklabels()] == ["×2", "×3"]


def test_a_grid_without_values_is_all_grey():
    chart = replace(CHART, grid=replace(GRID, values=VALUES * np.nan))
    assert colours_across(chart).count(LIGHT["unshaded"]) > 300
    assert hv.render(to_holoviews(chart)).renderers


@pytest.mark.parametrize(
    ("low", "high", "edges"),
    [
        (0.7, 160, (2, 5, 10, 20, 50, 100)),
        (0.6, 12, (1, 2, 3, 5, 10)),
        (0.9, 2.8, (1, 1.2, 1.5, 2, 2.5)),
        (0.5, 3e5, (1, 10, 100, 1000, 1e4, 1e5)),
        (0.5, 3e9, (1, 100, 1e4, 1e6, 1e8)),
        (1.3, 1.4, (1.3,)),
    ],
)
def test_edges_are_round_and_fit_the_values(low, high, edges):
    values = np.geomspace(low, high, 205).reshape(5, 41)
    assert round_edges(values) == edges
    shades = [name for _, name in in_bands(replace(GRID, values=values), str).colors]
    assert len(set(shades)) == len(edges) + 1 and shades == sorted(shades)


@pytest.mark.parametrize(("align", "anchor"), [("left", "start"), ("right", "end")])
def test_a_label_is_anchored_as_it_asks(align, anchor):
    chart = replace(CHART, series=[Series("label", "Here", "ink", 2, 2, align=align)])
    (label,) = (x for x in ElementTree.fromstring(picture(chart, "svg")).iter() if x.text == "Here")
    assert f"text-anchor: {anchor}" in label.get("style")
    assert {each.text_align for each in hv.render(to_holoviews(chart)).select(Text)} == {align}


@pytest.mark.parametrize("edges", [(), (2, 3)])
def test_no_text_of_a_chart_is_read_as_a_formula(edges):
    x, y, name, edge, waiting = texts = [rf"$\{word}$" for word in ("xx", "yy", "gg", "ee", "ww")]
    grid = replace(GRID, name=name, edges=edges, edge_labels=(edge, edge))
    words = words_of(Chart("", Axis("x", x), Axis("y", y), [], {}, grid, waiting))
    assert [each for each in texts if each not in words] == ([] if edges else [edge])


def contrast(one, other):
    """As WCAG defines it."""
    channels = np.array([to_rgb(one), to_rgb(other)])
    linear = np.where(channels < 0.04045, channels / 12.92, ((channels + 0.055) / 1.055) ** 2.4)
    dark, light = sorted(linear @ [0.2126, 0.7152, 0.0722] + 0.05)
    return light / dark


@pytest.mark.parametrize("theme", [LIGHT, DARK], ids=["light", "dark"])
def test_turns_can_be_read_on_a_card_and_ink_on_every_shade(theme):
    pairs = [(turn, "card") for turn in TURNS] + [(shade, "map-ink") for shade in SHADES]
    assert [pair for pair in pairs if contrast(*map(theme.get, pair)) < 4.5] == []
