"""``classify`` on the measured speeds of our own simulations, whose regimes are known."""

import math
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from itertools import combinations

import numpy as np
from scipy.stats import qmc

from explorer import InputError, Model, classify, feedback_for, predict, simulate
from explorer.jobs.pool import default_workers
from explorer.sim.drift.twin import noise_number
from explorer.sim.fronts.plan import plan_for
from explorer.theory.phase import lowest_A
from explorer.theory.regimes import REGIMES
from verification.common import Report

CASES, RUNS = 240, 6
_HABITAT = "N", "spacing", "generation_time"
_PARTS = [*combinations(_HABITAT, 1), *combinations(_HABITAT, 2)]


def models(count: int, seed: int) -> list[Model]:
    """A third in each regime, with b, m0, r0 and N even on the logarithm over their ranges."""
    found: list[Model] = []
    for b, lean, depth, m0, r0, N in qmc.Sobol(6, rng=seed).random(2048):
        kind, shape = len(found) % 3, Model(b=0.25 * 16**b)
        nu = (1, 1 + 0.0606 * depth, 1.0607 * 1.8**depth)[kind]
        with suppress(InputError):
            B = (feedback_for(min(nu, 1.4), shape, vary="B") + 1) * lean - 1
            A = feedback_for(nu, Model(b=shape.b, B=B))
            A = A if kind else lowest_A(shape.b) + (A - lowest_A(shape.b)) * depth
            rates = {"m0": 0.005 * 100**m0, "r0": 0.0005 * 200**r0, "N": round(10 * 1e8**N)}
            found.append(Model(A=A, b=shape.b, B=B, **rates))
        if len(found) == count:
            break
    return found


def classified(model: Model, seed: int) -> dict:
    """As an experimenter would: from the mean slope of a few long runs, and its error."""
    length = min(150 * plan_for(model).relaxation, 400_000)
    runs = (simulate(model, generations=length, seed=RUNS * seed + k) for k in range(RUNS))
    speeds, theory = [run.speed for run in runs], predict(model)
    speed, error = max(np.mean(speeds), 1e-9), np.std(speeds, ddof=1) / math.sqrt(RUNS)
    given = {"speed": speed, "speed_error": min(error, speed), "diffusion": model.m0 / 2}
    given["growth_rate"] = math.log1p(model.r0)
    habitat = {"N": model.N, "spacing": 1, "generation_time": 1}
    found = classify(**given, **habitat)
    known = _PARTS[seed // 3 % len(_PARTS)]
    return vars(model) | {
        "K": noise_number(model),
        "width": model.width,
        "nu": theory.nu,
        "regime": theory.regime,
        "named": found.regime,
        "plain": classify(**given).regime,
        "partly": classify(**given, **{name: habitat[name] for name in known}).regime,
        "is_clear": _is_clear(model),
        **given,
    }


def _is_clear(model: Model) -> bool:
    """At most half of the feedback that would push it, the middle of the band, or well past it."""
    nu = predict(model).nu
    if nu > 1:
        return 1.015 < nu < 1.045 or nu > 1.12
    doubled = Model(
        A=min(max(model.A, 2 * model.A), 12), b=model.b, B=min(max(model.B, 2 * model.B), 12)
    )
    return predict(doubled).nu == 1


def judge(report: Report) -> Report:
    rows = report.rows

    def share(name: str, chosen: list[dict]) -> tuple[float, float]:
        named = [row for row in chosen if row[name] in REGIMES]
        wrong = sum(row[name] != row["regime"] for row in named)
        return len(named) / len(chosen), wrong / max(len(named), 1)

    for column, given in ("named", "all"), ("partly", "part"), ("plain", "none"):
        named, wrong = share(column, rows)
        text = f"{named:.0%} of {len(rows)} are named, {wrong:.1%} of those wrongly, at most 2.5%"
        report.claim(f"with {given} of the habitat given, {text}", wrong <= 0.025)
    clear = [row for row in rows if row["is_clear"]]
    named = share("named", clear)[0]
    each = (f"{x} {share('named', [r for r in clear if r['regime'] == x])[0]:.0%}" for x in REGIMES)
    report.claim(
        f"{named:.0%} of {len(clear)} clear ones are named ({', '.join(each)})", named > 0.5
    )
    return report


def check(count: int = CASES, seed: int = 2) -> Report:
    """The corrections' uncertainty was chosen after seeing the cases of seed 1."""
    report = Report()
    with ThreadPoolExecutor(default_workers()) as threads:
        for row in threads.map(classified, models(count, seed), range(count)):
            report.add(**row)
    return judge(report)


def fresh() -> Report:
    """Fronts that played no part in any choice."""
    return check(seed=3)
