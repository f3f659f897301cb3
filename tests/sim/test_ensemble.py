from dataclasses import replace

import numpy as np
import pytest

from explorer import Model, estimate
from explorer.jobs.goal import Goal
from explorer.jobs.pool import Pool
from explorer.jobs.waiting import wait_for
from explorer.sim.drift.ensemble import Ensemble, method_for
from explorer.sim.drift.fit import fit_decay

MODEL = Model(m0=0.1, r0=0.01, N=1000)


def numbers(found):
    return replace(found, seconds=0)


@pytest.mark.slow
@pytest.mark.parametrize(
    "options",
    [
        {"method": "lattice", "replicates": 17},
        {"method": "lattice", "precision": 0.12},
        {"method": "auto", "precision": 0.12},
        {"method": "fit", "replicates": 40},
    ],
)
def test_a_seed_gives_the_same_result_on_any_number_of_workers(options):
    one, three = (estimate(MODEL, seed=7, workers=n, **options) for n in (1, 3))
    assert one.ne and numbers(one) == numbers(three)
    assert one.ne != estimate(MODEL, seed=8, **options).ne


@pytest.mark.slow
def test_going_on_equals_never_having_stopped():
    method = method_for(MODEL, method="lattice", sampler="fast", seed=7)
    ensemble, pool = Ensemble(method, Goal(precision=0.3)), Pool(2)
    pool.add(ensemble)
    assert ensemble.done.wait(60)
    first = ensemble.result
    ensemble.aim(Goal(replicates=first.replicates + 50))
    pool.add(ensemble)
    assert ensemble.done.wait(60)
    pool.close()
    assert not first.provisional and first.precision <= 0.3
    straight = estimate(MODEL, method="lattice", seed=7, replicates=first.replicates + 50)
    assert numbers(ensemble.result) == numbers(straight)


def test_a_time_limit_ends_a_run_that_could_not_finish():
    found = estimate(MODEL, method="lattice", seconds=0.3, precision=1e-4, seed=1)
    assert found.seconds >= 0.3 and (found.precision or 1) > 1e-4


def test_a_failing_replicate_reaches_the_caller(monkeypatch):
    method = method_for(MODEL, method="lattice", sampler="fast", seed=7)
    monkeypatch.setattr(method, "_record", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        wait_for(Ensemble(method, Goal(replicates=5)), 2)


def test_the_fit_follows_the_protocol():
    t = np.arange(0, 40_000, 100.0)
    H = 0.4 * np.exp(-t / 5000) + 0.1 * np.exp(-t / 300)
    polymorphic = np.rint(1000 * np.exp(-t / 5000))
    ne, start, end = fit_decay(t, H, polymorphic, 1000)
    assert ne == pytest.approx(5000, rel=1e-4) and start > 2000 and end == t[polymorphic >= 50][-1]
    assert fit_decay(t, H, polymorphic, 200)[2] == t[polymorphic >= 10][-1]
    assert fit_decay(t, H, polymorphic, 5000)[2] == end
    assert fit_decay(t / 20, H, polymorphic, 1000) is None


def test_a_fit_says_when_it_has_no_room():
    found = estimate(Model(m0=0.5, r0=0.1, B=8, N=20), method="fit", replicates=30, seed=1)
    assert found.ne is None and any("too soon" in text for text in found.warnings)
