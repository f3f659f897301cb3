import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from explorer import Model
from explorer.sim.fronts.plan import step_start
from explorer.sim.kernel.front import Front
from tests.strategies import models


def start(model, size=40, **options):
    return Front(model, step_start(size), behind=size // 2, **({"seed": 1} | options))


def expected_after_one(model, front):
    """The means of n' and a', straight from the model's definition."""
    moved = []
    for counts in front.total, front.first:
        leaving = np.pad(model.migration(front.total / model.N) * counts / 2, 1, mode="edge")
        moved.append(counts - 2 * leaving[1:-1] + leaving[:-2] + leaving[2:])
    return np.array(moved) * (1 + model.growth(moved[0] / model.N))


@pytest.mark.parametrize("sampler", ["fast", "exact"])
@pytest.mark.parametrize(("size", "b", "N"), [(21, 1, 50), (32, 0.7, 10**9), (33, 3, 10**4)])
def test_one_generation_has_the_model_s_mean(sampler, size, b, N):
    model = Model(A=2, b=b, B=3, m0=0.1, r0=0.05, N=N)
    density, shares = np.random.default_rng(0).uniform(0.02, 0.9, (2, size))
    front = Front(model, density, behind=size, seed=1, sampler=sampler)
    total = front.total.copy()
    first = front.first[:] = np.rint(shares * total)
    expected, results = expected_after_one(model, front), []
    for _ in range(3000):
        front.total[:], front.first[:] = total, first
        front.advance(1)
        results.append([front.total.copy(), front.first.copy()])
    errors = np.std(results, axis=0) / np.sqrt(len(results))
    assert np.abs((np.mean(results, axis=0) - expected) / errors).max() < 4.2


@pytest.mark.slow
@pytest.mark.parametrize(
    "model",
    [Model(m0=0.2, r0=0.05, N=30), Model(A=2, b=0.7, B=1, m0=0.1, r0=0.03, N=10**5)],
    ids=["small", "large"],
)
def test_the_fast_kernel_matches_the_reference_in_distribution(model):
    def outcomes(sampler):
        fronts = [start(model, index=index, sampler=sampler) for index in range(600)]
        for front in fronts:
            front.advance(300)
        return np.transpose([(*f.observe(), np.count_nonzero(f.total)) for f in fronts])

    for fast, exact in zip(outcomes("fast"), outcomes("exact"), strict=True):
        assert stats.ks_2samp(fast, exact).pvalue > 1e-3
        assert stats.ttest_ind(fast, exact).pvalue > 1e-3


@given(models(), st.integers(4, 70), st.integers(0, 200))
def test_counts_stay_possible_however_a_run_is_cut(model, size, cut):
    whole, parts = start(model, size), start(model, size)
    whole.advance(200)
    parts.advance(cut)
    parts = parts.copy()
    parts.advance(200 - cut)
    assert np.array_equal(whole.total, parts.total) and np.array_equal(whole.first, parts.first)
    assert ((whole.first >= 0) & (whole.first <= whole.total) & (whole.total <= model.N)).all()
    assert (whole.total % 1 == 0).all() and whole.box.total.sum() == whole.total.sum()


@given(models(), st.booleans())
def test_a_fixed_allele_stays_fixed(model, first):
    front = start(model)
    front.first[:] = first * front.total
    front.advance(100)
    assert np.array_equal(front.first, first * front.total)
