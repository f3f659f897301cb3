"""Which of a group's censuses can be fitted, as far as that shows before any fit."""

import math
from collections import Counter
from collections.abc import Sequence

import numpy as np

from explorer.inference.predictor import MOST_WORK, first_clock, usual_gap, work_for
from explorer.measurements.censuses import Censuses, are_whole
from explorer.measurements.lattice import Entries, censuses_of, spacing_of

MOST_SLIPS = 4  # Of one kind. More are no slips of the hand, but how the table is.
_FEWEST_COUNTS = 30  # Of occupied patches after the first census. There are seven unknowns.
_MOST_PATCHES = 5000
_WILD, _WILD_ABOVE = 3, 50  # Times a high count, and individuals. Above both is a slip of the hand.
_FAR_IN_TIME, _FAR_IN_SPACE = 10, 8  # In usual gaps between censuses, and in patches.
_USUAL_CENSUS = 8  # Counts. Beside such censuses, one of a single count stands out.
_LONGEST_GAP = 1000  # In usual gaps.


def obstacle_in(populations: Sequence[Censuses], generation: float | None) -> str:
    """Why nothing can be fitted, if so. Whatever passes takes a bounded amount of work."""
    if not populations:
        return "no population was counted twice while it was alive"
    if any(spacing_of(each.place) is None for each in populations):
        return "the patches are not evenly spaced"
    occupied = sum(np.sum(each.counts[1:] > 0) for each in populations)
    if occupied < _FEWEST_COUNTS:
        return f"after the first census there are only {occupied} counts of occupied patches"
    if (patches := max(len(each.place) for each in populations)) > _MOST_PATCHES:
        return f"there are {patches:,} patches, over the limit of {_MOST_PATCHES:,}"
    slowest = max(populations, key=lambda each: np.diff(each.time).max())
    last = int(np.diff(slowest.time).argmax()) + 1
    gap, usual = slowest.time[last] - slowest.time[last - 1], usual_gap(populations)
    if gap > _LONGEST_GAP * usual:
        return (
            f"{slowest.name_of(last)} comes {gap:g} after the census before it, which is over "
            f"{_LONGEST_GAP:,} times the usual gap of {usual:g}"
        )
    if (work := work_for(populations, first_clock(populations, generation).step)) > MOST_WORK:
        return (
            f"following these populations takes {work:.0e} patches times steps, over the limit of "
            f"{MOST_WORK:.0e}; fit fewer of them at a time"
        )
    return ""


def left_out(what: str) -> str:
    return f"Left out as a likely slip of the hand: {what}."


def _rows_of(population: Censuses) -> Entries:
    """The cells that the table has a row for."""
    assert population.rows is not None
    census, patch = cells = np.nonzero(population.rows)
    time, place = population.time[census], population.place[patch]
    return Entries(time, place, population.counts[cells], population.rows[cells])


def _rows_at(values: np.ndarray, rows: np.ndarray) -> Counter[float]:
    """How many different rows have each time, or each place."""
    return Counter(np.unique(np.column_stack([values, rows]), axis=0)[:, 0].tolist())


def _odd_times(every: Entries, gap: float, populations: int) -> list[float]:
    """Those that one row alone has, if they are far from all others or make a census of one patch.

    The release of a single population may be such a census.
    """
    rows = _rows_at(every.time, every.row)
    times, cells = np.unique(every.time, return_counts=True)
    apart = np.diff(times, prepend=-np.inf, append=np.inf) > _FAR_IN_TIME * gap
    is_thin = (cells == 1) & (np.median(cells) >= _USUAL_CENSUS)
    is_thin[0] &= populations > 1
    return [time for time in times[(apart[:-1] & apart[1:]) | is_thin] if rows[time] == 1]


def _odd_places(every: Entries) -> list[float]:
    """Those that one row alone has, unless a front's furthest pioneer could be there."""
    rows = _rows_at(every.place, every.row)
    places = np.array(sorted(rows))
    common = np.array([place for place in places if rows[place] > 1])
    if not (spacing := spacing_of(common)):
        return []

    def is_odd(place: float) -> bool:
        others = places[places != place]
        nearest = others[abs(others - place).argmin()]
        is_far = abs(nearest - place) > _FAR_IN_SPACE * spacing
        is_between = not math.isclose(
            spacing_of(np.union1d(common, place)) or 0, spacing, rel_tol=0.1
        )
        is_past_an_end = rows[nearest] > max(rows.values()) / 2
        return bool(is_far or is_between or is_past_an_end)

    return [place for place in places if rows[place] == 1 and is_odd(place)]


def _without_lone_rows(counted: Sequence[Censuses], notes: list[str]) -> Sequence[Censuses]:
    """A mistyped time or patch makes a census or a patch of its own, which is empty elsewhere."""
    if all(len(each.time) < 2 for each in counted):
        return counted
    entries = [_rows_of(each) for each in counted]
    every, kept = Entries(*map(np.concatenate, zip(*entries, strict=True))), []
    times, places = _odd_times(every, usual_gap(counted), len(counted)), _odd_places(every)
    if not 0 < len(times) + len(places) <= MOST_SLIPS:
        return counted
    for name, column, values in ("time", every.time, times), ("patch", every.place, places):
        for value in values:
            row = every.row[column == value][0]
            notes.append(left_out(f"row {row}, whose {name} {value:g} is out of line"))
    for each in entries:
        is_kept = ~np.isin(each.time, times) & ~np.isin(each.place, places)
        kept.append(Entries(*(column[is_kept] for column in each)))
    return censuses_of(kept, [])


def _without_wild_counts(populations: list[Censuses], notes: list[str]) -> list[Censuses]:
    high = np.quantile(np.concatenate([np.nanmax(x.counts, axis=1) for x in populations]), 0.75)
    limit = max(_WILD * high, _WILD_ABOVE if are_whole(populations) else 0)
    wild = [(x, k, patch) for x in populations for k, patch in np.argwhere(x.counts > limit)]
    if not 0 < len(wild) < 0.01 * sum(np.sum(x.counts > 0) for x in populations) + 1:
        return populations
    first, census, patch = wild[0]
    notes.append(
        f"Censuses with a count far above all others were left out as slips of the hand: "
        f"{len(wild)} in all, such as {first.name_of(census, patch)}."
    )
    return afresh([x.only(np.nanmax(x.counts, axis=1) <= limit) for x in populations])


def from_first_count(population: Censuses) -> Censuses:
    """A census before the release tells nothing."""
    is_released = np.maximum.accumulate(np.nansum(population.counts, axis=1) > 0)
    return population.only(is_released)


def _fittable(populations: Sequence[Censuses]) -> list[Censuses]:
    return [each for each in map(from_first_count, populations) if len(each.time) > 1]


def afresh(populations: Sequence[Censuses]) -> list[Censuses]:
    """As if the table had only their rows. A slip may have hidden where the habitat ends."""
    return _fittable(censuses_of([_rows_of(each) for each in populations], []))


def prepared(counted: Sequence[Censuses]) -> tuple[list[Censuses], list[str]]:
    """The populations to fit, and what was left out."""
    notes: list[str] = []
    populations = _fittable(_without_lone_rows(counted, notes))
    if lost := len(counted) - len(populations):
        notes.append(f"{lost} of {len(counted)} populations have too few censuses to be fitted.")
    return populations and _without_wild_counts(populations, notes), notes
