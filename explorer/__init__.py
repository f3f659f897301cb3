"""Genetic drift in range expansions. The names in ``__all__`` are public; the rest is internal."""

from explorer.inputs import InputError
from explorer.model import Model
from explorer.sim.estimation import estimate
from explorer.sim.results import Estimate
from explorer.sim.simulation import Simulation, simulate
from explorer.sweeps.running import sweep
from explorer.theory.classification import Classification, classify
from explorer.theory.exact import ExactWave, exact_wave
from explorer.theory.phase import feedback_for
from explorer.theory.prediction import Prediction, Profile, predict, profile
from explorer.theory.wave import Wave, solve_wave
from explorer.version import __version__

__all__ = [
    "Classification",
    "Estimate",
    "ExactWave",
    "InputError",
    "Model",
    "Prediction",
    "Profile",
    "Simulation",
    "Wave",
    "__version__",
    "classify",
    "estimate",
    "exact_wave",
    "feedback_for",
    "predict",
    "profile",
    "simulate",
    "solve_wave",
    "sweep",
]
