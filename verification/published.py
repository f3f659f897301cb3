"""Our N_e and speed against the simulations of the paper's authors."""

import csv
from pathlib import Path

import numpy as np

from explorer import Model, estimate, predict
from explorer.model import PARAMETERS
from verification.common import Report, measured


def check(path: Path, method: str = "lattice") -> Report:
    """Every fourth row: the table cycles through three N, so this covers them all evenly."""
    report = Report()
    with path.open(newline="") as file:
        rows = list(csv.DictReader(file))[::4]
    for seed, row in enumerate(rows):
        model = Model(**{name: float(row[name]) for name in PARAMETERS})
        found = estimate(model, precision=0.07, seconds=20, seed=seed, method=method)
        ne, error = measured(found)
        report.add(
            figure=row["figure"],
            regime=predict(model).regime,
            **{name: getattr(model, name) for name in ("A", "b", "B", "N")},
            method=found.method,
            ne=ne,
            error=error,
            ratio=ne / float(row["ne"]),
            speed_ratio=found.speed / float(row["speed"]) if found.speed and row["speed"] else None,
            seconds=found.seconds,
        )
    gaps = np.array([row["ratio"] - 1 for row in report.rows])
    rms, mean = np.sqrt(np.mean(gaps**2)), gaps.mean()
    report.claim(f"{len(rows)} rows, at least 40", len(rows) >= 40)
    report.claim(f"N_e differs by {rms:.1%} rms, at most 12%", rms <= 0.12)
    report.claim(f"N_e differs by {mean:+.1%} on average, within 6%", abs(mean) <= 0.06)
    if method == "lattice":  # A twin gives no speed.
        speed = max(abs(row["speed_ratio"] - 1) for row in report.rows if row["speed_ratio"])
        report.claim(f"speed differs by {speed:.2%} at worst, within 1%", speed <= 0.01)
    return report
