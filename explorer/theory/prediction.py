"""What the continuum theory says about one stepping-stone model."""

import math
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

import numpy as np
from scipy.optimize import brentq

from explorer.model import Model, check_model
from explorer.support.reports import DIFFUSION, GENERATIONS, SPEED, Result
from explorer.theory.finite import cut_off, lattice_speed
from explorer.theory.regimes import FULLY_PUSHED, PULLED, SEMI_PUSHED, scaling_law, tail_exponent
from explorer.theory.request import WAVE_CHARTS
from explorer.theory.scarcity import scarcity
from explorer.theory.shooting import FINE
from explorer.theory.wave import Shape, Wave, wave_of


@dataclass(frozen=True)
class Asymptotics:
    """The paper's laws for very large N. They give slopes; their values are no prediction.

    Attributes
    ----------
    law
        How N_e grows with N, in words.
    cutoff
        Where the tip ends, in demes from where it would extrapolate to rho = 1.
    C1
        For a pulled front, the factor in N_e ~ C1 ln^3 N, in generations.
    C2
        For a semi-pushed front, the factor in N_e ~ C2 N^alpha, in generations.
    """

    law: str
    cutoff: float
    C1: float | None
    C2: float | None


@dataclass(frozen=True, kw_only=True)
class Prediction(Result):
    """What the continuum theory says about a model. What does not apply is None.

    Attributes
    ----------
    model
        The model that it is for.
    nu
        The speed over Fisher's speed. It is infinite if there is no Fisher speed.
    regime
        "pulled", "semi-pushed" or "fully-pushed".
    alpha
        N_e grows as N^alpha. For a pulled front it is 0, which stands for ln^3 N.
    speed
        The speed at infinite N, in demes per generation. It is negative for a front that retreats.
    fisher_speed
        The speed that growth and dispersal at low density give alone, in demes per generation. It
        is None if a sparse population does not grow or does not move.
    lattice_speed
        Its counterpart for whole demes and generations, in demes per generation.
    finite_speed
        The speed to expect at this N, where the tip ends, in demes per generation.
    tip_decay
        The rate at which the density falls ahead of the front, per deme.
    bulk_decay
        The rate at which 1 - rho falls behind the front, per deme.
    ne
        N_e in generations, for a fully-pushed front at large N. Individuals leave at the rate of
        the deme that they are in, as they do in the simulation.
    ne_flux
        The same if each allele obeyed the flux law, which is the paper's integral.
    front_diffusion
        D_f in demes^2 per generation, for a fully-pushed front at large N.
    asymptotic
        For a pulled or semi-pushed front, the paper's laws for very large N: ``law`` in words, the
        tip's ``cutoff`` in demes, and the factors ``C1`` and ``C2`` in generations.
    warnings
        Where the theory is rough or does not apply, as sentences.

    Examples
    --------
    >>> from explorer import Model, predict
    >>> theory = predict(Model(A=1.5))
    >>> theory.regime, round(theory.alpha, 2), theory.ne
    ('semi-pushed', 0.5, None)
    """

    model: Model | None = field(default=None, compare=False)
    nu: float | None = None
    regime: str | None = None
    alpha: float | None = None
    speed: float | None = None
    fisher_speed: float | None
    lattice_speed: float | None
    finite_speed: float | None = None
    tip_decay: float | None = None
    bulk_decay: float | None = None
    ne: float | None = None
    ne_flux: float | None = None
    front_diffusion: float | None = None
    asymptotic: Asymptotics | None = None
    warnings: tuple[str, ...]

    _units = {
        **dict.fromkeys(("speed", "fisher_speed", "lattice_speed", "finite_speed"), SPEED),
        **dict.fromkeys(("tip_decay", "bulk_decay"), "per deme"),
        **dict.fromkeys(("ne", "ne_flux"), GENERATIONS),
        "front_diffusion": DIFFUSION,
    }

    def _summary(self) -> dict[str, Any]:
        return self._record() | {"model": None}


@dataclass(frozen=True)
class Profile(Result):
    """A front's shape in the theory, as arrays that run from the bulk to the tip.

    Attributes
    ----------
    position
        Demes ahead of where the density is 1/2.
    density
        rho at each position, from 1 to 0.
    ancestors
        The chance per deme that the far-future front descends from there. It integrates to 1. A
        pulled front has it only with ``finite=True``, and otherwise None.
    drift
        The share of the drift per deme. It integrates to 1. A pulled or semi-pushed front has it
        only with ``finite=True``, and otherwise None.

    Examples
    --------
    >>> from explorer import Model, profile
    >>> shape = profile(Model(A=4.5))
    >>> shape.at(shape.density, [-20, 0, 10]).round(2).tolist()
    [0.78, 0.5, 0.28]
    """

    position: np.ndarray
    density: np.ndarray
    ancestors: np.ndarray | None
    drift: np.ndarray | None

    _charts = WAVE_CHARTS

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
        """One of the arrays, read at other positions. Beyond the tip it is 0.

        Parameters
        ----------
        values
            ``density``, ``ancestors`` or ``drift``.
        position
            Where to read it, in demes ahead of where the density is 1/2.
        """
        return np.interp(position, self.position, values, right=0)

    def origin_for(self, demes: int, held: float) -> float:
        """The deme at which the density is 1/2, when the profile is laid over a simulated box.

        Parameters
        ----------
        demes
            The size of the box, whose demes are numbered from 0.
        held
            The individuals in the box, over N.
        """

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
    """The speed, regime and drift of a model's front, from the theory and with no simulation.

    Parameters
    ----------
    model
        A ``Model`` or a ``FormulaModel``.

    Returns
    -------
    Prediction
        In demes and generations. Only a fully-pushed front has an ``ne``; for any other, use
        ``estimate``.

    Examples
    --------
    >>> from explorer import Model, predict
    >>> theory = predict(Model(A=4.5, N=10**6))
    >>> theory.regime, round(theory.nu, 3), round(theory.ne, -4)
    ('fully-pushed', 1.296, 8030000.0)
    """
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
    if too_few := scarcity(model, fisher if wave.regime == PULLED else wave.speed):
        warnings += (too_few,)
    elif wave.ne is not None and not _is_large(model, wave, cut):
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


def profile_speed(model: Model) -> float:
    """The speed of the front that ``profile`` gives with ``finite=True``."""
    wave, cut = _solve(model)
    return wave.speed if cut is None or wave.regime == FULLY_PUSHED else cut.speed


def profile(model: Model, *, finite: bool = False) -> Profile | None:
    """The front's shape in the theory, and where its ancestors live.

    Parameters
    ----------
    model
        A ``Model`` or a ``FormulaModel``.
    finite
        Whether to cut a pulled or semi-pushed front off at its tip, as N requires. That gives it
        rough ancestors and drift too. The default is False.

    Returns
    -------
    Profile or None
        None where the theory does not apply.

    Examples
    --------
    >>> from explorer import Model, profile
    >>> profile(Model()).ancestors is None
    True
    >>> shape = profile(Model(), finite=True)
    >>> round(shape.position[shape.ancestors.argmax()])  # Demes ahead of the midpoint.
    22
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
