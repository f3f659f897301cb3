"""Each view's command and script, which must give what the view shows."""

import ast
import json
import shlex
from html import unescape

import pytest

from explorer import FormulaModel
from explorer.cli import main
from explorer.dashboard.calls import Call
from tests.dashboard.asking import open_session, text_of, until

SMALL = {"m0": "0.2", "r0": "0.1", "N": "200", "seed": "5"}
# For each view: its link, the results that it shows, and a field to compare them by.
VIEWS = {
    "route": (
        {"distance": "12", "introductions": "20:tip,30:2", "pin": "1_1_0_0.1_0.1_100"},
        lambda view: view.found,
        "heterozygosity",
    ),
    "genealogy": ({}, lambda view: [view.found], "pair_time"),
    "selection": ({"s": "-0.01"}, lambda view: [x[0] for x in view.points], "probability"),
    "compare": (
        {"pin": "1_1_0_0.1_0.1_300"},
        lambda view: [view.visit.estimate, view.visit.pinned],
        "ne",
    ),
    "classify": ({"capacity": "1000"}, lambda view: [view.by_hand.verdict], "nu_high"),
}


def printed(session, capsys):
    """The results of the page's commands, once those of its script have been found the same."""
    for line in unescape(text_of(session, "command")).splitlines():
        assert "'" not in line and main([*shlex.split(line)[1:], "--json"]) == 0
    by_command = [json.loads(line) for line in capsys.readouterr().out.splitlines()]
    exec(unescape(text_of(session, "python")), {})
    by_script = map(ast.literal_eval, capsys.readouterr().out.splitlines())
    assert [x | {"seconds": 0} for x in by_script] == [x | {"seconds": 0} for x in by_command]
    return by_command


@pytest.mark.slow
@pytest.mark.parametrize("tab", VIEWS)
def test_a_view_s_command_repeats_that_view(room, capsys, tab):
    link, shown, name = VIEWS[tab]
    session = open_session(room, tab=tab, **SMALL | link)
    view = session._tabs[tab]
    until(lambda: all(getattr(each, name, None) for each in shown(view)), session)
    assert [x[name] for x in printed(session, capsys)] == [getattr(x, name) for x in shown(view)]


@pytest.mark.slow
def test_a_table_s_command_repeats_its_speeds(room, capsys):
    session = open_session(room, tab="classify", table="example", skip="30")
    groups = session._tabs["classify"].speeds
    until(lambda: groups.groups, session)
    (found,) = printed(session, capsys)
    assert [x["speed"] for x in found["groups"]] == [x.speed for x in groups.groups]


def test_the_map_s_command_invades_its_scene_and_the_lessons_have_none(room):
    command = text_of(open_session(room, tab="plane", **SMALL), "command")
    assert command.startswith("front-explorer invade dish --A 0")
    assert not open_session(room, tab="lessons")._out._sent["visible", "calls"]


def test_a_command_has_quotes_that_every_shell_takes_and_runs_no_user_s_text():
    command = Call.of("estimate", FormulaModel(growth="0.1 * (1 - rho^2)")).command
    assert '--growth "0.1 * (1 - rho^2)"' in command
    assert Call.of("measure", "my plates.csv").command.endswith('measure "my plates.csv"')
    for name in "$(touch x).csv", 'a" & b.csv', "%PATH%.csv", "`x`":
        assert Call.of("measure", name, control=name).command.endswith("NAME --control NAME")
