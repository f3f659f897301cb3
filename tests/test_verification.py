"""What runs the long checks, with stand-ins for the checks themselves."""

import importlib
from pathlib import Path

import pytest

from verification import __main__ as command
from verification.common import Report

ROOT = Path(__file__).parents[1]
MODULES = [
    f"{folder}.{path.stem}"
    for folder in ("verification", "benchmarks")
    for path in sorted((ROOT / folder).glob("[a-z]*.py"))
]
# Every column that the figure reads.
ROW = {"regime": "pulled", "ne": 0.95, "ratio": 1.0, "error": 0.1, "gap": 0.0}
ROW |= {"doubled": "box", "run": 1, "model": "A = 0"}


@pytest.fixture
def ran(monkeypatch, tmp_path):
    """Each check that has been run, with its arguments."""
    calls = {}

    def stand_in(name):
        def check(*arguments):
            calls[name] = arguments
            return Report([ROW], {"it ran": True})

        return check

    monkeypatch.setattr(command, "RESULTS", tmp_path / "results")
    for checks in command.CHECKS, command.CHECKS_OF_TABLE:
        for name in checks:
            monkeypatch.setitem(checks, name, stand_in(name))
    return calls


@pytest.mark.parametrize("name", [*MODULES, "benchmarks.__main__"])
def test_every_check_and_benchmark_can_be_imported(name):
    importlib.import_module(name)


def test_without_the_table_the_rest_run_and_the_figure_is_kept(ran, tmp_path, capsys):
    figure = tmp_path / "figure.png"
    figure.write_bytes(b"as it was")
    assert command.main(["--figure", str(figure)]) == 0
    *_, of_figure, last = capsys.readouterr().out.splitlines()
    assert list(ran) == list(command.CHECKS) and figure.read_bytes() == b"as it was"
    assert of_figure.endswith("no results of: published.")
    assert "lack of data: published, published-auto, published-prediction." in last


def test_with_the_table_all_run_and_the_figure_is_drawn(ran, tmp_path, capsys):
    table, figure = tmp_path / "table.csv", tmp_path / "figure.png"
    table.touch()
    assert command.main(["--published", str(table), "--figure", str(figure)]) == 0
    assert list(ran) == [*command.CHECKS_OF_TABLE, *command.CHECKS] and ran["published"] == (table,)
    assert figure.read_bytes().startswith(b"\x89PNG") and "Left out" not in capsys.readouterr().out


def test_only_runs_what_it_names_and_a_false_claim_fails(ran, monkeypatch, capsys):
    monkeypatch.setitem(command.CHECKS, "twin", lambda: Report(claims={"it holds": False}))
    assert command.main(["--only", "twin", "tables"]) == 1
    out = capsys.readouterr().out
    assert list(ran) == ["tables"] and "FAIL it holds" in out and "Left out" not in out


@pytest.mark.parametrize("flags", ["--only twin published-auto", "--published no-such.csv"])
def test_a_table_that_is_asked_for_and_missing_is_an_error(ran, flags, capsys):
    with pytest.raises(SystemExit) as ending:
        command.main(flags.split())
    assert ending.value.code == 2 and not ran and "error: " in capsys.readouterr().err
