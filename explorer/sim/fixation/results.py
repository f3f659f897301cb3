"""What ``fixation`` reports."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from explorer.model import Model
from explorer.sim.fixation.request import FixationRequest
from explorer.sim.results import Estimate
from explorer.support.formatting import brief, digits
from explorer.support.reports import (
    GENERATIONS,
    Joint,
    Result,
    Row,
    against,
    as_columns,
    as_html,
    field_with_interval,
    interruption,
)
from explorer.support.version import __version__
from explorer.theory.selection import kimura

_DIGITS = {"kimura": 2, "s_effective": 3}  # Of predictions, which have no interval.


@dataclass(frozen=True, kw_only=True)
class Fixation(Result):
    """What ``fixation`` measured for one s. Intervals are 95% ones, and what is unknown is None.

    Attributes
    ----------
    model
        The model that was simulated.
    s, trait
        Allele 1's advantage, and what it was in.
    frequency
        Its share of every deme at the start.
    method
        "lattice" for the model's own, or "scaled" for its coarser twin.
    seed
        The seed that repeats it.
    replicates
        The runs that were followed until one allele had left the box.
    fixed
        Those of them that allele 1 won.
    seconds
        The time that they took, by the clock.
    probability
        The chance that allele 1 takes over the front.
    probability_low, probability_high
        The ends of its interval.
    time
        The mean generations that it takes, in the runs that it wins. That needs five wins.
    time_low, time_high
        The ends of its interval.
    s_effective
        The advantage that the front's ancestors feel, per generation, to first order in s. For
        growth and dispersal it is from the theory, which is rough unless the front is fully-pushed.
    ne
        The N_e of the neutral front, in generations, as ``estimate`` measures it.
    ne_low, ne_high
        The ends of its interval.
    kimura
        The chance that Kimura's formula predicts from ``ne``, ``s_effective`` and ``frequency``.
    provisional
        True while there are too few replicates for the probability to be trusted.
    warnings
        Doubts about the model or the measurement, as sentences.
    version
        The version of Front Explorer that made this result.

    Examples
    --------
    >>> from explorer import Model, fixation
    >>> found = fixation(Model(m0=0.1, r0=0.05, N=300), s=-0.005, replicates=50, seed=1)
    >>> found.probability_low < found.fixed / found.replicates < found.probability_high
    True
    """

    model: Model
    s: float
    trait: str
    frequency: float
    method: str
    seed: int
    replicates: int = 0
    fixed: int = 0
    seconds: float = 0.0
    probability: float | None = None
    probability_low: float | None = None
    probability_high: float | None = None
    time: float | None = None
    time_low: float | None = None
    time_high: float | None = None
    s_effective: float | None = None
    ne: float | None = None
    ne_low: float | None = None
    ne_high: float | None = None
    kimura: float | None = None
    provisional: bool = True
    warnings: tuple[str, ...] = ()
    version: str = __version__

    _units = {"time": GENERATIONS, "ne": GENERATIONS}
    _charts = FixationRequest.charts
    _charts_of_several = {
        "chance": Joint("selection.curves", options=("labels",)),
        "probability": against("probability"),
    }
    _conditions = "s", "trait", "frequency"

    @classmethod
    def _rows_of(cls, name: str, report: Mapping[str, Any]) -> list[Row]:
        if name in _DIGITS and report[name]:
            return [(name, digits(report[name], _DIGITS[name]), "")]
        return super()._rows_of(name, report)

    @property
    def precision(self) -> float | None:
        """How far the probability's interval reaches from it, on the longer side."""
        low, chance, high = self.probability_low, self.probability, self.probability_high
        if low is None or chance is None or high is None:
            return None
        return max(chance - low, high - chance)

    def _summary(self) -> dict[str, Any]:
        shown = self._record() | {"provisional": self.provisional or None}
        return shown | dict.fromkeys(("seconds", "version", "fixed"))


def beside_ne(found: Fixation, estimate: Estimate) -> Fixation:
    """With the neutral front's N_e, and what that predicts."""
    predicted = None
    if estimate.ne and found.s_effective is not None:
        predicted = kimura(estimate.ne, found.s_effective, found.frequency)
    ends: Any = {name: getattr(estimate, name) for name in ("ne", "ne_low", "ne_high")}
    doubts = tuple(x for x in estimate.warnings if x not in found.warnings)
    return replace(found, **ends, kimura=predicted, warnings=found.warnings + doubts)


class Fixations(Result, list[Fixation]):
    """What ``fixation`` returns for a list of s: a plain list, shown as a table in a notebook."""

    def _record(self) -> dict[str, Any]:
        points = [each._record() for each in self]
        common = "model", "trait", "frequency", "seed", "ne", "ne_low", "ne_high"
        warnings = tuple(dict.fromkeys(text for each in self for text in each.warnings))
        whole = {name: points[0][name] for name in common} | interruption(self[0])
        return whole | {"points": points, "warnings": warnings}

    def _curve(self) -> list[list[str]]:
        rows = [["s", "probability", "95%", "kimura", "time", "95%"]]
        for each in self:
            predicted = "-" if each.kimura is None else f"{each.kimura:.2g}"
            chance, time = (field_with_interval(each, x, "-") for x in ("probability", "time"))
            rows.append([brief(each.s), *chance, predicted, *time])
        return rows

    def _text(self) -> str:
        whole = {name: value for name, value in self._record().items() if name != "points"}
        return f"{Fixation._lines(whole)}\n\n{as_columns(self._curve())}"

    def _repr_html_(self) -> str:
        return as_html("Fixation", self._curve(), self._record()["warnings"])
