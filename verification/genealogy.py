"""Genealogies against a separate simulation, N_e, whole pedigrees and the real lattice."""

import math
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context

import numpy as np
from scipy.stats import ks_2samp

from explorer import FormulaModel, Genealogy, Model, Tree, estimate, genealogy
from explorer.jobs.pool import default_workers
from explorer.sim.drift.twin import twin_for
from explorer.sim.fronts.plan import plan_for
from explorer.sim.trees import statistics
from explorer.theory.coalescent import expected_spectrum
from verification.common import Report
from verification.pedigree import plain_trees

# A separate plain simulation's pair time, root's age and singletons' share, with standard errors.
TABLE = {
    Model(m0=0.1, r0=0.01, N=3000): ((1815, 38), (3165, 70), (0.509, 0.007)),
    Model(m0=0.1, r0=0.01, N=10**6): ((9825, 308), (17434, 517), (0.605, 0.006)),
    Model(A=3.5, m0=0.1, r0=0.01, N=5000): ((14671, 348), (27967, 642), (0.332, 0.006)),
}
NAMES = "pair_time", "root_age", "singletons"
# Each with the generations between the pedigree's samples.
TINY = {
    Model(m0=0.3, r0=0.1, N=20): 120,
    Model(A=3, b=2, B=2, m0=0.2, r0=0.1, N=20): 200,
    FormulaModel(migration="0.4 / (1 + 2 * rho)", growth="(1 - rho) / (1 + rho)", N=30): 50,
}


def with_error(found: Genealogy, name: str) -> tuple[float, float]:
    """A value, and its 95% half-width."""
    value, low, high = (
        getattr(found, f"spectrum{end}")[0] if name == "singletons" else getattr(found, name + end)
        for end in ("", "_low", "_high")
    )
    return value, (high - low) / 2


def late_pair_time(trees: tuple[Tree, ...], after: float) -> tuple[float, float]:
    """How much longer the pairs that are still apart at that age take, and its 95% half-width."""
    rows = []
    for tree in trees:
        within = tree.descendants() * (tree.descendants() - 1)
        meeting = within - np.bincount(tree.parents[:-1], within[:-1], len(within))
        left = np.maximum(tree.ages - after, 0)
        rows.append((meeting @ left, meeting @ (left > 0)))
    waited, pairs = np.array([each.sum(axis=0) for each in np.array_split(rows, 40)]).T
    mean = waited.sum() / pairs.sum()
    return mean, 2.05 * np.linalg.norm(waited - mean * pairs) / pairs.sum()


def table(trees: int = 4000) -> Report:
    report = Report()
    for model, known in TABLE.items():
        found, label = (
            genealogy(model, method="lattice", trees=trees, seed=1),
            f"A = {model.A}, N = {model.N}",
        )
        for name, (theirs, error) in zip(NAMES, known, strict=True):
            ours, reach = with_error(found, name)
            gap = (ours - theirs) / math.hypot(error, reach / 2)
            report.add(A=model.A, N=model.N, name=name, ours=ours, reach=reach, errors=gap)
            report.claim(f"{label}, {name}: {gap:+.1f} standard errors", abs(gap) < 3)
        ne = estimate(model, method="lattice", precision=0.005 if model.A else 0.02, seed=1)
        tau = plan_for(model).relaxation
        late, reach = late_pair_time(found.forest, 4 * tau)
        lag = (found.pair_time - ne.ne) / tau
        blur = math.hypot(with_error(found, "pair_time")[1], ne.precision * ne.ne) / tau
        report.add(ne=ne.ne, tau=tau, lag=lag, blur=blur, late=late, reach=reach, beta=found.beta)
        doubt = math.hypot(reach, ne.precision * ne.ne)
        report.claim(f"{label}: late pairs take N_e", abs(late - ne.ne) < 1.5 * doubt)
        report.claim(f"{label}: a lag of {lag:.1f} ± {blur:.1f} tau", -blur < lag < 3 + blur)
        report.claim(f"{label}: {found.unfinished} unfinished", not found.unfinished)
    return report


def shape_of(tree: Tree) -> dict[str, float]:
    lengths = tree.lengths()
    return {
        "root_age": tree.root_age,
        "pair_time": statistics.row_of([tree])[statistics.PAIRS],
        "first_merger": tree.ages[tree.samples],
        "length": lengths.sum(),
        "singletons": lengths[0] / lengths.sum(),
        "imbalance": tree.descendants()[tree.parents == len(tree.ages) - 1].max(),
        "ancestors": len(tree.ages) - tree.samples,  # Fewer, the more merge in one generation.
    }


def compared(model: Model, count: int) -> dict[str, float]:
    """The chances of so large a gap between the two distributions, by Kolmogorov and Smirnov."""
    plain = list(map(shape_of, plain_trees(model, 6, count, TINY[model], seed=1)))
    traced = list(
        map(shape_of, genealogy(model, method="lattice", samples=6, trees=3 * count, seed=1).forest)
    )
    return {
        name: ks_2samp(*([row[name] for row in rows] for rows in (plain, traced))).pvalue
        for name in plain[0]
    }


