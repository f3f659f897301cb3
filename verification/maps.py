"""Maps and many alleles: against a separate simulation and the plain kernel, and the intervals."""

import math
from itertools import product

import numpy as np
from scipy import stats

from explorer import FormulaModel, Model, estimate, invade
from explorer.jobs.runs import finish
from explorer.model.founders import Founders
from explorer.model.selection import NEUTRAL
from explorer.sim.fronts.plan import developed_start, plan_for
from explorer.sim.kernel import founders, plane_reference
from explorer.sim.maps import drawn
from explorer.sim.maps.habitat import habitat_from
from explorer.sim.maps.plan import MapPlan, map_plan_for
from explorer.sim.maps.settling import Settling
from verification.common import Report
from verification.plane import PULLED, PUSHED, gaps

NAMES = "generation", "H", "alleles in the column"
# From a separate plain simulation, of 120 runs with 8 alleles. Each of NAMES is for the last column
# of ``corridor``, and has its 95% half-width.
TABLE = [
    (PULLED, "open", [(813, 4), (0.168, 0.016), (3.4, 0.2)]),
    (PULLED, "poor", [(855, 4), (0.131, 0.015), (3.0, 0.2)]),
    (PULLED, "pass", [(888, 6), (0.035, 0.013), (1.3, 0.1)]),
    (PUSHED, "open", [(520, 1), (0.732, 0.007), (7.99, 0.02)]),
    (PUSHED, "poor", [(530, 1), (0.613, 0.014), (7.3, 0.1)]),
    (PUSHED, "pass", [(569, 2), (0.550, 0.025), (5.9, 0.2)]),
]
TYPED = FormulaModel(migration="0.3 / (1 + rho)", growth="0.2 * (1 - rho) * (rho + 0.1)", N=60)
SMALL = Model(A=2, b=0.5, m0=0.1, r0=0.1, N=40)


def corridor(middle: str) -> str:
    """As a drawn map. Ten columns in its middle are "open", "poor", or a wall with a "pass"."""
    kinds = np.full((32, 60), drawn.OPEN)
    kinds[:, :10] = drawn.HOME
    kinds[:, 25:35] = {"open": drawn.OPEN, "poor": drawn.POOR, "pass": drawn.WALL}[middle]
    if middle == "pass":
        kinds[15:17, 25:35] = drawn.OPEN
    return drawn.coded(kinds)


def rubble(seed: int, shape: tuple[int, int] = (14, 37)) -> tuple[np.ndarray, np.ndarray]:
    """A habitat of every quality, in which one deme in six is a wall, and its homeland."""
    random, homeland = np.random.default_rng(seed), np.zeros(shape, bool)
    shares = random.uniform(0.2, 1.3, shape).clip(0, 1) * (random.uniform(size=shape) > 1 / 6)
    homeland[:, :3] = True
    return shares, homeland


def plan_of(model: Model, *habitat: object, alleles: int = 8) -> MapPlan:
    return map_plan_for(model, habitat_from(*habitat), Founders(alleles), NEUTRAL)


def at_the_end(times: np.ndarray, counts: np.ndarray) -> tuple[float, float, float]:
    """NAMES, from one run's maps."""
    last = counts[:, np.isfinite(times[:, -1]), -1]
    return np.nanmean(times[:, -1]), np.nanmean(founders.heterozygosity(last)), last.any(1).sum()


def fast_runs(plan: MapPlan, count: int) -> np.ndarray:
    runs = (finish(Settling(plan, 1, index).run()) for index in range(count))
    return np.array([at_the_end(x.laid_out(x.times), x.laid_out(x.counts)) for x in runs])


