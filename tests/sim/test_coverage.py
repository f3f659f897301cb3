"""Enough to catch a gross fault. The check "small-coverage" of ``verification`` is the next up."""

import pytest

from explorer import Model, estimate

MODEL = Model(A=1.5, m0=0.1, r0=0.05, N=1000)


@pytest.fixture(scope="module")
def truth():
    return estimate(MODEL, precision=0.03, seed=999)


@pytest.mark.slow
def test_intervals_cover_when_a_run_stops_on_precision(truth):
    runs = [estimate(MODEL, precision=0.15, seed=seed) for seed in range(20)]
    assert all(run.precision <= 0.15 and not run.provisional for run in runs)
    assert sum(run.ne_low <= truth.ne <= run.ne_high for run in runs) >= 16  # 95% fails 1 in 390.
    D = truth.front_diffusion
    assert sum(run.front_diffusion_low <= D <= run.front_diffusion_high for run in runs) >= 16
