"""The time and the memory that ``measure`` takes for large tables, each in a new process."""

import io
import json
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from verification.common import Report

ROWS = 1_000_000
_SCRIPT = """
import sys, explorer
try:
    {}
except explorer.InputError as error:
    print(error, file=sys.stderr)
print(int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]) / 1e3)
"""
_PLAIN = "import pandas; pandas.read_csv(sys.argv[1], dtype=object)"
# The most megabytes, and the most time as a multiple of what pandas takes to load the file as text.
_TARGETS = {
    "edges": (640, 8),
    "counts": (640, 12),
    "too many rows": (300, 1.5),
    "genotypes": (600, 5),
    "many loci": (600, 5),
}


def tables() -> Iterator[tuple[str, pd.DataFrame]]:
    dice, row = np.random.default_rng(1), np.arange(ROWS)
    labels = {"soil": np.array(["wet", "dry"])[row // 500 % 2], "replicate": row // 500}
    position = (row % 500 + dice.normal(0, 3, ROWS)).round(4)
    edges = pd.DataFrame(labels | {"time": row % 500, "position": position})
    yield "edges", edges
    census, patch = row % 500 // 25, row % 25
    counts = dice.poisson(80, ROWS) * (patch <= census)
    yield "counts", pd.DataFrame(labels | {"time": census, "patch": patch, "count": counts})
    yield "too many rows", pd.concat([edges, edges[:200_000]])
    for name, individuals, loci in ("genotypes", 20_000, 500), ("many loci", 400, 25_000):
        cells = np.array(["A/A", "A/G", "G/G"], object)[dice.integers(3, size=(individuals, loci))]
        frame, row = pd.DataFrame(cells).add_prefix("snp"), np.arange(individuals)
        frame.insert(0, "generation", row // 20 % 5)
        frame.insert(0, "population", row // 100)
        yield name, frame


def _cost(statement: str, path: Path) -> tuple[float, float, str]:
    start = time.perf_counter()
    command = [sys.executable, "-c", _SCRIPT.format(statement), path]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    return time.perf_counter() - start, float(done.stdout), done.stderr


def reading() -> Report:
    report = Report()
    with tempfile.TemporaryDirectory() as folder:
        for name, frame in tables():
            frame.to_csv(path := Path(folder, "table.csv"), index=False)
            seconds, megabytes, error = _cost("explorer.measure(sys.argv[1])", path)
            ratio, (most, slowest) = seconds / _cost(_PLAIN, path)[0], _TARGETS[name]
            size = path.stat().st_size / 1e6
            report.add(case=name, size=size, seconds=seconds, ratio=ratio, megabytes=megabytes)
            report.claim(
                f"{name}: refused only past a limit", bool(error) == name.startswith("too")
            )
            report.claim(f"{name}: {megabytes:.0f} MB, under {most}", megabytes < most)
            report.claim(
                f"{name}: {ratio:.1f} times pandas' time, under {slowest}", ratio < slowest
            )
    return report


def _past_a_limit() -> Iterator[tuple[str, str, bytes]]:
    """Each with the statement that reads it."""
    table, layout = "explorer.measure(sys.argv[1])", "explorer.measure(b'', layout=sys.argv[1])"
    yield "bytes", table, b"time,edge\n" + b"1,2\n" * 13_000_000
    yield "rows", table, b"time,edge\n" + b"1,2\n" * 12_000_000
    yield "cells", table, b"time,edge" + b",a" * 100_000 + b"\n" + b"1,2\n" * 1000
    yield "one line", table, b"time,edge" + b"," * 48_000_000
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", b" " * 60_000_000)
    yield "workbook", table, packed.getvalue()
    columns = json.dumps({"columns": dict.fromkeys(range(2_130_000), "left out")}).encode()
    yield "layout", layout, columns
    yield "a result's layout", layout, b'{"layout": ' + columns + b"}"


def refusing() -> Report:
    report = Report()
    with tempfile.TemporaryDirectory() as folder:
        for name, statement, data in _past_a_limit():
            (path := Path(folder, "file")).write_bytes(data)
            seconds, megabytes, error = _cost(statement, path)
            report.add(case=name, size=len(data) / 1e6, seconds=seconds, megabytes=megabytes)
            report.claim(f"{name}: the refusal names the limit", "limit" in error)
            report.claim(f"{name}: {seconds:.1f} s, under 2", seconds < 2)
            report.claim(f"{name}: {megabytes:.0f} MB, under 300", megabytes < 300)
    return report
