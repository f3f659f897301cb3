"""The model on a plane, in plain NumPy: every deme at once, with exact binomials."""

import numpy as np

from explorer.model import Model
from explorer.model.selection import Selection


def _along(movers: np.ndarray, axis: int) -> np.ndarray:
    """Half go to each side. The columns wrap round, and the first and last rows reflect."""
    if axis == 1:
        return (np.roll(movers, 1, axis) + np.roll(movers, -1, axis)) / 2
    return (np.vstack([movers[:1], movers[:-1]]) + np.vstack([movers[1:], movers[-1:]])) / 2


def dispersed(counts: np.ndarray, m: np.ndarray) -> np.ndarray:
    """Each moves along x with the chance m of its deme, and independently along y."""
    one_way, both_ways = counts * m * (1 - m), counts * m * m
    stayed = counts * (1 - m) ** 2
    return stayed + _along(one_way, 0) + _along(one_way + _along(both_ways, 0), 1)


def expected(
    model: Model, selection: Selection, n: np.ndarray, a: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The density after dispersal and growth, and the chance that a newborn carries allele 1."""
    m = model.migration(n / model.N)
    first, second = dispersed(a, m * (1 + selection.on("dispersal"))), dispersed(n - a, m)
    r = model.growth((first + second) / model.N)
    first, second = first * (1 + r * (1 + selection.on("growth"))), second * (1 + r)
    favoured = first * (1 + selection.on("fitness"))
    return (first + second) / model.N, favoured / np.maximum(favoured + second, 1e-300)


def generation(
    model: Model, selection: Selection, n: np.ndarray, a: np.ndarray, random: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """The next n and a:  n' ~ Bin(N, density),  a' ~ Bin(n', chance)."""
    density, chance = expected(model, selection, n, a)
    n = random.binomial(model.N, density.clip(0, 1))
    return n, random.binomial(n, chance.clip(0, 1))
