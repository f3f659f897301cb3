"""The verb ``measure``, and its results."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from explorer.measurements import estimators
from explorer.measurements.reading import Contents, Course, Courses, Hints, Labels, contents_of
from explorer.support.inputs import InputError, check_number
from explorer.support.reports import Treatment, Treatments
from explorer.support.version import __version__
from explorer.tables.frames import Frame

REPORTED = "speed", "front_diffusion", "ne"
_ENOUGH_TIMES = 4  # To tell that one more is out of line.


@dataclass(frozen=True, kw_only=True)
class Group(Treatment):
    """What the populations of one treatment show.

    Values are in the table's own units of length and time. Dates and durations count in days.
    Intervals are 95% ones, between populations. What the data cannot give is None.

    Attributes
    ----------
    labels
        The heading of each treatment column, with this group's text in it.
    name
        The labels in one line, or "All" if there are no treatments.
    replicates
        The number of populations that were fitted.
    fitted_from
        The time before which values were skipped. For dates it is in days since 1970.
    speed
        The mean of the populations' least-squares slopes, in length per time.
    speed_low, speed_high
        The ends of its interval. They need two populations.
    speed_error
        One standard error of the speed, as ``classify`` takes it.
    front_diffusion
        D_f, in length squared per time: the variance of the edge's position grows as 2 D_f t.
        It needs three populations and four times.
    front_diffusion_low, front_diffusion_high
        The ends of its interval.
    ne
        N_e, the time in which heterozygosity falls by a factor of e. It is in generations only
        if the table's time is.
    ne_low, ne_high
        The ends of its interval. ``ne_high`` is None if the fall may be chance.
    warnings
        Doubts about this group, such as a front that is still accelerating.
    courses
        For "position" and "heterozygosity", a list with each population's arrays ``time`` and
        ``value``. They include the skipped start.

    Examples
    --------
    >>> from explorer import measure
    >>> group = measure("example:edges").groups[0]
    >>> group.labels, group.replicates
    ({'crowding': 'none'}, 8)
    >>> round(group.speed_low, 3), round(group.speed_high, 3)
    (0.054, 0.058)
    """

    labels: dict[str, str]
    replicates: int
    fitted_from: float
    speed: float | None = None
    speed_low: float | None = None
    speed_high: float | None = None
    speed_error: float | None = None
    front_diffusion: float | None = None
    front_diffusion_low: float | None = None
    front_diffusion_high: float | None = None
    ne: float | None = None
    ne_low: float | None = None
    ne_high: float | None = None
    warnings: tuple[str, ...] = ()
    courses: dict[str, list[Course]] = field(repr=False, compare=False)

    def late(self, quantity: str) -> list[Course]:
        """The courses of this quantity from ``fitted_from`` on, which are what was fitted."""
        return _late(self.courses.get(quantity, ()), self.fitted_from)


@dataclass(frozen=True, kw_only=True)
class Measurements(Treatments):
    """What ``measure`` found in a table.

    Attributes
    ----------
    groups
        A ``Group`` for each treatment, in the order of the table.
    read_as
        How the table was understood, in words: its layout, and what each column was taken for.
    skip
        The share of each group's time that was left out at the start, from 0 to 0.9.
    warnings
        What was left out or assumed in reading the table. Each group has its own warnings too.
    version
        The version of Front Explorer that made this result.

    Examples
    --------
    >>> from explorer import measure
    >>> found = measure("example:edges")
    >>> [group.name for group in found.groups], found.warnings
    (['none', 'mild', 'strong'], ())
    """

    groups: list[Group] = field(repr=False)
    read_as: str
    skip: float
    warnings: tuple[str, ...]
    version: str = __version__

    _headings = "replicates", *REPORTED


def _late(courses: Sequence[Course], start: float) -> list[Course]:
    cut = (Course(x.time[x.time >= start], x.value[x.time >= start], x.fronts) for x in courses)
    return [each for each in cut if len(each.time) > 1]


def _start(courses: Courses, skip: float) -> float:
    """The time at which the share ``skip`` of a group's time has passed."""
    every = [each for own in courses.values() for each in own if len(each.time)]
    if not every:  # Every population was empty.
        return 0.0
    first, last = min(x.time[0] for x in every), max(x.time[-1] for x in every)
    # Rounding keeps a time that lies exactly on the cut.
    return float(f"{first + skip * (last - first):.15g}") if skip else float(first)


