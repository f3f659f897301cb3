"""The predicted N_e in the page: at once, labelled, and never in the place of a sharper one."""

from dataclasses import replace

import pytest

from explorer import Estimate, Model, predict
from explorer.dashboard.views.sharper import PREDICTED, sharper
from tests.dashboard.asking import ask, front_of, open_session, text_of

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
    assert front_of(session)["isPredicted"] and front_of(session)["text"] == "1.69 × 10⁷"
    (line,) = named(session._tabs["front"].convergence(), "Predicted")
    assert line.y.tolist() == [predict(session.state.model).ne] * 2
    assert session.state.estimate is None
    ask(session, ("N", "100"))
    assert (front_of(session)["ne"], front_of(session)["noNe"]) == (None, "too few individuals")


def test_compare_and_kimura_s_curve_start_from_it(room):
    session = open_session(room, tab="compare", pin="0_1_0_0.05_0.001_1e9", **SLOW)
    facts = {name: session._out._sent["facts", name] for name in ("fronts", "compared")}
    assert [each["isPredicted"] for each in facts["fronts"]] == [True, True]
    ratios = [float(each["ratio"][0]) for each in facts["compared"]]
    assert ratios[0] * ratios[1] == pytest.approx(1, rel=0.05)
    ask(session, ("tab", "selection"))
    assert "predicted" in text_of(session, "contest-0")
    assert named(session._tabs["selection"].chance(), "Semi-pushed: Kimura's formula")
