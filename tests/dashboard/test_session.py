"""The server's side of the page, driven as a browser drives it."""

import ast
import base64
import csv
import gc
import json
import math
import shlex
import threading
import time
import weakref
from html import unescape
from urllib.parse import parse_qsl

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from explorer import Model, genealogy
from explorer.charts.chart import Axis, Chart
from explorer.cli import main
from explorer.dashboard import links, visit
from explorer.dashboard.assembly import PageState
from explorer.dashboard.lessons.files import read_lessons
from explorer.dashboard.transport.playback import Playback
from explorer.dashboard.transport.session import Session
from explorer.dashboard.views.front.line import LineView
from explorer.jobs import sharing
from explorer.sim.drift.ancestry import Ancestry
from tests.dashboard.asking import ask, front_of, open_session, saved, text_of, text_when, until
from tests.strategies import models, typed_models

ENDLESS = {"A": "1.5", "N": "1e9", "r0": "0.02"}  # Its estimate takes minutes to settle.


def unpacked(text):
    return np.frombuffer(base64.b64decode(text), "<f4")


def is_idle(ensemble):
    before = ensemble.effort
    time.sleep(0.3)
    return ensemble.effort == before and not ensemble.done.is_set()


def test_viewers_of_one_model_and_seed_share_an_ensemble(room):
    one, two, other = (open_session(room, seed=seed, r0="0.02") for seed in "556")
    assert one.visit.ensembles() == two.visit.ensembles() != other.visit.ensembles()


def test_a_change_cancels_the_old_work_and_clears_its_results(room):
    session = open_session(room, **ENDLESS)
    (old,) = session.visit.ensembles()
    until(lambda: old.result.ne, session)
    ask(session)
    reply = ask(session, ("A", "1.6"), shown=500)
    assert front_of(session)["isPredicted"] and "so far" not in reply["html"]["source"]
    assert [each["name"] for each in reply["charts"]["convergence"]["series"]] == ["Predicted"]
    assert reply["batch"]["cut"] == "restart" and reply["batch"]["frames"][0]["generation"] == 0
    until(lambda: is_idle(old), session)


def test_a_silent_page_costs_nothing_until_it_speaks(room, monkeypatch):
    monkeypatch.setattr(visit, "_PATIENCE", 0.2)
    session = open_session(room, **ENDLESS, seed="2")
    (ensemble,) = session.visit.ensembles()
    until(lambda: is_idle(ensemble))
    before = ensemble.effort
    until(lambda: ensemble.effort > before, session)


def test_a_closed_page_costs_nothing_even_before_it_is_overdue(room, monkeypatch):
    monkeypatch.setattr(visit, "_PATIENCE", math.inf)
    closed = threading.Event()
    session = Session(room, PageState(), ENDLESS | {"seed": "12"}, lambda: not closed.is_set())
    (ensemble,) = session.visit.ensembles()
    until(lambda: ensemble.effort, session)
    closed.set()
    until(lambda: is_idle(ensemble), seconds=10)


@pytest.mark.slow
def test_a_huge_run_starves_nobody(room):
    greedy = open_session(room, A="4.5", N="1e9", method="fit")
    modest = open_session(room, A="4.5", r0="0.01", seed="3")
    until(modest.visit.ensembles()[0].done.is_set, greedy, modest)
    assert greedy.visit.ensembles()[0].effort > 0


@pytest.mark.slow
def test_closed_pages_and_old_ensembles_are_freed(room, monkeypatch):
    monkeypatch.setattr(sharing, "MAX_JOBS", 4)
    session = open_session(room, **ENDLESS, seed="4")
    references = [weakref.ref(session.visit), weakref.ref(session.visit.ensembles()[0])]
    for seed in range(10, 16):
        ask(session, ("seed", str(seed)))
    del session
    until(lambda: (gc.collect(), not any(reference() for reference in references))[1])


def test_a_failing_worker_shows_an_error_and_can_be_retried(room, monkeypatch):
    with monkeypatch.context() as broken:
        broken.setattr(Ancestry, "_record", lambda *_: 1 / 0)
        session = open_session(room, seed="7", r0="0.02")
        text_when(session, "failure", "ZeroDivisionError")
    assert ask(session, queued=0)["batch"]["frames"]
    ask(session, ("retry", ""))
    until(lambda: session.visit.ensembles()[0].result.ne, session)
    assert not text_of(session, "failure")


