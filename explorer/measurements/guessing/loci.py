"""Which columns are loci, and how their alleles are written."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from explorer.measurements.columns import Columns
from explorer.measurements.genotypes import (
    DASH,
    LETTERS,
    NO_SECOND,
    UNREADABLE,
    Alleles,
    allele_of,
    alleles_in,
    males_in,
)
from explorer.measurements.guessing.blocks import sample_of, sampled_rows
from explorer.measurements.guessing.clues import Clues, Draft
from explorer.measurements.guessing.looks import MOST
from explorer.measurements.layout import Layout
from explorer.measurements.names import (
    INDIVIDUAL_WORD,
    LOCUS_WORD,
    MISSING,
    NAMES,
    PATCH_WORD,
    POPULATION_WORD,
    SEX,
    TIME_WORD,
    TREATMENT_WORD,
)
from explorer.support.inputs import InputError, quote

_NO_ALLELE = *MISSING, "-9", "n", "nn"
_FEWEST_HOMOZYGOTES = 0.03  # Halves of other numbers agree by chance in one of a hundred.
_RARE = 0.05  # The share of genotypes that may lack one allele.
_COMMON = 0.2  # A larger share of haploids' zeros is more than would be missing.
_SHORTEST = 50  # Alleles below this are numbered, and not lengths.
_RUNS = 4  # A label changes from row to row this many times less often than by chance.
_SEVERAL = 4  # Individuals.
_FEWEST_MALES = 20  # Genotypes. With so many, diploid males would show a heterozygote.
_CODED = (
    "Each locus has a single code. Give --ploidy haploid if that is one allele, or --alleles "
    "dosages if it is 0, 1 or 2 copies. Write any other diploid genotype like A/G or 1/2."
)
_BASES = [allele_of(base) for base in "acgt"]
_HALF = re.compile(r"(.*?)[ _.-]*(allele)?[ _.-]*[12ab]?", re.IGNORECASE)  # As in "Loc7_a".
_LABELS = {name for names in NAMES.values() for name in names} | {*SEX, "count", "line", "patch"}


@dataclass(frozen=True, eq=False)
class _Reading:
    """Some columns, read in one way. The arrays have a value for each locus."""

    clues: Clues
    columns: list[int]
    alleles: str
    ploidy: str = "haplodiploid"  # That takes one allele or two.

    @cached_property
    def pairs(self) -> Alleles:
        table = self.clues.table
        layout = Layout(columns={}, missing=_NO_ALLELE, alleles=self.alleles, ploidy=self.ploidy)
        return alleles_in(table, table.codes[sampled_rows(self.clues)][:, self.columns], layout)

    @cached_property
    def is_typed(self) -> np.ndarray:
        """For each row too. Zeros alone may stand for a missing genotype."""
        first, second = self.pairs
        return np.asarray((first > 0) | (second > 0) | (first == UNREADABLE))

    def share(self, which: np.ndarray) -> np.ndarray:
        return np.asarray(
            (which & self.is_typed).sum(axis=0) / np.maximum(self.is_typed.sum(axis=0), 1)
        )

    @cached_property
    def is_readable(self) -> np.ndarray:
        first, second = self.pairs
        is_alone = (second == NO_SECOND) & (self.ploidy != "haploid")
        is_mixed = self.share(is_alone) < MOST  # Haploid males may be most of a sample.
        return (self.share(first == UNREADABLE) < 1 - MOST) & is_mixed

    @cached_property
    def homozygotes(self) -> np.ndarray:
        return self.share((self.pairs[0] == self.pairs[1]) & (self.pairs[0] > 0))

    @cached_property
    def is_varied(self) -> np.ndarray:
        both = np.vstack(self.pairs)
        is_allele = (both > 0) | (np.isin(both, (0, DASH)) & (self.alleles == "plain"))
        return np.asarray(np.ma.ptp(np.ma.masked_array(both, ~is_allele), axis=0).filled(0) > 0)

    @cached_property
    def is_sure(self) -> np.ndarray:
        """Two alleles in a cell show a locus, and so do numbers whose halves are often equal."""
        is_plain = self.alleles == "plain" or (self.share(self.pairs[0] >= LETTERS) > MOST)
        is_likely = (is_plain | (self.homozygotes >= _FEWEST_HOMOZYGOTES)) & ~self.is_a_label
        return np.asarray(self.is_readable & self.is_varied & is_likely)

    @cached_property
    def is_a_label(self) -> np.ndarray:
        """A cross such as A/B is never homozygous. A treatment such as 12/12 comes in long runs."""
        first, second = self.pairs
        is_a_cross = (first != second).all(axis=0) & (self.is_typed.sum(axis=0) >= _SEVERAL)
        both = first + 1000 * second
        changes = (np.diff(both, axis=0) != 0).sum(axis=0)
        when_shuffled = (both != np.random.RandomState(1).permutation(both)).sum(axis=0)
        columns = self.columns[:: len(self.columns) // len(changes)]
        is_apart = ~np.isin(columns, list(self.clues.family.numbers)) & (
            np.arange(len(columns)) < 1
        )
        return np.asarray(
            is_a_cross | (is_apart & (_RUNS * np.maximum(changes, 2) < when_shuffled))
        )

    @cached_property
    def has_allele_zero(self) -> bool:
        """Alleles go missing in pairs, so 0 is one where it often stands beside a small one."""
        first, second = self.pairs
        known = np.concatenate([first[first > 0], second[second > 0]])
        if self.alleles.endswith("digits") or not len(known) or np.median(known) >= _SHORTEST:
            return False
        if self.ploidy == "haploid":
            return bool((first == 0).mean() > _COMMON or (known.max() == 1 and (first == 0).any()))
        return bool(
            (self.is_typed & ((first == 0) | (second == 0))).sum() > _RARE * self.is_typed.sum()
        )

    def only(self, is_kept: np.ndarray) -> "_Reading":
        is_kept = np.repeat(is_kept, len(self.columns) // max(len(is_kept), 1))
        return replace(self, columns=np.array(self.columns, int)[is_kept].tolist())


def _in_range(table: Columns, text: str) -> list[int]:
    """Headings may hold a colon too, as in chr1:100. A number that is no heading counts columns."""
    start = int(table.headings[0] == "index")  # A DataFrame's index is none of its columns.
    numbered = {str(k + 1 - start): k for k in range(start, len(table.names))}
    for cut in (k for k, letter in enumerate(text) if letter == ":"):
        names = text[:cut].strip(), text[cut + 1 :].strip()
        first, last = (numbered.get(x) if table.find(x) is None else table.find(x) for x in names)
        if first is not None and last is not None and first <= last:
            return list(range(first, last + 1))
    raise InputError(
        f"loci = {quote(text)} is not a first and a last column, like L1:L8. The table has "
        f"{table.listed()}."
    )


def told_loci(table: Columns, text: str | None) -> dict[int, str]:
    return dict.fromkeys(_in_range(table, str(text)), "locus") if text else {}


def _share_a_stem(first: str, second: str) -> bool:
    if not second or second.startswith(("Unnamed: ", "...")) or second in (first, f"{first}.1"):
        return True
    stems = [match[1] if (match := _HALF.fullmatch(name)) else name for name in (first, second)]
    return stems[0] == stems[1] or stems[1] == first


def _in_twos(clues: Clues, columns: list[int]) -> list[int]:
    headings, numbers, known = clues.table.headings, clues.family.numbers, set(columns)
    found: list[int] = []
    for k in columns:
        is_in_a_run = len(numbers) > 2 and numbers.get(k + 1, np.nan) - numbers.get(k, np.nan) == 1
        is_free = k + 1 in known and k not in found[-1:] and not is_in_a_run  # As P1 to P18 are.
        if is_free and _share_a_stem(headings[k], headings[k + 1]):
            found += k, k + 1
    return found


def _is_part_of_more(clues: Clues, twos: list[int]) -> bool:
    """Whether one pair of columns alone has neighbours with the same alleles, as haploids do."""
    if len(twos) != 2:
        return False
    own = sample_of(clues, twos)
    beside = sample_of(clues, [k for k in (twos[0] - 1, twos[1] + 1) if k in clues.free])
    return bool((np.isin(beside, own[own >= _SHORTEST]).mean(axis=0) > MOST).any())


def _widths(clues: Clues, columns: list[int]) -> list[int]:
    """Of each column's largest number, with any zeros before it."""
    rows = np.nan_to_num(clues.table.rough(columns)).argmax(axis=0)
    return [len(clues.table.text(*at).removesuffix(".0")) for at in zip(rows, columns, strict=True)]


