"""A model's place on the scale of nu, for laws that have no phase diagram."""

import math

import numpy as np

from explorer.charts.chart import Axis, Chart, Series, about, upright_band
from explorer.model import Model
from explorer.theory.prediction import predict
from explorer.theory.regimes import NU_CRITICAL, REGIMES, alpha_of

_LEFT, _RIGHT, _TOP = 0.9, 1.2, 1.45


def place(model: Model, speed: float | None = None) -> Chart:
    """Where there is no theory, a measured ``speed`` is set against that of the tip alone."""
    theory, edges, drawn = predict(model), (_LEFT, 1, NU_CRITICAL, _RIGHT), []
    for regime, left, right in zip(REGIMES, edges, edges[1:], strict=False):
        drawn += [
            upright_band(regime, regime, (left, right), (-0.1, _TOP), alpha=0.4, legend=False),
            Series("label", regime, "ink", (left + right) / 2, 1.24 if left == 1 else 1.36),
        ]
    nu = np.array([_LEFT, *(1 + (NU_CRITICAL - 1) * np.linspace(0, 1, 40) ** 2), _RIGHT])
    drawn.append(Series("line", "Theory", "ink", nu, list(map(alpha_of, nu)), legend=False))
    if theory.nu:
        spot = min(theory.nu, _RIGHT - 0.012), theory.alpha
        is_shown = spot[0] == theory.nu
        drawn.append(Series("dots", "This model", "measured", *spot, size=12, data=is_shown))
        if not is_shown:
            text = "ν = ∞ →" if math.isinf(theory.nu) else f"ν = {theory.nu:.3g} →"
            drawn.append(Series("label", text, "ink", _RIGHT - 0.045, 0.86))
    elif speed and theory.lattice_speed:
        ratio = speed / theory.lattice_speed
        name = f"Measured: {ratio:.3f} times a pulled front's speed at infinite N"
        x = [min(max(ratio, _LEFT + 0.003), _RIGHT - 0.003)] * 2
        drawn.append(Series("dashed", name, "measured", x, [-0.1, 1.15], data=False))
    return Chart(
        "Its place on the ν scale",
        Axis("nu", "Speed ratio ν", range=(_LEFT, _RIGHT)),
        Axis("alpha", "Power of N in Nₑ", range=(-0.1, _TOP)),
        drawn,
        about(model, "theory"),
        waiting="" if drawn[-1].name != "Theory" else "The theory gives no ν for this law.",
    )
