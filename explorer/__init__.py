"""Genetic drift in range expansions. The names in ``__all__`` are public; the rest is internal.

Each loads on first use, so the science needs no plotting library, and the command can take charge
of Ctrl-C before the slow imports.
"""

import sys
from importlib import import_module
from typing import TYPE_CHECKING

from explorer.support import inputs
from explorer.support.version import __version__

sys.modules["explorer.inputs"] = inputs  # Where pickles of earlier releases look for InputError.

if TYPE_CHECKING:
    from explorer.charts.elements import plot
    from explorer.charts.saving import save_plot
    from explorer.dashboard.app import Explorer
    from explorer.inference.results import Expansion, Inference
    from explorer.inference.running import infer
    from explorer.measurements.fitting import Group, Measurements, measure
    from explorer.model import Model
    from explorer.model.typed import FormulaModel
    from explorer.sim.estimation import estimate
    from explorer.sim.fixation.results import Fixation
    from explorer.sim.fixation.running import fixation
    from explorer.sim.genealogy import genealogy
    from explorer.sim.plane.results import Sectors
    from explorer.sim.plane.running import sectors
    from explorer.sim.results import Estimate
    from explorer.sim.simulation import Simulation, simulate
    from explorer.sim.trees.results import Genealogy
    from explorer.sim.trees.tree import Tree
    from explorer.support.inputs import InputError
    from explorer.sweeps.running import sweep
    from explorer.tables.tidy import to_frame
    from explorer.theory.classification import Classification, classify
    from explorer.theory.exact import ExactWave, exact_wave
    from explorer.theory.phase import feedback_for
    from explorer.theory.prediction import Prediction, Profile, predict, profile
    from explorer.theory.wave import Wave, solve_wave

__all__ = [
    "Classification",
    "Estimate",
    "ExactWave",
    "Expansion",
    "Explorer",
    "Fixation",
    "FormulaModel",
    "Genealogy",
    "Group",
    "Inference",
    "InputError",
    "Measurements",
    "Model",
    "Prediction",
    "Profile",
    "Sectors",
    "Simulation",
    "Tree",
    "Wave",
    "__version__",
    "classify",
    "estimate",
    "exact_wave",
    "feedback_for",
    "fixation",
    "genealogy",
    "infer",
    "measure",
    "plot",
    "predict",
    "profile",
    "save_plot",
    "sectors",
    "simulate",
    "solve_wave",
    "sweep",
    "to_frame",
]

_MODULES = {
    "charts.elements": "plot",
    "dashboard.app": "Explorer",
    "charts.saving": "save_plot",
    "tables.tidy": "to_frame",
    "support.inputs": "InputError",
    "inference.results": "Expansion Inference",
    "inference.running": "infer",
    "measurements.fitting": "Group Measurements measure",
    "model": "Model",
    "model.typed": "FormulaModel",
    "sim.estimation": "estimate",
    "sim.fixation.results": "Fixation",
    "sim.fixation.running": "fixation",
    "sim.genealogy": "genealogy",
    "sim.plane.results": "Sectors",
    "sim.plane.running": "sectors",
    "sim.results": "Estimate",
    "sim.simulation": "Simulation simulate",
    "sim.trees.results": "Genealogy",
    "sim.trees.tree": "Tree",
    "sweeps.running": "sweep",
    "theory.classification": "Classification classify",
    "theory.exact": "ExactWave exact_wave",
    "theory.phase": "feedback_for",
    "theory.prediction": "Prediction Profile predict profile",
    "theory.wave": "Wave solve_wave",
}

if not TYPE_CHECKING:  # A type checker would take this as leave for any name at all.

    def __getattr__(name: str) -> object:
        for module, names in _MODULES.items():
            if name in names.split():
                globals()[name] = getattr(import_module(f"explorer.{module}"), name)
                return globals()[name]
        raise AttributeError(f"module 'explorer' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
