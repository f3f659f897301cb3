"""From a tidy frame to populations, in groups."""

from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from unicodedata import normalize

import numpy as np
import pandas as pd

from explorer.measurements.applying import Labels, Tidy, across, roles_in
from explorer.measurements.censuses import Censuses
from explorer.measurements.columns import Columns
from explorer.measurements.edges import Edge
from explorer.measurements.editing import has_dates, window_texts
from explorer.measurements.lattice import Entries, censuses_of, spacing_of
from explorer.measurements.layout import AGO, FRONTS, NUMBERS, QUANTITIES, VALUES, Layout
from explorer.measurements.times import is_dated
from explorer.support.inputs import InputError, quote

_MOST_NAMED = 8  # Labels, in a sentence.
_DIPLOID = (
    "N_e is the time in which heterozygosity falls by a factor of e. For diploids, and in "
    "generations, that is twice the N_e in individuals that a geneticist quotes."
)


@dataclass(frozen=True, eq=False)
class Course:
    """One population's values of one quantity, in the order of time."""

    time: np.ndarray
    value: np.ndarray
    fronts: int = 1  # How many the position is the mean of.
    name: str = ""  # The population's.
    has_dates: bool = False  # Whether the times are days since 1970.


Courses = dict[str, list[Course]]  # For each quantity.
Counted = dict[Labels, dict[str, Censuses]]  # Each group's populations, by name.


@dataclass(frozen=True)
class Contents:
    groups: dict[Labels, Courses]
    layout: Layout
    read_as: str
    notes: tuple[str, ...]
    censuses: dict[Labels, list[Censuses]] = field(default_factory=dict)  # If it holds counts.
    edge: str = ""  # How the edge of those was defined.
    edge_notes: tuple[str, ...] = ()


def _populations(tidy: Tidy, frame: pd.DataFrame) -> Iterator[tuple[Labels, str, str, Entries]]:
    """Each one's labels, name, quantity and entries. A name that the table lacks is its number."""
    columns = [frame[name].to_numpy() for name in ("time", "patch", "value", "row")]
    starts = np.flatnonzero(~frame.duplicated(["population", "quantity"]))
    firsts = frame.iloc[starts][["group", "population", "quantity"]].itertuples(index=False)
    for (group, k, quantity), *own in zip(firsts, starts, [*starts[1:], None], strict=True):
        entries = Entries(*(column[slice(*own)] for column in columns))
        yield tidy.labels[group], tidy.names[k] or str(k + 1), quantity, entries


def _in_window(frame: pd.DataFrame, layout: Layout) -> pd.DataFrame:
    first, last = layout.window
    time = frame["time"]
    kept = frame[
        time.between(time.min() if first is None else first, time.max() if last is None else last)
    ]
    if kept["value"].isna().all():
        raise InputError(
            f"No values lie in the window: the times run from {time.min():g} to {time.max():g}."
        )
    return kept


def _habitat(frame: pd.DataFrame, layout: Layout) -> tuple[float, float] | None:
    """Its first and its last patch, if the layout has its length."""
    if layout.length is None:
        return None
    listed, occupied = np.unique(frame["patch"]), frame["patch"][frame["value"] > 0]
    spacing = spacing_of(listed) or 0.0
    spare = layout.length - spacing - np.ptp(listed)
    behind = {"forwards": 0, "backwards": 1}.get(layout.fronts, 1 / 2)
    first, last = listed[0] - behind * spare, listed[-1] + (1 - behind) * spare
    if occupied.min() < first - spacing or occupied.max() > last + spacing:
        raise InputError(
            f"length = {layout.length:g} is too short: the patches from {occupied.min():g} to "
            f"{occupied.max():g} are occupied."
        )
    return min(first, occupied.min()), max(last, occupied.max())


def counted(tidy: Tidy, layout: Layout, notes: list[str]) -> Counted:
    groups: dict[Labels, dict[str, Entries]] = {}
    for labels, name, _, entries in _populations(tidy, _in_window(tidy.frame, layout)):
        if not np.isnan(entries.value).all():
            groups.setdefault(labels, {})[name] = entries
    ends = _habitat(tidy.frame, layout)
    return {
        labels: dict(zip(own, censuses_of(list(own.values()), notes, ends), strict=True))
        for labels, own in groups.items()
    }


def is_open(tidy: Tidy, layout: Layout) -> bool:
    """Whether empty patches have no entry, so that nothing shows where the habitat ends."""
    frame = tidy.frame[tidy.frame["value"].notna()]
    if layout.length is not None or (frame["value"] <= 0).any():
        return False
    listed = frame.groupby("population")[["time", "patch"]].nunique()
    return bool(listed.prod(axis=1).sum() > len(frame))


def _folded(label: str) -> str:
    """A label without what a slip of the hand may change: case, spaces and a final full stop."""
    return "".join(normalize("NFKC", label).casefold().split()).rstrip(".")


def _doubts_about(groups: Collection[Labels]) -> Iterator[str]:
    if any(not text for labels in groups for _, text in labels):
        yield "A treatment is blank in some rows, which make a group of their own."
    if max(Counter(tuple(_folded(text) for _, text in labels) for labels in groups).values()) > 1:
        yield "Some treatments differ only in case or spelling, and were kept apart."


