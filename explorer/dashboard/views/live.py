"""The still parts of the live charts, and what is said about a run. The browser adds the motion."""

from typing import Any

import numpy as np

from explorer.dashboard.charts import Series, series
from explorer.dashboard.markup import button, figure, notice
from explorer.dashboard.outbox import Outbox
from explorer.dashboard.visit import Visit
from explorer.formatting import digits
from explorer.model import Model
from explorer.sim.plan import plan_for
from explorer.sim.surfing import chance_of
from explorer.theory.prediction import profile

POSITION = "Distance from the front (demes)"
CLOCK = '<p class="clock">generation <span class="readout-generation" data-generation>0</span></p>'


def front_figure(name: str, title: str, *, which: int = 0, clock: bool = False) -> str:
    news = f'<div class="news" role="status" data-html="news-{which}"></div>'
    return figure(name, title, "front", live=f"front {which}", overlay=CLOCK * clock, footer=news)


def view_of(*models: Model) -> tuple[float, float]:
    """The stretch of habitat that shows each of these fronts whole."""
    plans = list(map(plan_for, models))
    behind = max(plan.scenery for plan in plans)
    return -0.8 * behind, max(0.3 * behind, *(0.85 * plan.tip for plan in plans)) + 2


def theory_profile(model: Model, span: tuple[float, float], scale: float = 1) -> list[Series]:
    shape, z = profile(model, finite=True), np.linspace(*span, 150)
    if shape is None:
        return []
    return [series("Theory (mean)", "dashed", "ink", z, scale * shape.at(shape.density, z))]


def draw_front(
    out: Outbox, name: str, model: Model, about: dict[str, Any], span: tuple[float, float]
) -> None:
    if out.changed(name, about, span):
        out.chart(
            name,
            theory_profile(model, span),
            x=POSITION,
            y="Density ρ = n / N",
            x_range=span,
            y_range=(0, 1.08),
            about=about,
        )


def _chance(visit: Visit, spot: float) -> str:
    """From the measured ancestors where there are any, since they know about finite N."""
    model, found = visit.state.model, visit.ensembles()[0].estimate
    sources: tuple[Any, ...] = found.replicates >= 3 and found.curves, profile(model, finite=True)
    for source in sources:
        if source and source.ancestors is not None and source.ancestors.any():
            chance = chance_of(model, spot, source.position, source.ancestors)
            text = "under 0.1" if chance < 0.001 else digits(100 * chance, 2 if chance > 0.1 else 1)
            return f" Its predicted chance of taking over: <b>{text}%</b>."
    return ""


def tell_news(out: Outbox, visit: Visit, which: int = 0) -> None:
    """What has become of the alleles or of the mark."""
    playback = visit.playback
    fixed, mark = playback.fixation(which), playback.mark if which == 0 else None
    if mark:
        fate = f"The mark (blue) is on {mark.count:,} individual{'s' * (mark.count > 1)}."
        if fixed:
            fate = "The mark took over the front!" if fixed[1] == 1 else "The mark fell behind."
        text = fate + _chance(visit, mark.spot)
    elif fixed:
        text = f"Allele {fixed[1]} has taken over: it fixed by generation {fixed[0]:,}."
    else:
        text = ""
    again = button("recolour", "Colour afresh", primary=bool(fixed))
    out.html(f"news-{which}", text and notice(f"<span>{text}</span>{again}"))
