"""The plane: against a separate simulation and the plain kernel, its roundness, its intervals."""

import math
from dataclasses import replace
from itertools import product

import numpy as np

from explorer import FormulaModel, Model, Sectors, estimate, sectors
from explorer.model.selection import Selection
from explorer.sim.kernel import plane_reference
from explorer.sim.plane.measuring import heterozygosity_of
from explorer.sim.plane.plan import plane_plan_for
from explorer.sim.plane.request import SectorsRequest
from verification.common import Report

PULLED, PUSHED = (Model(A=A, m0=0.05, r0=0.05, N=200) for A in (0, 5))
# From a separate plain simulation of a strip 128 across: the speed, that on the line, and H with
# its error at 250, 500 and 1000 generations. Speeds are good to 0.5%, and H to a further 0.01.
TABLE = [
    (PULLED, 0.0640, 0.0541, [(0.297, 0.005), (0.159, 0.005), (0.069, 0.004)]),
    (PUSHED, 0.0956, 0.0930, [(0.463, 0.001), (0.446, 0.002), (0.423, 0.003)]),
    (
        Model(B=8, m0=0.2, r0=0.02, N=100),
        0.1116,
        0.1070,
        [(0.434, 0.002), (0.395, 0.004), (0.342, 0.008)],
    ),
]


def error_of(found: Sectors, name: str) -> float:
    return (getattr(found, f"{name}_high") - getattr(found, name)) / 2


def table() -> Report:
    report = Report()
    for number, (model, speed, on_line, diversities) in enumerate(TABLE, 1):
        found = sectors(model, width=128, generations=1000, replicates=192, seed=1)
        narrow = sectors(model, width=1, generations=20_000, replicates=32, seed=1)
        line = estimate(model, method="lattice", replicates=200, seed=1)
        report.add(
            row=number, speed=found.speed, theirs=speed, narrow=narrow.speed, line=line.speed
        )
        report.claim(
            f"row {number}: the speed is within 0.7%", abs(found.speed / speed - 1) < 0.007
        )
        gap = abs(narrow.speed - line.speed) / math.hypot(
            *(error_of(x, "speed") for x in (narrow, line))
        )
        report.claim(f"row {number}: one deme wide is our line ({gap:.1f} errors)", gap < 3)
        report.claim(f"row {number}: and theirs, within 1%", abs(narrow.speed / on_line - 1) < 0.01)
        for time, (theirs, error) in zip((250, 500, 1000), diversities, strict=True):
            (k,) = np.flatnonzero(found.series["generation"] == time)
            ours, high = (found.series[f"heterozygosity{end}"][k] for end in ("", "_high"))
            report.add(row=number, time=time, H=ours, theirs=theirs)
            allowed = 0.01 + 2 * math.hypot(error, (high - ours) / 2)
            report.claim(f"row {number}: H at {time}", abs(ours - theirs) < allowed)
    return report


def plain_strips(
    model: Model, selection: Selection, width: int, rows: int, generations: int, count: int
) -> np.ndarray:
    """Rows of the advance, H and allele 1's share of the front, with no deme left out or frozen."""
    random, found, start = np.random.default_rng(1), [], rows // 5
    for _ in range(count):
        n = np.repeat(np.where(np.arange(rows) < start, model.N, 0)[:, None], width, axis=1)
        a = random.binomial(n, 0.5)
        for _ in range(generations):
            n, a = plane_reference.generation(model, selection, n, a, random)
        assert not n[-1].any()
        found.append(summary(n, a, model.N, start))
    return np.array(found)


def summary(n: np.ndarray, a: np.ndarray, N: int, start: float) -> tuple[float, float, float]:
    """The bulk counts as full: with unequal dispersal it is 1% short, and its depths differ."""
    density = n.mean(axis=1) / N
    advance, ahead = np.where(density > 0.9, 1, density).sum() - start, density < 0.7
    return advance, heterozygosity_of(n, a, N), a[ahead].sum() / n[ahead].sum()


def fast_strips(
    model: Model, selection: Selection, width: int, generations: int, count: int
) -> np.ndarray:
    plan = plane_plan_for(model, SectorsRequest(width=width, **vars(selection)))
    found = []
    for index in range(count):
        front = plan.front(1, index)
        front.advance(generations)
        found.append(summary(front.total, front.first, model.N, plan.start - front.dropped))
    return np.array(found)


