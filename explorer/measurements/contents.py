"""From a tidy frame to populations, in groups."""

from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from unicodedata import normalize

import numpy as np
import pandas as pd

from explorer.measurements.applying import Labels, Tidy, across, roles_in
from explorer.measurements.censuses import Censuses
from explorer.measurements.columns import Columns
from explorer.measurements.edges import Edge
from explorer.measurements.lattice import Entries, censuses_of, spacing_of
from explorer.measurements.layout import FRONTS, NUMBERS, QUANTITIES, VALUES, Layout
from explorer.measurements.times import is_dated
from explorer.support.inputs import InputError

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


def _described(table: Columns, layout: Layout) -> str:
    roles = roles_in(table, layout)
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
    sentences = [f"{what}, with {listed}{rest}."]
    written = table.texts_in(roles["time"]).values() or [table.headings[k] for k in values]
    sentences += ["Dates and durations are counted in days."] * any(map(is_dated, written))
    first, last = (
        f"{x:g}" if x is not None else y
        for x, y in zip(layout.window, ("the start", "the end"), strict=True)
    )
    sentences += [f"Only the times from {first} to {last} are used."] * (
        layout.window != (None, None)
    )
    if roles["population"]:
        sentences.append(f"Populations are named by {table.listed(roles['population'])}.")
    treatments = roles["treatment"]
    sentences.append(
        f"Grouped by {table.listed(treatments)}." if treatments else "All are one group."
    )
    return " ".join(sentences)


def contents_from(table: Columns, tidy: Tidy, layout: Layout) -> Contents:
    groups: dict[Labels, Courses] = {}
    notes, stopped = list(tidy.notes), 0
    censuses: dict[Labels, list[Censuses]] = {}
    how, edge_notes = "", tuple[str, ...]()
    if "count" not in layout._kinds:
        for labels, name, quantity, own in _populations(tidy, _in_window(tidy.frame, layout)):
            is_at_the_end = own.value >= ((quantity == "position" and layout.length) or np.inf)
            count = int(is_at_the_end.argmax()) + 1 if is_at_the_end.any() else len(own.time)
            course = Course(own.time[:count], own.value[:count], name=name)
            groups.setdefault(labels, {}).setdefault(quantity, []).append(course)
            stopped += count < len(own.time)
        groups = {x: {q: own[q] for q in QUANTITIES if q in own} for x, own in groups.items()}
    else:
        found = counted(tidy, layout, notes)
        censuses = {labels: list(own.values()) for labels, own in found.items()}
        every = [each for own in censuses.values() for each in own]
        edge = Edge.of(layout, every, is_open=is_open(tidy, layout))
        for labels, name, each in ((x, *named) for x in found for named in found[x].items()):
            position, is_cut = edge.course(each)
            is_known, stopped = ~np.isnan(position), stopped + is_cut
            course = Course(
                each.time[is_known], position[is_known], len(FRONTS[layout.fronts]), name
            )
            groups.setdefault(labels, {}).setdefault("position", []).append(course)
        how, edge_notes = edge.description, edge.strays(every)
    if stopped:
        edge_notes += (
            f"In {stopped} of the populations the front runs out of room, so its later censuses do "
            "not count towards the speed.",
        )
    if "locus" in layout._kinds and layout.ploidy == "diploid":
        notes.append(_DIPLOID)
    notes += _doubts_about(groups)
    return Contents(
        groups,
        layout,
        _described(table, layout),
        tuple(dict.fromkeys(notes)),
        censuses,
        how,
        edge_notes,
    )
