"""The phase diagram over (A, B)."""

import math
from typing import Any

import numpy as np

from explorer.dashboard.charts import Series, series
from explorer.dashboard.outbox import Outbox
from explorer.dashboard.playback import packed
from explorer.dashboard.room import Claim, Once
from explorer.dashboard.visit import Visit
from explorer.model import PARAMETERS
from explorer.theory.phase import Isoclines, NuGrid, isoclines, lowest_A, nu_grid
from explorer.theory.regimes import NU_CRITICAL, REGIMES

_A, _B = PARAMETERS["A"], PARAMETERS["B"]
_CLOSE_UP = 6.0, 8.0  # The largest A and B shown while everything of interest lies within them.


def _label(text: str, x: float, y: float, angle: float = 0, color: str = "ink") -> Series:
    return series(text, "label", color, [x], [y], text=text, angle=angle)


def _regions(curves: Isoclines, b: float) -> list[Series]:
    transitions = [curves[level] for level in (1, NU_CRITICAL)]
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


def _isoclines(curves: Isoclines, right: float, top: float) -> list[Series]:
    """The curves and the regimes' names, labelled where they cross the view's diagonal."""
    size = np.array([right - _A.low, top - _B.low])

    def crossing(curve: np.ndarray, lean: float) -> tuple[np.ndarray, float]:
        across, up = ((curve - [_A.low, _B.low]) / size).T
        k = int(np.clip(np.argmin(abs(up - lean * across)), 1, len(curve) - 2))
        return curve[k], math.atan2(up[k + 1] - up[k - 1], across[k + 1] - across[k - 1])

    drawn = []
    for level, curve in curves.items():
        if len(curve) > 2:
            kind = "line" if level <= NU_CRITICAL else "thin"
            drawn.append(series(f"ν = {level:.3g}", kind, "muted", *curve.T, legend=False))
            if level > NU_CRITICAL:
                spot, angle = crossing(curve, 0.75)
                x, y = spot + 0.025 * size * [-math.sin(angle), math.cos(angle)]
                if x < right - 0.06 * size[0] and y < top - 0.06 * size[1]:
                    drawn.append(_label(f"ν = {level:g}", x, y, angle, "muted"))
    (inner, angle), (outer, _) = (crossing(curves[nu], 1.2) for nu in (1, NU_CRITICAL))
    middle, foot = (inner + outer) / 2, curves[1][-1, 0]
    return [
        *drawn,
        _label("pulled", (_A.low + foot) / 2.2, _B.low + 0.04 * size[1]),
        _label("semi-pushed", middle[0], middle[1], angle),
        _label("fully-pushed", _A.low + 0.45 * size[0], _B.low + 0.8 * size[1]),
    ]


class PhaseChart:
    """The curves are drawn at once. The values for hovering take longer, and follow."""

    def __init__(self, name: str, visit: Visit, *, crowded: bool = False) -> None:
        """A ``crowded`` one names its regimes in the legend, where no point can lie under them."""
        self._name, self._visit, self._crowded = name, visit, crowded
        self._grid: Claim[Once[NuGrid]] | None = None

    def draw(self, out: Outbox, b: float, extra: list[Series], about: dict[str, Any]) -> None:
        """The diagram for ``b``, with ``extra`` on top and in view."""
        visit, name = self._visit, self._name
        self._grid = visit.room.claim(
            self._grid, ("nu", b), lambda: Once(lambda: nu_grid(b)), visit.is_watching
        )
        grid = self._grid.job.value
        if not out.changed(name, b, about, extra, grid is None):
            return
        curves, (right, top) = isoclines(b), _CLOSE_UP
        spots = [(curves[NU_CRITICAL][-1, 0], 0)]
        for each in extra:
            reach = max if each["kind"] == "dots" else min
            spots.append((reach(each["x"]), reach(each["y"])))
        if any(right < A or top < B for A, B in spots):
            right, top = _A.high, _B.high
        image: dict[str, Any] = {}
        if grid is not None:
            image = {"name": "ν", "hover": True, "shape": grid.nu.shape, "step": 0.1}
            image |= {"x": grid.A[0], "y": grid.B[0]}
            if out.changed((name, "values"), b):  # The browser keeps them.
                image["values"] = packed(grid.nu)
        drawn = _regions(curves, b) + _isoclines(curves, right, top)
        if self._crowded:
            drawn = [s | {"legend": s["kind"] == "band"} for s in drawn if s["kind"] != "label"]
        out.chart(
            name,
            drawn + extra,
            x="Dispersal feedback A",
            y="Growth feedback B",
            x_range=(_A.low, right),
            y_range=(_B.low, top),
            image=image,
            about=about,
        )
