"""Every chart of every result, as a value, as CSV, in HoloViews and as a file. No browser."""

import csv
import io
import json
import pickle
import re
import subprocess
import sys
import warnings
from dataclasses import replace
from functools import cache
from pathlib import Path
from xml.etree import ElementTree

import holoviews as hv
import matplotlib
import numpy as np
import panel as pn
import pytest
from bokeh.models import HoverTool, Line, Plot
from hypothesis import given, settings
from PIL import Image

import explorer
from explorer import InputError, Model, plot
from explorer.charts.catalogue import chart_of, charts_of
from explorer.charts.figures import picture
from explorer.cli import main
from explorer.sim.request import SWEEP_CHARTS
from tests.charts.legends import assert_legend_is_clear
from tests.examples import DRAWN, example_of
from tests.strategies import models
from verification.experiments import Design, table_of
from verification.tables import experiment

MODEL = Model(A=4.5, r0=0.01)
QUICK = ["--A", "4.5", "--r0", "0.01"]

COUNTED = Model(A=2, m0=0.1, r0=0.05, N=1000)


@cache
def result(kind):
    if kind is list:
        grid = [replace(MODEL, A=A, N=N) for A in (0, 4.5) for N in (1000, 10_000)]
        return [explorer.estimate(model, replicates=6, seed=3) for model in grid]
    return {
        Model: lambda: MODEL,
        explorer.Profile: lambda: explorer.profile(MODEL),
        explorer.Wave: lambda: explorer.solve_wave(MODEL.diffusion, MODEL.growth),
        explorer.ExactWave: lambda: explorer.exact_wave("cubic", 0.2),
        explorer.Simulation: lambda: explorer.simulate(MODEL, generations=1000, seed=3),
        explorer.Estimate: lambda: explorer.estimate(MODEL, replicates=30, seed=3),
        explorer.Measurements: lambda: explorer.measure(experiment(MODEL, 20_000, 3, seed=3)),
        explorer.Genealogy: lambda: explorer.genealogy(MODEL, trees=6, seed=3),
        explorer.Fixation: lambda: explorer.fixation(MODEL, s=0.01, replicates=20, seed=3),
        explorer.Sectors: lambda: explorer.sectors(MODEL, width=24, generations=200, seed=3),
        explorer.Tree: lambda: result(explorer.Genealogy).forest[-1],
        explorer.Inference: lambda: explorer.infer(table_of(COUNTED, Design(populations=4), 1)),
        explorer.Expansion: lambda: result(explorer.Inference).groups[0],
        explorer.Group: lambda: result(explorer.Measurements).groups[0],
    }.get(kind, lambda: example_of(kind))()


def rows_of(chart):
    return list(csv.DictReader(io.StringIO(chart.csv())))


CHARTS = {each: each._charts for each in DRAWN} | {list: SWEEP_CHARTS}
del CHARTS[explorer.FormulaModel]  # It has those of a Model.
EVERY = [(subject, kind) for subject, charts in CHARTS.items() for kind in charts]


@pytest.mark.slow
@pytest.mark.parametrize(("subject", "kind"), EVERY, ids=lambda x: getattr(x, "__name__", x))
def test_every_chart_has_data_labels_and_hover_in_every_form(subject, kind):
    chart, drawn = chart_of(result(subject), kind), plot(result(subject), kind)
    rows = rows_of(chart)
    assert len(rows) > 3 and rows[0]["version"] and not chart.waiting
    figure = hv.render(drawn)
    assert (figure.xaxis[0].axis_label, figure.yaxis[0].axis_label) == (chart.x.text, chart.y.text)
    assert any(tool.renderers for tool in figure.select(HoverTool))
    plotted = np.concatenate(
        [each.dimension_values(1) for each in drawn if not isinstance(each, hv.Text)]
    )
    for series in chart.series:
        if series.y is not None and series.data and series.kind != "label":
            assert np.isin(series.y[~np.isnan(series.y)], plotted).all()
    words = "".join(ElementTree.fromstring(picture(chart, "svg")).itertext())
    assert chart.y.text in words and chart.caption in words


def test_charts_hold_their_results_numbers():
    found, run = result(explorer.Estimate), result(explorer.Simulation)
    last = [row for row in rows_of(chart_of(found)) if row["series"] == "Estimate"][-1]
    assert [float(last[x]) for x in ("Nₑ (generations)", "low", "high")] == [
        found.ne,
        found.ne_low,
        found.ne_high,
    ]
    assert (last["seed"], last["A"], last["Replicates"]) == ("3", "4.5", "30")
    first, second, theory = chart_of(run).series
    assert (first.y * MODEL.N)[-40:] == pytest.approx(
        np.r_[run.counts[0, : run.counts.sum(0).nonzero()[0][-1] + 2]][-40:]
    )
    assert np.abs(np.interp(theory.x, second.x, second.high) - theory.y).max() < 0.08
    dots = [s for s in chart_of(result(list)).series if s.kind == "dots"]
    assert [y for s in dots for y in s.y] == [each.ne for each in result(list)]
    phase = chart_of(MODEL, "phase")
    assert (phase.series[-1].x, phase.series[-1].y) == (4.5, 0)
    assert phase.grid.values[phase.grid.y == 0, phase.grid.x == 4.5] == pytest.approx(
        1.296, abs=1e-3
    )


