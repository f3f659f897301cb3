"""Files are written whole or not at all, and a partial result says that it is one."""

import csv
import errno
import json
import os
import subprocess
import sys
import threading

import pandas as pd
import pytest
import tskit

from explorer import InputError, Layout, Model, genealogy, sweep
from explorer.cli import main
from explorer.jobs import waiting
from explorer.support.files import write_whole

resource = pytest.importorskip("resource", reason="Windows has no limit on a file's size.")
QUICK = "--m0", "0.1", "--r0", "0.05", "--N", "300", "--seed", "1"
SECTORS = "sectors", *QUICK, "--width", "8", "--generations", "300"


@pytest.fixture
def full_disk():
    def fill():
        resource.setrlimit(resource.RLIMIT_FSIZE, (4096, before[1]))

    def free():
        resource.setrlimit(resource.RLIMIT_FSIZE, before)

    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    yield fill, free
    free()


@pytest.mark.parametrize(
    "words",
    [
        (*SECTORS, "--out", "old.csv", "--plot", "old.svg"),
        ("genealogy", *QUICK, "--trees", "30", "--out", "old.nwk"),
        ("theory", "--out", "old.csv"),
    ],
    ids=lambda words: words[0],
)
def test_a_failed_write_leaves_the_earlier_file(words, full_disk, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert main(words) == 0
    earlier, (fill, free) = {path: path.read_bytes() for path in tmp_path.iterdir()}, full_disk
    fill()
    status = main(words)
    free()
    assert status == 2 and "Cannot write old." in capsys.readouterr().err
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == earlier


def test_a_file_that_cannot_be_replaced_is_overwritten_or_restored(
    full_disk, tmp_path, monkeypatch
):
    def refuse(*_):
        raise PermissionError(errno.EACCES, "Permission denied")

    path, (fill, free) = tmp_path / "mounted", full_disk
    path.write_bytes(b"a longer text")
    monkeypatch.setattr(os, "chown", refuse)
    write_whole(path, b"earlier")
    fill()
    with pytest.raises(InputError):
        write_whole(path, bytes(5000))
    free()
    assert list(tmp_path.iterdir()) == [path] and path.read_bytes() == b"earlier"


WRITERS = {
    "layout": lambda path: Layout(columns={"t": "time", "x": "position"}).save(path),
    "sweep": lambda path: sweep(pd.DataFrame({"N": [300], "r0": [0.05]}), path, replicates=3),
    "trees": lambda path: genealogy(Model(r0=0.05, N=300), trees=1).save(path),
}


@pytest.fixture(params=WRITERS)
def write(request):
    return WRITERS[request.param]


def test_a_link_and_its_file_s_permissions_and_group_stay_what_they_are(write, tmp_path):
    real, link = tmp_path / "real.nwk", tmp_path / "link.nwk"
    real.touch(0o600)
    link.symlink_to(real)
    group = 12345 if os.geteuid() == 0 else os.getgroups()[-1]
    os.chown(real, -1, group)
    write(link)
    after = real.stat()
    assert link.is_symlink() and after.st_size
    assert (after.st_mode & 0o777, after.st_gid) == (0o600, group)


def test_a_pipe_stays_a_pipe(write, tmp_path):
    pipe, heard = tmp_path / "pipe.nwk", []
    os.mkfifo(pipe)
    reader = threading.Thread(target=lambda: heard.append(pipe.read_bytes()), daemon=True)
    reader.start()
    write(pipe)
    reader.join(10)
    assert heard[0] and pipe.is_fifo() and list(tmp_path.iterdir()) == [pipe]


def test_a_read_only_file_and_a_loop_of_links_are_refused(write, tmp_path):
    kept, loop = tmp_path / "kept.nwk", tmp_path / "loop.nwk"
    kept.touch(0o444)
    loop.symlink_to(loop)
    for path, cause in (kept, "read-only"), (loop, "symbolic links"):
        with pytest.raises(InputError, match=f"Cannot write .*{cause}"):
            write(path)
    assert kept.read_bytes() == b""


@pytest.mark.parametrize(("mode", "earlier"), [("ab", "earlier, "), ("wb", "")], ids=[">>", ">"])
def test_standard_output_that_is_a_file_is_added_to(mode, earlier, tmp_path):
    script = (
        "import pathlib, explorer.support.files as f\nprint('note, ', end='')\n"
        "f.write_whole(pathlib.Path('/dev/stdout'), b'table')\nprint(', report')"
    )
    (tmp_path / "log").write_text("earlier, ")
    with (tmp_path / "log").open(mode) as log:
        subprocess.run([sys.executable, "-c", script], stdout=log, check=True)
    assert (tmp_path / "log").read_text() == f"{earlier}note, table, report\n"


@pytest.mark.parametrize("command", ["measure", "infer"])
def test_no_output_takes_the_place_of_the_input(command, tmp_path, capsys):
    table, alias = tmp_path / "table.csv", tmp_path / "alias.svg"
    table.write_text("replicate,time,position\n1,0,0\n1,1,1\n1,2,2\n")
    alias.hardlink_to(table)
    assert main([command, str(table), "--plot", str(alias)]) == 2
    assert "same file as the input" in capsys.readouterr().err


@pytest.fixture
def interrupted(monkeypatch, tmp_path, capsys):
    """Runs a command that meets Ctrl-C once some of its work is done, and gives its JSON."""
    wait_for = waiting.wait_for

    def impatiently(job, workers, _):
        def watch(share, _):
            if share > 0 and job.seconds > 0.2:
                raise KeyboardInterrupt

        return wait_for(job, workers, watch)

    def run(*words):
        assert main([*words, "--plot", "a.svg", "--json"]) == 130
        assert "interrupted = True" in (tmp_path / "a.svg").read_text(encoding="utf-8")
        report = json.loads(capsys.readouterr().out)
        assert report["interrupted"] is True and "partial" in report["warnings"][-1]

    monkeypatch.setattr("explorer.jobs.progress.wait_for", impatiently)
    monkeypatch.chdir(tmp_path)
    return run


@pytest.mark.slow
def test_a_partial_result_is_marked_wherever_it_goes(interrupted, tmp_path):
    endless = "--replicates", "10000"
    interrupted("estimate", *QUICK, *endless)
    interrupted("fixation", *QUICK, *endless, "--s", "0", "0.01")
    interrupted(*SECTORS, *endless, "--out", "a.csv")
    assert next(csv.DictReader((tmp_path / "a.csv").open()))["interrupted"] == "true"
    for name in "a.trees", "a.nwk":
        interrupted("genealogy", *QUICK, "--trees", "100000", "--out", name)
    assert tskit.load(tmp_path / "a.trees").metadata["interrupted"] is True
    assert (tmp_path / "a.nwk").read_text().startswith("[interrupted]")
