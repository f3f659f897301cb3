"""From a table to populations, in groups."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from unicodedata import normalize

import numpy as np

from explorer.measurements.columns import Columns
from explorer.measurements.kinds import fall_like_shares
from explorer.measurements.layouts import Layout, Track, layout_of
from explorer.measurements.screening import screen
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


Courses = dict[str, list[Course]]  # For each quantity.


@dataclass(frozen=True)
class Contents:
    groups: dict[Labels, Courses]
    read_as: str
    notes: tuple[str, ...]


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
    if not groups:
        raise InputError("The table holds no values.")
    if len(groups) > MAX_GROUPS:
        raise InputError(
            f"{reader.listed(layout.treatments)} make {len(groups):,} groups, over the limit of "
            f"{MAX_GROUPS:,}: choose the treatments with --by."
        )
    return groups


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


def _read_as(reader: Columns, layout: Layout, taken_as: str) -> str:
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


def contents_of(
    table: Table, named: Mapping[str, str], by: Sequence[str] | None, quantity: str | None
) -> Contents:
    """``named`` gives the column of a role. It, ``by`` and ``quantity`` overrule our guesses."""
    if not table.rows:
        raise InputError("The file has a header but no rows.")
    reader = Columns(table, named, by)
    if not reader.table.rows:
        raise InputError(f"The table holds no values. {' '.join(reader.notes)}")
    settle_unnamed(reader)
    is_vouched = quantity is not None or "position" in named or "heterozygosity" in named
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
    return Contents(groups, _read_as(reader, layout, taken_as), notes)
