"""A verb's request is the one source of its arguments, flags, checks and controls."""

import dataclasses
import inspect
import warnings
from typing import Annotated

import param
import pytest

import explorer
from explorer import Explorer, InputError, Model
from explorer.cli.running import command_called, summaries
from explorer.dashboard import links
from explorer.dashboard.settings import parameter_for
from explorer.dashboard.views.controls import control
from explorer.jobs.progress import Forecast
from explorer.support.options import Choice, Number, Request, Whole

SMALL = Model(m0=0.1, r0=0.05, N=300)
VERBS = {name: command_called(name).request for name in summaries()}
VERBS = {name: request for name, request in VERBS.items() if request.options()}


class Asked(Request):
    count: Annotated[int, Whole("how many", 2, 9)] = 3
    share: Annotated[float | None, Number("how much", 0, 1)] = None
    way: Annotated[str, Choice("how", {"old": "The old one", "other": "Other"})] = "old"


def test_a_request_is_frozen_and_checked():
    assert vars(Asked.of({"count": 4.0, "else": 1})) == {"count": 4, "share": None, "way": "old"}
    assert Asked(way="old") == Asked() and len({Asked(), Asked()}) == 1
    for bad in {"count": 10}, {"count": None}, {"share": "x"}, {"way": "x"}:
        with pytest.raises(InputError, match=next(iter(bad))):
            Asked(**bad)
    with pytest.raises(dataclasses.FrozenInstanceError):
        Asked().count = 5


def test_an_option_gives_its_help_its_parameter_and_its_control():
    count, _, way = Asked.options().values()
    assert (count.summary, way.summary) == ("how many: 2 to 9 (3)", "how: old, other (old)")
    declared = parameter_for("count", count)
    assert (type(declared), declared.bounds, declared.default) == (param.Integer, (2, 9), 3)
    assert 'aria-label="Count"' in control("count", declared)
    assert '<option value="old">The old one</option>' in control("way", parameter_for("way", way))


@pytest.mark.parametrize("name", VERBS)
def test_a_verb_takes_what_its_request_declares_with_the_same_defaults(name):
    arguments = inspect.signature(getattr(explorer, name)).parameters
    taken = {k: x.default for k, x in arguments.items()}
    for key, option in VERBS[name].options().items():
        is_required = option.default is dataclasses.MISSING
        assert taken.pop(key) == (inspect.Parameter.empty if is_required else option.default), key
    assert taken.keys() <= {"model", "table", "habitat", "points", "defaults", "progress"}


@pytest.mark.parametrize(
    ("verb", "how"),
    [
        (explorer.estimate, {"replicates": 3}),
        (explorer.genealogy, {"trees": 2}),
        (explorer.fixation, {"replicates": 3}),
    ],
)
def test_the_real_lattice_has_one_name(verb, how):
    assert verb(SMALL, method="lattice", seed=1, **how).to_dict()["method"] == "lattice"
    with pytest.raises(explorer.InputError, match="lattice"):
        verb(SMALL, method="ancestry", **how)


def test_the_page_has_that_name_too_and_opens_a_link_with_the_earlier_one():
    app = Explorer()
    assert links.apply(app, {"method": "ancestry"}) == []
    assert app.method == Explorer(method="lattice").method == "lattice"


def test_auto_is_every_default_method():
    methods = [each.options().get("method") for each in VERBS.values()]
    assert [each.default for each in methods if each] == ["auto"] * 4 == [Explorer().method] * 4


@pytest.mark.parametrize(
    ("seconds", "progress", "limit", "printed", "warned"),
    [
        (50, True, None, False, False),
        (70, True, None, True, False),
        (70, False, None, False, True),
        (50, True, 10, True, False),
        (70, False, 10, False, False),
    ],
)
def test_the_one_rule_for_a_long_run(seconds, progress, limit, printed, warned, capsys):
    with warnings.catch_warnings(record=True, action="always") as caught:
        Forecast(seconds, "Ask for less.", runs=1).announce(8, progress, limit)
    assert ("Ask for less." in capsys.readouterr().err, bool(caught)) == (printed, warned)
