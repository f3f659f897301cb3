"""The settings of the stage and of the lessons, on the server's side."""

import re

import panel as pn
import pytest

from explorer import Explorer, InputError, Model
from explorer.dashboard.assembly import PageState
from explorer.dashboard.handout.writing import Handout
from explorer.dashboard.transport import downloads
from explorer.dashboard.transport.session import Session
from explorer.dashboard.views.around.sidebar import PRESETS
from explorer.dashboard.views.sides import sides_of
from explorer.theory.headcount import individuals_in_front
from tests.dashboard.asking import ask, open_session, saved, text_of


def test_a_picture_opens_its_view_and_another_view_takes_the_stage():
    app = Explorer(stage="land, pinned-land", controls="A N", paused=True)
    assert (app.tab, app.stage, app.controls, app.paused) == (
        "route",
        "land,pinned-land",
        "A,N",
        "1",
    )
    app.tab = "theory"
    assert app.stage == "view"
    for show, tab in ("censuses", "classify"), ("upper", "diagram"), ("plane", "plane"):
        app.stage = show
        assert app.tab == tab
    with pytest.raises(InputError, match="views front and route"):
        app.stage = "front,land"
    assert (app.tab, app.stage) == ("plane", "plane")


def test_a_link_keeps_its_stage_and_names_its_mistakes(room):
    session = open_session(room, show="front,phase", controls="A,N", paused="1", method="scaled")
    assert "controls=A,N&paused=1&show=front,phase" in ask(session, ("A", "1"))["query"]
    session = open_session(room, show="fornt", controls="A,n", method="scaled")
    assert session.state.stage == session.state.controls == ""
    for words in "fornt", "is not one of view, front", "controls = &#x27;n&#x27;":
        assert words in text_of(session, "problems")


def test_a_lesson_sets_no_scene_until_asked_and_keeps_the_stage(room):
    session = open_session(room, tab="lessons", show="view", controls="N", B="5", method="scaled")
    assert ask(session, ("begin", "why-n-barely-helps"))["lesson"]["isBegun"]
    assert (session.state.tab, session.state.B) == ("lessons", 5)
    ask(session, ("scene", "why-n-barely-helps/1"))
    state = session.state
    assert (state.model, state.tab, state.stage, state.controls) == (
        *(Model(N=10**8), "front", "view", "N"),
    )
    assert (
        "is not one of 0, 1" in ask(session, ("scene", "why-n-barely-helps/2"))["html"]["problems"]
    )


def test_a_link_to_a_lesson_keeps_the_view_that_it_opened_in_the_release(room):
    assert open_session(room, lesson="drift", method="scaled").state.tab == "front"


def test_the_individuals_in_the_front_are_those_of_an_exact_wave():
    """With B = 8, the density is 1 / (1 + exp(k x)), and k is 2 over the width."""
    model = Model(B=8, N=10**6)
    exact = model.N * model.width / 2 * 2.302585  # The integral up to 90% is ln(10) / k.
    assert individuals_in_front(model) == pytest.approx(exact, rel=0.01)
    assert individuals_in_front(Model(A=-0.8)) is None


def test_the_first_screen_has_biology_first_and_no_words_of_our_methods(room):
    assert ["Fig." in name for name in PRESETS] == sorted("Fig." in name for name in PRESETS)
    assert next(iter(PRESETS.values())) == PageState().model
    session = open_session(room, tab="compare", A="4", pin="0_1_0_0.05_0.001_1e4", method="scaled")
    assert [side.name for side in sides_of(session.visit.models)] == ["Fully-pushed", "Pulled"]
    said = " ".join(text for (part, *_), text in session._out._sent.items() if part == "html")
    assert "twin" not in said and "real lattice" not in said


def test_the_page_s_button_gives_a_handout_with_the_room_s_lessons(room, monkeypatch):
    """``tests/browser/test_handout.py`` opens a real one."""
    made = Handout(str(room.lessons).encode(), [], [], [])
    monkeypatch.setattr(downloads, "handout_of", lambda folders: folders == room.lessons and made)
    session = Session(room, PageState(), {"method": "scaled"}, lambda: True)
    (request,) = set(re.findall(r'value="([^"]*)">Download the handout', ask(session)["page"]))
    assert request.endswith(".html") and saved(session, request) == made.content
    assert session._out._sent["visible", "saving"] is False


def test_no_setting_hides_a_method_of_panel_s():
    assert not PageState._options.keys() & dir(pn.viewable.Viewer) and callable(Explorer().show)