def test_frames_come_only_when_asked_for(room):
    session = open_session(room)
    assert ask(session, queued=100)["batch"] is None
    assert 20 < len(ask(session, queued=-(10**9))["batch"]["frames"]) < 70


@pytest.mark.slow
@settings(max_examples=12)
@given(models(slowest=0.01))
def test_every_view_renders_any_model(room, model):
    link = {name: repr(value) for name, value in vars(model).items()}
    session = open_session(room, **link, pin="0_1_0_0.05_0.01_100")
    visit = session.visit
    until(lambda: visit.ensembles()[0].result.replicates > 2, session)
    for tab in PageState.param["tab"].objects:
        ask(session, ("tab", tab))
        assert visit.problems == []


@pytest.mark.slow
@given(
    st.dictionaries(
        st.sampled_from([*PageState._options, "x"]), st.text(max_size=8) | st.floats().map(str)
    )
)
def test_a_link_restores_whatever_state_made_it(texts):
    state, restored = PageState(), PageState()
    links.apply(state, texts)
    query = links.query(state, {})
    assert links.apply(restored, dict(parse_qsl(query, keep_blank_values=True))) == []
    assert [getattr(restored, name) for name in PageState._options] == [
        getattr(state, n) for n in PageState._options
    ]


def test_links_of_the_first_release_keep_working():
    link = (
        "A=2.4&b=0.5&B=1&m0=0.02&r0=0.0005&N=1000000&seed=7&pace=4&method=fit&tab=compare"
        "&pin=0_1_0_0.05_0.001_1000000&lesson=drift&theme=dark&experiment=own&setting=paper"
        "&measure=wandering&vary=A&start=0&stop=3&units=m-day&v=1&v_error=2&r=3&r_error=4&D=5&D_error=6"
    )
    state = PageState()
    assert links.apply(state, dict(parse_qsl(link))) == []
    of_experiments = "experiment", "setting", "measure", "vary", "start", "stop"
    kept = {key: text for key, text in parse_qsl(link) if key not in of_experiments}
    assert dict(parse_qsl(links.query(state, {}))) == kept


def test_acting_on_the_shown_frame_rewinds_the_run():
    playback = Playback([Model()], seed=1)
    frames = playback.batch(0, 1, 1)["frames"] + playback.batch(0, 1, 1)["frames"]
    playback.see(frames[30]["generation"])
    playback.rewind()
    again = playback.batch(0, 1, 1)
    assert again["cut"] == "queue" and again["frames"][:15] == frames[30:45]


def test_a_bad_lesson_is_named_and_the_rest_remain(tmp_path):
    (tmp_path / "1-good.md").write_bytes("# Good\r\n\r\n[Go](?A=2)\r\nLook.".encode("utf-16"))
    (tmp_path / "plain.md").write_text("# No scene")
    (tmp_path / "wrong.md").write_text("# Wrong\n[Go](?A=99)")
    lessons, problems = read_lessons([tmp_path], PageState)
    assert list(lessons) == ["good"] and lessons["good"].scenes[0].settings == {"A": 2}
    assert "plain.md" in problems[0] and "A = 99" in problems[1]


def test_a_value_that_json_lacks_does_not_end_the_visit(room, monkeypatch):
    session, axis = open_session(room), Axis("x", "x", range=(np.float32(0), math.nan))
    monkeypatch.setattr(
        LineView, "render", lambda _, out: out.chart("a", Chart("", axis, axis, []))
    )
    chart = json.loads(session.answer({}), parse_constant=pytest.fail)["charts"]["a"]
    assert chart["y"]["range"] == [0, None]
    assert "went wrong" in json.loads(session.answer(None))["html"]["problems"]


def test_compared_fronts_share_their_axis_and_fill_it(room):
    session = Session(
        room, PageState(), {"tab": "compare", "A": "4", "pin": "0_1_-0.5_0.05_0.001_1e6"}, bool
    )
    reply = ask(session)
    pinned, current = (reply["charts"][name]["x"]["range"] for name in ("pinned", "current"))
    assert pinned == current
    assert all(front["origin"] > -pinned[0] for front in reply["batch"]["frames"][0]["fronts"])


def test_the_theory_s_line_follows_a_pulled_front(room):
    """The profile for infinite N misses this mean by 0.036."""
    line = ask(Session(room, PageState(), {}, bool))["charts"]["front"]["series"][-1]
    playback, rows = Playback([Model()], seed=1), []
    for frame in (f for _ in range(40) for f in playback.batch(0, 4, 1)["frames"]):
        codes = np.frombuffer(base64.b64decode(frame["fronts"][0]["counts"]), "<u2")
        counts = np.expm1(codes * math.log1p(Model().N) / 65535).reshape(2, -1)
        demes = np.arange(counts.shape[1]) - frame["fronts"][0]["origin"]
        rows.append(np.interp(unpacked(line["x"]), demes, counts.sum(axis=0) / Model().N))
    assert np.abs(np.mean(rows, axis=0) - unpacked(line["y"])).max() < 0.012


