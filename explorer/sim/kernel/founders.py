"""The alleles that a population starts with, and the diversity of those that it has."""

import numpy as np


def drawn(total: np.ndarray, shares: np.ndarray, coins: np.random.RandomState) -> np.ndarray:
    """Counts, indexed [allele, ...]. Each individual has an allele with the chance ``shares``.

    Those are indexed [allele], or [allele, ...] if they differ between demes.
    """
    shares = shares.reshape(*shares.shape, *[1] * (total.ndim + 1 - shares.ndim))
    shares = np.broadcast_to(shares, (len(shares), *total.shape))[:, occupied := total > 0]
    later = shares[::-1].cumsum(axis=0, dtype=float)[::-1]
    counts, left = np.zeros((len(shares), *total.shape)), total[occupied].astype(np.int64)
    for allele, chance in enumerate(shares[:-1] / np.maximum(later[:-1], 1e-300)):
        counts[allele, occupied] = own = coins.binomial(left, chance)
        left = left - own
    counts[-1, occupied] = left
    return counts


def even_shares(alleles: int, first: float | None = None) -> np.ndarray:
    """Allele 1 may have a share of its own."""
    first = 1 / alleles if first is None else first
    return np.array([first, *[(1 - first) / (alleles - 1)] * (alleles - 1)])


def bands_along(density: np.ndarray, alleles: int) -> np.ndarray:
    """Shares that colour a line by place, from allele 1 at the back to the last at the tip.

    Each band has an equal part of the front's fall in density. A step has bands of equal length.
    """
    occupied = np.count_nonzero(density)
    falling = np.minimum.accumulate(density) / (density[0] or 1)
    is_step = falling[occupied - 1] == 1
    progress = (np.arange(len(density)) + 0.5) / max(int(occupied), 1) if is_step else 1 - falling
    return np.eye(alleles)[:, np.minimum(alleles * progress, alleles - 1).astype(int)]


def heterozygosity(counts: np.ndarray) -> np.ndarray:
    """The chance that two individuals of a deme differ. It is NaN where there are not two.

    ``counts`` is indexed [allele, ...].
    """
    counts = np.asarray(counts, float)
    total = counts.sum(axis=0)
    pairs = np.where(total > 1, total * (total - 1), np.nan)
    return np.asarray((counts * (total - counts)).sum(axis=0) / pairs)


def richness(counts: np.ndarray) -> np.ndarray:
    """The number of alleles in a deme. It is NaN where there is nobody."""
    present = np.count_nonzero(counts, axis=0)
    return np.where(present, present, np.nan)
