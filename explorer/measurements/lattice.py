"""From a table's entries to censuses of a row of patches, deciding what was empty."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from explorer.measurements.censuses import Censuses
from explorer.support.inputs import InputError

MAX_CELLS = 5_000_000  # Censuses times patches, in one group.
_ROUNDED = 0.1  # Coordinates may be off an even spacing by this share of it.
_TIP = 0.02  # Of the highest count. A last patch that never holds more is only the tip.
_DIP = 0.05  # Of the highest density.
_BEYOND = 3  # Empty patches that are added after such a one.

Ends = tuple[float, float] | None  # The habitat's first and last patch, where they are known.


class Entries(NamedTuple):
    """One population's cells, as flat arrays."""

    time: np.ndarray
    place: np.ndarray
    value: np.ndarray
    row: np.ndarray  # For messages.


def spacing_of(place: np.ndarray) -> float | None:
    """The spacing of a lattice on which all these places lie, if there is one."""
    gaps = np.diff(place)
    if not len(gaps):
        return None
    steps = np.rint(gaps / np.median(gaps[gaps < 1.5 * gaps.min()]))
    spacing = float(np.ptp(place) / steps.sum())
    is_even = abs(place[1:] - place[0] - spacing * np.cumsum(steps)).max() <= _ROUNDED * spacing
    return spacing if is_even and steps.sum() <= 3 * len(gaps) else None


def _without_dips(populations: Sequence[Entries], notes: list[str]) -> Sequence[Entries]:
    """Subtracting a background leaves some densities a little below zero."""
    values = np.nan_to_num(np.concatenate([each.value for each in populations]))
    if values.min() >= 0:
        return populations
    if not (values % 1).any() or values.min() <= -_DIP * values.max():
        row = np.concatenate([each.row[each.value < 0] for each in populations]).min()
        raise InputError(f"Row {row} has a count below zero: leave a cell blank if nobody counted.")
    notes.append("Densities a little below zero were taken as zero.")
    return [each._replace(value=np.maximum(each.value, 0)) for each in populations]


def _blanks_ahead(counts: np.ndarray) -> np.ndarray:
    """The blank cells beyond a census's outermost count, in patches that were never occupied."""
    is_known = ~np.isnan(counts)
    is_inside = (
        np.maximum.accumulate(is_known, axis=1)
        & np.maximum.accumulate(is_known[:, ::-1], axis=1)[:, ::-1]
    )
    return np.asarray(~is_inside & ~np.maximum.accumulate(counts > 0, axis=0))


def _own_landscape(counts: np.ndarray, is_listed: np.ndarray) -> slice:
    """A population that fills its last patch, and has no entry beyond it, met a wall there."""
    first, last = np.flatnonzero(is_listed)[[0, -1]]
    is_full = np.nan_to_num(counts).max(axis=0) > np.nanmax(counts) / 2
    return slice(first if is_full[first] else 0, last + 1 if is_full[last] else None)


def _lattice(every: Entries, spacing: float, ends: Ends) -> np.ndarray:
    """Where no empty patch is listed, the landscape goes on beyond the furthest tip."""
    first, last = every.place.min(), every.place.max()
    if ends:
        low, high = (round((end - first) / spacing) for end in ends)
        if high - low > MAX_CELLS:
            raise InputError(f"That length makes over {MAX_CELLS:,} patches.")
        return np.asarray(first + spacing * np.arange(low, high + 1))
    tip = max(_TIP * np.nanmax(every.value), 3) if not (every.value == 0).any() else -1
    before, after = (
        _BEYOND if np.nan_to_num(every.value[every.place == end]).max() <= tip else 0
        for end in (first, last)
    )
    return np.asarray(
        first + spacing * np.arange(-before, round((last - first) / spacing) + 1 + after)
    )


def _within(entries: Entries, ends: tuple[float, float]) -> Entries:
    return Entries(*(x[(entries.place >= ends[0]) & (entries.place <= ends[1])] for x in entries))


def censuses_of(
    populations: Sequence[Entries], notes: list[str], ends: Ends = None
) -> list[Censuses]:
    """One group's populations. A patch without an entry is empty, and a blank was not counted."""
    populations = [_within(each, ends) if ends else each for each in populations]
    populations = [each for each in populations if not np.isnan(each.value).all()]
    if not populations:
        return []
    populations = _without_dips(populations, notes)
    every = Entries(*map(np.concatenate, zip(*populations, strict=True)))
    listed = np.unique(every.place)
    spacing = spacing_of(listed)
    place = _lattice(every, spacing, ends) if spacing else listed
    if sum(len(np.unique(each.time)) for each in populations) * len(place) > MAX_CELLS:
        raise InputError(
            f"There are {len(place):,} different patches, and over {MAX_CELLS:,} to fill in over "
            "all censuses. Count at the same places each time."
        )
    borders = (place[1:] + place[:-1]) / 2
    # A patch that the whole table skips, or one off an even lattice, was not counted.
    absent = np.where((place > listed[0]) & (place < listed[-1]) | (not spacing), np.nan, 0)
    absent[np.searchsorted(borders, listed)] = 0 if spacing else np.nan
    has_zeros, found = (every.value == 0).any(), []
    for each in populations:
        time, census = np.unique(each.time, return_inverse=True)
        patch, is_counted = np.searchsorted(borders, each.place), ~np.isnan(each.value)
        counts = np.tile(absent, (len(time), 1))
        counts[census, patch] = each.value
        rows = np.zeros(counts.shape, np.int32)
        rows[census, patch] = each.row
        was_made = np.isin(np.arange(len(time)), census[is_counted])
        time, counts, rows = time[was_made], counts[was_made], rows[was_made]
        is_empty = np.isnan(counts) & (
            _blanks_ahead(counts) | (not has_zeros and not is_counted.all())
        )
        if is_empty.any():
            counts[is_empty] = 0
            notes.append("Blank cells ahead of the front were taken as empty patches.")
        is_listed = np.isin(np.arange(len(place)), patch[is_counted])
        own = slice(None) if ends else _own_landscape(counts, is_listed)
        found.append(Censuses(time, place[own], counts[:, own], rows[:, own]))
    return found
