"""Selection: against a separate simulation, on the coarser twin, and the intervals' coverage."""

import math
from dataclasses import replace

import numpy as np

from explorer import Fixation, FormulaModel, Model, estimate, fixation
from explorer.jobs.goal import Goal
from explorer.jobs.waiting import wait_for
from explorer.model.selection import TRAITS, Selection
from explorer.sim.fixation.coarse import chance_bias, stand_in_for
from explorer.sim.fixation.trials import Trial, Trials
from explorer.theory.selection import strength
from verification.common import Report

BY_GROWTH = Model(B=8, m0=0.16, r0=0.01, N=500)
PULLED = Model(m0=0.16, r0=0.02, N=2000)


def cubic(threshold: float) -> Model:
    return FormulaModel(migration="0.3", growth=f"0.1 * (1 - rho) * (rho - {threshold})", N=300)


# From a separate plain simulation: the model, its N_e, the trait, s, the chance and Kimura's.
ERROR = 0.01
TABLE = [
    (BY_GROWTH, 950, "fitness", 0.0011, 0.726, 0.74),
    (BY_GROWTH, 950, "fitness", -0.0011, 0.290, 0.26),
    (BY_GROWTH, 950, "growth", 0.056, 0.736, 0.73),
    (BY_GROWTH, 950, "dispersal", 0.085, 0.710, 0.73),
    (Model(A=4, m0=0.08, r0=0.01, N=300), 1540, "fitness", 0.00065, 0.685, 0.73),
    (PULLED, 740, "fitness", 0.0014, 0.724, 0.74),
    (PULLED, 740, "fitness", -0.002, 0.217, 0.19),
    (PULLED, 740, "growth", 0.05, 0.661, None),
    (PULLED, 740, "dispersal", 0.05, 0.624, None),
    (cubic(0.1), 1560, "dispersal", 0.3, 0.851, 0.87),
    (cubic(0.38), 5550, "dispersal", 0.3, 0.249, 0.15),
]


def error_of(found: Fixation) -> float:
    """The probability's standard error."""
    return math.sqrt(max(found.probability * (1 - found.probability), 1e-3) / found.replicates)


def table() -> Report:
    report = Report()
    for model, ne, trait, s, chance, kimura in TABLE:
        found = fixation(model, s=s, trait=trait, precision=0.015, seed=1, method="lattice")
        gap = (found.probability - chance) / math.hypot(ERROR, error_of(found))
        report.add(
            trait=trait, s=s, ours=found.probability, theirs=chance, errors=gap,
            kimura=found.kimura, their_kimura=kimura, ne=found.ne, their_ne=ne,
        )  # fmt: skip
        report.claim(f"{ne}, {trait}, {s}: {gap:+.1f} standard errors, within 3", abs(gap) < 3)
        if kimura:
            report.claim(f"{ne}, {trait}, {s}: Kimura's", abs(found.kimura - kimura) < 0.02)
    return report


def runs(model: Model, s: float, trait: str, share: float, method: str, count: int) -> Fixation:
    """Without the N_e that ``fixation`` measures too."""
    return wait_for(Trials(model, Selection(s, trait), share, method, 1, Goal(replicates=count)), 2)


# Small enough for the real lattice, and with how many runs it can afford.
TWINNED = {
    "pulled, K = 50": (Model(m0=0.1, r0=0.005, N=3000), 6000),
    "pulled, K = 20,000": (Model(m0=0.08, r0=0.01, N=10**6), 3000),
    "semi-pushed, K = 60": (Model(A=1.5, m0=0.08, r0=0.01, N=3000), 6000),
    "semi-pushed, K = 5000": (Model(A=1.5, m0=0.08, r0=0.01, N=250_000), 1500),
    "pushed by dispersal": (Model(A=4, b=0.5, m0=0.03, r0=0.004, N=1500), 3000),
    "pushed by growth": (Model(B=8, m0=0.1, r0=0.004, N=2000), 4000),
    "narrow": (Model(A=0.693, B=1.23, m0=0.01, r0=0.01, N=5000), 6000),
    "typed": (
        FormulaModel(migration="0.1 / (1 + rho)", growth="0.005 * (1 - rho^2)", N=3000),
        4000,
    ),
    "pulled, K = 2e7": (Model(m0=0.08, r0=0.01, N=10**9), 1000),
    "pushed, K = 300": (Model(A=3, m0=0.04, r0=0.01, N=20_000), 1000),
}


