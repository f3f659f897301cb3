"""What ``infer`` costs, and what it costs the server's other visitors."""

import asyncio
import base64
import time

import numpy as np

from benchmarks.baseline import Baseline
from explorer import Model, infer
from tests.browser.serving import COMMAND, serving
from tests.browser.viewer import Viewer
from verification.common import Report
from verification.experiments import Design, table_of

CASES = {
    "pulled": Model(m0=0.1, r0=0.05, N=1000),
    "fully-pushed": Model(B=8, m0=0.1, r0=0.05, N=1000),
    "semi-pushed, N = 10^6": Model(A=2, m0=0.1, r0=0.02, N=10**6),
}


def _long(model: Model, populations: int) -> bytes:
    """A row for each count, and 625 of them for each population."""
    table = table_of(model, Design(populations=populations, censuses=25, patches=25, gap=6), 1)
    rows = table.melt(["replicate", "time"], var_name="patch", value_name="count")
    return rows.to_csv(index=False).encode()


def _seconds(table: bytes, generation: float | None) -> float:
    start = time.perf_counter()
    infer(table, generation_time=generation, workers=1)
    return time.perf_counter() - start


def cost() -> Report:
    report, baseline = Report(), Baseline()
    _seconds(_long(CASES["pulled"], 3), 1)  # To compile.
    for name, model in CASES.items():
        for generation in 1, None:
            small, large = (_seconds(_long(model, count), generation) for count in (16, 160))
            units, growth = small / baseline.seconds(), large / small
            report.add(case=name, generation=generation, seconds=small, units=units, tenfold=growth)
            report.claim(
                f"{name}, {generation}: {units:,.0f} units, under 200,000", units < 200_000
            )
            report.claim(
                f"{name}, {generation}: ten times the rows, {growth:.1f}-fold", growth <= 12
            )
    return report


async def _delays(viewer: Viewer, seconds: float) -> list[float]:
    """Of a visitor who moves a slider all the time."""
    delays, end = [], time.perf_counter() + seconds
    while (start := time.perf_counter()) < end:
        await viewer.ask(("A", str(len(delays) % 30 / 10)))
        delays.append(time.perf_counter() - start)
        await asyncio.sleep(viewer.interval)
    return delays


async def _beside_an_upload(url: str, table: bytes) -> tuple[list[float], list[float]]:
    bystander, owner = Viewer(), Viewer()
    await bystander.open(url)
    await owner.open(f"{url}?tab=classify&generation=1")
    alone = await _delays(bystander, 8)

    async def upload() -> None:
        await owner.ask(("own-table", f"counts.csv:{base64.b64encode(table).decode()}"))
        while True:
            await asyncio.gather(owner.ask(), asyncio.sleep(owner.interval))

    uploading = asyncio.create_task(upload())
    beside = await _delays(bystander, 15)
    uploading.cancel()
    for viewer in bystander, owner:
        viewer.close()
    return alone, beside


def bystander() -> Report:
    report = Report()
    with serving(*COMMAND) as server:
        alone, beside = asyncio.run(_beside_an_upload(server.url, _long(CASES["pulled"], 160)))
        for case, delays in ("alone", alone), ("beside 100,000 counts", beside):
            report.add(
                case=case,
                median=np.median(delays),
                p95=np.quantile(delays, 0.95),
                worst=max(delays),
            )
        report.claim(
            f"a control answers in {max(beside):.2f} s at worst, under 0.5", max(beside) < 0.5
        )
        report.claim("the log is clean", not server.complaints)
    return report
