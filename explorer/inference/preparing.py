"""Which of a group's censuses can be fitted."""

from collections.abc import Sequence

import numpy as np

from explorer.measurements.censuses import Censuses, are_whole
from explorer.measurements.lattice import spacing_of

_FEWEST_COUNTS = 30  # Of occupied patches after the first census. There are seven unknowns.
_WILD, _WILD_ABOVE = 3, 50  # Times a high count, and individuals. Above both is a slip of the hand.


def obstacle_in(populations: Sequence[Censuses]) -> str:
    """Why nothing can be fitted, if so."""
    if not populations:
        return "no population was counted twice while it was alive"
    if any(spacing_of(each.place) is None for each in populations):
        return "the patches are not evenly spaced"
    occupied = sum(np.sum(each.counts[1:] > 0) for each in populations)
    if occupied < _FEWEST_COUNTS:
        return f"after the first census there are only {occupied} counts of occupied patches"
    return ""


def _from_first_count(population: Censuses) -> Censuses:
    """A census before the release tells nothing."""
    start = np.argmax(np.append(np.nansum(population.counts, axis=1) > 0, True))
    return Censuses(population.time[start:], population.place, population.counts[start:])


def prepared(counted: Sequence[Censuses]) -> tuple[list[Censuses], list[str]]:
    """The populations to fit, and what was left out."""
    populations, notes = [x for x in map(_from_first_count, counted) if len(x.time) > 1], []
    if lost := len(counted) - len(populations):
        notes.append(f"{lost} of {len(counted)} populations have too few censuses to be fitted.")
    if not populations:
        return [], notes
    high = np.quantile(np.concatenate([np.nanmax(x.counts, axis=1) for x in populations]), 0.75)
    limit = max(_WILD * high, _WILD_ABOVE if are_whole(populations) else 0)
    wild = [(x, k, patch) for x in populations for k, patch in np.argwhere(x.counts > limit)]
    is_rare = len(wild) < 0.01 * sum(np.sum(x.counts > 0) for x in populations) + 1
    if (
        not wild
        or not is_rare
        or not all((x.counts <= limit).any(axis=1).all() for x in populations)
    ):
        return populations, notes
    first, census, patch = wild[0]
    notes.append(
        f"Counts far above all others were left out as slips of the hand: {len(wild)} in all, such "
        f"as {first.counts[census, patch]:g} in patch {first.place[patch]:g} at time "
        f"{first.time[census]:g}."
    )
    return [
        Censuses(x.time, x.place, np.where(x.counts > limit, np.nan, x.counts)) for x in populations
    ], notes