@pytest.mark.slow
def test_plots_compose_and_overlaid_results_differ():
    one, two = (plot(model, "profile") for model in (MODEL, Model()))
    own = hv.Curve([(0, 0), (500, 1)], "position", "density")
    figure = hv.render(one * two * own)
    assert (
        len({each.glyph.line_color for each in figure.renderers if isinstance(each.glyph, Line)})
        == 3
    )
    labels = [item.label.value for item in figure.legend[0].items]
    assert labels[:2] == ["Theory (A = 4.5, r0 = 0.01)", "Theory (A = 0)"]
    assert figure.x_range.end >= 500 and figure.legend[0] in figure.right
    assert hv.render(one.opts(width=333, clone=True)).width == 333
    layout = plot(MODEL, "phase") * plot(Model(), "phase") + plot(result(list)) + own
    assert isinstance(layout, hv.Layout) and len(hv.render(layout).children) == 3


@pytest.mark.slow
def test_plots_draw_with_holoviews_matplotlib_too():
    hv.renderer("matplotlib")
    for subject in CHARTS:
        assert hv.render(plot(result(subject)), backend="matplotlib").axes[0].has_data()


@settings(max_examples=10)
@given(models(slowest=0.01))
@pytest.mark.slow
def test_any_model_has_all_its_charts(model):
    found = explorer.estimate(model, replicates=3, seed=1)
    for each in model, explorer.simulate(model, generations=40, seed=1), found, [found]:
        for kind in charts_of(each).keys() - {"collapsed"}:  # That needs several N.
            chart = chart_of(each, kind)
            assert chart.series or chart.grid or chart.waiting
            assert all(np.isfinite(axis.range or 0).all() for axis in (chart.x, chart.y))


@pytest.mark.slow
def test_stored_results_plot():
    stored = pickle.loads((Path(__file__).parents[1] / "stored/results-0.1.0.pickle").read_bytes())
    bare = replace(stored["estimate"], curves=None)
    for each in (
        bare,
        *(stored[name] for name in ("model", "profile", "wave", "simulation", "estimate")),
    ):
        assert hv.render(plot(each)).renderers
    assert "keeps no curves" in hv.render(plot(bare, "decay")).title.text


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((MODEL, "pie"), "not one of ratio, ne, phase, laws"),
        ((3,), "int has no plot"),
        (([],), "estimates"),
    ],
)
def test_what_cannot_be_plotted(arguments, words):
    with pytest.raises(InputError, match=words):
        plot(*arguments)


@pytest.mark.slow
def test_results_show_as_short_tables(tmp_path):
    (tmp_path / "points.csv").write_text("A\n" + "".join(f"{k / 4}\n" for k in range(20)))
    swept = explorer.sweep(
        tmp_path / "points.csv", tmp_path / "out.csv", defaults=MODEL, replicates=1
    )
    others = swept, explorer.predict(MODEL), explorer.exact_wave("cubic", 0.2)
    for each in (*(result(subject) for subject in CHARTS if subject is not list), *others):
        assert 0 < each._repr_html_().count("<tr>") <= 13
    assert "95%" in result(explorer.Estimate)._repr_html_()
    assert "demes" not in result(explorer.Wave)._repr_html_()


