"""The view Route, below the browser."""

import base64
import csv
import re

import numpy as np
import pytest

from explorer import Model, route
from explorer.sim.kernel.landscape import HOME
from tests.dashboard.asking import ask, open_lesson, open_session, saved, text_of, until

SMALL = {"tab": "route", "m0": "0.2", "r0": "0.1", "N": "400", "distance": "30"}


class Screen:
    """It shows frames as fast as they come."""

    def __init__(self, session):
        self.session, self.frames, self.queue = session, [], []
        self.tell(("restart", ""))

    def tell(self, *events):
        shown = self.frames[-1]["generation"] if self.frames else 0
        batch = ask(self.session, *events, shown=shown, queued=len(self.queue)).get("batch")
        if batch and batch["cut"]:
            self.frames = self.frames[: -1 if batch["cut"] == "queue" else 0] + batch["frames"][:1]
            self.queue = batch["frames"][1:]
        elif batch:
            self.queue += batch["frames"]

    def play(self, count):
        for _ in range(count):
            if not self.queue:
                self.tell()
            self.frames.append(self.queue.pop(0))
        self.tell()

    def play_runs(self, count):
        view = self.session._tabs["route"]
        while sum(view.player.winners[0]) < count:
            self.play(20)

    @property
    def generation(self):
        return self.frames[-1]["fronts"][0]["generation"]


def fact(session, name):
    return session._out._sent["facts", name]


def diversity(frame, which=0, demes=slice(HOME, None)):
    coded = base64.b64decode(frame["fronts"][which]["diversity"])
    return np.frombuffer(coded, np.uint8)[demes] / 250


def test_a_crossing_takes_about_fifteen_seconds_and_is_the_verb_s_first_run(room):
    screen = Screen(open_session(room, **SMALL))
    screen.play_runs(1)
    assert 12 < sum(diversity(frame)[-1] > 1 for frame in screen.frames) / 25 < 18
    first = route(Model(m0=0.2, r0=0.1, N=400), distance=30, replicates=1, seed=1)
    assert diversity(screen.frames[-1]) == pytest.approx(first.profiles["settling"], abs=0.0021)
    rows = csv.DictReader(saved(screen.session, "land CSV").decode("utf-8-sig").splitlines())
    assert {int(row["generation"]) for row in rows} == {first.generations}


def test_finished_runs_stay_with_their_tally_until_the_scene_changes(room):
    session = open_session(room, **SMALL, pace="16")
    screen, view = Screen(session), session._tabs["route"]
    screen.play_runs(3)
    (lane,) = fact(session, "shownRuns")
    assert sum(lane["winners"]) == len(set(map(tuple, lane["finished"]))) == 3
    for change in ("distance", "31"), ("habitat_speed", "0.05"), ("introductions", "9:tip"):
        screen.play_runs(1)
        screen.tell(change)
        assert fact(session, "shownRuns") == [{"winners": [0, 0, 0], "finished": []}]
        assert str(getattr(view.found[0], change[0])).count(change[1])


def test_newcomers_join_the_run_on_the_screen_and_the_link_repeats_it(room):
    session = open_session(room, **SMALL)
    screen = Screen(session)
    screen.play(100)
    before, when = screen.frames[-1], screen.generation
    screen.tell(("tap-land", "17.3 0.5"))
    assert session.state.introductions == f"{when}:17" and screen.generation == when
    assert screen.frames[-1]["fronts"][0]["landings"] == [17]
    assert np.array_equal(diversity(screen.frames[-1]), diversity(before))
    screen.tell(("pace", "4"))
    screen.play_runs(1)
    again = Screen(open_session(room, **SMALL, introductions=session.state.introductions))
    again.play_runs(1)
    assert screen.frames[-1]["fronts"] == again.frames[-1]["fronts"]


@pytest.mark.parametrize(("spot", "cause"), [("-3 1", "homeland"), ("25 1", "no habitat is yet")])
def test_a_click_where_nobody_can_land(room, spot, cause):
    session = open_session(room, **SMALL, habitat_speed="0.05")
    ask(session, ("tap-land", spot))
    assert cause in text_of(session, "problems") and not session.state.introductions


