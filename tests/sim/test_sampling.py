import numpy as np
import pytest
from scipy import stats

from explorer.sim.kernel import elementary
from explorer.sim.kernel.lanes import LANES, load, store
from explorer.sim.kernel.sampling import draw_binomials, draw_normals, new_state
from explorer.support.compiler import kernel


def _draw(trials, chance, state, out, noise):
    blocks, scratch = range(0, len(trials), LANES), (noise[2], noise[3])
    for at in range(0, len(out), 2):
        draw_normals(noise[0], noise[1], blocks, state)
        draw_binomials(trials, chance, noise[0], out[at], scratch, blocks, state)
        draw_binomials(trials, chance, noise[1], out[at + 1], scratch, blocks, state)


def _tabulate(x, out):
    for at in range(0, len(x), LANES):
        store(out[0], at, elementary.log(load(x, at)))
        store(out[1], at, elementary.log_complement(load(x, at)))
        store(out[2], at, elementary.exp(load(x, at) * -30))
        store(out[3], at, elementary.power(load(x, at), 0.7))


_draw, _tabulate = kernel(_draw), kernel(_tabulate)


def draws(trials, chance, count):
    out, row = np.empty((count // LANES, LANES)), np.ones(LANES)
    state, noise = new_state(np.random.SeedSequence(trials)), np.zeros((4, LANES), np.float32)
    _draw(trials * row, chance * row, state, out, noise)
    return out.ravel()


CASES = [
    (1, 0.3),
    (10, 0.5),
    (19, 0.5),
    (21, 0.5),
    (10**4, 1e-6),
    (10**4, 9.9e-4),
    (10**4, 1.01e-3),
    (10**4, 1 - 3e-4),
    (10**6, 3e-5),
    (10**6, 0.3),
    (10**9, 2.5e-9),
    (10**9, 0.5),
    (10**9, 1 - 2e-8),
]


@pytest.mark.parametrize(("trials", "chance"), CASES)
def test_distribution_against_scipy(trials, chance):
    sample, law = draws(trials, chance, 64_000), stats.binom(trials, chance)
    edges = np.unique(law.ppf([0.001, *np.linspace(0.02, 0.98, 25), 0.999]))
    edges = edges[edges < trials]
    expected = len(sample) * np.diff([0, *law.cdf(edges), 1])
    observed = np.bincount(np.searchsorted(edges, sample), minlength=len(expected))
    assert stats.chisquare(observed, expected).pvalue > 1e-3


@pytest.mark.parametrize(("trials", "chance"), CASES)
def test_mean_variance_and_skew(trials, chance):
    sample, law = draws(trials, chance, 8_000_000), stats.binom(trials, chance)
    z, (skew, kurtosis) = (sample - law.mean()) / law.std(), law.stats("sk")
    error = 4 / np.sqrt(len(z))
    assert abs(z.mean()) < error
    assert abs((z * z).mean() - 1) < error * np.sqrt(2 + kurtosis)
    assert abs((z * z * z).mean() - skew) < error * (z * z * z).std() + 0.03 * abs(skew)
    assert abs((z[:-LANES] * z[LANES:]).mean()) < error and abs((z[:-1] * z[1:]).mean()) < error


@pytest.mark.parametrize(("chance", "count"), [(-0.1, 0), (0.0, 0), (1.0, 50), (1.2, 50)])
def test_certain_outcomes(chance, count):
    assert (draws(50, chance, 32_000) == count).all()


def test_elementary_functions():
    x = np.geomspace(1e-9, 0.5, 4096).astype(np.float32)
    out, wide = np.empty((4, len(x)), np.float32), x.astype(float)
    _tabulate(x, out)
    expected = np.log(wide), np.log1p(-wide), np.exp((x * np.float32(-30)).astype(float)), wide**0.7
    for found, true, tolerance in zip(out, expected, (3e-7, 3e-7, 3e-7, 2e-6), strict=True):
        np.testing.assert_allclose(found, true, rtol=tolerance)
