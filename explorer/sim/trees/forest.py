"""A set of genealogies that grows, run by run, until there are enough."""

import math
from collections.abc import Generator
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from explorer.jobs.runs import Runs
from explorer.model import Model
from explorer.sim.drift.ancestry import Ancestry
from explorer.sim.drift.ensemble import compile_kernels
from explorer.sim.drift.forecast import generation_seconds
from explorer.sim.drift.method import finish
from explorer.sim.drift.twin import Twin, coarsened, may_have_twin, twin_for
from explorer.sim.fronts.plan import plan_for, whole_strides
from explorer.sim.kernel.front import TOUCHED_END
from explorer.sim.trees import statistics
from explorer.sim.trees.request import Request
from explorer.sim.trees.results import Genealogy
from explorer.sim.trees.tracing import LEAD_IN, TracedRun, Tracer
from explorer.theory.coalescent import beta_of
from explorer.theory.prediction import predict

_LARGEST_RUN = 8  # Trees.
_QUICK = 2e6  # N_e times demes. Below it, a twin would save less than a few seconds.
_LEAD = 64  # How far runs may get ahead of the first unfinished one.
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
    return plan.rough_ne * (40 + plan.behind + plan.tip) > _QUICK


def tracing_seconds(model: Model, request: Request) -> float:
    """Roughly, on one core."""
    if request.method != "ancestry" and may_have_twin(model):
        model = coarsened(model)
    plan, trees = plan_for(model), request.most
    runs = min(2 * math.sqrt(trees), 7 + trees / _LARGEST_RUN)
    generations = 2 * plan.rough_ne * (LEAD_IN * runs + 2 * trees) * (not plan.fate)
    return 0.6 * generations * generation_seconds(plan.behind + plan.tip)


