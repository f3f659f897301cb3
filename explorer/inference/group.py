"""From one treatment's censuses to all that is reported of it."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from explorer.inference import shapes, verdict
from explorer.inference.fit import LawFit, fit_laws
from explorer.inference.kalman import CAPACITY, M_EMPTY, M_FULL, R_EMPTY, R_FULL
from explorer.inference.lifetime import convenient_step, individuals_in_a_unit, model_of, ne_of
from explorer.inference.preparing import obstacle_in, prepared
from explorer.inference.replay import check
from explorer.inference.results import Evidence, Expansion
from explorer.jobs.runs import Pausable
from explorer.measurements.censuses import Censuses, are_whole
from explorer.measurements.lattice import spacing_of
from explorer.sim.kernel.streams import frozen_stream
from explorer.theory.classification import UNDETERMINED
from explorer.theory.regimes import PULLED

_FAST = 0.3  # Growth in a generation, beyond which the theory of the regimes is untested.
_UNRELIABLE = "Do not rely on the fitted laws: they are the best of a model that does not fit."
_MOST_COMPOUNDED = 300  # Steps. More could overflow.
_DENSITY = np.linspace(0, 1, 41)
_FITTING, _CHECKING = 0.5, 0.6  # The shares of the work that are done after each.


def _ends(draws: np.ndarray) -> np.ndarray:
    """Draws may be infinite, so no value between two of them is taken."""
    return np.quantile(draws, [0.025, 0.975], axis=0, method="nearest")


def _ratio(full: np.ndarray, empty: np.ndarray) -> np.ndarray:
    return np.divide(np.maximum(full, 0), empty, np.full_like(full, np.inf), where=empty > 0) - 1


def _parameters(laws: np.ndarray, step: float, spacing: float) -> dict[str, np.ndarray]:
    """For each row of laws, in the table's units."""
    return {
        "growth_rate": np.log1p(np.maximum(laws[:, R_EMPTY] * step, -0.999)) / step,
        "diffusion": np.maximum(laws[:, M_EMPTY], 0) / 2 * spacing**2,
        "capacity": np.maximum(laws[:, CAPACITY], 0),
        "A": _ratio(laws[:, M_FULL], laws[:, M_EMPTY]),
        "B": _ratio(laws[:, R_FULL], laws[:, R_EMPTY]),
    }


def _with_intervals(best: dict[str, np.ndarray], drawn: dict[str, np.ndarray]) -> dict[str, Any]:
    found: dict[str, float] = {}
    for name, (value,) in best.items():
        low, high = _ends(drawn[name])
        found |= {name: value, f"{name}_low": min(low, value), f"{name}_high": max(high, value)}
    return {name: float(value) for name, value in found.items()}


def _band(law: Callable[..., np.ndarray], fit: LawFit, draws: np.ndarray) -> np.ndarray:
    return np.vstack([law(fit.laws, _DENSITY), _ends(law(draws, _DENSITY))])


def _too_fast(fits: Sequence[tuple[LawFit, float]], generation: float | None) -> list[str]:
    """Without a ``generation``, growth is judged by any length of one that the counts allow."""
    fastest = 0.0
    for fit, _ in fits:
        in_a_step = shapes.growth(fit.laws, _DENSITY).max() * fit.step
        steps = min((generation or fit.step) / fit.step, _MOST_COMPOUNDED)
        fastest = max(fastest, (1 + in_a_step) ** steps - 1)
    cause = f"growth of {fastest:.0%} in a generation is too fast for the theory of regimes"
    return [cause] if fastest > _FAST else []


def _doubts(fit: LawFit, generation: float | None, populations: int) -> list[str]:
    doubts = {
        "The effect of crowding is not a straight line in the density, so the rates, A and B are "
        "rough. The regime and nu allow for that.": fit.closest.is_bent(),
        "Give the generation time to get N_e, and narrower intervals.": not generation,
        f"The counts fit generations of {fit.step:.3g} far better than continuous time, so those "
        "were used.": not generation and fit.is_discrete,
        "A sparse population does not grow (a strong Allee effect), so B and nu are "
        "infinite.": fit.laws[R_EMPTY] <= 0,
        "With fewer than three populations, the intervals miss any lasting differences between "
        "them.": populations < 3,
    }
    return [text for text, applies in doubts.items() if applies]


def expansion_of(
    labels: dict[str, str],
    counted: Sequence[Censuses],
    generation: float | None,
    seed: int,
    report: Callable[[float], None],
    *,
    wants_ne: bool = True,
) -> Pausable[Expansion]:
    """``report`` is told the share of the work that is done."""
    populations, notes = prepared(counted)
    count, dice = len(populations), frozen_stream(seed)
    if obstacle := obstacle_in(populations):
        text = f"Nothing can be fitted: {obstacle}."
        return Expansion(labels=labels, replicates=count, verdict=text, warnings=(text, *notes))
    fits = yield from fit_laws(populations, generation, lambda share: report(share * _FITTING))
    fit, is_counted = fits[0][0], are_whole(populations)
    misfits, fitted = yield from check(fit, populations, is_counted, dice)
    report(_CHECKING)

    draws, spacing = shapes.draw_laws(fits, dice), spacing_of(populations[0].place) or math.nan
    best, drawn = (_parameters(x, fit.step, spacing) for x in (fit.laws[None], draws.plain))
    drawn["nu"] = shapes.nu_of(draws.mixed)
    best["nu"] = np.quantile(drawn["nu"], [0.5], method="nearest")
    chances = shapes.chances_of(drawn["nu"])
    if (
        not misfits and verdict.regime_by(chances) != PULLED
    ):  # Without feedback, any pace is pulled.
        misfits = _too_fast(fits, generation)

    step = generation or (fit.step if fit.is_discrete else convenient_step(fit))
    size = fit.laws[CAPACITY] * individuals_in_a_unit(fit, step, is_counted)
    migration, growth = (_band(x, fit, draws.plain) for x in (shapes.migration, shapes.growth))
    feedbacks = np.column_stack([drawn["A"], drawn["B"]])
    known: dict[str, Any] = _with_intervals(best, drawn) | {
        "labels": labels,
        "replicates": count,
        "model": model_of(fit.laws, fit.step, step, size),
        "generation_time": step,
        "evidence": Evidence(populations, fitted, _DENSITY, migration, growth, feedbacks),
    }
    if misfits:
        text = f"No regime can be named: {'; and '.join(misfits)}."
        return Expansion(**known, verdict=text, warnings=(text, _UNRELIABLE, *notes))

    regime, needed = verdict.regime_by(chances), None
    if regime == UNDETERMINED:
        needed = yield from verdict.populations_needed(draws.mixed, count)
    text = verdict.sentence(chances, count, needed)
    notes = [
        *([text] if regime == UNDETERMINED else []),
        *_doubts(fit, generation, count),
        *notes,
    ]
    if generation and wants_ne:
        known |= yield from ne_of(fit, draws.plain, generation, is_counted, seed, notes)
    return Expansion(
        **known,
        regime=regime,
        verdict=text,
        chances=chances,
        reproduced=True,
        populations_needed=needed,
        warnings=tuple(notes),
    )
