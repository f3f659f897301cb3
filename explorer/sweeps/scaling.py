"""Trends of results along one parameter, and the exponents that are fitted to those along N."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from explorer.model import Model
from explorer.sim.results import Estimate
from explorer.support.inputs import InputError, check_choice
from explorer.support.reports import Result
from explorer.sweeps.differences import curves_along, model_of, value_of
from explorer.theory.prediction import predict
from explorer.theory.regimes import PULLED

if TYPE_CHECKING:
    import pandas as pd

WANDERING = "wandering"  # The quantity 1 / D_f. Every other is a field of the results.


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


def _value(result: Result, quantity: str) -> tuple[float, ...] | None:
    """With the ends of its interval, which are the value itself if there is none."""
    found = predict(result) if isinstance(result, Model) else result
    name = "front_diffusion" if quantity == WANDERING else quantity
    value, low, high = (getattr(found, name + end, None) for end in ("", "_low", "_high"))
    if value is None:
        return None
    if low is None or high is None:
        low = high = value
    if quantity == WANDERING:
        return (1 / value, 1 / high, 1 / low) if low > 0 else None
    return value, low, high


def _is_in_doubt(result: Result) -> bool:
    return getattr(result, "provisional", False) or not getattr(result, "well_defined", True)


def trends_of(
    results: Sequence[Result], x: str, quantity: str = "ne", labels: Sequence[str] | None = None
) -> list[Trend]:
    """Results with one label form a trend. Those without a value, or without an x, are left out."""
    labels = labels or curves_along(results, x)
    groups: dict[str, list[tuple[Model, float, tuple[float, ...], bool]]] = {x: [] for x in labels}
    for result, label in zip(results, labels, strict=True):
        model = model_of(result)
        if (place := value_of(model, x)) is not None and (y := _value(result, quantity)):
            groups[label].append((model, place, y, _is_in_doubt(result)))
    trends = []
    for label, points in groups.items():
        if points:
            models, places, ys, doubts = zip(*sorted(points, key=lambda p: p[1]), strict=True)
            trends.append(
                Trend(label, list(models), np.array(places, float), np.array(ys), list(doubts))
            )
    return trends


def exponents(estimates: Iterable[Estimate], quantity: str = "ne") -> "pd.DataFrame":
    """How N_e grows with N: the exponents of the paper's Table S1, fitted to estimates.

    Parameters
    ----------
    estimates
        Such as those of a ``sweep``. Those that differ only in N are fitted together.
    quantity
        "ne" (the default), or "wandering" for 1 / D_f.

    Returns
    -------
    pandas.DataFrame
        A row for each model that has values at two or more N, with its parameters, ``nu`` and
        ``regime``. ``exponent`` is the least-squares slope of the quantity's logarithm against
        ln N, with its 95% interval in ``exponent_low`` and ``exponent_high``. ``exponent_theory``
        is the slope of the theory's law over the same N, which for a pulled front is ln^3 N.
        ``provisional`` says whether any of the estimates is in doubt.

    Examples
    --------
    >>> from explorer import Model, exponents, sweep
    >>> found = sweep([Model(A=4.5, r0=0.01, N=N) for N in (10**4, 10**6)], precision=0.1, seed=1)
    >>> exponents(found)[["regime", "exponent", "exponent_theory"]].round(1)
             regime  exponent  exponent_theory
    0  fully-pushed       1.0              1.0
    """
    import pandas as pd  # A chart needs none of it.

    check_choice("quantity", quantity, ("ne", WANDERING))
    found = list(estimates) if isinstance(estimates, Iterable) else []
    if not found or not all(isinstance(each, Estimate) for each in found):
        raise InputError("estimates must be a list of Estimate, such as sweep returns.")
    rows = []
    for trend in trends_of(found, "N", quantity):
        if fitted := trend.exponents():
            (slope, error, predicted), theory = fitted, predict(trend.models[0])
            row = {name: x for name, x in trend.models[0].in_use().items() if name != "N"}
            row |= {"nu": theory.nu, "regime": theory.regime, "exponent": slope}
            row |= {"exponent_low": slope - error, "exponent_high": slope + error}
            rows.append(row | {"exponent_theory": predicted, "provisional": any(trend.provisional)})
    if not rows:
        raise InputError("An exponent needs values for one model at two or more N.")
    return pd.DataFrame(rows)
