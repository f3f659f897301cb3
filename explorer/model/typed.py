"""A model whose laws are typed as formulas in rho."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields
from functools import cached_property, lru_cache, partial
from typing import Any, Self

import numpy as np

from explorer.model import law
from explorer.model.bounds import outside_unit, pole_of
from explorer.model.definition import EVERYONE, LAWS, PARAMETERS, Density, Model
from explorer.model.formula import DEEPEST, Expression, depth, parse, values
from explorer.support.inputs import InputError, quote

# The kernels read a law off straight lines between these densities: 256 to each power of two.
OCTAVES, BITS = 44, 8
NODES = np.append(np.outer(0.5 ** np.arange(OCTAVES, 0, -1), 1 + np.arange(2**BITS) / 2**BITS), 1)
DENSITIES = np.linspace(0, 1, 2049)
_SLOWEST = 1e-4  # Slower growth would need a box and a run without bound.
_NARROWEST = 0.15  # Demes. The lattice decides the speed of a narrower front.
_FAST = 0.3  # Growth in a generation. The built-in law stays below it.


class Formula(str):
    """A law's text, which can be called on a density. It is blank for the built-in law."""

    name: str
    expression: Expression
    _function: Callable[[Any], Any]

    @classmethod
    def of(
        cls,
        name: str,
        text: str,
        expression: Expression,
        function: Callable[[Any], Any] | None = None,
    ) -> Self:
        made = cls(text)
        made.name, made.expression = name, expression
        made._function = function or partial(values, expression)
        return made

    def __call__(self, density: Any) -> Any:
        return self._function(density)

    def __reduce__(self) -> tuple[object, ...]:
        return str, (str(self),)

    def times(self, factor: str) -> "Formula":
        """This law multiplied by another formula, unchecked. A blank stays blank."""
        expression = "multiply", parse(self.name, factor)[1], self.expression
        return self.of(self.name, f"({factor}) * ({self})", expression) if self else self


def _fault(name: str, expression: Expression) -> str:
    if depth(expression) > DEEPEST:
        return f"has more than {DEEPEST} operations within one another"
    if (rho := pole_of(expression)) is not None:
        return f"has a pole or no value at rho = {rho:.6g}"
    at_nodes = values(expression, NODES)
    if name == "migration" and (rho := outside_unit(expression)) is not None:
        return (
            f"is {values(expression, rho):.10g} at rho = {rho:.6g}, but a chance lies from 0 to 1"
        )
    if name == "growth":
        if abs(at_nodes[-1]) > 1e-9:
            return f"is {at_nodes[-1]:.6g} at rho = 1, but a full patch must have growth 0"
        filled = "multiply", "rho", ("add", 1.0, expression)
        if (rho := outside_unit(filled)) is not None:
            return (
                f"takes a patch at rho = {rho:.6g} to rho (1 + r) = {values(filled, rho):.10g}, "
                "but that must lie from 0 to 1"
            )
        if at_nodes.max() > 1e-12 and abs(at_nodes).max() < _SLOWEST:
            return (
                f"is at most {at_nodes.max():.3g}, at rho = {NODES[at_nodes.argmax()]:.3f}, and "
                f"must reach {_SLOWEST:g}: take a longer step of time as the generation"
            )
    middles = (NODES[1:] + NODES[:-1]) / 2
    misses = abs(values(expression, middles) - (at_nodes[1:] + at_nodes[:-1]) / 2)
    if misses.max() > 0.02 * abs(at_nodes).max() + 1e-12:
        return f"changes too abruptly at rho = {middles[misses.argmax()]:.3g}: make it smoother"
    return ""


@lru_cache(maxsize=512)
def _checked(name: str, typed: str) -> Formula:
    text, expression = parse(name, typed)
    if fault := _fault(name, expression):
        raise InputError(f"{name} = {quote(typed)} {fault}.")
    return Formula.of(name, text, expression)


