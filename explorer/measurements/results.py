"""What ``measure`` reports, and what any result for the treatments of a table has."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar

from explorer.measurements import estimators
from explorer.measurements.contents import Course
from explorer.measurements.layout import Layout
from explorer.measurements.request import MeasureRequest
from explorer.support.reports import Drawing, Result, as_html, field_with_interval, record
from explorer.support.version import __version__
from explorer.tables.tidy import row_of

REPORTED = "speed", "front_diffusion", "ne"
SURVEYED = "halving_distance", "share_lost"
CONTRASTED = "speed_difference", "ne_ratio"
_MOST_GROUPS = 30  # A notebook shows this many, which is about a screenful.


def name_of(labels: dict[str, str]) -> str:
    return ", ".join(text or "(blank)" for text in labels.values()) or "All"


class _Shown(Result):
    def shown(self, name: str) -> str:
        """A field and its interval as text, with the digits that the data support.

        Parameters
        ----------
        name
            The field's, such as "ne".
        """
        text, span = field_with_interval(self, name, "–")
        return f"{text} ({span})" if span else text


class Treatment(_Shown):
    """A result for the populations of one treatment in a table."""

    labels: dict[str, str]

    @property
    def name(self) -> str:
        return name_of(self.labels)


class Treatments(Result):
    """A result for a table, which has a ``Treatment`` for each of its groups."""

    groups: Sequence[Any]
    read_as: str
    layout: Layout | None
    warnings: tuple[str, ...]
    _headings: ClassVar[tuple[str, ...]]  # A plain field of the groups, then those with intervals.

    def _columns(self) -> tuple[str, ...]:
        return self._headings

    def _record(self) -> dict[str, Any]:
        groups = [group._record() for group in self.groups]
        return record(self) | {"groups": groups, "layout": self.layout and self.layout._record()}

    def _table_rows(self) -> list[dict[str, Any]]:
        return [row for group in self.groups for row in group._table_rows()]

    def _text(self) -> str:
        return "\n\n".join([self._lines(record(self)), *(group._text() for group in self.groups)])

    def _repr_html_(self) -> str:
        shown, (plain, *measured) = self.groups[:_MOST_GROUPS], self._columns()
        rows = [[x.name, str(getattr(x, plain)), *map(x.shown, measured)] for x in shown]
        notes = [f"{x.name}: {text}" for x in shown for text in x.warnings]
        return as_html(self.read_as, [["group", plain, *measured], *rows], [*self.warnings, *notes])


@dataclass(frozen=True, kw_only=True)
class Population(Result):
    """What one population shows, over the times that its group was fitted to.

    Attributes
    ----------
    labels
        Those of its group.
    population
        Its name in the table, or else its number.
    times
        How many were fitted.
    speed
        The least-squares slope of its edge. What its values cannot give is None.
    decay_rate
        The rate at which its heterozygosity falls. By chance it may be negative.
    ne
        One over that rate, if it is positive. Average the rates, and not these.

    Examples
    --------
    >>> from explorer import measure, to_frame
    >>> to_frame(measure("example:edges").groups[0].populations)["speed"].round(3).tolist()[:3]
    [0.057, 0.059, 0.055]
    """

    labels: dict[str, str]
    population: str
    times: int = 0
    speed: float | None = None
    decay_rate: float | None = None
    ne: float | None = None


@dataclass(frozen=True, kw_only=True)
class Contrast(_Shown):
    """One group against another. The 95% intervals are not widened for the number of contrasts.

    Attributes
    ----------
    group, control
        The names of the two.
    speed_difference, speed_difference_low, speed_difference_high
        The group's speed less the control's, with Welch's interval.
    ne_ratio, ne_ratio_low, ne_ratio_high
        The group's N_e over the control's, with Fieller's interval. It has no upper end if the
        group's fall in heterozygosity may be chance.

    Examples
    --------
    >>> from explorer import measure
    >>> mild, strong = measure("example:edges", control="none").contrasts
    >>> strong.group, strong.control, strong.speed_difference_low > 0
    ('strong', 'none', True)
    """

    group: str
    control: str
    speed_difference: float | None = None
    speed_difference_low: float | None = None
    speed_difference_high: float | None = None
    ne_ratio: float | None = None
    ne_ratio_low: float | None = None
    ne_ratio_high: float | None = None

    def _text(self) -> str:
        known = [f"{x} {self.shown(x)}" for x in CONTRASTED if getattr(self, x) is not None]
        return f"{self.group} against {self.control}: {', '.join(known) or '-'}"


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
    sites
        The number of sites, if the table is a survey.
    fitted_from
        The time before which values were skipped. For dates it is in days since 1970.
    speed
        The mean of the populations' least-squares slopes, in length per time.
    speed_low, speed_high
        The ends of its interval. One population needs four times for them, and a survey four dates.
    speed_error
        One standard error of the speed, as ``classify`` takes it.
    front_diffusion
        D_f, in length squared per time: the variance of the edge's position grows as 2 D_f t.
        Lasting differences in speed do not count. It needs three populations and seven times.
    front_diffusion_low, front_diffusion_high
        The ends of its interval.
    ne
        N_e, the time in which heterozygosity falls by a factor of e. It is in generations only
        if the table's time is.
    ne_low, ne_high
        The ends of its interval. ``ne_high`` is None if the fall may be chance.
    halving_distance, halving_distance_low, halving_distance_high
        Of a survey: the distance in which an exponential through its heterozygosities halves. It
        has no upper end if the fall may be chance.
    share_lost, share_lost_low, share_lost_high
        The share of the nearest site's heterozygosity that this curve has lost at the furthest.
    warnings
        Doubts about this group, such as a front that is still accelerating.
    courses
        For "position" and "heterozygosity", a list with each population's arrays ``time`` and
        ``value``. They include the skipped start. A survey has one, and in a survey of diversity
        ``time`` holds the distances.
    populations
        A ``Population`` for each, with its own speed and N_e. A survey has none.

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
    sites: int | None = None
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
    halving_distance: float | None = None
    halving_distance_low: float | None = None
    halving_distance_high: float | None = None
    share_lost: float | None = None
    share_lost_low: float | None = None
    share_lost_high: float | None = None
    warnings: tuple[str, ...] = ()
    courses: dict[str, list[Course]] = field(repr=False, compare=False)

    _charts = {kind: Drawing("measured.of_group", kind) for kind in MeasureRequest.charts}
    _charts_of_several = _charts
    _conditions = ("name",)

    def late(self, quantity: str) -> list[Course]:
        """The courses of this quantity from ``fitted_from`` on, which are what was fitted."""
        return late_part(self.courses.get(quantity, ()), self.fitted_from)

    @cached_property
    def populations(self) -> list[Population]:
        found: dict[str, dict[str, Any]] = {}
        for quantity, courses in () if self.sites else self.courses.items():
            for number, course in enumerate(_late(courses, self.fitted_from), 1):
                own = found.setdefault(course.name or str(number), {})
                time, value = course.time, course.value
                own["times"] = max(own.get("times", 0), len(time))
                if len(time) > 1 and quantity == "position":
                    own["speed"] = estimators.slope(time, value)
                elif len(time) > 1 and math.isfinite(rate := estimators.decay(time, value)[0]):
                    is_falling = rate * (time[-1] - time[0]) > estimators.LEAST_FALL
                    own |= {"decay_rate": rate, "ne": 1 / rate if is_falling else None}
        return [Population(labels=self.labels, population=x, **own) for x, own in found.items()]

    def _record(self) -> dict[str, Any]:
        return record(self) | {"populations": [each._record() for each in self.populations]}

    def _summary(self) -> dict[str, Any]:
        """Without the fields that its kind of table cannot have."""
        foreign: tuple[str, ...] = ("sites", *SURVEYED)
        if self.sites:
            foreign = ("replicates", "fitted_from", "front_diffusion", "ne")
            foreign += SURVEYED if "position" in self.courses else ("speed",)
        return {name: x for name, x in record(self).items() if not name.startswith(foreign)}

    def _table_rows(self) -> list[dict[str, Any]]:
        return [record(self)]

    def _text(self) -> str:
        return self._lines(self._summary())


@dataclass(frozen=True, kw_only=True)
class Measurements(Treatments):
    """What ``measure`` found in a table.

    Attributes
    ----------
    groups
        A ``Group`` for each treatment, in the order of the table.
    contrasts
        A ``Contrast`` of each group with the control. Without one, of each pair of up to six.
    read_as
        How the table was understood, in words.
    layout
        The same as a ``Layout``, which can be changed, saved and given back.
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
    contrasts: tuple[Contrast, ...] = field(default=(), repr=False)
    read_as: str
    layout: Layout | None = field(default=None, repr=False)
    skip: float
    warnings: tuple[str, ...]
    version: str = __version__

    _headings = "replicates", *REPORTED
    _charts = MeasureRequest.charts

    def _record(self) -> dict[str, Any]:
        return super()._record() | {"contrasts": [each._record() for each in self.contrasts]}

    def _columns(self) -> tuple[str, ...]:
        return ("sites", "speed", *SURVEYED) if self.groups[0].sites else self._headings

    def _population_rows(self) -> list[dict[str, Any]]:
        """For a file."""
        return [row_of(each) for group in self.groups for each in group.populations]

    def _text(self) -> str:
        return "\n\n".join(
            filter(None, [super()._text(), "\n".join(x._text() for x in self.contrasts)])
        )

    def _repr_html_(self) -> str:
        rows = [[each._text()] for each in self.contrasts[:_MOST_GROUPS]]
        return super()._repr_html_() + (as_html("Contrasts", rows) if rows else "")


def has_two_times(courses: Sequence[Course]) -> bool:
    """Whether most were seen only before and after, so that nothing can be skipped."""
    return 2 * sum(len(each.time) <= 2 for each in courses) > len(courses)


def _late(courses: Sequence[Course], start: float) -> Iterator[Course]:
    """Each from ``start`` on, unless it needs its founders, as one of two distant times."""
    ends = [end for each in courses for end in (*each.time[:1], *each.time[-1:])]
    keeps_all, middle = has_two_times(courses), (min(ends, default=0) + max(ends, default=0)) / 2
    for each in courses:
        is_whole = keeps_all or (len(each.time) == 2 and each.time[1] > middle)
        is_kept = each.time >= (-math.inf if is_whole else start)
        yield Course(each.time[is_kept], each.value[is_kept], each.fronts, each.name)


def late_part(courses: Sequence[Course], start: float) -> list[Course]:
    return [each for each in _late(courses, start) if len(each.time) > 1]
