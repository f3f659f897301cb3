"""What the other columns are: treatments, names of populations, or observations to leave out."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from explorer.measurements.columns import Columns
from explorer.measurements.guessing.clocks import is_spaced_like_times
from explorer.measurements.guessing.clues import Clues, Draft
from explorer.measurements.layout import LEFT_OUT, NUMBERS
from explorer.measurements.names import (
    INDIVIDUAL_WORD,
    POPULATION_WORD,
    SEX,
    TREATMENT_WORD,
    VESSEL,
)
from explorer.tables.frames import counts_rows, may_number_rows

_REMARKS = re.compile(r"notes?|comments?|remarks?")
_READING = re.compile(
    r"(tech\w*[ _.]*(rep\w*)?|reading|measurement|repeat|observer|recount)([ _.]*(no|#)\.?)?"
)
_BRIEF = 1.5  # A label that holds for fewer times than this, on average, names no population.
_LASTING = 3  # Rows. One that tells no rows apart must hold for this many to be a treatment.
_ENOUGH_LOCI = 50  # To show what their cells are like.
_CHANGES = "it changes within a population"

Causes = dict[int, str]  # Why each column is left out. A blank cause needs no note.


def _of_individuals(clues: Clues, table: Columns, free: list[int], fixed: list[int]) -> Causes:
    """Among genotypes, those that leave fewer than two individuals in a sample."""
    causes: Causes = {}
    is_worded = {k: bool(INDIVIDUAL_WORD.search(table.headings[k])) for k in free}
    for column in sorted(
        free, key=lambda k: (not is_worded[k], clues.name(k) == "id", -table.distinct([k]))
    ):
        samples = table.distinct([*fixed, *(k for k in free if k not in causes)])
        is_population = POPULATION_WORD.match(clues.name(column)) and not is_worded[column]
        fewest = 3 if is_worded[column] else 2  # An individual may have a row for each gene copy.
        if _REMARKS.fullmatch(clues.name(column)):
            causes[column] = "it holds remarks"
        elif fewest * samples > len(table.rows) and not is_population:
            causes[column] = "" if clues.is_unnamed(column) else "it describes individuals"
    return causes


def _other_loci(clues: Clues, free: list[int]) -> Causes:
    """Where the user has chosen some, those beside them whose cells are like theirs."""
    table, loci, causes = clues.table, clues.told("locus"), {}
    cells = {text for k in loci[:_ENOUGH_LOCI] for text in table.labels(k)}
    for step in (1, -1) if loci else ():
        column = (loci[-1] if step > 0 else loci[0]) + step
        while column in free and table.has(column, cells).mean() > 1 / 2:
            causes[column], column = "it is not among the chosen loci", column + step
    return causes


def _is_lasting(table: Columns, column: int, kept: list[int], time: int) -> bool:
    """Whether it looks like a treatment whose populations were seen at times of their own."""
    lengths = np.bincount(table.key([column, *kept])[table.codes[:, column] > 0])
    differs_at_a_time = table.distinct([column, time]) > table.distinct([time])
    wanders = bool(kept) and column in table.numeric and differs_at_a_time
    lengths = lengths[lengths > 0]
    is_before_and_after = set(lengths) == {2}
    is_long = bool(len(lengths)) and np.median(lengths) >= _LASTING
    return bool(is_before_and_after or (is_long and not wanders))


def _observations(clues: Clues, table: Columns, roles: dict[int, str], free: list[int]) -> Causes:
    """Those that neither tell rows apart, nor stay the same within a population."""
    axes = sorted(
        (k for k in roles if roles[k] in ("time", "patch")), key=lambda k: roles[k] != "time"
    )
    keys = axes + [k for k in roles if roles[k] == "pooled" and "count" in roles.values()]
    kept = [k for k in roles if roles[k] in ("population", "treatment")]
    causes: Causes = {}
    if table.distinct(axes[:1]) > 1 and "locus" not in roles.values():
        brief = (k for k in free if table.distinct([k, axes[0]]) < _BRIEF * table.distinct([k]))
        causes = dict.fromkeys(brief, _CHANGES)
    needed = sorted((k for k in free if k not in causes), key=lambda k: -table.distinct([k]))
    rows, spare = table.distinct([*keys, *kept, *needed]), []
    for column in list(needed):
        if table.distinct([*keys, *kept, *(k for k in needed if k != column)]) == rows:
            needed.remove(column)
            spare.append(column)
    kept += needed
    for column in sorted(spare, key=lambda k: (k in table.numeric, table.distinct([k]))):
        name = clues.name(column)
        if table.distinct([column, *kept]) == table.distinct(kept):
            causes |= {column: "it holds remarks"} if _REMARKS.fullmatch(name) else {}
            continue
        is_named = (
            POPULATION_WORD.match(name) or VESSEL.fullmatch(name) or TREATMENT_WORD.fullmatch(name)
        )
        has_edges = not {"count", "locus"} & set(roles.values()) and not _REMARKS.fullmatch(name)
        if (is_named or has_edges) and _is_lasting(table, column, kept, axes[0]):
            kept.append(column)
        else:
            causes[column] = _CHANGES
    return causes


def _row_numbers(clues: Clues, table: Columns, roles: dict[int, str], free: list[int]) -> Causes:
    causes = {}
    for column in (k for k in free if clues.is_unnamed(k) and k in table.numeric):
        texts, name = clues.table.cells(column), table.listed([column])
        axes = [k for k in roles if roles[k] in ("time", "patch")]
        others = [k for k in roles if roles[k] in ("population", "treatment")] + axes
        is_needed = axes and table.distinct(others + [k for k in free if k != column]) < len(
            table.rows
        )
        is_unique = len(set(texts)) == len(texts)
        if may_number_rows(texts) and (is_unique or not is_needed):
            causes[column] = ""
            if is_unique and clues.time is None and is_spaced_like_times(texts):
                causes[column] = f"it seems to number the rows; else give --time {name}"
            elif not (is_unique or counts_rows(texts)):
                causes[column] = f"it seems to number the rows; else give --by {name}"
    return causes


def _likeness_to_names(clues: Clues, table: Columns, column: int) -> int:
    """2 if its heading or its labels have a word for a population, 1 if they count, else 0."""
    if VESSEL.fullmatch(clues.name(column)):
        return 2
    labels = set(table.labels(column))
    if all(POPULATION_WORD.match(x.lower()) and x[-1].isdigit() for x in labels):
        return 2
    return int(labels == set(map(str, range(1, len(labels) + 1))))


def _namers(clues: Clues, table: Columns, columns: list[int], count: int) -> list[int]:
    """Those that may only name the ``count`` populations: as a rule, that with the most labels."""
    levels = {k: table.distinct([k]) for k in columns}
    likeness = {k: _likeness_to_names(clues, table, k) for k in columns}
    first, *others = sorted(columns, key=lambda k: -levels[k])
    if not others or levels[first] == count:
        return [first]
    likeliest = max(others, key=likeness.__getitem__)
    if likeness[likeliest] > likeness[first]:
        return [likeliest] if likeness[likeliest] == 2 else [first, likeliest]
    is_clear = levels[first] >= 2 * levels[others[0]] or likeness[first] == 2 > likeness[likeliest]
    return [first] if is_clear else [first, others[0]]


def _with_names(clues: Clues, table: Columns, draft: Draft, free: list[int]) -> Iterator[Draft]:
    """The ``free`` columns are treatments, as long as some group then has two populations."""
    named = [k for k, role in draft.roles.items() if role == "population"]
    fixed = [k for k, role in draft.roles.items() if role == "treatment"]
    rest = []
    if clues.hints.by is None:
        fixed += [k for k in free if TREATMENT_WORD.fullmatch(clues.name(k))]
        rest = [k for k in free if k not in fixed]
    kinds = Counter(draft.roles.values())
    count = (
        table.distinct([*named, *fixed, *free])
        if kinds["time"] or kinds["patch"]
        else len(table.rows)
    )
    has_column_each = (
        kinds["time"]
        and (kinds["patch"] or not kinds["count"])
        and max(kinds[x] for x in NUMBERS) > 1
    )
    is_settled = has_column_each or (named and table.distinct(named) == 1)
    notes, choices = draft.notes, [rest]
    while rest and table.distinct(fixed + rest) == count > 1 and not is_settled:
        namers = _namers(clues, table, rest, count)
        if len(namers) > 1 and named:
            notes += ("No group has two populations: choose the treatments with --by.",)
        elif len(namers) > 1:
            choices = [[k for k in rest if k != namer] for namer in namers]
        is_settled = len(namers) > 1
        rest[:] = [k for k in rest if is_settled or k not in namers]
    for treatments in choices:
        roles = {k: "treatment" if k in (*fixed, *treatments) else "population" for k in free}
        namer = next((table.names[k] for k in rest if k not in treatments), None)
        flags = {"replicate": namer} if namer else {}
        yield replace(draft, roles=draft.roles | roles, notes=notes, flags=draft.flags | flags)


def _without(clues: Clues, draft: Draft, causes: Causes) -> Draft:
    notes = []
    for cause in dict.fromkeys(filter(None, causes.values())):
        columns = sorted(k for k in causes if causes[k] == cause)
        which = "Column {} was" if len(columns) == 1 else "Columns {} were"
        why = cause if len(columns) == 1 else cause.replace("it ", "each ", 1)
        notes.append(f"{which.format(clues.table.listed(columns))} left out: {why}.")
    return replace(
        draft, roles=draft.roles | dict.fromkeys(causes, LEFT_OUT), notes=(*draft.notes, *notes)
    )


def labelled(clues: Clues, table: Columns, draft: Draft) -> Iterator[Draft]:
    """With a role for every column. ``table`` has only the rows that will be read."""

    def free_in(each: Draft) -> list[int]:
        return [k for k in clues.free if k not in each.roles]

    kinds = set(draft.roles.values())
    if sexes := [k for k in free_in(draft) if clues.name(k) in SEX and kinds & {"count", "locus"}]:
        notes = (
            ("The sexes were taken together; --by keeps them apart.",) if "count" in kinds else ()
        )
        draft = replace(
            draft, roles=draft.roles | dict.fromkeys(sexes, "pooled"), notes=draft.notes + notes
        )
    draft = _without(clues, draft, _row_numbers(clues, table, draft.roles, free_in(draft)))
    if clues.hints.average_repeats:
        readings = [k for k in free_in(draft) if _READING.fullmatch(clues.name(k))]
        draft = _without(clues, draft, dict.fromkeys(readings, "it numbers repeated readings"))
    if "locus" in kinds:
        draft = _without(clues, draft, _other_loci(clues, free_in(draft)))
        fixed = [
            k for k, role in draft.roles.items() if role in ("time", "population", "treatment")
        ]
        draft = _without(clues, draft, _of_individuals(clues, table, free_in(draft), fixed))
    named = [] if clues.told("population") else clues.called("population", free_in(draft))
    choices = [({k: "population"}, {"replicate": table.names[k]}) for k in named]
    for chosen, flag in choices or [({}, {})]:
        flags = draft.flags | flag
        own = replace(draft, roles=draft.roles | chosen, flags=flags)
        if kinds & {"time", "patch"}:
            causes = _observations(clues, table, own.roles, free_in(own))
        else:
            remarks = [k for k in free_in(own) if _REMARKS.fullmatch(clues.name(k))]
            is_said_twice = len(free_in(own)) > len(remarks) or chosen
            causes = dict.fromkeys(remarks if is_said_twice else (), "it holds remarks")
        own = _without(clues, own, causes)
        yield from _with_names(clues, table, own, free_in(own))
