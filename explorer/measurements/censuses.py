"""Counts in patches, census after census, and where their edge is."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

_FEW, _MANY_SMALL = 30, 0.1  # Individuals, and a share of the occupied patches.
_STRAY = 8  # Empty patches between a count and the rest, from which it may be a slip.
_LOPSIDED = 3  # With this many times more room on one side, the release was at the other end.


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


def _furthest(place: np.ndarray, counts: np.ndarray, level: float) -> float:
    """The last patch that is occupied, or where the counts last fall through a ``level``."""
    last = np.flatnonzero(counts > level)[-1]
    if not level or last == len(place) - 1:
        return float(place[last])
    return float(np.interp(level, counts[[last + 1, last]], place[[last + 1, last]]))


@dataclass(frozen=True)
class Edge:
    """How a group's edge is found."""

    by_half: bool  # Whether it is where the density falls to half, or the last occupied patch.
    sides: tuple[int, ...]  # 1 for a front that runs towards higher places, and -1 for lower.
    gap: float | None = None  # The middle of a scratch, where the fronts meet.

    @property
    def description(self) -> str:
        what = "the furthest occupied patch"
        if self.by_half:
            what = "where the density falls to half of that behind the front"
        where = "" if self.sides == (1,) else ", measured from the last patch"
        if len(self.sides) > 1:
            how = "from the middle outwards" if self.gap is None else "of a gap that closes"
            where = f", as the mean of the two fronts {how}"
        return f"The edge is {what}{where}."

    def strays(self, populations: Sequence[Censuses]) -> tuple[str, ...]:
        """A warning, if a count far from all others sets the furthest occupied patch."""
        times = [
            time
            for each in populations
            for time, counts in zip(each.time, each.counts, strict=True)
            if np.diff(np.flatnonzero(counts != 0)).max(initial=0) > _STRAY
        ]
        if self.by_half or not times:
            return ()
        return (
            f"In {len(times)} of the censuses, such as one at time {times[0]:g}, {_STRAY} or more "
            "empty patches lie between occupied ones. If that is a slip, it has moved the edge.",
        )

    def reach(self, place: np.ndarray, counts: np.ndarray, side: int) -> tuple[float, bool]:
        """How far one front has come, in its own direction, and whether it can go no further."""
        level = bulk_of(counts) / 2 if self.by_half else 0
        place, counts = side * place[::side], counts[::side]
        if self.gap is not None:
            counts = counts[place <= side * self.gap]
        if not (counts > level).any():
            return np.nan, False
        return _furthest(place[: len(counts)], counts, level), bool(counts[-1] > level)

    def course(self, population: Censuses) -> tuple[np.ndarray, bool]:
        """The edge at each census, and whether later ones were dropped as it had reached the end.

        It is NaN for those, and where the population is empty.
        """
        place, edges = population.place, np.full(len(population.time), np.nan)
        for k, counts in enumerate(population.counts):
            reaches, ends = zip(
                *(self.reach(place, filled(counts), x) for x in self.sides), strict=True
            )
            edges[k] = np.mean(reaches) + (place[-1] if self.sides == (-1,) else 0)
            if self.gap is not None:
                edges[k] += (place[-1] - place[0]) / 2
            if any(ends):
                if self.by_half:  # Where it would have crossed is unknown.
                    edges[k] = np.nan
                return edges, k < len(edges) - 1
        return edges, False


def _gap_in(place: np.ndarray, counts: np.ndarray) -> float | None:
    """The middle of the low stretch in a census that is high towards both ends, if it is."""
    is_high, fifth = counts > bulk_of(counts) / 2, max(len(counts) // 5, 1)
    inner = np.flatnonzero(is_high)
    low = np.flatnonzero(counts[inner[0] : inner[-1]] < bulk_of(counts) / 3) + inner[0]
    is_gap = is_high[:fifth].any() and is_high[-fifth:].any() and len(low) > 1
    return float(np.median(place[low])) if is_gap else None


def edge_for(populations: Sequence[Censuses]) -> Edge:
    """Judged by each population's first census that is not empty."""
    starts = [
        (each.place, filled(each.counts[np.argmax(np.nansum(each.counts, axis=1) > 0)]))
        for each in populations
        if np.nansum(each.counts) > 0
    ]
    gaps = [gap for start in starts if (gap := _gap_in(*start)) is not None]
    if 2 * len(gaps) > len(starts):
        return Edge(True, (1, -1), float(np.median(gaps)))
    has_empty_patches = 2 * sum(not counts.all() for _, counts in starts) >= len(starts)
    by_half = not (are_whole(populations) and has_empty_patches)
    behind = ahead = 0.0  # The room on either side.
    for place, counts in starts:
        bulk = place[counts > bulk_of(counts) / 2] if by_half else place[counts > 0]
        behind, ahead = behind + bulk[0] - place[0], ahead + place[-1] - bulk[-1]
    if ahead >= _LOPSIDED * behind:
        return Edge(by_half, (1,))
    return Edge(by_half, (-1,) if behind >= _LOPSIDED * ahead else (1, -1))
