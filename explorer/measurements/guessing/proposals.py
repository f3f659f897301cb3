"""All the layouts that a table may have."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

import numpy as np

from explorer.measurements.applying import chosen_rows
from explorer.measurements.columns import Columns
from explorer.measurements.guessing import counts, edges_and_shares, loci
from explorer.measurements.guessing.advice import why_not
from explorer.measurements.guessing.clocks import clocks
from explorer.measurements.guessing.clues import Clues, Draft
from explorer.measurements.guessing.labels import labelled
from explorer.measurements.guessing.summaries import summary_columns, summary_rows
from explorer.measurements.layout import LEFT_OUT, QUANTITIES, VALUES, Layout
from explorer.measurements.names import SPECIES_WORD, bare
from explorer.measurements.request import Hints
from explorer.measurements.times import is_dated
from explorer.support.inputs import InputError, quote

_MOST = 6  # Proposals. Each is read in full, to see whether it gives another answer.
_FEWEST_LOCI = 3  # Beside a column of edges. Fewer may be treatments, such as a cross A/B.


@dataclass(frozen=True)
class Proposal:
    layout: Layout
    looks_like: str
    flags: Mapping[str, str]  # The options that choose it.
    reasons: tuple[str, ...]  # For what it leaves out or assumes.
    obstacle: str = ""  # Why it must be refused all the same.


def _genotypes(clues: Clues, time: int) -> list[Draft]:
    if clues.kind:
        return loci.drafts(clues) if clues.kind == "locus" else []
    has_samples = 2 * clues.table.distinct([time]) <= len(clues.table.rows)
    if not has_samples or "heterozygosity" in clues.quantities:
        return []
    return [x for x in loci.drafts(clues) if len(x.roles) >= _FEWEST_LOCI or not clues.quantities]


def _may_be_both(clues: Clues, counted: Draft, typed: Draft) -> bool:
    """Whether counts are plausible although there seem to be loci. No count is one of several."""
    shared = [k for k in counted.roles if k in typed.roles]
    is_text = not clues.table.numeric.intersection(typed.roles)
    is_one_of_several = len(shared) == 1 and len(counted.roles) == 2
    return len(typed.roles) == 1 or not (is_text or is_one_of_several)


def _with_a_column_of_times(clues: Clues, time: int) -> list[Draft]:
    """Values are taken for edges or heterozygosities only if they are not the raw data of those."""
    genotypes = _genotypes(clues, time)
    if clues.kind not in (*QUANTITIES, "locus"):
        found = counts.drafts(clues, time)
        if found := [x for x in found if all(_may_be_both(clues, x, y) for y in genotypes)]:
            return found
    if genotypes or clues.kind in ("count", "locus"):
        return genotypes
    if clues.quantities:
        return list(edges_and_shares.long(clues))
    return [*counts.doubtfully_wide(clues), *edges_and_shares.sideways(clues)]


def _with_times_in_the_headings(clues: Clues) -> list[Draft]:
    found = list(counts.turned(clues)) if clues.kind in (None, "count") else []
    if found or clues.quantities or clues.kind in ("count", "locus"):
        return found
    return list(edges_and_shares.wide(clues))


def _shapes(clues: Clues) -> list[Draft]:
    table, time = clues.table, clues.time
    if time is None:
        return _with_times_in_the_headings(clues)
    is_plain = not clues.is_unnamed(time) or time in clues.said or is_dated(table.text(0, time))
    notes = (
        () if is_plain else (f"The unnamed column {table.listed([time])} was taken as the time.",)
    )
    return [
        replace(
            draft,
            roles={time: "time"} | draft.roles,
            flags={"time": table.names[time]} | draft.flags,
            notes=notes + draft.notes,
        )
        for draft in _with_a_column_of_times(clues, time)
    ]


def species_in(table: Columns, roles: Mapping[int, str], species: object) -> dict[str, list[str]]:
    """The rows to keep, unless the species is in the heading of the counts."""
    if species is None:
        return {}
    if "count" not in roles.values():
        raise InputError("--species is for counts in patches. Here, use --by to part the species.")
    wanted = str(species).lower()
    labels = [k for k in table.filled if roles.get(k) not in ("time", "patch", "count")]
    named = [k for k in labels if SPECIES_WORD.fullmatch(bare(table.headings[k]))]
    for column in named or labels:
        if wanted in map(str.lower, table.labels(column)):
            return {table.names[column]: [str(species)]}
    if named or not any(wanted in table.headings[k].lower() for k in roles if roles[k] == "count"):
        known = ", ".join(map(quote, sorted(table.labels(named[0]))[:8])) if named else "none"
        raise InputError(f"The table has no species {quote(species)}; it names {known}.")
    return {}


def layout_of(table: Columns, roles: Mapping[int, str], **settings: Any) -> Layout:
    """Several columns of one kind of value are not named, so that other files may have others."""
    kinds = [role for role in roles.values() if role in VALUES]
    others = kinds[0] if len(kinds) > 1 and len(set(kinds)) == 1 else None
    columns = {table.names[k]: roles[k] for k in sorted(roles) if roles[k] != others}
    return Layout(columns=columns, others=others, **settings)


def _completed(clues: Clues, draft: Draft) -> Iterator[Proposal]:
    table = clues.table
    roles = {**clues.said, **draft.roles}
    columns, column_notes = summary_columns(clues, roles)
    roles |= dict.fromkeys(columns, LEFT_OUT)
    leave_out, row_notes = summary_rows(clues, roles)
    only = species_in(table, roles, clues.hints.species)
    species = [k for k in clues.free if SPECIES_WORD.fullmatch(clues.name(k))]
    notes = [*row_notes, *column_notes, *draft.notes]
    if "count" in roles.values() and not only and table.distinct(species) > 1:
        notes.append("Each species is a group of its own; --species picks one.")
    rows = chosen_rows(table, Layout(columns={}, leave_out=leave_out, only=only))
    has_values = np.any(rows.codes[:, [k for k in roles if roles[k] in VALUES]], axis=1) > 0
    rows = rows.only(has_values) if has_values.any() else rows  # Not a remark under the table.
    roles |= {k: LEFT_OUT for k in set(clues.free) - set(rows.filled) if k not in roles}
    for each in labelled(clues, rows, replace(draft, roles=roles, notes=tuple(notes))):
        layout = layout_of(table, each.roles, leave_out=leave_out, only=only, **each.settings)
        yield Proposal(layout, each.looks_like, each.flags, each.notes, each.obstacle)


def proposals(
    table: Columns, hints: Hints, said: Mapping[int, str], wants_counts: bool
) -> list[Proposal]:
    """``said`` are the roles that the user has given. If there is none, the error says why."""
    blank = Clues(table, hints, said, None, wants_counts)
    every = [replace(blank, time=time) for time in clocks(blank)]
    drafts = [(clues, draft) for clues in every for draft in _shapes(clues)]
    if not drafts and blank.kind in QUANTITIES and not blank.told("time"):  # It is only a label.
        drafts = [(blank, draft) for draft in _shapes(blank)]
    if not drafts:
        raise InputError(why_not(every[0]))
    return list(islice((x for clues, draft in drafts for x in _completed(clues, draft)), _MOST))