def plain_run(plan: MapPlan, random: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """When each deme was settled, and with what. No deme is left out or frozen."""
    capacity, shares = plan.capacity, founders.even_shares(plan.founders.alleles)
    counts = np.moveaxis(random.multinomial(capacity * plan.homeland, shares), -1, 0)
    times, kept, generation = np.full(capacity.shape, np.nan), np.zeros(counts.shape), 0
    while True:
        is_new = np.isnan(times) & (2 * counts.sum(axis=0) >= np.maximum(capacity, 1))
        times[is_new], kept[:, is_new] = generation, counts[:, is_new]
        if np.isfinite(times).sum() == plan.reachable:
            return times, kept
        counts = plane_reference.generation_on_map(plan.line.model, capacity, counts, random)
        generation += 1


def plain_runs(plan: MapPlan, count: int) -> np.ndarray:
    random = np.random.default_rng(1)
    return np.array([at_the_end(*plain_run(plan, random)) for _ in range(count)])


def against(row: list[tuple[float, float]], runs: np.ndarray) -> np.ndarray:
    """How far the runs' means are from a row of TABLE, in standard errors."""
    theirs, reach = np.transpose(row)
    return (runs.mean(axis=0) - theirs) / np.hypot(reach / 1.96, stats.sem(runs))


def table() -> Report:
    report = Report()
    for model, middle, row in TABLE:
        runs = fast_runs(plan_of(model, corridor(middle)), 1000)
        errors = against(row, runs)
        for name, ours, (theirs, _), gap in zip(NAMES, runs.mean(0), row, errors, strict=True):
            report.add(A=model.A, middle=middle, name=name, ours=ours, theirs=theirs, errors=gap)
        worst = np.abs(errors).max()
        report.claim(f"A = {model.A:g}, {middle}: {worst:.1f} standard errors, within 3", worst < 3)
    return report


def kernels() -> Report:
    report = Report()
    cases = {
        "pulled, open": (plan_of(PULLED, corridor("open")), 300),
        "two alleles, rubble": (plan_of(SMALL, *rubble(1), alleles=2), 600),
        "twelve alleles, rubble": (plan_of(SMALL, *rubble(2), alleles=12), 600),
        "typed laws, rubble": (plan_of(TYPED, *rubble(3), alleles=5), 300),
    }
    for name, (plan, count) in cases.items():
        fast, plain = fast_runs(plan, 10 * count), plain_runs(plan, count)
        worst = np.abs(gaps(fast, plain)).max()
        means = {"fast": fast.mean(axis=0).round(3), "plain": plain.mean(axis=0).round(3)}
        report.add(case=name, **{kernel: each.tolist() for kernel, each in means.items()})
        report.claim(f"{name}: {worst:.1f} standard errors at worst, within 3", worst < 3)
    return report


def decay_time(model: Model, alleles: int, span: int, runs: int) -> tuple[float, float]:
    """Of the mean H on the line, with its relative error, once the box has forgotten its start."""
    plan = plan_for(model)
    start = developed_start(model, plan.behind, plan.ahead)[0]
    settled = 2 * round(plan.relaxation + plan.scenery / plan.rough_speed)
    diversity = np.zeros((runs, 2))
    for index, row in enumerate(diversity):
        front = plan.front(start, plan.behind, alleles, index, founders=Founders(alleles))
        # The box moves in jumps, which must not come at the same times in all runs.
        for k, step in enumerate([settled + index % span, span]):
            front.advance(step)
            row[k] = founders.heterozygosity(front.counts.sum(axis=1))
    means = diversity.mean(axis=0)
    fall = math.log(means[0] / means[1])
    return span / fall, stats.sem(np.diff(diversity / means)[:, 0]) / fall


def same_ne() -> Report:
    report = Report()
    for model in Model(m0=0.2, r0=0.05, N=1000), Model(A=3, m0=0.1, r0=0.05, N=200):
        found = estimate(model, method="lattice", precision=0.01, seed=1)
        for alleles in 2, 5, 12:
            ne, doubt = decay_time(model, alleles, round(found.ne), 20_000)
            gap = math.log(ne / found.ne) / math.hypot(doubt, found.precision / 2)
            report.add(A=model.A, alleles=alleles, ne=ne, error=doubt, estimate=found.ne)
            report.claim(f"A = {model.A:g}, {alleles} alleles: {gap:+.1f} errors", abs(gap) < 3)
    return report


def coverage(trials: int = 150) -> Report:
    """Against the mean of all trials. Only the first case had a part in choosing the intervals."""
    report, alone = Report(), np.full((21, 21), 1.0)
    cases = {
        "pulled, a pass": (PULLED, corridor("pass"), {"alleles": 8}),
        "pushed, poor land": (Model(B=9, m0=0.1, r0=0.03, N=500), corridor("poor"), {"alleles": 3}),
        "rubble, N = 40": (SMALL, rubble(4)[0], {"homeland": rubble(4)[1]}),
        "typed, by place": (
            TYPED,
            alone,
            {"homeland": (10, 10), "alleles": 12, "founders": "placed"},
        ),
    }
    for (case, (model, habitat, how)), replicates in product(cases.items(), (4, 16)):
        found = [
            invade(model, habitat, replicates=replicates, seed=k, **how) for k in range(trials)
        ]
        is_new = (found[0].maps["reached"] == 1) & ~found[0].homeland
        ends = "", "_low", "_high"
        for name, whole in zip(
            ("generation", "heterozygosity", "alleles"),
            ("generations", "heterozygosity", "alleles_left"),
            strict=True,
        ):
            mean, low, high = (
                np.array([x.maps[name + end][is_new] for x in found]) for end in ends
            )
            held = ((low <= mean.mean(axis=0)) & (mean.mean(axis=0) <= high)).mean(axis=0)
            mean, low, high = (np.array([getattr(x, whole + end) for x in found]) for end in ends)
            report.add(
                case=case, replicates=replicates, name=name, demes=held.mean(),
                worst_tenth=np.quantile(held, 0.1), worst_deme=held.min(),
                whole=np.mean((low <= mean.mean()) & (mean.mean() <= high)),
            )  # fmt: skip
    for key, what in ("demes", "a map's demes"), ("whole", "a whole run's values"):
        worst = min(row[key] for row in report.rows)
        report.claim(f"{what}: {worst:.0%} are covered at worst, at least 90%", worst >= 0.9)
    return report
