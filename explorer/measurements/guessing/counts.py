"""Tables of counts in patches: a row for each patch, or a column for each."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from explorer.measurements.guessing import looks
from explorer.measurements.guessing.blocks import block_of, errors_among, sample_of
from explorer.measurements.guessing.clues import Clues, Draft
from explorer.measurements.names import (
    COUNT_WORD,
    LOCUS_WORD,
    NO_WORD,
    PATCH_WORD,
    POPULATION_WORD,
    TIME_WORD,
)

_FEWEST_PATCHES = 3
_MOST_COLUMNS = 60  # Of numbers, among which one column of counts is looked for.
_SURELY_A_PATCH = re.compile(r"patch|deme")  # A well or a plot may hold a whole population.
_VESSEL = re.compile(r"vial|tube|dish|cage|arena|container|compartment|location|section")
_PATCH_HEADING = re.compile(r"(?P<word>[^\W\d_]+)([ _.]*(no|nr|num|number|index|#)\.?)?")
_SPREAD = re.compile(r"sd|std|sem?|cv")


def patch_columns(clues: Clues) -> list[int]:
    """A coordinate comes before a patch's number, since it gives the units."""
    table = clues.table
    if found := clues.told("patch") or clues.quantities.get("position"):
        return found
    names = {k: _PATCH_HEADING.fullmatch(clues.name(k)) for k in clues.free}
    words = {k: match["word"] for k, match in names.items() if match}
    found = [k for k, x in words.items() if PATCH_WORD.fullmatch(x) or _VESSEL.fullmatch(x)]
    found = [k for k in found if table.distinct([k]) > 1]
    revisited = [k for k in found if 2 * table.distinct([k]) <= len(table.rows)]
    found = [k for k in found if _SURELY_A_PATCH.match(words[k])] or revisited
    return found if any(COUNT_WORD.search(table.headings[k]) for k in clues.free) else found[:1]


def _is_on_a_grid(clues: Clues, time: int, column: int) -> bool:
    """Whether each time has every value of the column equally often, which no edge does."""
    table = clues.table
    if table.distinct([time, column]) != table.distinct([time]) * table.distinct([column]):
        return False
    visit = table.key([time, column])
    is_even = pd.Series(np.bincount(visit)[visit]).groupby(table.key([time])).nunique().max() == 1
    has_enough = table.distinct([column]) >= _FEWEST_PATCHES
    return bool(is_even) and has_enough and "heterozygosity" not in clues.quantities


def _numbers_of(clues: Clues, column: int) -> list[int]:
    """The columns of patches that go one to one with this, so that it is their coordinate."""
    table, levels = clues.table, clues.table.distinct([column])
    named = [k for k in clues.free if k != column and _SURELY_A_PATCH.match(clues.name(k))]
    return [k for k in named if table.distinct([k]) == table.distinct([k, column]) == levels > 1]


def _varying(clues: Clues, time: int, patch: int) -> list[int]:
    """Numbers that change both along the landscape and over time, unlike treatments and dates."""
    table, named = clues.table, clues.called("population") + clues.told("treatment")
    free = [
        k
        for k in clues.free
        if k not in (patch, *named, *_numbers_of(clues, patch)) and not clues.is_unnamed(k)
    ]
    numeric = [
        k for k in free if k in table.numeric or 2 * np.isnan(sample_of(clues, [k])).mean() < 1
    ]
    labels = named + [k for k in free if k not in numeric]
    for column in sorted(numeric, key=lambda k: table.distinct([k]))[:-1]:
        # A treatment has few values, and tells rows apart.
        if table.distinct([*labels, time, patch, column]) > table.distinct([*labels, time, patch]):
            labels.append(column)
    return [
        k
        for k in numeric
        if all(
            table.distinct([*labels, x, k]) > table.distinct([*labels, x]) for x in (time, patch)
        )
    ]


def _count_columns(clues: Clues, time: int, patch: int) -> list[int]:
    """Each of them may be the one. Where two species have a column each, its heading says which."""
    table, species = clues.table, str(clues.hints.species or "").lower()
    ours = clues.told("count") or [k for k in clues.free if clues.name(k) == "count"]
    if clues.told("count") or (ours and not species) or len(table.numeric) > _MOST_COLUMNS:
        return ours
    varying = _varying(clues, time, patch)
    picked = [k for k in varying if species and species in table.headings[k].lower()]
    named = [k for k in varying if COUNT_WORD.search(table.headings[k])]
    is_coordinate = _is_on_a_grid(clues, time, patch) or _numbers_of(clues, patch)
    if picked or ours or named or (clues.quantities and not is_coordinate):
        return picked or ours or named
    values = np.nan_to_num(sample_of(clues, varying))
    sums = [
        k for k, x in zip(varying, values.T, strict=True) if np.allclose(2 * x, values.sum(axis=1))
    ]
    if sums and len(varying) > 2:
        return sums[:1]
    is_largest = values.sum(axis=0) == values.sum(axis=0).max(initial=0)
    return [
        k
        for k, x in zip(varying, is_largest, strict=True)
        if x or not _SPREAD.fullmatch(clues.name(k))
    ]