class Forest(Runs[Any]):
    """Any thread may read ``result``. Run 0 is a pilot, which finds how long the others must be."""

    def __init__(self, model: Model, request: Request, seed: int) -> None:
        super().__init__()
        compile_tracing()  # Before the clock starts.
        self.request, nu = request, predict(model).nu
        self.result = self._blank = Genealogy(
            model=model,
            method="scaled" if request.method == "scaled" else "ancestry",
            seed=seed,
            samples=request.samples,
            density=request.density,
            beta_theory=beta_of(nu) if nu and predict(model).regime else None,
            warnings=model.warnings,
        )
        self._twin: Twin | None = None
        self._tallied, self._next_reading = 0, 0.0
        self._harvests: list[TracedRun] = []
        self._rows: list[np.ndarray] = []
        if fate := plan_for(model).fate:
            self.result = replace(self._blank, provisional=False, warnings=(*model.warnings, fate))
            self.done.set()

    @property
    def progress(self) -> float:
        """The share of the work done."""
        trees, limit = _first_of(max(self._tallied - 1, 0)) - 1, self.request.seconds
        return min(max(trees / self.request.most, self.seconds / limit if limit else 0), 1)

    @property
    def is_polishing(self) -> bool:
        return self.result.trees >= 200

    def _pilot(self) -> Generator[None, None, int]:
        """The generations between samples: about the mean age of a root."""
        request, model, seed = self.request, self._blank.model, self._blank.seed
        twin = twin_for(model) if request.method == "scaled" or _is_slow(model) else None
        self._twin = twin if request.method != "ancestry" else None
        notes = (_NO_TWIN,) * (request.method == "scaled" and not twin)
        how, warnings = "scaled" if self._twin else "ancestry", model.warnings + notes
        self.result = self._blank = replace(self._blank, method=how, warnings=warnings)
        plan = plan_for(self._twin.model if self._twin else model)
        self._tracer = Tracer(plan, request.samples, request.density, how, seed)

        method, wanted = twin.method("fast", seed) if twin else Ancestry(plan, "fast", seed), 4
        while True:
            while method.count < wanted:
                method.add((yield from method.replicate(method.count)))
                yield
            found, wanted = method.estimate(), math.ceil(1.5 * wanted)
            ne = min(found.ne or 0, 10 * method.plan.rough_ne)  # Parts that never mix have none.
            seen = method.count * method.schedule.colourings * method.schedule.window
            if not found.provisional or seen > 20 * ne:
                break
        is_sure = ne == found.ne and ne > 3 * method.plan.relaxation and plan.resolved
        ne *= twin.factor if twin and not self._twin else 1
        spacing = whole_strides(2 * ne + plan.relaxation)
        for trial in range(0 if is_sure else 8):  # Only trees can then tell how old trees are.
            harvest = yield from self._tracer.run(-1 - trial, range(100, 108), spacing)
            age = float(np.mean([tree.root_age for tree in harvest.trees] or [0]))
            spacing, is_enough = whole_strides(max(1.3 * age, spacing)), age < 2 * spacing
            if is_enough:
                break
        return spacing

    def _harvest(self, run: int, numbers: range) -> Generator[None, None, TracedRun]:
        harvest = yield from self._tracer.run(run, numbers, self._spacing)
        if not (twin := self._twin):
            return harvest
        scales = twin.factor, twin.real.width / twin.model.width
        return replace(
            harvest, trees=[each.stretched(twin.real, *scales) for each in harvest.trees]
        )

    def _run(self, index: int) -> Generator[None, None, Any] | None:
        if not index:
            return self._pilot()
        numbers = range(_first_of(index - 1), min(_first_of(index), self.request.most + 1))
        may_start = numbers and self._tallied and index < self._tallied + _LEAD
        return self._harvest(index - 1, numbers) if may_start else None

    def _tally(self) -> None:
        while not self.done.is_set():
            if self.progress >= 1:
                self._read()
                self.done.set()
            elif self._tallied not in self._finished:
                return
            elif not self._tallied:
                self._spacing, self._tallied = self._finished.pop(0), 1
            else:
                self._harvests.append(harvest := self._finished.pop(self._tallied))
                self._rows += [statistics.row_of(harvest.trees)] if harvest.trees else []
                self._tallied += 1
                if self.seconds >= self._next_reading:
                    self._read()

    def _read(self) -> None:
        before, harvests = self.seconds, self._harvests
        forest = tuple(tree for each in harvests for tree in each.trees)
        unfinished = sum(not tree.finished for tree in forest)
        lost, spread = (sum(getattr(each, x) for each in harvests) for x in ("lost", "spread"))
        doubts = {
            f"{unfinished} of the trees go back beyond the start of their run. They are cut off "
            "there and counted, so the times are lower bounds.": unfinished,
            f"{lost} of the samples could not be taken, since the front had died out or left "
            "its box.": lost,
            f"For {spread} of the trees the deme held fewer than {self.request.samples} "
            "individuals, so the rest came from its neighbours.": spread,
            TOUCHED_END: sum(each.touched_end for each in harvests) > 0.1 * len(harvests),
        }
        bias = self._twin.bias if self._twin else 0
        measured = statistics.measurements(np.array(self._rows), bias) if forest else {}
        low, high = measured.get("beta_low") or 0, measured.get("beta_high") or 2
        self.result = replace(
            self._blank,
            notes=() if low <= (self._blank.beta_theory or low) <= high else (_FINITE,),
            trees=len(forest),
            unfinished=unfinished,
            runs=len(self._rows),
            seconds=before,
            warnings=(*self._blank.warnings, *filter(doubts.get, doubts)),
            forest=forest,
            **measured,
        )
        # Readings take a twentieth of the time at most.
        self._next_reading = before + 20 * min(self.seconds - before, 0.02 + len(forest) / 1e5)

    def stop(self) -> Genealogy:
        """Stop now, with every run that has been tallied."""
        with self._tally_lock:
            if not self.done.is_set():
                self._read()
                self.done.set()
            return self.result
