"""Checking a fit: its laws are simulated from each first census, and compared with the rest."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.ndimage import distance_transform_edt

from explorer.inference.fit import LawFit
from explorer.inference.kalman import CAPACITY, M_EMPTY, M_FULL, R_FULL
from explorer.inference.predictor import work_for
from explorer.inference.shapes import growth, migration
from explorer.jobs.runs import Pausable
from explorer.measurements.censuses import Censuses, are_whole, filled
from explorer.support.formatting import digits

_REPLAYS, _FEWEST_EACH = 200, 4  # Simulated populations in all, and for each real one.
_SLICE, _SMALLEST_STEP = 1e5, 500  # Patches times steps between pauses, and what any step costs.
_MOST_WORK = 2e7  # Patches times steps. A long table gets fewer replays.
_SURE = 3.5  # Standard errors. A difference must be this clear, and as large as those below.
_SPEED_OFF, _LEAD_OFF = 0.1, 0.15
_TIP = 0.02  # A patch counts as reached at about this density.
_FEWEST_INDIVIDUALS = 30  # In a full patch. Below it, chance and not the regime rules a front.
_NEARLY_FULL = 0.7
_AHEAD, _BACKGROUND = 0.2, 0.001  # A level stretch between these densities is a background.
_FEWEST_AHEAD = 6  # Patches.
_ALTERNATING = 1.3
_LEAST_ADVANCE = 1  # Patches.
_NO_FRONT = "the populations hardly spread, so there is no front to judge"


def _moved(rho: np.ndarray, laws: np.ndarray, length: float) -> np.ndarray:
    leaving = rho * length * migration(laws, rho.ravel()).reshape(rho.shape)
    beside = np.concatenate([leaving[:, :1], leaving, leaving[:, -1:]], axis=1)
    return np.asarray(rho - leaving + (beside[:, :-2] + beside[:, 2:]) / 2)


def _grown(rho: np.ndarray, laws: np.ndarray, length: float) -> np.ndarray:
    return np.asarray(rho * (1 + length * growth(laws, rho.ravel()).reshape(rho.shape)))


def _replayed(
    fit: LawFit, population: Censuses, count: int, dice: np.random.RandomState
) -> Pausable[np.ndarray]:
    """Densities as they would be counted, indexed [replay, census, patch]."""
    rho = np.tile(filled(population.counts[0]) / fit.laws[CAPACITY], (count, 1))
    first, second = (_grown, _moved) if fit.clock.moves_last else (_moved, _grown)
    seen, unpaused = [rho], 0
    for steps, length in zip(*fit.clock.steps_between(population.time), strict=True):
        # Sampling this many gives births and deaths the variance that was fitted.
        size = int(np.clip(fit.laws[CAPACITY] / (length * fit.noise.births), 1, 2**30))
        for _ in range(steps):
            rho = second(first(rho, fit.laws, length), fit.laws, length)
            rho = dice.binomial(size, np.clip(rho, 0, 1)) / size
            unpaused += max(rho.size, _SMALLEST_STEP)
            if unpaused > _SLICE:
                unpaused = 0
                yield
        error = math.sqrt(fit.noise.counting) * dice.standard_normal(rho.shape)
        seen.append(rho * np.maximum(1 + error, 0))
    yield
    return np.stack(seen, axis=1)


def _summary(rho: np.ndarray) -> np.ndarray:
    """In patches: the advance in each half of the time, and how far the tip leads the bulk."""
    held, reached = rho.sum(axis=-1), (rho * (1 + _TIP) / (rho + _TIP)).sum(axis=-1)
    gained = held[..., 1:] - held[..., :1]
    early, late = (
        (half.mean(axis=-1) for half in np.array_split(gained, 2, axis=-1))
        if gained.shape[-1] > 1
        else (gained[..., 0],) * 2
    )
    return np.stack([early, late, (reached - held)[..., 1:].mean(axis=-1)], axis=-1)


def _differences(real: np.ndarray, replayed: np.ndarray, variance: np.ndarray) -> list[str]:
    """Of summaries with a row for each population. The real fronts advance."""
    count = len(real)
    scatter = np.var(real - replayed, axis=0, ddof=1) if count > 1 else 0
    error = np.sqrt(np.maximum(variance.mean(axis=0), scatter) / count)
    real, replayed = real.mean(axis=0), replayed.mean(axis=0)
    least = np.array([_SPEED_OFF * real[1], _SPEED_OFF * real[1], _LEAD_OFF * abs(real[2])])
    is_off = abs(replayed - real) > np.maximum(_SURE * error, least)
    found = []
    if is_off[1] and replayed[1] < _LEAST_ADVANCE:
        found.append("the fitted model hardly spreads, though the real fronts do")
    elif is_off[1]:
        ratio = digits(replayed[1] / real[1], 2)
        found.append(f"the fitted model spreads {ratio} times as fast as the real fronts")
    elif is_off[0]:
        change = "speed up" if replayed[0] > real[0] else "slow down"
        found.append(f"the real fronts {change} over time, and those of the fitted model do not")
    if is_off[2]:
        width = "wider" if replayed[2] > real[2] else "narrower"
        found.append(f"the fitted model's front is {width} than the real ones")
    return found


def _has_background(census: np.ndarray, capacity: float) -> bool:
    """A level that never grows would pass for an Allee effect. A real tip falls steeply."""
    distance = distance_transform_edt(filled(census) < _AHEAD * capacity)  # From the bulk.
    if not _FEWEST_AHEAD <= distance.max() <= len(census):
        return False
    thirds = np.ceil(3 * distance / distance.max())
    near, far = (filled(census)[thirds == k].mean() for k in (2, 3))
    return bool(far > max(_BACKGROUND * capacity, near / 2))


def _alternate(populations: Sequence[Censuses]) -> bool:
    """Whether neighbours differ more than next neighbours, which no front and no noise does."""
    near, far = (
        sum(
            np.nansum(abs(each.counts[:, k:] - each.counts[:, :-k])[:, : len(each.place) - 2])
            for each in populations
        )
        for k in (1, 2)
    )
    return bool(near > _ALTERNATING * far)


def holds_few(populations: Sequence[Censuses]) -> bool:
    """Whether even the fullest patches hold so few individuals that chance rules them."""
    peaks = np.concatenate([np.nanmax(each.counts, axis=1) for each in populations])
    return are_whole(populations) and np.quantile(peaks, 0.9) < _FEWEST_INDIVIDUALS


def _faults_of_counts(fit: LawFit, populations: Sequence[Censuses], is_counted: bool) -> list[str]:
    capacity, found = fit.laws[CAPACITY], []
    peaks = np.concatenate([np.nanmax(each.counts, axis=1) for each in populations])
    usual = np.median(np.concatenate([each.counts[each.counts > 0] for each in populations]))
    if holds_few(populations) or (is_counted and capacity < _FEWEST_INDIVIDUALS):
        found.append(
            f"an occupied patch holds only about {usual:.0f} individuals, so chance births, deaths "
            "and moves shape the front more than any effect of crowding does"
        )
    elif np.quantile(peaks, 0.9) < _NEARLY_FULL * capacity:
        found.append("no patch comes near its capacity, so the effects of crowding are unknown")
    with_background = sum(_has_background(each.counts[0], capacity) for each in populations)
    if with_background > len(populations) / 2:
        found.append(
            "patches far ahead of the front are not empty; if that is a background, subtract it"
        )
    if _alternate(populations):
        found.append("neighbouring patches swing against each other, high and low in turn")
    return found


def _faults_of_fit(fit: LawFit) -> list[str]:
    found = []
    if max(fit.laws[[M_EMPTY, M_FULL]]) * fit.step > 0.94:
        found.append("individuals move further in a generation than to the next patch")
    elif fit.straight.has_jumps():
        found.append("some individuals jump past the next patch, which the model cannot do")
    if fit.laws[R_FULL] * fit.step > 0.99:
        found.append("crowded patches overshoot their capacity, which the model cannot do")
    return found


def check(
    fit: LawFit, populations: Sequence[Censuses], is_counted: bool, dice: np.random.RandomState
) -> Pausable[tuple[list[str], list[np.ndarray]]]:
    """Why the fitted model is not to be trusted, if so, and its mean counts for each population.

    Only the first kind of cause is given. Where the counts hold no front, what a fit makes of them
    says nothing about the organism.
    """
    affordable = int(_MOST_WORK / work_for(populations, fit.step))
    count, rows, means = max(min(_REPLAYS // len(populations), affordable), _FEWEST_EACH), [], []
    for each in populations:
        densities = yield from _replayed(fit, each, count, dice)
        means.append(densities.mean(axis=0) * fit.laws[CAPACITY])
        replays = _summary(densities)
        real = _summary(np.array([filled(census) for census in each.counts]) / fit.laws[CAPACITY])
        rows.append([real, replays.mean(axis=0), replays.var(axis=0, ddof=1) * (1 + 1 / count)])
    real, replayed, variance = np.swapaxes(rows, 0, 1)
    found = _faults_of_counts(fit, populations, is_counted)
    if real[:, 1].mean() < _LEAST_ADVANCE:
        found = [*found, _NO_FRONT] if holds_few(populations) else [_NO_FRONT]
    if not found:
        found = _faults_of_fit(fit) + _differences(real, replayed, variance)
    if not found and not fit.has_settled:
        found.append("the counts do not settle on one set of laws")
    return found, means
