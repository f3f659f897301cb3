"""The server's side of the view Map."""

import base64
import csv
import gc
import time
import weakref

import numpy as np
import pytest

from explorer import Model, invade
from explorer.dashboard.transport.playback import FRAMES_PER_SECOND
from explorer.dashboard.views.front.invasions import DEME, LEVELS
from explorer.dashboard.views.front.plane import PULLED, PUSHED, MapView
from explorer.sim.maps import settling
from tests.dashboard.asking import (
    ask,
    fact_of,
    open_session,
    play,
    saved,
    text_of,
    text_when,
    until,
)

QUICK = {"tab": "plane", "m0": "0.4", "r0": "0.1", "N": "30"}


def whole_run(session, answer):
    player = session._tabs["plane"].player

    def is_over(frames):
        runs = [job.result for job in player.jobs()]
        return all(runs) and frames and player.shown >= max(x.generation for x in runs)

    return play(session, answer, is_over)


def decoded(frames, which=0):
    data = b"".join(base64.b64decode(frame["fronts"][which]["demes"]) for frame in frames)
    return np.frombuffer(data, DEME)


@pytest.mark.slow
@pytest.mark.parametrize("scene", ["Europe", "A pass", "The dish"])
def test_a_scene_sends_each_deme_of_the_verb_s_run_once_in_fifteen_seconds(room, scene):
    session = open_session(room, tab="plane")
    whole_run(session, ask(session, ("start", scene)))
    frames = whole_run(session, ask(session, ("restart", "")))
    assert 12 < len(frames) / FRAMES_PER_SECOND < 19 and not text_of(session, "plane-notes")
    assert max(len(str(frame)) for frame in frames[1:]) * FRAMES_PER_SECOND < 95_000
    how = {name: MapView.presets[scene][name] for name in ("habitat", "alleles", "founders")}
    for which, model in enumerate([PUSHED, PULLED]):
        found, demes = invade(model, replicates=1, seed=1, **how), decoded(frames, which)
        assert sorted(demes["number"]) == np.flatnonzero(found.maps["reached"]).tolist()
        expected = found.maps["heterozygosity"].flat[demes["number"]]
        assert demes["H"] / LEVELS == pytest.approx(expected, abs=0.003)
        assert (demes["alleles"] == found.maps["alleles"].flat[demes["number"]]).all()
        assert frames[-1]["fronts"][which]["generation"] == found.generations


@pytest.mark.slow
def test_the_wedge_opens(room):
    session = open_session(room, tab="plane", pace="16")
    is_blue = decoded(whole_run(session, ask(session, ("start", "A wedge"))))["sample"] & 15 == 0
    assert is_blue[:700].mean() < 0.04 and 0.2 < is_blue[700:].mean() < 0.8


def test_a_download_holds_the_frame_on_the_screen_and_viewers_share_a_run(room):
    session, other = (open_session(room, habitat="pass", pace="4", **QUICK) for _ in range(2))
    assert session._tabs["plane"].player.jobs() == other._tabs["plane"].player.jobs()
    until(lambda: session._tabs["plane"].player.jobs()[0].result, session)
    frames = ask(session, ("restart", ""))["batch"]["frames"]
    assert len(decoded(frames[:1])) == 1000  # The whole homeland.
    shown = frames[5]["generation"]
    ask(session, shown=shown)
    rows = list(csv.DictReader(saved(session, "colony CSV", shown=shown).decode().splitlines()))
    assert len(rows) == len(decoded(frames[:6])) and rows[0]["until"] == str(shown)


def test_the_mean_diversity_sharpens_to_the_verb_s_and_only_while_it_is_shown(room):
    habitat = "12x4:D0BD0BD0BD0B"  # Its first column is the homeland.
    session = open_session(room, habitat=habitat, **QUICK)
    assert not fact_of(session, "mapMeans")
    ask(session, ("layer", "diversity"))
    until(lambda: fact_of(session, "mapMeans")["sides"][0]["runs"] == 64, session)
    sent = np.frombuffer(base64.b64decode(fact_of(session, "mapMeans")["sides"][0]["H"]), np.uint8)
    maps = invade(session.state.model, habitat, frequency=0.5, replicates=64, seed=1).maps
    expected = np.ravel([maps[f"heterozygosity{end}"] for end in ("", "_low", "_high")])
    assert sent / LEVELS == pytest.approx(expected, abs=0.003)
    assert "--replicates 64" in text_of(session, "command")
    assert b"drawn over 12x4" in saved(session, "colony CSV")
    ask(session, ("layer", "arrival"))
    assert not fact_of(session, "mapMeans")


