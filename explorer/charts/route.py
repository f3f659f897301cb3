"""An invasion's landscape, and its diversity against the distance from home."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from explorer.charts.chart import (
    Axis,
    Chart,
    Kind,
    Series,
    about_result,
    interval_band,
    upright_band,
)
from explorer.charts.runs import diversity_axis, stacked
from explorer.model.founders import Founders
from explorer.sim.kernel.landscape import HOME
from explorer.sim.route.results import Route

_TITLE = "Diversity along the route"
_DENSITY = Axis("density", "Density", range=(0, 1.25))


def _along(distance: int) -> Axis:
    return Axis("distance", "Distance from the homeland", "demes", (0.5 - HOME, distance + 0.5))


def about_route(found: Route) -> dict[str, Any]:
    how = {"habitat_speed": found.habitat_speed, "introductions": " ".join(found.introductions)}
    given = {name: value for name, value in how.items() if value}
    given |= Founders.of(found.alleles, found.founders).settings
    return about_result(found, "route", "distance", "seed", "replicates") | given


def _measured(
    found: Route, profile: str, name: str, color: str, kind: Kind = "line"
) -> list[Series]:
    if profile not in found.profiles:
        return []
    x, y, low, high = (
        found.profiles[key] for key in ("distance", profile, f"{profile}_low", f"{profile}_high")
    )
    line = Series(kind, name, color, x, y, low, high)
    band = replace(interval_band(x, low, high), color=color, legend=False)
    return [line, band] if kind == "line" else [line]


def predicted(found: Route) -> list[Series]:
    x, slope = found.profiles["distance"], found.profiles.get("late_slope", np.zeros(0))
    if (is_late := np.isfinite(slope)).any():
        name, x, y = "Predicted late slope", x[is_late], slope[is_late]
    elif found.predicted_halving_distance is not None:
        name = "Predicted without newcomers" if found.introductions else "Predicted"
        x, y = np.append(0, x), np.append(1 - 1 / found.alleles, found.profiles["predicted"])
    else:
        return []
    return [Series("dashed", name, "measured", x, y)]


def of_route(found: Route) -> Chart:
    drawn = _measured(found, "settling", "At settling", "measured")
    drawn += _measured(found, "survey", "In a survey at the end", "measured", "thin")
    # In an overlay each result must take its turn of colour, with a prediction or without.
    blank = Series("dashed", "Predicted", "measured", 0, np.nan, legend=False, data=False)
    drawn += predicted(found) or [blank]
    x = replace(_along(found.distance), range=(0, found.distance))
    return Chart(_TITLE, x, diversity_axis(found.alleles), drawn, about_route(found))


def alleles(found: Route) -> Chart:
    drawn = _measured(found, "alleles_left", "At settling", "measured")
    x = replace(_along(found.distance), range=(0, found.distance))
    y = Axis("alleles", "Alleles in a deme", range=(0, 1.04 * found.alleles))
    return Chart("Alleles along the route", x, y, drawn, about_route(found))


def landscape(
    shares: np.ndarray,
    distance: int,
    how: dict[str, Any],
    opened: float = math.inf,
    landings: Sequence[int] = (),
) -> Chart:
    """``shares`` of N are indexed [allele, deme], from the homeland's first deme on.

    Ice covers all but the ``opened`` demes. Newcomers have landed at the distances ``landings``.
    """
    drawn = stacked(np.arange(shares.shape[1]) + 1 - HOME, shares)
    drawn.append(
        Series(
            "thin", "Homeland's edge", "ink", [0.5, 0.5], _DENSITY.range, legend=False, data=False
        )
    )
    drawn.append(Series("label", "Home", "muted", 0.5 - HOME / 2, 1.13))
    drawn += [Series("label", "▼", "ink", each, 1.13) for each in landings]
    if opened < distance:
        drawn.append(upright_band("Ice", "ice", (opened + 0.5, distance + 0.5), (0, 1), data=False))
    return Chart("The landscape", _along(distance), _DENSITY, drawn, how)