def pedigrees(count: int = 3000) -> Report:
    report = Report()
    with ProcessPoolExecutor(default_workers(), get_context("spawn")) as processes:
        for model, chances in zip(TINY, processes.map(compared, TINY, [count] * 3), strict=True):
            report.add(**model.in_use(), **chances)
            least = min(chances.values())
            report.claim(f"the least of {len(chances)} chances is {least:.3f}", least > 0.001)
    return report


def coverage(seeds: int = 200) -> Report:
    """The truth is one long run."""
    report = Report()
    for A, N in (0, 3000), (1.5, 1000), (4, 300):
        model = Model(A=A, m0=0.1, r0=0.05, N=N)
        truth = genealogy(model, method="lattice", trees=30_000, seed=10**6)
        for trees in 40, 200:
            with ProcessPoolExecutor(default_workers(), get_context("spawn")) as processes:
                runs = list(processes.map(partial(_traced, model, trees), range(seeds)))
            shares = {}
            for name in "pair_time", "root_age", "spectrum", "beta":
                low, high = (np.array([vars(x)[name + end] for x in runs]) for end in _ENDS)
                shares[name] = float(
                    np.mean((low <= vars(truth)[name]) & (vars(truth)[name] <= high))
                )
            cut = sum(each.unfinished for each in runs)
            report.add(A=A, N=N, trees=trees, **shares, unfinished=cut)
            least = min(shares.values())
            is_firm = not any(each.provisional for each in runs)
            report.claim(f"A = {A}, {trees} trees: {least:.1%} or more", least >= 0.9 and is_firm)
    return report


_ENDS = "_low", "_high"


def _traced(model: Model, trees: int, seed: int) -> Genealogy:
    return genealogy(model, method="lattice", trees=trees, seed=seed + 1000 * trees, workers=1)


# With the trees of the real lattice. The first three have the paper's rates, and are slow.
TWINNED = {
    Model(N=10**4): 2500,
    Model(A=1.5, N=10**4): 1500,
    Model(A=1.44, B=2.922, m0=0.01, r0=0.01, N=10**4): 4000,
    Model(m0=0.1, r0=0.01, N=10**5): 4000,
    Model(A=1.5, m0=0.1, r0=0.01, N=10**4): 4000,
    Model(B=3, m0=0.1, r0=0.005, N=10**4): 4000,
    Model(A=0.76, b=0.5, m0=0.1, r0=0.01, N=3000): 4000,
    Model(A=3, m0=0.05, r0=0.003, N=2000): 3000,
}


def twin() -> Report:
    """One case shows only a gross error. The mean of all shows one of the size of the bound."""
    report = Report()
    for model, trees in TWINNED.items():
        real = genealogy(model, method="lattice", trees=trees, seed=1)
        own = genealogy(twin_for(model).model, method="lattice", trees=2 * trees, seed=2)
        row = {"stretch": twin_for(model).stretch, "bias": twin_for(model).bias}
        for name in *NAMES, "beta":
            (x, x_reach), (y, y_reach) = with_error(real, name), with_error(own, name)
            scale = 1 if name == "beta" else x
            factor = twin_for(model).factor if name in NAMES[:2] else 1
            row[name] = (factor * y - x) / scale
            row[f"{name}_error"] = math.hypot(x_reach, factor * y_reach) / scale
        row["distance"] = abs(np.subtract(real.spectrum, own.spectrum)).sum() / 2
        report.add(**model.in_use(), **row)
    times = statistics.TWIN_TIMES + np.array([row["bias"] for row in report.rows])
    bounds = times, times, statistics.TWIN_SHARES, statistics.TWIN_BETA
    for name, bound in zip((*NAMES, "beta"), bounds, strict=True):
        gap, error = (np.array([row[name + end] for row in report.rows]) for end in ("", "_error"))
        mean, doubt = gap.mean(), np.linalg.norm(error) / len(gap)
        text = f"{name}: {mean:+.3f} ± {doubt:.3f}, at worst {abs(gap).max():.3f}"
        report.claim(text, abs(mean) < np.mean(bound) and (abs(gap) - error < bound).all())
    return report


def spectra(
    cases: Sequence[tuple[float, int]] = ((1.05, 20), (1.3, 7), (1.5, 20), (1.9, 50)),
) -> Report:
    """Our exact spectrum against msprime's, for each Beta parameter and size of sample."""
    import msprime  # Some platforms lack it.

    report = Report()
    how = {"ploidy": 1, "population_size": 1, "num_replicates": 5000, "random_seed": 1}
    for a, samples in cases:
        trees = msprime.sim_ancestry(samples, model=msprime.BetaCoalescent(alpha=a), **how)
        lengths = np.array(
            [x.allele_frequency_spectrum(mode="branch", polarised=True)[1:-1] for x in trees]
        )
        shares = lengths.sum(axis=0) / lengths.sum()
        scatter = np.linalg.norm(lengths - np.outer(lengths.sum(axis=1), shares), axis=0)
        own, other = (
            np.max(abs(expected_spectrum(x, samples) - shares) * lengths.sum() / scatter)
            for x in (a, a + 0.1)
        )
        report.claim(f"a = {a}: {own:.1f} standard errors at most", own < 4)
        report.claim(f"a = {a}: a tenth more is told apart", other > 4)
    return report
