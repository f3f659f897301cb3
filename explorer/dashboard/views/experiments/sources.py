"""Where an experiment's points come from: the paper, the visitor's own model, or a file."""

from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np

from explorer.dashboard.state import State
from explorer.model import PARAMETERS, Model, parse_parameter
from explorer.sim.results import Estimate
from explorer.support.inputs import InputError
from explorer.support.migrations import current_method
from explorer.sweeps import results
from explorer.sweeps.points import Point, law_columns, points_of, with_repeats_named
from explorer.sweeps.running import read_points
from explorer.sweeps.table import parse_table

MAX_POINTS = 200
_OWN_POINTS = 7
# What is varied by default, where that is not the parameter's whole range.
OWN_RANGES = {name: (p.low, p.high) for name, p in PARAMETERS.items()} | {
    "A": (0, 4),
    "B": (0, 8),
    "m0": (0.01, 0.1),
    "r0": (0.001, 0.01),
    "N": (10**3, 10**6),
}


@cache
def example(name: str) -> tuple[Point, ...]:
    return tuple(points_of(read_points(f"example:{name}"), Model()))


@dataclass(frozen=True)
class Uploaded:
    name: str
    points: tuple[Point, ...]
    estimates: dict[int, Estimate] | None  # Those of a results file.
    notes: tuple[str, ...]


def read_upload(name: str, data: bytes, defaults: Model) -> Uploaded:
    table = parse_table(data)
    if len(table.rows) > MAX_POINTS:
        raise InputError(
            f"The page takes up to {MAX_POINTS} points, and this file has {len(table.rows):,}. "
            "The sweep command takes more."
        )
    rows = results.estimates_of(table) if results.is_results(table) else []
    stored = with_repeats_named(
        {k: replace(x, method=current_method(x.method)) for k, (_, _, x) in enumerate(rows, 1)}
    )
    points = [Point(found.model, found.seed) for found in stored.values()]
    points = points or points_of(table, defaults)
    notes = table.notes + (() if stored else law_columns(table)[1])
    return Uploaded(name, tuple(points), stored or None, notes)


def own_points(state: State) -> tuple[Point, ...]:
    if state.vary not in state.model.in_use():
        raise InputError(
            f"A typed law has taken the place of {state.vary}: vary another, such as N."
        )
    low, high = (
        parse_parameter(state.vary, text) if text.strip() else default
        for text, default in zip((state.start, state.stop), OWN_RANGES[state.vary], strict=True)
    )
    if low == high:
        raise InputError(f"From and To are both {low:g}: give {state.vary} a range.")
    spaced = np.geomspace if PARAMETERS[state.vary].logarithmic else np.linspace
    values = [low, *(float(f"{x:.3g}") for x in spaced(low, high, _OWN_POINTS)[1:-1]), high]
    changes: list[dict[str, Any]] = [{state.vary: value} for value in values]
    return tuple(dict.fromkeys(Point(replace(state.model, **change)) for change in changes))
