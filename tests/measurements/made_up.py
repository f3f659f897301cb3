"""Seeded tables of each kind, with a row for each population or individual."""

import numpy as np
import pandas as pd


def _shape(dice):
    return int(dice.integers(3, 20)), int(dice.integers(4, 15))


def edges(dice, speed=1.0, noise=0.3, start=5.0, unit=1.0):
    rows, times = _shape(dice)
    steps = speed * dice.uniform(0.7, 1.3, (rows, 1)) + dice.normal(0, noise, (rows, times))
    paths = start + dice.normal(0, 1, (rows, 1)) + steps.cumsum(axis=1)
    return np.round(np.maximum(paths + dice.normal(0, noise, paths.shape), 0) * unit).astype(int)


def heterozygosities(dice):
    rows, times = _shape(dice)
    shares = np.full((rows, times), 0.5)
    for k in range(1, times):
        shares[:, k] = dice.binomial(8, shares[:, k - 1]) / 8
    return 2 * shares * (1 - shares)


def counts(dice):
    rows, patches = _shape(dice)
    fronts = dice.uniform(0.2, 0.7, (rows, 1)) * patches
    return dice.poisson(dice.choice([8, 50, 500]) / (1 + np.exp(3 * (np.arange(patches) - fronts))))


def alleles(dice):
    """The lengths of two alleles at each locus, in two columns."""
    rows, loci = _shape(dice)
    shortest = dice.integers(100, 300, (1, loci, 1))
    return (shortest + 2 * dice.integers(0, 4, (rows, loci, 2))).reshape(rows, -1)


def packed(dice):
    pairs = alleles(dice)
    return 1000 * pairs[:, ::2] + pairs[:, 1::2]


def slashed(dice):
    return np.array([[f"{x // 1000}/{x % 1000}" for x in row] for row in packed(dice)])


def bases(dice):
    return dice.choice(["A/A", "A/G", "G/G", "C/T"], _shape(dice))


def dosages(dice):
    return dice.binomial(2, 0.5, (30, _shape(dice)[1]))


EDGES = {
    "steady": edges,
    "slow": lambda dice: edges(dice, speed=0.1, noise=0.15, start=2),
    "stalled": lambda dice: edges(dice, speed=0),
    "noisy": lambda dice: edges(dice, noise=2),
    "retreating": lambda dice: edges(dice, speed=-1, start=20),
    "pixels": lambda dice: edges(dice, unit=100),
    "micrometres": lambda dice: edges(dice, start=20, unit=10_000),
    "stalled micrometres": lambda dice: edges(dice, speed=0, noise=0.001, start=20, unit=10_000),
}
GENOTYPES = {each.__name__: each for each in (alleles, packed, slashed, bases, dosages)}


def headed(values, pattern):
    """A file whose headings are numbered like ``pattern``."""
    frame = pd.DataFrame(values, columns=[pattern.format(k + 1) for k in range(values.shape[1])])
    frame.insert(0, "ID", [f"a{k}" for k in range(len(frame))])
    return frame.to_csv(index=False).encode()
