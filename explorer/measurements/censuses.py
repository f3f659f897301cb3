"""Counts in patches, census after census."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

_FEW, _MANY_SMALL = 30, 0.1  # Individuals, and a share of the occupied patches.


@dataclass(frozen=True, eq=False)
class Censuses:
    """One population's counts or densities.

    Attributes
    ----------
    time
        The time of each census, rising.
    place
        The number or coordinate of each patch, rising.
    counts
        An array indexed [census, patch], with NaN where nobody counted.
    rows
        The row of the table that each count is from, or 0 if it has none.
    """

    time: np.ndarray
    place: np.ndarray
    counts: np.ndarray
    rows: np.ndarray | None = None

    def only(self, is_kept: np.ndarray) -> "Censuses":
        """With some of the censuses."""
        rows = None if self.rows is None else self.rows[is_kept]
        return Censuses(self.time[is_kept], self.place, self.counts[is_kept], rows)

    def name_of(self, census: int, patch: int | None = None) -> str:
        """A census or one of its counts, so that the user can find it in the table."""
        assert self.rows is not None
        time, rows = self.time[census], self.rows[census]
        if np.count_nonzero(rows) == 1:  # The rest of this census was only taken to be empty.
            patch = int(rows.argmax())
        if patch is None:
            return f"time {time:g} (row {rows.max()})"
        row = f"row {rows[patch]}" if rows[patch] else "it has no row"
        count = self.counts[census, patch]
        return f"{count:g} in patch {self.place[patch]:g} at time {time:g} ({row})"


def filled(counts: np.ndarray) -> np.ndarray:
    """One census, with what was not counted taken from the patches on either side."""
    known = np.flatnonzero(~np.isnan(counts))
    if len(known) == len(counts):
        return counts
    return np.asarray(np.interp(np.arange(len(counts)), known, counts[known]))


def bulk_of(counts: np.ndarray) -> float:
    """The level behind the front in one census, which one high count does not raise."""
    return float(np.median(counts[counts >= counts.max() / 2]))


def are_whole(populations: Sequence[Censuses]) -> bool:
    """Whether they count individuals. Large numbers may have been estimated, as by weighing."""
    counts = np.concatenate([each.counts[each.counts > 0] for each in populations])
    small = counts[counts <= _FEW]
    telling = small if len(small) > _MANY_SMALL * len(counts) else counts
    return not np.any(telling % 1)
