"""Simulations of random models, kept in ``verification/data`` so that a refit takes seconds.

``python -m verification.measured_models NAME`` measures whatever that set's file still lacks.
Delete the file first to measure it afresh. The longest set takes about 40 minutes on one core.
"""

import csv
import itertools
import math
import sys
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from explorer import FormulaModel, Model, estimate
from explorer.model import LAWS, PARAMETERS
from explorer.model.typed import model_from, settings_of
from verification.random_models import LAWS_WITH_TWINS, random_models

DATA = Path(__file__).parent / "data"
_ENDS = "ne", "ne_low", "ne_high"
_TYPED = (
    *LAWS_WITH_TWINS,
    ("0.2", "0.05 * (1 - rho) * (rho - 0.25)"),
    ("0.2", "0.05 * (1 - rho) * rho"),
    ("0.01 + 0.2 * rho", "0.02 * (1 - rho)"),
    ("0.1 + 0.1 * tanh(8 * (rho - 0.3))^2", "0.02 * (1 - sqrt(rho))"),
)
# A precision, and the seconds that it may take. The second is for what the first left too vague.
_QUICK, _PATIENT = (0.04, 8), (0.09, 60)


@dataclass(frozen=True)
class ModelSet:
    models: Iterable[Model]
    first_seed: int
    is_patient: bool = False


SETS = {
    "calibration": ModelSet(itertools.islice(random_models(1, 4, 2e7), 180), 1000),
    "calibration-small": ModelSet(itertools.islice(random_models(3, 3, 40), 75), 3000),
    "fresh": ModelSet(itertools.islice(random_models(2, 30, 1e7), 330), 2000, is_patient=True),
    "typed": ModelSet(
        (FormulaModel(migration=m, growth=r, N=N) for m, r in _TYPED for N in (3000, 300_000)),
        4000,
        is_patient=True,
    ),
}


@dataclass(frozen=True)
class Measured:
    model: Model
    ne: float
    error: float  # The standard error of ln N_e.
    method: str


def _rows(name: str) -> list[dict[str, str]]:
    with (DATA / f"{name}.csv").open(newline="") as file:
        return list(csv.DictReader(file))


def read(name: str) -> list[Measured]:
    """The models of a set that have an N_e."""
    found = []
    for row in _rows(name):
        if row["ne"]:
            model = model_from(row | {each: float(row[each]) for each in PARAMETERS})
            ne, low, high = (float(row[each]) for each in _ENDS)
            found.append(Measured(model, ne, math.log(high / low) / (2 * 1.96), row["method"]))
    return found


def measure(name: str) -> None:
    chosen, path = SETS[name], DATA / f"{name}.csv"
    if not path.exists():
        path.write_text(",".join([*PARAMETERS, *LAWS, *_ENDS, "method"]) + "\n")
    numbered = enumerate(chosen.models, chosen.first_seed)
    for seed, model in itertools.islice(numbered, len(_rows(name)), None):
        for precision, seconds in (_QUICK, _PATIENT) if chosen.is_patient else (_QUICK,):
            found = estimate(
                model, precision=precision, seconds=seconds, seed=seed, workers=1, method="auto"
            )
            if (found.precision or 1) <= _PATIENT[0] and not found.provisional:
                break
        ends = (f"{getattr(found, each):.5g}" if found.ne else "" for each in _ENDS)
        with path.open("a", newline="") as file:
            row = [*settings_of(model).values(), *ends, found.method]
            csv.writer(file, lineterminator="\n").writerow(row)


if __name__ == "__main__":
    measure(sys.argv[1])