@pytest.mark.parametrize(
    ("command", "name", "start"),
    [
        ("theory", "a.pdf", b"%PDF"),
        ("theory --exact cubic 0.2 --kind drift", "a.SVG", b"<?xml"),
        ("simulate --generations 500 --seed 77", "a.png", b"\x89PNG"),
        ("estimate --replicates 5 --seed 77", "a.html", b"<!DOCTYPE"),
        ("sweep points.csv --out out.csv --replicates 5 --seed 77", "a.svg", b"<?xml"),
    ],
)
def test_the_plot_flag(command, name, start, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("points.csv").write_text("N\n1000\n2000\n")
    assert main([*command.split(), *QUICK, "--plot", name, "--json"]) == 0
    content = Path(name).read_bytes()
    assert json.loads(capsys.readouterr().out) and content.startswith(start)
    assert b"r0 = 0.01" in content and (b"seed = 77" in content) == ("seed" in command)
    assert not re.search(rb"<(script|link)[^>]*(src|href)=", content)


def test_the_front_as_a_movie(tmp_path):
    out = tmp_path / "front.gif"
    assert main(["simulate", *QUICK, "--generations", "12", "--seed", "7", "--plot", str(out)]) == 0
    with Image.open(out) as movie:
        assert movie.n_frames == 13 and b"seed = 7" in movie.info["comment"]
        first = np.asarray(movie.convert("RGB"), int)
        movie.seek(12)
        last = np.asarray(movie.convert("RGB"), int)
    for colour in (0, 114, 178), (240, 168, 30):
        before, after = (np.abs(frame - colour).max(axis=2) < 12 for frame in (first, last))
        assert before.mean() > 0.1 and (before != after).any()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("estimate --N 1e9 --plot a.gif", "Only a chart that moves"),
        ("estimate --N 1e9 --plot a.txt", "must end in .svg"),
        ("estimate --N 1e9 --plot nowhere/a.svg", "folder"),
        ("estimate --N 1e9 --plot a.svg --kind front", "not one of convergence"),
        ("theory --kind laws", "goes with --plot"),
        ("simulate --out a.svg --plot a.svg", "the same file"),
    ],
)
def test_a_bad_plot_is_refused_before_the_work(arguments, words, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert main(arguments.split()) == 2
    assert words in capsys.readouterr().err and not list(tmp_path.iterdir())


@pytest.mark.slow
def test_the_science_needs_no_plotting_library():
    code = "import sys, explorer.cli.commands, explorer; explorer.predict(explorer.Model())\n"
    code += "print({'panel', 'bokeh', 'holoviews', 'matplotlib'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def y_range(figure):
    return figure.y_range.start, figure.y_range.end


@pytest.mark.slow
def test_combined_plots_hide_nothing_and_keep_their_own_views():
    low, high = (explorer.estimate(replace(MODEL, A=A), replicates=40, seed=1) for A in (0, 4.5))
    for one, other in (low, high), (high, low):
        bottom, top = y_range(hv.render(plot(one) * plot(other)))
        assert bottom < low.ne_low and high.ne_high < top < 4 * high.ne
    near, far = plot(Model()), plot(Model(A=9))
    assert [hv.render(each).x_range.end for each in (near, near * far, far * near)] == [4, 10, 10]
    parts = plot(low), plot(high), plot(MODEL, "along-A"), plot(MODEL)
    beside = [child[0] for child in hv.render(hv.Layout(parts)).children]
    assert list(map(y_range, beside)) == [y_range(hv.render(each)) for each in parts]


FIRST_FIGURE = """
import holoviews as hv, explorer
found = explorer.estimate(explorer.Model(A=4.5, r0=0.01), replicates=30, seed=3)
tip = explorer.plot(explorer.simulate(found.model, generations=100), "tip")
tip.opts(hv.opts.Curve(color="red"), clone=True)
settling = explorer.plot(found)
assert hv.render(tip, backend="matplotlib").axes[0].get_yscale() == "log"
corners, band = hv.render(settling, backend="matplotlib").axes[0].collections
assert (band.get_alpha(), corners.get_alpha()) == (0.2, 0)
assert band.get_facecolor()[0, 0] > band.get_facecolor()[0, 2]  # Orange, as its line is.
assert hv.Store.current_backend == "bokeh"
"""


@pytest.mark.slow
def test_the_first_plot_of_a_script_takes_options_and_has_its_matplotlib_style():
    subprocess.run([sys.executable, "-c", FIRST_FIGURE], check=True)


@pytest.mark.slow
def test_plots_side_by_side_keep_their_own_ranges_wherever_they_are_drawn():
    low, high = result(list)[0], result(list)[-1]
    alone = sorted(y_range(hv.render(plot(each))) for each in (low, high))
    for shown in pn.panel(plot(low) + plot(high)), pn.Row(plot(low), plot(high)):  # As a notebook.
        assert sorted(map(y_range, shown.get_root().select({"type": Plot}))) == alone
    axes = hv.render(plot(low) + plot(high), backend="matplotlib").axes
    np.testing.assert_allclose([each.get_ylim() for each in axes], alone)


@pytest.mark.parametrize("kind", ["tree", "lineages"])
def test_a_tree_s_multiple_mergers_have_one_colour(kind):
    parents, ages = [7, 7, 7, 8, 8, 8, 9, 9, 9, -1], [0] * 7 + [1000, 2000, 4000.0]
    tree = explorer.Tree(MODEL, "", 0, 1, np.array(parents), np.array(ages), np.zeros(10))
    (legend,) = hv.render(plot(tree, kind)).legend
    (mergers,) = (item.renderers for item in legend.items if "Three" in item.label.value)
    assert sum(len(each.data_source.data["age"]) for each in mergers) == 3
    assert len({each.glyph.fill_color for each in mergers}) == 1


@pytest.mark.slow
@pytest.mark.parametrize("backend", ["bokeh", "matplotlib"])
def test_overlaid_phase_diagrams_of_different_b_say_so(backend):
    def title(drawn):
        figure = hv.render(drawn, backend=backend)
        return figure.title.text if backend == "bokeh" else str([*figure.axes[0].texts])

    with pytest.warns(UserWarning, match="b = 1 and b = 2"):
        assert "b = 1 and b = 2" in title(plot(Model(), "phase") * plot(Model(b=2), "phase"))
    with pytest.warns(UserWarning, match="N = 1000 and .* N = 2000"):
        title(plot(Model(N=1000)) * plot(Model(N=2000)))
    with warnings.catch_warnings(action="error", category=UserWarning):
        assert "do not match" not in title(plot(Model()) * plot(Model(A=3)))
        hv.render(plot(Model()) + plot(Model(b=2)), backend=backend)


def test_python_saves_the_figure_that_the_flag_does(tmp_path):
    flag, call = tmp_path / "flag.png", tmp_path / "call.png"
    assert main(["theory", *QUICK, "--plot", str(flag), "--kind", "laws"]) == 0
    explorer.save_plot(MODEL, call, kind="laws")
    assert flag.read_bytes() == call.read_bytes()
    for name, words in ("a.txt", "must end in .svg"), ("a.gif", "Only"), ("no/a.svg", "folder"):
        with pytest.raises(InputError, match=words):
            explorer.save_plot(MODEL, tmp_path / name)


def test_a_user_s_text_and_style_cannot_break_a_figure(tmp_path):
    rows = [
        f"{name},{k},{t},{k * t}" for name in ("$5%-$10%", "b") for k in (1, 2) for t in (0, 1, 2)
    ]
    found = explorer.measure("\n".join(["dose,replicate,time,position", *rows]).encode())
    with matplotlib.rc_context({"text.usetex": True, "savefig.facecolor": "#123456"}):
        explorer.save_plot(found, tmp_path / "a.svg")
    text = (tmp_path / "a.svg").read_text(encoding="utf-8")
    assert "$5%-$10%" in text and "#123456" not in text


@pytest.mark.slow
def test_in_an_overlay_every_curve_has_its_own_result_s_colour():
    pulled, pushed = Model(m0=0.2, r0=0.05, N=1000), Model(A=6, m0=0.021, r0=0.05, N=20_000)
    routes = [explorer.route(x, distance=12, replicates=9, seed=1) for x in (pulled, pushed)]
    figure = hv.render(plot(routes[0], label="pulled") * plot(routes[1], label="pushed"))
    colours = {"pulled": set(), "pushed": set()}
    for item in figure.legend[0].items:
        (whose,) = re.findall(r"\((\w+)\)$", item.label.value)
        colours[whose] |= {each.glyph.line_color for each in item.renderers}
    assert (
        len(colours["pulled"]) == len(colours["pushed"]) == 1 and len(figure.legend[0].items) == 5
    )
    assert colours["pulled"] != colours["pushed"]


@pytest.mark.slow
@pytest.mark.parametrize(("subject", "kind"), EVERY, ids=lambda x: getattr(x, "__name__", x))
def test_a_saved_legend_tells_its_series_apart(subject, kind):
    assert_legend_is_clear(chart_of(result(subject), kind))


SEVERAL = [(x, kind) for x in CHARTS if x is not list for kind in x._charts_of_several]


@pytest.mark.slow
@pytest.mark.parametrize(("subject", "kind"), SEVERAL, ids=lambda x: getattr(x, "__name__", x))
def test_every_chart_of_a_list_has_data_in_every_form(subject, kind):
    one = other = result(subject)
    if subject is Model:
        other = replace(one, N=5000)
    elif isinstance(getattr(one, "model", None), Model) and subject is not explorer.Expansion:
        other = replace(one, model=replace(one.model, N=5000))
    chart = chart_of([one, other], kind)
    assert len(rows_of(chart)) >= 2 and not chart.waiting
    assert hv.render(plot([one, other], kind)).yaxis[0].axis_label == chart.y.text
    assert chart.y.text in "".join(ElementTree.fromstring(picture(chart, "svg")).itertext())


@pytest.mark.filterwarnings("ignore:Glyph")
def test_a_control_character_in_a_label_leaves_the_svg_valid():
    chart = chart_of(MODEL, "laws")
    odd = [replace(each, name=f"a\x07b{k}") for k, each in enumerate(chart.series)]
    chart = replace(chart, title="\x1b", series=odd, about={"file": "x\x01.csv"})
    assert "a b0" in "".join(ElementTree.fromstring(picture(chart, "svg")).itertext())
