"""Telling genotypes and counts in patches from edges, by headings and values together.

``recognise`` only judges, and says which columns hold the data and how they are written.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum

import numpy as np

from explorer.measurements.cells import are_numbers, rough_numbers
from explorer.measurements.names import LOCUS_WORD, NO_WORD, PATCH_WORD, TIME_WORD, is_missing
from explorer.measurements.times import Family
from explorer.tables.delimited import Table

_SAMPLE_CELLS = 20_000  # This many, in rows from all over the table, are enough to judge it by.
_MOST = 0.8  # The share of cases that makes a rule, leaving room for noise and typing errors.
# Two alleles seldom differ by more than this, as lengths of three digits or as codes of two.
_ALLELE_RANGE = {1000: 70, 100: 16}
_FEWEST_HOMOZYGOTES = 0.1  # The halves of an edge's digits agree in a far smaller share.
_NEARLY_EMPTY = 0.1  # The last patch's count, as a share of the fullest patch's.
_RARE = 0.04  # Noise may make this share of the steps go against the rule.
_STEEPEST_RETREAT = 0.4  # The largest step back, as a share of the furthest position.
_FEWEST_IN_A_PROFILE = 5  # Patches.
_FLICKER = 2  # A stalled edge may wander this far from 0 and come back.
ALLELE_PAIR = re.compile(r"(\d+|[A-Z.-]) ?[/|:] ?(\d+|[A-Z.-])|[ACGT]{2}", re.IGNORECASE)


class Kind(Enum):
    """Each value says what such a table looks like."""

    PAIRS = "genotypes, with two alleles in a cell"
    PACKED = "genotypes, with the digits of two alleles in one number"
    TWO_COLUMNS = "genotypes, with two columns for each locus"
    DOSAGES = "genotypes, with 0, 1 or 2 copies of an allele"
    LOCI = "genotypes, with a column for each locus"
    COUNTS = "counts in patches, with a column for each patch"


@dataclass(frozen=True)
class Recognised:
    kind: Kind
    columns: list[int]


def _known_rows(values: np.ndarray) -> list[np.ndarray]:
    rows = (row[~np.isnan(row)] for row in values)
    return [row for row in rows if len(row) > 1]


def _are_whole(values: np.ndarray) -> bool:
    known = values[~np.isnan(values)]
    return bool(len(known) and (known >= 0).all() and (known % 1 == 0).all())


def _advance(values: np.ndarray) -> bool:
    """Whether most rows end further on, and their steps back are small beside those forward."""
    rows = _known_rows(values)
    if not rows or np.mean([row[-1] > row[0] for row in rows]) < _MOST:
        return False
    steps = np.concatenate([np.diff(row) for row in rows])
    return bool(steps.sum() > abs(steps).sum() / 2)


def fall_like_shares(rows: Sequence[np.ndarray]) -> bool:
    """Whether the values lie from 0 to 1 and fall on the whole, as heterozygosity does."""
    is_share = all(((row >= 0) & (row <= 1)).all() for row in rows)
    return is_share and sum(row[-1] - row[0] for row in rows if len(row)) < 0


def _tail_off(values: np.ndarray) -> bool:
    """Whether most rows are of individuals, with empty patches ahead of them."""
    occupied = [row for row in _known_rows(values) if row.any()]
    if not occupied or not _are_whole(values):
        return False
    ends_empty = [row[-1] <= _NEARLY_EMPTY * row.max() and row.max() > _FLICKER for row in occupied]
    return bool(np.mean(ends_empty) >= 0.5)


def _spread_out(values: np.ndarray) -> bool:
    """Whether the first row is occupied, and most individuals are in the nearer patches."""
    near, far = map(np.nansum, np.array_split(values, 2, axis=1))
    return bool(values[0].any() and near > 3 * far)


def _retreat(values: np.ndarray) -> bool:
    """Whether the rows come down in small steps, as an edge does and a front's profile does not."""
    rows = [row for row in _known_rows(values) if row.any()]
    steps = np.concatenate([np.diff(row) for row in rows])
    cliffs = [-np.diff(row).min() / row.max() for row in rows]
    return bool(np.median(cliffs) <= _STEEPEST_RETREAT and np.mean(steps > 0) < _RARE)


