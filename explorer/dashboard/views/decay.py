"""The estimate converging, and H(t) with the decay that it implies."""

from typing import Any

import numpy as np

from explorer.dashboard.charts import Series, series
from explorer.dashboard.outbox import Outbox
from explorer.sim.ensemble import Ensemble
from explorer.sim.results import Estimate
from explorer.theory.prediction import predict

WAITING = "Waiting for replicates…"
TIME = "Time (generations)"


def draw_convergence(out: Outbox, ensemble: Ensemble, about: dict[str, Any]) -> None:
    drawn, span = [], None
    if history := ensemble.history:
        count, ne, low, high = np.array(history).T
        drawn = [
            series("Estimate", "line", "ink", count, ne, low=low, high=high),
            series("95%", "band", "muted", count, low=low, high=high, alpha=0.3, data=False),
        ]
        # The first few intervals are huge, and would flatten the rest.
        later = slice(len(count) // 5, None)
        bottom, top = low[later].min(), min(high[later].max(), 3 * ne[-1])
        if theory := predict(ensemble.estimate.model).ne:
            drawn.append(series("Theory", "dashed", "ink", count[[0, -1]], [theory, theory]))
            bottom, top = min(bottom, theory), max(top, theory)
        span = max(bottom - 0.15 * (top - bottom), 0), top + 0.15 * (top - bottom)
    out.chart(
        "convergence",
        drawn,
        x="Replicates",
        y="Nₑ (generations)",
        y_range=span,
        about=about,
        waiting="" if drawn else WAITING,
    )


def decay_series(found: Estimate, name: str, color: str) -> list[Series]:
    """H(t), and exp(-t / N_e) laid over the times that N_e was read from."""
    curves = found.curves
    if curves is None:
        return []
    every = len(curves.time) // 200 + 1
    time, diversity = curves.time[::every], curves.heterozygosity[::every]
    drawn = [series(name, "line", color, time, diversity)]
    if found.ne and curves.window:
        inside = (time >= curves.window[0]) & (time <= curves.window[1]) & (diversity > 0)
        if inside.any():
            level = np.mean(np.log(diversity[inside]) + time[inside] / found.ne)
            line = np.exp(level - time[inside] / found.ne)
            drawn.append(series("exp(−t / Nₑ)", "dashed", "ink", time[inside], line))
    return drawn


def draw_decay(out: Outbox, name: str, drawn: list[Series], about: dict[str, Any]) -> None:
    out.chart(
        name,
        drawn,
        x=TIME,
        y="Heterozygosity H",
        # A fixed scale, on which a front that keeps its diversity looks as flat as it is.
        y_range=None if about["method"] == "fit" else (0, 0.52),
        logy=about["method"] == "fit",
        about=about,
        waiting="" if drawn else WAITING,
    )
