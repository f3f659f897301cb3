"""Finding a census that does not belong, so that no verdict hangs on one row of a table.

A slip can show in two ways. A count may be far from its prediction. Or the fit may have bent itself
to predict it, and would then move far if that census were left out.
"""

from dataclasses import dataclass

import numpy as np

from explorer.inference.bends import LINEAR, inverse
from explorer.inference.fit import LawFit
from explorer.inference.kalman import FITTED, SURPRISE, VARIANCE
from explorer.inference.predictor import Predictor
from explorer.inference.preparing import afresh, from_first_count
from explorer.jobs.runs import Pausable
from explorer.measurements.censuses import Censuses

_FAR_OFF = 6  # Standard deviations between a count and its prediction.
_SWAY = 2.5  # Standard errors by which leaving out one census moves the fit.
_STANDS_OUT = 10  # A stray is also this many times as odd as three quarters of the censuses.


@dataclass(frozen=True)
class Stray:
    name: str
    others: list[Censuses]  # The populations without it.
    sways: bool  # Whether the fit would move far without it.


def _squares(notes: np.ndarray, per_individual: float) -> np.ndarray:
    """Of each count's surprise, in standard deviations.

    A pioneer's family can be far larger than a normal distribution allows. So the variance grows
    with the surprise, as it would for a count that was expected to be so large.
    """
    surprise = abs(np.nan_to_num(notes[..., SURPRISE]))
    with np.errstate(all="ignore"):  # Laws that a stray has bent may overflow without it.
        squares = surprise**2 / (notes[..., VARIANCE] + per_individual * surprise / 4)
    return np.asarray(np.nan_to_num(squares, nan=np.inf, posinf=np.inf))


def _sways(notes: np.ndarray, information: np.ndarray) -> np.ndarray:
    """For each census, the square of how far the fit moves without it, in standard errors."""
    weights = np.where(np.isnan(notes[..., SURPRISE]), 0, 1 / notes[..., VARIANCE])
    weighted = notes[..., :FITTED] * weights[..., None]
    scores = np.einsum("tpk,tp->tk", weighted, np.nan_to_num(notes[..., SURPRISE]))
    own = np.einsum("tpk,tpl->tkl", weighted, notes[..., :FITTED])
    return np.einsum("tk,tkl,tl->t", scores, inverse(information - own), scores)  # type: ignore[no-any-return]


def _without(population: Censuses, census: int) -> Censuses:
    return population.only(np.arange(len(population.time)) != census)


def stray_in(populations: list[Censuses], fit: LawFit) -> Pausable[Stray | None]:
    """The census that fits worst, if it is far worse than chance and than the others."""
    predictor, laws = Predictor(populations, fit.clock), LINEAR @ fit.laws
    predictor.adapt(fit.laws)
    per_individual = fit.noise.births * predictor.gap
    notes = yield from predictor.notes(laws, fit.noise)
    information = fit.straight.information[:FITTED, :FITTED]
    squares = [_squares(each, per_individual) for each in notes]
    sways = [_sways(each, information) / _SWAY**2 for each in notes]
    oddness = [np.fmax(x.max(axis=1) / _FAR_OFF**2, y) for x, y in zip(squares, sways, strict=True)]
    limit = max(1, _STANDS_OUT * np.quantile(np.concatenate(oddness), 0.75))
    which = int(np.argmax([each.max() for each in oddness]))
    if not oddness[which].max() > limit:
        return None

    # A wrong census spoils the prediction of the next one too, so either may be to blame.
    population, surprising, left = populations[which], int(oddness[which].argmax()) + 1, {}
    for suspect in surprising, surprising - 1:
        rest = from_first_count(_without(population, suspect))
        if len(rest.time) > 1:
            again = yield from predictor.notes_on(rest, laws, fit.noise)
            left[suspect] = float(_squares(again, per_individual).sum())
    census = min(left, key=left.__getitem__, default=surprising)
    patch = int(squares[which][max(census - 1, 0)].argmax())
    others = afresh([_without(x, census) if x is population else x for x in populations])
    return Stray(population.name_of(census, patch), others, bool(sways[which].max() > limit))
