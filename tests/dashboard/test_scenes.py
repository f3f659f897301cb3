"""What each view opens on, and that no scene costs the visitor their own settings."""

from urllib.parse import parse_qsl

import pytest

from explorer import Explorer, InputError, Model
from explorer.dashboard import links
from explorer.dashboard.assembly import TABS, PageState
from explorer.dashboard.views.front import plane
from explorer.dashboard.views.front.route import PULLED, PUSHED
from explorer.model.typed import FormulaModel
from tests.dashboard.asking import ask, open_session

OWN, TYPED = Model(A=2, N=5000), FormulaModel(migration="0.1 + rho/10")
SCENES = [(tab.place.key, name) for tab in TABS for name in tab.presets]
OLD_MODEL = "A=0&b=1&B=0&m0=0.05&r0=0.001&N=10000&seed=1"  # As earlier releases wrote it.


def opened(query):
    state = PageState()
    assert links.follow(state, dict(parse_qsl(query, keep_blank_values=True))) == []
    return state


def reloaded(state):
    return opened(links.query(state, {}))


def test_views_open_on_their_scenes_and_leave_nothing_behind():
    state, shown = PageState(), {}
    for tab in [*state._places, "front"]:
        state = reloaded(state)
        state.tab = tab
        shown[tab] = state.model, state.pin, state.s
        assert state._settings() == opened(f"tab={tab}")._settings()
        assert state._settings() == Explorer(tab=tab)._settings()
    assert shown["route"] == (PUSHED, PULLED, 0)
    assert shown["plane"] == (plane.PUSHED, plane.PULLED, 0)
    assert shown["diagram"] == (Model(A=1.5, N=10**6), None, 0)
    assert shown["compare"][1] and shown["selection"][1] and shown["selection"][2] < 0
    assert links.query(state, {}) == OLD_MODEL


@pytest.mark.parametrize(("tab", "name"), SCENES)
def test_no_button_costs_the_visitor_their_settings_even_after_a_reload(tab, name):
    state = Explorer(TYPED, pin=OWN, s=1e-4, keep=[OWN])
    before = state._settings()
    state.tab = tab
    scene = next(each for each in TABS if each.place.key == tab).presets[name]
    state._show(scene)
    again = reloaded(state)
    assert again._settings() == state._settings() and again.model != TYPED
    for each in state, again:
        each.tab = "front"
        assert each._settings() == before


def test_a_model_that_is_changed_anywhere_is_the_visitor_s_everywhere():
    state = opened("tab=diagram")
    state.A = 3
    for tab in state._places:
        state.tab = tab
        own_rate = {"r0": 0.05} if tab == "plane" else {}  # The visitor has not touched that.
        assert state.model == Model(A=3, N=10**6, **own_rate)


def test_a_change_that_comes_with_another_view_is_made_to_the_model_that_was_showing():
    state = opened("tab=route&A=6&m0=0.02&own.A=0&own.m0=0.5")
    assert links.apply(state, {"tab": "front", "A": "9"}) == []
    assert state.model == Model(A=9, m0=0.02)


def test_another_change_in_a_scene_stays_and_leaves_the_model_alone():
    state = opened("tab=route")
    state.distance = 50
    state.tab = "front"
    assert (state.model, state.pin, state.distance) == (Model(), None, 50)
    state.tab = "route"
    assert (state.model, state.distance) == (PUSHED, 50)


@pytest.mark.parametrize("tab", ["route", "compare"])
@pytest.mark.parametrize(
    ("model", "rival"),
    [
        (OWN, Model(N=5000)),
        (Model(N=5000), Model(A=3, N=5000)),
        (Model(m0=0.5), Model(B=9, m0=0.5)),
        (FormulaModel(migration="0.2"), None),
    ],
)
def test_the_visitor_s_model_is_paired_with_one_that_differs_only_in_feedback(tab, model, rival):
    state = Explorer(model)
    state.tab = tab
    assert (state.model, state.pin) == (model, rival)
    state.N = 700
    state.tab = "front"
    assert state.pin is None


def test_selection_is_not_neutral_for_the_visitor_s_model():
    state = Explorer(OWN)
    state.tab = "selection"
    assert state.model == OWN and state.s > 0
    state.tab = "surfing"
    assert state.s == 0


@pytest.mark.parametrize("tab", PageState._places)
@pytest.mark.parametrize("model", [OLD_MODEL, "A=0", "pin=1_1_0_0.05_0.001_1e4"])
def test_a_link_that_names_a_model_takes_no_view_s_defaults(tab, model):
    assert opened(f"tab={tab}&{model}")._settings() == opened(model)._settings() | {"tab": tab}


def test_nor_does_it_in_an_app_that_starts_on_a_scene():
    app = Explorer(tab="route")
    links.follow(app, dict(parse_qsl(f"tab=route&{OLD_MODEL}")))
    assert app._settings() == opened(f"tab=route&{OLD_MODEL}")._settings()


def test_a_link_s_value_holds_even_if_it_is_the_plain_default():
    state = opened("show=land&distance=80")
    assert (state.tab, state.model, state.distance) == ("route", PUSHED, 80)


def test_a_refused_change_leaves_the_scene_as_it_was():
    state = opened("tab=route")
    before = links.query(state, {})
    for change in {"m0": 0.5}, {"tab": "front", "A": 12, "m0": 0.5}:
        with pytest.raises(InputError):
            state.param.update(change)
        assert links.query(state, {}) == before


@pytest.mark.parametrize(
    "own", ["own.A=99", "own.m0=0.5", "own.growth=rho", "own.x=1", "own.tab=plane", "own.s=50"]
)
def test_a_mistyped_own_setting_never_traps_the_visitor(own):
    state = PageState()
    links.apply(state, dict(parse_qsl(f"tab=route&A=6&trait=dispersal&{own}")))
    state.tab = "front"
    assert (state.tab, state.model, state.s) == ("front", Model(A=6), 0)


@pytest.mark.parametrize(
    "query", ["tab=plane", "tab=route&distance=40", "show=land", "tab=route&N=99&own.N=77", "A=1"]
)
def test_a_lesson_shows_what_its_link_does_and_then_gives_the_model_back(
    room, tmp_path, monkeypatch, query
):
    (tmp_path / "one.md").write_text(f"# One\n\n[Go](?{query})")
    monkeypatch.setattr(room, "lessons", [tmp_path])
    session = open_session(room, A="2", N="5000", method="scaled", tab="lessons")
    state = session.state
    ask(session, ("begin", "one"))
    assert state._settings() == opened(f"{query}&lesson=one")._settings()
    model = state.model
    ask(session, ("tab", "diagram"))  # A lesson may send the student to another view.
    assert state.model == model
    ask(session, ("lesson", ""), ("tab", "lessons"))
    assert (state.model, state.pin, state.method) == (OWN, None, "scaled")


def test_the_address_follows_a_change_that_only_makes_a_scene_the_visitor_s_own(room):
    session = open_session(room, tab="diagram")
    assert "own." not in ask(session, ("A", "1.5"))["query"]
