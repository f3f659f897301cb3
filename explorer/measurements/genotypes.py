"""Tables with a row for each individual, and the heterozygosity of each sample."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass

import numpy as np

from explorer.measurements import cells
from explorer.measurements.columns import Columns
from explorer.measurements.kinds import ALLELE_PAIR
from explorer.measurements.layouts import Layout, Track, populations_of, times_of
from explorer.measurements.names import INDIVIDUAL_WORD, POPULATION_WORD, bare, is_missing
from explorer.support.inputs import InputError, quote

_MOST = 0.8  # The share of a column's cells that must be genotypes for it to be a locus.
_FEWEST_HOMOZYGOTES = 0.03  # Halves of other numbers agree by chance in one of a hundred.
_NO_ALLELE = {"", "0", "N", ".", "-", "?", "-9"}
_SMALL = _NO_ALLELE | {"1", "2", "3"}  # Among such alleles, 0 may be one too.
_RARE = 0.05  # The share of genotypes that may lack one allele.
_ALLELE = re.compile(r"\d{1,4}|[A-Z]", re.IGNORECASE)
_HALF = re.compile(r"(.*?)[ _.-]*(allele)?[ _.-]*[12ab]?", re.IGNORECASE)  # As in "Loc7_a".
_DIPLOID = (
    "N_e is the time in which heterozygosity falls by a factor of e. For diploids, and in "
    "generations, that is twice the N_e in individuals that a geneticist quotes."
)

Genotype = tuple[str, ...]  # Two alleles, or none if it is missing.


@dataclass(frozen=True)
class Locus:
    columns: list[int]
    genotypes: list[Genotype | None]  # For each row. None where the text is no genotype.

    @property
    def known(self) -> list[Genotype | None]:
        return [x for x in self.genotypes if x is None or not _NO_ALLELE.issuperset(x)]

    @property
    def is_readable(self) -> bool:
        return self.genotypes.count(None) < (1 - _MOST) * len(self.known)

    @property
    def homozygotes(self) -> float:
        known = self.known
        return sum(x[0] == x[1] for x in known if x) / max(len(known), 1)

    @property
    def is_like_counts(self) -> bool:
        """Alleles go missing in pairs, unless 0 is one. Of two counts, often just one is 0."""
        known = [x for x in self.known if x]
        is_small = all(allele in _SMALL for pair in known for allele in pair)
        return not is_small and sum("0" in pair for pair in known) > _RARE * len(known)


def _allele(text: str) -> str:
    text = text.removesuffix(".0").upper()  # A blank turns a column of pandas into decimals.
    return str(int(text)) if text.isdecimal() else "" if is_missing(text) else text


def _is_blank(text: str) -> bool:
    return _allele(text) in _NO_ALLELE or text in ("--", "NN")


def _pair(text: str) -> Genotype | None:
    if not ALLELE_PAIR.fullmatch(text):
        return None
    return tuple(map(_allele, re.split(r" ?[/|:] ?", text) if len(text) > 2 else text))


def _unpacked(text: str, base: int) -> Genotype | None:
    """Alleles of three digits or of two. A spreadsheet may have dropped the first one's zeros."""
    number = _allele(text)
    is_packed = number.isdecimal() and base < int(number) < base**2
    return tuple(map(str, divmod(int(number), base))) if is_packed else None


def _in_one_column(reader: Columns, column: int) -> tuple[Locus, bool]:
    """The best reading of a column, and whether it is surely a locus."""
    texts = reader.texts(column)
    blanks = {text: () for text in set(texts) if _is_blank(text)}
    readings = []
    for read in _pair, lambda x: _unpacked(x, 1000), lambda x: _unpacked(x, 100):
        known: dict[str, Genotype | None] = {text: read(text) for text in set(texts)} | blanks
        readings.append(Locus([column], [known[text] for text in texts]))
    if readings[0].is_readable:
        return readings[0], len(set(readings[0].known)) > 1
    best = max(readings[1:], key=lambda each: (each.is_readable, each.homozygotes))
    is_varied = len(set(best.known)) > 1
    return best, best.is_readable and is_varied and best.homozygotes >= _FEWEST_HOMOZYGOTES


def _share_a_stem(first: str, second: str) -> bool:
    if not second or second.startswith(("Unnamed: ", "...")) or second in (first, f"{first}.1"):
        return True
    stems = [match[1] if (match := _HALF.fullmatch(name)) else name for name in (first, second)]
    return stems[0] == stems[1] or stems[1] == first


def _in_two_columns(reader: Columns, first: int) -> Locus | None:
    header = reader.table.header
    if first + 1 not in reader.free or not _share_a_stem(header[first], header[first + 1]):
        return None
    numbers = reader.family().numbers
    if len(numbers) > 2 and numbers.get(first + 1, np.nan) - numbers.get(first, np.nan) == 1:
        return None  # Two of a longer run, such as P1 to P18.
    pairs = reader.keys([first, first + 1])
    known: dict[tuple[str, ...], Genotype | None] = {}
    for pair in set(pairs):
        alleles = tuple(map(_allele, pair))
        is_sound = all(x in _NO_ALLELE or _ALLELE.fullmatch(x) for x in alleles)
        known[pair] = alleles if is_sound else None
    locus = Locus([first, first + 1], [known[pair] for pair in pairs])
    return locus if locus.is_readable else None


