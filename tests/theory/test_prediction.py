import math

import numpy as np
import pytest
from hypothesis import given

from explorer import InputError, Model, classify, feedback_for, predict, profile
from explorer.theory.phase import isoclines, nu_grid
from explorer.theory.regimes import NU_CRITICAL
from tests.strategies import models

# From an independent shooting at a tolerance of 1e-11. With l = sqrt(m0 / 2 r0), the last three
# are N_e / (N l) for source-deme and for flux dispersal, and D_f N / l.
REFERENCE = [
    (-0.4, 1, 1, 1.0, None),
    (1.62, 1, 0, 1.0292332, None),
    (0.76, 0.5, 0, 1.0298399, None),
    (3.325, 2, 0, 1.0289810, None),
    (0.693, 1, 1.23, 1.0238906, None),
    (3, 1, 0, 1.1547005, (0.88853, 2.2619, 1.5006)),
    (4.5, 1, 0, 1.2963624, (1.6058, 4.1239, 1.1417)),
    (6.86, 1, 0, 1.5004810, (2.3455, 6.0968, 1.117)),
    (4.42, 0.5, 0, 1.5013845, (1.0343, 1.955, 2.0474)),
    (11.3, 2, 0, 1.4997662, (4.7422, 19.062, 0.76801)),
    (0, 1, 9, 1.2963624, (0.54306, 0.54306, 0.62274)),
    (1.44, 1, 2.922, 1.2925916, (1.1565, 1.991, 0.65674)),
    (-0.3, 1, 8, 1.1489281, (0.29943, 0.24701, 1.4159)),
    (2, 0.25, 1, 1.4023107, (0.49653, 0.7103, 2.9654)),
    # 31.850 includes the slow tail in the bulk; stopping at 1 - rho = 1e-10 would give 31.76.
    (12, 4, 2, 1.8227054, (5.5371, 31.850, 0.36848)),
]


@pytest.mark.parametrize(("A", "b", "B", "nu", "drift"), REFERENCE)
def test_reference_values(A, b, B, nu, drift):
    model = Model(A=A, b=b, B=B, m0=0.01)
    found, scale = predict(model), model.N * model.width
    assert found.nu == pytest.approx(nu, abs=1e-6)
    if drift:
        scaled = (
            found.ne_limit / scale,
            found.ne_flux / scale,
            found.front_diffusion * model.N / model.width,
        )
        assert scaled == pytest.approx(drift, rel=1e-3)
    else:
        assert found.ne_limit is found.front_diffusion is None and found.asymptotic


@pytest.mark.parametrize("c", [-1, 0, 1.999, 2, 2.01, 3, 4, 4.01, 12])
def test_exact_speeds_on_both_axes(c):
    nu = (math.sqrt(c / 2) + math.sqrt(2 / c)) / 2 if c > 2 else 1
    regime = "pulled" if c <= 2 else "semi-pushed" if c <= 4 else "fully-pushed"
    for model in Model(B=c), Model(A=c / 2):
        assert predict(model).nu == pytest.approx(nu, abs=1e-6)
        assert predict(model).regime == regime


@given(models())
def test_every_model_has_a_sound_theory_or_says_that_it_has_none(model):
    found, shape = predict(model), profile(model, finite=True)
    if not model.has_continuum:
        assert found.nu is shape is None and found.warnings
        return
    assert found.nu >= 1 and 0 <= found.alpha <= 1
    assert (found.ne_limit is not None) == (found.regime == "fully-pushed")
    assert (np.diff(shape.position) >= -1e-9).all() and (np.diff(shape.density) <= 0).all()
    if shape.ancestors is not None:
        # Of a front with hardly any individuals, some live further back than the profile goes.
        z, ancestors = shape.position, shape.ancestors
        behind = 0
        if 0 < ancestors[0] < ancestors[10]:
            behind = ancestors[0] * (z[10] - z[0]) / np.log(ancestors[10] / ancestors[0])
        assert behind + np.trapezoid(ancestors, z) == pytest.approx(1, abs=0.02)


