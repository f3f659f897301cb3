"""Dask on loopback, and the ways in which a cluster fails."""

import os
import subprocess
import sys
import threading
from contextlib import contextmanager

import dask
import pytest
from distributed import Client, LocalCluster

from explorer import InputError, sweep
from tests.sweeps.common import OPTIONS, rows_of, wait_for_rows

pytestmark = pytest.mark.slow
LOOPBACK = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_port": 0}
LOOPBACK["worker_dashboard_address"] = "127.0.0.1:0"


@contextmanager
def started(*arguments, **options):
    with subprocess.Popen([sys.executable, "-m", *map(str, arguments)], **options) as process:
        try:
            yield process
        finally:
            process.kill()


def test_a_cluster_that_loses_a_worker_gives_the_same_numbers(points, tmp_path):
    options, out = OPTIONS | {"replicates": 12}, tmp_path / "cluster.csv"
    with LocalCluster(n_workers=2, threads_per_worker=1, **LOOPBACK) as cluster:
        with Client(cluster) as client:
            victim = next(iter(client.run(os.getpid).values()))
        finished_at_kill = []

        def kill_midway():
            wait_for_rows(out, 3)
            os.kill(victim, 9)
            finished_at_kill.append(len(rows_of(out)))

        killer = threading.Thread(target=kill_midway)
        killer.start()
        sweep(points, out, scheduler=cluster.scheduler_address, **options)
        killer.join()
    sweep(points, tmp_path / "local.csv", **options)
    assert finished_at_kill[0] < 12 and rows_of(out) == rows_of(tmp_path / "local.csv")


def test_no_workers_and_then_no_scheduler_get_a_line_each(points, tmp_path, free_port):
    where = "--host", "127.0.0.1", "--port", free_port, "--dashboard-address", "127.0.0.1:0"
    flags = "--out", tmp_path / "out.csv", "--scheduler", f"tcp://127.0.0.1:{free_port}"
    with started("dask", "scheduler", *where, stderr=subprocess.PIPE, text=True) as scheduler:
        assert any("Scheduler at" in line for line in scheduler.stderr)
        with started("explorer", "sweep", points, *flags, stderr=subprocess.PIPE, text=True) as run:
            assert "no workers" in run.stderr.readline()
            scheduler.kill()
            rest = run.communicate(timeout=60)[1]
    assert run.returncode == 2 and rest.count("\n") == 1 and "was lost" in rest


def test_a_worker_with_another_version_or_none(points, tmp_path):
    def pretend(version):
        import explorer

        explorer.__version__ = version
        if version is None:
            sys.modules.update({name: None for name in sys.modules if name.startswith("explorer")})

    with LocalCluster(n_workers=1, **LOOPBACK) as cluster, Client(cluster) as client:
        for version, words in ("0.0.1", "has Front Explorer 0.0.1"), (None, "lacks Front Explorer"):
            client.run(pretend, version)
            with pytest.raises(InputError, match=rf"\AA worker {words}[^\n]*\Z"):
                sweep(points, tmp_path / "out.csv", scheduler=cluster.scheduler_address, **OPTIONS)


DEADLY = """
import os, time
from explorer.sweeps.task import PointTask
def deadly(job, run=PointTask.run):
    time.sleep(0.2)  # So that the other thread holds an innocent point.
    return os._exit(1) if job.model.A == 0 else time.sleep(0.2) or run(job)
PointTask.run = deadly
"""


def test_a_point_that_kills_its_workers_fails_alone(points, tmp_path, capsys):
    points.write_text("A\n0\n1\n2\n")
    (tmp_path / "deadly.py").write_text(DEADLY)
    size = {"n_workers": 1, "threads_per_worker": 3, "preload": [str(tmp_path / "deadly.py")]}
    # On a busy machine, the cluster would give up on a worker that is still restarting.
    patient = {"distributed.deploy.lost-worker-timeout": "10 minutes"}
    with (
        dask.config.set({"distributed.scheduler.allowed-failures": 0} | patient),
        LocalCluster(**size, **LOOPBACK) as cluster,
    ):
        found = sweep(points, tmp_path / "out.csv", scheduler=cluster.scheduler_address, **OPTIONS)
    assert (
        list([each.is_unfinished for each in found]) == [True, False, False]
        and found[1].ne
        and found[2].ne
    )
    assert "Point 1 is not finished" in capsys.readouterr().err
    assert sweep(points, tmp_path / "out.csv", **OPTIONS)[0].ne
