"""A coarser lattice that stands in for a model's own, and how far it can be trusted.

In the continuum, N_e r0 depends on the shapes of the laws and on K = N r0 w alone, where w is the
front's width. The twin keeps those, with longer generations and wider demes. What that does to
N_e is mostly taken out again by ``theory/lattice.py``, and the rest is within ``bias``.
"""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from scipy.ndimage import map_coordinates

from explorer.model import PARAMETERS, Model
from explorer.model.typed import FormulaModel
from explorer.sim.drift.ancestry import Ancestry
from explorer.sim.drift.splitting import ancestry_for
from explorer.sim.fronts.plan import plan_for
from explorer.sim.intervals import with_bias
from explorer.sim.results import Curves, Estimate
from explorer.support.inputs import InputError
from explorer.theory.finite import pushedness
from explorer.theory.lattice import TunedWave, tuned_wave
from explorer.theory.prediction import predict
from explorer.theory.scarcity import LEAST_K

_FASTEST = 0.06  # Growth in a generation, at any density.
_STIFFEST = 0.9  # Twice the diffusion coefficient. Past 1, neighbouring demes oscillate.
_MOST_CORRECTION = 0.3  # Of ln N_e. The bias was not measured for larger ones.
_RETUNED_ABOVE = 0.05  # The correction beyond which a retuned twin is tried as well.
_MOST_MIGRATION = 0.4  # At low density.
# The bound on the bias of ln N_e, fitted to runs of finer lattices: a part that every twin has, a
# part for each unit of its r0, and a part for each decade of K beyond the last that was checked.
_LEAST_BIAS, _BIAS_PER_RATE, _BIAS_PER_DECADE, _CHECKED_DECADES = 0.01, 1 / 4, 0.005, 4
_FINEST = 1.4  # Times the bias. An interval narrows hardly at all below it.
_WORTHWHILE = 1.5  # How many times as fast as the real lattice a twin must be.
# The most that the built-in laws reach, with a little to spare: the rise of m and the slope of r,
# both 1 + 12; the fall of m at which the theory ends, 1 + b; and the power b itself.
_MOST_RISE, _MOST_FALL, _MOST_POWER = 13.1, 5.1, 4.1
_NUDGES = {"B": 0.2, "A": 0.05}  # Trial steps, which change nu by about as much.
_DENSITIES = np.linspace(0, 1, 101)


@dataclass(frozen=True)
class Twin:
    real: Model
    model: Model
    wave: TunedWave
    real_wave: TunedWave

    @property
    def factor(self) -> float:
        """The real N_e over the twin's."""
        return self.real_wave.merging_time / self.wave.merging_time

    @property
    def stretch(self) -> float:
        """Real generations in one of the twin's."""
        return self.model.rate / self.real.rate

    @property
    def correction(self) -> float:
        """How much of ``factor`` is owed to the lattice, as a logarithm."""
        return abs(math.log(self.factor / self.stretch))

    @property
    def bias(self) -> float:
        """The most by which ln N_e may be off. ``verification/twin.py`` holds it to that.

        The error that can be seen grows with the twin's r0. The last term is caution: where rare
        sweeps matter, the real lattice is too slow to judge the twin finely at a large K.
        """
        has_sweeps = plan_for(self.real).tail < 2
        decades = (
            max(math.log10(noise_number(self.real)) - _CHECKED_DECADES, 0) if has_sweeps else 0
        )
        return _LEAST_BIAS + _BIAS_PER_RATE * self.model.rate + _BIAS_PER_DECADE * decades

    @property
    def finest(self) -> float:
        """The precision beyond which more replicates are wasted."""
        return _FINEST * self.bias

    def is_enough(self, precision: float) -> bool:
        """Whether it reaches this precision much sooner than the real lattice would."""
        noise = min(1.2 * (1 - self.bias / precision), 1)  # What the bias leaves of the interval.
        gain = self.stretch * math.sqrt(self.real.width / self.model.width)
        return precision >= self.finest and gain * noise**2 > _WORTHWHILE

    def method(self, sampler: str, seed: int) -> Ancestry:
        return ancestry_for(plan_for(self.model), sampler, seed, self.wave)

    def translate(self, found: Estimate) -> Estimate:
        """What an estimate of the twin says of the real model. Its motion says nothing."""
        ne = low = high = None
        if found.ne and found.ne_low and found.ne_high:
            ends = with_bias(found.ne_low / found.ne, found.ne_high / found.ne, self.bias)
            ne, low, high = (self.factor * found.ne * each for each in (1, *ends))
        kept = "sampler", "seed", "libraries", "replicates", "provisional", "well_defined"
        return Estimate(
            model=self.real,
            method="scaled",
            ne=ne,
            ne_low=low,
            ne_high=high,
            warnings=self.real.warnings + found.warnings[len(self.model.warnings) :],
            curves=found.curves and self._stretched(found.curves),
            **{name: getattr(found, name) for name in kept},
        )

    def _stretched(self, curves: Curves) -> Curves:
        assert curves.position is not None and curves.window
        place = curves.position * self.real.width / self.model.width
        position = np.arange(math.ceil(place[0]), place[-1])

        def spread(shares: np.ndarray | None) -> np.ndarray:
            assert shares is not None
            demes = (position - place[0]) / (place[1] - place[0])
            values = map_coordinates(np.sqrt(shares), [demes], mode="nearest") ** 2
            return values / max(values.sum(), 1e-300)  # type: ignore[no-any-return]

        return Curves(
            time=curves.time * self.factor,
            heterozygosity=curves.heterozygosity,
            window=(curves.window[0] * self.factor, curves.window[1] * self.factor),
            **dict.fromkeys(("travel_time", "travel", "travel_variance"), np.zeros(0)),
            position=position,
            ancestors=spread(curves.ancestors),
            drift=spread(curves.drift),
        )


