"""An invasion's landscape, and its diversity against the distance from home."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from explorer.charts.chart import Axis, Chart, Series, about_result, interval_band
from explorer.charts.runs import ALLELES, HETEROZYGOSITY
from explorer.sim.kernel.landscape import HOME
from explorer.sim.route.crossing import FIRST_H
from explorer.sim.route.results import Route

_TITLE = "Diversity along the route"
_DIVERSITY = replace(HETEROZYGOSITY, range=(-0.015, 0.6))  # A small deme's H can be above a half.
_DENSITY = Axis("density", "Density", range=(0, 1.25))


@dataclass(frozen=True)
class Lane:
    """What the page has of one model."""

    name: str
    color: str
    found: Route
    finished: Sequence[np.ndarray]  # H at settling, in the runs that were shown.
    running: np.ndarray  # The same in the run on the screen.


def _along(distance: int) -> Axis:
    return Axis("distance", "Distance from the homeland", "demes", (0.5 - HOME, distance + 0.5))


def about_route(found: Route) -> dict[str, Any]:
    how = {"habitat_speed": found.habitat_speed, "introductions": " ".join(found.introductions)}
    given = {name: value for name, value in how.items() if value}
    return about_result(found, "route", "distance", "seed", "replicates") | given


def _measured(found: Route, profile: str, name: str, color: str) -> list[Series]:
    if profile not in found.profiles:
        return []
    x, y, low, high = (
        found.profiles[key] for key in ("distance", profile, f"{profile}_low", f"{profile}_high")
    )
    band = replace(interval_band(x, low, high), color=color, legend=False)
    return [Series("line", name, color, x, y, low, high), band]


def _predicted(found: Route, color: str, detail: str = "") -> list[Series]:
    if found.predicted_halving_distance is None:
        return []
    name = "Predicted without newcomers" if found.introductions else "Predicted"
    x, y = np.append(0, found.profiles["distance"]), np.append(FIRST_H, found.profiles["predicted"])
    return [Series("dashed", name, color, x, y, detail=detail, key="muted")]


def of_route(found: Route) -> Chart:
    drawn = _measured(found, "settling", "At settling", "measured")
    drawn += _measured(found, "survey", "In a survey at the end", "first") + _predicted(
        found, "muted"
    )
    x = replace(_along(found.distance), range=(0, found.distance))
    return Chart(_TITLE, x, HETEROZYGOSITY, drawn, about_route(found))


def diversity(lanes: Sequence[Lane], margin: int, how: dict[str, Any]) -> Chart:
    """On the landscape's own axis. The frames fill in each lane's present run."""
    distance, drawn = np.arange(1, margin + 1), list[Series]()
    for lane in lanes:
        name, look = lane.name, dict[str, Any](detail=lane.name, key="muted")
        drawn += _measured(lane.found, "settling", f"{name}: mean", lane.color)
        drawn.append(
            Series(
                "dots", "This run", lane.color, distance, lane.running, size=3, live=True, **look
            )
        )
        drawn += _predicted(lane.found, lane.color, name)
        drawn += [
            Series("thin", "Earlier runs", lane.color, distance, x, alpha=0.3, **look)
            for x in lane.finished
        ]
    drawn.sort(key=lambda each: bool(each.key))  # The lanes come first in the legend.
    drawn.append(
        Series(
            "line", "Homeland", "muted", [0.5 - HOME, 0], [FIRST_H] * 2, legend=False, data=False
        )
    )
    return Chart(_TITLE, _along(margin), _DIVERSITY, drawn, how)


def landscape(shares: np.ndarray, distance: int, how: dict[str, Any]) -> Chart:
    """``shares`` of N are indexed [allele, deme], from the homeland's first deme on."""
    x, edges = np.arange(shares.shape[1]) + 1 - HOME, (0 * shares[0], shares[0], shares.sum(axis=0))
    drawn = [
        Series("band", name, color, x, shares[k], edges[k], edges[k + 1], live=True)
        for k, (name, color, _) in enumerate(ALLELES)
    ]
    drawn.append(
        Series(
            "thin", "Homeland's edge", "ink", [0.5, 0.5], _DENSITY.range, legend=False, data=False
        )
    )
    drawn.append(Series("label", "Home", "muted", 0.5 - HOME / 2, 1.13))
    return Chart("The landscape", _along(distance), _DENSITY, drawn, how)
