"""How large a box and how long a run a model needs. These are sizes, never results.

The numerical factors are margins. ``verification/doubling.py`` shows that they are wide enough.
"""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np

from explorer.jobs.runs import Pausable
from explorer.model import Model, law
from explorer.model.founders import TWO_MIXED, Founders
from explorer.model.selection import NEUTRAL, Selection
from explorer.model.typed import DENSITIES, FormulaModel
from explorer.sim.fronts.fate import fate_of
from explorer.sim.kernel.box import STRIDE
from explorer.sim.kernel.front import Front
from explorer.sim.kernel.lanes import LANES
from explorer.theory.continuum import cut_off_wave
from explorer.theory.phase import lowest_A
from explorer.theory.prediction import predict, profile
from explorer.theory.regimes import PULLED, tail_exponent
from explorer.theory.scarcity import scarcity

SLICE = 1.5e7  # Demes times generations between two pauses of a run.
_LONGEST_RELAXATION = 25  # Over r0. Only fronts that drift faster than they advance need more.


@dataclass(frozen=True)
class Plan:
    """The scales of one model's front, in demes and generations."""

    model: Model
    behind: int  # Demes behind the front that hold all but e^-7 of the ancestors.
    ahead: int  # Demes ahead of it that the tip's longest excursions stay within.
    tip: float  # How far ahead the tip usually reaches.
    scenery: int  # Demes behind the front that show the density levelling off.
    relaxation: int  # The time in which the front and its lineages forget their start.
    mixing: float  # The part of that which a lineage left in the bulk needs.
    resolved: bool  # False where the true relaxation is too slow to wait for.
    tail: float  # The chance of a sweep from the tip falls as its size to the power -(1 + tail).
    rough_speed: float
    rough_ne: float  # Within a factor of a few.
    settling: float  # The relaxation, but not rounded up to a stride.
    bulk: float  # The density behind the front.
    fate: str  # What the front does, if it does not advance.
    retreats: bool
    scarcity: str  # Why a front that advances has no N_e, if its individuals are too few.

    @property
    def scarcity_note(self) -> tuple[str, ...]:
        """For a command to print before it starts."""
        return (self.scarcity,) if self.scarcity else ()

    @property
    def warnings(self) -> tuple[str, ...]:
        """What any question about this front's diversity can say before it runs."""
        return (*self.model.warnings, *filter(None, (self.fate, self.scarcity)))

    def front(
        self, density: np.ndarray, behind: int, seed: int, index: int = 0, sampler: str = "fast",
        selection: Selection = NEUTRAL, founders: Founders = TWO_MIXED,
    ) -> Front:  # fmt: skip
        """A population of this model that starts from these densities."""
        return Front(
            self.model, density, behind=behind, seed=seed, index=index, sampler=sampler,
            bulk=self.bulk, retreats=self.retreats, selection=selection, founders=founders,
        )  # fmt: skip

    def with_room_for(self, selection: Selection) -> "Plan":
        """With a box that also holds the front of allele 1."""
        sizes: Any = {name: getattr(self, name) for name in ("behind", "ahead", "scenery")}
        return replace(self, **{k: math.ceil(x * selection.room) for k, x in sizes.items()})


def whole_strides(generations: float) -> int:
    return max(round(generations / STRIDE), 1) * STRIDE


def run_in_slices(front: Front, generations: int) -> Pausable[np.ndarray]:
    """``front.advance``, pausing every few hundredths of a second so that others get a turn."""
    piece, tracks = whole_strides(SLICE / front.box.size), []
    for start in range(0, generations, piece):
        if start:
            yield
        tracks.append(front.advance(min(piece, generations - start)))
    return np.concatenate(tracks)


def _with_theory(model: Model) -> Model:
    """The nearest model that the continuum theory covers."""
    if isinstance(model, FormulaModel) and not predict(model).regime:
        r0 = math.log1p(model.rate)  # A pulled front, which needs the most room and time.
        m0 = max(float(model.migration(DENSITIES).max()), r0 / 20)
        return law.changed(Model(), m0=m0, r0=r0, N=model.N)  # type: ignore[no-any-return]
    return model if model.has_continuum else replace(model, A=lowest_A(model.b))


