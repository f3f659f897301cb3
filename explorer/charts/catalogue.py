"""Which charts each result has. The first is the default."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from explorer.charts import (
    estimates,
    inferred,
    laws,
    measured,
    phase,
    plane,
    runs,
    selection,
    shapes,
    sweeps,
    trees,
)
from explorer.charts.chart import Chart
from explorer.inference.results import Expansion, Inference
from explorer.measurements.fitting import Group, Measurements
from explorer.model import Model
from explorer.sim.fixation.results import Fixation
from explorer.sim.plane.results import Sectors
from explorer.sim.results import Estimate
from explorer.sim.simulation import Simulation
from explorer.sim.trees.results import Genealogy
from explorer.sim.trees.tree import Tree
from explorer.support.choices import QUANTITIES
from explorer.support.inputs import InputError, check_choice
from explorer.theory.exact import ExactWave
from explorer.theory.prediction import Profile
from explorer.theory.wave import Wave, solve_wave

_ALONG_FRONT = {"profile": "density", "ancestors": "ancestors", "drift": "drift"}


def _of_run(chart: Callable[[runs.Recording], Chart]) -> Callable[[Simulation], Chart]:
    return lambda simulation: chart(runs.Recording.of(simulation))


def _of_exact(chart: Callable[[Wave], Chart]) -> Callable[[ExactWave], Chart]:
    return lambda exact: chart(solve_wave(exact.diffusion, exact.growth))


def _of_groups(chart: Callable[[inferred.Groups], Chart]) -> Callable[[Any], Chart]:
    return lambda found: chart(found.groups if isinstance(found, Inference) else [found])


def _places(found: Sequence[Estimate]) -> Chart:
    if chart := phase.places([each.model for each in found]):
        return chart
    raise InputError("A phase diagram holds for the built-in laws with one b, unlike these points.")


_OF_SHAPE = {kind: partial(shapes.of_shape, name=name) for kind, name in _ALONG_FRONT.items()}
CHARTS: dict[type, dict[str, Callable[[Any], Chart]]] = {
    Model: {
        "phase": phase.place,
        "laws": laws.both,
        "migration": laws.migration,
        "growth": laws.growth,
        **{f"along-{name}": partial(laws.along, name=name) for name in "AB"},
        **{kind: partial(shapes.of_model, name=name) for kind, name in _ALONG_FRONT.items()},
    },
    Profile: {**_OF_SHAPE},
    Wave: {**_OF_SHAPE},
    ExactWave: {kind: _of_exact(chart) for kind, chart in _OF_SHAPE.items()},
    Simulation: {
        chart.__name__: _of_run(chart)
        for chart in (runs.front, runs.history, runs.tip, runs.share, runs.decay, runs.travel)
    },
    Estimate: {
        "convergence": estimates.convergence,
        "decay": estimates.decay,
        **{name: partial(estimates.along_front, name=name) for name in ("ancestors", "drift")},
        "travel": estimates.travel,
        "spread": estimates.spread,
    },
    Genealogy: {
        "spectrum": trees.spectrum,
        **{name: partial(trees.one_of, kind=name) for name in ("tree", "lineages")},
    },
    Fixation: {"chance": lambda found: selection.chances([found])},
    Sectors: {
        "picture": plane.picture_of,
        "decay": partial(plane.course, name="heterozygosity"),
        "sectors": partial(plane.course, name="sectors"),
        "travel": partial(plane.course, name="position"),
    },
    Tree: {"tree": trees.plain, "lineages": trees.lineages},
    Measurements: {
        name: partial(measured.of_table, quantity=name) for name in ("fit", *QUANTITIES)
    },
    Group: {name: partial(measured.of_group, quantity=name) for name in ("fit", *QUANTITIES)},
    Inference: {kind: _of_groups(chart) for kind, chart in inferred.KINDS.items()},
    Expansion: {kind: _of_groups(chart) for kind, chart in inferred.KINDS.items()},
    list: {
        **{
            name: partial(sweeps.points, quantity=name) for name in ("ne", "collapsed", "wandering")
        },
        "phase": _places,
    },
}


def _charts_of(result: object) -> dict[str, Callable[[Any], Chart]]:
    if isinstance(result, list | tuple):
        if result and all(isinstance(each, Genealogy) for each in result):
            return {"beta": trees.conjecture}
        if result and all(isinstance(each, Fixation) for each in result):
            return {"chance": selection.chances}
        if result and all(isinstance(each, Estimate) for each in result):
            return CHARTS[list]
        raise InputError(
            "A list to plot must hold estimates, genealogies or fixations. Overlay others with *."
        )
    for subject, charts in CHARTS.items():
        if isinstance(result, subject):
            return charts
    known = ", ".join(subject.__name__ for subject in CHARTS)
    raise InputError(f"{type(result).__name__} has no plot; these have: {known} of Estimate.")


def kind_of(result: object, kind: str | None = None) -> str:
    """``kind`` if the result has such a chart, or for None its default."""
    kinds = list(_charts_of(result))
    return check_choice("kind", kinds[0] if kind is None else kind, kinds)


def chart_of(result: object, kind: str | None = None) -> Chart:
    return _charts_of(result)[kind_of(result, kind)](result)