def _far_time(courses: Courses) -> str:
    """A warning, if one value alone lies further from all others in time than they all span."""
    every = [each.time for own in courses.values() for each in own]
    times, counts = np.unique(np.concatenate([[], *every]), return_counts=True)
    for end, rest in (0, times[1:]), (-1, times[:-1]):
        is_alone = len(rest) >= _ENOUGH_TIMES and counts[end] == 1
        if is_alone and abs(rest - times[end]).min() > np.ptp(rest):
            return (
                f"The time {times[end]:g}, which one population alone has, lies far from all "
                "others. If that is a slip of the hand, mend it, since the fit hangs on it."
            )
    return ""


def _group(labels: Labels, courses: Courses, skip: float) -> Group:
    start = _start(courses, skip)
    found: estimators.Found = {}
    warnings = [*filter(None, [_far_time(courses)])]
    count = 0
    for quantity, own in courses.items():
        late = _late(own, start)
        lost = len(own) - len(late)
        if lost:
            warnings.append(
                f"{lost} of {len(own)} populations have too few {quantity} values to fit."
            )
        if late and quantity == "position":
            found |= estimators.speed(late, warnings) | estimators.wandering(late)
        elif late:
            found |= estimators.lifetime(late, warnings)
        count = max(count, len(late))
    if count == 1:
        warnings.append("One population gives no interval.")
    return Group(
        labels=dict(labels),
        replicates=count,
        fitted_from=start,
        warnings=tuple(warnings),
        courses=courses,
        **found,
    )


def measure(
    table: str | os.PathLike[str] | bytes | Frame,
    *,
    skip: float = 0.1,
    replicate: str | None = None,
    time: str | None = None,
    position: str | None = None,
    heterozygosity: str | None = None,
    patch: str | None = None,
    count: str | None = None,
    by: Sequence[str] | str | None = None,
    quantity: str | None = None,
    species: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> Measurements:
    """The speed, D_f and N_e of each treatment in an experiment's table.

    A long table has a row for each population and time. A wide one has a row for each population
    and a column for each time, or the other way round. It may hold edges, heterozygosities,
    counts in patches or individuals' genotypes. The layout and the columns are guessed; the
    result's ``read_as`` says how, and the arguments overrule the guess.

    Parameters
    ----------
    table
        The name of a file of delimited text or an .xlsx workbook, its bytes, a DataFrame of pandas
        or Polars, a pandas Series, or "example:edges" or "example:counts", which are simulated.
    skip
        The share of each group's time to leave out at the start, from 0 to 0.9.
    replicate
        The heading of the column that names the populations.
    time
        The heading of the column of times: numbers in any one unit, dates or durations. An unnamed
        index is called "index" in a DataFrame, and "column 1" in a file.
    position
        The heading of a long table's column of edge positions, in any one unit of length.
    heterozygosity
        The heading of a long table's column of heterozygosities, from 0 to 1.
    patch
        The heading of the column that gives each count's patch, by number or by coordinate.
    count
        The heading of a long table's column of counts or densities. A patch without a row is empty.
    by
        The heading or headings of the treatments to group by. The default is every other column
        that labels populations, and an empty list makes one group.
    quantity
        What a wide table holds: "position", "heterozygosity" or "count". By default its headings
        and values decide, and a table that could be either is refused.
    species
        Which species to read, where several were counted: a label in a column, or a word in the
        heading of its counts.
    sheet
        The name or number of a workbook's sheet. The default is the first that is not empty.
    encoding
        A file's code page, such as "cp1250", if it is not Unicode or Windows-1252. It has no
        effect on a DataFrame.

    Returns
    -------
    Measurements
        A ``Group`` for each treatment, in the table's own units, and how the table was read.

    Raises
    ------
    InputError
        If the table cannot be read, or can be read in two ways. The message names the remedy.

    Examples
    --------
    >>> from explorer import measure
    >>> found = measure("example:edges")
    >>> {group.name: round(group.speed, 3) for group in found.groups}
    {'none': 0.056, 'mild': 0.064, 'strong': 0.079}
    """
    skip = check_number("skip", skip, 0, 0.9)
    hints = Hints(
        replicate=replicate, time=time, position=position, heterozygosity=heterozygosity,
        patch=patch, count=count, by=by, quantity=quantity, species=species, sheet=sheet,
        encoding=encoding,
    )  # fmt: skip
    return measured(contents_of(table, hints), skip)


def measured(contents: Contents, skip: float) -> Measurements:
    groups = [_group(labels, courses, skip) for labels, courses in contents.groups.items()]
    if not any(each.replicates for each in groups):
        cause = next(filter(None, map(_far_time, contents.groups.values())), "")
        cause = cause or f"It was read so: {contents.read_as}"
        raise InputError(f"No population has two values to fit. {cause}")
    read_as = f"{contents.read_as} {contents.edge}".strip()
    notes = contents.notes + contents.edge_notes
    return Measurements(groups=groups, read_as=read_as, skip=skip, warnings=notes)