def test_a_map_with_no_homeland_is_shown_empty_and_a_broken_one_is_refused(room):
    session = open_session(room, habitat="20x10", layer="diversity", **QUICK)
    assert ask(session, ("restart", ""))["batch"]["frames"][0]["fronts"][0] == {"demes": ""}
    assert "whole drawn map" in ask(session, ("habitat", "20x10:D"))["html"]["problems"]
    assert session.state.habitat == "20x10" and not text_of(session, "failure")


def test_no_preset_keeps_the_wedge_s_settings(room):
    session = open_session(room, tab="plane")
    for name in set(MapView.presets) - {"A wedge"}:
        ask(session, ("start", "A wedge"), ("start", name))
        state = session.state
        assert (state.s, state.trait, state.frequency) == (0, "fitness", 0.5)


def test_a_link_that_was_made_for_the_plane_opens_the_dish(room):
    session = open_session(room, show="colony,colony-sectors", frequency="0.1", **QUICK)
    assert (session.state.habitat, session.state.alleles) == ("dish", 2)
    assert not session.visit.problems


def test_a_visitor_s_feedback_invades_at_the_map_s_own_rates_beside_none(room):
    session = open_session(room, A="3", N="500", method="scaled")
    answer = ask(session, ("tab", "plane"))
    assert session.visit.models == (Model(A=3, r0=0.05, N=500), Model(r0=0.05, N=500))
    assert "too slow" not in answer["html"]["plane-notes"] and session.state.habitat == "europe"
    ask(session, ("tab", "front"))
    assert (session.state.model, session.state.pin) == (Model(A=3, N=500), None)
    assert session.state.alleles == 2


def test_a_slow_model_is_offered_faster_ones_and_the_line_starts_afresh(room):
    session = open_session(room, A="0.5", r0="0.002", method="scaled")
    answer = ask(session, ("tab", "plane"), shown=300)
    assert "too slow for a map" in answer["html"]["plane-notes"]
    assert (answer["batch"]["cut"], answer["batch"]["habitat"]) == ("restart", "europe")
    run, _ = session._tabs["plane"].player.jobs()
    assert not session.visit.ensembles()[0].is_wanted()
    batch = ask(session, ("tab", "front"))["batch"]
    assert (batch["cut"], batch["frames"][0]["generation"]) == ("restart", 0)
    assert not run.is_wanted()


def test_a_run_goes_only_a_little_ahead_of_the_screen_and_is_freed_when_left(room, monkeypatch):
    monkeypatch.setattr(room.shelf("maps", 12), "most", 1)
    session = open_session(room, tab="plane", m0="0.05", r0="0.05", N="200", seed="77")
    (run,) = session._tabs["plane"].player.jobs()
    while run.is_wanted():
        time.sleep(0.01)
    assert 0.2 < run.settling.settlement.generation / run.settling.plan.expected < 0.4
    left = weakref.ref(run.settling)
    gc.disable()
    try:
        del run
        ask(session, ("seed", "78"))
        until(lambda: left() is None, session)
    finally:
        gc.enable()


def test_a_run_that_fails_says_so_and_can_be_tried_again(room, monkeypatch):
    monkeypatch.setattr(settling, "Settlement", lambda *_: 1 / 0)
    session = open_session(room, seed="79", **QUICK)
    player = session._tabs["plane"].player
    text_when(session, "failure", "ZeroDivisionError")
    monkeypatch.undo()
    ask(session, ("retry", ""))
    until(lambda: player.jobs()[0].settling.settlement and not text_of(session, "failure"), session)
