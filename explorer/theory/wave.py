"""The travelling wave of any D(rho) and r(rho), and the drift and wandering that follow from it."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from explorer.support.inputs import InputError, check_number
from explorer.support.reports import Result
from explorer.theory.regimes import FULLY_PUSHED, PULLED, alpha_of, regime_of
from explorer.theory.request import DISPERSAL, WAVE_CHARTS
from explorer.theory.shooting import FINE, selected_speed, trajectory

Rate = Callable[..., object]  # A function of the density, for one number or for an array.


@dataclass(frozen=True)
class Wave(Result):
    """A front that ``solve_wave`` found, in the units of the functions that define it.

    The arrays run from the bulk to the tip. A quantity whose integral diverges is None.

    Attributes
    ----------
    speed
        In length per time. It is negative for a front that retreats.
    nu
        The speed over Fisher's speed. It is infinite where D(0) r(0) <= 0, since there is none.
    regime
        "pulled", "semi-pushed" or "fully-pushed".
    alpha
        N_e grows as N^alpha. For a pulled front it is 0, which stands for ln^3 N.
    tip_decay
        The rate at which the density falls ahead, per length. It is infinite at a sharp edge.
    bulk_decay
        The rate at which 1 - rho falls behind, per length.
    ne
        N_e, as a time. It is None unless the front is fully-pushed and advances.
    front_diffusion
        D_f, in length squared per time. It is None when ``ne`` is.
    position
        The length ahead of where the density is 1/2.
    density
        rho at each position, from 1 to 0.
    ancestors
        P, the chance per length that the far-future front descends from there. It integrates to 1,
        and is None if the front is pulled or does not advance.
    drift
        The share of the drift per length, which goes as P^2 / rho. It is None when ``ne`` is.

    Examples
    --------
    >>> from explorer import solve_wave
    >>> fisher = solve_wave(lambda rho: 1, lambda rho: 1 - rho)
    >>> round(fisher.speed, 4), fisher.regime, fisher.ne
    (2.0, 'pulled', None)
    """

    speed: float
    nu: float
    regime: str
    alpha: float
    tip_decay: float
    bulk_decay: float
    ne: float | None
    front_diffusion: float | None
    position: np.ndarray = field(repr=False)
    density: np.ndarray = field(repr=False)
    ancestors: np.ndarray | None = field(repr=False)
    drift: np.ndarray | None = field(repr=False)

    _charts = _charts_of_several = WAVE_CHARTS


def _cumulative(values: np.ndarray) -> np.ndarray:
    """SciPy's ``cumulative_simpson`` for an odd number of points, in a sixth of its time."""
    first, middle, last = values[:-2:2], values[1:-1:2], values[2::2]
    halves = np.empty(len(values) - 1)
    halves[::2] = 5 * first / 4 + 2 * middle - last / 4
    halves[1::2] = 5 * last / 4 + 2 * middle - first / 4
    return np.cumsum(FINE.step / 3 * halves)


def _accumulate(slope: np.ndarray) -> np.ndarray:
    """The integral over x from x = 0, taken outwards so that a huge tail spoils nothing."""
    ahead, behind = _cumulative(slope[FINE.middle :: -1]), _cumulative(slope[FINE.middle :])
    return np.concatenate([-ahead[::-1], [0], behind])


def _integral(values: np.ndarray) -> float:
    """The integral over all x, with each exponential tail summed beyond the grid."""
    total = values.sum()
    for end, inside in (values[0], values[10]), (values[-1], values[-11]):
        if 0 < end < inside:
            ratio = (end / inside) ** 0.1
            total += end * ratio / (1 - ratio)
    return float(total * FINE.step)


class Shape:
    """A trajectory of the phase plane, laid out in space. Arrays run from the tip to the bulk.

    ``diffusion`` is the flux law's D. ``hopping`` is Dt = m / 2 for source-deme dispersal, and None
    where each allele obeys the flux law. The ancestors of the far-future front live at

        P ~ Dt rho^2 exp(v int dz / Dt)   or   P ~ rho^2 exp(v int dz / D).
    """

    def __init__(
        self, speed: float, y: np.ndarray, diffusion: np.ndarray, hopping: np.ndarray | None
    ) -> None:
        self.speed, self.y = speed, np.maximum(y, 1e-100)
        self.stretch = diffusion / self.y  # -dz/dx
        self.position = -_accumulate(self.stretch)
        if hopping is None:
            exponent = -speed * _accumulate(1 / self.y)
        else:
            hopping = np.maximum(hopping, 1e-300)
            exponent = np.log(hopping) - speed * _accumulate(self.stretch / hopping)
        weight = np.exp(2 * np.log(FINE.density) + exponent)
        self.ancestors = weight / _integral(weight * self.stretch)
        self.merging = self.ancestors**2 / FINE.density

    def merging_rate(self) -> float:
        """The integral of P^2 / rho over z, which is N / N_e."""
        return _integral(self.merging * self.stretch)

    def wandering(self) -> float:
        """N D_f, with sampling noise of variance rho (1 - rho) / N."""
        rho = FINE.density
        flux = self.y * rho * (1 - rho)
        response = flux * np.exp(-self.speed * _accumulate(1 / self.y))
        noise = _integral(rho * (1 - rho) * response**2 * self.stretch)
        return noise / (2 * _integral(response * flux / self.y) ** 2)


