"""What the continuum theory says about one stepping-stone model."""

import math
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

import numpy as np
from scipy.optimize import brentq

from explorer.model import Model, check_model
from explorer.support.reports import Result
from explorer.theory.finite import cut_off, lattice_speed
from explorer.theory.regimes import FULLY_PUSHED, PULLED, SEMI_PUSHED, scaling_law, tail_exponent
from explorer.theory.shooting import FINE
from explorer.theory.wave import Shape, Wave, wave_of


@dataclass(frozen=True)
class Asymptotics:
    """The paper's laws for very large N. They give slopes; their values are no prediction."""

    law: str  # How N_e grows with N.
    cutoff: float  # Where the tip ends, in demes from where it would extrapolate to rho = 1.
    C1: float | None  # Pulled: N_e ~ C1 ln^3 N, in generations.
    C2: float | None  # Semi-pushed: N_e ~ C2 N^alpha, in generations.


@dataclass(frozen=True, kw_only=True)
class Prediction(Result):
    """The theory of a model, in demes and generations. What does not apply is None."""

    model: Model | None = field(default=None, compare=False)
    nu: float | None = None  # The speed over the Fisher speed; infinite if there is none.
    regime: str | None = None
    alpha: float | None = None  # N_e grows as N^alpha; 0 stands for ln^3 N.
    speed: float | None = None  # At infinite N.
    fisher_speed: float | None  # None if a sparse population does not grow or does not move.
    lattice_speed: float | None  # The Fisher speed's counterpart for whole demes and generations.
    finite_speed: float | None = None  # Expected at this N, from a cutoff at the tip.
    tip_decay: float | None = None  # Per deme.
    bulk_decay: float | None = None  # Per deme.
    ne: float | None = None  # For source-deme dispersal, which is what the simulation does.
    ne_flux: float | None = None  # For alleles that each obey the flux law: the paper's integral.
    front_diffusion: float | None = None  # Demes^2 per generation.
    asymptotic: Asymptotics | None = None  # For pulled and semi-pushed fronts.
    warnings: tuple[str, ...]

    def _summary(self) -> dict[str, Any]:
        return self._record() | {"model": None}


@dataclass(frozen=True)
class Profile(Result):
    """A front in space, from the bulk to the tip. ``ancestors`` and ``drift`` integrate to 1."""

    position: np.ndarray  # Demes from where rho = 1/2.
    density: np.ndarray
    ancestors: np.ndarray | None
    drift: np.ndarray | None

    def _record(self) -> dict[str, Any]:
        return dict(vars(self))

    def _table_rows(self) -> list[dict[str, Any]]:
        arrays = {name: values for name, values in vars(self).items() if values is not None}
        return [dict(zip(arrays, row, strict=True)) for row in zip(*arrays.values(), strict=True)]

    def _summary(self) -> dict[str, Any]:
        front, back = np.interp([-0.1, -0.9], -self.density, self.position)
        arrays = [name for name, values in vars(self).items() if values is not None]
        width = f"{front - back:.3g} demes, from rho = 0.9 to 0.1"
        return {"width": width, "arrays": f"{', '.join(arrays)} ({len(self.density):,} points)"}

    def at(self, values: np.ndarray, position: np.ndarray) -> np.ndarray:
        """One of the arrays, read at other positions."""
        return np.interp(position, self.position, values, right=0)

    def origin_for(self, demes: int, held: float) -> float:
        """Where to put rho = 1/2 so that demes 0 to ``demes`` - 1 hold ``held`` times N."""

        def surplus(origin: float) -> float:
            return float(self.at(self.density, np.arange(demes) - origin).sum() - held)

        return float(brentq(surplus, -self.position[-1] - 1, 100 * demes))


def _rates(model: Model) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """D = d(rho m / 2)/d rho, the hopping rate m / 2, and r, on the fine grid."""
    rho = FINE.density
    return np.maximum(model.diffusion(rho), 0), model.migration(rho) / 2, model.growth(rho)


@lru_cache(maxsize=256)  # Half a megabyte each, and more than a full room has in view.
def _solve(model: Model) -> tuple[Wave, Shape | None]:
    wave = wave_of(*_rates(model), model.N)
    has_tip = model.fisher_speed and math.isfinite(wave.nu)  # A cutoff matters only to such.
    return wave, cut_off(wave.speed, *_rates(model), model.N) if has_tip else None


