"""The views in which allele 1 can have an advantage."""

import base64
import csv
import gc
import re
import time
import weakref
from urllib.parse import parse_qsl

import numpy as np
import pytest

from explorer import InputError, Model, fixation, sectors
from explorer.dashboard.assembly import PageState
from explorer.dashboard.transport.playback import FRAMES_PER_SECOND
from explorer.dashboard.views.front.colonies import DISH
from explorer.dashboard.views.front.plane import PAIR
from explorer.sim.fronts.surfing import is_weak, strongest_weak_s
from explorer.sim.plane import growth
from tests.dashboard.asking import (
    ask,
    open_lesson,
    open_session,
    play,
    saved,
    text_of,
    text_when,
    until,
)

SMALL = {"m0": "0.2", "r0": "0.05", "N": "100", "method": "lattice"}


def whole_growth(session, answer):
    colonies = session._tabs["plane"].player

    def is_over(frames):
        spreads = [job.result for job in colonies.jobs()]
        return all(spreads) and frames and colonies.shown >= max(x.generation for x in spreads)

    return play(session, answer, is_over)


def decoded(frames, which=0):
    data = b"".join(base64.b64decode(frame["fronts"][which]["demes"]) for frame in frames)
    codes = np.frombuffer(data, np.uint8).reshape(-1, 3) @ [1, 2**8, 2**16]
    return codes >> 7, (codes & 127) / 126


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


@pytest.mark.slow
def test_the_lesson_on_sectors_sends_each_deme_once_in_fifteen_seconds(room):
    session, answer = open_lesson(room, "sectors")
    whole_growth(session, answer)
    frames = whole_growth(session, ask(session, ("restart", "")))
    assert 13 < len(frames) / FRAMES_PER_SECOND < 18 and not answer["html"]["plane-notes"]
    assert max(len(str(frame)) for frame in frames[1:]) * FRAMES_PER_SECOND < 85_000
    found = sectors(PAIR["pulled"], shape="colony", width=DISH, replicates=1, seed=8)
    demes, shares = decoded(frames, 1)
    assert len(set(demes)) == len(demes) == np.isfinite(found.picture).sum() > 0.55 * DISH**2
    assert shares == pytest.approx(found.picture.flat[demes], abs=0.004)
    counts = [spread.course[-1, -1] for spread in session._tabs["plane"].spreads]
    assert counts == [0, found.sectors] and found.sectors > 7
    ages = [each["generation"] for each in frames[-1]["fronts"]]  # The pushed one is done first.
    assert ages[0] < 0.8 * ages[1] and ages[1] == found.generations
    assert session._tabs["plane"].chart_to_save("colony").about["generation"] == ages[0]

    shares = decoded(whole_growth(session, ask(session, ("start", "A wedge"))))[1]
    assert shares[:1000].mean() < 0.02 and 0.2 < shares[-5000:].mean() < 0.7


@pytest.mark.slow
def test_a_download_holds_the_frame_on_the_screen_and_viewers_share_a_colony(room):
    link = {"tab": "plane", "m0": "0.4", "r0": "0.1", "N": "30", "pace": "64"}
    session, other = open_session(room, **link), open_session(room, **link)
    assert session._tabs["plane"].player.jobs() == other._tabs["plane"].player.jobs()
    until(lambda: session._tabs["plane"].player.jobs()[0].result, session)
    frames = ask(session, ("restart", ""))["batch"]["frames"]
    assert max(len(x["fronts"][0]["demes"]) for x in frames[1:]) * FRAMES_PER_SECOND < 80_000
    assert len(decoded(frames[:1])[0]) == pytest.approx(np.pi * 20**2, rel=0.02)  # The whole disc.
    shown = frames[5]["generation"]
    ask(session, shown=shown)
    rows = list(csv.DictReader(saved(session, "colony CSV", shown=shown).decode().splitlines()))
    assert len(rows) == pytest.approx(len(decoded(frames[:6])[0]), rel=0.1)
    assert rows[0]["generation"] == str(shown)


def test_the_plane_s_sentence_ranks_the_colonies_by_their_diversity(room):
    session = open_session(room, tab="plane", pace="16")
    play(session, ask(session, ("restart", "")), lambda x: x and x[-1]["generation"] > 400)
    text = text_of(session, "plane-outcome")
    pulled, pushed = map(int, re.findall(r"<b>(\d+)%", text))
    assert re.search("pulled.*fully-pushed", text) and pulled < 50 < pushed
    names = [each.name for each in session._tabs["plane"].colony_decay().series]
    assert names == ["Fully-pushed", "Pulled"]


def test_no_preset_keeps_the_wedge_s_settings(room):
    session = open_session(room, tab="plane")
    for name in *PAIR, "Both":
        ask(session, ("start", "A wedge"), ("start", name))
        assert (session.state.s, session.state.trait, session.state.frequency) == (
            0,
            "fitness",
            0.5,
        )


def test_a_visitor_s_feedback_is_grown_at_the_plane_s_own_rates_beside_none(room):
    session = open_session(room, A="3", N="500", method="scaled")
    answer = ask(session, ("tab", "plane"))
    assert session.visit.models == (Model(A=3, r0=0.05, N=500), Model(r0=0.05, N=500))
    assert "too slow" not in answer["html"]["plane-notes"]
    ask(session, ("tab", "front"))
    assert (session.state.model, session.state.pin) == (Model(A=3, N=500), None)


def test_a_slow_model_is_offered_the_presets_and_the_line_starts_afresh(room):
    session = open_session(room, A="0.5", r0="0.002", method="scaled")
    answer = ask(session, ("tab", "plane"), shown=300)
    assert "too slow for a plane" in answer["html"]["plane-notes"]
    assert (answer["batch"]["cut"], answer["batch"]["dish"]) == ("restart", DISH)
    colony, _ = session._tabs["plane"].player.jobs()
    assert not session.visit.ensembles()[0].is_wanted()
    batch = ask(session, ("tab", "front"))["batch"]
    assert (batch["cut"], batch["frames"][0]["generation"]) == ("restart", 0)
    assert not colony.is_wanted()


def test_a_colony_grows_only_a_little_ahead_of_the_screen_and_is_freed_when_left(room, monkeypatch):
    monkeypatch.setattr(room.shelf("colonies", 8), "most", 1)
    session = open_session(room, tab="plane", m0="0.05", r0="0.05", N="200", seed="77")
    (colony,) = session._tabs["plane"].player.jobs()
    while colony.is_wanted():
        time.sleep(0.01)
    assert 0.2 < colony.growth.spread.generation / colony.growth.plan.expected < 0.4
    left = weakref.ref(colony.growth)
    gc.disable()
    try:
        del colony
        ask(session, ("seed", "78"))
        until(lambda: left() is None, session)
    finally:
        gc.enable()


def test_a_colony_that_fails_says_so_and_can_be_tried_again(room, monkeypatch):
    monkeypatch.setattr(growth, "observe", lambda *_: 1 / 0)
    session = open_session(room, tab="plane", m0="0.4", r0="0.1", N="31")
    view = session._tabs["plane"]
    text_when(session, "failure", "ZeroDivisionError")
    monkeypatch.undo()
    ask(session, ("retry", ""))
    until(lambda: all(view.records) and not text_of(session, "failure"), session)
