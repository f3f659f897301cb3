"""From a table to populations, in groups."""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from unicodedata import normalize

import numpy as np

from explorer.measurements.censuses import Censuses, edge_for
from explorer.measurements.columns import Columns
from explorer.measurements.genotypes import genotypes_of
from explorer.measurements.kinds import fall_like_shares
from explorer.measurements.lattice import censuses_of
from explorer.measurements.layouts import Layout, Track, layout_of
from explorer.measurements.names import TIME_WORD, bare
from explorer.measurements.patches import CountsLayout, counts_layout_of
from explorer.measurements.request import QUANTITIES, Hints
from explorer.measurements.screening import check_headed, screen
from explorer.measurements.sources import MAX_BYTES, table_from
from explorer.measurements.times import is_dated
from explorer.measurements.unnamed import settle_unnamed
from explorer.support.inputs import InputError
from explorer.tables.delimited import Table

MAX_GROUPS = 1000

Labels = tuple[tuple[str, str], ...]


@dataclass(frozen=True, eq=False)
class Course:
    """One population's values of one quantity, in the order of time."""

    time: np.ndarray
    value: np.ndarray
    fronts: int = 1  # How many the position is the mean of.


Courses = dict[str, list[Course]]  # For each quantity.


@dataclass(frozen=True)
class Contents:
    groups: dict[Labels, Courses]
    read_as: str
    notes: tuple[str, ...]
    censuses: dict[Labels, list[Censuses]] = field(default_factory=dict)  # If it holds counts.
    edge: str = ""  # How the edge of those was defined.
    edge_notes: tuple[str, ...] = ()
    has_unread_counts: bool = False


def _guessed_quantity(tracks: Sequence[Track]) -> str:
    in_order = (track.value[np.argsort(track.time)] for track in tracks)
    known = [values[~np.isnan(values)] for values in in_order]
    return "heterozygosity" if fall_like_shares(known) else "position"


def _check_shares(track: Track) -> None:
    wrong = np.flatnonzero((track.value < 0) | (track.value > 1))
    if len(wrong):
        row, value = track.rows[wrong[0]], track.value[wrong[0]]
        raise InputError(f"Row {row}: a heterozygosity of {value:g} is outside 0 to 1.")


def _course(track: Track) -> Course:
    """The values that are present, in the order of time."""
    kept = np.flatnonzero(~np.isnan(track.value))
    kept = kept[np.argsort(track.time[kept], kind="stable")]
    time, rows = track.time[kept], track.rows[kept]
    if np.isnan(time).any():
        raise InputError(f"Row {rows[np.isnan(time)][0]} has a value but no time.")
    repeats = np.flatnonzero(np.diff(time) == 0)
    if len(repeats):
        k = repeats[0]
        place = " and row ".join(map(str, sorted(set(rows[k : k + 2]))))
        raise InputError(
            f"One population has the time {time[k]:g} twice, in row {place}. If they are different "
            "populations, a replicate column must tell them apart."
        )
    return Course(time, track.value[kept])


def _grouped(reader: Columns, layout: Layout, quantity: str) -> dict[Labels, Courses]:
    """``quantity`` is that of the values which the table does not name."""
    groups: dict[Labels, Courses] = {}
    for track in layout.tracks:
        name = track.quantity or quantity
        if name == "heterozygosity":
            _check_shares(track)
        course = _course(track)
        if len(course.time):
            labels = tuple((reader.name(k), track.labels[k]) for k in layout.treatments)
            groups.setdefault(labels, {}).setdefault(name, []).append(course)
    _check_groups(reader, groups, layout.treatments)
    return groups


def _check_groups(reader: Columns, groups: Collection[Labels], treatments: list[int]) -> None:
    if not groups:
        raise InputError("The table holds no values.")
    if len(groups) > MAX_GROUPS:
        raise InputError(
            f"{reader.listed(treatments)} make {len(groups):,} groups, over the limit of "
            f"{MAX_GROUPS:,}: choose the treatments with --by."
        )


def _folded(label: str) -> str:
    """A label without what a slip of the hand may change: case, spaces and a final full stop."""
    return "".join(normalize("NFKC", label).casefold().split()).rstrip(".")


def _doubts_about(groups: Collection[Labels]) -> list[str]:
    doubts = []
    if any(not text for labels in groups for _, text in labels):
        doubts.append("A treatment is blank in some rows, which make a group of their own.")
    alike = Counter(tuple(_folded(text) for _, text in labels) for labels in groups)
    if max(alike.values()) > 1:
        doubts.append("Some treatments differ only in case or spelling, and were kept apart.")
    return doubts


def _read_as(reader: Columns, layout: Layout | CountsLayout, taken_as: str) -> str:
    sentences = [f"{layout.description}{taken_as}."]
    if any(map(is_dated, set(layout.written_times))):
        sentences.append("Dates and durations are counted in days.")
    if layout.namers:
        sentences.append(f"Populations are named by {reader.listed(layout.namers)}.")
    if layout.treatments:
        sentences.append(f"Grouped by {reader.listed(layout.treatments)}.")
    else:
        sentences.append("All are one group.")
    return " ".join(sentences)


