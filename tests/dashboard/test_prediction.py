"""The predicted N_e in the page: at once, labelled, and never in the place of a sharper one."""

import csv
from dataclasses import replace

import numpy as np
import pytest

from explorer import Estimate, Model, predict
from explorer.charts.catalogue import chart_of
from explorer.dashboard.views.sharper import PREDICTED, sharper
from tests.dashboard.asking import ask, open_session, saved, text_of, text_when, until

SLOW = {"A": "1.5", "N": "1e9", "method": "lattice"}  # No replicate ends during a test.


def named(chart, name):
    return [each for each in chart.series if each.name == name]


def test_the_measurement_takes_over_once_it_is_firm_and_sharper():
    ends = {"ne": 12_000, "ne_low": 11_500, "ne_high": 12_500}
    firm = Estimate(
        model=Model(), method="scaled", sampler="fast", seed=1, provisional=False, **ends
    )
    vague = replace(firm, ne_low=9000)
    assert sharper(firm) is firm and sharper(replace(vague, method="fit")).ne == 12_000
    for found in vague, replace(firm, provisional=True):
        assert (sharper(found).method, sharper(found).ne) == (PREDICTED, predict(Model()).ne)
    assert sharper(replace(vague, model=Model(A=-0.8))).ne == 12_000


def test_the_first_answer_has_it_in_the_readout_and_in_the_chart(room):
    session = open_session(room, **SLOW)
    assert "Predicted" in text_of(session, "ne-note") and "1.69 × 10⁷" in text_of(session, "ne")
    (line,) = named(session._tabs["front"].convergence(), "Predicted")
    assert line.y.tolist() == [predict(session.state.model).ne] * 2
    assert session.state.estimate is None
    ask(session, ("N", "100"))
    assert (text_of(session, "ne"), text_of(session, "ne-note")) == ("–", "too few individuals")


def test_compare_and_kimura_s_curve_start_from_it(room):
    session = open_session(room, tab="compare", pin="0_1_0_0.05_0.001_1e9", **SLOW)
    facts = {name: session._out._sent["facts", name] for name in ("fronts", "compared")}
    assert [each["isPredicted"] for each in facts["fronts"]] == [True, True]
    ratios = [float(each["ratio"][0]) for each in facts["compared"]]
    assert ratios[0] * ratios[1] == pytest.approx(1, rel=0.05)
    ask(session, ("tab", "selection"))
    assert "predicted" in text_of(session, "contest-0")
    assert named(session._tabs["selection"].chance(), "Semi-pushed: Kimura's formula")


def test_the_experiments_start_from_it(room):
    session = open_session(room, tab="experiments", experiment="fig4", setting="paper")
    tab = session._tabs["experiments"]
    until(lambda: tab.points.predicted, session)
    chart = tab.points.experiment()
    drawn = sorted(y for each in named(chart, "Predicted") for y in each.y)
    assert drawn == sorted(predict(point.model).ne for point in tab.points.points)
    assert not chart.waiting and not tab.points.shown
    ask(session, ("measure", "wandering"))
    assert not tab.points.experiment().series
    ask(session, ("experiment", "map"), ("measure", "ne"))
    exponent = tab.map.map_exponent().grid
    assert exponent.values[10, 9] == pytest.approx(0.34, abs=0.03)  # At A = B = 0.
    assert exponent.values[50, 49] == pytest.approx(1, abs=0.02)


@pytest.mark.slow
def test_the_trail_holds_what_was_measured_on_this_diagram_alone(room):
    session = open_session(room, A="4", r0="0.01", method="scaled")
    line, measured = session._tabs["front"], []
    for A in "4", "5":
        ask(session, ("A", A))
        text_when(session, "replicates-note", "done")
        measured.append(session.visit.estimate.ne)
    assert "95% interval" in text_of(session, "ne-note")
    rows = csv.DictReader(saved(session, "phase CSV").decode("utf-8-sig").splitlines())
    trail = [row for row in rows if row["series"] == "Measured Nₑ"]
    assert [float(row["value"]) for row in trail] == pytest.approx(measured, rel=0.05)
    assert saved(session, "phase PNG").startswith(b"\x89PNG")
    ask(session, ("N", "100"), ("A", "-0.8"))
    assert not named(line.phase(), "Measured Nₑ")
    ask(session, ("N", "1e4"))
    assert named(line.phase(), "Measured Nₑ")[0].x.tolist()[:2] == [4, 5]


def test_the_shading_is_sent_again_only_when_it_changes_and_can_be_switched_off(room):
    session = open_session(room, **SLOW)

    def sends_ne(*event):
        return "Predicted Nₑ" in ask(session, event).get("grids", {}).get("phase", {})

    assert not sends_ne("tap-phase", "1.6 0.1") and sends_ne("N", "9e8") and sends_ne("m0", "0.04")
    assert "band" not in [s.kind for s in session._tabs["front"].phase().series]
    ask(session, ("shading", "regimes"))
    flat = session._tabs["front"].phase()
    assert [s.kind for s in flat.series].count("band") == 3 and not flat.grid.colors


def test_the_scale_holds_still_while_n_lights_up_the_pushed_side():
    small, large = (chart_of(Model(N=N), "ne").grid for N in (10**4, 10**8))
    assert small.range == large.range == (1e3, 1e9) and small.colors == large.colors
    gain = large.values / small.values  # The lesson on why N barely helps gives these two.
    assert gain[10, 9] == pytest.approx(15, rel=0.1)
    assert np.median(gain[40:, 40:100]) == pytest.approx(10_000, rel=0.05)
