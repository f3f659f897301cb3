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


def _stepped(trying: np.ndarray, is_open: np.ndarray, axis: int) -> np.ndarray:
    """Where they end up, if half try each side. A step into a wall or off the map is not taken."""
    trying, is_open = np.moveaxis(trying, axis, -1), np.moveaxis(is_open, axis, -1)
    crossing = np.diff(trying / 2) * (is_open[..., 1:] & is_open[..., :-1])
    after = trying.copy()
    after[..., :-1] += crossing
    after[..., 1:] -= crossing
    return np.moveaxis(after, -1, axis)


def dispersed_on_map(counts: np.ndarray, m: np.ndarray, is_open: np.ndarray) -> np.ndarray:
    """Each steps along x and then along y, with the chance m of the deme that it started in."""
    after_x = counts * (1 - m) + _stepped(counts * m, is_open, -1)
    trying_y = counts * m * (1 - m) + _stepped(counts * m * m, is_open, -1)
    return after_x - trying_y + _stepped(trying_y, is_open, -2)


def generation_on_map(
    model: Model, capacity: np.ndarray, counts: np.ndarray, random: np.random.Generator
) -> np.ndarray:
    """The next counts of neutral alleles, indexed [allele, row, column]."""
    room = np.maximum(capacity, 1)
    mixed = dispersed_on_map(counts, model.migration(counts.sum(axis=0) / room), capacity > 0)
    mixed = mixed.clip(0)
    density = mixed.sum(axis=0) / room
    density = np.where(capacity < model.N, density.clip(0, 1), density)
    total = random.binomial(capacity, (density * (1 + model.growth(density))).clip(0, 1))
    shares = mixed / np.maximum(mixed.sum(axis=0), 1e-300)
    return np.moveaxis(random.multinomial(total, np.moveaxis(shares, 0, -1)), -1, 0)
