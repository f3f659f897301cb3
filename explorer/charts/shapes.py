"""Along a front: its density, where its ancestors live and where its drift happens."""

from dataclasses import replace
from typing import Any

import numpy as np

from explorer.charts.chart import Axis, Chart, Series, Span, about
from explorer.charts.runs import DENSITY, POSITION, view_of
from explorer.model import Model
from explorer.support.version import __version__
from explorer.theory.exact import ExactWave
from explorer.theory.prediction import Profile, predict, profile
from explorer.theory.wave import Wave, solve_wave

_QUANTITIES = {
    "density": ("The front's profile", DENSITY),
    "ancestors": ("Where the ancestors live", Axis("ancestors", "Fixation chance P")),
    "drift": ("Where the drift happens", Axis("drift", "Share of the drift")),
}


def _span_of(shape: Profile | Wave) -> Span:
    """From a nearly full bulk to where the tip and its ancestors have died away."""
    shown = (shape.density < 0.995) & (shape.density > 0.002)
    for values in shape.ancestors, shape.drift:
        if values is not None:
            shown |= (values > 0.01 * values.max()) & (shape.density > 1e-12)
    left, right = shape.position[shown][[0, -1]]
    return left, right + 0.1 * (right - left)


def _chart(
    name: str, shape: Profile | Wave | None, x: Axis, drawn: list[Series], how: dict[str, Any],
    label: str = "Theory",
) -> Chart:  # fmt: skip
    """``drawn`` is what was measured, if anything."""
    (title, y), (left, right) = _QUANTITIES[name], x.range or (0, 1)
    z = np.linspace(left, right, 300)

    def read(values: np.ndarray) -> np.ndarray:
        return np.interp(z, shape.position if shape else z, values, right=0)

    if shape and (values := getattr(shape, name)) is not None:
        line = Series("line", label, "measured", z, read(values))
        is_alone = how["method"] == "theory"
        drawn = [*drawn, line if is_alone else replace(line, kind="dashed", color="ink")]
    if not drawn:
        reason = "The theory gives none for this front." if shape else "The theory does not apply."
        return Chart(title, x, y, [], how, waiting=reason)
    if name != "density":
        peak = max(each.y.max(initial=1e-9) for each in drawn)
        y = replace(y, range=(0, 1.18 * peak))
        if shape:
            ends = 0 * z, 1.1 * peak * read(shape.density)
            drawn.append(
                Series("band", "The front's shape", "muted", z, None, *ends, alpha=0.16, data=False)
            )
    return Chart(title, x, y, drawn, how)


def of_shape(shape: Profile | Wave, name: str) -> Chart:
    """``name`` is "density", "ancestors" or "drift"."""
    x = replace(POSITION, range=_span_of(shape), unit="demes" if isinstance(shape, Profile) else "")
    return _chart(name, shape, x, [], {"method": "theory", "version": __version__})


def of_exact(exact: ExactWave, name: str) -> Chart:
    return of_shape(solve_wave(exact.diffusion, exact.growth), name)


def of_model(
    model: Model,
    name: str,
    measured: tuple[np.ndarray, np.ndarray] | None = None,
    how: dict[str, Any] | None = None,
) -> Chart:
    """The theory at the model's N, under the ``measured`` positions and values if there are any."""
    span, drawn = view_of(model), []
    if measured:
        shown = (measured[0] >= span[0]) & (measured[0] <= span[1])
        z, values = (each[shown] for each in measured)
        drawn = [Series("dots", "Measured", "measured", z, values, size=4)]
    rough = name != "density" and predict(model).asymptotic is not None
    label, x = "Theory (rough at the tip)" if rough else "Theory", replace(POSITION, range=span)
    return _chart(name, profile(model, finite=True), x, drawn, how or about(model, "theory"), label)
