"""Individuals' alleles, and the heterozygosity of each sample."""

import re
import zlib
from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd

from explorer.measurements.columns import Columns
from explorer.measurements.layout import Layout
from explorer.support.inputs import InputError, quote

# An allele is a number: its own, or one from LETTERS up. These stand in its place.
UNTYPED, UNREADABLE, DASH, NO_SECOND = -1, -2, -3, -4
LETTERS = 10**6
_WORD = re.compile(r"[a-z]|[acgt]+|ins|del")
_TWO_LETTERS = re.compile(r"[acgtn-]{2}|[ab]{2}")
_TWO_CASES = re.compile(r"([a-z])\W?\1", re.IGNORECASE)
_MALE = "m", "male", "males", "♂"
_CHUNK = 500_000  # Cells at a time.
_EXAMPLES = {
    "dosages": "a dosage of 0, 1 or 2",
    "two-columns": "a pair of alleles like 119 and 121",
}

Alleles = tuple[np.ndarray, np.ndarray]  # The first and the second, each indexed [row, locus].


def allele_of(text: str, missing: Collection[str] = ()) -> int:
    text = text.strip().removesuffix(".0")  # A blank turns a column of pandas into decimals.
    text = (text.lstrip("0") or "0") if text.isdecimal() else text
    if text == "-":
        return DASH
    if text in missing:
        return UNTYPED
    if text.isdecimal() and len(text) <= 6:
        return int(text)
    return LETTERS + zlib.crc32(text.encode()) if _WORD.fullmatch(text) else UNREADABLE


def _written(text: str, missing: Collection[str], is_haploid: bool) -> tuple[int, int]:
    if _TWO_CASES.fullmatch(text) and text[0] != text[-1]:  # In A/a the case is the allele.
        return UNREADABLE, NO_SECOND
    if (text := text.lower()) in missing:
        return UNTYPED, NO_SECOND
    is_joined = not is_haploid and _TWO_LETTERS.fullmatch(text)
    first, *rest = (allele_of(x, missing) for x in (text if is_joined else re.split("[/|:]", text)))
    return (UNREADABLE, NO_SECOND) if len(rest) > 1 else (first, rest[0] if rest else NO_SECOND)