def wave_of(
    diffusion: np.ndarray,
    hopping: np.ndarray | None,
    growth: np.ndarray,
    N: float,
    speed: float | None = None,
) -> Wave:
    """The wave for rates given on the fine grid. Its ``speed`` is found, unless it is known."""
    force = diffusion * growth / (1 - FINE.density)
    speed = selected_speed(force) if speed is None else speed
    has_fisher_speed = force[0] > 1e-8 * force.max()
    nu = speed / (2 * math.sqrt(force[0])) if has_fisher_speed else math.inf
    regime = regime_of(nu)
    pulled = regime == PULLED
    y = trajectory(speed, force, steep=not pulled)
    with np.errstate(all="ignore"):  # The integrals that diverge are not used.
        shape = Shape(speed, y, diffusion, hopping)
        advances = speed > 1e-6 * math.sqrt(force.max())
        has_integrals = regime == FULLY_PUSHED and advances
        merging, wandering = (shape.merging_rate(), shape.wandering()) if has_integrals else (0, 0)
    converges = 0 < merging < math.inf  # A law that is flat at rho = 1 can defeat either integral.
    sharp = diffusion[0] <= 1e-8 * diffusion.max()
    return Wave(
        speed=speed,
        nu=1.0 if pulled else nu,
        regime=regime,
        alpha=alpha_of(nu),
        tip_decay=math.inf if sharp else float((speed / 2 if pulled else y[0]) / diffusion[0]),
        bulk_decay=float(y[-1] / max(diffusion[-1], 1e-300)),
        ne=N / merging if converges else None,
        front_diffusion=wandering / N if 0 < wandering < math.inf else None,
        position=shape.position[::-1],
        density=FINE.density[::-1].copy(),
        ancestors=shape.ancestors[::-1] if advances and not pulled else None,
        drift=shape.merging[::-1] / merging if converges else None,
    )


def _sample(name: str, function: Rate, density: np.ndarray) -> np.ndarray:
    if not callable(function):
        raise InputError(f"{name} must be a function of the density rho.")
    with np.errstate(all="ignore"):
        try:
            values = np.broadcast_to(np.asarray(function(density.copy()), float), density.shape)
        except (TypeError, ValueError):  # It takes one number at a time.
            values = np.array([function(float(rho)) for rho in density], float)
    bad = ~np.isfinite(values)
    if bad.any():
        raise InputError(f"{name} is not a finite number at rho = {density[bad][-1]:.3g}.")
    return values


def solve_wave(diffusion: Rate, growth: Rate, *, N: float = 1, dispersal: str = "flux") -> Wave:
    """The front of the continuum theory for any diffusion and growth, in your own units.

    Parameters
    ----------
    diffusion
        A function D(rho) of the density, in length squared per time. D(0) may be 0.
    growth
        A function r(rho), per individual and time. It must vanish at rho = 1 and be positive just
        below. It may be negative at low density, which is a strong Allee effect.
    N
        The individuals in a unit of length at full density. The default is 1.
    dispersal
        What D means. "flux" (the default) is rho_t = (D rho_x)_x + r rho, and so for each allele.
        "source-deme" is rho_t = (D rho)_xx + r rho: individuals leave at a rate set where they are.

    Returns
    -------
    Wave

    Raises
    ------
    InputError
        If the two functions allow no single smooth front.

    Examples
    --------
    >>> from explorer import solve_wave
    >>> wave = solve_wave(lambda rho: 1, lambda rho: (1 - rho) * (rho - 0.2), N=1000)
    >>> round(wave.speed, 3), wave.regime, round(wave.ne)
    (0.424, 'fully-pushed', 5774)
    """
    DISPERSAL.check("dispersal", dispersal)
    N = check_number("N", N, 1e-12, 1e30)
    rho = FINE.density
    flux, hopping = _sample("D(rho)", diffusion, rho), None
    if dispersal == "source-deme":
        hopping = flux
        # d(D rho)/d rho, one-sided so that no density passes 1.
        near, far = (_sample("D(rho)", diffusion, rho * (1 - k * 1e-5)) for k in (1, 2))
        flux = hopping + (3 * hopping - 4 * near + far) / 2e-5
    if flux.min() < -1e-9 * flux.max() or flux[FINE.middle] <= 0:
        raise InputError(
            f"The diffusion coefficient is {flux.min():.3g} at rho = {rho[flux.argmin()]:.3g}; "
            "a smooth front needs it positive between 0 and 1."
        )
    rate = _sample("r(rho)", growth, rho)
    if abs(rate[-1]) > 1e-5 * np.abs(rate[rho > 0.01]).max() or rate[rho < 0.9999][-1] <= 0:
        raise InputError(
            f"r(rho) is {rate[-1]:.3g} at rho = 1; it must fall to 0 there from positive values, "
            "since rho is the density over the carrying capacity."
        )
    if (np.diff(np.sign(rate[rate != 0])) < 0).any():
        raise InputError("r(rho) turns negative below rho = 1, so no single front reaches rho = 1.")
    return wave_of(np.maximum(flux, 0), hopping, rate, N)
