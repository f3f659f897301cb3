"""A set of genealogies that grows, run by run, until there are enough."""

import math
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import replace
from functools import cache

import numpy as np

from explorer.jobs.goal import Goal
from explorer.jobs.runs import Pausable, Runs, finish
from explorer.model import Model
from explorer.sim.drift.ancestry import Ancestry
from explorer.sim.drift.ensemble import compile_kernels
from explorer.sim.drift.forecast import OVERHEAD, generation_seconds
from explorer.sim.drift.twin import Twin, coarsened, may_have_twin, twin_for
from explorer.sim.fronts.plan import plan_for, whole_strides
from explorer.sim.kernel.front import TOUCHED_END
from explorer.sim.trees import statistics
from explorer.sim.trees.request import GenealogyRequest
from explorer.sim.trees.results import Genealogy
from explorer.sim.trees.tracing import LEAD_IN, TracedRun, Tracer
from explorer.theory.coalescent import beta_of
from explorer.theory.prediction import predict

_LARGEST_RUN = 8  # Trees.
_QUICK = 2e6  # N_e times demes. Below it, a twin would save less than a few seconds.
_FIRM = 200  # Trees, beyond which more only polish the result.
_SURE = 20  # The pilot has seen enough once its windows add up to this many N_e.
_TRIALS = 8  # The most runs that the pilot makes to find how old the trees are.
_READING_SHARE = 1 / 20  # Of the time, at most.
_NO_TWIN = "This model has no sound twin, so the trees are from the real lattice."
_FINITE = (
    "beta_theory is a limit for a huge N, so a gap does not refute it. The gap grows with a "
    "smaller N, a larger sample and a sparser deme."
)


@cache
def compile_tracing() -> None:
    compile_kernels("fast")
    finish(Tracer(plan_for(Model(m0=0.1, r0=0.1)), 2, 0.5, "", 0).run(0, range(1, 2), 16))