def _has_a_row_for_each_patch(clues: Clues, time: int, patch: int, count: int) -> bool:
    """Edges too may have a count beside them, but not at the same positions time after time."""
    table = clues.table
    if patch not in clues.quantities.get("position", ()):
        return not clues.quantities
    others = [
        k for k in (*clues.free, *clues.said) if k not in (patch, count, *_numbers_of(clues, patch))
    ]
    labels = [k for k in others if 2 * table.distinct([k]) <= len(table.rows)]
    most = max(table.distinct([patch]), table.distinct([time, *labels]))
    return 2 * most <= len(table.rows) or _is_on_a_grid(clues, time, patch)


def _side_by_side(clues: Clues, time: int, patch: int) -> list[int]:
    """The numbered columns that are one population each. N1 and N2 are as likely to be species."""
    family, told = clues.family, clues.told("count")
    is_counted = COUNT_WORD.search(family.word) or PATCH_WORD.search(family.word)
    fewest = 2 if POPULATION_WORD.match(family.word) else 3 if is_counted else np.inf
    if len(family.numbers) < fewest or clues.called("population") or clues.hints.count:
        return told if len(told) > 1 else []
    if patch in clues.quantities.get("position", ()):
        is_sure = _is_on_a_grid(clues, time, patch)
    else:
        is_sure = patch in clues.said or bool(_SURELY_A_PATCH.match(clues.name(patch)))
    return list(family.numbers) if is_sure else []


def _long(clues: Clues, time: int, patch: int) -> Iterator[Draft]:
    names = clues.table.names
    for count in _count_columns(clues, time, patch):
        if clues.kind or _has_a_row_for_each_patch(clues, time, patch, count):
            flags = {"patch": names[patch], "count": names[count]}
            yield Draft({patch: "patch", count: "count"}, "counts in patches", flags)


def _means(clues: Clues, key: int) -> np.ndarray:
    """The mean under each numbered heading, for each value of ``key`` in rising order."""
    numbers, errors = clues.family.numbers, errors_among(clues)
    columns = sorted((k for k in numbers if k not in errors), key=numbers.__getitem__)
    values = pd.DataFrame(np.nan_to_num(clues.table.rough(columns)))
    keys = clues.table.rough([key])[:, 0]
    return values.groupby(keys, dropna=bool(np.isfinite(keys).any())).mean().to_numpy()


def _block(clues: Clues) -> Draft:
    columns, roles, notes = block_of(clues)
    looks_like = f"counts in patches ({clues.table.span(columns)})"
    roles |= dict.fromkeys(columns, "count")
    return Draft(roles, looks_like, {"quantity": "count"}, tuple(notes))


def _has_a_column_for_each_patch(clues: Clues, time: int) -> bool:
    word = clues.family.word
    is_long = clues.told("patch") or (clues.told("count") and not clues.is_of_a_block("count"))
    if len(clues.family.numbers) < _FEWEST_PATCHES or is_long:
        return False
    is_called_so = bool(PATCH_WORD.search(word)) and not clues.is_sideways
    if clues.kind or clues.quantities:
        return bool(clues.kind) or (is_called_so and clues.wants_counts)
    is_other = LOCUS_WORD.search(word) or POPULATION_WORD.match(word)
    return not is_other and (is_called_so or looks.profiles(_means(clues, time)))


def drafts(clues: Clues, time: int) -> list[Draft]:
    """With a column of times: one for each population, one for each patch, or one for all."""
    patches = patch_columns(clues)
    for patch in patches[:1]:
        if abreast := _side_by_side(clues, time, patch):
            roles = {patch: "patch"} | dict.fromkeys(abreast, "count")
            return [Draft(roles, "counts in patches", {})]
    if _has_a_column_for_each_patch(clues, time):
        return [_block(clues)]
    return [draft for patch in patches for draft in _long(clues, time, patch)]


def doubtfully_wide(clues: Clues) -> Iterator[Draft]:
    """The same with too few rows or patches to tell it from a column for each population."""
    word, columns = clues.family.word, list(clues.family.numbers)
    may_be_patches = len(columns) > 1 and (PATCH_WORD.search(word) or word in NO_WORD)
    is_open = clues.is_sideways and not clues.kind
    if is_open and may_be_patches and looks.spreading(sample_of(clues, columns)):
        yield _block(clues)


def turned(clues: Clues) -> Iterator[Draft]:
    """A row for each patch, and a column for each time."""
    word = clues.family.word
    if len(clues.family.numbers) > 1 and (word in NO_WORD or TIME_WORD.search(word)):
        for patch in patch_columns(clues)[:1]:
            if clues.kind or looks.profiles(_means(clues, patch).T):
                draft = _block(clues)
                yield replace(draft, roles=draft.roles | {patch: "patch"})
