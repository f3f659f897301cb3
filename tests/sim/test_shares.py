"""The front's runs that stand beside the well-mixed populations."""

import numpy as np
import pytest

from explorer import FormulaModel, Model, predict
from explorer.jobs.waiting import wait_for
from explorer.sim.fronts import shares
from explorer.sim.fronts.shares import INTERVALS, LIFETIMES, ShareRuns, leading_share
from tests.sim.decay import agree, decay_rate, predicted_rate


def test_the_leading_share_counts_the_foremost_individuals():
    model = Model(m0=0.08, r0=0.01, N=100)  # Its width is 2, so 100 are counted.
    first, second = [100, 25, 30, 0, 10, 0], [0, 75, 20, 0, 0, 0]
    found = leading_share(model, np.array([[first, second], [[0] * 6] * 2]))
    assert found == pytest.approx([(10 + 30 + 40 * 0.25) / 100, 0])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("model", "method"),
    [
        (Model(r0=0.004, N=5000), "lattice"),
        (Model(N=10**6), "scaled"),
        (FormulaModel(migration="0.05 * (1 + 3 * rho^2)"), "scaled"),
    ],
)
def test_a_front_drifts_as_a_population_of_ne_and_not_of_its_own_size(model, method):
    found = wait_for(ShareRuns(model, seed=1, runs=400), 1)
    assert (found.method, found.is_cut_short) == (method, False)
    assert INTERVALS * found.interval == pytest.approx(LIFETIMES * predict(model).ne, rel=0.05)
    rate = decay_rate(found.runs, found.interval)
    assert agree(rate, predicted_rate(model))
    assert not agree(rate, (1 / found.individuals, predicted_rate(model)[1]))


def test_the_seed_alone_decides_the_runs():
    def runs(seed, workers):
        return np.array(wait_for(ShareRuns(Model(N=1000), seed, runs=4), workers).runs)

    assert np.array_equal(runs(1, 1), runs(1, 2))
    assert len({tuple(run) for run in (*runs(1, 1), *runs(2, 1))}) == 8


def test_runs_that_would_take_too_long_are_cut_short(monkeypatch):
    monkeypatch.setattr(shares, "_LONGEST", 1e6)
    model = Model(A=4, N=10**9)
    found = wait_for(ShareRuns(model, seed=1, runs=1), 1)
    assert found.is_cut_short and INTERVALS * found.interval < predict(model).ne / 1000
