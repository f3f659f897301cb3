"""Lists of models or of like results, overlaid or against a parameter."""

import io
from dataclasses import replace
from functools import cache
from pathlib import Path
from xml.etree import ElementTree

import holoviews as hv
import numpy as np
import pytest
from bokeh.models import Patch
from matplotlib.colors import to_rgb
from PIL import Image

import explorer
from explorer import Estimate, FormulaModel, InputError, Model, plot, predict, save_plot
from explorer.charts.catalogue import chart_of
from explorer.charts.figures import legend_of, picture
from explorer.charts.palette import LIGHT
from explorer.cli import main

GRID = [Model(A=A, N=N) for N in (10**4, 10**6) for A in (3, 0, 1.5)]
PAIR = [Model(), Model(A=3)]


def made_up(model, ne=1000.0, **more):
    how = {"method": "lattice", "sampler": "fast", "seed": 1, "provisional": False} | more
    return Estimate(model=model, ne=ne, ne_low=ne and 0.9 * ne, ne_high=ne and 1.1 * ne, **how)


@cache
def routes():
    models = [Model(B=B, m0=0.2, r0=0.05, N=300) for B in (0, 8)]
    return [explorer.route(each, distance=12, replicates=6, seed=1) for each in models]


def legend(*arguments, **options):
    return list(legend_of(chart_of(*arguments, **options)))


def test_models_give_a_predicted_curve_for_each_of_what_else_differs():
    chart = chart_of(GRID, x="A")
    curves = legend_of(chart)
    assert list(curves) == ["N = 10⁴", "N = 10⁶"] and chart.title.startswith("Predicted")
    for curve, N in zip(curves.values(), (10**4, 10**6), strict=True):
        assert list(curve.x) == [0, 1.5, 3]
        assert list(curve.y) == [predict(Model(A=A, N=N)).ne for A in curve.x]
    assert len({each.color for each in curves.values()}) == 2
    assert "m0" in chart.about and not {"A", "N"} & chart.about.keys()
    assert legend(GRID, x="N") == ["A = 3", "A = 0", "A = 1.5"]
    assert chart_of(map(predict, GRID), x="A").csv() == chart.csv()


def test_the_default_axis_gives_the_fewest_curves_and_n_wins_a_tie():
    assert chart_of(GRID).x.name == "A"
    assert chart_of([each for each in GRID if each.A]).x.name == "N"


def test_estimates_are_dots_with_intervals_and_a_missing_one_is_told_of():
    found = [made_up(model, ne) for model, ne in zip(GRID, (3, 1, 2, 6, None, 5), strict=True)]
    found[0] = replace(found[0], provisional=True, method="scaled", seed=2)
    chart = chart_of(found, x="A")
    low, high = legend_of(chart).values()
    assert (low.kind, list(low.y), low.hollow) == ("dots", [1, 2, 3], [False, False, True])
    assert list(high.high) == pytest.approx([5.5, 6.6]) and "1 of 6" in chart.title
    assert (chart.about["method"], chart.about["seed"]) == ("lattice and scaled", "2 1")


@pytest.mark.parametrize(
    ("changes", "curves"),
    [
        ([{"A": A, "N": N} for N in (1000, 5000) for A in (2, 3)], ["N = 10³", "N = 5,000"]),
        ([{"A": A, "B": B} for B in (1, 2) for A in (2, 3, 4)], ["B = 1", "B = 2"]),
        ([{x: k} for x in "AB" for k in (3, 4, 5)], ["dispersal feedback", "growth feedback"]),
        ([{"A": k, "B": k, "N": N} for N in (500, 600) for k in (2, 3, 4)], ["N = 500", "N = 600"]),
    ],
)
def test_against_nu_the_feedback_changes_along_each_curve(changes, curves):
    found = [made_up(Model(**each)) for each in changes]
    drawn = legend_of(chart_of(found, x="nu"))
    assert list(drawn) == curves and drawn[curves[0]].x[0] == predict(found[0].model).nu


