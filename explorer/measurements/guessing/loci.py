"""Which columns are loci, and how their alleles are written."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from explorer.measurements import names
from explorer.measurements.doubts import Answer, Doubt
from explorer.measurements.genotypes import alleles_in, males_in
from explorer.measurements.guessing.draft import Draft
from explorer.measurements.layout import Layout
from explorer.support.inputs import InputError

_NO_ALLELE = "-9", "n", "nn"
_SPELLINGS = {
    "missing": re.compile(r"0+(\.0)?|-9(\.0)?|nn?"),
    "pair": re.compile(r"[\w.?-]{1,6}[/|][\w.?-]{1,6}|[acgt]{2}"),
    "packed": re.compile(r"\d{5,6}(\.0)?"),
    "base": re.compile(r"[acgt]"),
    "number": re.compile(r"\d{1,4}(\.0)?"),
}
_SECOND_HALVES = re.compile(r"|Unnamed: \d+|\.\.\.\d+")  # A blank, as pandas and R head it.
_FIRST_ROWS = 50  # They show how a column is spelled.
_FIRST_LOCI = 100  # They show the ploidy, and what a 0 means.
_COMMON = 0.05  # The share of genotypes like 0/1 from which 0 is an allele.
_SHORTEST = 50  # Alleles below this are numbered, and not lengths.


def _spelling(cell: object) -> str:
    if names.is_missing(text := str(cell).lower()):
        return "missing"
    return next((name for name, form in _SPELLINGS.items() if form.fullmatch(text)), "other")


def _usual_spellings(draft: Draft, columns: list[int]) -> dict[int, str]:
    top = draft.table.codes[:_FIRST_ROWS, columns]
    known = {code: _spelling(draft.table.values[code]) for code in np.unique(top).tolist()}
    counted = (Counter(map(known.__getitem__, codes)) for codes in top.T.tolist())
    return {
        column: max(each, key=lambda name: each[name] * (name != "missing"))
        for column, each in zip(columns, counted, strict=True)
    }


def _are_halves(first: str, second: str) -> bool:
    """As L1a and L1b, L1_1 and L1_2, or L1 and a repeat of it."""
    successors = [first, f"{first}.1", f"{first}_2", re.sub(r"(?<=[ _.-])1$", "2", first)]
    successors.append(re.sub("a$", "b", first.lower()))
    return second.lower() in map(str.lower, successors) or bool(_SECOND_HALVES.fullmatch(second))


def _in_twos(draft: Draft, columns: Sequence[int]) -> list[int]:
    headings, found = draft.table.headings, list[int]()
    for first, second in pairwise(columns):
        is_free = second == first + 1 and first not in found[-1:]
        if is_free and _are_halves(headings[first], headings[second]):
            found += first, second
    return found


def _has_homozygotes(draft: Draft, columns: list[int], alleles: str) -> np.ndarray:
    layout = Layout(columns={}, alleles=alleles, ploidy="haplodiploid")
    first, second = alleles_in(draft.table, draft.table.codes[:, columns], layout)
    return np.asarray(((first == second) & (first > 0)).any(axis=0))


def could_be_alleles(draft: Draft, columns: list[int]) -> bool:
    """Whether they are like 119121, or are lengths that are often equal in pairs of columns."""
    columns = columns[: min(len(columns) // 2 * 2, _FIRST_LOCI)]
    values = draft.table.rough(columns)
    known = values[values > 0]
    if not len(known) or ((known % 1 > 0) | (known < _SHORTEST)).any():
        return False
    if known.max() >= 100**2:
        return bool(np.median(abs(known // 1000 - known % 1000)) < _SHORTEST)
    return bool(_has_homozygotes(draft, columns, "two-columns").mean() > 1 / 2)


def _leave_out_other_loci(draft: Draft) -> None:
    """Where the user has chosen some, those beside them whose cells are like theirs."""
    table, loci = draft.table, draft.having("locus")
    texts = {str(table.values[code]) for code in table.used(loci)}
    free, others = set(draft.free), []
    for column, step in (loci[0] - 1, -1), (loci[-1] + 1, 1):
        while column in free and table.has(column, texts).mean() > 1 / 2:
            others.append(column)
            column += step
    draft.leave_out(sorted(others), "not among the chosen loci")


def _candidates(draft: Draft) -> list[int]:
    """Those that are headed like loci, or else are spelled like them, if there are several."""
    table, family = draft.table, draft.family
    known = names.POPULATION | names.POSITION | names.TREATMENT | names.INDIVIDUAL | names.SEX
    free = [k for k in draft.free if table.words[k] not in known and not draft.is_unnamed(k)]
    if family.word in names.POPULATION | names.PATCH | names.PLACE and not draft.kind:
        free = [k for k in free if k not in family.numbers]
    headed = [k for k in free if re.split(r"[\W\d_]", table.words[k])[0] in names.LOCUS]
    if not headed and not draft.kind and set(draft.called(names.POSITION)) & table.numeric:
        return []
    spellings = _usual_spellings(draft, free)
    headed = [k for k in headed if spellings[k] != "other" or draft.kind]
    spelled = [k for k in free if spellings[k] == "pair"]
    halves = _in_twos(draft, [k for k in free if spellings[k] in ("base", "number")])
    packed = [k for k in free if spellings[k] == "packed"]
    for columns, alleles in (halves, "two-columns"), (packed, "3-digits"):
        if columns and _has_homozygotes(draft, columns[:_FIRST_LOCI], alleles).mean() > 1 / 2:
            spelled += columns if len(columns) > 2 or alleles == "3-digits" else []
    if not (spelled or headed):
        spelled = [k for k in free if spellings[k] == "base"]
    if draft.kind and not (spelled or headed):
        return list(family.numbers)
    found = sorted({*headed, *spelled})
    return found if draft.kind or len(found) > 1 or set(headed) & set(spelled) else []


def _may_be_a_label(draft: Draft, column: int) -> bool:
    """A cross such as A/B has no homozygote. A day length such as 12/12 stays in a population."""
    table, population = draft.table, draft.having("population") or draft.called(names.POPULATION)
    if _usual_spellings(draft, [column])[column] != "pair":
        return False
    stays = table.distinct([*population, column]) == table.distinct(population)
    halves = (re.split("[/|]", text) for text in table.labels(column))
    has_homozygote = any(len(set(pair if len(pair) > 1 else pair[0])) == 1 for pair in halves)
    return stays or not has_homozygote


def find(draft: Draft) -> bool:
    """Whether the table holds genotypes. If so, its loci now have their role."""
    table = draft.table
    if draft.having("locus"):
        _leave_out_other_loci(draft)
        return True
    if draft.kind not in (None, "locus"):
        return False
    has_samples = table.distinct(draft.having("time")) < len(table.rows)
    if not draft.kind and (not has_samples or draft.called(names.HETEROZYGOSITY)):
        return False
    if not (found := _candidates(draft)):
        if draft.kind:
            raise InputError(f"No loci were found among {table.listed()}: give --loci FIRST:LAST.")
        return False
    run, numbered = list(range(found[0], found[-1] + 1)), draft.family.numbers
    ends = [k for k in (run[0], run[-1]) if k not in numbered and _may_be_a_label(draft, k)]
    between = set(run) - set(found)
    if ends or between & {*draft.roles, *draft.called(names.POPULATION | names.TREATMENT)}:
        raise InputError(
            f"It is not clear which of {table.span(run)} are loci: give --loci FIRST:LAST."
        )
    draft.give("locus", run)
    return True


def _written(draft: Draft, loci: list[int]) -> dict[str, str]:
    """The layout's alleles, and its ploidy if that follows from them."""
    table = draft.table
    cells = [table.values[code] for code in table.used(loci)]
    spellings = Counter(map(_spelling, cells))
    if spellings["pair"] or draft.layout.ploidy == "haploid":
        return {"alleles": "plain"}
    if spellings["packed"] > spellings["number"]:
        return {"alleles": "3-digits"}
    are_small = not spellings["base"] and not (table.rough(loci[:_FIRST_LOCI]) > 2).any()
    is_paired = _in_twos(draft, loci) == loci and len(loci) > 2
    if is_paired and not are_small:
        return {"alleles": "two-columns"}
    if spellings.keys() <= {"base", "missing"} and "ploidy" in draft.layout.undecided:
        return {"alleles": "plain", "ploidy": "haploid"}
    meanings = {"two-columns": "each locus has two columns"} if len(loci) % 2 == 0 else {}
    if are_small:
        meanings["dosages"] = "they count 0, 1 or 2 copies"
    else:
        meanings["2-digits"] = "0102 stands for the alleles 1 and 2"
        meanings["3-digits"] = "1002 stands for the alleles 1 and 2"
    answers = [Answer(y, f"--alleles {x}", settings={"alleles": x}) for x, y in meanings.items()]
    answers.append(Answer("each is one allele", "--ploidy haploid", settings={"ploidy": "haploid"}))
    raise Doubt(
        f"The genotypes in {table.span(loci)} can be read in several ways. Any code that is not "
        "listed here must be written like A/G or 1/2.",
        answers,
    )


