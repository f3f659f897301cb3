"""Simulated counts in patches, from a plain stepping loop that shares no code with our kernels."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from explorer import Model


@dataclass(frozen=True)
class Design:
    populations: int = 12
    censuses: int = 16
    gap: int = 10  # Generations between censuses.
    error: float = 0.05  # In counting, as a relative standard deviation.
    patches: int = 40
    start: str = "end"  # Where it starts: at one "end", in the "middle", or on "both" sides.
    missed: float = 0  # The share of censuses that are not made.
    jump: int = 1  # Those who leave go up to this many patches.
    rare: float = 1  # The share of them that do. The others go to the next patch.
    singly: bool = False  # Whether each individual moves by chance, and not the expected share.
    ceiling: bool = True  # Whether a patch holds N at most. Otherwise offspring are Poisson.


def _moved(leaving: np.ndarray, jump: int) -> np.ndarray:
    padded, size = np.pad(leaving, ((0, 0), (jump, jump)), mode="symmetric"), leaving.shape[1]
    shifts = [k for k in range(2 * jump + 1) if k != jump]
    return sum(padded[:, k : k + size] for k in shifts) / len(shifts)


def counts_of(model: Model, design: Design, seed: int) -> np.ndarray:
    """Indexed [population, census, patch], with NaN where a census was missed."""
    dice, N, size = np.random.RandomState(seed), model.N, design.patches
    full = {"end": np.r_[:4], "middle": size // 2 + np.r_[-2:2], "both": np.r_[:4, -4:0]}
    n = np.zeros((design.populations, size))
    n[:, full[design.start]] = N
    migration: Callable = model.migration
    seen = [n]
    for generation in range(1, (design.censuses - 1) * design.gap + 1):
        leaving = migration(n / N) * n
        arriving = _moved(design.rare * leaving, design.jump) + _moved(
            (1 - design.rare) * leaving, 1
        )
        if design.singly:
            leaving = dice.binomial(n.astype(int), migration(n / N))
            left = dice.binomial(leaving, 0.5)
            right = leaving - left
            arriving = np.c_[left[:, 1:], right[:, -1]] + np.c_[left[:, 0], right[:, :-1]]
        rho = (n - leaving + arriving) / N
        grown = np.maximum(rho * (1 + model.growth(rho)), 0)
        drawn = (
            dice.binomial(N, np.minimum(grown, 1)) if design.ceiling else dice.poisson(N * grown)
        )
        n = drawn.astype(float)
        if generation % design.gap == 0:
            seen.append(n)
    true = np.stack(seen, axis=1)
    counts = np.rint(true * np.maximum(1 + design.error * dice.standard_normal(true.shape), 0))
    counts[dice.random_sample(true.shape[:2]) < design.missed] = np.nan
    return counts


def table_of(model: Model, design: Design, seed: int) -> pd.DataFrame:
    """A wide table, with a row for each census that was made."""
    counts = counts_of(model, design, seed)
    keys = [range(1, design.populations + 1), design.gap * np.arange(design.censuses)]
    index = pd.MultiIndex.from_product(keys, names=["replicate", "time"])
    columns = [f"P{k}" for k in range(1, design.patches + 1)]
    frame = pd.DataFrame(counts.reshape(-1, design.patches), index, columns)
    return frame.dropna().astype(int).reset_index()