def test_labels_name_overlaid_results_and_group_points_into_curves():
    assert legend(PAIR, "profile", labels=["here", "there"]) == ["here", "there"]
    assert legend(GRID, x="A", labels=["small"] * 3 + ["large"] * 3) == ["small", "large"]


def test_overlaid_results_are_named_by_what_differs():
    assert legend(PAIR, "migration") == ["pulled: A = 0", "fully-pushed: A = 3"]
    assert legend([Model(), Model(m0=0.1)], "migration") == ["m0 = 0.05", "m0 = 0.1"]
    assert legend(map(explorer.profile, PAIR)) == ["Profile 1", "Profile 2"]
    runs = [explorer.simulate(Model(), generations=10, seed=seed) for seed in (4, 5)]
    assert legend(runs) == ["seed = 4", "seed = 5"]
    typed = [Model(), FormulaModel(growth="0.001 * (1 - rho**2)")]
    assert legend(typed, "growth") == ["B = 0, r0 = 0.001", "growth = 0.001 * (1 - rho**2)"]


def test_a_result_with_nothing_to_draw_says_so_in_the_legend():
    assert "nothing to show" in legend([Model(), Model(A=-0.8)], "profile")[1]


def test_many_results_never_share_a_colour():
    chart = chart_of([Model(m0=k / 100) for k in range(1, 31)], "migration")
    assert len({each.color for each in chart.series}) == 30
    assert [*legend_of(chart)][::11] == ["m0 = 0.01", "m0 = 0.3"] and picture(chart, "svg")


def test_pulled_and_pushed_routes_share_a_chart_in_their_regimes_colours():
    chart = chart_of(routes())
    for found, name in zip(routes(), ("pulled: B = 0", "fully-pushed: B = 8"), strict=True):
        own = [each for each in chart.series if each.name.startswith(name)]
        assert {each.color for each in own} == {predict(found.model).regime}
        assert {"line", "band", "thin"} <= {each.kind for each in own}
        assert np.array_equal(legend_of(chart)[name].y, found.profiles["settling"])
    assert {"At settling", "In a survey at the end", "95% interval"} <= legend_of(chart).keys()
    margins = [y for each in legend_of(chart_of(routes(), x="B")).values() for y in each.y]
    assert margins == [each.heterozygosity for each in routes()]


def test_a_condition_beside_the_model_sets_results_apart():
    held = replace(routes()[0], habitat_speed=0.05)
    assert legend([routes()[0], held])[:2] == ["habitat_speed = none", "habitat_speed = 0.05"]


def test_fixations_make_a_curve_for_each_model():
    how = {"trait": "fitness", "frequency": 0.5, "method": "lattice", "seed": 1}
    how |= {"probability": 0.5, "probability_low": 0.4, "probability_high": 0.6}
    found = [explorer.Fixation(model=model, s=s, **how) for model in PAIR for s in (-0.1, 0.1)]
    assert {x: list(each.x) for x, each in legend_of(chart_of(found)).items()} == {
        "A = 0": [-0.1, 0.1],
        "A = 3": [-0.1, 0.1],
    }
    assert legend(found, x="A") == ["s = -0.1", "s = 0.1"]
    with pytest.raises(InputError, match="cannot share an axis"):
        chart_of([found[0], replace(found[0], trait="growth")])


@pytest.mark.parametrize("ending", ["svg", "pdf", "png", "html"])
def test_a_list_is_saved_in_every_form(ending, tmp_path):
    save_plot(iter(routes()), file := tmp_path / f"routes.{ending}", labels=["slow", "keen"])
    assert b"distance = 12" in file.read_bytes()
    assert ending in ("pdf", "png") or b"keen" in file.read_bytes()


def test_bokeh_has_the_same_curves_and_colours():
    (shown,) = hv.render(plot(GRID, x="A")).legend
    colours = {x.label.value: x.renderers[0].glyph.line_color for x in shown.items}
    assert colours == {"N = 10⁴": LIGHT["turn-0"], "N = 10⁶": LIGHT["turn-1"]}


