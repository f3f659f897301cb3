import itertools
import subprocess
import sys
from dataclasses import replace

import pytest
from filelock import FileLock

from explorer import FormulaModel, InputError, Model, estimate, sweep
from explorer.cli import main
from explorer.sweeps import task as job
from tests.sweeps.common import DEFAULTS, HERE, OPTIONS, rows_of, wait_for_rows


def test_each_row_is_an_estimate_with_its_labels(points, tmp_path):
    found = sweep(points, tmp_path / "out.csv", **OPTIONS)
    rows = rows_of(tmp_path / "out.csv")
    alone = estimate(replace(DEFAULTS, A=0.5), replicates=6, seed=4)
    assert len(rows) == 12 and float(rows[2]["ne"]) == found[2].ne == alone.ne
    assert (rows[2]["note"], rows[2]["input_ne"], rows[2]["m0"]) == ("'=1+2", "é, 2", "0.1")


@pytest.mark.slow
def test_a_killed_sweep_resumes_without_loss_or_duplicates(points, tmp_path):
    out = tmp_path / "out.csv"
    flags = ["--m0", "0.1", "--r0", "0.02", "--N", "1000", "--replicates", "12"]
    command = [sys.executable, "-m", "explorer", "sweep", points, "--out", out, *flags]
    with subprocess.Popen(command) as process:
        wait_for_rows(out, 2)
        process.kill()
    kept = out.read_text(encoding="utf-8-sig").splitlines()
    assert 3 <= len(kept) < 13
    subprocess.run(command, check=True, capture_output=True)  # It finds its own seed again.
    assert out.read_text(encoding="utf-8-sig").splitlines()[: len(kept)] == kept
    seed = int(rows_of(out)[0]["seed"])
    sweep(points, tmp_path / "whole.csv", defaults=DEFAULTS, replicates=12, seed=seed)
    assert rows_of(out) == rows_of(tmp_path / "whole.csv")


@pytest.mark.slow
@pytest.mark.parametrize(
    "change", [{"seed": 5}, {"replicates": 7}, {"method": "fit"}, {"defaults": Model()}]
)
def test_a_different_sweep_is_never_overwritten(points, tmp_path, change):
    out = tmp_path / "out.csv"
    sweep(points, out, **OPTIONS)
    before = out.read_bytes()
    with pytest.raises(InputError, match="different sweep"):
        sweep(points, out, **OPTIONS | change)
    assert out.read_bytes() == before


def test_other_files_are_left_alone(points, tmp_path):
    before = points.read_bytes()
    with pytest.raises(InputError, match="something other than results"):
        sweep(points, points, **OPTIONS)
    assert points.read_bytes() == before
    with FileLock(tmp_path / ".out.csv.lock"), pytest.raises(InputError, match="Another sweep"):
        sweep(points, tmp_path / "out.csv", **OPTIONS)


def test_every_row_is_checked_before_any_work(points, tmp_path, monkeypatch):
    monkeypatch.setattr(job, "wait_for", lambda *_: pytest.fail("work began"))
    points.write_text("A\n1\n2\n99\n")
    with pytest.raises(InputError, match="Row 4, column A"):
        sweep(points, tmp_path / "out.csv")
    points.write_bytes(b"A\n" + b" " * 5_000_000)
    with pytest.raises(InputError, match="limit of 5 MB"):
        sweep(points, tmp_path / "out.csv")
    assert not (tmp_path / "out.csv").exists()


def test_results_of_format_1_resume(tmp_path):
    """The stored file holds the first of two points. It must stay readable, so never edit it."""
    stored, out = (HERE / "format-1-results.csv").read_bytes(), tmp_path / "out.csv"
    out.write_bytes(stored)
    found = sweep(HERE / "format-1-points.csv", out, replicates=6)
    assert out.read_bytes().startswith(stored) and [each.seed for each in found] == [4, 4]
    out.write_bytes(stored.replace(b",1,north", b",3,north"))
    with pytest.raises(InputError, match="newer release"):
        sweep(HERE / "format-1-points.csv", out, replicates=6)


def test_a_list_of_models_needs_no_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    models = [DEFAULTS, FormulaModel(growth="0.02 * (1 - rho^2)", N=1000)]
    found = sweep(models, replicates=6, seed=4)
    assert [each.ne for each in found] == [estimate(x, replicates=6, seed=4).ne for x in models]
    assert found.to_dict()["out"] is None and not list(tmp_path.iterdir())
    saved = sweep(iter(models), "out.csv", replicates=6, seed=4)
    assert [float(row["ne"]) for row in rows_of(tmp_path / "out.csv")] == [x.ne for x in saved]


@pytest.mark.parametrize(
    ("models", "more", "words"),
    [
        ([], {}, "from 1 to 10,000 models"),
        (itertools.repeat(DEFAULTS), {}, "from 1 to 10,000 models"),
        ([DEFAULTS, 3], {}, "Point 2"),
        ([DEFAULTS], {"defaults": DEFAULTS}, "go with a table"),
    ],
)
def test_a_bad_list_is_refused(models, more, words):
    with pytest.raises(InputError, match=words):
        sweep(models, **more)


def test_a_half_finished_sweep_of_the_earlier_default_method_resumes_with_it(tmp_path):
    """The stored file was written by version 0.5, so never edit it."""
    stored, out = (HERE / "format-1-half-results.csv").read_bytes(), tmp_path / "out.csv"
    out.write_bytes(stored)
    points = str(HERE / "format-1-half-points.csv")
    assert main(["sweep", points, "--out", str(out), "--replicates", "6"]) == 0
    found = sweep(points, out, replicates=6)
    assert out.read_bytes().startswith(stored) and [x.method for x in found] == ["lattice"] * 2
    assert found[1].ne == pytest.approx(6120.107)  # As that version went on to find.
