"""A model's two laws, and nu along each feedback."""

import math

import numpy as np

from explorer.charts.chart import Axis, Chart, Series, about, upright_band
from explorer.model import PARAMETERS, Model
from explorer.model.typed import FormulaModel
from explorer.theory.phase import isoclines, lowest_A, nu_at
from explorer.theory.prediction import predict
from explorer.theory.regimes import NU_CRITICAL, REGIMES

_RHO = np.linspace(0, 1, 101)
_DENSITY = Axis("density", "Density ρ")


def _law(model: Model, title: str, name: str, label: str, values: np.ndarray) -> Chart:
    drawn = Series("line", label, "measured", _RHO, values, legend=False)
    y = Axis(name, label, range=(1.15 * min(values.min(), 0), 1.15 * values.max() or 1e-3))
    return Chart(title, _DENSITY, y, [drawn], about(model, "theory"))


def migration(model: Model) -> Chart:
    return _law(model, "Dispersal m(ρ)", "migration", "Chance of leaving", model.migration(_RHO))


def growth(model: Model) -> Chart:
    return _law(model, "Growth r(ρ)", "growth", "Growth per generation", model.growth(_RHO))


def both(model: Model) -> Chart:
    m, r = model.migration(_RHO), model.growth(_RHO)
    units = (m[0], r[0]) if model.fisher_speed else (m.max() or 1, abs(r).max() or 1)
    drawn = [
        Series("line", "Dispersal m(ρ)", "measured", _RHO, m / units[0]),
        Series("dashed", "Growth r(ρ)", "measured", _RHO, r / units[1]),
    ]
    y = Axis(
        "relative_rate", f"Relative to {'an empty deme' if model.fisher_speed else 'its most'}"
    )
    return Chart("The two laws", _DENSITY, y, drawn, about(model, "theory"))


def _along(model: Model, name: str) -> list[Series]:
    limits = PARAMETERS[name]
    curves = [isoclines(model.b)[level].T for level in (1, NU_CRITICAL)]
    if name == "A":
        low, turns = lowest_A(model.b), [np.interp(-model.B, -B, A) for A, B in curves]
    else:
        low, turns = limits.low, [np.interp(model.A, A, B) for A, B in curves]
    high = min(max(2 * turns[1], getattr(model, name) + 1, 3), limits.high)
    x = np.linspace(low, high, 60)
    nu = nu_at(x, model.b, model.B) if name == "A" else nu_at(model.A, model.b, x)
    top, edges, drawn = max(nu.max(), 1.1) + 0.03, [low, *turns, high], []
    for regime, left, right in zip(REGIMES, edges, edges[1:], strict=False):
        if right > left + 1e-3:
            across = left + min((right - left) / 2, (high - low) / 12)
            up = top - 0.38 * (top - 1)  # Above the rising curve.
            drawn += [
                upright_band(regime, regime, (left, right), (0.97, top), alpha=0.35, legend=False),
                Series("label", regime, "ink", across, up, angle=math.pi / 2),
            ]
    drawn.append(Series("line", "ν", "ink", x, nu, legend=False))
    if here := predict(model).nu:
        spot = getattr(model, name), here
        drawn.append(Series("dots", "This model", "measured", *spot, size=9, legend=False))
    return drawn


def along(model: Model, name: str) -> Chart:
    """nu along A or B, over the regimes that its two transitions divide."""
    is_typed = isinstance(model, FormulaModel)
    drawn = _along(model, name) if not is_typed and (name == "A" or model.has_continuum) else []
    reason = "This is for the built-in laws." if is_typed else "The theory does not apply."
    return Chart(
        f"ν along {name}",
        Axis(name, f"{PARAMETERS[name].label} {name}"),
        Axis("nu", "Speed ratio ν"),
        drawn,
        about(model, "theory"),
        waiting="" if drawn else reason,
    )
