"""Where the edge of counts is, census after census."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from explorer.measurements.censuses import Censuses, bulk_of, filled
from explorer.measurements.layout import FRONTS, Layout

_STRAY = 8  # Empty patches between a count and the rest, from which it may be a slip.
_DIRECTIONS = {
    "forwards": "",
    "backwards": ", measured from the last patch",
    "outwards": ", as the mean of the two fronts from the middle outwards",
    "inwards": ", as the mean of the two fronts of a gap that closes",
}


def starts_of(populations: Sequence[Censuses]) -> list[tuple[np.ndarray, np.ndarray]]:
    """The places and the counts of each population's first census that is not empty."""
    totals = ((each, np.nansum(each.counts, axis=1)) for each in populations)
    return [(x.place, filled(x.counts[np.argmax(total > 0)])) for x, total in totals if total.any()]


def gap_in(place: np.ndarray, counts: np.ndarray) -> float | None:
    """The middle of the low stretch in a census that is high towards both ends, if it is."""
    is_high, fifth = counts > bulk_of(counts) / 2, max(len(counts) // 5, 1)
    inner = np.flatnonzero(is_high)
    low = np.flatnonzero(counts[inner[0] : inner[-1]] < bulk_of(counts) / 3) + inner[0]
    is_gap = is_high[:fifth].any() and is_high[-fifth:].any() and len(low) > 1
    return float(np.median(place[low])) if is_gap else None


@dataclass(frozen=True)
class Edge:
    fronts: str
    threshold: float  # The least count of an occupied patch.
    share: float  # Of the level behind the front. If it is not 0, it takes the threshold's place.
    is_open: bool  # Whether the habitat goes on beyond the patches that the table has.
    middle: float  # Of a scratch, where its fronts meet.

    @classmethod
    def of(cls, layout: Layout, populations: Sequence[Censuses], *, is_open: bool) -> "Edge":
        is_share = isinstance(layout.edge, str)
        level = float(str(layout.edge).removesuffix("%"))
        starts = starts_of(populations) if layout.fronts == "inwards" else []
        gaps = [gap for start in starts if (gap := gap_in(*start)) is not None]
        middle = float(np.median(gaps or populations[0].place))
        count, share = (0.0, level / 100) if is_share else (level, 0.0)
        return cls(layout.fronts, count, share, is_open, middle)

    @property
    def description(self) -> str:
        what = "the furthest occupied patch"
        if self.share:
            share = "half" if self.share == 1 / 2 else f"{100 * self.share:g}%"
            what = f"where the density falls to {share} of that behind the front"
        elif self.threshold:
            what = f"the furthest patch with at least {self.threshold:g}"
        return f"The edge is {what}{_DIRECTIONS[self.fronts]}."

    def strays(self, populations: Sequence[Censuses]) -> tuple[str, ...]:
        """A warning, if a count far from all others sets the furthest occupied patch."""
        times = [
            time
            for each in ([] if self.share or self.fronts == "inwards" else populations)
            for time, counts in zip(each.time, each.counts, strict=True)
            if np.diff(np.flatnonzero(~(counts <= 0) & ~(counts < self.threshold))).max(initial=0)
            > _STRAY
        ]
        return tuple(
            f"In {len(times)} of the censuses, such as one at time {time:g}, {_STRAY} or more "
            "empty patches lie between occupied ones. If that is a slip, it has moved the edge."
            for time in times[:1]
        )

    def _reach(self, place: np.ndarray, counts: np.ndarray, side: int) -> tuple[float, bool]:
        """How far one front has come, in its own direction, and whether it can go no further."""
        level = self.share and self.share * bulk_of(counts)
        place, counts = side * place[::side], counts[::side]
        if self.fronts == "inwards":
            counts = counts[place <= side * self.middle]
        elif self.is_open and len(place) > 1:
            place, counts = np.append(place, 2 * place[-1] - place[-2]), np.append(counts, 0)
        occupied = np.flatnonzero((counts > level) & (counts >= self.threshold))
        if not len(occupied):
            return np.nan, False
        last = occupied[-1]
        if not level or last == len(counts) - 1:
            return float(place[last]), last == len(counts) - 1
        return float(np.interp(level, counts[[last + 1, last]], place[[last + 1, last]])), False

    def course(self, population: Censuses) -> tuple[np.ndarray, bool]:
        """The edge at each census, and whether later ones were dropped as it had reached the end.

        It is NaN for those, and where the population is empty.
        """
        place, edges = population.place, np.full(len(population.time), np.nan)
        origin = {"backwards": place[-1], "inwards": (place[-1] - place[0]) / 2}.get(self.fronts, 0)
        for k, counts in enumerate(map(filled, population.counts)):
            found = [self._reach(place, counts, side) for side in FRONTS[self.fronts]]
            edges[k] = origin + sum(reach for reach, _ in found) / len(found)
            if any(is_at_the_end for _, is_at_the_end in found):
                if self.share:  # Where it would have crossed is unknown.
                    edges[k] = np.nan
                return edges, k < len(edges) - 1
        return edges, False
