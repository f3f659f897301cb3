"""Genealogies: one tree in space and by itself, the spectrum, and the conjecture."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from explorer.charts import sweeps
from explorer.charts.chart import (
    Axis,
    Chart,
    Kind,
    Series,
    about,
    about_result,
    interval_band,
    upright_band,
)
from explorer.charts.runs import POSITION
from explorer.model import Model
from explorer.sim.fronts.plan import plan_for
from explorer.sim.trees.results import Genealogy
from explorer.sim.trees.tree import Tree
from explorer.support.formatting import digits
from explorer.sweeps.differences import NU
from explorer.sweeps.scaling import trends_of
from explorer.theory.coalescent import beta_of, expected_spectrum
from explorer.theory.prediction import profile
from explorer.theory.regimes import FULLY_PUSHED, NU_CRITICAL, PULLED, REGIMES

AGE = Axis("age", "Generations ago")
_SHADES = 0.9, 0.7, 0.5, 0.3, 0.1, 0.01  # The densities at which the backdrop gets lighter.
_GAP = [np.nan, np.nan]


def _about(found: Genealogy) -> dict[str, Any]:
    return about_result(found, found.method, "seed", "samples", "density", "trees")


def _of_tree(tree: Tree, title: str, x: Axis, y: Axis, drawn: list[Series]) -> Chart:
    how = about(tree.model, tree.method, seed=tree.seed, samples=tree.samples, tree=tree.number)
    return Chart(title if tree.finished else f"{title} (unfinished)", x, y, drawn, how)


def _instant(tree: Tree) -> float:
    """A sweep's mergers come while the tip grows a few times over, which is brief for a tree."""
    return float(f"{min(2 / tree.model.rate, tree.root_age / 40):.1g}")


def _mergers(tree: Tree, x: np.ndarray, y: np.ndarray) -> list[Series]:
    within = _instant(tree)
    bursts, leaves = tree.bursts(within), slice(tree.samples)
    is_alone = np.append(tree.branches() > within, tree.finished) & (tree.ages > 0)
    pairs = np.setdiff1d(np.flatnonzero(is_alone), list(bursts))
    soon = f"within {digits(within, 1)} generations" if within > 1 else "at once"
    bursts = dict(sorted(bursts.items(), key=lambda each: each[1])[-12:])  # More would pile up.
    small = 5 if tree.samples <= 50 else 2
    many, sizes = list(bursts), [min(9.0 + 2 * count, 29) for count in bursts.values()]
    numbered = Series(
        "dots", f"Three or more meet {soon}", "measured", x[many], y[many], size=sizes
    )
    return [
        Series("dots", "Sampled", "muted", x[leaves], y[leaves], size=small, legend=False),
        Series("dots", "Two meet", "ink", x[pairs], y[pairs], size=small),
        *([numbered] if many else []),
        *(Series("label", str(count), "card", x[k], y[k]) for k, count in bursts.items()),
    ]


def _first_leaves(tree: Tree) -> np.ndarray:
    first = np.arange(len(tree.ages))
    for node, parent in enumerate(tree.parents[:-1]):
        first[parent] = min(first[parent], first[node])
    return first


def _backdrop(model: Model, left: float, span: tuple[float, float]) -> list[Series]:
    shape = profile(model, finite=True)
    edges = np.interp(np.negative(_SHADES), -shape.density, shape.position) if shape else [0]
    look = {"alpha": 0.05, "data": False, "legend": False}
    return [upright_band("The front", "muted", (left, edge), span, **look) for edge in edges]


def lineages(tree: Tree) -> Chart:
    """Between its ends, each branch is drawn through its mean places, over ever longer times."""
    model, first = tree.model, _first_leaves(tree)
    now = min(max(0.05 / model.rate, 0.7), tree.root_age / 30)  # Where the log scale starts.
    x, y = tree.positions, np.maximum(tree.ages, now)
    times, places = tree.paths or (np.zeros(0), np.zeros((0, tree.samples)))
    points = []
    for node, parent in enumerate(tree.parents[:-1]):
        passed = (times > y[node]) & (times < y[parent]) & np.isfinite(places[:, first[node]])
        path = np.column_stack([places[passed, first[node]], times[passed]])
        points += [[x[node], y[node]], *path, [x[parent], y[parent]], _GAP]
    reached, ages = np.transpose(points)
    left = min(np.nanmin(reached) - 1, -3 * model.width - 1)
    right = max(np.nanmax(reached), 0.8 * plan_for(model).tip) + model.width + 1
    span = now / 1.25, y[-1] * (y[-1] / now) ** 0.12
    height = y[-1] * (y[-1] / now) ** 0.07
    drawn = [
        *_backdrop(model, left, span),
        Series("thin", "A line of ancestors", "muted", reached, ages, data=False),
        *_mergers(tree, x, y),
        Series("label", "← crowded", "muted", left + 0.14 * (right - left), height),
        Series("label", "sparse tip →", "muted", right - 0.14 * (right - left), height),
    ]
    axes = replace(POSITION, range=(left, right)), replace(AGE, range=span, log=True)
    return _of_tree(tree, "Lineages, traced back", *axes, drawn)


