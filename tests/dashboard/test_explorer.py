"""The component as a script sees it."""

import json
import re
import subprocess
import sys

import panel as pn
import param
import pytest

from explorer import Explorer, InputError, Model
from explorer.dashboard import links
from explorer.dashboard.assembly import PageState
from explorer.dashboard.transport.bundling import bundle
from explorer.dashboard.transport.session import Session
from tests.dashboard.asking import ask


def test_its_parameters_are_the_model_s():
    app = Explorer(A=4.5, r0=0.01, N=1e6)
    assert app.model == Model(A=4.5, r0=0.01, N=10**6) == Explorer(app.model).model
    assert type(app.N) is int and app.estimate is None and Explorer().model == Model()
    assert isinstance(app.param["A"], param.Number) and app.param["A"].bounds == (-0.9, 12)


def test_the_model_can_be_watched_and_bound():
    app, seen = Explorer(A=1, m0=0.5), []
    app.param.watch(lambda *_: seen.append((app.A, app.model.A)), ["A", "model"])
    bound = pn.bind(lambda model: model.A, app.param.model)
    app.param.update(A=4, m0=0.1)  # Impossible if A went in first.
    app.A, app.tab = 4, "theory"
    assert seen == [(4, 4)] and bound() == 4
    with app.param.update(A=2):
        assert app.model.A == 2
    app.param.trigger("model")
    assert seen[1:] == [(2, 2), (4, 4), (4, 4)]
    app.param.watch(lambda _: setattr(app, "B", 5), "seed")
    app.param.trigger("seed")
    app.param.update({"b": 2}.items())
    assert (app.model.B, app.model.b) == (5, 2)


@pytest.mark.parametrize(
    "bad",
    [
        {"A": 99},
        {"A": "2"},
        {"A": None},
        {"N": 10.5},
        {"m0": 0.5},
        {"seed": -1},
        {"tab": "x"},
        {"pin": 3},
    ],
    ids=str,
)
def test_a_bad_value_changes_nothing(bad):
    app = Explorer(A=4)
    before = app.param.values()
    app.param.watch(pytest.fail, list(before))
    for change in (
        lambda: setattr(app, *next(iter(bad.items()))),
        lambda: app.param.update({"B": 1} | bad),
        lambda: Explorer(**{"A": 4} | bad),
    ):
        with pytest.raises(InputError):
            change()
    assert app.param.values() == before


def test_what_is_no_setting():
    with pytest.raises(InputError, match="'no_such_setting' is not a setting"):
        Explorer(no_such_setting=1)
    for name in "model", "estimate":
        with pytest.raises(TypeError, match="read-only"):
            setattr(Explorer(), name, None)


def test_a_widget_drives_it_even_after_a_drag():
    size = pn.widgets.Select(options=[1e4, 1e5, 1e6], value=1e5)
    app = Explorer(N=size)
    assert app.model.N == 10**5
    links.apply(app, {"N": "500"})
    assert app.N == 500
    size.value = 1e6
    assert app.model.N == 10**6


def test_a_widget_made_from_it_follows_both_ways():
    app = Explorer()
    slider = pn.widgets.FloatSlider.from_param(app.param.A)
    slider.value = 3
    assert app.model.A == 3
    app.A = 2
    assert slider.value == 2


def test_layout_options_work_as_in_panel():
    app = Explorer(height=800, visible=False)
    (shown,) = pn.Column(app)
    app.height = 900
    assert (shown.height, shown.visible, app.height) == (900, False, 900)
    with pytest.raises(InputError, match="height"):
        Explorer(height=-1)


def two_values(name):
    declared = PageState.param[name]
    if isinstance(declared, param.Selector):
        return list(declared.objects)[:2]
    if isinstance(declared, param.Number):
        low, high = declared.bounds
        return [low, high or 2] if isinstance(declared, param.Integer) else [low, (low + high) / 2]
    special = {
        "pin": [None, Model(A=2)],
        "keep": ["", "2_1_0_0.05_0.001_10000"],
        "stage": ["", "front,phase"],
        "controls": ["", "A,N"],
        "growth": ["", "0.1*(1-rho)"],
        "introductions": ["", "200:tip"],
        "habitat": ["pass", "3x1:DAC"],
    }
    return special.get(name, ["0.1", "0.2"])


