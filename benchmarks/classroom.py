"""A class on one server: a hundred viewers and a real browser, on loopback."""

import asyncio
import itertools
import random
import subprocess
import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from playwright.sync_api import Page, sync_playwright

from explorer.dashboard.server.seats import MAX_VIEWERS
from explorer.jobs.pool import usable_cores
from tests.browser.chromium import launch
from tests.browser.serving import CLASSROOM, Server, serving
from tests.browser.viewer import Viewer
from verification.common import Report

STUDENTS, SECONDS = MAX_VIEWERS - 1, 60
_VALUES = itertools.count(31, 2)  # In hundredths. None comes twice, so no cache has seen it.

# Resolves with the frames drawn in each second, over a few seconds.
_FRAME_RATE = """seconds => new Promise(done => {
  const seen = new Set(), clock = document.querySelector(".readout-generation");
  const counter = new MutationObserver(() => seen.add(clock.textContent));
  counter.observe(clock, { characterData: true, subtree: true });
  setTimeout(() => { counter.disconnect(); done(seen.size / seconds); }, 1000 * seconds);
})"""
# Resolves with the seconds from entering a value until the verdict and the front have been painted,
# and until every chart has. They differ only on a device that drops frames.
_CHANGE = """async ([name, value]) => {
  const box = document.querySelector(`input[type=text][name="${name}"]`), start = performance.now();
  const painted = async (isReady) => {
    while (!isReady()) await new Promise(wake => setTimeout(wake, 5));
    await new Promise(requestAnimationFrame);
    return (performance.now() - start) / 1000;
  };
  box.value = value;
  box.dispatchEvent(new Event("change", { bubbles: true }));
  const first = await painted(() => new URLSearchParams(location.search).get(name) === value);
  return [first, await painted(() => !document.querySelector("figure.stale"))];
}"""


def _goes_on(arrived: list[float], seconds: float) -> bool:
    return len(arrived) < STUDENTS or time.perf_counter() < arrived[-1] + seconds


async def _student(url: str, number: int, arrived: list[float], seconds: float) -> tuple:
    """Each has a model of its own and moves a control every few seconds. One asks for days."""
    dice, viewer = random.Random(number), Viewer()
    query = f"A={dice.randrange(40) / 10}&N=1e{dice.randint(4, 7)}&seed={number}"
    tab = dice.choice(["front", "front", "surfing", "compare&pin=0_1_0_0.05_0.001_1e6"])
    greedy = "A=4.5&N=1e9&method=fit&pace=64"
    await viewer.open(f"{url}?{query}&tab={tab}" if number else f"{url}?{greedy}")
    arrived.append(time.perf_counter())
    await asyncio.sleep(dice.random() * viewer.interval)  # Real pages are not in step.
    start, played = time.perf_counter(), viewer.played
    while _goes_on(arrived, seconds):
        change = dice.choice("AABb"), str(dice.randrange(5, 60) / 20)
        events = [change] if number and dice.random() < viewer.interval / 5 else []
        await asyncio.gather(viewer.ask(*events), asyncio.sleep(viewer.interval))
    viewer.close()
    return (viewer.played - played) / (time.perf_counter() - start), viewer.delays


def _class(url: str, arrived: list[float], seconds: float) -> list[tuple[float, list[float]]]:
    """They all ask for the page at once, and stay until all have been in for ``seconds``."""

    async def attend() -> list[tuple[float, list[float]]]:
        return await asyncio.gather(*(_student(url, k, arrived, seconds) for k in range(STUDENTS)))

    return asyncio.run(attend())


def _for(seconds: float) -> Callable[[], bool]:
    end = time.perf_counter() + seconds
    return lambda: time.perf_counter() < end


def _use(
    page: Page, goes_on: Callable[[], bool], server: Server
) -> tuple[list[float], np.ndarray, float]:
    """Frame rates, the two delays of each change, and the server's peak memory in MB."""
    rates, delays, memory = [], [], 0
    while goes_on():
        rates.append(page.evaluate(_FRAME_RATE, 2))
        name = "AAb"[len(delays) % 3]
        delays.append(page.evaluate(_CHANGE, [name, f"{next(_VALUES) / 100:g}"]))
        memory = max(memory, server.process.memory_info().rss / 1e6)
    return rates, np.array(delays).T, memory


