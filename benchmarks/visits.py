"""What a visit and a command's start cost, against version 0.1, taken from git's history."""

import asyncio
import io
import subprocess
import sys
import tarfile
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from playwright.sync_api import sync_playwright

from tests.browser.chromium import launch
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


@contextmanager
def _reference() -> Iterator[str]:
    archive = subprocess.check_output(["git", "archive", REFERENCE], cwd=ROOT)
    with (
        tempfile.TemporaryDirectory() as folder,
        tarfile.open(fileobj=io.BytesIO(archive)) as files,
    ):
        files.extractall(folder, filter="data")
        yield folder


def cost() -> Report:
    report = Report()
    with _reference() as folder, serving(*CLASSROOM, cwd=folder) as old, serving(*CLASSROOM) as new:
        rounds = [[asyncio.run(_round(s, k)) for s in (old, new)] for k in range(_ROUNDS + 1)]
        memory = [server.process.memory_info().rss / 1e6 for server in (old, new)]
    before, now = np.median(rounds[1:], axis=0)  # The first round fills the caches.
    measures = "opening (ms)", "an answer (ms)", "a change (ms)", "memory (MB)"
    for name, then, value in zip(measures, [*before, memory[0]], [*now, memory[1]], strict=True):
        report.add(measure=name, reference=then, now=value)
        report.claim(f"{name}: {value / then:.2f} times version 0.1, at most 1", value <= then)
    return report


def scripts() -> Report:
    """What the browser says came over the network."""
    report = Report()
    sizes = "performance.getEntriesByType('resource').map(r => [r.name, r.transferSize])"
    with serving(*CLASSROOM) as server, sync_playwright() as playwright:
        page = launch(playwright).new_page()
        for visit in "first", "second":
            page.goto(f"{server.url}?lesson={'drift' * (visit == 'second')}")
            page.locator("[data-chart=phase] canvas").first.wait_for()
            sent = sum(size for name, size in page.evaluate(sizes) if ".js" in name)
            report.add(visit=visit, fetched=sent)
    first, second = report.rows
    total = first["fetched"] / 1e6
    report.claim(f"a first visit gets {total:.3f} MB of scripts, under 0.8", 0.1 < total < 0.8)
    report.claim(f"a second fetches {second['fetched']} bytes", second["fetched"] == 0)
    return report


def start() -> Report:
    report = Report()

    def seconds(flags: str, folder: object) -> float:
        began = time.perf_counter()
        command = [sys.executable, "-m", "explorer", *flags.split()]
        subprocess.run(command, cwd=str(folder), capture_output=True)
        return time.perf_counter() - began

    with _reference() as folder:
        for flags in "--help", "--version", "estimate --N 3":
            runs = [[seconds(flags, each) for each in (folder, ROOT)] for _ in range(7)]
            then, now = np.median(runs, axis=0)
            report.add(flags=flags, reference=then, now=now, worst=max(run[1] for run in runs))
            report.claim(f"{flags}: {now / then:.2f} of version 0.1, at most 0.2", now <= then / 5)
    return report
