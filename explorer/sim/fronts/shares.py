"""Allele 1's share at the leading edge, in many runs of one front.

``assets/handout/shares.js`` does the same for the handout, without a twin.
"""

from dataclasses import dataclass, replace

import numpy as np

from explorer.jobs.goal import Goal
from explorer.jobs.runs import Pausable, Runs
from explorer.model import Model
from explorer.sim.drift.forecast import OVERHEAD
from explorer.sim.drift.twin import twin_for
from explorer.sim.fronts.plan import developed_start, plan_for
from explorer.theory.headcount import individuals_in_front
from explorer.theory.prediction import predicted_ne

# These three are in assets/views/mixed.js too.
RUNS = 20
LIFETIMES = 2  # The length of a run, over N_e.
INTERVALS = 100  # Between the records of a run.

_RECORDS_PER_STEP = 10
# Demes times generations in one run: beyond which the twin stands in, and the most of all.
_QUICK, _LONGEST = 1.5e7, 1e8


@dataclass(frozen=True, eq=False)
class Shares:
    model: Model
    seed: int
    method: str  # "lattice", or "scaled" for runs of the twin.
    interval: float  # The real model's generations between two records.
    is_cut_short: bool  # Whether runs of the full length would have taken too long.
    individuals: float | None  # In the whole front, if the theory can count them.
    runs: tuple[np.ndarray, ...] = ()


def leading_share(model: Model, counts: np.ndarray) -> np.ndarray:
    """Allele 1's share of the foremost N w / 2 individuals, who are about a tenth of the front.

    ``counts`` are indexed [record, allele, deme]. The last deme that is needed counts in part.
    """
    first, second = counts[..., ::-1].astype(float).swapaxes(0, 1)
    total = first + second
    lacking = model.N * max(model.width, 1) / 2 - (total.cumsum(axis=1) - total)
    taken = np.clip(lacking, 0, total)
    carriers = (taken * first / np.maximum(total, 1)).sum(axis=1)
    return carriers / np.maximum(taken.sum(axis=1), 1)  # type: ignore[no-any-return]


def _demes_of(model: Model) -> float:
    """The cost of a generation."""
    plan = plan_for(model)
    return OVERHEAD + plan.behind + plan.tip


class ShareRuns(Runs[np.ndarray, Shares | None]):
    """For a front that has an N_e. The result is None until the first run has ended."""

    def __init__(self, model: Model, seed: int, runs: int = RUNS) -> None:
        self.model, self.seed = model, seed
        self._found: Shares | None = None
        super().__init__(Goal(replicates=runs))

    def prepare(self) -> Pausable[None]:
        model, predicted = self.model, predicted_ne(self.model)
        length = LIFETIMES * (predicted[0] if predicted else plan_for(model).rough_ne)
        twin = twin_for(model) if length * _demes_of(model) > _QUICK else None
        self._plan = plan_for(twin.model if twin else model)
        factor = twin.factor if twin else 1
        wanted, affordable = length / factor, _LONGEST / _demes_of(self._plan.model)
        self._step = max(round(min(wanted, affordable) / INTERVALS), 1)
        self._found = Shares(
            model=model,
            seed=self.seed,
            method="scaled" if twin else "lattice",
            interval=self._step * factor,
            is_cut_short=affordable < wanted,
            individuals=individuals_in_front(model),
        )
        yield from ()

    def run(self, index: int) -> Pausable[np.ndarray]:
        plan, step = self._plan, self._step
        start, _ = developed_start(plan.model, plan.behind, plan.ahead)
        front = plan.front(start, plan.behind, self.seed, index)
        shares = [leading_share(plan.model, front.film(step, 1, 0)[1])]
        for _ in range(INTERVALS // _RECORDS_PER_STEP):
            _, counts = front.film(step, _RECORDS_PER_STEP, step)
            shares.append(leading_share(plan.model, counts))
            yield
        return np.concatenate(shares)

    def tally(self, outcome: np.ndarray) -> None:
        assert self._found
        self._found = replace(self._found, runs=(*self._found.runs, outcome))

    def read(self) -> Shares | None:
        return self._found
