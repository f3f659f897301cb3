"""What the theory says about one stepping-stone model."""

import math
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

import numpy as np
from scipy.optimize import brentq

from explorer.model import Model, check_model
from explorer.support.reports import DIFFUSION, GENERATIONS, SPEED, Result
from explorer.theory.calibration import UNMIXED, UNSOLVED, calibrated, finite_wave
from explorer.theory.continuum import cut_off_wave, rates_of, wave_for
from explorer.theory.finite import lattice_speed
from explorer.theory.regimes import FULLY_PUSHED, PULLED, SEMI_PUSHED, scaling_law, tail_exponent
from explorer.theory.request import WAVE_CHARTS
from explorer.theory.scarcity import scarcity
from explorer.theory.wave import Shape, Wave, wave_of

_AT_FINITE_N = "finite_speed", "ne", "ne_low", "ne_high", "warnings"
_NEAR_LIMIT = 0.15  # Of ln N_e.
_SHORT_OF_LIMIT = (
    "This front has not reached the limit of large N, so expect a simulation to differ from the "
    "limiting N_e and from the theory's D_f."
)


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


class _WhenRead:
    """A field that needs the tuned model, which is solved only when such a field is first read."""

    def __init__(self, default: object = None) -> None:
        self._default = default

    def __set_name__(self, _: type, name: str) -> None:
        self._name = name

    def __get__(self, found: "Prediction | None", _: type) -> Any:
        if found is None:
            return self._default
        if "warnings" not in vars(found):
            vars(found).update(_at_finite_N(found))
        return vars(found)[self._name]


def _when_read(default: object = None) -> Any:
    return _WhenRead(default)


@dataclass(frozen=True, kw_only=True)
class Prediction(Result):
    """What the theory says about a model, with no simulation. What does not apply is None.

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
        The speed to expect at this N and on this lattice, in demes per generation.
    ne, ne_low, ne_high
        The N_e to expect at this N, in any regime, and its 95% interval, in generations. It is
        calibrated on simulations. If it is None, ``warnings`` says why.
    tip_decay
        The rate at which the density falls ahead of the front, per deme.
    bulk_decay
        The rate at which 1 - rho falls behind the front, per deme.
    ne_limit
        The paper's integral for N_e at large N, in generations. Only a fully-pushed front has it.
        Individuals leave at the rate of the deme that they are in, as they do in the simulation.
    ne_flux
        The same if each allele obeyed the flux law, which is how the paper prints the integral.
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
    >>> theory.regime, round(theory.alpha, 2)
    ('semi-pushed', 0.5)
    >>> round(theory.ne, -3)
    29000.0
    """

    model: Model | None = field(default=None, compare=False)
    nu: float | None = None
    regime: str | None = None
    alpha: float | None = None
    speed: float | None = None
    fisher_speed: float | None
    lattice_speed: float | None
    finite_speed: float | None = _when_read()
    ne: float | None = _when_read()
    ne_low: float | None = _when_read()
    ne_high: float | None = _when_read()
    tip_decay: float | None = None
    bulk_decay: float | None = None
    ne_limit: float | None = None
    ne_flux: float | None = None
    front_diffusion: float | None = None
    asymptotic: Asymptotics | None = None
    warnings: tuple[str, ...] = _when_read(())

    _units = {
        **dict.fromkeys(("speed", "fisher_speed", "lattice_speed", "finite_speed"), SPEED),
        **dict.fromkeys(("tip_decay", "bulk_decay"), "per deme"),
        **dict.fromkeys(("ne", "ne_limit", "ne_flux"), GENERATIONS),
        "front_diffusion": DIFFUSION,
    }

    def _subject(self) -> Result:
        return self.model or self

    def _summary(self) -> dict[str, Any]:
        return self._record() | {"model": None}

    def __getstate__(self) -> dict[str, Any]:
        """A pickle holds every field, read or not."""
        return vars(self) | {name: getattr(self, name) for name in _AT_FINITE_N}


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

    _charts = _charts_of_several = WAVE_CHARTS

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


