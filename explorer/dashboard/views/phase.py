"""The phase diagram over (A, B)."""

import math
from typing import Any

import numpy as np

from explorer.dashboard.charts import Series, series
from explorer.dashboard.outbox import Outbox
from explorer.dashboard.playback import packed
from explorer.dashboard.visit import Visit
from explorer.model import PARAMETERS
from explorer.theory.phase import PhaseDiagram, lowest_A
from explorer.theory.regimes import NU_CRITICAL, REGIMES

_A, _B = PARAMETERS["A"], PARAMETERS["B"]
_CLOSE_UP = 6, 8  # The largest A and B shown while everything of interest lies within them.


def _label(text: str, x: float, y: float, angle: float = 0, color: str = "ink") -> Series:
    return series(text, "label", color, [x], [y], text=text, angle=angle)


def _regions(diagram: PhaseDiagram, b: float) -> list[Series]:
    transitions = [diagram.isoclines[level] for level in (1, NU_CRITICAL)]
    A = np.unique(np.concatenate([[lowest_A(b), _A.high], *(c[:, 0] for c in transitions)]))
    edges = [_B.low + 0 * A, *(np.interp(A, *curve.T) for curve in transitions), _B.high + 0 * A]
    drawn = [
        series(regime, "band", regime, A, low=low, high=high, alpha=0.4, legend=False)
        for regime, low, high in zip(REGIMES, edges, edges[1:], strict=False)
    ]
    rungs = np.arange(_B.low - 0.6, _B.high, 0.3)
    x = np.tile([_A.low, lowest_A(b), np.nan], len(rungs))
    y = (rungs[:, None] + [0, 1.3 * (lowest_A(b) - _A.low), 0]).ravel()
    return [*drawn, series("no theory", "thin", "muted", x, y, legend=False)]


def _isoclines(diagram: PhaseDiagram, right: float, top: float) -> list[Series]:
    """The curves and the regimes' names, labelled where they cross the view's diagonal."""
    size = np.array([right - _A.low, top - _B.low])

    def crossing(curve: np.ndarray, lean: float) -> tuple[np.ndarray, float]:
        across, up = ((curve - [_A.low, _B.low]) / size).T
        k = int(np.clip(np.argmin(abs(up - lean * across)), 1, len(curve) - 2))
        return curve[k], math.atan2(up[k + 1] - up[k - 1], across[k + 1] - across[k - 1])

    drawn = []
    for level, curve in diagram.isoclines.items():
        if len(curve) > 2:
            kind = "line" if level <= NU_CRITICAL else "thin"
            drawn.append(series(f"ν = {level:.3g}", kind, "muted", *curve.T, legend=False))
            if level > NU_CRITICAL:
                spot, angle = crossing(curve, 0.75)
                x, y = spot + 0.025 * size * [-math.sin(angle), math.cos(angle)]
                if x < right - 0.06 * size[0] and y < top - 0.06 * size[1]:
                    drawn.append(_label(f"ν = {level:g}", x, y, angle, "muted"))
    (inner, angle), (outer, _) = (crossing(diagram.isoclines[nu], 1.2) for nu in (1, NU_CRITICAL))
    foot = diagram.isoclines[1][-1, 0]
    return [
        *drawn,
        _label("pulled", (_A.low + foot) / 2.2, _B.low + 0.04 * size[1]),
        _label("semi-pushed", *(inner + outer) / 2, angle),
        _label("fully-pushed", _A.low + 0.45 * size[0], _B.low + 0.8 * size[1]),
    ]


def draw_phase(
    out: Outbox,
    name: str,
    visit: Visit,
    extra: list[Series],
    about: dict[str, Any],
    *,
    b: float | None = None,
) -> None:
    """The diagram with ``extra`` on top: for ``b``, or with a marker on the current model."""
    state, diagram = visit.state, visit.diagram(b).value
    here = [] if b else [(state.A, state.B)]
    b = b or state.b
    if diagram is None:
        out.extra("soon", True)
    if not out.changed(name, about, extra, diagram is None):
        return
    drawn: list[Series] = []
    image: dict[str, Any] = {}
    right, top = _CLOSE_UP
    if diagram is not None:
        spots = [*here, *((min(each["x"]), min(each["y"])) for each in extra)]
        spots += [(max(each["x"]), max(each["y"])) for each in extra if each["kind"] == "dots"]
        spots.append((diagram.isoclines[NU_CRITICAL][-1, 0], 0))
        if any(right < A or top < B for A, B in spots):
            right, top = _A.high, _B.high
        drawn = _regions(diagram, b) + _isoclines(diagram, right, top) + extra
        ring = {"marker": "circle_dot", "size": 14, "hollow": True, "legend": False}
        drawn += [series("Current model", "dots", "ink", [A], [B], **ring) for A, B in here]
        # The browser keeps the values for hovering until b changes.
        image = {"name": "ν", "hover": True, "shape": diagram.nu.shape, "step": 0.1}
        image |= {"x": diagram.A[0], "y": diagram.B[0]}
        if out.changed((name, "values"), b):
            image["values"] = packed(diagram.nu)
    out.chart(
        name,
        drawn,
        x="Dispersal feedback A",
        y="Growth feedback B",
        x_range=(_A.low, right),
        y_range=(_B.low, top),
        image=image,
        about=about,
        waiting="Solving…" if diagram is None else "",
    )