@pytest.mark.parametrize("name", [*PageState._options, "height"])
def test_a_widget_can_drive_any_setting(name):
    first, second = values = [700, 800] if name == "height" else two_values(name)
    widget = pn.widgets.Select(options=dict(zip("ab", values, strict=True)))
    app = Explorer(**{name: widget})
    assert getattr(app, name) == first
    widget.value = second
    assert getattr(app, name) == second


def test_a_subclass_has_parameters_of_its_own():
    class Course(Explorer):
        week = param.Integer(1, bounds=(1, 12))
        title = param.String("Drift", constant=True)
        go = param.Event()

    app, seen = Course(week=2, title="Surfing", A=3), []
    app.param.watch(
        lambda *events: seen.append({each.name for each in events}), ["week", "A", "go"]
    )
    app.week = 3
    app.param.update(week=4, A=1)
    app.param.trigger("go")
    assert seen == [{"week"}, {"week", "A"}, {"go"}] and not app.go
    for bad in {"week": 13, "A": 2}, {"week": 5, "A": 99}:
        with pytest.raises(InputError):
            app.param.update(bad)
    with pytest.raises(TypeError):
        app.title = "Other"
    assert (app.week, app.title, app.model.A) == (4, "Surfing", 1)


def test_a_subclass_may_declare_a_setting_anew_and_its_control_follows(room):
    class Course(Explorer):
        A = param.Number(0, bounds=(0, 5), label="Crowding")
        method = param.Selector(objects=["auto", "scaled"])

    page = ask(Session(room, Course(), {}, bool))["page"]
    assert re.search(r'aria-label="Crowding A"\s+min="0" max="5"', page)
    assert '<option value="scaled">' in page and '<option value="fit">' not in page


def test_layout_options_are_parameters():
    app = Explorer()
    (shown,) = pn.Column(app)
    with app.param.update(height=800, A=2):
        assert (shown.height, app.model.A, shown.sizing_mode) == (800, 2, "stretch_width")
    assert (shown.height, app.model.A) == (None, 0)


GUEST = """
import logging, sys, types, panel as pn
from bokeh.document import Document
from explorer import Explorer
from explorer.dashboard.assembly import the_room

def settings():
    names = "asyncio", "bokeh.server.views.ws", "panel.io.document"
    return sys.getswitchinterval(), [list(logging.getLogger(name).filters) for name in names]

before, document = settings(), Document()
document._session_context = lambda: types.SimpleNamespace(id="a", session=None, request=None)
pn.Column(Explorer()).get_root(document)
the_room().ready.wait()
assert settings() == before, settings()
"""


@pytest.mark.slow
def test_in_a_host_s_app_it_leaves_the_interpreter_and_the_loggers_alone():
    subprocess.run([sys.executable, "-c", GUEST], check=True)


def test_it_needs_no_import_map_and_can_answer_by_a_property():
    """As marimo requires. ``verification/marimo_host.py`` tries the real one."""
    bridge = Explorer(method="scaled").__panel__()
    assert not re.search(r"^import ", bundle("main"), re.MULTILINE)
    bridge._handle_msg({"client": "one", "byProperty": True})
    assert bridge.answer[0] == "one" and json.loads(bridge.answer[1])["interval"]


def test_an_update_with_an_unknown_name_leaves_the_model_in_step():
    app = Explorer()
    with pytest.raises(ValueError, match="no_such_setting"):
        app.param.update(B=1, no_such_setting=2)
    app.seed = 2
    assert app.B == app.model.B
    links.apply(app, {"B": "3"})
    assert app.B == app.model.B == 3


def test_a_subclass_s_method_never_sees_a_refused_value_or_a_stale_model():
    seen = []

    class Course(Explorer):
        @param.depends("A", watch=True)
        def note(self):
            seen.append((self.A, self.model.A))

    app = Course(m0=0.5)
    with pytest.raises(InputError):
        app.A = 4
    app.param.update(A=3, m0=0.1)
    assert seen == [(3, 3)]


def test_a_script_s_value_takes_a_widget_s_place_unless_it_is_refused():
    slider = pn.widgets.FloatSlider(start=0, end=5)
    app = Explorer(A=slider)
    with pytest.raises(InputError):
        app.A = 99
    slider.value = 1
    assert app.model.A == 1
    app.A = 2
    slider.value = 3
    assert app.model.A == 2


def test_a_watcher_hears_of_each_change_once():
    app, seen = Explorer(pin=Model(A=1)), []
    app.param.watch(lambda event: seen.append(event.new), "pin", onlychanged=False)
    app.pin = Model(A=2)
    assert seen == [Model(A=2)]
