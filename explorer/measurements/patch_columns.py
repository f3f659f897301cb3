"""Which columns of a table hold the patch and the counts."""

import re
from collections import Counter
from dataclasses import replace

from explorer.measurements import cells
from explorer.measurements.columns import Columns
from explorer.measurements.names import COUNT_WORD, PATCH_WORD, POPULATION_WORD, SPECIES_WORD, bare
from explorer.support.inputs import InputError, quote

FEWEST_PATCHES = 3
_SURELY_A_PATCH = re.compile(r"patch|deme")  # A well or a plot may hold a whole population.
_VESSEL = re.compile(r"vial|tube|dish|cage|arena|container|compartment|location|section")
_PATCH_HEADING = re.compile(r"(?P<word>[^\W\d_]+)([ _.]*(no|nr|num|number|index|#)\.?)?")


def _is_numeric(reader: Columns, column: int) -> bool:
    return cells.are_numbers(reader.texts(column))


def patch_column(reader: Columns) -> int | None:
    """A coordinate comes before a patch's number, since it gives the units."""
    for role in "patch", "position":
        if role in reader.roles:
            return reader.roles[role]
    names = {k: _PATCH_HEADING.fullmatch(bare(reader.name(k))) for k in reader.free}
    words = {k: match["word"] for k, match in names.items() if match}
    found = [
        k
        for k in words
        if (PATCH_WORD.fullmatch(words[k]) or _VESSEL.fullmatch(words[k]))
        and reader.distinct([k]) > 1
    ]
    revisited = [k for k in found if 2 * reader.distinct([k]) <= len(reader.table.rows)]
    found = [k for k in found if _SURELY_A_PATCH.match(words[k])] or revisited
    if len(found) > 1 and any(COUNT_WORD.search(reader.name(k)) for k in reader.free):
        raise reader.ambiguous("patch", found)
    return found[0] if found else None


def _value_columns(reader: Columns, patch: int) -> list[int]:
    """Numbers that change both along the landscape and over time, unlike treatments and dates."""
    clock, free = reader.roles["time"], [k for k in reader.free if k != patch]
    numeric = sorted(
        (k for k in free if _is_numeric(reader, k)), key=lambda k: reader.distinct([k])
    )
    labels = [k for k in reader.labels_beside(patch) if k not in numeric]
    for column in numeric[:-1]:  # A treatment has few values, and tells rows apart.
        if reader.distinct([*labels, clock, patch, column]) > reader.distinct(
            [*labels, clock, patch]
        ):
            labels.append(column)
    return [
        k
        for k in sorted(numeric)
        if all(
            reader.distinct([*labels, x, k]) > reader.distinct([*labels, x]) for x in (clock, patch)
        )
    ]


def count_column(reader: Columns, patch: int, species: str | None) -> int | None:
    """Where two species have a column each, ``species`` is in the heading of one."""
    if "count" in reader.roles:
        return reader.roles["count"]
    found = [k for k in reader.free if bare(reader.name(k)) == "count"]
    if not found or species:
        values = _value_columns(reader, patch)
        named = [k for k in values if COUNT_WORD.search(reader.name(k))]
        picked = species and any(species.lower() in reader.name(k).lower() for k in values)
        may_be_edges = reader.quantities and not is_on_a_grid(reader, patch)
        found = values if picked else found or named or ([] if may_be_edges else values)
    chosen = [k for k in found if species and species.lower() in reader.name(k).lower()]
    if len(chosen or found) > 1:
        raise InputError(
            f"The counts could be in {reader.listed(found)}: say which with --count, or with "
            "--species if each is a species. If they are sexes, add a column count with their sum."
        )
    return next(iter(chosen or found), None)


def keep_species(reader: Columns, species: str | None, heading: str = "") -> None:
    """Keep that species' rows, unless it is in the ``heading`` of the counts."""
    labels = [*reader.free, *(reader.by or ())]
    named = [k for k in labels if SPECIES_WORD.fullmatch(bare(reader.name(k)))]
    if species is None:
        if named and reader.distinct(named) > 1:
            reader.notes.append("Each species is a group of its own; --species picks one.")
        return
    for column in named or labels:
        rows = [row for row in reader.table.rows if row[1][column].lower() == species.lower()]
        if rows:
            reader.table = replace(reader.table, rows=rows)
            return
    if named or species.lower() not in heading.lower():
        known = ", ".join(map(quote, sorted(set(reader.texts(named[0])))[:8])) if named else "none"
        raise InputError(f"The table has no species {quote(species)}; it names {known}.")


def is_on_a_grid(reader: Columns, column: int) -> bool:
    """Whether each time has every value of the column equally often, which no edge does."""
    clock, places = reader.roles["time"], reader.distinct([column])
    visits = Counter(reader.keys([clock, column]))
    is_full = len(visits) == reader.distinct([clock]) * places
    is_even = len({(time, n) for (time, _), n in visits.items()}) == reader.distinct([clock])
    return places >= FEWEST_PATCHES and is_full and is_even and "heterozygosity" not in reader.roles


def replicate_columns(reader: Columns) -> list[int]:
    """Where each row is a patch and a time: the numbered columns that are one population each.

    Two columns such as N1 and N2 are as likely to be species.
    """
    family = reader.family()
    if "time" not in reader.roles or {"replicate", "count"} & reader.roles.keys():
        return []
    if POPULATION_WORD.match(family.word):
        fewest = 2
    elif COUNT_WORD.search(family.word) or PATCH_WORD.search(family.word):
        fewest = 3
    else:
        return []
    if len(family.numbers) < fewest or (patch := patch_column(reader)) is None:
        return []
    if patch == reader.roles.get("position"):
        is_sure = is_on_a_grid(reader, patch)
    else:
        is_sure = "patch" in reader.roles or bool(_SURELY_A_PATCH.match(bare(reader.name(patch))))
    return list(family.numbers) if is_sure else []


def leave_out_other_values(reader: Columns, patch: int, counts: list[int]) -> None:
    """Claim the patch and the counts. Other numbers that vary as those do are no treatments."""
    reader.claim([patch, *counts])
    if any(_is_numeric(reader, k) for k in reader.free):
        reader.free.append(counts[0])
        others = [k for k in _value_columns(reader, patch) if k != counts[0]]
        reader.claim([*others, *counts])
        if others:
            which = "Column {} was" if len(others) == 1 else "Columns {} were"
            reader.notes.append(
                f"{which.format(reader.listed(others))} left out: the counts are in "
                f"{reader.listed(counts)}."
            )