def gaps(one: np.ndarray, other: np.ndarray) -> np.ndarray:
    """Between the columns' means, in standard errors."""
    variance = one.var(axis=0) / len(one) + other.var(axis=0) / len(other)
    return (one.mean(axis=0) - other.mean(axis=0)) / np.sqrt(variance)


def kernels() -> Report:
    """Long enough for the fast kernel to freeze demes and move its box."""
    report, small = Report(), Model(A=2, b=0.5, m0=0.1, r0=0.05, N=40)
    typed = FormulaModel(migration="0.3", growth="0.2 * (1 - rho) * (rho - 0.1)", N=60)
    for model, selection in (
        (replace(PULLED, m0=0.2, N=30), Selection()),
        (small, Selection(0.01)),
        (small, Selection(-0.2, "growth")),
        (typed, Selection(0.5, "dispersal")),
    ):
        plain = plain_strips(model, selection, 20, 72, 300, 400)
        fast = fast_strips(model, selection, 20, 300, 3000)
        worst = np.abs(gaps(fast, plain)).max()
        means = {"fast": fast.mean(axis=0).round(3), "plain": plain.mean(axis=0).round(3)}
        report.add(**vars(selection), **{name: each.tolist() for name, each in means.items()})
        report.claim(f"{selection}: {worst:.1f} standard errors at worst, within 3", worst < 3)
    return report


def diagonal_lag(model: Model, seeds: int, width: int = 320) -> float:
    """How much shorter a colony's diagonal radius is than that along the axes, as a share."""
    across = np.arange(width) - (width - 1) / 2
    square = np.cos(4 * np.arctan2(across, across[:, None]))  # 1 on the axes, -1 on the diagonals.
    lags = []
    for seed in range(seeds):
        found = sectors(model, shape="colony", width=width, replicates=1, seed=seed)
        late = found.arrival > found.generations / 2
        radius, time = np.hypot(across, across[:, None])[late], found.arrival[late]
        terms = np.column_stack([np.ones_like(time), time, time * square[late]])
        _, speed, swing = np.linalg.lstsq(terms, radius)[0]
        lags.append(2 * swing / (speed + swing))
    return float(np.mean(lags))


def roundness() -> Report:
    """Wherever the diagonal lags by more than 3%, there must be a warning."""
    report, cases = Report(), [{}, {"A": 1.5}, {"A": 4}, {"B": 8}]
    for m0, r0 in (0.01, 0.1), (0.02, 0.05), (0.05, 0.05), (0.08, 0.04), (0.1, 0.02), (0.4, 0.1):
        for feedback, N in product(cases, (100, 10**5)):
            if m0 * (1 + 2 * feedback.get("A", 0)) > 1:
                continue
            model = Model(m0=m0, r0=r0, N=N, **feedback)
            lag = diagonal_lag(model, 4 if N < 1000 else 1, 200)
            notes = plane_plan_for(model, SectorsRequest(shape="colony")).warnings
            report.add(
                m0=m0, r0=r0, N=N, **feedback, width=model.width, lag=lag, warned=bool(notes)
            )
    silent = max(abs(row["lag"]) for row in report.rows if not row["warned"])
    report.claim(f"with no warning, the speeds differ by {silent:.1%} at most", silent < 0.03)
    return report


def coverage(trials: int = 200) -> Report:
    """Eight replicates, against the mean of all."""
    report = Report()
    for model, shape in product((replace(PULLED, N=50), PUSHED), ("strip", "colony")):
        how = {"shape": shape, "width": 64, "generations": 400 if shape == "strip" else 160}
        found = [sectors(model, seed=seed, **how) for seed in range(trials)]
        for name in "speed", "heterozygosity", "sectors":
            value, low, high = (
                [getattr(x, name + end) for x in found] for end in ("", "_low", "_high")
            )
            held = np.mean((low <= np.mean(value)) & (np.mean(value) <= high))
            report.add(A=model.A, shape=shape, name=name, mean=np.mean(value), held=held)
    worst = min(row["held"] for row in report.rows)
    report.claim(f"intervals cover {worst:.0%} at worst, at least 90%", worst >= 0.9)
    return report