def test_only_what_depends_on_a_change_is_drawn_again(room):
    session = open_session(room, tab="theory", A="4", r0="0.02")
    until(lambda: session.visit.done == [True], session)
    assert "charts" not in ask(session, ("theme", "dark"))
    assert set(ask(session, ("seed", "91"))["charts"]) == {"travel", "spread"}
    assert ask(session, ("B", "1"))["charts"].keys() == session._tabs["theory"].figures().keys()


def test_the_state_has_the_estimate_that_is_showing(room):
    session = open_session(room, A="4", r0="0.02")
    until(lambda: session.visit.done == [True], session)
    session.visit.publish()
    assert session.state.estimate is session.visit.ensembles()[0].result
    session.state.seed = 92
    session.visit.publish()
    assert session.state.estimate is None


def test_a_saved_chart_is_of_the_frame_and_the_zoom_on_the_screen(room):
    session = Session(room, PageState(), {}, bool)
    frame = ask(session)["batch"]["frames"][5]
    at = {"shown": frame["generation"], "queued": 100}
    rows = list(csv.DictReader(saved(session, "share CSV", **at).decode().splitlines()))
    assert (
        len(rows) == 6 and float(rows[-1]["Share of allele 1"]) == frame["fronts"][0]["frequency"]
    )
    picture = saved(session, "front SVG 101 107 0 1", **at).decode()
    assert f"generation = {frame['generation']}" in picture and ">104<" in picture
    assert "not one of" in ask(session, ("save", "nothing CSV"))["html"]["problems"]


@pytest.mark.slow
def test_a_line_says_which_lattice_is_showing(room):
    session, lines = open_session(room, A="4.5", N="1e6", seed="93"), []

    def is_real():
        lines.append(ask(session).get("html", {}).get("source", ""))
        return "measured in full" in lines[-1]

    until(is_real)
    assert any("quick measurement" in line for line in lines)


@pytest.mark.slow
def test_a_comparison_says_which_lattices_it_shows_and_whether_both_are_final(room):
    def wait_for(pin, condition):
        link = {"tab": "compare", "A": "4.5", "r0": "0.01", "pin": pin}
        session, facts = Session(room, PageState(), link, lambda: True), {}

        def is_met():
            facts.update(ask(session).get("facts", {}))
            return facts["compared"][0]["ratio"] and condition(facts["fronts"], facts["compared"])

        until(is_met)
        return facts["compared"], session.visit.done

    slow = "1.5_1_0_0.05_0.001_1e5"  # Its real lattice takes far longer than its twin.
    sides, _ = wait_for(
        slow,
        lambda fronts, sides: (
            not (sides[0]["isSharpening"] or any(x["isPredicted"] for x in fronts))
        ),
    )
    assert [(x["isSharpening"], x["isQuick"]) for x in sides] == [(False, False), (True, True)]
    sides, done = wait_for(
        "0_1_0_0.2_0.05_2000", lambda _, sides: not any(x["isSharpening"] for x in sides)
    )
    assert done == [True, True] and not any(x["isQuick"] for x in sides)


def test_frames_hold_small_counts_exactly_and_large_ones_closely():
    playback = Playback([Model(N=10**9)], seed=1)
    frame = playback.batch(0, 1, 1)["frames"][0]
    true = playback.past(0)[0][0].counts.ravel()
    codes = np.frombuffer(base64.b64decode(frame["fronts"][0]["counts"]), "<u2")
    np.testing.assert_allclose(np.rint(np.expm1(codes * math.log1p(1e9) / 65535)), true, rtol=4e-4)
    assert 0 < true[true > 0].min() < 100 and true.max() > 4e8


@settings(max_examples=5)
@given(typed_models())
@pytest.mark.slow
def test_every_view_renders_any_typed_law(room, model):
    link = {name: str(value) for name, value in model.in_use().items()}
    session = open_session(room, **link, pin=links.spelled(model))
    visit = session.visit
    until(lambda: visit.done[0] or visit.estimate.replicates > 2, session)
    assert session.state.model.in_use() == session.state.pin.in_use() == model.in_use()
    for tab in PageState.param["tab"].objects:
        ask(session, ("tab", tab))
        assert visit.problems == [] and not visit.error


