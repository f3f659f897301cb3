"""From one treatment's censuses to all that is reported of it."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from explorer.inference import shapes
from explorer.inference.fit import Fits, LawFit, fit_laws, is_far_better
from explorer.inference.kalman import CAPACITY, M_EMPTY, M_FULL, R_EMPTY, R_FULL
from explorer.inference.lifetime import convenient_step, individuals_in_a_unit, model_of, ne_of
from explorer.inference.preparing import MOST_SLIPS, left_out, obstacle_in, prepared
from explorer.inference.replay import check, holds_few
from explorer.inference.request import AFTER_MOVING
from explorer.inference.results import Evidence, Expansion
from explorer.inference.strays import stray_in
from explorer.inference.verdict import FAST, verdict_on
from explorer.jobs.runs import Pausable
from explorer.measurements.censuses import Censuses, are_whole
from explorer.measurements.lattice import spacing_of
from explorer.sim.kernel.streams import frozen_stream
from explorer.theory.classification import UNDETERMINED
from explorer.theory.regimes import PULLED

_UNRELIABLE = "Do not rely on the fitted laws: they are the best of a model that does not fit."
_MOST_COMPOUNDED = 300  # Steps. More could overflow.
_THINNING = 3  # The other order only confirms a verdict, so every third draw of it is enough.
_DENSITY = np.linspace(0, 1, 41)
_CHECKED = 0.6  # The share of the work that is done once the fit has been checked.


@dataclass(frozen=True)
class LifeCycle:
    """What the experimenter has told us of it. None is unknown."""

    generation: float | None = None  # In the table's unit of time.
    counted: str | None = None  # As in ``InferRequest``.


@dataclass(frozen=True)
class _Fitted:
    populations: list[Censuses]  # Without their strays.
    fits: Fits
    other_order: Fits | None  # If that is possible too.
    faults: list[str]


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
    value, (low, high) = law(fit.laws, _DENSITY), _ends(law(draws, _DENSITY))
    return np.vstack([value, np.minimum(low, value), np.maximum(high, value)])


def _fastest_growth(fits: Fits, generation: float | None) -> float:
    """In a generation. If its length is unknown, in any that the counts allow."""
    fastest = 0.0
    for fit, _ in fits:
        in_a_step = shapes.growth(fit.laws, _DENSITY).max() * fit.step
        steps = min((generation or fit.step) / fit.step, _MOST_COMPOUNDED)
        fastest = max(fastest, (1 + in_a_step) ** steps - 1)
    return fastest


def _draws(fits: Fits, growth: float, dice: np.random.RandomState) -> shapes.Draws:
    draws = shapes.draw_laws(fits, dice)
    return shapes.roughened(draws, growth, dice) if growth > FAST else draws


def _doubts(fit: LawFit, cycle: LifeCycle, populations: int, is_fast: bool) -> list[str]:
    order = "moving" if fit.clock.moves_last else "breeding"
    doubts = {
        "The effect of crowding is not a straight line in the density, so the rates, A and B are "
        "rough. The regime and nu allow for that.": fit.closest.is_nonlinear() and not is_fast,
        "With growth this fast, the model's laws only approximate a real organism's. So the fitted "
        "values are rough, and their intervals are widened.": is_fast,
        f"They take it that you counted after {order}, which matters here. Say when you counted "
        "with --counted.": is_fast and not cycle.counted,
        "Give the generation time to get N_e, and narrower intervals.": not cycle.generation,
        f"The counts fit generations of {fit.step:.3g} far better than continuous time, so those "
        "were used.": not cycle.generation and fit.clock.is_discrete,
        "A sparse population does not grow (a strong Allee effect), so B and nu are "
        "infinite.": fit.laws[R_EMPTY] <= 0,
        "With fewer than three populations, the intervals miss any lasting differences between "
        "them.": populations < 3,
    }
    return [text for text, applies in doubts.items() if applies]


def _in_either_order(
    populations: list[Censuses], cycle: LifeCycle
) -> Pausable[tuple[Fits, Fits | None]]:
    """The fits in one order, and those in the other if that is possible too.

    If the order is unknown, the model's own comes first, unless the other fits far better.
    """
    generation, moves_last = cycle.generation, cycle.counted == AFTER_MOVING
    fits = yield from fit_laws(populations, generation, moves_last)
    if cycle.counted:
        return fits, None
    other = yield from fit_laws(populations, generation, True, near=fits[0][0])
    if other[0][0].has_settled and is_far_better(other[0][0], fits[0][0]):
        fits, other = other, fits
    # With fast growth, how well an order fits may only reflect how well its laws can bend.
    is_slow = _fastest_growth(fits, generation) <= FAST
    return fits, None if is_slow and is_far_better(fits[0][0], other[0][0]) else other


def _fitted(
    populations: list[Censuses], cycle: LifeCycle, notes: list[str]
) -> Pausable[_Fitted | str]:
    """Strays are left out one at a time, and named in ``notes``. Text says why nothing fits."""
    strays: list[str] = []
    whole = None
    while not (obstacle := obstacle_in(populations, cycle.generation)):
        fits, other = yield from _in_either_order(populations, cycle)
        found = _Fitted(populations, fits, other, [])
        whole = whole or found
        stray = None if holds_few(populations) else (yield from stray_in(populations, fits[0][0]))
        if stray and len(strays) < MOST_SLIPS:
            strays.append(left_out(f"the census with {stray.name}, which the others contradict"))
            populations = stray.others
            continue
        if not fits[0][0].has_settled and not whole.fits[0][0].has_settled:
            return whole  # The model is at fault, and no row.
        notes += strays
        if stray and stray.sways:
            return replace(found, faults=[f"the fit hangs on odd counts, such as {stray.name}"])
        return found
    notes += strays
    return obstacle


def _disowned(group: Expansion, best: dict[str, np.ndarray], faults: list[str]) -> Expansion:
    """A model that does not fit has no intervals, and its values deserve two digits at most."""
    text = f"No regime can be named: {'; and '.join(faults)}."
    rough: Any = {name: float(f"{value:.2g}") for name, (value,) in best.items()}
    return replace(group, **rough, verdict=text, warnings=(text, _UNRELIABLE, *group.warnings))


def expansion_of(
    labels: dict[str, str],
    counted: Sequence[Censuses],
    cycle: LifeCycle,
    seed: int,
    *,
    wants_ne: bool = True,
) -> Pausable[Expansion]:
    populations, notes = prepared(counted)
    found = yield from _fitted(populations, cycle, notes)
    if isinstance(found, str):
        text = f"Nothing can be fitted: {found}."
        count = len(populations)
        return Expansion(labels=labels, replicates=count, verdict=text, warnings=(text, *notes))
    populations, fit, generation = found.populations, found.fits[0][0], cycle.generation
    count, is_counted, dice = len(populations), are_whole(populations), frozen_stream(seed)
    misfits, replayed = yield from check(fit, populations, is_counted, dice)
    yield _CHECKED

    fastest = _fastest_growth(found.fits, generation)
    draws, spacing = _draws(found.fits, fastest, dice), spacing_of(populations[0].place) or math.nan
    best, drawn = (_parameters(x, fit.step, spacing) for x in (fit.laws[None], draws.plain))
    step = generation or (fit.step if fit.clock.is_discrete else convenient_step(fit))
    size = fit.laws[CAPACITY] * individuals_in_a_unit(fit, step, is_counted)
    migration, growth = (_band(x, fit, draws.plain) for x in (shapes.migration, shapes.growth))
    feedbacks = np.column_stack([drawn["A"], drawn["B"]])
    group = Expansion(
        labels=labels,
        replicates=count,
        verdict="",
        model=model_of(fit.laws, fit.step, step, size),
        generation_time=step,
        warnings=tuple(notes),
        evidence=Evidence(populations, replayed, _DENSITY, migration, growth, feedbacks),
    )
    if faults := misfits or found.faults:
        return _disowned(group, best, faults)

    (laws, nu), other_nu = shapes.plausible_laws(draws), None
    if found.other_order:
        yield
        other_nu = shapes.nu_of(_draws(found.other_order, fastest, dice).mixed[::_THINNING])
    verdict = yield from verdict_on(nu, other_nu, laws, fastest, count)
    notes = [
        *([verdict.text] if verdict.regime == UNDETERMINED else []),
        *_doubts(fit, cycle, count, fastest > FAST),
        *notes,
    ]
    has_theory = fastest <= FAST or verdict.regime == PULLED  # Which nu and N_e rest on.
    if has_theory:
        best["nu"], drawn["nu"] = np.quantile(nu, [0.5], method="nearest"), nu
    values = _with_intervals(best, drawn)
    if has_theory and generation and wants_ne:
        values |= yield from ne_of(fit, draws.plain, generation, is_counted, seed, notes)
    return replace(
        group,
        **values,
        regime=verdict.regime,
        verdict=verdict.text,
        chances=verdict.chances,
        reproduced=True,
        populations_needed=verdict.populations_needed,
        warnings=tuple(notes),
    )
