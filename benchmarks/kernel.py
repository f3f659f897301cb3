"""One generation in the paper's box, and the instructions that it compiles to."""

import re
import time
from collections import Counter
from dataclasses import replace

import numba
import numpy as np

from benchmarks.baseline import DEMES, MODEL, Baseline
from explorer.compiler import FLAGS
from explorer.sim.kernel import backward, stepping
from explorer.sim.kernel.front import Front, new_tape
from explorer.sim.kernel.lanes import padded
from explorer.sim.measure.plan import step_start
from verification.common import Report

CASES = {"N = 1e6": {}, "N = 1e4": {"N": 10**4}, "N = 1e9": {"N": 10**9}, "b = 0.7": {"b": 0.7}}


def speed() -> Report:
    """The cases take turns with the baseline, so that a noisy machine slows them all alike."""
    report, baseline, fronts, rounds = Report(), Baseline(), [], []
    for change in CASES.values():
        fronts.append(Front(replace(MODEL, **change), step_start(DEMES), behind=150, seed=1))
        fronts[-1].advance(30_000)
        fronts[-1].recolour()
    for _ in range(40):
        rounds.append([baseline.seconds()])
        for front in map(Front.copy, fronts):
            start = time.perf_counter()
            front.advance(10_000)
            rounds[-1].append((time.perf_counter() - start) / 10_000)
    times = np.array(rounds)
    report.add(case="baseline", microseconds=1e6 * np.median(times[:, 0]))
    for column, case in enumerate(CASES, 1):
        ratio = np.median(times[:, 0] / times[:, column])
        report.add(case=case, microseconds=1e6 * np.median(times[:, column]), ratio=ratio)
        report.claim(f"{case}: {ratio:.0f} times the baseline, at least 30", ratio >= 30)
    general = np.median(times[:, 4] / times[:, 1])
    report.claim(f"a general b costs {general:.2f} times b = 1, at most 1.5", general <= 1.5)
    return report


def instructions() -> Report:
    """Counts x86-64 arithmetic. Cached code cannot be inspected, so it is compiled afresh."""
    report, front = Report(), Front(MODEL, step_start(DEMES), behind=150, seed=1)
    tape, rows, sums = new_tape(10**5), padded(DEMES, np.float32, rows=4), np.zeros((1, 2))
    calls = {
        stepping.run: (front.law, front.box, np.ones(64, np.int32), 16, np.zeros((2, 3)), tape),
        backward.trace_back: (front.law, DEMES, tape, rows, np.ones(1, bool), sums, rows.copy()),
    }
    for kernel, arguments in calls.items():
        fresh = numba.njit(**FLAGS)(kernel.py_func)
        fresh(*arguments)
        pattern = r"^\s*v?(?:add|sub|mul|div|sqrt|fn?m(?:add|sub)\d+)([ps])[sd]\s.*%([xyz])mm"
        found = re.findall(pattern, fresh.inspect_asm(fresh.signatures[0]), re.MULTILINE)
        counts = Counter("scalar" if kind == "s" else f"{size}mm" for kind, size in found)
        share = 1 - counts["scalar"] / max(len(found), 1) if found else 0
        report.add(kernel=kernel.__name__, **counts)
        report.claim(f"{kernel.__name__}: {share:.0%} of arithmetic is packed", share > 0.75)
    return report