def plain(tree: Tree) -> Chart:
    """Each ancestor stands midway between its children, and a burst is drawn as one merger."""
    counts, y = tree.descendants(), tree.ages.copy()
    is_brief = (tree.branches() <= _instant(tree)) & (y[:-1] > 0)
    for node in np.flatnonzero(is_brief)[::-1]:
        y[node] = y[tree.parents[node]]
    start, free = np.zeros((2, len(y)))
    for node in sorted(range(len(y) - 1), key=lambda k: (-tree.parents[k], -counts[k])):
        parent = tree.parents[node]
        start[node] = free[node] = free[parent]
        free[parent] += counts[node]
    x, spans = start + 1, defaultdict[int, list[float]](list)
    for node, parent in enumerate(tree.parents):
        x[node] = (min(spans[node]) + max(spans[node])) / 2 if spans[node] else x[node]
        spans[parent] += spans[node] if y[node] == y[parent] else [x[node]]
    points = [
        point
        for node, parent in enumerate(tree.parents[:-1])
        for point in ([x[node], y[node]], [x[node], y[parent]], [x[parent], y[parent]], _GAP)
    ]
    across = Axis(
        "sampled", f"The {tree.samples} sampled individuals", range=(0.3, counts[-1] + 0.7)
    )
    kind: Kind = "line" if tree.samples <= 30 else "thin"
    places, ages = np.transpose(points)
    drawn = [
        Series(kind, "", "edge", places, ages, data=False, legend=False),
        *_mergers(tree, x, y),
    ]
    up = replace(AGE, range=(-0.03 * y[-1], 1.09 * y[-1]))
    return _of_tree(tree, "The family tree", across, up, drawn)


def _waiting(found: Genealogy) -> str:
    return "" if found.trees else "No tree yet." if found.provisional else "There is no tree."


def one_of(found: Genealogy, kind: str, number: int = 1) -> Chart:
    """``kind`` is "tree" or "lineages"."""
    if number <= found.trees:
        return (plain if kind == "tree" else lineages)(found.forest[number - 1])
    x = Axis("sampled", "Sampled individuals") if kind == "tree" else POSITION
    y = replace(AGE, log=kind != "tree")
    return Chart("The family tree", x, y, [], _about(found), waiting=_waiting(found) or "Not yet.")


def spectrum(found: Genealogy) -> Chart:
    n, counts = found.samples, np.arange(1, found.samples)
    pairs, many = expected_spectrum(2, n), expected_spectrum(1, n)
    drawn = [
        Series("dashed", "In pairs (Kingman)", FULLY_PUSHED, counts, pairs),
        Series("dashed", "Many at once (Bolthausen–Sznitman)", PULLED, counts, many),
    ]
    floor = many.min() / 2.5
    if found.spectrum:
        ends: Any = (found.spectrum_low, found.spectrum_high) if found.spectrum_low else ()
        shares = np.where(np.array(found.spectrum) > 0, found.spectrum, np.nan)
        drawn.append(
            Series("line" if n > 2 else "dots", "Measured", "measured", counts, shares, *ends)
        )
        if ends:
            low, high = np.maximum(ends, floor / 2)
            drawn.append(replace(interval_band(counts, low, high), legend=False))
    x = Axis("descendants", "How many of the sampled descend from a branch", range=(0.7, n - 0.7))
    y = Axis("share", "Share of the length", range=(floor, 1.05), log=True)
    return Chart("The spectrum", x, y, drawn, _about(found), waiting=_waiting(found))


def conjecture(
    found: Sequence[Genealogy], x: str | None = None, labels: Sequence[str] | None = None
) -> Chart:
    """The fitted coalescents against nu, or another ``x``. Those with no finite nu are left out."""
    if x not in (None, NU):
        return sweeps.against(found, "beta", x, labels)
    trends = trends_of(found, NU, "beta", labels)
    end = max([1.15, *(each.x.max() for each in trends)]) + 0.008
    nus = np.append(1 + (NU_CRITICAL - 1) * np.linspace(0, 1, 60) ** 2, end)
    bottom = min([0.95, *(each.y.min() - 0.03 for each in trends)])
    drawn = [
        upright_band(name, name, span, (bottom, 2.1), alpha=0.12, data=False)
        for name, span in zip(REGIMES, pairwise((0.99, 1, NU_CRITICAL, end)), strict=True)
    ]
    drawn += [
        Series("dashed", "Conjecture, for a huge N", "ink", nus, list(map(beta_of, nus))),
        Series("label", "only ever in pairs (Kingman)", "muted", 0.4 + 0.6 * end + 0.02, 2.05),
        Series(
            "label", "many at once (Bolthausen–Sznitman)", "muted", 0.4 + 0.6 * end + 0.01, 1.04
        ),
    ]
    across = Axis("nu", "Speed ratio ν", range=(0.99, end))
    up = Axis("beta", "Best-fitting Beta coalescent, a", range=(bottom, 2.1))
    drawn += sweeps.dots_of([replace(each, label=each.label or "Measured") for each in trends])
    return Chart("Genealogies against ν", across, up, drawn, sweeps.about_all(found))
