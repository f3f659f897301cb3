"""The views in which allele 1 can have an advantage."""

import csv
import re
from urllib.parse import parse_qsl

import numpy as np
import pytest

from explorer import InputError, Model, fixation
from explorer.dashboard.assembly import PageState
from explorer.sim.fronts.surfing import is_weak, strongest_weak_s
from tests.dashboard.asking import (
    ask,
    open_session,
    saved,
    text_when,
    until,
)

SMALL = {"m0": "0.2", "r0": "0.05", "N": "100", "method": "lattice"}


def chance_of_mark(session, spot):
    ask(session, ("mark", spot))
    return session._out._sent["facts", "mark"]["chance"]


def test_the_advantage_is_in_the_link_and_acts_only_where_it_is_shown(room):
    session = open_session(room, tab="selection", **SMALL)
    link = dict(parse_qsl(ask(session, ("trait", "growth"), ("s", "0,25"))["query"]))
    assert (link["s"], link["trait"]) == ("0.25", "growth")
    for tab, s in ("selection", 0.25), ("surfing", 0.25), ("front", 0), ("compare", 0):
        ask(session, ("tab", tab))
        assert session.visit.playback._fronts[0].law.s_growth == s
    less = ask(session, ("advantage", "0"), ("advantage", "-1"))
    assert float(dict(parse_qsl(less["query"]))["s"]) < 0


def test_an_impossible_s_is_refused_and_one_that_becomes_so_is_dropped(room):
    session = open_session(room, tab="selection", s="9", trait="dispersal", **SMALL)
    assert "would pass 1" in session.visit.problems[1]
    assert (session.state.s, session.state.trait, session.state.N) == (0, "dispersal", 100)
    ask(session, ("s", "3"))
    assert "nearest allowed value is 4" in ask(session, ("s", "5"))["html"]["problems"]
    assert session.state.s == 3 and ask(session, ("m0", "0.4"))["values"]["s"] == "0"
    state = PageState()
    with pytest.raises(InputError, match="would pass 1"):
        state.param.update(s=2, trait="dispersal", pin=Model(m0=0.5))


@pytest.mark.slow
def test_the_page_s_chance_is_the_command_s(room):
    session = open_session(room, tab="selection", s="0.01", **SMALL)
    until(lambda: all(session._tabs["selection"].is_done), session)
    found = fixation(session.state.model, s=0.01, seed=1, method="lattice")
    rows = csv.DictReader(saved(session, "chance CSV").decode("utf-8-sig").splitlines())
    point = next(row for row in rows if row["series"] == "Measured")
    assert (float(point["Advantage s in fitness"]), point["seed"]) == (0.01, "1")
    assert float(point["Chance of fixation"]) == found.probability


def test_a_mark_s_predicted_chance_rises_with_its_advantage(room):
    def chance(s):
        session = open_session(room, tab="surfing", s=s, **SMALL)
        until(lambda: session.visit.done[0], session)
        return float(re.search(r"<b>([\d.]+)%", chance_of_mark(session, "0"))[1])

    assert chance("-0.002") < chance("0") < chance("0.002")


def test_a_mark_with_a_strong_advantage_has_no_prediction(room):
    session = open_session(room, tab="surfing", s="0.001", method="scaled")
    until(lambda: session.visit.estimate.ne, session)
    news = chance_of_mark(session, "-20")
    assert "cannot be predicted" in news and "%" not in news


@pytest.mark.parametrize("sign", ["1", "-1"])
@pytest.mark.parametrize("model", [{}, SMALL, {"A": "4"}])
def test_in_surfing_the_first_steps_have_a_predicted_chance_in_any_trait(room, model, sign):
    session = open_session(room, tab="surfing", **model)
    visit, steps = session.visit, []
    while is_weak(visit.state.model, visit.selection):
        steps.append(visit.state.s)
        ask(session, ("advantage", sign))
    assert len(steps) >= 3 and abs(steps[-1]) > 0.8 * strongest_weak_s(visit.state.model, "fitness")
    ask(session, ("s", steps[-1]))
    for trait in "growth", "dispersal", "fitness":
        ask(session, ("trait", trait))
        assert visit.state.s and is_weak(visit.state.model, visit.selection)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("tab", "sentence"),
    [
        ("surfing", r"pulled.*ahead of <b>\+(1[5-9]|2[0-3])</b> demes, who are about <b>[1-4]%"),
        ("selection", r"harmful.*pulled.*>[2-4]\d%</b>.*fully-pushed.*>\d%</b>"),
        ("theory", r"Here the measured speed is <b>within 1%.*<b>(within )?\d%"),
    ],
)
def test_each_view_says_what_happened_in_its_first_scene(room, tab, sentence):
    text_when(open_session(room, tab=tab), f"{tab}-outcome", f"(?s){sentence}")


def test_less_and_more_step_and_another_trait_keeps_the_strength(room):
    session = open_session(room, tab="selection", N="1e7", A="4", method="scaled")

    def s_after(*event):
        ask(session, event)
        return session.state.s

    steps = [s_after("advantage", sign) for sign in ("1", "1", "1", "-1", "-1", "-1", "-1", "-1")]
    assert np.array(steps) / steps[0] == pytest.approx([1, 2, 4, 2, 1, 0, -1, -2], rel=0.1)
    legend = session._tabs["selection"].contest().series[0].name
    assert re.fullmatch(r"Allele 1, -0\.0+\d+% fitness", legend)
    assert 1000 < s_after("trait", "growth") / steps[-1] < 5000  # About 1 / r at the ancestors.
    assert s_after("trait", "fitness") == pytest.approx(steps[-1], rel=0.1)
