"""A grid in flat bands: round edges that fit its values, and the field whose contours they are."""

import math
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

import numpy as np

from explorer.charts.chart import Grid
from explorer.charts.palette import SHADES

_MOST_EDGES = len(SHADES) - 1
_SLIVER = 0.01  # The share of a map at each end of its values that earns no band of its own.
# The round numbers of a decade, from fine to coarse.
_LADDERS = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 7), (1, 1.5, 2, 3, 5, 7), (1, 2, 3, 5), (1, 2, 5), (1, 3)


def round_edges(values: np.ndarray) -> tuple[float, ...]:
    """As many round numbers among these positive values as there are shades to go between."""
    low, high = np.nanquantile(values, [_SLIVER, 1 - _SLIVER])
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    for ladder in *_LADDERS, (1,):
        rungs = (float(f"{rung}e{power}") for power in powers for rung in ladder)
        edges = [each for each in rungs if low < each < high]
        if len(edges) <= _MOST_EDGES + 1:  # The two lowest bands may merge.
            return tuple(edges[-_MOST_EDGES:]) or (float(f"{low:.2g}"),)
    return tuple(edges[:: math.ceil(len(edges) / _MOST_EDGES)])


def in_bands(grid: Grid, text: Callable[[float], str]) -> Grid:
    """The same positive values, in bands from light to dark. ``text`` labels an edge."""
    edges = round_edges(grid.values)
    labels = tuple(map(text, edges))
    between = (f"{low} to {high}" for low, high in pairwise(labels))
    meanings = f"under {labels[0]}", *between, f"over {labels[-1]}"
    shades = (SHADES[round(k)] for k in np.linspace(0, _MOST_EDGES, len(meanings)))
    colors = tuple(zip(meanings, shades, strict=True))
    return replace(grid, edges=edges, edge_labels=labels, colors=colors, log=True)


def contour_field(grid: Grid) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """x, y and heights out to the grid's extent, and the levels that enclose each band."""
    left, right, bottom, top = grid.extent
    heights, levels = np.pad(grid.values, 1, "edge").astype(float), np.array(grid.edges, float)
    if grid.log:
        heights, levels = np.log(np.maximum(heights, np.finfo(np.float32).tiny)), np.log(levels)
    known = np.append(heights[np.isfinite(heights)], levels)
    levels = np.r_[known.min() - 1, levels, known.max() + 1]
    return np.r_[left, grid.x, right], np.r_[bottom, grid.y, top], heights, levels