def _first_of(run: int) -> int:
    """The number of a run's first tree. Early runs are small, to give an interval soon."""
    ramp = min(run, 2 * _LARGEST_RUN)
    return 1 + sum(1 + k // 2 for k in range(ramp)) + (run - ramp) * _LARGEST_RUN


def _is_slow(model: Model) -> bool:
    plan = plan_for(model)
    return plan.rough_ne * (OVERHEAD + plan.behind + plan.tip) > _QUICK


def _rough_ne(pilot: Ancestry) -> Pausable[tuple[float, bool]]:
    """N_e from as few replicates as will do, and whether it tells how old the trees are."""
    wanted = 4
    while True:
        while pilot.count < wanted:
            pilot.add((yield from pilot.replicate(pilot.count)))
            yield
        found, wanted = pilot.estimate(), math.ceil(1.5 * wanted)
        ne = min(found.ne or 0, 10 * pilot.plan.rough_ne)  # Parts that never mix have none.
        seen = pilot.count * pilot.schedule.colourings * pilot.schedule.window
        if not found.provisional or seen > _SURE * ne:
            return ne, ne == found.ne and ne > 3 * pilot.plan.relaxation


def tracing_seconds(model: Model, request: GenealogyRequest) -> float:
    """Roughly, on one core."""
    if request.method != "lattice" and may_have_twin(model):
        model = coarsened(model)
    plan, trees = plan_for(model), request.most
    runs = min(2 * math.sqrt(trees), 7 + trees / _LARGEST_RUN)
    generations = 0 if plan.fate else 2 * plan.rough_ne * (LEAD_IN * runs + 2 * trees)
    # Counts without alleles, and the walk back, cost about 0.6 of a plain run.
    return 0.6 * generations * generation_seconds(plan.behind + plan.tip)


class Forest(Runs[TracedRun, Genealogy]):
    """Runs that each give a few trees. A pilot first finds how long they must be."""

    lead = 64

    def __init__(self, model: Model, request: GenealogyRequest, seed: int) -> None:
        compile_tracing()  # Before the clock starts.
        self.request, theory, plan = request, predict(model), plan_for(model)
        nu = theory.nu if theory.regime and not plan.scarcity else None
        self._blank = Genealogy(
            model=model,
            method="scaled" if request.method == "scaled" else "lattice",
            seed=seed,
            samples=request.samples,
            density=request.density,
            beta_theory=beta_of(nu) if nu else None,
            provisional=not plan.fate,
            warnings=plan.warnings,
        )
        self._twin: Twin | None = None
        self._traced: list[TracedRun] = []
        self._rows: list[np.ndarray] = []  # The sums of each run that has any trees.
        self._next_reading = 0.0  # In seconds of work.
        runs = bisect_right(range(request.most + 1), request.most, key=_first_of)
        super().__init__(Goal(replicates=runs, seconds=request.seconds))
        if plan.fate:
            self.done.set()

    @property
    def is_polishing(self) -> bool:
        return self.result.trees >= _FIRM

    def prepare(self) -> Pausable[None]:
        request, blank = self.request, self._blank
        twin = (
            twin_for(blank.model) if request.method == "scaled" or _is_slow(blank.model) else None
        )
        self._twin = twin if request.method != "lattice" else None
        notes = (_NO_TWIN,) if request.method == "scaled" and not twin else ()
        method = "scaled" if self._twin else "lattice"
        self._blank = replace(blank, method=method, warnings=blank.warnings + notes)
        plan = plan_for(self._twin.model if self._twin else blank.model)
        self._tracer = Tracer(plan, request.samples, request.density, method, blank.seed)

        pilot = twin.method("fast", blank.seed) if twin else Ancestry(plan, "fast", blank.seed)
        ne, is_sure = (0, False) if plan.scarcity else (yield from _rough_ne(pilot))
        if twin and not self._twin:
            ne *= twin.factor
        self._spacing = whole_strides(2 * ne + plan.relaxation)  # About the mean age of a root.
        if not (is_sure and plan.resolved):
            yield from self._space_by_trial()

    def _space_by_trial(self) -> Pausable[None]:
        """Where N_e is in doubt, only trees can tell how old trees are."""
        for trial in range(_TRIALS):
            traced = yield from self._tracer.run(-1 - trial, range(100, 108), self._spacing)
            age = float(np.mean([tree.root_age for tree in traced.trees] or [0]))
            is_enough = age < 2 * self._spacing
            self._spacing = whole_strides(max(1.3 * age, self._spacing))
            if is_enough:
                return

    def run(self, index: int) -> Pausable[TracedRun]:
        numbers = range(_first_of(index), min(_first_of(index + 1), self.request.most + 1))
        traced = yield from self._tracer.run(index, numbers, self._spacing)
        if not (twin := self._twin):
            return traced
        scales = twin.factor, twin.real.width / twin.model.width
        return replace(traced, trees=[each.stretched(twin.real, *scales) for each in traced.trees])

    def tally(self, outcome: TracedRun) -> None:
        self._traced.append(outcome)
        if outcome.trees:
            self._rows.append(statistics.row_of(outcome.trees))

    def is_reading_due(self) -> bool:
        """By the clock, since a large forest is slow to read and no goal depends on a reading."""
        return self.seconds >= self._next_reading

    def _doubts(self, unfinished: int) -> Iterator[str]:
        if unfinished:
            yield (
                f"{unfinished} of the trees go back beyond the start of their run. They are cut "
                "off there and counted, so the times are lower bounds."
            )
        if lost := sum(each.lost for each in self._traced):
            yield (
                f"{lost} of the samples could not be taken, since the front had died out or left "
                "its box."
            )
        if spread := sum(each.spread for each in self._traced):
            yield (
                f"For {spread} of the trees the deme held fewer than {self.request.samples} "
                "individuals, so the rest came from its neighbours."
            )
        if sum(each.touched_end for each in self._traced) > 0.1 * len(self._traced):
            yield TOUCHED_END

    def read(self) -> Genealogy:
        blank, before = self._blank, self.seconds
        forest = tuple(tree for each in self._traced for tree in each.trees)
        unfinished = sum(not tree.finished for tree in forest)
        bias = self._twin.bias if self._twin else 0
        means = statistics.fields_of(np.array(self._rows), bias) if forest else {}
        low, high = means.get("beta_low") or 0, means.get("beta_high") or 2
        usual_cost = 0.02 + len(forest) / 1e5  # A reading that takes longer was only held up.
        self._next_reading = before + min(self.seconds - before, usual_cost) / _READING_SHARE
        return replace(
            blank,
            notes=() if low <= (blank.beta_theory or low) <= high else (_FINITE,),
            trees=len(forest),
            unfinished=unfinished,
            runs=len(self._rows),
            seconds=before,
            warnings=(*blank.warnings, *self._doubts(unfinished)),
            forest=forest,
            **means,
        )