def logistic_note(growth: Callable[[Any], Any]) -> tuple[str, ...]:
    """Textbooks give the growth of the whole population, which is rho times ours."""
    with np.errstate(all="ignore"):
        if growth(np.float64(0)) != 0:
            return ()
    return (
        "Growth is per individual, and this law gives a sparse population none. If you meant "
        "logistic growth, leave out the factor rho: write 0.01 * (1 - rho), not "
        "0.01 * rho * (1 - rho).",
    )


def check_law(name: str, given: object) -> str:
    """The ``Formula`` for some text or a number, or "" for none."""
    if isinstance(given, Formula) and given and given.name == name:
        return given
    if not isinstance(given, str | int | float | None) or isinstance(given, bool):
        raise InputError(f'{name} = {quote(given)} is not text like "0.1 * (1 - rho)".')
    text = " ".join(("" if given is None else str(given)).split())
    return _checked(name, text) if text.lstrip("'=") else ""


@dataclass(frozen=True, kw_only=True, repr=False)
class FormulaModel(Model):
    """A ``Model`` whose dispersal, growth or both are typed as formulas in the density ``rho``.

    A formula may use numbers, ``rho``, ``+ - * / ^``, brackets, exp, log, sqrt and tanh. It is
    never run as Python. Afterwards ``migration`` and ``growth`` are text that can also be called.

    Parameters
    ----------
    migration
        m(rho), the chance of leaving a deme in one generation. The default is the built-in law.
    growth
        r(rho), the growth per individual and generation. So logistic growth is "0.01 * (1 - rho)",
        with no factor rho. The default is the built-in law.
    A, b, m0
        As in ``Model``. They are ignored if ``migration`` is typed.
    B, r0
        As in ``Model``. They are ignored if ``growth`` is typed.
    N
        The individuals in a full deme, from 10 to 10^9. The default is 10,000.

    Raises
    ------
    InputError
        If a formula cannot be read, or unless 0 <= m <= 1, r(1) = 0 and 0 <= rho (1 + r) <= 1 for
        every rho from 0 to 1.

    Examples
    --------
    >>> from explorer import FormulaModel
    >>> model = FormulaModel(migration="0.2 / (1 + 2rho)", r0=0.005)
    >>> model.migration
    '0.2 / (1 + 2*rho)'
    >>> float(model.migration(0.5))
    0.1
    """

    migration: Any = ""
    growth: Any = ""

    def __post_init__(self) -> None:
        typed = {name: check_law(name, getattr(self, name)) for name in LAWS}
        for name in (each for key in LAWS if typed[key] for each in LAWS[key]):
            object.__setattr__(self, name, getattr(Model, name))
        super().__post_init__()
        plain = Model(**{name: getattr(self, name) for name in PARAMETERS})
        for name, formula in typed.items():
            built_in = Formula.of(name, "", None, partial(getattr(law, name), plain))
            object.__setattr__(self, name, formula or built_in)

    def _record(self) -> dict[str, Any]:
        """With None for what is not in use."""
        found = {x.name: getattr(self, x.name) for x in fields(self)}
        for name, replaced in LAWS.items():
            found |= dict.fromkeys(replaced if found[name] else ())
            found[name] = str(found[name]) or None
        return found

    def __repr__(self) -> str:
        return f"FormulaModel({', '.join(f'{k}={v!r}' for k, v in self.in_use().items())})"

    def __reduce__(self) -> tuple[object, ...]:
        return partial(type(self), **self.in_use()), ()

    def diffusion(self, density: Density) -> Density:
        """D(rho) = d(rho m / 2) / d rho, in demes^2 per generation. It sets speed and shape.

        The derivative is taken by a complex step, which has no rounding error.

        Parameters
        ----------
        density
            rho = n / N, from 0 to 1, as a number or an array.
        """
        rho = np.minimum(density, 1 - 1e-9)  # A root of 1 - rho has no slope at 1.
        slope = np.nan_to_num(np.imag(self.migration(rho * (1 + 1e-20j))) * 1e20)
        return (self.migration(rho) + slope) / 2  # type: ignore[no-any-return]

    @cached_property
    def rate(self) -> float:
        """The pace of growth, per generation. For the built-in law this is r0.

        Since r(0) may be nil or negative, it is at least a quarter of the highest growth.
        """
        r = self.growth(DENSITIES)
        return float(max(abs(r[0]), r.max() / 4, _SLOWEST / 4))

    @cached_property
    def width(self) -> float:
        """The front's natural length sqrt(m / (2 rate)), in demes.

        Here m is m(0), or a thirteenth of the highest m if that is more. The built-in migration
        grows at most 13-fold, so for it this is the usual width.
        """
        m = self.migration(DENSITIES)
        return math.sqrt(max(m[0], m.max() / 13, 1e-9) / (2 * self.rate))

    @property
    def fisher_speed(self) -> float:
        """sqrt(2 r(0) m(0)) in demes per generation; 0 unless a sparse front grows and moves."""
        return math.sqrt(2 * max(self.growth(0.0), 0) * max(self.migration(0.0), 0))

    @cached_property
    def _obstacle(self) -> str:
        """Why the continuum theory does not apply, if it does not."""
        r, D = self.growth(DENSITIES[:-1]), self.diffusion(DENSITIES)
        if abs(r).max() > _FAST:
            return f"growth is not slow (it reaches {r[abs(r).argmax()]:.3g} in a generation)"
        if r[-1] <= 0 or (np.diff(np.sign(r[r != 0])) < 0).any():
            return "growth stops before a patch is full"
        if D.min() < -1e-9 * D.max() or D[1:-1].min() <= 0:
            return (
                f"the diffusion coefficient is not positive at rho = {DENSITIES[D.argmin()]:.2g}, "
                "so there is no smooth front"
            )
        return "the front is much narrower than a patch" if self.width < _NARROWEST else ""

    @property
    def has_continuum(self) -> bool:
        """Whether the continuum theory applies. If it does not, ``warnings`` says why."""
        return not self._obstacle

    @cached_property
    def oscillates(self) -> bool:
        """Whether dispersal is so strong that neighbouring demes swing against each other."""
        return bool(2 * self.diffusion(DENSITIES).max() > 1 + 1e-9)

    @cached_property
    def empties_demes(self) -> bool:
        """Whether everyone leaves a deme at some density."""
        return bool(self.migration(DENSITIES).max() > EVERYONE)

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """Where these laws leave the ground that the model or its theory covers."""
        found = list(logistic_note(self.growth))
        if self._obstacle:
            found.append(f"The theory does not apply: {self._obstacle}. Use the measured values.")
        elif self.width < 2:
            found.append("The front is only a few patches wide, so the continuum theory is rough.")
        if self.oscillates:
            found.append(
                "Dispersal is so strong that neighbouring patches oscillate. Patches are capped at "
                "N, and results may depart from the theory."
            )
        if self.migration(DENSITIES).min() > EVERYONE:
            found.append(
                "Nobody stays, so odd and even patches hold two populations that do not mix, and "
                "the N_e of the whole means nothing."
            )
        return tuple(found)


def settings_of(model: Model) -> dict[str, Any]:
    """Every parameter, and both laws' texts."""
    is_typed = isinstance(model, FormulaModel)
    laws = {name: str(getattr(model, name)) if is_typed else "" for name in LAWS}
    return {name: getattr(model, name) for name in PARAMETERS} | laws


def model_from(settings: Mapping[str, Any]) -> Model:
    """A plain ``Model`` unless a law is typed."""
    laws: Any = {name: check_law(name, settings.get(name)) for name in LAWS}
    numbers = {name: settings[name] for name in PARAMETERS if name in settings}
    return FormulaModel(**numbers, **laws) if any(laws.values()) else Model(**numbers)
