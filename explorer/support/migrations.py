"""What opens the pickles, results files and links that earlier releases stored.

Nothing else in the package knows an earlier name. The files in ``tests/stored`` test these.
"""

import sys
from collections.abc import Callable, Mapping
from importlib import import_module
from typing import Any

_METHODS = {"ancestry": "lattice"}  # Each stored name, with today's.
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


def current_link(stored: Mapping[str, str]) -> dict[str, str]:
    """The keys of a link, such as one in a lesson, with today's values."""
    return {key: current_method(text) if key == "method" else text for key, text in stored.items()}


def sweep_seeds(used: int, step: int) -> list[int]:
    """The seeds that a sweep may have had, if a row that is ``step`` further on ``used`` this one.

    Version 0.1 gave a repeated row the sweep's own seed, with no step.
    """
    return [seed for seed in (used - step, used) if seed >= 0]
