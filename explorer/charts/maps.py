"""An invaded map: the alleles of one run, and the means of many."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from contourpy import LineType, contour_generator

from explorer.charts.chart import Axis, Chart, Grid, Series, about_result
from explorer.charts.palette import ALLELE_COLORS, SHADES
from explorer.model.selection import Selection
from explorer.sim.maps import drawn
from explorer.sim.maps.results import Invasion

MEANS = {
    "heterozygosity": ("Diversity at settling", "Heterozygosity H", ""),
    "alleles": ("Alleles in a deme at settling", "Alleles", ""),
    "generation": ("Time of arrival", "Arrival", "generations"),
}
_FRAMES, _PIXELS = 60, 900  # In a film, and along a picture's longer side at most.
_MOST_SAMPLES = 3  # Along each side of a deme.
_SCRAMBLERS = 0x9E3779B1, 0x85EBCA6B, 0xC2B2AE35  # Of the hash MurmurHash3.


def about_invasion(found: Invasion) -> dict[str, Any]:
    given = "frequency", *Selection(found.s, found.trait).settings
    names = "alleles", "founders", *(x for x in given if getattr(found, x)), "seed", "replicates"
    return about_result(found, "map", *names) | {"habitat": drawn.brief(found.habitat)}


def sampled(counts: np.ndarray, demes: np.ndarray, size: int) -> np.ndarray:
    """The alleles of so many individuals of each deme, indexed [individual, deme].

    They are evenly spaced among its own, from a start that differs from deme to deme. So a mixed
    deme looks speckled and not grey, and each colour has its true share of a region.
    """
    scrambled = demes.astype(np.uint32)
    for factor in _SCRAMBLERS:
        scrambled = (scrambled ^ scrambled >> 15) * np.uint32(factor)
    start, edges = (scrambled >> 16) / 2**16, counts.cumsum(axis=0)
    turns = (np.arange(size)[:, None] + (scrambled >> 8 & 255)) % size
    ranks = (turns + start) / size * edges[-1]
    return np.asarray(sum((ranks >= edge).astype(np.uint8) for edge in edges[:-1]))


def _outline(is_inside: np.ndarray, name: str, color: str) -> Series:
    lines = contour_generator(z=np.pad(is_inside, 1), line_type=LineType.ChunkCombinedNan).lines(
        0.5
    )
    points: Any = lines[0][0]
    x, y = (np.zeros((0, 2)) if points is None else points - 1).T
    return Series("thin", name, color, x, y, data=False, legend=False)


def _chart(
    title: str, grid: Grid, capacity: np.ndarray, homeland: np.ndarray, how: dict[str, Any]
) -> Chart:
    """Row 0 is at the top, as in the arrays."""
    rows, columns = capacity.shape
    x = Axis("column", "Column", range=(-0.5, columns - 0.5))
    y = Axis("row", "Row", range=(rows - 0.5, -0.5))
    drawn = [_outline(capacity > 0, "Walls", "muted"), _outline(homeland, "Homeland", "ink")]
    return Chart(title, x, y, drawn, how, grid, is_to_scale=True)


def picture(
    counts: np.ndarray, capacity: np.ndarray, homeland: np.ndarray, how: dict[str, Any]
) -> Chart:
    """``counts`` is indexed [allele, row, column], and is NaN where nothing is settled."""
    (rows, columns), alleles = capacity.shape, max(len(counts), 2)
    side = min(max(_PIXELS // max(rows, columns), 1), _MOST_SAMPLES)
    colours = np.full((side * side, rows * columns), np.nan, np.float32)
    if len(counts):
        flat = counts.reshape(alleles, -1)
        demes = np.flatnonzero(flat[0] >= 0)
        colours[:, demes] = 1 + sampled(flat[:, demes], demes, side * side)
    values = colours.reshape(side, side, rows, columns).transpose(2, 0, 3, 1)
    y, x = ((np.arange(side * size) + 0.5) / side - 0.5 for size in (rows, columns))
    names = tuple((f"Allele {k + 1}", ALLELE_COLORS[k]) for k in range(alleles))
    grid = Grid("Allele", x, y, values.reshape(len(y), len(x)), names, (0.5, alleles + 0.5))
    return _chart("The alleles that settled", replace(grid, is_named=True), capacity, homeland, how)


def picture_of(found: Invasion) -> Chart:
    return picture(found.counts, found.capacity, found.homeland, about_invasion(found))


def film(found: Invasion) -> Iterator[Chart]:
    """The picture at evenly spaced moments."""
    whole, arrival = picture_of(found), found.arrival
    assert whole.grid
    side = len(whole.grid.y) // len(arrival)
    arrival = arrival.repeat(side, axis=0).repeat(side, axis=1)
    for now in np.unique(np.linspace(0, np.nanmax(arrival), _FRAMES).astype(int)).tolist():
        grid = replace(whole.grid, values=np.where(arrival <= now, whole.grid.values, np.nan))
        yield replace(whole, grid=grid, about=whole.about | {"generation": now})


def shaded(
    name: str, values: np.ndarray, capacity: np.ndarray, homeland: np.ndarray, how: dict[str, Any]
) -> Chart:
    """``name`` is one of ``MEANS``."""
    (title, label, unit), alleles = MEANS[name], how["alleles"]
    latest = float(np.nan_to_num(values).max(initial=1))
    span = {"heterozygosity": (0, 1 - 1 / alleles), "alleles": (1, alleles)}.get(name, (0, latest))
    y, x = (np.arange(float(size)) for size in capacity.shape)
    grid = Grid(label, x, y, values, tuple(("", shade) for shade in SHADES), span, unit=unit)
    return _chart(title, grid, capacity, homeland, how)


def mean_of(found: Invasion, name: str) -> Chart:
    return shaded(name, found.maps[name], found.capacity, found.homeland, about_invasion(found))