def _run(reading: _Reading) -> _Reading:
    """The loci that are sure, those between them, and those beside them that are alike."""
    sure = np.flatnonzero(reading.is_sure)
    place, is_alike = (
        np.arange(len(reading.is_sure)),
        reading.is_readable & reading.is_typed.any(axis=0),
    )
    is_alike &= ~reading.is_a_label
    if reading.alleles.endswith("digits"):  # The year 2020 could pass for a fixed locus.
        digits = np.array(_widths(reading.clues, reading.columns))
        is_alike &= (reading.homozygotes == 1) & np.isin(digits, digits[sure])
    is_between = (place >= sure.min(initial=len(place))) & (place <= sure.max(initial=-1))
    is_zeros = ~reading.is_typed.any(axis=0) & (reading.pairs[1] == 0).any(axis=0)
    return reading.only(
        (is_between & reading.is_readable) | ((is_alike | is_zeros) & bool(len(sure)))
    )


def _diploid(clues: Clues, columns: list[int]) -> Iterator[_Reading]:
    plain, *packed = (_Reading(clues, columns, x) for x in ("plain", "3-digits", "2-digits"))
    best = max(packed, key=lambda x: (x.is_sure.sum(), x.homozygotes[x.is_sure].sum()))
    single = plain if 2 * plain.is_sure.sum() >= best.is_sure.sum() else best
    twos = _in_twos(clues, columns)
    halves = _Reading(clues, [] if _is_part_of_more(clues, twos) else twos, "two-columns")
    if halves.columns and halves.is_sure.any() and not plain.is_sure.any():
        halves = _run(halves)
        first, second = halves.pairs  # Of two counts, often just one is 0.
        is_half_zero = halves.is_typed & ((first == 0) | (second == 0))
        is_counts = (
            is_half_zero.sum() > _RARE * halves.is_typed.sum() and not halves.has_allele_zero
        )
        if not is_counts or len(halves.columns) > 4:
            may_be_two_loci = len(halves.columns) == 2 and single.is_sure.any()  # As L1 and L2.
            if not may_be_two_loci or max(_widths(clues, halves.columns)) < 4:
                yield halves
            if not may_be_two_loci:
                return
    if single.is_sure.any():
        yield _run(single)


