"""Quick versions of ``verification/coverage.py``."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

from explorer import Model, estimate
from verification import coverage


def test_intervals_cover_when_a_run_stops_on_precision():
    model = Model(A=1.5, m0=0.05, r0=0.05, N=10**4)
    truth = estimate(model, precision=0.025, seed=999)
    runs = [estimate(model, precision=0.15, seed=seed) for seed in range(60)]
    assert all(run.precision <= 0.15 and not run.provisional for run in runs)
    assert sum(run.ne_low <= truth.ne <= run.ne_high for run in runs) >= 53  # 95% fails 1 in 100.
    D = truth.front_diffusion
    assert sum(run.front_diffusion_low <= D <= run.front_diffusion_high for run in runs) >= 53


def test_the_fit_s_intervals_cover():
    model = Model(m0=0.4, r0=0.05, N=10**5)
    truth = estimate(model, precision=0.03, seed=999).ne
    with ThreadPoolExecutor(2) as threads:
        runs = list(threads.map(partial(coverage.fitted, model), range(24)))
    assert not any(run.provisional for run in runs) and np.median([r.precision for r in runs]) < 0.6
    assert sum(run.ne_low <= truth <= run.ne_high for run in runs) >= 20  # 95% fails 1 in 170.
