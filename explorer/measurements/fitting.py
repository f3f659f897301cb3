"""The verb ``measure``, and its results."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field

from explorer.choices import QUANTITIES
from explorer.formatting import supported
from explorer.inputs import InputError, check_choice, check_number
from explorer.measurements import estimators
from explorer.measurements.reading import Course, Courses, Labels, contents_of
from explorer.measurements.sources import table_from
from explorer.reports import Summarised, as_html
from explorer.tables.frames import Frame
from explorer.version import __version__

REPORTED = "speed", "front_diffusion", "ne"
_MOST_SHOWN = 30  # A notebook shows this many groups, which is about a screenful.


@dataclass(frozen=True, kw_only=True)
class Group(Result):
    """One treatment, in the table's units, with 95% intervals. What is unknown is None."""

    labels: dict[str, str]
    replicates: int
    fitted_from: float  # The time before which values are skipped.
    speed: float | None = None
    speed_low: float | None = None
    speed_high: float | None = None
    speed_error: float | None = None  # One standard error, as ``classify`` takes it.
    front_diffusion: float | None = None
    front_diffusion_low: float | None = None
    front_diffusion_high: float | None = None
    ne: float | None = None  # In the table's unit of time.
    ne_low: float | None = None
    ne_high: float | None = None
    warnings: tuple[str, ...] = ()
    courses: dict[str, list[Course]] = field(repr=False, compare=False)  # For each quantity.

    _units = False

    @property
    def name(self) -> str:
        return ", ".join(text or "(blank)" for text in self.labels.values()) or "All"

    def late(self, quantity: str) -> list[Course]:
        """What was fitted."""
        return _late(self.courses.get(quantity, ()), self.fitted_from)

    def shown(self, name: str) -> str:
        value, low, high = (getattr(self, name + end) for end in ("", "_low", "_high"))
        text, span = ("–", "") if value is None else supported(value, low, high)
        return f"{text} ({span})" if span else text


@dataclass(frozen=True, kw_only=True)
class Measurements:
    groups: list[Group] = field(repr=False)
    read_as: str  # How the table was understood.
    skip: float
    warnings: tuple[str, ...]
    version: str = __version__

    def _repr_html_(self) -> str:
        rows = [
            [x.name, str(x.replicates), *map(x.shown, REPORTED)] for x in self.groups[:_MOST_SHOWN]
        ]
        notes = [
            f"{each.name}: {text}" for each in self.groups[:_MOST_SHOWN] for text in each.warnings
        ]
        header = ["group", "replicates", *REPORTED]
        return as_html(self.read_as, [header, *rows], [*self.warnings, *notes])


def _late(courses: Sequence[Course], start: float) -> list[Course]:
    cut = (Course(x.time[x.time >= start], x.value[x.time >= start]) for x in courses)
    return [each for each in cut if len(each.time) > 1]


def _start(courses: Courses, skip: float) -> float:
    """The time at which the share ``skip`` of a group's time has passed."""
    every = [each for own in courses.values() for each in own]
    first, last = min(x.time[0] for x in every), max(x.time[-1] for x in every)
    # Rounding keeps a time that lies exactly on the cut.
    return float(f"{first + skip * (last - first):.15g}") if skip else float(first)


def _group(labels: Labels, courses: Courses, skip: float) -> Group:
    start = _start(courses, skip)
    found: estimators.Found = {}
    warnings: list[str] = []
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
    by: Sequence[str] | str | None = None,
    quantity: str | None = None,
    encoding: str | None = None,
) -> Measurements:
    """The speed, D_f and N_e of each treatment in ``table``, a file or a DataFrame.

    A long table has a row for each population and time, and a wide one a row for each population
    and a column for each time. ``replicate``, ``time``, ``position`` and ``heterozygosity`` name
    columns, ``by`` the treatments and ``quantity`` what a wide table holds, where a guess would not
    do. ``skip`` is the share of the time that is left out at the start.
    """
    skip = check_number("skip", skip, 0, 0.9)
    if quantity is not None:
        check_choice("quantity", quantity, QUANTITIES)
    roles = {
        "replicate": replicate,
        "time": time,
        "position": position,
        "heterozygosity": heterozygosity,
    }
    named = {role: str(name) for role, name in roles.items() if name is not None}
    parsed = table_from(table, encoding, named.values())
    contents = contents_of(parsed, named, [by] if isinstance(by, str) else by, quantity)
    groups = [_group(labels, courses, skip) for labels, courses in contents.groups.items()]
    if not any(each.replicates for each in groups):
        raise InputError(f"No population has two values to fit. It was read so: {contents.read_as}")
    return Measurements(groups=groups, read_as=contents.read_as, skip=skip, warnings=contents.notes)
