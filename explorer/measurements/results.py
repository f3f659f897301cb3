"""What ``measure`` reports, and what any result for the treatments of a table has."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar

from explorer.measurements.reading import Course
from explorer.measurements.request import MeasureRequest
from explorer.support.reports import Drawing, Result, as_html, field_with_interval
from explorer.support.version import __version__

REPORTED = "speed", "front_diffusion", "ne"
_MOST_GROUPS = 30  # A notebook shows this many, which is about a screenful.


class Treatment(Result):
    """A result for the populations of one treatment in a table."""

    labels: dict[str, str]

    @property
    def name(self) -> str:
        return ", ".join(text or "(blank)" for text in self.labels.values()) or "All"

    def shown(self, name: str) -> str:
        """A field and its interval as text, with the digits that the data support.

        Parameters
        ----------
        name
            The field's, such as "ne".
        """
        text, span = field_with_interval(self, name, "–")
        return f"{text} ({span})" if span else text


class Treatments(Result):
    """A result for a table, which has a ``Treatment`` for each of its groups."""

    groups: Sequence[Any]
    read_as: str
    warnings: tuple[str, ...]
    _headings: ClassVar[tuple[str, ...]]  # A plain field of the groups, then those with intervals.

    def _record(self) -> dict[str, Any]:
        return super()._record() | {"groups": [group._record() for group in self.groups]}

    def _table_rows(self) -> list[dict[str, Any]]:
        return [row for group in self.groups for row in group._table_rows()]

    def _text(self) -> str:
        whole = {name: value for name, value in self._record().items() if name != "groups"}
        return "\n\n".join([self._lines(whole), *(group._text() for group in self.groups)])

    def _repr_html_(self) -> str:
        shown, (plain, *measured) = self.groups[:_MOST_GROUPS], self._headings
        rows = [[x.name, str(getattr(x, plain)), *map(x.shown, measured)] for x in shown]
        notes = [f"{x.name}: {text}" for x in shown for text in x.warnings]
        return as_html(self.read_as, [["group", *self._headings], *rows], [*self.warnings, *notes])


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

    _charts = {kind: Drawing("measured.of_group", kind) for kind in MeasureRequest.charts}

    def late(self, quantity: str) -> list[Course]:
        """The courses of this quantity from ``fitted_from`` on, which are what was fitted."""
        return late_part(self.courses.get(quantity, ()), self.fitted_from)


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
    _charts = MeasureRequest.charts


def late_part(courses: Sequence[Course], start: float) -> list[Course]:
    cut = (Course(x.time[x.time >= start], x.value[x.time >= start], x.fronts) for x in courses)
    return [each for each in cut if len(each.time) > 1]
