"""What may be asked of ``simulate`` and ``estimate``, and what other simulations share."""

from dataclasses import replace
from typing import Annotated

from explorer.jobs.goal import PRECISION, Goal, Replicates, Seconds
from explorer.jobs.pool import Workers
from explorer.model.founders import Alleles, Colouring, Founders
from explorer.model.selection import Advantage, Selection, Trait
from explorer.support.options import Choice, Request, Seed, Whole
from explorer.support.reports import Charts, Drawing, Joint, against

DEFAULT_PRECISION = 0.05
PAPER_REPLICATES = 1000

FreshSeed = Annotated[
    int | None, Seed("fixes every random draw", otherwise="a fresh one, which is reported")
]
Sampler = Annotated[str, Choice("exact is the slow reference", ("fast", "exact"))]


class WithSelection(Request):
    s: Advantage = 0
    trait: Trait = "fitness"

    @property
    def selection(self) -> Selection:
        return Selection(self.s, self.trait)


class WithFounders(Request):
    alleles: Alleles = 2
    founders: Colouring = "mixed"

    @property
    def start(self) -> Founders:
        return Founders.of(self.alleles, self.founders)


class SimulateRequest(WithFounders, WithSelection):
    generations: Annotated[int, Whole("how long to run", 1, 10**10)] = 10_000
    box: Annotated[
        int | None, Whole("demes in the moving box", 4, 100_000, otherwise="sized from the front")
    ] = None
    seed: FreshSeed = None
    sampler: Sampler = "fast"

    charts = {
        "front": Drawing("runs.of_simulation", "front", film="runs.film"),
        "history": Drawing("runs.of_simulation", "history"),
        "tip": Drawing("runs.of_simulation", "tip", film="runs.film"),
        **{kind: Drawing("runs.of_simulation", kind) for kind in ("share", "decay", "travel")},
    }


_PRECISION = replace(
    PRECISION,
    help="stop at this relative half-width of N_e's interval",
    otherwise=f"{DEFAULT_PRECISION}, if nothing else stops it",
)
_METHOD = Choice(
    "auto uses a faster, coarser twin (scaled) where it can; fit is the paper's protocol, with "
    f"{PAPER_REPLICATES} replicates",
    {
        "auto": "Auto (fastest)",
        "scaled": "Scaled (a coarser twin)",
        "lattice": "Lattice (the model itself)",
        "fit": "Fit (the paper's, slow)",
    },
    label="Method",
)


class EstimateRequest(Request):
    precision: Annotated[float | None, _PRECISION] = None
    replicates: Replicates = None
    seconds: Seconds = None
    method: Annotated[str, _METHOD] = "auto"
    seed: FreshSeed = None
    workers: Workers = None
    sampler: Sampler = "fast"

    charts = {
        "convergence": Drawing("estimates.convergence"),
        "decay": Drawing("estimates.decay"),
        "ancestors": Drawing("estimates.along_front", "ancestors"),
        "drift": Drawing("estimates.along_front", "drift"),
        "travel": Drawing("estimates.travel"),
        "spread": Drawing("estimates.spread"),
    }

    @property
    def goal(self) -> Goal:
        """With no limit, it is the method's usual one."""
        goal = Goal.of(vars(self))
        if goal != Goal():
            return goal
        if self.method == "fit":
            return Goal(replicates=PAPER_REPLICATES)
        return Goal(precision=DEFAULT_PRECISION)


SWEEP_CHARTS: Charts = {
    "ne": against("ne"),
    "collapsed": Joint("sweeps.collapsed", options=("x", "labels")),
    "wandering": against("wandering"),
    "phase": Joint("places.places"),
}
