"""The component as a script sees it."""

import panel as pn
import param
import pytest

from explorer import Explorer, InputError, Model
from explorer.dashboard import links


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
    with pytest.raises(InputError, match="'C' is not a setting"):
        Explorer(C=1)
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