def _is_zero_an_allele(draft: Draft, first: np.ndarray, second: np.ndarray) -> bool:
    """Alleles go missing in pairs, so 0 is one where it often stands beside a small one."""
    layout, largest = draft.layout, np.maximum(first, second)
    if "0" in (draft.hints.missing or ()) or layout.alleles.endswith("digits"):
        return False
    if layout.alleles == "dosages":
        return True
    if not (largest > 0).any() or np.median(largest[largest > 0]) >= _SHORTEST:
        return False
    if layout.ploidy != "haploid":
        return bool(((first == 0) | (second == 0))[largest > 0].mean() > _COMMON)
    if first.max() > 1 and (first == 0).any() and draft.hints.missing is None:
        meanings = {"0": "it stands for a missing one", "NA": "it is an allele"}
        answers = [
            Answer(meaning, f"--missing {mark}", settings={"missing": (*layout.missing, mark)})
            for mark, meaning in meanings.items()
        ]
        raise Doubt("Among these numbered alleles, 0 could be one or none.", answers)
    return True


def find_spelling(draft: Draft) -> None:
    """Decide those of the alleles, the ploidy and the missing marks that the layout leaves open."""
    table, loci = draft.table, draft.having("locus")
    if "alleles" in draft.layout.undecided:
        draft.layout = draft.layout._with(**_written(draft, loci))
    undecided = draft.layout.undecided
    if not {"missing", "ploidy"} & {*undecided} or (
        len(loci) % 2 and draft.layout.alleles == "two-columns"
    ):
        return
    if "missing" in undecided:
        marks = dict.fromkeys(mark for mark in (*draft.layout.missing, *_NO_ALLELE) if mark != "0")
        draft.layout = draft.layout._with(missing=tuple(marks))._reopened("missing")
    ploidy = "haploid" if draft.layout.ploidy == "haploid" else "haplodiploid"  # One or two.
    lenient = draft.layout._with(ploidy=ploidy)
    first, second = alleles_in(table, table.codes[:, loci[:_FIRST_LOCI]], lenient)
    lowest = 0
    if "missing" in undecided and not _is_zero_an_allele(draft, first, second):
        lowest, draft.layout = 1, draft.layout._with(missing=(*draft.layout.missing, "0"))
    elif "missing" in undecided and draft.layout.alleles != "dosages" and (first == 0).any():
        draft.notes.append("0 was taken as an allele; --missing 0 makes it a missing one.")
    is_male = males_in(table, draft.having("pooled"))
    is_mixed = (first != second) & (first >= lowest) & (second >= lowest)
    if "ploidy" in undecided and is_male.any() and is_mixed.any() and not is_mixed[is_male].any():
        draft.layout = draft.layout._with(ploidy="haplodiploid")
        draft.notes.append(
            "No male is a heterozygote, so they were taken as haploid; see --ploidy."
        )
