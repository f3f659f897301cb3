"""One generation in the paper's box, and the instructions that it compiles to."""

import json
import os
import re
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from timeit import timeit

import llvmlite.binding as llvm
import numba
import numpy as np

from benchmarks.baseline import DEMES, MODEL, Baseline
from explorer import FormulaModel, Model
from explorer.jobs.runs import finish
from explorer.sim.drift.ancestry import Ancestry
from explorer.sim.fronts.plan import plan_for, step_start
from explorer.sim.kernel import backward, stepping
from explorer.sim.kernel.box import TipAlarm
from explorer.sim.kernel.front import Front, new_tape
from explorer.sim.kernel.lanes import padded
from explorer.support.compiler import FLAGS
from verification.common import Report

CASES = {"N = 1e6": {}, "N = 1e4": {"N": 10**4}, "N = 1e9": {"N": 10**9}, "b = 0.7": {"b": 0.7}}
AVX2 = "+avx,+avx2,+fma,+bmi,+bmi2,+sse4.2,+popcnt,+lzcnt,+f16c"
# For each processor: LLVM's names for it, and patterns for its packed and its scalar arithmetic.
_X86 = r"v?(?:add|sub|mul|div|sqrt|fn?m(?:add|sub)\d+){}[sd]\s"
_ARM = r"f(?:add|sub|mul|div|sqrt|ml[as]|n?m(?:add|sub)){}"
TARGETS = {
    "AVX-512": ("x86_64-unknown-linux-gnu", "znver4", _X86.format("p"), _X86.format("s")),
    "AVX2": ("x86_64-unknown-linux-gnu", "haswell", _X86.format("p"), _X86.format("s")),
    "Apple M1": ("arm64-apple-macosx", "apple-m1", _ARM.format(r"\.\d"), _ARM.format(r"\s")),
}


def typed() -> Report:
    """The built-in law typed in, against itself: a plain run, and a replicate with its way back."""
    report = Report()
    same = FormulaModel(migration="0.05 * (1 + 1.5 * rho)", growth="0.001 * (1 - rho)", N=MODEL.N)

    def cases(model: Model) -> list:
        front = Front(model, step_start(DEMES), behind=150, seed=1)
        front.advance(30_000)
        method = Ancestry(plan_for(model), "fast", 1)
        return [lambda: front.copy().advance(20_000), lambda: finish(method.replicate(0))]

    for name, *pair in zip(("forward", "a replicate"), cases(MODEL), cases(same), strict=True):
        times = np.array([[timeit(each, number=1) for each in pair] for _ in range(21)])
        ratios = times[:, 1] / times[:, 0]
        report.add(case=name, ratio=np.median(ratios), worst=ratios.max())
        report.claim(
            f"{name}: {np.median(ratios):.2f} times, at most 1.5", np.median(ratios) <= 1.5
        )
    return report


def speed(target: int = 0) -> Report:
    """The cases take turns with the baseline, so that a noisy machine slows them all alike."""
    target = target or (40 if llvm.get_host_cpu_features().get("avx512f") else 38)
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
    ratio = report.rows[1]["ratio"]
    report.claim(f"N = 1e6: {ratio:.1f} times the baseline, at least {target}", ratio >= target)
    ratio = min(row["ratio"] for row in report.rows[1:])
    report.claim(f"every case: {ratio:.1f} times the baseline or more, at least 30", ratio >= 30)
    general = np.median(times[:, 4] / times[:, 1])
    report.claim(f"a general b costs {general:.2f} times b = 1, at most 1.5", general <= 1.5)
    return report


def without_avx512() -> Report:
    """The same, in a process that compiles for AVX2 alone, as most laptops do."""
    code = "import json, benchmarks.kernel as k; print(json.dumps(k.speed(38).claims))"
    with tempfile.TemporaryDirectory() as cache:
        numba_flags = {"CPU_NAME": "haswell", "CPU_FEATURES": AVX2, "CACHE_DIR": cache}
        flags = os.environ | {f"NUMBA_{name}": value for name, value in numba_flags.items()}
        printed = subprocess.check_output([sys.executable, "-c", code], env=flags, text=True)
    *rows, claims = printed.splitlines()
    print(*rows, sep="\n")
    return Report(claims=json.loads(claims))


def _assembly(code: str, triple: str, processor: str) -> str:
    """The largest function in some LLVM code, as it compiles for a processor."""
    machine = llvm.Target.from_triple(triple).create_target_machine(cpu=processor, opt=3)
    module = llvm.parse_assembly(code)
    module.triple, module.data_layout = triple, str(machine.target_data)
    return max(re.split(r"\.globl", machine.emit_assembly(module)), key=len)


def instructions() -> Report:
    """What the two passes compile to. Cached code cannot be inspected, so it is made afresh."""
    llvm.initialize_all_targets()
    llvm.initialize_all_asmprinters()
    report, front = Report(), Front(MODEL, step_start(DEMES), behind=150, seed=1)
    tape, rows, sums = new_tape(10**5), padded(DEMES, np.float32, rows=4), np.zeros((1, 2))
    alarm = TipAlarm(np.zeros(0), 0.0, 1.0)
    calls = {
        stepping.run: (
            front.law,
            front.box,
            None,
            np.ones(64, np.int32),
            16,
            np.zeros((2, 4)),
            tape,
            alarm,
        ),
        backward.trace_back: (front.law, DEMES, tape, rows, np.ones(1, bool), sums, rows.copy()),
    }
    for kernel, arguments in calls.items():
        fresh = numba.njit(**FLAGS)(kernel.py_func)
        fresh(*arguments)
        for name, (triple, processor, *patterns) in TARGETS.items():
            text = _assembly(fresh.inspect_llvm(fresh.signatures[0]), triple, processor)
            packed, scalar = (len(re.findall(rf"^\s+{each}", text, re.M)) for each in patterns)
            calls = set(re.findall(r"^\s+(?:callq?|bl)\s+\*?_?(\w+)", text, re.M))
            calls = {call for call in calls if not re.match("mem|bzero|NRT|exp", call)}
            what, share = f"{kernel.py_func.__name__}, {name}", packed / max(packed + scalar, 1)
            report.add(kernel=what, packed=packed, scalar=scalar, calls=sorted(calls))
            report.claim(f"{what}: {share:.0%} of arithmetic is packed", share > 0.75)
            report.claim(f"{what}: nothing is left to a library", not calls)
    return report