def _of_one_allele(clues: Clues, columns: list[int], diploid: list[_Reading]) -> Iterator[_Reading]:
    """A haploid's allele, or a dosage. Such numbers show nothing, so their headings must."""
    table, family = clues.table, clues.family
    every = _Reading(clues, columns, "plain", "haploid")
    first = every.pairs[0]
    is_small = every.share((first > 2) | (first == UNREADABLE)) == 0
    is_other = any(x.search(family.word) for x in (TIME_WORD, PATCH_WORD, POPULATION_WORD))
    is_numbered = np.isin(
        columns, [] if is_other or len(family.numbers) < 3 else list(family.numbers)
    )
    is_named = np.array([bool(LOCUS_WORD.search(table.headings[k])) for k in columns])
    is_named |= is_numbered & (is_small[is_numbered].all() or clues.kind == "locus")
    is_named |= np.isin(columns, [k for x in diploid for k in x.columns])
    is_base = every.share(np.isin(first, _BASES)) > MOST
    found = every.only(every.is_readable & (is_named | (is_base if is_base.sum() > 1 else False)))
    if not found.columns or not found.is_varied.any():
        return
    first = found.pairs[0]
    if first.max() == 2 and (first == 0).any() and all(x.has_allele_zero for x in diploid):
        yield replace(found, alleles="dosages", ploidy="diploid")
    # All the halves of 101, 202 and 303 agree, which would take inbred lines.
    is_inbred = [
        x.alleles == "2-digits" and x.homozygotes.min() == 1 and first.max() < 1000 for x in diploid
    ]
    if all(is_inbred) or clues.hints.ploidy == "haploid":
        yield found