def load() -> Report:
    report = Report()
    with serving(*CLASSROOM) as server, sync_playwright() as playwright:
        page = launch(playwright).new_page(viewport={"width": 1366, "height": 768})
        page.goto(f"{server.url}?N=1e6")
        page.locator("[data-chart=phase] canvas").first.wait_for()
        page.wait_for_timeout(1000)
        rates, (_, delays), _ = _use(page, _for(12), server)
        report.add(case="alone", fps=np.mean(rates), delay=np.median(delays), worst=max(delays))
        report.claim(
            f"alone: {np.mean(rates):.1f} frames a second, at least 20", np.mean(rates) >= 20
        )
        report.claim(f"alone: a change shows in {max(delays):.2f} s at worst", max(delays) <= 0.5)

        with ThreadPoolExecutor(1) as thread:
            arrived, start = [], time.perf_counter()
            running = thread.submit(_class, server.url, arrived, SECONDS)
            rates, (_, delays), memory = _use(
                page, lambda: _goes_on(arrived, SECONDS - 3) and not running.done(), server
            )
            report.add(case="arriving", seconds=arrived[-1] - start)
            frames, waits = zip(*running.result(), strict=True)
        waits = [wait for each in waits for wait in each]
        for case, fps, times in (
            ("viewers", min(frames), waits),
            ("browser", np.mean(rates), delays),
        ):
            slow = np.quantile(times, 0.95)
            report.add(case=case, fps=fps, changes=len(times), delay=np.median(times), p95=slow)
            report.claim(f"{case}: {fps:.1f} frames a second, at least 20", fps >= 20)
            report.claim(f"{case}: controls answer in {slow:.3f} s (95%), at most 0.5", slow <= 0.5)
        report.claim(f"the server holds {memory:.0f} MB, under 1500", memory < 1500)

        # A browser six times slower must stay current rather than fall behind.
        page.context.new_cdp_session(page).send("Emulation.setCPUThrottlingRate", {"rate": 6})
        page.wait_for_timeout(2000)
        rates, (delays, whole), _ = _use(page, _for(20), server)
        fps, slow = np.mean(rates), max(delays)
        report.add(case="throttled", fps=fps, delay=np.median(delays), worst=slow, all=max(whole))
        report.claim(f"throttled: {fps:.1f} frames a second, at least 12", fps >= 12)
        report.claim(f"throttled: a change shows in {slow:.2f} s at worst, under 1", slow < 1)
        report.claim("the log is clean", not server.complaints)
    return report


async def _wait_together(server: Server, count: int) -> list[float]:
    """Seconds until each of ``count`` pages that ask at once has its own firm ±10%."""

    async def wait(viewer: Viewer, seed: int) -> float:
        start = time.perf_counter()
        await viewer.ask(("tab", "front"), ("seed", str(seed)), ("A", "1.5"), ("N", "1e6"))
        while viewer.precision is None or viewer.precision > 0.1:
            await asyncio.sleep(viewer.interval)
            await viewer.ask()
        return time.perf_counter() - start

    viewers = [Viewer() for _ in range(count)]
    for viewer in viewers:
        await viewer.open(f"{server.url}?A=4.5&r0=0.02&tab=lessons")
    waits = await asyncio.gather(*map(wait, viewers, range(1000 * count, 1001 * count)))
    for viewer in viewers:
        viewer.close()
    return waits


def waits() -> Report:
    """How the wait for N_e grows with the class, at the semi-pushed point of Fig. 2."""
    report = Report()
    with serving(*CLASSROOM) as server:
        for count in 1, 10, 30, STUDENTS:
            found = asyncio.run(asyncio.wait_for(_wait_together(server, count), 600))
            report.add(pages=count, median=np.median(found), last=max(found))
        report.claim("the log is clean", not server.complaints)
    return report


async def _change_together(server: Server, rounds: int) -> list[list[float]]:
    """In each round, the seconds until each page shows an N_e for a model that is new to all."""

    async def wait(viewer: Viewer, dice: random.Random) -> float:
        start, viewer.readout = time.perf_counter(), ""
        values = {
            "A": dice.uniform(0, 4),
            "B": dice.uniform(0, 4),
            "N": dice.randrange(10**4, 10**7),
        }
        await viewer.ask(*((name, str(value)) for name, value in values.items()))
        while not any(map(str.isdigit, viewer.readout)):
            await asyncio.sleep(viewer.interval)
            await viewer.ask()
        return time.perf_counter() - start

    viewers, dice, waits = [Viewer() for _ in range(MAX_VIEWERS)], random.Random(1), []
    for viewer in viewers:
        await viewer.open(server.url)
    for _ in range(rounds):
        waits.append(await asyncio.gather(*(wait(viewer, dice) for viewer in viewers)))
        await asyncio.sleep(viewers[0].interval)
    for viewer in viewers:
        viewer.close()
    return waits


