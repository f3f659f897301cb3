"""Time to a precision, the gain from a second worker, and a worker's memory."""

import subprocess
import sys
import time

import numpy as np

from benchmarks.baseline import Baseline
from explorer import Model, estimate
from verification.common import Report

BUDGETS = {4.5: 75_000, 0: 500_000, 1.5: 1_500_000}  # Baseline generations, by A.
HUNGRY = {
    "widest, N = 1e9": "Model(m0=0.5, r0=0.0005, N=10**9), method='lattice', replicates=2",
    "widest, N = 10": "Model(m0=0.5, r0=0.0005, N=10), method='lattice', replicates=2",
    "slowest lineages": (
        "Model(A=12, b=4, B=-1, m0=0.07, r0=0.0005, N=10**9), method='lattice', replicates=2"
    ),
    "100 replicates": "Model(r0=0.01), method='lattice', replicates=100",
    "1000 replicates": "Model(r0=0.01), method='lattice', replicates=1000",
    "fit, 100 replicates": "Model(r0=0.01), method='fit', replicates=100",
    "fit, 1000 replicates": "Model(r0=0.01), method='fit', replicates=1000",
}
_PEAK = """
import psutil
from explorer import Model, estimate
estimate(Model(m0=0.1, r0=0.1), replicates=3, workers=1)
before = psutil.Process().memory_info().rss
estimate({}, workers=1, seed=1)
print(before, 1024 * int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]))
"""


def _timed(model: Model, **options: float) -> float:
    start = time.perf_counter()
    estimate(model, method="lattice", **options)
    return time.perf_counter() - start


def precision() -> Report:
    report, baseline = Report(), Baseline()
    _timed(Model(), replicates=2)
    for A, budget in BUDGETS.items():
        times, units = [], []
        for seed in range(7):
            units.append(baseline.seconds(500))
            times.append(_timed(Model(A=A, N=10**6), precision=0.1, workers=2, seed=seed))
        cost = np.median(times) / np.median(units)
        report.add(A=A, seconds=np.median(times), least=min(times), most=max(times), units=cost)
        report.claim(
            f"A = {A}: {cost:,.0f} baseline generations, at most {budget:,}", cost <= budget
        )
    return report


def workers() -> Report:
    report, model = Report(), Model(A=1.5, N=10**6)
    _timed(model, replicates=2)
    for _ in range(7):
        one, two = (_timed(model, replicates=80, seed=1, workers=count) for count in (1, 2))
        report.add(one=one, two=two, gain=one / two)
    gain = np.median([row["gain"] for row in report.rows])
    report.claim(f"two workers give {gain:.2f} times one, at least 1.8", gain >= 1.8)
    return report


def memory() -> Report:
    """A fresh process for each case, on Linux. ``worker`` is its peak above the loaded library."""
    report, peaks = Report(), {}
    for case, arguments in HUNGRY.items():
        printed = subprocess.check_output([sys.executable, "-c", _PEAK.format(arguments)])
        before, peak = (int(word) / 1e6 for word in printed.split())
        report.add(case=case, worker=peak - before, process=peak)
        peaks[case] = peak
    most = max(row["worker"] for row in report.rows)
    report.claim(f"a worker holds {most:.0f} MB, at most 256", most <= 256)
    for method in "", "fit, ":
        growth = peaks[f"{method}1000 replicates"] / peaks[f"{method}100 replicates"]
        report.claim(
            f"{method}ten times the replicates: {growth:.3f} times the memory", growth < 1.03
        )
    return report
