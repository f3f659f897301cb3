"""The phase diagram: its shading, its labels, and the paper's Fig. 5a."""

import csv

import numpy as np
import pytest

from explorer import Model, predict
from explorer.charts.catalogue import chart_of
from explorer.charts.chart import Series
from explorer.charts.figures import legend_of
from explorer.charts.phase import diagram
from explorer.support.assets import ASSETS


def models_of(figure):
    with (ASSETS / "experiments" / f"{figure}.csv").open(encoding="utf-8") as file:
        return [Model(**{k: float(x) for k, x in row.items()}) for row in csv.DictReader(file)]


def labels_of(chart):
    return {each.name: each for each in chart.series if each.kind == "label"}


def value_at(grid, model):
    return grid.values[abs(grid.y - model.B).argmin(), abs(grid.x - model.A).argmin()]


def test_a_model_s_first_chart_is_the_ratio_to_no_feedback_in_round_bands():
    model = Model(A=3, B=1, N=10**6)
    chart, ne = chart_of(model), predict(model).ne
    assert (chart.x.range, chart.y.range) == ((-0.5, 4), (-1, 6))
    assert value_at(chart.grid, Model()) == 1
    assert value_at(chart.grid, model) == pytest.approx(ne / predict(Model(N=10**6)).ne, rel=0.2)
    assert chart.grid.edge_labels == ("×2", "×5", "×10", "×20", "×50", "×100")
    assert value_at(chart_of(model, "ne").grid, model) == pytest.approx(ne, rel=0.15)


@pytest.mark.parametrize("model", [Model(b=0.5), Model(b=2), Model(A=-0.8, B=11), Model(A=12)])
def test_the_view_holds_the_model_and_each_name_lies_in_its_regime(model):
    chart = chart_of(model, "phase")
    (left, right), (bottom, top) = chart.x.range, chart.y.range
    assert left <= model.A <= right and bottom <= model.B <= top
    named = {x.split(",")[0]: label for x, label in labels_of(chart).items() if x[0] != "ν"}
    assert len(named) == 3 or len(legend_of(chart)) == 3
    for regime, label in named.items():
        assert predict(Model(A=label.x[0], B=label.y[0], b=model.b)).regime == regime


def test_without_an_ne_the_diagram_shows_the_regimes_and_says_why():
    chart = chart_of(Model(N=10))
    assert "no Nₑ" in chart.title and not chart.grid.colors


def test_fig_5a_has_a_labelled_isocline_through_each_group_of_pushed_crosses():
    chart, models = chart_of(models_of("fig5"), "phase"), models_of("fig5")[::3]
    curves = {each.name: each for each in chart.series if each.kind == "thin"}
    labels, crosses = labels_of(chart), chart.series[-1]
    assert {"pulled, ν = 1", "semi-pushed", "fully-pushed", "ν = 1.024", "ν = 1.29"} <= set(labels)
    for model in models[3:]:
        curve = curves["ν = 1.024" if predict(model).regime == "semi-pushed" else "ν = 1.29"]
        assert np.interp(model.A, curve.x, curve.y) == pytest.approx(model.B, abs=0.02)
    assert len(crosses.x) == len(models) == 15
    width, height = np.ptp(chart.x.range), np.ptp(chart.y.range)
    assert np.ptp(crosses.x) > 0.75 * width and np.ptp(crosses.y) > 0.75 * height
    for label in labels.values():
        assert np.hypot((crosses.x - label.x) / width, (crosses.y - label.y) / height).min() > 0.04


def test_models_along_a_line_get_the_usual_isoclines():
    assert {"ν = 1.2", "ν = 1.4"} <= labels_of(chart_of(models_of("fig2"), "phase")).keys()


def test_several_b_get_their_own_boundaries():
    chart = chart_of([Model(b=1), Model(b=2)], "phase")
    one, two = (legend_of(chart)[f"b = {b}"] for b in (1, 2))
    assert np.interp(0, -one.y, one.x) == pytest.approx(1, abs=0.01)
    assert np.interp(0, -two.y, two.x) > 2 and one.color != two.color


def test_labels_keep_clear_of_the_dots_on_a_diagram():
    usual = labels_of(diagram(1, [], values=False))["semi-pushed"]
    dot = Series("dots", "Fit", "measured", usual.x, usual.y)
    moved = labels_of(diagram(1, [dot], values=False))["semi-pushed"]
    assert np.hypot(moved.x - dot.x, moved.y - dot.y) > 0.5


def test_a_cross_at_a_parameter_s_limit_is_whole():
    chart = chart_of([Model(A=12, B=-1)], "phase")
    assert chart.x.range[1] > 12 and chart.y.range[0] < -1
