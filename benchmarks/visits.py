"""What a visit costs the server, against version 0.1, which is taken from git's history."""

import asyncio
import io
import subprocess
import tarfile
import tempfile
import time

import numpy as np

from tests.browser.serving import CLASSROOM, ROOT, Server, serving
from tests.browser.viewer import Viewer
from verification.common import Report

REFERENCE = "41ce78f"
_PAGES, _ROUNDS = 8, 6


async def _round(server: Server, number: int) -> list[float]:
    """Milliseconds of the processor to open a page, answer it, and show it another model."""
    viewers, costs = [Viewer() for _ in range(_PAGES)], []

    async def cost(requests: list) -> None:
        before = sum(server.process.cpu_times()[:2])
        for request in requests:
            await request()
        costs.append(1000 * (sum(server.process.cpu_times()[:2]) - before) / len(requests))

    async def poll(viewer: Viewer) -> None:
        viewer.shown, viewer.queue = viewer.queue[9], viewer.queue[10:]  # As after 0.4 s.
        viewer._clock = time.perf_counter()
        await viewer.ask()

    # These models' estimates are soon done and then shared, so the workers are idle.
    url = f"{server.url}?A=4.5&N=1e6"
    await cost([lambda v=v: v.open(url) for v in viewers])
    await cost([lambda v=v: poll(v) for v in viewers * 8])
    await cost([lambda v=v, A=A: v.ask(("A", A)) for A in ("6", "4.5") for v in viewers])
    for A in ("6", "4.5") * 20 * (number == 0):
        await viewers[0].ask(("A", A))
        await asyncio.sleep(0.15)
    for viewer in viewers:
        viewer.close()
    return costs


def cost() -> Report:
    report = Report()
    archive = subprocess.check_output(["git", "archive", REFERENCE], cwd=ROOT)
    with (
        tempfile.TemporaryDirectory() as folder,
        tarfile.open(fileobj=io.BytesIO(archive)) as files,
    ):
        files.extractall(folder, filter="data")
        with serving(*CLASSROOM, cwd=folder) as old, serving(*CLASSROOM) as new:
            rounds = [[asyncio.run(_round(s, k)) for s in (old, new)] for k in range(_ROUNDS + 1)]
            memory = [server.process.memory_info().rss / 1e6 for server in (old, new)]
    before, now = np.median(rounds[1:], axis=0)  # The first round fills the caches.
    measures = "opening (ms)", "an answer (ms)", "a change (ms)", "memory (MB)"
    for name, then, value in zip(measures, [*before, memory[0]], [*now, memory[1]], strict=True):
        report.add(measure=name, reference=then, now=value)
        report.claim(f"{name}: {value / then:.2f} times version 0.1, at most 1", value <= then)
    return report