def _has_haploid_males(reading: _Reading) -> bool:
    clues, (first, second) = reading.clues, reading.pairs
    if ((first > 0) & (second == NO_SECOND)).sum() > _RARE * reading.is_typed.sum():
        return True
    sexes = [k for k in clues.free if clues.name(k) in SEX] + clues.told("pooled")
    is_male = males_in(clues.table, sexes)[sampled_rows(clues)]
    lowest = 0 if reading.has_allele_zero else 1
    is_mixed = (first != second) & (first >= lowest) & (second >= lowest)
    expected = is_mixed[~is_male].sum() * is_male.sum() / max((~is_male).sum(), 1)
    return bool(expected >= _FEWEST_MALES and not is_mixed[is_male].any())


def _has_plain_alleles(reading: _Reading) -> bool:
    """Bases, lengths, or 0 and 1. Other single marks, such as H or 12, may code for diploids."""
    known = reading.pairs[0][reading.pairs[0] > 0]
    are_lengths = (known >= _SHORTEST) & (known < LETTERS)
    return bool(np.isin(known, _BASES).all() or are_lengths.all() or (known == 1).all())


def _draft(reading: _Reading) -> Draft:
    hints, notes = reading.clues.hints, []
    ploidy = hints.ploidy or reading.ploidy
    if not hints.ploidy and ploidy == "haplodiploid":
        ploidy = ploidy if _has_haploid_males(reading) else "diploid"
    has_zero = reading.alleles == "dosages" or reading.has_allele_zero
    if has_zero and reading.alleles != "dosages":
        notes.append("0 was taken as an allele, since it is too common to mean a missing one.")
    settings = {
        "alleles": reading.alleles,
        "ploidy": ploidy,
        "missing": _NO_ALLELE if has_zero else (*_NO_ALLELE, "0"),
    }
    flags = {"ploidy": ploidy} if ploidy == "haploid" else {"alleles": reading.alleles}
    looks_like = f"{ploidy} genotypes ({reading.alleles})"
    is_doubtful = ploidy == "haploid" and not hints.ploidy and not _has_plain_alleles(reading)
    return Draft(
        dict.fromkeys(reading.columns, "locus"),
        looks_like,
        flags,
        tuple(notes),
        settings,
        _CODED if is_doubtful else "",
    )


def drafts(clues: Clues) -> list[Draft]:
    hints, table = clues.hints, clues.table
    words = INDIVIDUAL_WORD, TREATMENT_WORD
    free = [k for k in clues.free if clues.name(k) not in _LABELS and not clues.is_unnamed(k)]
    free = [k for k in free if not any(word.fullmatch(clues.name(k)) for word in words)]
    if POPULATION_WORD.match(clues.family.word):
        free = [k for k in free if k not in clues.family.numbers]
    columns = sorted(clues.told("locus") + ([] if hints.loci else free))
    if not columns:
        return []
    found = list(_diploid(clues, columns))
    found += _of_one_allele(clues, columns, list(found))
    is_haploid = hints.ploidy == "haploid"
    found = [x for x in found if not hints.ploidy or is_haploid == (x.ploidy == "haploid")]
    chosen = [x for x in found if hints.alleles in (None, x.alleles)]
    if hints.loci or not chosen:  # What the user has said is tried, even if it does not look right.
        columns = clues.told("locus") or [k for x in found[:1] for k in x.columns]
        default = _Reading(clues, columns, hints.alleles or "plain", hints.ploidy or "diploid")
        chosen = [replace(x, columns=columns) for x in chosen]
        if columns and not chosen:
            chosen = [default]
    for reading in chosen:
        if reading.alleles == "two-columns" and len(reading.columns) % 2:
            raise InputError(
                f"Each locus needs two columns, which {table.span(reading.columns)} do not give."
            )
    return [_draft(reading) for reading in chosen if reading.columns]
