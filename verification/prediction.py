"""The predicted N_e: its one fitted constant, and how it does on models that had no part in that.

The simulations are those that ``measured_models.py`` keeps.
"""

import csv
import math
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from explorer import Model, predict
from explorer.model import PARAMETERS
from explorer.sim.fronts.plan import slowed_speed
from explorer.theory.calibration import SWEEP_FACTOR, finite_wave, sweep_share
from explorer.theory.regimes import REGIMES
from verification.common import Report
from verification.measured_models import Measured, read

_LEAST_K = 30  # Of the fit and the targets. Below it, the misses and the interval are larger.
_SCATTER = 0.03  # Of ln N_e about the formula, beside the error of a simulation.
_VAGUEST = 0.05  # The standard error beyond which a simulation cannot judge a miss of 20%.
_IN_EACH_REGIME = 100


def _K(model: Model) -> float:
    return model.N * predict(model).speed / 2


def _predicted(cases: Sequence[Measured]) -> list[Measured]:
    return [case for case in cases if predict(case.model).ne]


def _judged(report: Report, name: str, cases: Sequence[Measured]) -> dict:
    """The misses include the simulations' own noise, and the interval gets no credit for it."""
    pairs = [(predict(case.model), case.ne) for case in cases]
    misses = np.array([theory.ne / ne - 1 for theory, ne in pairs])
    report.add(
        group=name,
        models=len(cases),
        mean=misses.mean(),
        rms=math.sqrt(np.mean(misses**2)),
        worst=abs(misses).max(),
        held=np.mean([theory.ne_low <= ne <= theory.ne_high for theory, ne in pairs]),
        noise=math.sqrt(np.mean([case.error**2 for case in cases])),
    )
    return report.rows[-1]


def _claim_targets(report: Report, row: dict) -> None:
    name = row["group"]
    report.claim(f"{name}: {row['rms']:.1%} rms, at most 6%", row["rms"] <= 0.06)
    report.claim(f"{name}: {row['worst']:.1%} at worst, at most 20%", row["worst"] <= 0.2)
    report.claim(f"{name}: the interval holds {row['held']:.1%}, at least 95%", row["held"] >= 0.95)


def refit() -> Report:
    """Weighted least squares for ln(N_e / merging_time) = (1 - a) ln(factor)."""
    report, cases = Report(), _predicted(read("calibration") + read("calibration-small"))
    fitted = [case for case in cases if _K(case.model) >= _LEAST_K]
    waves = [finite_wave(case.model) for case in fitted]
    shares = np.array([sweep_share(wave) for wave in waves])
    gaps = np.log([case.ne / wave.merging_time for case, wave in zip(fitted, waves, strict=True)])
    weights = 1 / (np.array([case.error for case in fitted]) ** 2 + _SCATTER**2)
    factor = math.exp((weights * shares) @ gaps / (weights @ shares**2))
    report.add(models=len(fitted), factor=factor, in_use=SWEEP_FACTOR)
    report.claim(f"the fit gives {factor:.3f}, as in use", abs(factor - SWEEP_FACTOR) < 0.01)
    firm = [case for case in cases if case.error <= _VAGUEST]
    _judged(report, f"K from {_LEAST_K}", [x for x in firm if _K(x.model) >= _LEAST_K])
    _judged(report, f"K under {_LEAST_K}", [x for x in firm if _K(x.model) < _LEAST_K])
    return report


def fresh() -> Report:
    """The first hundred of each regime that have a prediction and a firm simulation."""
    report, drawn = Report(), read("fresh")
    cases = _predicted(drawn)
    firm, chosen = [case for case in cases if case.error <= _VAGUEST], []
    for regime in REGIMES:
        own = [case for case in firm if predict(case.model).regime == regime][:_IN_EACH_REGIME]
        _claim_targets(report, _judged(report, regime, own))
        chosen += own
    _claim_targets(report, _judged(report, "all", chosen))
    report.claim(f"{len(chosen)} models", len(chosen) == len(REGIMES) * _IN_EACH_REGIME)
    # The twin itself leans on the tuned model, and the real lattice does not.
    _judged(report, "on the real lattice", [x for x in chosen if x.method == "lattice"])

    vague = [case for case in cases if case.error > _VAGUEST]
    gaps = [abs(math.log(predict(x.model).ne / x.ne)) / x.error for x in vague]
    report.add(
        group="left out", drawn=len(drawn), unsolved=len(drawn) - len(cases), vague=len(vague)
    )
    report.add(group="vague", within_two_errors=sum(gap < 2 for gap in gaps), most_errors=max(gaps))
    return report


def typed() -> Report:
    report = Report()
    _claim_targets(report, _judged(report, "typed laws", _predicted(read("typed"))))
    return report


def against_the_authors(path: Path) -> Report:
    report, misses, speeds, cut_off = Report(), {regime: [] for regime in REGIMES}, [], []
    with path.open(newline="") as file:
        rows = list(csv.DictReader(file))
    for row in rows:
        theory = predict(Model(**{name: float(row[name]) for name in PARAMETERS}))
        if theory.ne:
            misses[theory.regime].append(theory.ne / float(row["ne"]) - 1)
        if row["speed"]:
            speeds.append(theory.finite_speed / float(row["speed"]) - 1)
            cut_off.append(slowed_speed(theory.model) / float(row["speed"]) - 1)
    every = [miss for own in misses.values() for miss in own]
    for name, own in (misses | {"all": every, "speed": speeds, "cut-off speed": cut_off}).items():
        rms, worst = math.sqrt(np.mean(np.square(own))), np.abs(own).max()
        report.add(group=name, rows=len(own), mean=np.mean(own), rms=rms, worst=worst)
    of_ne, of_speed, of_cut_off = (row["rms"] for row in report.rows[-3:])
    report.claim(f"{len(every)} of {len(rows)} rows have a prediction", len(every) == len(rows))
    report.claim(f"N_e differs by {of_ne:.1%} rms, at most 10%", of_ne <= 0.1)
    text = f"the speed differs by {of_speed:.2%} rms, and the cut-off front's by {of_cut_off:.2%}"
    report.claim(text, of_speed < of_cut_off)
    return report
