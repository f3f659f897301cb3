"""Positions that were mistyped: one census far off the course that the others follow."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from explorer.measurements.contents import Course
from explorer.support.inputs import quote

_OUTLIER = 10  # A slip is this many times as far off as three quarters of the steps are.
_LEAST_STEPS = 1.5  # It is also further off than this many usual steps, so a pause is none.
_FEWEST_STEPS = 5  # In a group, to tell what is usual.
_MOST_NAMED = 3


def _outliers(jumps: np.ndarray, limit: float) -> np.ndarray:
    """Which censuses are outliers, given how far each step between them is from the usual one.

    A lasting leap is one large step. A slip is two in opposite directions, or one at either end.
    """
    signs = np.sign(jumps) * (abs(jumps) > limit)
    between = signs[:-1] * signs[1:] < 0
    return np.r_[signs[0] and not signs[1], between, signs[-1] and not signs[-2]].astype(bool)


def without_slips(courses: Sequence[Course], start: float) -> tuple[list[Course], str]:
    """The courses without their slips from the time ``start`` on, and a warning that names any."""
    gaps, steps = ([np.diff(getattr(x, name)) for x in courses] for name in ("time", "value"))
    every_gap, every_step = np.concatenate([[], *gaps]), np.concatenate([[], *steps])
    if np.count_nonzero(every_step) < _FEWEST_STEPS:
        return list(courses), ""
    speed = np.median(every_step / every_gap)
    scatter = np.quantile(abs(every_step - speed * every_gap), 0.75, method="lower")
    usual_step = np.median(abs(every_step[every_step != 0]))
    # A front that mostly stands still, as on whole patches, has no smaller scatter than one step.
    limit = max(_OUTLIER * (scatter if speed else usual_step), _LEAST_STEPS * usual_step)
    kept, named = [], list[str]()
    for course, gap, step in zip(courses, gaps, steps, strict=True):
        jumps = step - speed * gap
        if len(jumps) > 2 and abs(jumps).max() > limit:
            is_slip = _outliers(jumps, limit) & (course.time >= start)
            whose = f" in population {quote(course.name)}" if course.name else ""
            slips = zip(course.value[is_slip], course.time[is_slip], strict=True)
            named += [f"{value:g} at time {time:g}{whose}" for value, time in slips]
            course = replace(course, time=course.time[~is_slip], value=course.value[~is_slip])
        kept.append(course)
    if not named:
        return kept, ""
    more = f", and {len(named) - _MOST_NAMED} more" if len(named) > _MOST_NAMED else ""
    listed = ", ".join(named[:_MOST_NAMED]) + more
    return kept, f"A position far off its course looks mistyped, and was left out: {listed}."
