"""A real server on loopback, for browser tests and benchmarks."""

import os
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import psutil

ROOT = Path(__file__).parents[2]
PANEL = "-m", "panel", "serve", "--address", "127.0.0.1", "app.py"
COMMAND = "-m", "explorer", "serve"
CLASSROOM = *COMMAND, "--classroom", "--address", "127.0.0.1"
# The product's background workers give way to every other process, so on a busy machine a test
# would wait for them for minutes. With this niceness they get a third of a usual share.
NICENESS = 5
LESS_NICE = f"import explorer.jobs.pool as pool; pool._NICENESS = {NICENESS}"


def patched(command, **limits):
    """The same command with less nice workers, and other values for the constants of the seats."""
    lines = (
        LESS_NICE,
        f"import runpy, explorer.dashboard.server.seats as seats; vars(seats).update({limits})",
        f"runpy.run_module({command[1]!r}, run_name='__main__')",
    )
    return "-c", "\n".join(lines), *command[2:]


@dataclass
class Server:
    url: str
    process: psutil.Process
    output: Path

    @property
    def log(self):
        return self.output.read_text(encoding="utf-8")

    @property
    def complaints(self):
        words = "Traceback", "ERROR", "WARNING", "Warning", "Error", "Failed"
        return [line for line in self.log.splitlines() if any(word in line for word in words)]

    def load(self, seconds):
        """The cores that it uses over the next while."""
        before = sum(self.process.cpu_times()[:2])
        time.sleep(seconds)
        return (sum(self.process.cpu_times()[:2]) - before) / seconds


def unused_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def serving(*arguments, cwd=ROOT, **environment):
    port = unused_port()
    with tempfile.TemporaryDirectory() as folder, Path(folder, "log").open("w") as log:
        process = subprocess.Popen(
            [sys.executable, *arguments, "--port", str(port)],
            cwd=cwd,
            env=os.environ | {"PYTHONIOENCODING": "utf-8"} | environment,
            stdout=log,
            stderr=log,
        )
        server = Server(f"http://localhost:{port}/app", psutil.Process(process.pid), Path(log.name))
        try:
            deadline = time.monotonic() + 120
            while "http://" not in server.log or "Compiling" in server.log.splitlines()[-1]:
                assert process.poll() is None and time.monotonic() < deadline, server.log
                time.sleep(0.1)
            yield server
        finally:
            for each in (
                [process, *server.process.children(recursive=True)]
                if process.poll() is None
                else []
            ):
                each.kill()
            process.wait()
