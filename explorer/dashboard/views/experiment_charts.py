"""An experiment's points as a chart and as a table of exponents."""

from collections.abc import Sequence
from html import escape
from typing import Any

import numpy as np

from explorer.dashboard import charts
from explorer.dashboard.markup import MARKERS, badge, help_for, table
from explorer.dashboard.outbox import Outbox
from explorer.model import PARAMETERS, Model
from explorer.sweeps.scaling import Series
from explorer.theory.prediction import predict
from explorer.theory.regimes import PULLED

_SHAPES = ("circle", "triangle", "square", "diamond", "inverted_triangle", "star", "plus", "hex")
_GLYPHS = dict(zip(_SHAPES, "●▲■◆▼★✚⬢", strict=True))
_LABELS = {
    "ne": "Nₑ (generations)",
    "collapsed": "Nₑ, relative to the smallest N",
    "wandering": "1 / Df (generations per deme²)",
}


def _regime(model: Model) -> str:
    return predict(model).regime or "ink"


def _shapes(groups: Sequence[Series]) -> list[str]:
    """A marker for each series, different from the others in its regime."""
    regimes = [_regime(group.models[0]) for group in groups]
    return [_SHAPES[regimes[:k].count(regime) % len(_SHAPES)] for k, regime in enumerate(regimes)]


def draw_points(
    out: Outbox,
    groups: Sequence[Series],
    along: str,
    planned: Sequence[Model],
    measure: str,
    about: dict[str, Any],
    waiting: str,
) -> None:
    drawn = []
    names: dict[str, list[np.ndarray]] = {}
    for group, shape in zip(groups, _shapes(groups), strict=True):
        anchored = group.anchored_law(min(each.x[0] for each in groups)) if along == "N" else None
        y = group.y / (anchored[1] if anchored and measure == "collapsed" else 1)
        regimes = np.array([_regime(model) for model in group.models])
        if anchored:
            law = anchored[0] * (1 if measure == "collapsed" else anchored[1])
            drawn.append(
                charts.series("Theory's slope", "thin", regimes[0], group.x, law, key="ink")
            )
            # Markers tell the series apart here, so the regimes are named beside their lines.
            names.setdefault(regimes[0], []).append(np.log([group.x[-2:], law[-2:]]).mean(axis=1))
        else:
            drawn.append(
                charts.series(group.label, "thin", "muted", group.x, y[:, 0], legend=False)
            )
        for regime in dict.fromkeys(regimes):
            chosen = regimes == regime
            value, low, high = y[chosen].T
            drawn.append(
                charts.series(
                    regime if regime in MARKERS else "no theory",
                    "dots",
                    regime,
                    group.x[chosen],
                    value,
                    low=low,
                    high=high,
                    marker=shape if len(groups) > 1 else MARKERS.get(regime, "circle"),
                    hollow=np.array(group.provisional)[chosen].tolist(),
                    size=9,
                )
            )
    for regime, spots in names.items():
        x, y = np.exp(max(spots, key=lambda spot: spot[1]))
        drawn.append(charts.series(regime, "label", "ink", [x / 1.25], [1.45 * y], text=regime))
    drawn.sort(key=lambda each: each["kind"] == "thin")
    limits, span = PARAMETERS[along], None
    if values := [getattr(model, along) for model in planned]:
        low, high = min(values), max(values)
        margin = 0.05 * (high - low) or 1
        span = (low / 1.4, high * 1.4) if limits.logarithmic else (low - margin, high + margin)
    out.chart(
        "experiment",
        drawn,
        x=f"{limits.label} {along}",
        y=_LABELS["ne" if measure == "collapsed" and along != "N" else measure],
        x_range=span,
        logx=limits.logarithmic,
        logy=True,
        about=about,
        waiting="" if drawn else waiting,
    )


def exponent_table(groups: Sequence[Series]) -> str:
    """Fitted against predicted slopes in N, like the paper's Table S1."""
    rows = []
    for group, shape in zip(groups, _shapes(groups), strict=True):
        if exponents := group.exponents():
            slope, error, predicted = exponents
            theory = predict(group.models[0])
            glyph = _GLYPHS[
                shape if len(groups) > 1 else MARKERS.get(theory.regime or "", "circle")
            ]
            law = "–" if predicted is None else f"{predicted:.2f}"
            rows.append(
                (
                    badge(
                        theory.regime, escape(group.label) or theory.regime or "no theory", glyph
                    ),
                    f"{theory.nu:.3f}" if theory.nu else "–",
                    law + " (ln³)" * (theory.regime == PULLED),
                    f"<b>{slope:.2f}</b> ± {max(error, 0.01):.2f}",
                )
            )
    header = "Series", "<i>ν</i>", "Theory", f"Fitted slope{help_for('slope')}"
    return table(header, rows) if rows else ""
