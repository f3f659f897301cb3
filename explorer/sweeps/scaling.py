"""Trend of estimates along one parameter, and their slopes against N."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from explorer.model import LAWS, PARAMETERS, Model
from explorer.model.typed import settings_of
from explorer.sim.results import Estimate
from explorer.support.formatting import brief
from explorer.theory.prediction import predict, predicted_ne
from explorer.theory.regimes import PULLED


def varied(models: Sequence[Model]) -> list[str]:
    """The parameters that differ between the models. The one to plot along comes first."""
    counts = {name: len({getattr(model, name) for model in models}) for name in PARAMETERS}
    order = sorted(
        counts, key=lambda name: (name != "N", -counts[name], name.lower(), name.isupper())
    )
    names = [name for name in order if counts[name] > 1]
    laws = [name for name in LAWS if len({settings_of(model)[name] for model in models}) > 1]
    if laws and not (names and all(names[0] in model.in_use() for model in models)):
        names = ["N", *names]
    return names + laws


@dataclass(frozen=True, eq=False)
class Trend:
    """Points that differ in one parameter only."""

    label: str
    models: list[Model]
    x: np.ndarray
    y: np.ndarray  # Rows of the value and the two ends of its interval.
    provisional: list[bool]

    def _law(self, unit: float) -> np.ndarray | None:
        theory = predict(self.models[0])
        if theory.alpha is None:
            return None
        if theory.regime == PULLED:
            return (np.log(self.x) / np.log(unit)) ** 3
        return (self.x / unit) ** theory.alpha

    def anchored_law(self, unit: float) -> tuple[np.ndarray, float] | None:
        """The theory's law, 1 at N = ``unit``, and the constant that lays it over the points."""
        law = self._law(unit)
        return None if law is None else (law, float(np.exp(np.log(self.y[:, 0] / law).mean())))

    def exponents(self) -> tuple[float, float, float | None] | None:
        """The least-squares slope of ln y on ln N, its 95% half-width, and the law's own slope."""
        centred = np.log(self.x) - np.log(self.x).mean()
        if len(set(self.x)) < 2:
            return None
        weights, law = centred / (centred @ centred), self._law(self.x[0])
        errors = np.log(self.y[:, 2] / self.y[:, 1]) / 2
        return (
            float(weights @ np.log(self.y[:, 0])),
            float(np.linalg.norm(weights * errors)),
            None if law is None else float(weights @ np.log(law)),
        )


def _value(found: Estimate, wandering: bool) -> tuple[float, ...] | None:
    if wandering:
        ends = found.front_diffusion, found.front_diffusion_high, found.front_diffusion_low
    else:
        ends = found.ne, found.ne_low, found.ne_high
    known = tuple(1 / end if wandering else end for end in ends if end is not None and end > 0)
    return known if len(known) == 3 else None


Point = tuple[
    Model, tuple[float, ...] | None, bool
]  # Its y if it has one, and if that is in doubt.


def _trends(points: Sequence[Point], names: Sequence[str]) -> list[Trend]:
    groups: dict[str, list[Point]] = {}
    for model, y, doubt in sorted(points, key=lambda point: getattr(point[0], names[0])):
        if y:
            own = model.in_use()
            label = ", ".join(f"{name} = {brief(own[name])}" for name in names[1:] if name in own)
            groups.setdefault(label, []).append((model, y, doubt))
    order, trends = {point[0]: k for k, point in enumerate(points)}, []
    for label, group in groups.items():
        models, ys, doubts = zip(*group, strict=True)
        x = np.array([getattr(model, names[0]) for model in models], float)
        trends.append(Trend(label, list(models), x, np.array(ys), list(doubts)))
    return sorted(trends, key=lambda trend: order[trend.models[0]])


def trends_of(
    estimates: Sequence[Estimate], names: Sequence[str], *, wandering: bool = False
) -> list[Trend]:
    """Group by all of ``names`` but the first. ``wandering`` takes 1 / D_f in place of N_e."""
    return _trends(
        [(x.model, _value(x, wandering), x.provisional or not x.well_defined) for x in estimates],
        names,
    )


def predicted_trends(models: Sequence[Model]) -> list[Trend]:
    """Of the predicted N_e, along the parameter that varies most. It solves every model."""
    return _trends([(x, predicted_ne(x), False) for x in models], varied(models) or ["N"])
