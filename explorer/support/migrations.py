"""What opens the pickles, results files and links that earlier releases stored.

Nothing else in the package knows an earlier name. The files in ``tests/stored`` test these.
"""

import sys
from collections.abc import Callable, Mapping
from importlib import import_module
from typing import Any

from explorer.support.assets import scenes

_METHODS = {"ancestry": "lattice"}  # Each stored name, with today's.
_EXPERIMENT_KEYS = {"experiment", "setting", "vary", "start", "stop"}
_EXPERIMENT_QUANTITIES = {"ne", "collapsed", "wandering"}
_EXPERIMENT_PICTURES = {"experiments", "experiment", "marks", "map-ne", "map-exponent", "betas"}
_NU_CUTS = {"along-A": "upper", "along-B": "lower"}  # Charts of Predictions, now of the Diagram.
_COLONY_CHARTS = {"colony-decay", "colony-sectors"}  # The Map has the colony's picture alone.
# Each module that pickles name a class in, with the modules that hold those classes today.
_MOVED = {
    "explorer.sim.estimation": {"Interrupted": "explorer.jobs.waiting"},
    # Pickles also name Group and Measurements in explorer.measurements.fitting, which uses them.
    "explorer.measurements.reading": {"Course": "explorer.measurements.contents"},
}


def restore_modules() -> None:
    """Pickles of ``InputError`` name a module that has since moved."""
    sys.modules["explorer.inputs"] = import_module("explorer.support.inputs")


def moved_from(module: str) -> Callable[[str], Any]:
    """A ``__getattr__`` for a module, with which pickle finds the classes that have left it."""

    def find(name: str) -> Any:
        if name not in _MOVED[module]:
            raise AttributeError(f"module {module!r} has no attribute {name!r}")
        return getattr(import_module(_MOVED[module][name]), name)

    return find


def current_method(stored: str) -> str:
    return _METHODS.get(stored, stored)


def fingerprinted_method(method: str) -> str:
    """A sweep's fingerprint keeps a method's first name, so that a stored sweep is still known."""
    return next((stored for stored, name in _METHODS.items() if name == method), method)


def current_fields(kind: str, stored: Mapping[str, Any]) -> dict[str, Any]:
    """The fields of a pickled result of the class called ``kind``, under today's names."""
    fields = dict(stored)
    if "method" in fields:
        fields["method"] = current_method(fields["method"])
    if kind == "Prediction" and "ne_limit" not in fields:
        fields["ne_limit"] = fields.pop("ne")
        for name in "ne", "ne_low", "ne_high":
            fields[name] = fields.pop(f"finite_{name}", None)
    return fields


def _experiment_scene(stored: Mapping[str, str]) -> dict[str, str]:
    """What stands for a link to the view Experiments."""
    name = stored.get("experiment", "fig2")
    others = {
        "map": {"shading": "ne", "measure": "map"},
        "genealogies": {"tab": "genealogy"},
        "own": {"upper_x": stored.get("vary", "N")},
    }
    if name in scenes():
        return {
            "tab": "diagram",
            **scenes()[name],
            "migration": "",
            "growth": "",
            "measure": "upper",
        }
    return {"tab": "diagram"} | others.get(name, {})


def current_link(stored: Mapping[str, str]) -> dict[str, str]:
    """The keys of a link, such as one in a lesson, with today's values."""
    link = {key: text for key, text in stored.items() if key not in _EXPERIMENT_KEYS}
    if link.get("measure") in _EXPERIMENT_QUANTITIES:
        del link["measure"]
    if "method" in link:
        link["method"] = current_method(link["method"])
    shown = set(link.get("show", "").replace(",", " ").split())
    if link.get("tab") == "experiments" or shown & _EXPERIMENT_PICTURES:
        link |= _experiment_scene(stored) | ({"show": "view"} if shown else {})
    elif shown & _COLONY_CHARTS:
        link["show"] = ",".join(sorted(shown - _COLONY_CHARTS)) or "view"
        link["tab"] = "plane"
    elif shown & _NU_CUTS.keys():
        link |= {"upper": "nu", "upper_x": "A", "lower": "nu", "lower_x": "B"}
        link["show"] = ",".join(cut for old, cut in _NU_CUTS.items() if old in shown)
    return link


def sweep_seeds(used: int, step: int) -> list[int]:
    """The seeds that a sweep may have had, if a row that is ``step`` further on ``used`` this one.

    Version 0.1 gave a repeated row the sweep's own seed, with no step.
    """
    return [seed for seed in (used - step, used) if seed >= 0]
