"""What ``assets/scripts/theory.js`` needs, to make the predictions of the built-in laws."""

from functools import cache
from typing import Any

from explorer.model import LAWS, PARAMETERS, STORED
from explorer.sim.maps.drawn import scenes
from explorer.support.version import __version__
from explorer.theory.finite import TIP_LOSS
from explorer.theory.headcount import BULK
from explorer.theory.regimes import NU_CRITICAL
from explorer.theory.surface import browser_surface


def _declared(name: str) -> dict[str, Any]:
    each = PARAMETERS[name]
    limits = {"low": each.low, "high": each.high, "log": each.logarithmic}
    return {"label": each.label, "initial": each.default, **limits}


@cache
def browser_theory() -> dict[str, Any]:
    return {
        "parameters": {name: _declared(name) for name in STORED},
        "laws": LAWS,
        "criticalNu": NU_CRITICAL,
        "tipLoss": TIP_LOSS,
        "maps": scenes(),
        "bulk": BULK,
        "surface": browser_surface(),
        "version": __version__,
    }
