"""The coarser twin's bias, against a real lattice, over the whole range of A, b, B and K."""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
from scipy.stats import qmc

from explorer import FormulaModel, InputError, Model, estimate, feedback_for, predict
from explorer.jobs.pool import default_workers
from explorer.jobs.runs import finish
from explorer.sim.drift.ancestry import Ancestry
from explorer.sim.drift.splitting import Splitting, ancestry_for
from explorer.sim.drift.twin import noise_number, twin_for
from explorer.sim.fronts.plan import plan_for
from explorer.theory.lattice import tuned_wave
from explorer.theory.phase import lowest_A
from explorer.theory.regimes import REGIMES
from verification.common import Report
from verification.random_models import LAWS_WITH_TWINS

CASES = 64
WORK = 1.5e9  # Demes times generations, for each reference.
FINER = 6  # Real generations in one of the twin's.


def _shape(kind: int, b: float, lean: float, depth: float) -> Model:
    """Pulled, semi-pushed, on either side of the second boundary, or anywhere."""
    wide = Model(b=b, m0=0.005, r0=0.0005)
    if kind == 3:
        return replace(wide, A=lowest_A(b) + (12 - lowest_A(b)) * lean, B=13 * depth - 1)
    nu = (1.001, 1.003 + 0.05 * depth, 1.05 + 0.07 * depth)[kind]
    wide = replace(wide, B=(feedback_for(nu, wide, vary="B") + 1) * lean - 1)
    try:
        A = feedback_for(nu, wide, vary="A")
    except InputError:
        A = 12
    return replace(wide, A=A if kind else lowest_A(b) + (A - lowest_A(b)) * depth)


def models(count: int, seed: int) -> list[Model]:
    """One in four is too narrow for wider demes. A finer lattice would take too long to judge."""
    found = []
    for k, (b, lean, depth, size) in enumerate(qmc.Sobol(4, rng=seed).random(count)):
        shape = _shape(k % 4, 0.25 * 16**b, lean, depth)
        needed = shape.width * predict(shape).tip_decay
        width = needed * (0.45 + 0.5 * lean if k % 16 >= 12 else 2.2)
        stiffness = max(2 * shape.diffusion(1.0) / shape.m0, 1)
        r0 = min(
            0.06 * shape.r0 / shape.growth(np.linspace(0, 1, 99)).max(),
            0.45 / stiffness / min(width, needed) ** 2,
        )
        r0 = max(r0 / FINER, 0.0005)
        m0 = min(max(2 * r0 * width**2, 0.005), 0.9 / stiffness, 0.5)
        K = 3.1 * (1e7 / 3.1) ** size**2  # A large K is slow to judge.
        model = replace(shape, m0=m0, r0=r0)
        found.append(replace(model, N=min(round(K / (r0 * model.width)), 10**9)))
    return found


def _measure(method: Ancestry, work: float) -> tuple[float, float, bool]:
    """ln N_e, its 95% half-width, and whether that can be trusted."""
    each = method.schedule.end * (40 + method.plan.behind + method.plan.tip)
    each *= 1 + getattr(method, "levels", 0) / 2
    while method.count < work / each:
        method.add(finish(method.replicate(method.count)))
        if method.count % 50 == 0 and (found := method.estimate()).precision < 0.004:
            break
    found = method.estimate()
    return math.log(found.ne), found.precision, found.well_defined and not found.provisional


def _compare(seed: int, model: Model) -> dict:
    row = {"regime": predict(model).regime, **model.in_use(), "K": noise_number(model)}
    if not (twin := twin_for(model)):
        return row | {"twin": None}
    real = _measure(ancestry_for(plan_for(model), "fast", seed, tuned_wave(model)), WORK)
    own = _measure(twin.method("fast", seed), WORK / 3)
    return row | {
        "twin": twin.model.rate,
        "width": twin.model.width,
        "correction": math.log(twin.factor / twin.stretch),
        "gap": own[0] + math.log(twin.factor) - real[0],
        "error": math.hypot(own[1], real[1]),
        "firm": own[2] and real[2],
        "bound": twin.bias,
    }


def judge(report: Report) -> Report:
    """One case shows only a gross error. A group's mean shows one of the size of the bound."""
    rows = [row for row in report.rows if row["twin"] and row["firm"]]
    # The reference has a sixth of the twin's own bias, so a gap shows five sixths.
    whole = FINER / (FINER - 1)
    beyond = sum(whole * (abs(row["gap"]) - row["error"]) > row["bound"] for row in rows)
    report.claim(f"{beyond} of {len(rows)} gaps pass their bound and their error", not beyond)
    groups = {name: [row for row in rows if row["regime"] == name] for name in REGIMES}
    groups["K below 100"] = [row for row in rows if row["K"] < 100]
    groups["K above 10,000"] = [row for row in rows if row["K"] > 1e4]
    for name, group in groups.items():
        gap, error, bound = (np.array([row[k] for row in group]) for k in ("gap", "error", "bound"))
        weights = 1 / (error**2 + 0.01**2)  # No one sharp case may speak for its group.
        weights /= weights.sum()
        mean, doubt = whole * weights @ gap, whole * math.sqrt(weights**2 @ error**2)
        text = f"{name}: {mean:+.1%} ± {doubt:.1%} over {len(group)}, within {weights @ bound:.1%}"
        report.claim(text, abs(mean) <= weights @ bound)
    return report


def bias(count: int = CASES, seed: int = 2) -> Report:
    """The bound was chosen after seeing the cases of seed 1."""
    report = Report()
    with ThreadPoolExecutor(default_workers()) as threads:
        for row in threads.map(_compare, range(count), models(count, seed)):
            report.add(**row)
    return judge(report)


def typed() -> Report:
    """Laws outside the built-in family that still get a twin, from pulled to fully-pushed."""
    report = Report()
    cases = [FormulaModel(migration=m, growth=r, N=30_000) for m, r in LAWS_WITH_TWINS]
    with ThreadPoolExecutor(default_workers()) as threads:
        for row in threads.map(_compare, range(len(cases)), cases):
            report.add(**row)
    for row in report.rows:
        text = f"{row['regime']}: {row['gap']:+.1%} ± {row['error']:.1%}, bound {row['bound']:.1%}"
        report.claim(text, abs(row["gap"]) - row["error"] < row["bound"])
    return report


def split_runs() -> Report:
    report, model = Report(), Model(A=2.2, m0=0.1, r0=0.03, N=10**5)
    report.claim("its runs are split", isinstance(twin_for(model).method("fast", 1), Splitting))
    split = estimate(model, method="scaled", precision=0.05, seed=1)
    plain = estimate(model, method="lattice", precision=0.05, seed=1)
    gap, error = math.log(split.ne / plain.ne), math.hypot(split.precision, plain.precision)
    report.add(split=split.ne, plain=plain.ne, error=error)
    report.claim("splitting measures what plain runs do", abs(gap) < 1.5 * error)
    return report
