"""What a block of numbers looks like, where its headings do not say."""

from collections.abc import Sequence

import numpy as np
from scipy.special import stdtr

MOST = 0.8  # The share of cases that makes a rule, leaving room for noise and typing errors.
# Two alleles seldom differ by more than this, as lengths of three digits or as codes of two.
_ALLELE_RANGE = {1000: 70, 100: 16}
_FEWEST_HOMOZYGOTES = 0.1  # The halves of an edge's digits agree in a far smaller share.
_NEARLY_EMPTY = 0.1  # The last patch's count, as a share of the fullest patch's.
_RARE = 0.04  # Noise may make this share of the steps go against the rule.
_STEEPEST_RETREAT = 0.4  # The largest step back, as a share of the furthest position.
_FEWEST_IN_A_PROFILE = 5  # Patches.
_FLICKER = 2  # A stalled edge may wander this far from 0 and come back.


def known_rows(values: np.ndarray) -> list[np.ndarray]:
    rows = (row[~np.isnan(row)] for row in values)
    return [row for row in rows if len(row) > 1]


def whole(values: np.ndarray) -> bool:
    known = values[~np.isnan(values)]
    return bool(len(known) and (known >= 0).all() and (known % 1 == 0).all())


def advancing(values: np.ndarray) -> bool:
    """Whether most rows end further on, and their steps back are small beside those forward."""
    rows = known_rows(values)
    if not rows or np.mean([row[-1] > row[0] for row in rows]) < MOST:
        return False
    steps = np.concatenate([np.diff(row) for row in rows])
    return bool(steps.sum() > abs(steps).sum() / 2)


def falling_shares(rows: Sequence[np.ndarray]) -> bool:
    """Whether the values lie from 0 to 1 and fall on the whole, as heterozygosity does."""
    is_share = all(((row >= 0) & (row <= 1)).all() for row in rows)
    return is_share and sum(row[-1] - row[0] for row in rows if len(row)) < 0


def tailing_off(values: np.ndarray) -> bool:
    """Whether most rows are of individuals, with empty patches ahead of them."""
    occupied = [row for row in known_rows(values) if row.any()]
    if not occupied or not whole(values):
        return False
    ends_empty = [row[-1] <= _NEARLY_EMPTY * row.max() and row.max() > _FLICKER for row in occupied]
    return bool(np.mean(ends_empty) >= 0.5)


def spreading(values: np.ndarray) -> bool:
    """Whether the first row is occupied too, and most individuals are in the nearer patches."""
    near, far = map(np.nansum, np.array_split(values, 2, axis=1))
    return bool(tailing_off(values) and values[0].any() and near > 3 * far)


def counts(values: np.ndarray) -> bool:
    """An edge that retreats tails off too, but in small steps."""
    if not tailing_off(values):
        return False
    rows = [row for row in known_rows(values) if row.any()]
    steps = np.concatenate([np.diff(row) for row in rows])
    cliffs = [-np.diff(row).min() / row.max() for row in rows]
    return bool(np.median(cliffs) > _STEEPEST_RETREAT or np.mean(steps > 0) >= _RARE)


def profiles(values: np.ndarray) -> bool:
    """Whether rows in the order of time show a population that spreads along the columns.

    Edges in a column for each population start level, or else in no order.
    """
    values = values[values.any(axis=1)]
    if len(values) < 2 or values.shape[1] < _FEWEST_IN_A_PROFILE:
        return False
    first, early = values[0], values[: (len(values) + 1) // 2].mean(axis=0)
    is_ahead = first < first.max() / 3
    is_smooth = abs(np.diff(early)).sum() <= 2.6 * np.ptp(early) + 0.1 * early.sum()
    stays_ahead = np.sum(early[is_ahead] < early.max() / 2) >= 2
    is_invaded = (values[1:, is_ahead].max(axis=1, initial=0) > values[1:].max(axis=1) / 3).any()
    return bool(is_smooth and stays_ahead and is_invaded)


def packed(values: np.ndarray) -> bool:
    """Whether the numbers are two alleles of three digits, as in 119121, or of two."""
    known = values[values > 0]  # A missing genotype is written as zeros.
    if not whole(known) or known.max() >= 1000**2:
        return False
    base = 1000 if known.max() >= 100**2 else 100
    first, second = np.divmod(known, base)
    if not first.all() or np.mean(abs(first - second) <= _ALLELE_RANGE[base]) < MOST:
        return False
    homozygotes = known[first == second]
    are_common = len(set(homozygotes)) > 1 and len(homozygotes) >= _FEWEST_HOMOZYGOTES * len(known)
    if base == 100:
        return are_common and not advancing(values)
    # Halves of three digits are close by chance in one number of seven, and hardly ever in four.
    return are_common or len(set(first)) >= 4


def paired(values: np.ndarray) -> bool:
    """Whether the columns are alike in twos, often equal within a pair and far apart between."""
    if values.shape[1] < 4 or not whole(values):
        return False
    steps = abs(np.diff(values))
    within, between = (x[~np.isnan(x)] for x in (steps[:, ::2], steps[:, 1::2]))
    if not len(within) or not len(between):
        return False
    return bool(
        np.sum(within == 0) >= max(2, _FEWEST_HOMOZYGOTES * len(within))
        and np.mean(between == 0) < np.mean(within == 0) / 2
        and np.median(between) > 3 * max(within.mean(), 1)
    )


def dosages(values: np.ndarray) -> bool:
    """Whether all are 0, 1 or 2, with leaps between 0 and 2 that a stalled edge does not make."""
    leaps = abs(np.diff(values)) == 2
    return set(values[~np.isnan(values)]) == {0, 1, 2} and leaps.sum() > max(_RARE * leaps.size, 2)


def trend(values: np.ndarray) -> tuple[float, float]:
    """The variance that a line explains in the means of the rows, and the chance of as much."""
    means = np.ma.masked_invalid(values).mean(axis=1).compressed()
    if len(means) < 2 or not means.std() > 0:
        return 0.0, 1.0
    share = min(np.corrcoef(np.arange(len(means)), means)[0, 1] ** 2, 1 - 1e-12)
    freedom = len(means) - 2
    chance = 2 * stdtr(freedom, -np.sqrt(freedom * share / (1 - share))) if freedom > 1 else 1.0
    return float(share * means.var()), float(chance)
