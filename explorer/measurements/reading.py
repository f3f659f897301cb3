"""Reading a table with the layout that was given, or with the only one that it can have."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

from explorer.measurements.applying import Tidy, roles_in, tidy
from explorer.measurements.columns import Columns
from explorer.measurements.contents import Contents, contents_from, counted, is_open
from explorer.measurements.guessing import fronts
from explorer.measurements.guessing.headings import are_units, check_headed, find_header
from explorer.measurements.guessing.loci import told_loci
from explorer.measurements.guessing.proposals import Proposal, layout_of, proposals, species_in
from explorer.measurements.layout import LEFT_OUT, NUMBERS, VALUES, Layout
from explorer.measurements.request import COLUMNS, Hints
from explorer.measurements.sources import MAX_BYTES, Header, Source
from explorer.support.inputs import InputError, quote
from explorer.support.migrations import moved_from

__getattr__ = moved_from(__name__)

_OR_SPECIES = ", or with --species if each is a species"

Corrections = Mapping[str, str]  # The role of each heading that has been given one in the page.


@dataclass(frozen=True, eq=False)
class TableReading:
    """What came of a table: its contents, or else an error."""

    table: Columns | None = None
    layout: Layout | None = None  # Also if the table was refused with it.
    contents: Contents | None = None
    error: str = ""
    choices: Sequence[tuple[str, Mapping[str, str]]] = ()  # In words, and the options that pick it.


def _table(source: Source, hints: Hints) -> tuple[Columns, Header]:
    layout = hints.layout
    named = [*hints.columns, *(layout.columns if layout else ())]
    if source.has_headings:
        top = source.columns(Header(), named, 50)
        rows = [[top.text(y, x) for x in range(len(top.names))] for y in range(len(top.rows))]
        index = sum(name in ("index", "level_0", "level_1") for name in top.names[:2])
        rows = [row[index:] for row in rows]
        header = Header(units_row=bool(rows) and are_units(rows[0], rows[1:]))
    else:
        header = (layout and source.header_for(layout)) or find_header(source.tops(), named)
    table = source.columns(header, named)
    if not len(table.rows):
        raise InputError("The file has a header but no rows.")
    return table, header


def _overruled(table: Columns, layout: Layout, hints: Hints, said: Mapping[int, str]) -> Layout:
    """With what the options say in place of what it says."""
    roles = {k: role for role, columns in roles_in(table, layout).items() for k in columns}
    before = dict(roles)
    taken = {*said.values()} & {"time", "patch"} | {*hints.columns.values()} & {*VALUES}
    for column, role in before.items():
        if role in taken or (role == "locus" and hints.loci):
            roles[column] = LEFT_OUT
        elif role == "treatment" and hints.by is not None:
            roles[column] = "population"
        elif role in NUMBERS and hints.quantity:
            roles[column] = hints.quantity
    roles |= said
    only = {**layout.only, **species_in(table, roles, hints.species)}
    if roles != before:
        changed = layout_of(table, roles)
        layout = replace(layout, columns=changed.columns, others=changed.others)
    return replace(layout, only=only, **hints.settings)


def _with_fronts(rows: Tidy, layout: Layout, hints: Hints) -> tuple[Layout, list[str]]:
    plain = replace(layout, window=(None, None), length=None)
    populations = [each for own in counted(rows, plain, []).values() for each in own.values()]
    layout, note = fronts.with_an_edge(layout, populations, rows.are_whole)
    notes = [note] if hints.edge is None else []
    if is_open(rows, layout):
        layout, note = fronts.with_a_length(layout, populations)
        notes.append(note)
    return replace(layout, **hints.settings), list(filter(None, notes))


def _tried(table: Columns, proposal: Proposal, hints: Hints, found: dict[str, Any]) -> TableReading:
    layout, edge_notes = replace(proposal.layout, **found | hints.settings), list[str]()
    try:
        if proposal.obstacle:
            raise InputError(proposal.obstacle)
        rows = tidy(table, layout)
        if "count" in layout._kinds:
            layout, edge_notes = _with_fronts(rows, layout, hints)
        contents = contents_from(table, rows, layout)
    except InputError as error:
        return TableReading(table, layout, error=str(error))
    notes = (*proposal.reasons, *contents.notes)
    contents = replace(contents, notes=notes, edge_notes=(*contents.edge_notes, *edge_notes))
    return TableReading(table, layout, contents)


def _answer(contents: Contents) -> frozenset[object]:
    """All that the results follow from. When time starts does not matter, nor do names."""
    courses = [
        (labels, quantity, number, course)
        for labels, group in contents.groups.items()
        for quantity, own in group.items()
        for number, course in enumerate(own)
        if len(course.time) > 1
    ]
    start = min((course.time[0] for *_, course in courses), default=0)
    found = {(*key, (x.time - start).round(9).tobytes(), x.value.tobytes()) for *key, x in courses}
    counts = (x.counts.tobytes() for own in contents.censuses.values() for x in own if found)
    return frozenset({*found, *counts})


def _typed(flags: Mapping[str, str]) -> str:
    return " ".join(f"--{x} {quote(y) if x in COLUMNS else y}" for x, y in flags.items())


def _undecided(table: Columns, rivals: Sequence[Proposal]) -> TableReading:
    shared = set.intersection(*(set(each.flags.items()) for each in rivals))
    flags = [dict(item for item in each.flags.items() if item not in shared) for each in rivals]
    name = next(iter(flags[0]), "")
    if name in COLUMNS and all(own.keys() == {name} for own in flags):
        words = [f"with the {name} in {quote(own[name])}" for own in flags]
        columns = ", ".join(quote(own[name]) for own in flags)
        what, more = ("counts", _OR_SPECIES) if name == "count" else (name, "")
        error = f"The {what} could be in {columns}: say which with --{name}{more}."
    else:
        words = [f"as {each.looks_like}" for each in rivals]
        both = zip(rivals, flags, strict=True)
        picks = (f"{each.looks_like}, for which give {_typed(own)}" for each, own in both)
        error = (
            f"The table can be read in {len(rivals)} ways, with different answers. It looks like "
            f"{'; or like '.join(picks)}."
        )
    return TableReading(table, error=error, choices=list(zip(words, flags, strict=True)))


def _guessed(
    table: Columns, header: Header, hints: Hints, said: Mapping[int, str], wants_counts: bool
) -> TableReading:
    """Proposals that give the same answer count as one, and those that give none as none."""
    check_headed(table)
    found = {name: value for name, value in asdict(header).items() if name != "delimiter"}
    every = proposals(table, hints, said, wants_counts)
    of_counts = [each for each in every if wants_counts and "count" in each.layout._kinds]
    tried = [(each, _tried(table, each, hints, found)) for each in of_counts or every]
    readable = [(proposal, reading) for proposal, reading in tried if reading.contents]
    if len(readable) > 1:
        answers = [_answer(reading.contents) for _, reading in readable if reading.contents]
        firsts = [k for k, answer in enumerate(answers) if answer and answer not in answers[:k]]
        readable = [readable[k] for k in firsts] or readable
    if len(readable) > 1:
        return _undecided(table, [proposal for proposal, _ in readable])
    return (readable or tried)[0][1]


def read(
    source: object,
    hints: Hints,
    corrections: Corrections | None = None,
    *,
    wants_counts: bool = False,
    limit: int = MAX_BYTES,
) -> TableReading:
    """Of a file, its bytes or a DataFrame. ``limit`` is in bytes, once a workbook is unpacked."""
    table, layout, preface = None, hints.layout, ""
    try:
        opened = Source(source, hints.encoding, hints.sheet, limit, layout)
        preface = opened.preface
        table, header = _table(opened, hints)
        given = {**hints.columns, **(corrections or {})}
        said = told_loci(table, hints.loci) | {table.index(x): role for x, role in given.items()}
        if layout:
            layout = _overruled(table, layout, hints, said)
            found = TableReading(table, layout, contents_from(table, tidy(table, layout), layout))
        else:
            found = _guessed(table, header, hints, said, wants_counts)
    except InputError as error:
        found = TableReading(table, layout, error=str(error))
    if not found.contents:
        return replace(found, error=preface + found.error)
    notes = list(opened.notes)
    if header.units_row:
        notes.append("The row under the headings was left out: it holds units.")
    return replace(found, contents=replace(found.contents, notes=(*notes, *found.contents.notes)))


def contents_of(source: object, hints: Hints, *, wants_counts: bool = False) -> Contents:
    found = read(source, hints, wants_counts=wants_counts)
    if not found.contents:
        raise InputError(found.error)
    return found.contents
