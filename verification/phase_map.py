"""The map over the phase diagram: does its exponent show the three regimes?"""

import numpy as np

from explorer import Model, predict
from explorer.charts import maps
from explorer.sweeps.phase_map import PhaseMap
from explorer.theory.regimes import REGIMES
from verification.common import Report

_FIRST_GRID = 20  # Squares.


def check() -> Report:
    report, model = Report(), Model(m0=0.25, r0=0.02, N=1000)
    job = PhaseMap(model, *maps.nodes_for(model.b), "auto", seed=1)
    while len(job.result.estimates) < _FIRST_GRID + 3:
        job.take()()
    found, slopes = job.result, {regime: [] for regime in REGIMES}
    for own, _ in found.estimates:
        spot = np.argmin(abs(found.B - own.model.B)), np.argmin(abs(found.A - own.model.A))
        slopes[predict(own.model).regime].append(found.exponent[spot])
    pulled, semi, fully = map(np.mean, slopes.values())
    report.add(pulled=pulled, semi_pushed=semi, fully_pushed=fully)
    report.claim("the exponent rises from regime to regime", pulled < semi < fully)
    report.claim(
        "it is under 0.45 if pulled, and over 0.85 if fully-pushed", pulled < 0.45 and fully > 0.85
    )
    nu = [predict(own.model).nu for own, _ in found.estimates]
    first, later = np.median(nu[:_FIRST_GRID]), np.median(nu[_FIRST_GRID:])
    report.claim("finer squares go where the exponent changes", later < 1.1 < first)
    return report