def _of_counts(reader: Columns, layout: CountsLayout) -> Contents:
    entries = defaultdict(list)
    for row, own in layout.populations:
        entries[tuple((reader.name(k), row[k]) for k in layout.treatments)].append(own)
    _check_groups(reader, entries, layout.treatments)
    censuses = {x: found for x in entries if (found := censuses_of(entries[x], reader.notes))}
    _check_groups(reader, censuses, layout.treatments)
    edge = edge_for([each for own in censuses.values() for each in own])
    groups: dict[Labels, Courses] = {}
    stopped = 0
    for labels, populations in censuses.items():
        courses = groups.setdefault(labels, {}).setdefault("position", [])
        for each in populations:
            position, is_cut = edge.course(each)
            is_known, stopped = ~np.isnan(position), stopped + is_cut
            courses.append(Course(each.time[is_known], position[is_known], len(edge.sides)))
    edge_notes = edge.strays([each for own in censuses.values() for each in own])
    if stopped:
        edge_notes += (
            f"In {stopped} of the populations the front runs out of room, so its later censuses do "
            "not count towards the speed.",
        )
    read_as = _read_as(reader, layout, "")
    notes = *dict.fromkeys(reader.notes), *_doubts_about(groups)
    return Contents(groups, read_as, notes, censuses, edge.description, edge_notes)


def _guess_the_time(reader: Columns) -> None:
    """Counts and genotypes may have a rarer word for time, such as "gen" or "census"."""
    found = [
        k
        for k in reader.free
        if len(bare(reader.name(k))) > 1 and TIME_WORD.fullmatch(bare(reader.name(k)))
    ]
    if "time" not in reader.roles and len(found) == 1 and not reader.ambiguities:
        reader.assign("time", found[0])


def _raw_data(reader: Columns, hints: Hints) -> CountsLayout | Layout | None:
    """Counts or genotypes, if that is what the table holds."""
    is_counts = hints.quantity == "count" or bool({"patch", "count"} & hints.columns.keys())
    if not is_counts and (hints.quantity or set(QUANTITIES) & hints.columns.keys()):
        return None
    had_time = "time" in reader.roles
    _guess_the_time(reader)
    species = None if hints.species is None else str(hints.species)
    found: CountsLayout | Layout | None
    try:
        found = counts_layout_of(reader, species, is_counts)
    except InputError:  # Loci beside a column such as "site" look like several kinds of counts.
        if is_counts or not (found := genotypes_of(reader)):
            raise
    found = found or (None if is_counts else genotypes_of(reader))
    if reader.ambiguities and (found or is_counts):
        raise reader.ambiguities[0]
    if not found and is_counts:
        screen(reader)
        raise InputError(
            "Counts need a column time, and either the columns patch and count or a numbered "
            f"column for each patch. The table has {reader.listed()}."
        )
    if not found and not had_time and "time" in reader.roles:
        reader.free = sorted([*reader.free, reader.roles.pop("time")])
    return found


def _contents(table: Table, hints: Hints) -> Contents:
    if not table.rows:
        raise InputError("The file has a header but no rows.")
    check_headed(table)
    reader = Columns(table, hints.columns, [hints.by] if isinstance(hints.by, str) else hints.by)
    if not reader.table.rows:
        raise InputError(f"The table holds no values. {' '.join(reader.notes)}")
    settle_unnamed(reader)
    layout, quantity = _raw_data(reader, hints), hints.quantity
    if isinstance(layout, CountsLayout):
        return _of_counts(reader, layout)
    if hints.species is not None:
        raise InputError("--species is for counts in patches. Here, use --by to part the species.")
    if layout is None:
        is_vouched = quantity is not None or bool(set(QUANTITIES) & hints.columns.keys())
        if not is_vouched:
            screen(reader)
        layout = layout_of(reader, is_vouched)
    taken_as = ""
    if not layout.tracks[0].quantity:
        how = "" if quantity else " from its values"
        quantity = quantity or _guessed_quantity(layout.tracks)
        taken_as = f", taken as {quantity}{how}"
    groups = _grouped(reader, layout, quantity or "")
    notes = *reader.notes, *_doubts_about(groups)
    return Contents(
        groups, _read_as(reader, layout, taken_as), notes, has_unread_counts=layout.has_counts
    )


def table_for(source: object, hints: Hints, limit: int = MAX_BYTES) -> Table:
    """Of a file, its bytes or a DataFrame. ``limit`` is in bytes, once a workbook is unpacked."""
    return table_from(source, hints.encoding, hints.sheet, hints.columns.values(), limit)


def contents_of(source: object, hints: Hints) -> Contents:
    """Of what ``table_for`` takes, or of the table that it gave."""
    table = source if isinstance(source, Table) else table_for(source, hints)
    try:
        return _contents(table, hints)
    except InputError as error:
        raise InputError(f"{table.preface}{error}") from None
