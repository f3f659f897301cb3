"""Each group's speed, D_f and N_e, from its populations' courses."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from explorer.measurements import estimators, trends
from explorer.measurements.applying import Labels
from explorer.measurements.contents import Contents, Courses
from explorer.measurements.estimators import Mean
from explorer.measurements.results import Contrast, Group, Measurements, has_two_times, late_part
from explorer.measurements.slips import without_slips
from explorer.support.inputs import InputError, quote

MOST_PAIRED = 6  # Groups. More make so many pairs that some would differ by chance.
_ENOUGH_TIMES = 4  # To tell that one more is out of line.
_MOST_NAMED = 12  # Groups, in a message.
_ONE_FRONT = (
    "There is one population, so the speed's interval allows for its own wandering, but not for "
    "differences between populations."
)


def _start(courses: Courses, skip: float) -> float:
    """The time at which the share ``skip`` of a group's time has passed."""
    every = [each for own in courses.values() for each in own if len(each.time)]
    if not every:  # Every population was empty.
        return 0.0
    first, last = min(x.time[0] for x in every), max(x.time[-1] for x in every)
    if all(map(has_two_times, courses.values())):
        return float(first)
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


def _group(labels: Labels, courses: Courses, skip: float) -> tuple[Group, dict[str, Mean]]:
    """With its speed and the rate of its fall in H, for comparisons."""
    start, means = _start(courses, skip), {}
    found: estimators.Found = {}
    warnings = [*filter(None, [_far_time(courses)])]
    if "position" in courses:
        positions, slips = without_slips(courses["position"], start)
        courses = courses | {"position": positions}
        warnings += filter(None, [slips])
    count = 0
    for quantity, own in courses.items():
        late = late_part(own, start)
        lost = len(own) - len(late)
        if lost:
            warnings.append(
                f"{lost} of {len(own)} populations have too few {quantity} values to fit."
            )
        if late and quantity == "position":
            speed = estimators.mean_slope(late) if len(late) > 1 else trends.one_front(late[0])
            found |= estimators.speed(late, speed, warnings) | estimators.wandering(late)
            # Treatments cannot be told from chance differences between single populations.
            means["speed"] = speed._replace(freedom=len(late) - 1)
        elif late:
            rate = estimators.decay_rate(late)
            found |= estimators.lifetime(late, rate, warnings)
            means |= {"rate": rate} if "ne" in found else {}
        count = max(count, len(late))
    if count == 1:
        warnings.append(_ONE_FRONT if "speed_low" in found else "One population gives no interval.")
    group = Group(
        labels=dict(labels),
        replicates=count,
        sites=None,
        fitted_from=start,
        warnings=tuple(warnings),
        courses=courses,
        **found,
    )
    return group, means


def _survey(labels: Labels, courses: Courses) -> tuple[Group, dict[str, Mean]]:
    """Nothing is skipped, and no site is taken for a slip."""
    ((quantity, (sites,)),) = courses.items()
    found: estimators.Found = {}
    warnings, places = list[str](), len(np.unique(sites.time))
    if places > 1:
        found = (trends.first_records if quantity == "position" else trends.diversity)(
            sites, warnings
        )
    if places < trends.FEWEST:
        what = "dates" if quantity == "position" else "distances"
        warnings.append(f"An interval needs sites at {trends.FEWEST} or more different {what}.")
    group = Group(
        labels=dict(labels),
        replicates=int(places > 1),
        sites=len(sites.time),
        fitted_from=float(sites.time[0]),
        warnings=tuple(warnings),
        courses=courses,
        **found,
    )
    return group, {"speed": Mean(found["speed"], 0, 0)} if "speed" in found else {}


def called_control(names: Sequence[str]) -> str | None:
    """The only one of these groups' names that says so, if there is one."""
    found = [name for name in names if name.casefold() == "control"]
    return found[0] if len(found) == 1 else None


def _control_among(groups: Sequence[Group], control: object) -> int:
    """By its name, which is its labels with commas between them."""

    def parts(name: object) -> list[str]:
        return [part.strip().casefold() for part in str(name).split(",")]

    found = [k for k, group in enumerate(groups) if group.name == str(control)]
    found = found or [k for k, group in enumerate(groups) if parts(group.name) == parts(control)]
    if len(found) != 1:
        names = ", ".join(quote(group.name) for group in groups[:_MOST_NAMED])
        if len(groups) > _MOST_NAMED:
            names += ", …"
        raise InputError(f"control = {quote(control)} is not one of the groups {names}.")
    return found[0]


def _contrast(
    group: tuple[Group, dict[str, Mean]], control: tuple[Group, dict[str, Mean]]
) -> Contrast:
    found: estimators.Found = {}
    for name, compare in ("speed", estimators.difference), ("rate", estimators.ratio):
        if name in group[1] and name in control[1]:
            found |= compare(group[1][name], control[1][name])
    return Contrast(group=group[0].name, control=control[0].name, **found)


def measured(contents: Contents, skip: float, control: str | None = None) -> Measurements:
    is_survey = contents.layout._is_survey
    skip = 0.0 if is_survey or contents.layout.window[0] is not None else skip
    fitted = [
        _survey(labels, courses) if is_survey else _group(labels, courses, skip)
        for labels, courses in contents.groups.items()
    ]
    groups = [group for group, _ in fitted]
    if not any(each.replicates for each in groups):
        cause = next(filter(None, map(_far_time, contents.groups.values())), "")
        cause = cause or f"It was read so: {contents.read_as}"
        raise InputError(f"No population has two values to fit. {cause}")
    notes = contents.notes + contents.edge_notes
    pairs = list(combinations(range(len(groups)), 2)) if len(groups) <= MOST_PAIRED else []
    control = called_control([each.name for each in groups]) if control is None else control
    if control is not None:
        first = _control_among(groups, control)
        pairs = [(first, k) for k in range(len(groups)) if k != first]
    elif not pairs and sum(each.replicates > 1 for each in groups) > 1:
        notes += ("To compare so many groups, name one as the --control.",)
    return Measurements(
        groups=groups,
        contrasts=tuple(_contrast(fitted[second], fitted[first]) for first, second in pairs),
        read_as=f"{contents.read_as} {contents.edge}".strip(),
        layout=contents.layout,
        skip=skip,
        warnings=notes,
    )