@pytest.mark.parametrize(
    ("change", "mend", "cause"),
    [
        (("habitat_speed", "1e-6"), ("habitat_speed", ""), "too many to play"),
        (("growth", "0.1 * (1 - rho) * (rho - 0.7)"), ("growth", ""), "never reaches"),
    ],
)
def test_what_cannot_play_says_why_and_shows_nothing_old(room, change, mend, cause):
    session = open_session(room, **SMALL)
    assert not ask(session, change).get("batch") and cause in text_of(session, "route-notes")
    assert not session._out._sent["visible", "lanes"]
    assert ask(session, mend)["batch"]["cut"] == "restart" and not text_of(session, "route-notes")


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (("habitat_speed", "0.02"), "no habitat"),
        (("distance", "9"), "beyond"),
        (("N", "60"), "more"),
    ],
)
def test_newcomers_that_can_no_longer_land_are_left_out_and_the_rest_plays(room, change, cause):
    session = open_session(room, **SMALL, introductions="50:20:100,150:2")
    assert ask(session, change)["batch"]["frames"] and session._out._sent["visible", "lanes"]
    assert re.search(f"50:20:100.*{cause}.*left out", text_of(session, "route-notes"))
    assert [each[:6] for each in session._tabs["route"].found[0].introductions] == ["150:2:"]


def test_a_jagged_front_is_explained(room):
    session = open_session(room, **SMALL | {"m0": "0.2", "A": "3"})
    assert "patches oscillate" in text_of(session, "route-notes")


def kept(session):
    """The share of the diversity at the margin, for the current and the pinned front."""
    view = session._tabs["route"]
    until(lambda: all((each.precision or 1) < 0.015 for each in view.found), session)
    return [2 * each.heterozygosity for each in view.found]


@pytest.mark.slow
def test_the_founder_effect(room):
    session, _ = open_lesson(room, "founder-effect")
    screen = Screen(session)
    screen.tell(("pace", "16"))
    screen.play_runs(8)
    assert all(fact(session, "shownRuns")[0]["winners"][:2])  # Each colour has won alone.
    assert kept(session)[0] < 0.12  # It is known to 0.03 by then.


def test_the_founders_home_is_drawn_as_it_is_and_stays_diverse(room):
    session = open_session(room, tab="route", pace="16")
    ask(session, ("start", "Founders"))
    screen, view = Screen(session), session._tabs["route"]
    screen.play_runs(5)
    home = np.array([diversity(frame, demes=slice(HOME)) for frame in screen.frames])
    first, second = view.player.shown.counts[0][:, :HOME]
    total = first + second
    assert home[-1] == pytest.approx(2 * first * second / total / (total - 1), abs=0.0021)
    assert home.mean(axis=1).min() > 0.3 and np.mean(home == 0) < 0.002


@pytest.mark.slow
def test_the_paradox_and_the_slow_habitat(room):
    session, _ = open_lesson(room, "paradox")
    screen = Screen(session)
    screen.play_runs(1)
    pushed, pulled = (diversity(screen.frames[-1], which)[-1] for which in (0, 1))
    assert pushed > 0.4 and pulled == 0  # The contrast is plain in the first run.
    pushed, pulled = kept(session)
    assert pushed == pytest.approx(0.9, abs=0.04) and pulled < 0.1
    assert 30 <= session._tabs["route"].found[1].halving_distance < 50
    sent = [2 * lane["mean"]["y"][-1] for lane in fact(session, "means")["lanes"]]
    assert sent == pytest.approx([pushed, pulled], abs=1e-4)
    speeds = [each.generations for each in session._tabs["route"].found]
    assert speeds[0] == pytest.approx(speeds[1], rel=0.03)
    assert min(kept(open_lesson(room, "slow-habitat")[0])) > 0.85


def test_the_saved_ice_scene_has_its_ice_and_its_newcomers(room):
    session = open_session(room, **SMALL, habitat_speed="0.05", introductions="100:3")
    screen = Screen(session)
    screen.play(150)
    series = {each.name: each for each in session._tabs["route"].chart_to_save("land").series}
    assert series["Ice"].x.tolist() == [screen.generation // 20 + 0.5, 30.5] and series["▼"].x == 3