def twin() -> Report:
    """At N_e s_eff = 1.5, where the chance is most sensitive, and at the twin's limits."""
    report, chance_gaps, time_gaps = Report(), [], []
    for number, (name, (model, count)) in enumerate(TWINNED.items()):
        ne = estimate(model, method="auto", precision=0.1, seed=1).ne
        cases = []
        for k, trait in enumerate(TRAITS):
            most = 0.3 * (model.rate if trait == "fitness" else 1)
            s = min(1.5 / ne / strength(model, trait), most)
            cases.append((trait, s * (-1) ** (number + k), 0.5, count))
            if k == number % 3:
                cases.append((trait, most, 0.05, count // 2))
        for trait, s, share, count in cases:
            stand_in = stand_in_for(model, Selection(s, trait), share)
            real = runs(model, s, trait, share, "lattice", count)
            coarse = runs(model, s, trait, share, "scaled", 2 * count)
            gap, error = (
                coarse.probability - real.probability,
                math.hypot(*map(error_of, (real, coarse))),
            )
            bias, time_bias = chance_bias(real.probability, share), stand_in.time_bias(real.time)
            late, time_error = math.log(coarse.time / real.time), 0.8 * math.sqrt(1.5 / real.fixed)
            report.add(
                case=name, trait=trait, s=s, share=share, real=real.probability, gap=gap,
                error=error, bias=bias, time=late, time_bias=time_bias,
            )  # fmt: skip
            chance_gaps.append((abs(gap) - bias) / error)
            time_gaps.append((abs(late) - time_bias) / time_error)
    for what, gaps in ("chance", chance_gaps), ("time", time_gaps):
        report.claim(
            f"{what}: at most {max(gaps):.1f} errors past its bound, under 2", max(gaps) < 2
        )
    return report


class Replayed(Trials):
    """Draws its runs from a known population: a coin, and the times of real runs."""

    def __init__(self, chance: float, times: np.ndarray, seed: int, goal: Goal) -> None:
        self.random, self.chance, self.times = np.random.default_rng(seed), chance, times
        super().__init__(PULLED, Selection(), 0.5, "lattice", seed, goal)

    def run(self, index: int) -> Trial:
        return Trial(self.random.random() < self.chance, self.random.choice(self.times) + 8, False)

    def finish(self) -> Fixation:
        while step := self.take():
            step()
        return self.outcome


def coverage(trials: int = 1000) -> Report:
    """Whole jobs, with their stopping rule, on outcomes whose true means are known."""
    report = Report()
    real = Trials(PULLED, Selection(), 0.5, "lattice", 1, Goal(replicates=3000))
    wait_for(real, 2)
    times = np.array(real._times)
    for goal in Goal(precision=0.05), Goal(replicates=20), Goal(replicates=200):
        for chance in 0.002, 0.01, 0.04, 0.1, 0.3, 0.5, 0.9, 0.98:
            found = [Replayed(chance, times, seed, goal).finish() for seed in range(trials)]
            held = np.mean([x.probability_low <= chance <= x.probability_high for x in found])
            timed = [x.time_low <= times.mean() <= x.time_high for x in found if x.time]
            time = float(np.mean(timed)) if len(timed) > trials / 4 else None
            report.add(goal=goal.precision or goal.replicates, chance=chance, held=held, time=time)
    for name in "held", "time":
        worst = min(row[name] or 1 for row in report.rows)
        report.claim(f"{name}: {worst:.1%} at worst, at least 93%", worst >= 0.93)
    return report


def cut_short(trials: int = 300) -> Report:
    """A neutral allele at 0.1 loses five times as fast as it wins, and must still win 0.1."""
    report, model = Report(), replace(PULLED, N=10**5)
    pilot = Trials(model, Selection(), 0.1, "lattice", 0, Goal(replicates=500))
    each_takes = wait_for(pilot, 2).seconds / 500
    for enough_for in 25, 60:  # The first is near the fewest runs that give a result.
        found, seconds = [], enough_for * each_takes
        for seed in range(trials):
            job = Trials(model, Selection(), 0.1, "lattice", seed, Goal(seconds=seconds))
            wait_for(job, 2)
            found.append(job.outcome)
        given = [each for each in found if each.probability is not None]
        chances = np.array([each.probability for each in given])
        held = np.mean([each.probability_low <= 0.1 <= each.probability_high for each in given])
        error = chances.std() / math.sqrt(len(given))
        runs = np.median([each.replicates for each in found])
        report.add(
            seconds=seconds,
            runs=runs,
            given=len(given),
            mean=chances.mean(),
            error=error,
            held=held,
        )
        report.claim(f"time for {enough_for} runs: covers {held:.0%}, at least 93%", held >= 0.93)
        report.claim(
            f"time for {enough_for} runs: the mean is {chances.mean():.3f}",
            abs(chances.mean() - 0.1) < 3 * error,
        )
    return report
