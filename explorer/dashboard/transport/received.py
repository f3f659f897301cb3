"""A chart that the browser has made, read back so that it can be saved like any other."""

import json
from dataclasses import fields
from typing import Any

import numpy as np

from explorer.charts.chart import Axis, Chart, Grid, Series
from explorer.support.inputs import InputError

_LONGEST = 2_000_000  # Characters. The largest map takes a fifth of that.
_SERIES = {each.name for each in fields(Series)}


def _axis(name: str, given: dict[str, Any]) -> Axis:
    return Axis(name, given["label"], range=given.get("range"), log=bool(given.get("log")))


def _series(given: dict[str, Any]) -> Series:
    return Series(**{name: value for name, value in given.items() if name in _SERIES})


def _grid(given: dict[str, Any]) -> Grid:
    arrays: dict[str, Any] = {name: np.array(given[name], float) for name in ("x", "y", "values")}
    return Grid(**given | arrays)


def chart_from(text: str) -> Chart:
    """``text`` is ``toSave`` of ``assets/scripts/chart.js``."""
    if len(text) > _LONGEST:
        raise InputError("That chart is too large to save. Keep fewer curves in it.")
    given = json.loads(text)
    return Chart(
        given["title"],
        _axis("x", given["x"]),
        _axis("y", given["y"]),
        list(map(_series, given["series"])),
        given["about"],
        _grid(given["grid"]) if given.get("grid") else None,
        given["waiting"],
    )