def _shape(table: Columns, layout: Layout) -> str:
    """What kind of table it is, and where its times, patches and values are."""
    roles = roles_in(table, layout)
    if roles["distance"]:
        what, role = (
            ("first records", "time") if roles["position"] else ("diversity", "heterozygosity")
        )
        return (
            f"A survey of {what}, with each site's distance in {table.listed(roles['distance'])} "
            f"and its {role} in {table.listed(roles[role])}."
        )
    kind = next(role for role in VALUES if roles[role])
    values, heads = roles[kind], across(roles)
    held = [role for role in ("time", "patch") if roles[role]]
    held += [role for role in NUMBERS if roles[role] and not heads]
    parts = [f"{role} in {table.listed(roles[role])}" for role in held]
    parts += {
        "time": [f"{len(values)} times from {table.span(values)}"],
        "patch": [f"patches {table.span(values)}"],
        "population": [f"a column for each population ({table.listed(values)})"],
    }.get(heads, [])
    what, rest = "A wide table" if heads else "A long table", ""
    if kind == "locus":
        loci = values[:: 2 if layout.alleles == "two-columns" else 1]
        what = "Genotypes" if layout.ploidy == "diploid" else f"{layout.ploidy.title()} genotypes"
        what += f" at {len(loci)} {'loci' if len(loci) > 1 else 'locus'} ({table.listed(loci)})"
        rest = ". H is each sample's unbiased heterozygosity, as a mean over the loci"
    elif kind == "count":
        what = "Counts in patches"
    elif heads:
        rest = f", taken as {kind}"
    listed = " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))
    return f"{what}, with {listed}{rest}."


def _described(table: Columns, layout: Layout) -> str:
    roles, sentences = roles_in(table, layout), [_shape(table, layout)]
    values = next(roles[role] for role in VALUES if roles[role])
    written = table.texts_in(roles["time"]).values() or [table.headings[k] for k in values]
    if any(map(is_dated, written)):
        sentences.append("Dates and durations are counted in days.")
    if roles[AGO]:
        sentences.append("The times count backwards from the present, so they are made negative.")
    for verb, chosen in ("left out", layout.leave_out), ("the only ones read", layout.only):
        for name, labels in chosen.items():
            listed = ", ".join(map(quote, labels[:_MOST_NAMED]))
            sentences.append(f"Rows with {listed} in {quote(name)} are {verb}.")
    if layout.sheet:
        sentences.append(f"The sheet is {quote(layout.sheet)}.")
    if layout.window != (None, None):
        first, last = window_texts(table, layout)
        sentences.append(
            f"Only the times from {first or 'the start'} to {last or 'the end'} are used."
        )
    if roles["population"]:
        sentences.append(f"Populations are named by {table.listed(roles['population'])}.")
    treatments = roles["treatment"]
    sentences.append(
        f"Grouped by {table.listed(treatments)}." if treatments else "All are one group."
    )
    return " ".join(sentences)


@dataclass
class _Followed:
    """The courses of all populations, and what is to be said of how they were found."""

    groups: dict[Labels, Courses] = field(default_factory=dict)
    stopped: int = 0  # How many ran out of room.
    censuses: dict[Labels, list[Censuses]] = field(default_factory=dict)
    edge: str = ""
    strays: tuple[str, ...] = ()

    def add(self, labels: Labels, quantity: str, course: Course, *, has_stopped: bool) -> None:
        self.groups.setdefault(labels, {}).setdefault(quantity, []).append(course)
        self.stopped += has_stopped


def _as_given(tidy: Tidy, layout: Layout) -> _Followed:
    """For a table of edges or heterozygosities. An edge is followed to the habitat's end."""
    found = _Followed()
    for labels, name, quantity, own in _populations(tidy, _in_window(tidy.frame, layout)):
        count = len(own.time)
        is_edge = quantity == "position" and not layout._is_survey
        if is_edge and layout.length and (own.value >= layout.length).any():
            count = int(np.argmax(own.value >= layout.length)) + 1
        course = Course(own.time[:count], own.value[:count], name=name)
        found.add(labels, quantity, course, has_stopped=count < len(own.time))
    for labels, courses in found.groups.items():
        found.groups[labels] = {name: courses[name] for name in QUANTITIES if name in courses}
    return found


def _from_counts(tidy: Tidy, layout: Layout, notes: list[str]) -> _Followed:
    groups = counted(tidy, layout, notes)
    censuses = {labels: list(own.values()) for labels, own in groups.items()}
    every = [each for own in censuses.values() for each in own]
    edge = Edge.of(layout, every, is_open=is_open(tidy, layout))
    found = _Followed(censuses=censuses, edge=edge.description, strays=edge.strays(every))
    for labels, own in groups.items():
        for name, each in own.items():
            position, has_stopped = edge.course(each)
            is_known, fronts = ~np.isnan(position), len(FRONTS[layout.fronts])
            course = Course(each.time[is_known], position[is_known], fronts, name)
            found.add(labels, "position", course, has_stopped=has_stopped)
    return found


def contents_from(table: Columns, tidy: Tidy, layout: Layout) -> Contents:
    notes = list(tidy.notes)
    has_counts = "count" in layout._kinds
    found = _from_counts(tidy, layout, notes) if has_counts else _as_given(tidy, layout)
    edge_notes = found.strays
    if found.stopped:
        edge_notes += (
            f"In {found.stopped} of the populations the front runs out of room, so its later "
            "censuses do not count towards the speed.",
        )
    if "locus" in layout._kinds and layout.ploidy == "diploid":
        notes.append(_DIPLOID)
    if has_dates(table, layout):
        for courses in (each for group in found.groups.values() for each in group.values()):
            courses[:] = [replace(course, has_dates=True) for course in courses]
    notes += _doubts_about(found.groups)
    read_as, once = _described(table, layout), tuple(dict.fromkeys(notes))
    return Contents(found.groups, layout, read_as, once, found.censuses, found.edge, edge_notes)
