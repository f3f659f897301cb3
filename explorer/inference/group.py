"""From one treatment's censuses to all that is reported of it."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from explorer.inference import shapes, verdict
from explorer.inference.fit import Fit, fit_laws
from explorer.inference.kalman import CAPACITY, M_EMPTY, M_FULL, R_EMPTY, R_FULL
from explorer.inference.lifetime import convenient_step, lifetime, model_of
from explorer.inference.replay import check
from explorer.inference.results import Evidence, Expansion
from explorer.jobs.runs import Pausable
from explorer.measurements.censuses import Censuses, are_whole
from explorer.measurements.lattice import spacing_of
from explorer.sim.kernel.streams import frozen_stream
from explorer.support.formatting import digits
from explorer.theory.classification import UNDETERMINED
from explorer.theory.regimes import PULLED

_FEWEST_COUNTS = 30  # Of occupied patches after the first census. There are seven unknowns.
_FAST = 0.3  # Growth in a generation, beyond which the theory of the regimes is untested.
_NOISIER = 2  # Births and deaths this many times more or less variable than the model's are noted.
_DENSITY = np.linspace(0, 1, 41)
_FITTING, _CHECKING = 0.5, 0.6  # The shares of the work that are done after each.


def _ends(draws: np.ndarray) -> np.ndarray:
    """Draws may be infinite, so no value between two of them is taken."""
    return np.quantile(draws, [0.025, 0.975], axis=0, method="nearest")


def _ratio(full: np.ndarray, empty: np.ndarray) -> np.ndarray:
    return np.where(empty > 0, np.maximum(full, 0) / np.maximum(empty, 1e-300) - 1, np.inf)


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


def _bands(fit: Fit, draws: np.ndarray) -> list[np.ndarray]:
    laws = shapes.migration, shapes.growth
    return [np.vstack([law(fit.laws, _DENSITY), _ends(law(draws, _DENSITY))]) for law in laws]


def _obstacle(populations: Sequence[Censuses]) -> str:
    """Why nothing can be fitted, if so."""
    if not populations:
        return "no population was counted twice while it was alive"
    if any(spacing_of(each.place) is None for each in populations):
        return "the patches are not evenly spaced"
    occupied = sum(np.sum(each.counts[1:] > 0) for each in populations)
    if occupied < _FEWEST_COUNTS:
        return f"after the first census there are only {occupied} counts of occupied patches"
    return ""


def _from_first_count(population: Censuses) -> Censuses:
    """A census before the release tells nothing."""
    start = np.argmax(np.append(np.nansum(population.counts, axis=1) > 0, True))
    return Censuses(population.time[start:], population.place, population.counts[start:])


def _individuals(fit: Fit, generation: float, is_counted: bool) -> tuple[float, float]:
    """The model's individuals in a unit of the counts, and as many as the noise suggests."""
    by_noise = 1 / max(generation * fit.noise.births, 1e-300)
    return 1 if is_counted else by_noise, by_noise


def _with_ne(
    group: Expansion, fit: Fit, draws: np.ndarray, generation: float, is_counted: bool, seed: int
) -> Pausable[Expansion]:
    per_unit, by_noise = _individuals(fit, generation, is_counted)
    notes, found = [], None
    if not is_counted and fit.laws[CAPACITY] * by_noise > 1e7:
        notes.append("There is no N_e: these densities show no drift. Give counts of individuals.")
    elif not (found := (yield from lifetime(fit, draws, generation, per_unit, seed))):
        notes.append("There is no N_e: the fitted model cannot be simulated to a steady loss.")
    if not found:
        return replace(group, warnings=(*group.warnings, *notes))
    ne, low, high = found
    factor = by_noise / per_unit
    if not is_counted:
        size = digits(fit.laws[CAPACITY] * by_noise, 2)
        notes.append(
            f"N_e takes a full patch as {size} individuals, by how much the densities vary."
        )
        low, high = low and low / _NOISIER, high and high * _NOISIER
    elif not 1 / _NOISIER < factor < _NOISIER:
        notes.append(
            f"Births and deaths vary {digits(1 / factor, 2)} times as much as in the model, so N_e "
            f"may be {'lower' if factor < 1 else 'higher'}. Its interval allows for that."
        )
        low, high = low and low * min(factor, 1), high and high * min(max(factor, 1), 1000)
    return replace(group, ne=ne, ne_low=low, ne_high=high, warnings=(*group.warnings, *notes))


def _doubts(fit: Fit, draws: shapes.Draws, generation: float | None, populations: int) -> list[str]:
    doubts = {
        "The laws bend otherwise than at b = 1, so the rates, A and B are rough. The regime and "
        "nu allow for that.": draws.plain_share < 0.01,
        "Without a generation time there is no N_e, and time is continuous.": not generation,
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
    populations = [each for each in map(_from_first_count, counted) if len(each.time) > 1]
    count, dice = len(populations), frozen_stream(seed)
    if obstacle := _obstacle(populations):
        text = f"Nothing can be fitted: {obstacle}."
        return Expansion(labels=labels, replicates=count, verdict=text, warnings=(text,))
    fit = yield from fit_laws(populations, generation, lambda share: report(share * _FITTING))
    is_counted, spacing = are_whole(populations), spacing_of(populations[0].place) or math.nan
    misfits, fitted = yield from check(fit, populations, is_counted, dice)
    report(_CHECKING)
    draws = shapes.draw_laws(fit, dice)
    best, drawn = (_parameters(x, fit.step, spacing) for x in (fit.laws[None], draws.plain))
    best["nu"], drawn["nu"] = shapes.nu_of(fit.laws[None]), shapes.nu_of(draws.mixed)
    chances, needed = shapes.chances_of(drawn["nu"]), None
    migration, growth = _bands(fit, draws.plain)
    fastest = (
        math.expm1(min(growth[0].max() * generation, 20))
        if generation and not fit.is_discrete
        else growth[0].max() * (generation or 0)
    )
    if not misfits and fastest > _FAST and verdict.regime_by(chances) != PULLED:
        misfits = [f"growth of {fastest:.0%} in a generation is too fast for the theory of regimes"]
    regime = UNDETERMINED if misfits else verdict.regime_by(chances)
    if regime == UNDETERMINED and not misfits:
        needed = yield from verdict.populations_needed(draws.mixed, count)
    text = verdict.sentence(chances, misfits, count, needed)
    step = generation or convenient_step(fit)
    size = fit.laws[CAPACITY] * _individuals(fit, step, is_counted)[0]
    warnings = [text] if regime == UNDETERMINED else []
    warnings += (
        ["Do not rely on the fitted laws: they are the best of a model that does not fit."]
        if misfits
        else _doubts(fit, draws, generation, count)
    )
    if count < len(counted):
        warnings.append(
            f"{len(counted) - count} of {len(counted)} populations have too few censuses."
        )
    feedbacks = np.column_stack([drawn["A"], drawn["B"]])
    group = Expansion(
        labels=labels,
        replicates=count,
        regime=regime,
        verdict=text,
        reproduced=not misfits,
        populations_needed=needed,
        model=model_of(fit.laws, fit.step, step, size),
        generation_time=step,
        warnings=tuple(warnings),
        evidence=Evidence(populations, fitted, _DENSITY, migration, growth, feedbacks),
        **_with_intervals(best, drawn),
    )
    if misfits:
        return group
    group = replace(group, chances=chances)
    if generation and wants_ne:
        return (yield from _with_ne(group, fit, draws.plain, generation, is_counted, seed))
    return group