def slowed_speed(model: Model) -> float:
    """That of the front whose tip is cut off. It sizes runs, so a seed's numbers depend on it."""
    theory, cut = predict(model), cut_off_wave(model)
    if cut is None:
        return math.inf
    if theory.regime == PULLED and theory.lattice_speed:
        return cut.speed * (theory.lattice_speed / model.fisher_speed)
    return cut.speed


@lru_cache(maxsize=256)
def plan_for(model: Model) -> Plan:
    nearest, fate = _with_theory(model), fate_of(model)
    theory = predict(nearest)
    assert theory.nu and theory.speed and theory.tip_decay and theory.bulk_decay is not None
    r0, N, width = nearest.rate, model.N, nearest.width
    hopping = max(float(model.migration(DENSITIES[::32]).max()) / 2, 1e-9)
    diffusion = max(float(model.diffusion(DENSITIES[::32]).max()), 1e-9)

    # With few individuals the front advances only as fast as single founders succeed.
    founder_speed = 2 * hopping * r0 * N * (1 + model.B / 3)
    speed = min(slowed_speed(nearest), 1 / (1 / theory.speed + 1 / founder_speed))
    speed = fate.speed or speed
    # The e-folds of density between the bulk and the tip's cutoff.
    folds = max(math.log(12 * N * r0 * width), 2)
    mixing = 4 * hopping / speed**2
    relaxation = max(
        1 / (r0 * (theory.nu**2 - 1 + 2 * (math.pi / folds) ** 2)),  # across the tip
        mixing,
        1 / speed,  # to fill one deme
    )
    lag = max(hopping / speed, 1 / (speed / diffusion + theory.bulk_decay))
    # A front that waits for founders also wanders backwards, and the box cannot follow it there.
    behind = min(math.ceil((7 + 14 * speed / founder_speed) * lag) + 4, 1000)
    if fate.bulk != 1:  # A bulk below the capacity is noisy.
        behind *= 2

    shape = profile(nearest)
    assert shape is not None
    # The theory's origin is at rho = 1/2, which may lie well ahead of the equivalent step.
    body = float(np.interp(-0.01, -shape.density, shape.position)) + min(lag, 1000)
    tip = max(math.log(N / 100), 0) / theory.tip_decay + body
    tail = tail_exponent(theory.nu)
    boost = 1 + (N * r0 * width) ** min(tail, 1) / 10
    pulled_ne = folds**3 / (2 * math.pi**2 * r0)
    longest, stride = _LONGEST_RELAXATION / r0, 0.0
    if isinstance(model, FormulaModel):  # Its growth may be fast, and go far before the box moves.
        longest, stride = max(longest, 1000), STRIDE * speed
    waited = min(relaxation, longest)
    large_N_speed = theory.speed if nearest is model else fate.speed or theory.speed
    return Plan(
        model=model,
        behind=behind,
        ahead=math.ceil(tip + 16 * width + 2 * min(lag, 1000) + stride) + LANES,
        tip=tip,
        scenery=max(behind, math.ceil(5 / max(theory.bulk_decay, 0.2 / width))),
        relaxation=whole_strides(waited),
        mixing=mixing,
        resolved=waited == relaxation,
        tail=tail,
        rough_speed=speed,
        rough_ne=max(
            theory.ne_limit or 0, pulled_ne * (1 if theory.ne_limit else boost), 2 * waited
        ),
        settling=waited if waited < STRIDE else whole_strides(waited),
        bulk=fate.bulk,
        fate=fate.words,
        retreats=fate.retreats,
        scarcity="" if fate.words else scarcity(model, large_N_speed),
    )


def step_start(size: int) -> np.ndarray:
    """The paper's start: the back half of the box full, and the rest empty."""
    return (np.arange(size) < size // 2).astype(float)


@lru_cache(maxsize=64)
def developed_start(model: Model, behind: int, ahead: int) -> tuple[np.ndarray, float]:
    """The theory's front, placed where a box would hold it, and the deme at which rho = 1/2."""
    shape = profile(_with_theory(model), finite=True)
    assert shape is not None
    midpoint = shape.origin_for(behind + ahead, behind - 0.5)
    density = shape.at(shape.density, np.arange(behind + ahead) - midpoint)
    return fate_of(model).bulk * density, midpoint