def resemble_counts(values: np.ndarray) -> bool:
    return _tail_off(values) and not _retreat(values)


def resemble_profiles(values: np.ndarray) -> bool:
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


def _is_surely_time(word: str) -> bool:
    """One letter is not enough: D5 may be a day, a deme or a locus."""
    return len(word) > 1 and bool(TIME_WORD.search(word))


def _are_packed(values: np.ndarray) -> bool:
    """Whether the numbers are two alleles of three digits, as in 119121, or of two."""
    known = values[values > 0]  # A missing genotype is written as zeros.
    if not _are_whole(known) or known.max() >= 1000**2:
        return False
    base = 1000 if known.max() >= 100**2 else 100
    first, second = np.divmod(known, base)
    if not first.all() or np.mean(abs(first - second) <= _ALLELE_RANGE[base]) < _MOST:
        return False
    homozygotes = known[first == second]
    are_common = len(set(homozygotes)) > 1 and len(homozygotes) >= _FEWEST_HOMOZYGOTES * len(known)
    if base == 100:
        return are_common and not _advance(values)
    # Halves of three digits are close by chance in one number of seven, and hardly ever in four.
    return are_common or len(set(first)) >= 4


def _are_paired(values: np.ndarray) -> bool:
    """Whether the columns are alike in twos, often equal within a pair and far apart between."""
    if values.shape[1] < 4 or not _are_whole(values):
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


def _are_dosages(values: np.ndarray) -> bool:
    """Whether all are 0, 1 or 2, with leaps between 0 and 2 that a stalled edge does not make."""
    leaps = abs(np.diff(values)) == 2
    return set(values[~np.isnan(values)]) == {0, 1, 2} and leaps.sum() > max(_RARE * leaps.size, 2)


def _holds_pairs(table: Table, column: int) -> bool:
    texts = [cells[column] for _, cells in table.rows if not is_missing(cells[column])]
    return sum(bool(ALLELE_PAIR.fullmatch(text)) for text in texts) > _MOST * len(texts)


def _kind_by_row(values: np.ndarray, word: str) -> Kind | None:
    """The kind of numbered columns that would otherwise be taken as times."""
    if _are_packed(values):
        return Kind.PACKED
    if _is_surely_time(word):
        return None
    if LOCUS_WORD.search(word):
        return Kind.LOCI
    if PATCH_WORD.search(word):
        is_decay = fall_like_shares(_known_rows(values)) and not _are_whole(values)
        return None if _advance(values) or is_decay else Kind.COUNTS
    if _are_dosages(values):
        return Kind.DOSAGES
    return Kind.COUNTS if resemble_counts(values) and not TIME_WORD.search(word) else None


def recognise(table: Table, free: list[int], family: Family, sideways: bool) -> Recognised | None:
    """What the ``free`` columns hold, if it is neither edges nor heterozygosity.

    ``family`` are those with numbered headings. In a table that lies ``sideways``, time runs down
    the rows, and the columns would be taken as populations.
    """
    stride = len(table.rows) * len(table.header) // _SAMPLE_CELLS + 1
    table = replace(table, rows=table.rows[::stride])
    numeric = [k for k in free if are_numbers([cells[k] for _, cells in table.rows])]
    numbered = list(family.numbers) if len(family.numbers) > 1 else []
    pairs = [k for k in free if _holds_pairs(table, k)]
    if pairs and (not numbered or set(pairs) & set(numbered)) and len(pairs) >= len(numeric):
        return Recognised(Kind.PAIRS, pairs)
    columns = numbered or numeric
    values = rough_numbers(table, columns)
    if sideways:
        may_be_patches = PATCH_WORD.search(family.word) or family.word in NO_WORD
        is_counts = numbered and may_be_patches and _tail_off(values) and _spread_out(values)
        return Recognised(Kind.COUNTS, columns) if is_counts else None
    twos = numeric[len(numeric) % 2 :]  # An odd one at the start numbers the individuals.
    is_timed = bool(numbered) and _is_surely_time(family.word)
    if not is_timed and _are_paired(rough_numbers(table, twos)):
        return Recognised(Kind.TWO_COLUMNS, twos)
    if numbered:
        kind = _kind_by_row(values, family.word)
    else:
        kind = Kind.PACKED if _are_packed(values) else None
    return Recognised(kind, columns) if kind else None
