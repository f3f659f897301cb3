"""``infer`` on organisms that are not our model: fast growth, Poisson births, either order.

In each generation, n individuals leave a Poisson number of offspring, and each of those moves to
a neighbouring patch with the chance m0 (1 + A n / N). The census comes after one step or the other.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from explorer import Expansion
from explorer.inference.group import LifeCycle
from explorer.inference.request import AFTER_BREEDING, AFTER_MOVING
from explorer.theory.classification import UNDETERMINED
from explorer.theory.regimes import PULLED
from verification.common import Report
from verification.inference import covers, processes, quickly

EXPERIMENTS = 240
FIRST_SEED = 5000  # The limits on growth were chosen on seeds below this.
PUSHED = "pushed"
# A front is pushed if it outruns its sparse tip. Between these two ratios the truth is too close.
_AS_FAST, _FASTER = 1.001, 1.02
_VALUES = "growth_rate", "diffusion", "capacity", "A"
_TRAVEL = 8  # The patches that a front should cross, roughly.
_GENERATIONS = 1500  # In which the speed of a front without noise is measured.


def _spread(stay, left, right):
    """Both ends reflect."""
    from_right = np.concatenate([left[..., 1:], right[..., -1:]], axis=-1)
    from_left = np.concatenate([left[..., :1], right[..., :-1]], axis=-1)
    return stay + from_right + from_left


@dataclass(frozen=True)
class Organism:
    law: str  # "Beverton-Holt" or "Ricker".
    R: float  # The factor by which a sparse population grows in a generation.
    m0: float
    A: float
    N: int = 320

    def offspring(self, n):
        if self.law == "Ricker":
            return n * self.R ** (1 - n / self.N)
        return n * self.R / (1 + (self.R - 1) * n / self.N)

    def leaving(self, n):
        return np.minimum(self.m0 * (1 + self.A * n / self.N), 1)

    @cached_property
    def linear_speed(self) -> float:
        k = np.geomspace(0.01, 20, 5000)
        return float(np.min(np.log(self.R * (1 + self.m0 * (np.cosh(k) - 1))) / k))

    @cached_property
    def speed(self) -> float:
        """Without noise. A pulled front approaches its linear speed from below."""
        n = np.zeros(round(2 * self.linear_speed * _GENERATIONS) + 50)
        n[:4], held = self.N, []
        for _ in range(_GENERATIONS):
            n = self.offspring(n)
            half = n * self.leaving(n) / 2
            n = _spread(n - 2 * half, half, half)
            held.append(n.sum() / self.N)
        return float(np.mean(np.diff(held[_GENERATIONS // 2 :])))

    @property
    def regime(self) -> str | None:
        ratio = self.speed / self.linear_speed
        return PULLED if ratio < _AS_FAST else PUSHED if ratio > _FASTER else None


def table_of(
    organism: Organism, counted: str, seed: int, populations: int = 8, censuses: int = 12
) -> pd.DataFrame:
    """A wide table. Slow organisms are counted less often, so that their fronts get somewhere."""
    dice, gap = np.random.RandomState(seed), max(round(_TRAVEL / organism.speed / censuses), 1)
    n = np.zeros((populations, round(1.3 * organism.speed * gap * censuses) + 8), int)
    n[:, 0] = organism.N // 6

    def breed(n):
        return dice.poisson(organism.offspring(n))

    def move(n):
        leaving = dice.binomial(n, organism.leaving(n))
        left = dice.binomial(leaving, 0.5)
        return _spread(n - leaving, left, leaving - left)

    rows = []
    for generation in range(gap * (censuses - 1) + 1):
        if generation % gap == 0:
            rows += [(k, generation, *counts) for k, counts in enumerate(n, 1)]
        n = move(breed(n)) if counted == AFTER_MOVING else breed(move(n))
    patches = [f"P{k}" for k in range(1, n.shape[1] + 1)]
    return pd.DataFrame(rows, columns=["replicate", "time", *patches])


def random_organism(seed: int) -> Organism:
    """Pulled and pushed in turn. A full patch never sends out so many that patches oscillate."""
    dice, wanted = np.random.RandomState(seed), (PULLED, PUSHED)[seed % 2]
    R, N = np.exp(dice.uniform(np.log([1.2, 100]), np.log([5, 2000])))
    organism = Organism(dice.choice(["Beverton-Holt", "Ricker"]), R, 0.1, 0, round(N))
    while True:
        m0 = np.exp(dice.uniform(np.log(0.02), np.log(0.3)))
        A = dice.uniform(0, 0.55 / m0 - 0.5) * (wanted == PUSHED or dice.rand() < 0.5)
        if (found := replace(organism, m0=m0, A=A)).regime == wanted:
            return found


def _said(found: Expansion) -> str:
    """To rule out pulled is to say pushed, though it names no regime."""
    if found.regime == PULLED:
        return PULLED
    return PUSHED if found.regime != UNDETERMINED or "pulled is ruled" in found.verdict else ""


def verdicts(seed: int) -> dict[str, object]:
    """What one experiment is called, for each thing that its experimenter may have told us."""
    organism, order = random_organism(seed), (AFTER_BREEDING, AFTER_MOVING)[seed // 2 % 2]
    populations, censuses = np.random.RandomState([seed, 1]).randint([4, 8], [17, 17])
    table = table_of(organism, order, seed, populations, censuses)
    told = {"both": LifeCycle(1, order), "generation time": LifeCycle(1), "nothing": LifeCycle()}
    found = {name: quickly(table, cycle) for name, cycle in told.items()}
    row = {"truth": organism.regime, "R": organism.R} | {x: _said(found[x]) for x in told}
    if (fit := found["both"]).reproduced:
        true = np.log(organism.R), organism.m0 / 2, organism.N, organism.A
        row |= {name: covers(fit, name, x) for name, x in zip(_VALUES, true, strict=True)}
    return row


def check() -> Report:
    seeds = range(FIRST_SEED, FIRST_SEED + EXPERIMENTS)
    report, found = Report(), pd.DataFrame(processes().map(verdicts, seeds))
    parts = {"all": found, "R up to 2": found[found.R <= 2], "R above 2": found[found.R > 2]}
    for told in found.columns[2:5]:
        for part, own in parts.items():
            right = own[told] == own.truth
            wrong = ~right & (own[told] != "")
            report.add(told=told, part=part, of=len(own), right=sum(right), wrong=sum(wrong))
            if part == "all":
                report.claim(f"told {told}: at most 2.5% are named wrongly", wrong.mean() <= 0.025)
    shares = found[list(_VALUES)].dropna().astype(float).mean()
    report.add(fitted=int(found.A.count()), **shares.to_dict())
    report.claim("told both: each interval covers 90% or more", shares.min() >= 0.9)
    return report
