"""nu over the (A, B) plane: its values, its isoclines, and the feedback that gives a chosen nu."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.interpolate import RectBivariateSpline
from scipy.optimize.elementwise import find_root

from explorer.model import LAWS, PARAMETERS, Model, check_model, law
from explorer.support.inputs import InputError, shown
from explorer.theory.regimes import NU_CRITICAL
from explorer.theory.request import FEEDBACK, NU
from explorer.theory.shooting import FINE, Mesh, mismatch

LEVELS = (1.0, NU_CRITICAL, 1.2, 1.4, 1.6, 1.8, 2.0, 2.5, 3.0, 4.0)
_A, _B = PARAMETERS["A"], PARAMETERS["B"]
_DEFAULT = Model()
# The values of A and of B at which a diagram is read out: steps of 0.1 over the whole range.
AXES = tuple(np.arange(round(10 * p.low), round(10 * p.high) + 1) / 10 for p in (_A, _B))

Isoclines = dict[float, np.ndarray]  # Rows of (A, B) by rising A; none if off the diagram.


@dataclass(frozen=True)
class NuGrid:
    """nu for one b, to about 0.001."""

    A: np.ndarray
    B: np.ndarray
    nu: np.ndarray  # Indexed [B, A]; NaN where the theory does not apply.


def lowest_A(b: float) -> float:
    """The least A at which the diffusion coefficient is nowhere negative."""
    return max(-1 / (b + 1), _A.low)


def _coarse(b: float) -> Mesh:
    return Mesh.spanning(-12 / min(b, 1), 6, 0.15)


def _gap(mesh: Mesh, b: float, A: np.ndarray, B: np.ndarray, nu: np.ndarray) -> np.ndarray:
    """Positive where the front of (A, b, B) is slower than ``nu``."""
    A, B, nu = np.broadcast_arrays(A, B, nu)
    rho = mesh.density
    # In units where the Fisher speed is 2.
    unit = law.changed(_DEFAULT, A=A.reshape(-1, 1), b=b, B=B.reshape(-1, 1), m0=2.0, r0=1.0)
    forces = law.diffusion(unit, rho) * law.growth(unit, rho) / (1 - rho)
    return mismatch(mesh, 2 * nu.ravel(), forces).reshape(nu.shape)


def _roots(
    function: Callable[..., np.ndarray], low: float, high: float, *args: np.ndarray
) -> np.ndarray:
    """Where ``function`` vanishes, for each set of ``args``; NaN where it does not."""
    found = find_root(function, (low, high), args=args, tolerances={"xatol": 1e-8, "xrtol": 0})
    return np.where(found.success, found.x, np.nan)


def nu_at(A: np.ndarray | float, b: float, B: np.ndarray | float) -> np.ndarray:
    """nu for arrays of A and B, to about 0.001; NaN where the theory does not apply."""
    mesh, (A, B) = _coarse(b), np.broadcast_arrays(A, B)
    nu = _roots(lambda nu, A, B: _gap(mesh, b, A, B, nu), 1, 8, A, B)
    return np.where(lowest_A(b) - 1e-12 > A, np.nan, np.nan_to_num(nu, nan=1.0))


def pulled_margin(A: np.ndarray, b: float, B: np.ndarray) -> np.ndarray:
    """Positive where a front is pulled. Unlike nu, it crosses that boundary at a slope."""
    return _gap(_coarse(b), b, A, B, np.array(1.0))


@lru_cache(maxsize=128)
def isoclines(b: float, levels: tuple[float, ...] = LEVELS) -> Isoclines:
    """The curves along which nu has these values. Level 1 is the edge of the pulled regime."""
    mesh, nu, left = _coarse(b), np.array(levels)[:, None], lowest_A(b)

    def crossing(B: float) -> np.ndarray:
        """The A at which each isocline reaches this B, or the side of the diagram it lies off."""
        A = _roots(lambda A, nu: _gap(mesh, b, A, np.array(B), nu), left, _A.high, nu)
        beyond = _gap(mesh, b, np.array(_A.high), np.array(B), nu) > 0
        return np.where(np.isnan(A), np.where(beyond, _A.high, left), A)

    start, end = crossing(_B.high), crossing(_B.low)
    A = start + (end - start) * np.linspace(0, 1, 40) ** 2  # Closer where the curves are steep.
    B = _roots(lambda B, A, nu: _gap(mesh, b, A, B, nu), _B.low - 1e-3, _B.high + 1e-3, A, nu)
    curves = np.stack([A, np.clip(B, _B.low, _B.high)], axis=-1)
    return {
        level: curve[~np.isnan(curve[:, 1])] for level, curve in zip(levels, curves, strict=True)
    }


@lru_cache(maxsize=96)
def nu_grid(b: float) -> NuGrid:
    """nu all over the phase diagram of one feedback shape."""
    # nu is solved on a mesh that is finest where it bends, and a spline fills in the rest.
    spread = np.linspace(0, 1, 40) ** 2
    mesh_A = lowest_A(b) + (_A.high - lowest_A(b)) * (0.1 * np.sqrt(spread) + 0.9 * spread)
    mesh_B = _B.low + (_B.high - _B.low) * np.linspace(0, 1, 34)
    spline = RectBivariateSpline(mesh_B, mesh_A, nu_at(mesh_A[None, :], b, mesh_B[:, None]))
    A, B = AXES
    nu = spline(B, A)
    rows, columns = np.nonzero((nu < 1.1) | (A < 0))  # No spline follows the bends here.
    nu[rows, columns] = nu_at(A[columns], b, B[rows])
    return NuGrid(A, B, nu)


def feedback_for(nu: float, model: Model, *, vary: str = "A") -> float:
    """The feedback A or B at which a model's front has a chosen nu.

    Parameters
    ----------
    nu
        The speed over Fisher's speed, at least 1. Every pulled front has nu = 1, so 1 gives the
        largest feedback that is still pulled.
    model
        A ``Model`` with the built-in laws. Its other parameters are kept.
    vary
        Which feedback to find: "A" (the default) or "B".

    Returns
    -------
    float
        The value of that feedback, which has no unit.

    Raises
    ------
    InputError
        If no allowed value gives this nu. The message has the range that can be reached.

    Examples
    --------
    >>> from explorer import Model, feedback_for
    >>> round(feedback_for(1.25, Model()), 3)
    4.0
    """
    if check_model(model).in_use().keys() & LAWS:
        raise InputError(
            "A or B is found for the built-in laws only, and this model has a typed one."
        )
    target = np.array(NU.check("nu", nu))
    b, A, B = model.b, np.array(model.A), np.array(model.B)
    if FEEDBACK.check("vary", vary) == "A":
        low, high = lowest_A(b), _A.high
        value = _roots(lambda A: _gap(FINE, b, A, B, target), low, high)
        ends = nu_at(np.array([low, high]), b, B)
    elif model.has_continuum:
        low, high = _B.low, _B.high
        value = _roots(lambda B: _gap(FINE, b, A, B, target), low, high)
        ends = nu_at(A, b, np.array([low, high]))
    else:
        raise InputError(
            f"A = {shown(model.A)} has no nu: the theory needs A >= {shown(lowest_A(b))}."
        )
    if np.isnan(value):
        raise InputError(
            f"No {vary} from {low:.3g} to {high:g} gives nu = {shown(nu)}: "
            f"over that range nu runs from about {ends[0]:.3f} to {ends[1]:.3f}."
        )
    return float(value)