def _is_large(model: Model, theory: Prediction, ne: float | None) -> bool:
    """Whether N is large enough for a fully-pushed front's integrals to hold."""
    assert theory.ne_limit and theory.nu
    if ne and abs(math.log(ne / theory.ne_limit)) > _NEAR_LIMIT:
        return False
    if math.isinf(theory.nu):
        return model.N * model.rate * model.width > 100
    # The share of the integral that lies beyond the real tip falls as this power of N.
    return (1 - tail_exponent(theory.nu)) * math.log(model.N * model.growth(0.0) * model.width) < -3


def _at_finite_N(theory: Prediction) -> dict[str, Any]:
    """The fields that need the tuned model, for a front that advances."""
    model = theory.model
    assert model and theory.speed
    wave, too_few = finite_wave(model), scarcity(model, theory.speed)
    found: dict[str, Any] = dict.fromkeys(_AT_FINITE_N) | {"finite_speed": wave and wave.speed}
    warnings = list(model.warnings)
    if too_few:
        warnings.append(too_few)
    elif model.oscillates or model.empties_demes:
        warnings.append(UNMIXED)
    elif wave:
        ne, low, high = calibrated(wave, model.N)
        found |= {"ne": ne, "ne_low": low, "ne_high": high}
    else:
        warnings.append(UNSOLVED)
    if theory.ne_limit and not too_few and not _is_large(model, theory, found["ne"]):
        warnings.append(_SHORT_OF_LIMIT)
    return found | {"warnings": tuple(warnings)}


def predict(model: Model) -> Prediction:
    """The speed, regime and drift of a model's front, from the theory and with no simulation.

    Parameters
    ----------
    model
        A ``Model`` or a ``FormulaModel``.

    Returns
    -------
    Prediction
        In demes and generations. ``ne`` is the N_e to expect, with its interval in ``ne_low`` and
        ``ne_high``.

    Examples
    --------
    >>> from explorer import Model, predict
    >>> theory = predict(Model(A=4.5, N=10**6))
    >>> theory.regime, round(theory.nu, 3), round(theory.ne, -5)
    ('fully-pushed', 1.296, 8000000.0)
    >>> round(predict(Model(N=10**6)).ne, -3)
    56000.0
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
    wave = wave_for(model)
    if wave.ancestors is None and wave.regime != PULLED:
        how = "retreats" if wave.speed < -1e-6 * model.rate * model.width else "stands still"
        stalled = f"In the theory this front {how}: sparse patches lose what full ones gain."
        return replace(linear, speed=wave.speed, warnings=(*model.warnings, stalled))
    diffusion, _, growth = rates_of(model)
    found = replace(
        linear,
        nu=wave.nu if fisher else math.inf,
        regime=wave.regime,
        alpha=wave.alpha,
        speed=fisher if wave.regime == PULLED else wave.speed,
        tip_decay=wave.tip_decay,
        bulk_decay=wave.bulk_decay,
        ne_limit=wave.ne,
        ne_flux=wave_of(diffusion, None, growth, model.N, wave.speed).ne if wave.ne else None,
        front_diffusion=wave.front_diffusion,
        asymptotic=_asymptotics(model, wave) if wave.regime in (PULLED, SEMI_PUSHED) else None,
    )
    for name in _AT_FINITE_N:
        del vars(found)[name]  # Until it is read.
    return found


def predicted_ne(model: Model) -> tuple[float, float, float] | None:
    """The predicted N_e and the ends of its interval."""
    theory = predict(model)
    ne, low, high = theory.ne, theory.ne_low, theory.ne_high
    return (ne, low, high) if ne and low and high else None


def _finite_shape(model: Model) -> Shape | None:
    """A fully-pushed front needs no cutoff."""
    return None if wave_for(model).regime == FULLY_PUSHED else cut_off_wave(model)


def profile_speed(model: Model) -> float:
    """The speed of the front that ``profile`` gives with ``finite=True``."""
    return (_finite_shape(model) or wave_for(model)).speed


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
    wave, cut = wave_for(model), _finite_shape(model) if finite else None
    if cut is None:
        arrays = wave.position, wave.density, wave.ancestors, wave.drift
    else:
        drift = cut.merging / cut.merging_rate()
        arrays = cut.position[::-1], wave.density, cut.ancestors[::-1], drift[::-1]
    position, density, ancestors, merging = (None if a is None else a.copy() for a in arrays)
    assert position is not None and density is not None
    return Profile(position, density, ancestors, merging)