@pytest.mark.slow
def test_the_page_s_trees_are_the_command_s(room):
    link = {"A": "1.5", "m0": "0.1", "r0": "0.05", "N": "500", "seed": "4"}
    session = open_session(room, tab="genealogy", tree="3", **link)
    view = session._tabs["genealogy"]
    until(lambda: view.found.trees == 500, session)
    found = genealogy(session.state.model, trees=500, seed=4)
    assert saved(session, "trees.nwk") == found._content(".nwk")
    assert view.shown.ages.tolist() == found.forest[2].ages.tolist()
    ask(session, ("N", "1e9"), ("A", "4.5"))
    assert not view.found.trees and "will take roughly" in view.notes
    assert "no tree" in ask(session, ("save", "tree CSV"))["html"]["problems"]
    ask(session, ("tab", "front"))
    assert not view._forest().is_wanted()


@pytest.mark.slow
def test_the_pair_time_is_set_beside_ne(room):
    link = {"tab": "genealogy", "m0": "0.1", "r0": "0.02", "N": "1000"}
    session, html = Session(room, PageState(), link, lambda: True), {}

    def is_explained():
        time.sleep(0.2)  # Each answer draws the trees again, and the workers wait while it does.
        html.update(ask(session).get("html", {}))
        return session.visit.done == [True] and ">500<" in html.get("genealogy-findings", "")

    until(is_explained)
    assert (
        f"({front_of(session)['text']}), plus the time to get to where ancestors live"
        in html["genealogy-findings"]
    )


@pytest.mark.slow
def test_the_page_s_command_and_script_repeat_its_ne(room, capsys):
    link = {"A": "1.5", "m0": "0.1", "r0": "0.02", "N": "1000", "seed": "11"}
    session, html = Session(room, PageState(), link, lambda: True), {}
    until(lambda: html.update(ask(session).get("html", {})) or session.visit.done == [True])
    rows = csv.DictReader(saved(session, "convergence CSV").decode("utf-8-sig").splitlines())
    *_, last = (row for row in rows if row["series"] == "Estimate")
    assert main([*shlex.split(unescape(html["command"]))[1:], "--json"]) == 0
    repeated = json.loads(capsys.readouterr().out)["ne"]
    assert float(last["Nₑ (generations)"]) == pytest.approx(repeated, rel=1e-8)
    exec(unescape(html["python"]), {})
    assert ast.literal_eval(capsys.readouterr().out)["ne"] == repeated


def test_a_seed_s_run_does_not_depend_on_the_pace():
    def at_4800(pace):
        playback, frames = Playback([Model(m0=0.35, r0=0.02, N=500)], seed=1), []
        while not frames or frames[-1]["generation"] < 4800:
            frames += playback.batch(0, pace, 1)["frames"]
        (front,) = next(each["fronts"] for each in frames if each["generation"] == 4800)
        return front["frequency"], front["advance"]

    assert at_4800(0.25) == at_4800(1) == at_4800(4)


def test_a_refused_formula_stays_until_it_is_mended_or_replaced(room):
    session = open_session(room, method="scaled")
    ask(session, ("growth", "0.1 / (rho - 0.3)"))
    ask(session, ("dismiss", ""), ("N", "1e5"), ("migration", "0.2"))
    assert session._out._sent["values", "growth"] == "0.1 / (rho - 0.3)"
    assert "not in use" in text_of(session, "draft-growth") and not session.state.growth
    answer = ask(session, ("preset", "Pioneers lead the way"))
    assert answer["values"]["growth"] == answer["html"]["draft-growth"] == ""


@pytest.mark.parametrize("tab", ["front", "genealogy", "selection", "theory"])
def test_too_few_individuals_are_named_in_the_first_answer(room, tab):
    answer = ask(Session(room, PageState(), {"N": "100", "tab": tab}, bool))
    html, (front, *_) = answer["html"], answer["facts"]["fronts"]
    place = {"genealogy": "genealogy-notes", "selection": "selection-notes"}.get(
        tab, "run-warnings"
    )
    assert "Raise N to 600" in html[place] and front["noNe"] == "too few individuals"


def test_wandering_falls_as_the_inverse_of_ne(room):
    html = text_of(open_session(room, tab="theory", A="1.5", method="scaled"), "t-front_diffusion")
    assert "falls as 1 / N<sup>0.50</sup>" in html