def _asymptotics(model: Model, wave: Wave) -> Asymptotics:
    law, k = scaling_law(wave.nu), wave.tip_decay
    logarithm = math.log(max(model.N / k, math.e))  # The front's width is 1 / k.
    if wave.regime == PULLED:
        cutoff = (logarithm + 3 * math.log(logarithm)) / k
        return Asymptotics(law, cutoff, 1 / (2 * math.pi**2 * model.growth(0.0)), None)
    # Ahead of the front, P^2 / rho = K exp(rise z), with z measured so that rho = exp(-k z).
    assert wave.ancestors is not None
    shallow = 2 * wave.speed / model.migration(0.0) - k
    rise, rho = 2 * shallow - k, wave.density[-1]
    K = wave.ancestors[-1] ** 2 / rho * rho ** (rise / k)
    C2 = float(rise / K * k ** (rise / shallow)) if rise > 1e-5 * k else None
    return Asymptotics(law, logarithm / shallow, None, C2)


def _is_large(model: Model, wave: Wave, cut: Shape | None) -> bool:
    """Whether N is large enough for a fully-pushed front's integrals to hold."""
    if not model.fisher_speed or math.isinf(wave.nu):
        return model.N * model.rate * model.width > 100
    if cut is None or cut.speed < 0.995 * wave.speed:
        return False
    # The share of the integral that lies beyond the real tip falls as this power of N.
    return (1 - tail_exponent(wave.nu)) * math.log(model.N * model.growth(0.0) * model.width) < -3


def predict(model: Model) -> Prediction:
    """Speed, regime and drift of a model's front, from the continuum theory."""
    return _predict(check_model(model))


@lru_cache(maxsize=1024)
def _predict(model: Model) -> Prediction:
    fisher = model.fisher_speed
    on_lattice = lattice_speed(model) if fisher else 0
    linear = Prediction(
        model=model,
        fisher_speed=fisher or None,
        lattice_speed=on_lattice or None,
        warnings=model.warnings,
    )
    if not model.has_continuum:
        return linear
    wave, cut = _solve(model)
    if wave.ancestors is None and wave.regime != PULLED:
        how = "retreats" if wave.speed < -1e-6 * model.rate * model.width else "stands still"
        stalled = f"In the theory this front {how}: sparse patches lose what full ones gain."
        return replace(linear, speed=wave.speed, warnings=(*model.warnings, stalled))
    diffusion, _, growth = _rates(model)
    lattice_factor = on_lattice / fisher if wave.regime == PULLED else 1
    warnings = model.warnings
    if wave.ne is not None and not _is_large(model, wave, cut):
        warnings += (
            "The theory's N_e and D_f are limits for large N, which this front has not reached: "
            "expect the simulation to differ.",
        )
    return replace(
        linear,
        nu=wave.nu if fisher else math.inf,
        regime=wave.regime,
        alpha=wave.alpha,
        speed=fisher if wave.regime == PULLED else wave.speed,
        finite_speed=cut.speed * lattice_factor if cut else None,
        tip_decay=wave.tip_decay,
        bulk_decay=wave.bulk_decay,
        ne=wave.ne,
        ne_flux=wave_of(diffusion, None, growth, model.N).ne if wave.ne else None,
        front_diffusion=wave.front_diffusion,
        asymptotic=_asymptotics(model, wave) if wave.regime in (PULLED, SEMI_PUSHED) else None,
        warnings=warnings,
    )


def profile(model: Model, *, finite: bool = False) -> Profile | None:
    """The front's shape and ancestors, or None where the theory does not apply.

    With ``finite``, a pulled or semi-pushed front is cut off at its tip as N requires, which makes
    its ancestors and drift finite too.
    """
    if not check_model(model).has_continuum:
        return None
    wave, cut = _solve(model)
    if not finite or cut is None or wave.regime == FULLY_PUSHED:
        arrays = wave.position, wave.density, wave.ancestors, wave.drift
    else:
        drift = cut.merging / cut.merging_rate()
        arrays = cut.position[::-1], wave.density, cut.ancestors[::-1], drift[::-1]
    position, density, ancestors, merging = (None if a is None else a.copy() for a in arrays)
    assert position is not None and density is not None
    return Profile(position, density, ancestors, merging)