def test_a_legend_s_dot_is_filled_since_a_hollow_one_is_provisional():
    chart = chart_of([made_up(each) for each in GRID], x="A")
    off_view = replace(chart, y=replace(chart.y, range=(1, 10)))
    pixels = np.asarray(Image.open(io.BytesIO(picture(off_view, "png"))).convert("RGB"))
    rows, columns = np.nonzero(np.isclose(pixels / 255, to_rgb(LIGHT["turn-0"])).all(axis=2))
    assert len(rows) > 0.7 * np.ptp(rows) * np.ptp(columns) > 0


@pytest.mark.parametrize(
    ("given", "options", "words"),
    [
        ([], {}, "is empty"),
        ([Model(), made_up(Model())], {}, "one kind, and this has Estimate and Model"),
        ([Model(), None], {}, "NoneType has no plot"),
        ([PAIR], {}, "list has no plot"),
        (PAIR, {"x": "K"}, "not one of A, b, B, m0, r0, N, nu"),
        (PAIR, {"x": "N"}, "x = N does not vary in this list. Choose from A."),
        ([Model(), Model(A=0.5)], {"x": "nu"}, "x = nu does not vary"),
        (Model(), {"x": "A"}, "x goes with a list"),
        (PAIR, {"x": "A", "kind": "profile"}, "has its own axis. x goes with ne"),
        (PAIR, {"kind": "ratio"}, "cannot be overlaid"),
        (PAIR, {"kind": ["ne"]}, "not one of ne, phase"),
        (PAIR, {"labels": "ab"}, "a list of 2 names"),
        (PAIR, {"labels": ["a", "b"], "kind": "phase"}, "takes no labels"),
        (Model(), {"labels": ["a"]}, "labels goes with a list"),
        ([made_up(x) for x in PAIR], {"x": "A", "kind": "collapsed"}, "against N"),
        ([made_up(x) for x in PAIR], {"kind": "collapsed"}, "x = N does not vary"),
        ([Model(), FormulaModel(migration="0.1")], {"kind": "phase"}, "a typed one"),
    ],
)
def test_bad_input_is_refused_by_both_verbs(given, options, words, tmp_path):
    with pytest.raises(InputError, match=words):
        plot(given, **options)
    with pytest.raises(InputError, match=words):
        save_plot(given, tmp_path / "a.svg", **options)
    assert not list(tmp_path.iterdir())


def test_a_list_makes_no_film_and_no_stack(tmp_path):
    runs = [explorer.simulate(each, generations=10, seed=1) for each in PAIR]
    with pytest.raises(InputError, match="one result, not a list"):
        save_plot(runs, tmp_path / "a.gif", "tip")
    with pytest.raises(InputError, match="cannot be overlaid"):
        plot(runs, "front")


def test_the_sweep_command_takes_x(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("points.csv").write_text("A,N\n0,1000\n3,1000\n0,2000\n3,2000\n")
    flags = "sweep points.csv --out out.csv --r0 0.02 --replicates 5 --seed 1 --x A"
    command = flags.split()
    assert main(command) == 2 and "--x goes with --plot" in capsys.readouterr().err
    assert main([*command, "--plot", "a.svg"]) == 0
    words = "".join(ElementTree.parse("a.svg").getroot().itertext())
    assert "Nₑ against A" in words and "N = 2,000" in words


def test_typed_and_built_in_laws_share_a_curve_against_nu():
    models = [Model(), *(FormulaModel(migration=f"0.05 * (1 + {A} * rho)") for A in (2, 3))]
    (curve,) = legend_of(chart_of(models, x="nu")).values()
    assert len(curve.x) == 3


def test_in_bokeh_results_lead_the_legend_and_no_interval_hides_another():
    figure = hv.render(plot(routes()))
    names = [each.label.value for each in figure.legend[0].items]
    assert names[:2] == ["pulled: B = 0", "fully-pushed: B = 8"] and "At settling" in names
    bands = [each.glyph for each in figure.renderers if isinstance(each.glyph, Patch)]
    assert [each.fill_alpha for each in bands] == [0.2, 0.2]
