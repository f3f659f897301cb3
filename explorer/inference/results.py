"""What ``infer`` reports."""

from dataclasses import dataclass, field

import numpy as np

from explorer.inference.request import InferRequest
from explorer.measurements.censuses import Censuses
from explorer.measurements.layout import Layout
from explorer.measurements.results import Treatment, Treatments
from explorer.model import Model
from explorer.support.reports import Joint
from explorer.support.version import __version__
from explorer.theory.classification import UNDETERMINED
from explorer.theory.regimes import REGIMES

REPORTED = "growth_rate", "diffusion", "capacity", "A", "B", "nu", "ne"


@dataclass(frozen=True, eq=False)
class Evidence:
    """What a group's charts are drawn from."""

    populations: list[Censuses]
    fitted: list[np.ndarray]  # For each, the fitted model's mean counts at the same censuses.
    density: np.ndarray
    migration: np.ndarray  # Rows of value, low and high at those densities, per unit of time.
    growth: np.ndarray
    feedbacks: np.ndarray  # Rows of A and B, drawn from the fit's uncertainty.


@dataclass(frozen=True, kw_only=True)
class Expansion(Treatment):
    """The laws, the regime and the N_e of one treatment's populations.

    Values are in the table's own units, and intervals are 95% ones. What the counts cannot give is
    None. In JSON, so is a value that is infinite. Where a population grows by over 30% in a
    generation, the intervals are widened, and only a pulled front has nu and N_e.

    Attributes
    ----------
    labels
        The heading of each treatment column, with this group's text in it.
    name
        The labels in one line, or "All" if there are no treatments.
    replicates
        The number of populations that were fitted.
    regime
        The regime that has a chance of 95%. It is "undetermined" if none has, or if the fitted
        model does not reproduce the counts.
    verdict
        The regime in a sentence, or else what is ruled out and what would decide.
    chances
        The chance of each regime. They are equal if the fit is not to be trusted.
    reproduced
        Whether simulations of the fitted model match the counts. If not, the values below only
        describe the best fit of a wrong model, and have no intervals.
    populations_needed
        About how many populations would name the regime, if it is undetermined for want of them.
    growth_rate, growth_rate_low, growth_rate_high
        Continuous growth at low density, per unit of time. For generations it is ln(1 + r0).
    diffusion, diffusion_low, diffusion_high
        The diffusion coefficient at low density, in length squared per time.
    capacity, capacity_low, capacity_high
        The count or density of a full patch.
    A, A_low, A_high
        The feedback of crowding on dispersal, at b = 1.
    B, B_low, B_high
        The feedback on growth. It is infinite if a sparse population does not grow.
    nu, nu_low, nu_high
        The speed ratio. It allows for laws of other shapes, so it may differ from the model's.
    ne, ne_low, ne_high
        N_e of the fitted model, in generations. It needs ``generation_time``.
    model
        The fitted model, for ``estimate``, ``simulate`` and ``genealogy``. It is a
        ``FormulaModel`` if it lies beyond the limits of a ``Model``, and None if it is impossible.
    generation_time
        The length of one of that model's generations, in the table's unit of time. If none was
        given, it is only a convenient step.
    warnings
        Doubts about this group.
    evidence
        The censuses, the fitted profiles and the bands, which the charts draw.

    Examples
    --------
    >>> from explorer import infer
    >>> group = infer("example:counts").groups[0]
    >>> group.name, group.regime, group.A_low < 0 < group.A_high
    ('none', 'pulled', True)
    """

    labels: dict[str, str]
    replicates: int
    regime: str = UNDETERMINED
    verdict: str
    chances: dict[str, float] = field(default_factory=lambda: dict.fromkeys(REGIMES, 1 / 3))
    reproduced: bool = False
    populations_needed: int | None = None
    growth_rate: float | None = None
    growth_rate_low: float | None = None
    growth_rate_high: float | None = None
    diffusion: float | None = None
    diffusion_low: float | None = None
    diffusion_high: float | None = None
    capacity: float | None = None
    capacity_low: float | None = None
    capacity_high: float | None = None
    A: float | None = None
    A_low: float | None = None
    A_high: float | None = None
    B: float | None = None
    B_low: float | None = None
    B_high: float | None = None
    nu: float | None = None
    nu_low: float | None = None
    nu_high: float | None = None
    ne: float | None = None
    ne_low: float | None = None
    ne_high: float | None = None
    model: Model | None = None
    generation_time: float | None = None
    warnings: tuple[str, ...] = ()
    evidence: Evidence | None = field(default=None, repr=False, compare=False)

    _charts = InferRequest.charts
    _charts_of_several = {kind: Joint("inferred.of_groups", kind) for kind in _charts}

    def _table_rows(self) -> list[dict[str, object]]:
        """Without the model, whose A and B would take the place of the group's."""
        return [{name: value for name, value in self._record().items() if name != "model"}]

    def _summary(self) -> dict[str, object]:
        # The name and the verdict say these.
        left_out = "labels", "regime", "reproduced", "populations_needed"
        found = {name: value for name, value in self._record().items() if name not in left_out}
        return {"name": self.name} | found


@dataclass(frozen=True, kw_only=True)
class Inference(Treatments):
    """What ``infer`` found in a table of counts.

    Attributes
    ----------
    groups
        An ``Expansion`` for each treatment, in the order of the table.
    read_as
        How the table was understood, in words.
    layout
        The same as a ``Layout``, which can be changed, saved and given back.
    counted
        "after-breeding" or "after-moving", or None if that was not said and both were fitted.
    seed
        The seed of the draws and simulations behind the intervals and the check.
    warnings
        What was left out or assumed in reading the table. Each group has its own warnings too.
    version
        The version of Front Explorer that made this result.

    Examples
    --------
    >>> from explorer import infer
    >>> [group.name for group in infer("example:counts").groups]
    ['none', 'mild', 'strong']
    """

    groups: list[Expansion] = field(repr=False)
    read_as: str
    layout: Layout | None = field(default=None, repr=False)
    counted: str | None = None
    seed: int
    warnings: tuple[str, ...]
    version: str = __version__

    _headings = "regime", *REPORTED
    _charts = InferRequest.charts
