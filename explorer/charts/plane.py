"""A front on a plane: its picture, and the course of its diversity."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from explorer.charts.chart import Axis, Chart, Grid, Series, about_result, interval_band
from explorer.charts.runs import HETEROZYGOSITY, SHARES, TIME
from explorer.model.selection import Selection
from explorer.sim.plane.results import Sectors

_COURSES = {
    "heterozygosity": ("Diversity H(t)", HETEROZYGOSITY),
    "sectors": ("Sectors at the edge", Axis("sectors", "Sectors")),
    "position": ("Position of the front", Axis("position", "Position", "demes")),
}
_FRAMES, _MOST_PIXELS = 60, 1000  # In a film, and along its longer side.
_MOST_ELONGATED = 6  # A longer picture is stretched across.


def about_sectors(found: Sectors) -> dict[str, Any]:
    selection = Selection(found.s, found.trait).settings
    names = *selection, "frequency", "width", "generations", "seed", "replicates"
    return about_result(found, found.shape, *names)


def picture(shares: np.ndarray, how: dict[str, Any], every: int = 1) -> Chart:
    """``shares`` is indexed [y, x]. Of each ``every`` demes along an axis, one is shown."""
    shares = shares if shares.size else np.full((1, 1), np.nan)
    y, x = (np.arange(0.0, size, every) for size in shares.shape)
    grid = Grid("Share of allele 1", x, y, shares[::every, ::every], SHARES)
    left, right, bottom, top = grid.extent
    axes = Axis("x", "x", "demes", (left, right)), Axis("y", "y", "demes", (bottom, top))
    is_to_scale = max(shares.shape) <= _MOST_ELONGATED * min(shares.shape)
    return Chart("Where the front has passed", *axes, [], how, grid, is_to_scale=is_to_scale)


def picture_of(found: Sectors) -> Chart:
    return picture(found.picture, about_sectors(found))


def film(found: Sectors) -> Iterator[Chart]:
    """The picture at evenly spaced moments."""
    how, every = about_sectors(found), math.ceil(max(*found.picture.shape, 1) / _MOST_PIXELS)
    for now in np.unique(np.linspace(0, found.generations, _FRAMES).astype(int)).tolist():
        shares = np.where(found.arrival <= now, found.picture, np.nan)
        chart = picture(shares, how | {"generation": now}, every)
        assert chart.grid
        yield replace(chart, grid=replace(chart.grid, values=chart.grid.values.copy()))


def course(found: Sectors, name: str) -> Chart:
    """``name`` is "heterozygosity", "sectors" or "position"."""
    (title, y), drawn = _COURSES[name], []
    if found.series:
        time, mean = found.series["generation"], found.series[name]
        ends = [found.series[name + end] for end in ("_low", "_high") if found.replicates > 1]
        drawn = [Series("line", "Measured", "measured", time, mean, *ends)]  # type: ignore[arg-type]
        if ends:
            drawn.append(interval_band(time, *ends))
    return Chart(title, TIME, y, drawn, about_sectors(found))
