"""Points without a result, repeats, and a results file that is in use."""

import csv
import errno
import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from explorer import InputError, estimate, sweep
from explorer.cli import main
from explorer.support import files
from explorer.sweeps import task as job
from tests.sweeps.common import DEFAULTS, HERE, OPTIONS, rows_of


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out.csv"


def test_a_point_that_runs_out_of_time_says_so(points, out, capsys):
    points.write_text("A,N\n1.5,1e9\n")
    flags = "--out", str(out), "--seconds", "0.01", "--workers", "1", "--json"
    assert main(["sweep", str(points), *flags]) == 1
    printed = capsys.readouterr()
    assert json.loads(printed.out)["unfinished"] == 1 and "Point 1 is not finished" in printed.err
    assert "Not finished" in rows_of(out)[0]["warnings"]


@pytest.mark.slow
def test_empty_rows_of_format_1_are_redone(out):
    """The stored file was written with a cold cache by version 0.1, so never edit it."""
    shutil.copy(HERE / "format-1-empty-results.csv", out)
    found = sweep(HERE / "format-1-points.csv", out, seconds=0.5)
    assert [(bool(each.ne), each.seed) for each in found] == [(True, 4)] * 2
    assert [float(row["ne"]) for row in rows_of(out)] == [each.ne for each in found]


def test_a_run_that_met_its_goal_without_an_ne_is_finished(points, out):
    found = sweep(points, out, **OPTIONS | {"replicates": 2})
    assert (
        found[0].ne is None and found[0].speed and not any([each.is_unfinished for each in found])
    )


def test_a_point_that_fails_ends_no_other(points, out, monkeypatch):
    run = job.wait_for
    with monkeypatch.context() as broken:
        broken.setattr(job, "wait_for", lambda m, *a: run(m, *a) if m.result.model.A else 1 / 0)
        found = sweep(points, out, **OPTIONS)
    assert "ZeroDivisionError" in found[0].warnings[-1] and all(each.ne for each in found[1:])
    again = sweep(points, out, **OPTIONS)
    assert again[0].ne and not again[0].is_unfinished


def test_repeats_get_seeds_of_their_own(points, out):
    points.write_text("A,rep\n1,1\n1,2\n2,1\n1,3\n")
    found = sweep(points, out, **OPTIONS)
    assert len({each.ne for each in found}) == 4 and found[0].seed == found[2].seed == 4
    assert found[3].ne == estimate(found[3].model, replicates=6, seed=found[3].seed).ne
    whole, lines = rows_of(out), out.read_text().splitlines(keepends=True)
    out.write_text(lines[0] + lines[4])  # On a cluster, a repeat may be the first to finish.
    sweep(points, out, defaults=DEFAULTS, replicates=6)
    assert rows_of(out) == whole


def test_a_repeated_seed_is_named(points, out):
    points.write_text("A,seed\n1,7.0\n1,7\n1,NA\n1,4e+00\n")
    found = sweep(points, out, **OPTIONS)
    assert [each.seed for each in found] == [7, 7, 4, 4]
    named = [row["warnings"].partition("A repeat of point ")[2][:1] for row in rows_of(out)]
    assert named == ["", "1", "", "3"]


def test_repeats_of_format_1_resume_and_are_named(out):
    """The stored file holds two of three equal rows, as version 0.1 wrote them. Never edit it."""
    before = rows_of(Path(shutil.copy(HERE / "format-1-repeats-results.csv", out)))
    found = sweep(HERE / "format-1-repeats-points.csv", out, replicates=6, seed=4)
    after = rows_of(out)
    assert after[0] == before[0] and after[1] | {"warnings": ""} == before[1] | {"warnings": ""}
    assert "A repeat of point 1" in after[1]["warnings"] and found[2].ne != found[0].ne


def test_a_data_frame_is_a_table_of_points(out):
    N, seed = np.geomspace(32, 1024, 6)[3:5], [2**62 + 1, 5]
    frame = pd.DataFrame({"A": [1.125, 2], "N": N, "seed": seed, "site": ["a, b", None]})
    found = sweep(frame.set_index("A"), out, **OPTIONS)
    assert [(e.model.A, e.model.N, e.seed) for e in found] == [(1.125, 256, 2**62 + 1), (2, 512, 5)]
    stored = pd.read_csv(out)
    assert list(stored["ne"]) == pytest.approx(list(pd.DataFrame(found)["ne"]))
    assert stored["site"][0] == "a, b"


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (pd.DataFrame({"N": [100, 100.125]}), "Row 2, column N: N = 100.125 is not a whole"),
        (pd.DataFrame({"A": [1, None]}), "Row 2, column A: A is blank"),
        (pd.DataFrame({"A": [1, 2], "seed": [2**62 + 1, None]}), "may have lost digits"),
        (pd.DataFrame({"x": [1]}), "none of the columns"),
        (pd.DataFrame({"A": []}), "no points"),
        (12, "a file's name or a DataFrame, not int"),
    ],
)
def test_a_bad_data_frame_is_refused(table, words, out):
    with pytest.raises(InputError, match=words):
        sweep(table, out, **OPTIONS)


def test_results_resume_after_a_trip_through_r(points, out):
    found = sweep(points, out, **OPTIONS | {"replicates": 2, "seed": 10**5})
    with out.open(encoding="utf-8-sig", newline="") as file:
        rows = [[{"": "NA", "100000": "1e+05"}.get(x, x) for x in row] for row in csv.reader(file)]
    with out.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(rows)
    again = sweep(points, out, defaults=DEFAULTS, replicates=2)
    assert [(e.speed, e.seed, e.ne) for e in again] == [(e.speed, 10**5, None) for e in found]


def lock(monkeypatch, path, refusals):
    """As Windows does while a spreadsheet has the file open."""
    replace, left = files._replace, [refusals]

    def guarded(target, *rest):
        if target == path and left[0]:
            left[0] -= 1
            raise PermissionError(errno.EACCES, "Access is denied")
        return replace(target, *rest)

    monkeypatch.setattr(files, "_replace", guarded)


@pytest.mark.slow
@pytest.mark.parametrize("refusals", [3, 16])
def test_a_file_that_is_in_use_for_a_while(points, out, monkeypatch, capsys, refusals):
    lock(monkeypatch, out, refusals)
    sweep(points, out, **OPTIONS)
    assert len(rows_of(out)) == 12 and not list(out.parent.glob("*.pending"))
    assert capsys.readouterr().err.count("results wait in") == 1


def test_a_file_that_stays_in_use_loses_nothing(points, out, monkeypatch):
    with monkeypatch.context() as windows:
        lock(windows, out, 10**6)
        windows.setattr(files, "PATIENCE", 0.2)
        with pytest.raises(InputError, match=r"safe in out\.csv\.pending"):
            sweep(points, out, **OPTIONS)
    monkeypatch.setattr(job, "wait_for", lambda *_: pytest.fail("a point was redone"))
    sweep(points, out, **OPTIONS)
    assert len(rows_of(out)) == 12 and not list(out.parent.glob("*.pending"))


def test_a_run_s_course_waits_for_its_file_too(out, monkeypatch):
    lock(monkeypatch, out, 2)
    assert main(["simulate", "--generations", "10", "--out", str(out)]) == 0
    assert len(rows_of(out)) == 11