def _loci(reader: Columns) -> list[Locus]:
    """Those that are sure, those between them, and those beside them that are fixed."""
    found: list[tuple[Locus, bool]] = []
    for column in reader.free:
        if (found and column in found[-1][0].columns) or INDIVIDUAL_WORD.fullmatch(
            bare(reader.name(column))
        ):
            continue
        locus, is_sure = _in_one_column(reader, column)
        if not is_sure and (double := _in_two_columns(reader, column)):
            locus = double
            is_sure = double.homozygotes >= _FEWEST_HOMOZYGOTES and not double.is_like_counts
        found.append((locus, is_sure))
    sure = [k for k, (_, is_sure) in enumerate(found) if is_sure]
    if not sure:
        return []
    # A label such as the year 2020 could pass for a fixed locus, so its cells must be like theirs.
    lengths = {len(text) for k in sure for text in reader.texts(found[k][0].columns[0])}
    return [
        locus
        for k, (locus, _) in enumerate(found)
        if (sure[0] <= k <= sure[-1] and (locus.is_readable or not locus.known or k in sure))
        or (
            locus.is_readable
            and locus.homozygotes == 1
            and lengths >= set(map(len, reader.texts(locus.columns[0])))
        )
    ]


def _missing_alleles(reader: Columns, loci: list[Locus]) -> set[str]:
    """0 is a missing allele, except where alleles are numbered from it, as in 0/1."""
    known = Counter(x for locus in loci for x in locus.known if x)
    is_small = all(x in _SMALL for pair in known for x in pair)
    if is_small and sum(n for pair, n in known.items() if "0" in pair) > _RARE * known.total():
        reader.notes.append("0 was taken as an allele, since genotypes such as 0/1 are common.")
        return _NO_ALLELE - {"0"}
    return _NO_ALLELE


def _drop_individuals(reader: Columns) -> None:
    """Leave out the columns that describe individuals, until the rest describe samples."""
    clock = reader.roles["time"]
    if reader.replicate and "replicate" not in reader.named:
        reader.free = sorted([*reader.free, reader.roles.pop("replicate")])
    others = [k for k in reader.free if not INDIVIDUAL_WORD.search(reader.name(k))]
    for column in sorted(reader.free, key=lambda k: (k in others, -reader.distinct([k]))):
        samples = reader.distinct([clock, *reader.labels_beside(clock)])
        is_sex = bare(reader.name(column)) == "sex"
        is_population = POPULATION_WORD.match(bare(reader.name(column))) and column in others
        if is_sex or (2 * samples > len(reader.table.rows) and not is_population):
            reader.leave_out(column, "it describes individuals")
    reader.ambiguities.clear()
    if not reader.replicate:
        reader.guess("replicate")
    reader.drop_followers([clock])


def heterozygosity(alleles: list[str]) -> float:
    """Unbiased, for a sample of two or more gene copies."""
    size = len(alleles)
    return 1 - sum(n * (n - 1) for n in Counter(alleles).values()) / (size * (size - 1))


def _mean_over(loci: list[Locus], rows: list[int], missing: set[str]) -> float:
    samples = (
        [allele for k in rows for allele in locus.genotypes[k] or () if allele not in missing]
        for locus in loci
    )
    each = [heterozygosity(alleles) for alleles in samples if len(alleles) > 1]
    return float(np.mean(each)) if each else np.nan


def genotypes_of(reader: Columns) -> Layout | None:
    """None unless the table holds genotypes, with a column of times."""
    if "time" not in reader.roles or "heterozygosity" in reader.roles:
        return None
    clock = reader.roles["time"]
    if 2 * reader.distinct([clock]) > len(reader.table.rows) or not (loci := _loci(reader)):
        return None
    for locus in loci:
        if None in locus.genotypes:
            number, row = reader.table.rows[locus.genotypes.index(None)]
            written = quote(" ".join(row[k] for k in locus.columns))
            raise InputError(
                f"Row {number}, column {quote(reader.name(locus.columns[0]))}: {written} is not a "
                "genotype like 119121, 119/121 or A/G. Leave a missing one blank."
            )
    reader.claim(k for locus in loci for k in locus.columns)
    _drop_individuals(reader)
    time = times_of(reader, cells.decimal_mark(reader.table, [clock]))
    missing = _missing_alleles(reader, loci)
    treatments = reader.treatments(each_row=False)
    tracks = []
    for own in populations_of(reader, treatments):
        samples = defaultdict(list)
        for k in own:
            samples[time[k]].append(k)
        values = np.array([_mean_over(loci, rows, missing) for rows in samples.values()])
        numbers = np.array([reader.table.rows[rows[0]][0] for rows in samples.values()])
        labels = reader.table.rows[own[0]][1]
        tracks.append(Track("heterozygosity", np.array([*samples]), values, numbers, labels))
    span = reader.listed([locus.columns[0] for locus in loci])
    reader.notes.append(_DIPLOID)
    description = (
        f"Genotypes at {len(loci)} {'loci' if len(loci) > 1 else 'locus'} ({span}), with time in "
        f"{quote(reader.name(clock))}. H is each sample's unbiased heterozygosity, as a "
        "mean over the loci"
    )
    return Layout(description, tracks, reader.texts(clock), treatments, reader.namers(treatments))