def predictions() -> Report:
    """Every page of a full server asks for another model, and so for the solver's N_e, at once."""
    report = Report()
    with serving(*CLASSROOM) as server:
        for found in asyncio.run(asyncio.wait_for(_change_together(server, rounds=3), 240)):
            report.add(pages=len(found), median=np.median(found), last=max(found))
        report.claim("the log is clean", not server.complaints)
    last = max(row["last"] for row in report.rows)
    report.claim(f"all have a predicted N_e in {last:.1f} s, at most 5", last <= 5)
    return report


async def _drag(server: Server, seconds: float) -> list[float]:
    """Three pages drag the ring, and rest now and then. Returns the server's MB each second."""

    async def drag(viewer: Viewer, dice: random.Random) -> None:
        while goes_on():
            await viewer.ask(*((name, f"{dice.uniform(0, 3):.2f}") for name in "AB"))
            await asyncio.sleep(dice.choice([0.1, 0.1, 0.4, 1.5]))
        viewer.close()

    viewers, memory = [Viewer() for _ in range(3)], []
    for seed, viewer in enumerate(viewers):
        await viewer.open(f"{server.url}?N=1e8&r0=0.0005&method=lattice&seed={seed}")
    goes_on = _for(seconds)
    drags = asyncio.gather(*(drag(each, random.Random(k)) for k, each in enumerate(viewers)))
    while goes_on():
        memory.append(server.process.memory_info().rss / 1e6)
        await asyncio.sleep(1)
    await drags
    return memory


def dragging() -> Report:
    """On a busy machine steps are slow, so the pool replaces its workers again and again."""
    report = Report()
    spin = f"import time\nend = time.time() + {SECONDS + 20}\nwhile time.time() < end: pass"
    with serving(*CLASSROOM) as server:
        asyncio.run(_fill_tapes(server))
        before = server.process.memory_info().rss / 1e6
        busy = [subprocess.Popen([sys.executable, "-c", spin]) for _ in range(usable_cores() // 2)]
        try:
            memory = asyncio.run(_drag(server, SECONDS))
        finally:
            for each in busy:
                each.kill()
        report.claim("the log is clean", not server.complaints)
    report.add(before=before, peak=max(memory), after=memory[-1])
    growth = max(memory) / before
    report.claim(f"memory peaks at {growth:.2f} times that of one page, under 1.5", growth < 1.5)
    return report


async def _fall_silent(server: Server) -> tuple[float, float]:
    """The cores in use with a class's long estimates in view, and once their pages are hidden."""
    viewers = [Viewer() for _ in range(STUDENTS)]
    for seed, viewer in enumerate(viewers):
        await viewer.open(f"{server.url}?A=1.5&N=1e9&seed={seed}")
    await asyncio.gather(*(viewer.ask() for viewer in viewers))
    busy = await asyncio.to_thread(server.load, 1)
    await asyncio.sleep(3)
    hidden = await asyncio.to_thread(server.load, 2)
    for viewer in viewers:
        viewer.close()
    return busy, hidden


async def _fill_tapes(server: Server) -> None:
    """A worker's tape takes memory only once a long run has used it, which looks like a leak."""
    viewer = Viewer()
    await viewer.open(f"{server.url}?A=1.5&N=1e9&method=lattice")
    for _ in range(10):
        await asyncio.gather(viewer.ask(), asyncio.sleep(viewer.interval))
    viewer.close()


def turnover() -> Report:
    """Five rounds of a class's pages that come, work and go."""
    report = Report()
    with serving(*CLASSROOM) as server:
        asyncio.run(_fill_tapes(server))
        for number in range(1, 6):
            _class(server.url, [], 8)
            time.sleep(3)
            idle = server.load(2)
            time.sleep(32)  # Bokeh keeps a closed page's session for up to half a minute.
            report.add(round=number, memory=server.process.memory_info().rss / 1e6, cores=idle)
        busy, hidden = asyncio.run(_fall_silent(server))
        report.claim(f"hidden pages use {hidden:.1%} of a core, from {busy:.0%}", hidden < 0.1)
        report.claim("the log is clean", not server.complaints)
    growth = report.rows[4]["memory"] / report.rows[2]["memory"] - 1
    idle = max(row["cores"] for row in report.rows)
    report.claim(f"memory changes by {growth:+.1%} over the last two rounds", growth < 0.03)
    report.claim(
        f"3 s after the last page closes, the server uses {idle:.1%} of a core", idle < 0.1
    )
    return report
