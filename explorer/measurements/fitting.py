"""Each group's speed, D_f and N_e, from its populations' courses."""

import numpy as np

from explorer.measurements import estimators
from explorer.measurements.reading import Contents, Courses, Labels

# Stored pickles look for these classes here.
from explorer.measurements.results import Group, Measurements, late_part
from explorer.support.inputs import InputError

_ENOUGH_TIMES = 4  # To tell that one more is out of line.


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
        late = late_part(own, start)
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


def measured(contents: Contents, skip: float) -> Measurements:
    groups = [_group(labels, courses, skip) for labels, courses in contents.groups.items()]
    if not any(each.replicates for each in groups):
        cause = next(filter(None, map(_far_time, contents.groups.values())), "")
        cause = cause or f"It was read so: {contents.read_as}"
        raise InputError(f"No population has two values to fit. {cause}")
    read_as = f"{contents.read_as} {contents.edge}".strip()
    notes = contents.notes + contents.edge_notes
    return Measurements(groups=groups, read_as=read_as, skip=skip, warnings=notes)