def test_asymptotic_constants():
    assert pytest.approx(1 / (2 * math.pi**2 * 0.001)) == predict(Model()).asymptotic.C1
    # C2 N^alpha is the integral of P^2 / rho up to the cutoff, once N is large.
    model = Model(B=3, N=10**9)
    found, shape = predict(model), profile(model)
    inside = shape.density > math.exp(-found.tip_decay * found.asymptotic.cutoff)
    integral = np.trapezoid((shape.ancestors**2 / shape.density)[inside], shape.position[inside])
    assert found.alpha == pytest.approx(0.5)
    assert pytest.approx(model.N / integral, rel=0.01) == found.asymptotic.C2 * model.N**0.5


def test_finite_populations_are_slower():
    # Speeds from the simulations of Birzu, Matin, Hallatschek and Korolev.
    for N, speed in (10**4, 0.0087306), (10**6, 0.0096153):
        assert predict(Model(N=N)).finite_speed == pytest.approx(speed, rel=0.012)
    k = np.linspace(0.5, 5, 10_000)
    slowest = np.min(np.log(1.1 * (1 + 0.005 * (np.cosh(k) - 1))) / k)
    assert predict(Model(m0=0.005, r0=0.1)).lattice_speed == pytest.approx(slowest)


@pytest.mark.parametrize("b", [0.25, 1, 4])
@pytest.mark.slow
def test_phase_diagram_agrees_with_the_solver(b):
    diagram = nu_grid(b)
    for row, column in (130 * np.random.default_rng(0).random((25, 2)) ** 2).astype(int):
        nu = predict(Model(A=diagram.A[column], b=b, B=diagram.B[row])).nu
        assert diagram.nu[row, column] == pytest.approx(nu or math.nan, abs=1e-3, nan_ok=True)
    for level, curve in isoclines(b).items():
        for A, B in curve[::10]:
            assert predict(Model(A=A, b=b, B=B)).nu == pytest.approx(level, abs=1e-4)


def test_the_inverse_question():
    assert feedback_for(1, Model()) == pytest.approx(1, abs=1e-6)
    assert feedback_for(NU_CRITICAL, Model(), vary="B") == pytest.approx(4, abs=1e-6)
    assert feedback_for(1.0298399, Model(b=0.5)) == pytest.approx(0.76, abs=1e-5)
    with pytest.raises(InputError, match="nu runs from"):
        feedback_for(1.01, Model(A=6), vary="B")


def test_classification():
    rates = {
        "growth_rate": 0.5,
        "diffusion": 2,
        "N": 1e12,
        "spacing": 0.01,
        "generation_time": 1e-3,
    }
    assert classify(speed=2.06, **rates).regime == "semi-pushed"
    assert classify(speed=3, speed_error=0.1, **rates).regime == "fully-pushed"
    assert "far slower" in classify(speed=1.2, **rates).notes[0]
    vague = classify(speed=2.06, speed_error=0.06, growth_rate_error=0.04, **rates)
    draws = np.random.default_rng(1).normal(size=(2, 200_000))
    nu = 2.06 * np.exp(draws[0] * 0.06 / 2.06) / (2 * np.sqrt(np.exp(draws[1] * 0.08)))
    shares = np.histogram(nu, [0, 1, NU_CRITICAL, 9])[0] / len(nu)
    assert vague.regime == "undetermined"
    # The boundaries in so nearly ideal a habitat are 0.3% from the ideal ones.
    assert list(vague.chances.values()) == pytest.approx(shares, abs=0.025)
    assert [vague.nu_low, vague.nu_high] == pytest.approx(np.quantile(nu, [0.025, 0.975]), rel=5e-3)
    for bad in {"speed": 0}, {"speed": -1}, {"speed": math.nan}, {"speed": 1, "speed_error": -1}:
        with pytest.raises(InputError, match=r"[sS]peed"):
            classify(**bad, **rates)
