import math

import numpy as np
import pytest

from explorer import InputError, Model, exact_wave, predict, solve_wave

SOLVED = [
    *(("linear", a) for a in (-1, 1, 3, 4.2, 9)),
    *(("cubic", threshold) for threshold in (-1, -0.4, -0.2, 0, 0.3, 0.7)),
    *(("pq", *powers) for powers in ((1, 1), (2, 1), (1, 0.5), (0.5, 2), (3, 0), (2, 3))),
]


@pytest.mark.parametrize("solved", SOLVED, ids=str)
def test_the_solver_matches_the_exact_models(solved):
    exact = exact_wave(*solved, D0=0.3, r0=2, N=100)
    wave = solve_wave(exact.diffusion, exact.growth, N=100)
    for name in "speed", "ne", "front_diffusion":
        expected = getattr(exact, name)
        assert getattr(wave, name) == (expected and pytest.approx(expected, rel=1e-6))
    if exact.position_of:
        body = (wave.density > 1e-6) & (wave.density < 0.999)
        assert np.ptp(wave.position[body] - exact.position_of(wave.density[body])) < 1e-5


def test_decay_rates_are_the_slopes_of_the_profile():
    wave = solve_wave(lambda rho: 1 + 5 * rho**2, lambda rho: (1 - rho) * (rho - 0.1))
    ahead = -np.gradient(np.log(wave.density), wave.position)[-10]
    behind = np.gradient(np.log1p(-wave.density), wave.position)[200]
    assert (wave.tip_decay, wave.bulk_decay) == pytest.approx((ahead, behind), rel=1e-4)
    assert wave.nu == math.inf and wave.regime == "fully-pushed"


def test_the_two_dispersal_laws_share_a_front_but_not_its_ancestors():
    model = Model(A=4.42, b=0.5)
    theory = predict(model)
    source = solve_wave(
        lambda rho: model.migration(rho) / 2, model.growth, N=model.N, dispersal="source-deme"
    )
    flux = solve_wave(
        lambda rho: 0.025 * (1 + 1.5 * 4.42 * math.sqrt(rho)), model.growth, N=model.N
    )
    assert source.speed == pytest.approx(flux.speed)
    assert (source.ne, flux.ne) == pytest.approx((theory.ne_limit, theory.ne_flux), rel=1e-6)
    assert flux.ne > 1.8 * source.ne


@pytest.mark.parametrize(
    ("diffusion", "growth", "words"),
    [
        (lambda rho: 1 - 2 * rho, lambda rho: 1 - rho, "needs it positive"),
        (lambda rho: 1, lambda rho: 1, "must fall to 0"),
        (lambda rho: 1, lambda rho: rho - 1, "must fall to 0"),
        (lambda rho: 1, lambda rho: (1 - rho) * (rho - 0.3) * (rho - 0.6), "no single front"),
        (lambda rho: np.log(rho - 0.5), lambda rho: 1 - rho, "not a finite number"),
        (1.0, lambda rho: 1 - rho, "must be a function"),
    ],
)
def test_rates_without_a_front_are_refused(diffusion, growth, words):
    with pytest.raises(InputError, match=words):
        solve_wave(diffusion, growth)