def noise_number(model: Model) -> float:
    """K = N r0 w."""
    return model.N * model.rate * model.width


def _is_tame(model: Model) -> bool:
    """Whether its laws bend no more than the built-in ones can, for which ``bias`` was measured."""
    m, r, D = (each(_DENSITIES) for each in (model.migration, model.growth, model.diffusion))
    bends = (
        np.diff(r) / model.rate / _MOST_RISE,
        np.diff(D) * _DENSITIES[:-1] / D.max() / _MOST_POWER,
    )
    is_mild = r[0] == model.rate and m.max() / _MOST_RISE < m[0] < _MOST_FALL * m.min()
    return bool(is_mild and np.abs(bends).max() < _DENSITIES[1])


def may_have_twin(model: Model) -> bool:
    if not model.has_continuum or (isinstance(model, FormulaModel) and not _is_tame(model)):
        return False
    return noise_number(model) >= LEAST_K and plan_for(model).resolved


def coarsened(model: Model) -> Model:
    """The coarsest sound lattice with the same K, or the model itself if there is no such model.

    Its demes are as wide as the distance over which the tip's density falls by a factor of e.
    """
    width, moving = model.width * min(predict(model).tip_decay or 1, 1), model.migration(0.0)
    stiffness = 2 * model.diffusion(_DENSITIES).max() / moving
    fastest = _FASTEST * model.rate / model.growth(_DENSITIES).max()
    most_m0 = min(_STIFFEST / stiffness, _MOST_MIGRATION)
    r0 = float(max(min(fastest, most_m0 / (2 * width**2)), model.rate))
    m0, N = 2 * r0 * width**2, round(noise_number(model) / (r0 * width))
    values = {"m0": m0, "r0": r0, "N": N}
    is_allowed = all(PARAMETERS[x].low <= values[x] <= PARAMETERS[x].high for x in values)
    if r0 == model.rate or not is_allowed:
        return model
    if not isinstance(model, FormulaModel):
        return replace(model, m0=m0, r0=r0, N=N)
    migration = model.migration.times(f"{m0 / moving:.15g}")
    growth = model.growth.times(f"{r0 / model.rate:.15g}")
    return replace(model, m0=m0, r0=r0, N=N, migration=migration, growth=growth)


def _nudged(model: Model, name: str, step: float) -> Model:
    if isinstance(model, FormulaModel) and name not in model.in_use():
        if name == "A":
            raise InputError("A typed migration is not retuned.")
        return replace(model, growth=model.growth.times(f"1 + {step:.15g} * rho"))
    return replace(model, **{name: getattr(model, name) + step})


def _as_pushed(coarse: Model, wave: TunedWave, wanted: float) -> Model:
    """The coarse model, with its feedback retuned to the real front's pushedness.

    N_e goes as K^alpha, so at a large K the slight change in alpha that a lattice makes would
    grow to a factor of two or more.
    """
    lack = wanted - pushedness(coarse, wave.speed)
    for name, size in _NUDGES.items():
        step = math.copysign(size, lack)
        with suppress(InputError):
            trial = _nudged(coarse, name, step)
            if trial.has_continuum and (other := tuned_wave(trial)):
                gained = pushedness(trial, other.speed) - (wanted - lack)
                return _nudged(coarse, name, step * lack / gained)
    return coarse


@lru_cache(maxsize=1024)
def twin_for(model: Model) -> Twin | None:
    """None where there is no sound one."""
    if not may_have_twin(model):
        return None
    coarse = coarsened(model)
    if coarse == model or not (real := tuned_wave(model)) or not (wave := tuned_wave(coarse)):
        return None
    twin = Twin(model, coarse, wave, real)
    if twin.correction > _RETUNED_ABOVE and 0 < plan_for(model).tail < 2.5:
        coarse = _as_pushed(coarse, wave, pushedness(model, real.speed))
        if coarse.has_continuum and (wave := tuned_wave(coarse)):
            retuned = Twin(model, coarse, wave, real)
            twin = min(twin, retuned, key=lambda each: each.correction)
    return twin if twin.correction < _MOST_CORRECTION else None
