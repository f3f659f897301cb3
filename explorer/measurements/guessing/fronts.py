"""Which way counts spread, where their edge is, and whether they meet the habitat's end."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from explorer.measurements.applying import Tidy
from explorer.measurements.censuses import Censuses, are_whole, bulk_of
from explorer.measurements.contents import counted, is_open
from explorer.measurements.edges import Edge, gap_in, starts_of
from explorer.measurements.lattice import spacing_of
from explorer.measurements.layout import Layout

_HALF = "50%"
_LOPSIDED = 3  # With this many times more room on one side, the release was at the other end.
_MANY = 0.25  # The share of censuses that must end in a fraction, for these to be densities.
_LONG_STAY = 4  # Censuses after a front has come to its stop.
_CHANCE = 0.01  # That fronts which go on as before would all pause for so long.


def _are_densities(populations: Sequence[Censuses]) -> bool:
    tips = [row[row > 0][[0, -1]] for each in populations for row in each.counts if (row > 0).any()]
    return not are_whole(populations) and bool((np.array(tips) % 1).any(axis=1).mean() > _MANY)


def _fronts_and_edge(
    populations: Sequence[Censuses], is_whole: bool
) -> tuple[str, float | str, str]:
    """Judged by each population's first census. With a note, if fractions have had a say."""
    starts, note = starts_of(populations), ""
    if 2 * sum(gap_in(*start) is not None for start in starts) > len(starts):
        return "inwards", _HALF, note
    by_half = 2 * sum(not counts.all() for _, counts in starts) < len(starts)  # None is empty.
    if not by_half and not is_whole and not are_whole(populations):
        by_half = _are_densities(populations)
        what = "densities, whose edge is at half" if by_half else "individuals all the same"
        note = f"Some counts are fractions. They were taken as {what}; --edge defines the edge."
    behind = ahead = 0.0  # The room on either side.
    for place, counts in starts:
        bulk = place[counts > bulk_of(counts) / 2] if by_half else place[counts > 0]
        behind, ahead = behind + bulk[0] - place[0], ahead + place[-1] - bulk[-1]
    fronts = "backwards" if behind >= _LOPSIDED * ahead else "outwards"
    return "forwards" if ahead >= _LOPSIDED * behind else fronts, _HALF if by_half else 0, note


def _with_a_length(layout: Layout, populations: Sequence[Censuses]) -> tuple[Layout, str]:
    """For a table that lists no empty patches, and so does not show where the habitat ends.

    It has an end if fronts stop in one patch for longer than their earlier pauses make likely,
    and either come there at different times or stay for long. Any other stay there gets a note.
    """
    edge = Edge.of(replace(layout, edge=0), populations, is_open=True)
    courses = [(each.time, edge.course(each)[0]) for each in populations]
    furthest = max(np.nan_to_num(edges, nan=-np.inf).max() for _, edges in courses)
    arrivals, stays, steps = set(), 0, []
    for time, edges in courses:
        first = int(np.argmax(edges == furthest)) if edges[-1] == furthest else len(edges)
        arrivals |= set(time[first : first + 1])
        stays += len(edges[first + 1 :])
        steps += np.diff(edges[: first + 1]).tolist()
    places = np.unique(
        np.concatenate([x.place[np.nansum(x.counts, axis=0) > 0] for x in populations])
    )
    pausing, spacing = (np.sum(np.array(steps) <= 0) + 1) / (len(steps) + 2), spacing_of(places)
    is_telling = len(arrivals) > 1 or stays >= _LONG_STAY * len(courses)
    if is_telling and pausing**stays < _CHANCE and spacing:
        length = float(np.ptp(places) + spacing)
        note = f"Fronts stop in the same patch, so the habitat's --length was taken as {length:g}."
        return replace(layout, length=length), note
    note = (
        "A front stays in the furthest patch that has a count, which was taken as a pause. If the "
        "habitat ends there, give its --length."
    )
    return layout, note if stays else ""


def completed(layout: Layout, rows: Tidy) -> tuple[Layout, list[str]]:
    """With those of its fronts and its edge that it leaves open, and notes on them."""
    undecided, notes = layout.undecided, []
    if not {"edge", "fronts"} & {*undecided}:
        return layout, []
    plain = replace(layout, window=(None, None), length=None)
    populations = [each for own in counted(rows, plain, []).values() for each in own.values()]
    fronts, edge, note = _fronts_and_edge(populations, rows.are_whole)
    if "edge" in undecided:
        layout = layout._with(edge=edge)
        notes.append(note)
    if "fronts" in undecided:
        layout = layout._with(fronts=fronts)
    if is_open(rows, layout):
        layout, note = _with_a_length(layout, populations)
        notes.append(note)
    return layout, list(filter(None, notes))