def alleles_in(table: Columns, codes: np.ndarray, layout: Layout) -> Alleles:
    """Those of these cells. A cell that cannot be read has UNREADABLE for both."""
    missing, is_haploid = {"", *map(str.lower, layout.missing)}, layout.ploidy == "haploid"
    places, used = pd.factorize(codes.ravel())
    known = np.array([_written(str(table.values[x]), missing, is_haploid) for x in used])
    first, second = (known[:, k][places].reshape(codes.shape) for k in (0, 1))
    is_alone, is_number = second == NO_SECOND, (first >= 0) & (first < LETTERS)
    if layout.alleles == "two-columns":
        first = np.where(is_alone & ((first < 10**4) | ~is_number), first, UNREADABLE)
        first, second = first[:, ::2], first[:, 1::2]
    elif layout.alleles == "dosages":
        second = np.where(is_alone & is_number & (first <= 2), first > 0, second)
        first = np.where(is_alone & is_number, np.where(first <= 2, first > 1, UNREADABLE), first)
    elif layout.alleles != "plain":
        is_long = (is_number & (first >= 100**2)).mean(axis=0) > is_number.mean(axis=0) / 2
        base = np.where(is_long | (layout.alleles == "3-digits"), 1000, 100)
        is_packed = is_alone & (first > base) & (first < base**2)
        second = np.where(is_packed, np.where(first % base, first % base, UNTYPED), second)
        first = np.where(is_packed, first // base, first)
    is_unread = (first == UNREADABLE) | (second == UNREADABLE)
    if layout.ploidy == "diploid":
        is_unread |= (second == NO_SECOND) & (first >= 0)
    elif is_haploid:
        is_unread |= (second >= 0) & (second != first)
        second = np.full_like(first, NO_SECOND)
    return np.where(is_unread, UNREADABLE, first), np.where(is_unread, UNREADABLE, second)


def males_in(table: Columns, pooled: Sequence[int]) -> np.ndarray:
    is_male = np.zeros(len(table.rows), bool)
    for column in pooled:
        is_male |= table.has(column, [x for x in table.labels(column) if x.lower() in _MALE])
    return is_male


def _copies(alleles: Alleles, is_male: np.ndarray, ploidy: str) -> np.ndarray:
    """Indexed [copy, row, locus], and negative where there is none."""
    first, second = alleles
    if ploidy == "haplodiploid":
        return np.array([first, np.where(is_male[:, None] & (first == second), UNTYPED, second)])
    # A dash is a deletion at the loci where it stands beside a base.
    copies = np.array(alleles)
    has_indels = ((copies == DASH) & (copies[::-1] >= LETTERS)).any(axis=(0, 1))
    return np.where((copies == DASH) & has_indels, LETTERS - 1, copies)


def _unbiased(copies: np.ndarray, sample: np.ndarray) -> np.ndarray:
    """H, indexed [sample, locus]. It is NaN where a sample has fewer than two gene copies."""
    shape = sample.max() + 1, copies.shape[2]
    cell = np.broadcast_to(sample[:, None] * shape[1] + np.arange(shape[1]), copies.shape)
    allele, kinds = pd.factorize(copies[copies >= 0])
    found, counts = np.unique(cell[copies >= 0] * len(kinds) + allele, return_counts=True)
    size, alike = (
        np.bincount(found // max(len(kinds), 1), weights, shape[0] * shape[1]).reshape(shape)
        for weights in (counts, counts * (counts - 1))
    )
    return np.asarray(1 - alike / np.where(size > 1, size * (size - 1), np.nan))


def _at_each_locus(
    table: Columns, layout: Layout, loci: Sequence[int], sample: np.ndarray, is_male: np.ndarray
) -> np.ndarray:
    width = 2 if layout.alleles == "two-columns" else 1
    if len(loci) % width:
        raise InputError(f"Each locus needs two columns, but there are {len(loci)} in all.")
    step, found, has_males = width * max(_CHUNK // len(sample), 1), [], False
    for start in range(0, len(loci), step):
        own = loci[start : start + step]
        alleles = alleles_in(table, table.codes[:, own], layout)
        for row, k in np.argwhere(alleles[0] == UNREADABLE)[:1]:
            columns = own[width * k : width * (k + 1)]
            written = quote(" ".join(table.text(row, column) for column in columns))
            wanted = _EXAMPLES.get(layout.alleles, "a genotype like 119121, 119/121 or A/G")
            wanted = "one allele, like A or 119" if layout.ploidy == "haploid" else wanted
            raise InputError(
                f"Row {table.rows[row]}, column {table.listed(columns[:1])}: {written} is not "
                f"{wanted}. Leave a missing one blank. Other kinds need --alleles or --ploidy."
            )
        copies = _copies(alleles, is_male, layout.ploidy)
        has_males |= bool(((copies >= 0).sum(axis=0) == 1).any())
        found.append(_unbiased(copies, sample))
    if layout.ploidy == "haplodiploid" and not has_males:
        raise InputError(
            "No haploid males were found: give each one allele, or add a column sex with m and f."
        )
    return np.hstack(found)


def heterozygosities(
    table: Columns,
    layout: Layout,
    roles: dict[str, list[int]],
    keys: pd.DataFrame,
    notes: list[str],
) -> pd.DataFrame:
    """The first of each sample's ``keys``, with its mean H as the value.

    Loci differ in H, so a population's mean is over those that are typed in all of its samples.
    """
    sample = keys.groupby(["population", "time"], sort=False, dropna=False).ngroup().to_numpy()
    samples = keys.iloc[np.unique(sample, return_index=True)[1]].reset_index(drop=True)
    each = _at_each_locus(table, layout, roles["locus"], sample, males_in(table, roles["pooled"]))
    population, is_untyped = samples["population"].to_numpy(), np.isnan(each)
    is_empty = is_untyped.all(axis=1)
    has_gap = np.zeros((population.max() + 1, each.shape[1]), bool)
    np.logical_or.at(has_gap, population[~is_empty], is_untyped[~is_empty])
    for k in np.flatnonzero(has_gap[population].all(axis=1))[:1]:
        raise InputError(
            f"The population in row {samples['row'][k]} has no locus that is typed at all of its "
            "times, so its heterozygosities cannot be compared. Leave out its poorest samples."
        )
    if lost := int((has_gap[population] & ~is_untyped).any(axis=0).sum()):
        notes.append(
            f"{lost} of the loci are untyped at some of a population's times, and were left out of "
            "all its samples. They would have biased the fall of H."
        )
    is_used = ~has_gap[population] & ~is_untyped
    mean = np.where(is_used, each, 0).sum(axis=1) / np.where(is_empty, np.nan, is_used.sum(axis=1))
    return samples.assign(quantity="heterozygosity", value=mean)
