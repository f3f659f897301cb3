"""Whether a typed law's front advances at all. Where the theory cannot say, a trial run does."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from explorer.model import Model
from explorer.model.typed import DENSITIES, FormulaModel
from explorer.sim.kernel.front import Front
from explorer.theory.prediction import predict

_BUDGET = 2e8  # Demes times generations: under a second.
_NO_NE = " It has no N_e, which is defined for a front that advances."


@dataclass(frozen=True)
class Fate:
    words: str = ""  # What it does, if it does not advance.
    speed: float | None = None  # Roughly, if there was a trial.
    bulk: float = 1  # The density that it leaves behind.
    retreats: bool = False


def _retreating(speed: float) -> Fate:
    return Fate(
        f"The front retreats, by about {-speed:.2g} demes a generation.{_NO_NE}", retreats=True
    )


def _trial(model: Model, levels: np.ndarray) -> Fate:
    """From a step in a box that stays put. ``levels`` are the densities at which growth ends."""
    half = math.ceil(12 * model.width) + 24
    front = Front(model, np.repeat([1.0, 0.0], half), behind=2 * half, seed=0)
    longest = min(max(300 / model.rate, 100_000), _BUDGET / half)
    times, edges = [0], [half]
    while times[-1] < longest and abs(edges[-1] - half) < half / 2:
        front.advance(1 + times[-1] // 8)
        times.append(front.generation)
        edges.append(int(np.flatnonzero(front.total > levels[0] * model.N / 2).max(initial=-1)) + 1)
    if not edges[-1]:
        return Fate(f"The population dies out, even behind the front.{_NO_NE}")
    late = int(np.searchsorted(times, times[-1] / 3))
    moved, waited = edges[-1] - edges[late], times[-1] - times[late]
    if times[-1] >= longest and longest < 20 / model.rate:
        return Fate(bulk=levels[-1])  # It is too slow to try.
    if times[-1] >= longest and abs(moved) < half / 4:
        return Fate(
            f"The front is stuck: it moves {abs(moved)} demes in {waited:,} generations.{_NO_NE}"
        )
    if moved <= 0:
        return _retreating(moved / waited)
    # Crowds that draw individuals in leave clumps behind, with a mean density at no level.
    reached = front.total[half : (half + 2 * edges[-1]) // 3 + 1].mean() / model.N
    nearest = levels[abs(levels - reached).argmin()]
    return Fate(speed=moved / waited, bulk=float(nearest if reached > nearest / 2 else reached))


@lru_cache(maxsize=256)
def fate_of(model: Model) -> Fate:
    if not isinstance(model, FormulaModel):
        return Fate()
    grows = np.append(model.growth(DENSITIES[:-1]) > 1e-12, False)
    if not grows.any():
        return Fate(f"The population thins out and dies: its growth is nowhere positive.{_NO_NE}")
    theory = predict(model)
    if theory.regime and theory.fisher_speed:
        return Fate()
    if theory.speed is not None and model.width >= 2:  # Too wide for the lattice to hold it.
        if theory.regime:
            return Fate()
        if theory.speed < -1e-6 * model.rate * model.width:
            return _retreating(theory.speed)
        return Fate(f"The front is stuck: its gains and its losses balance.{_NO_NE}")
    return _trial(model, DENSITIES[1:][grows[:-1] & ~grows[1:]])
