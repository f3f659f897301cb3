"""The ancestry method. ``test_law.py`` pins its numbers, and ``verification`` has long checks."""

import math
import weakref
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings

from explorer import FormulaModel, Model, estimate, predict
from explorer.sim.fronts.plan import step_start
from explorer.sim.kernel import tapes
from explorer.sim.kernel.backward import trace_back
from explorer.sim.kernel.front import Front, new_tape
from explorer.sim.kernel.lanes import LANES, padded
from tests.strategies import models
from verification import continuum
from verification.ancestry import agree


@pytest.mark.parametrize("size", [12, 16, 40])
def test_the_backward_pass_follows_its_equation(size):
    """The smaller boxes are so short that both reflecting ends matter."""
    model = Model(A=2, b=0.7, m0=0.2, r0=0.1, N=200)
    front = Front(model, step_start(size), behind=size - 3 if size < 20 else 20, seed=1)
    twin, tape, steps = front.copy(), new_tape(100_000), []
    frequency = front.first / np.maximum(front.total, 1)
    front.advance(96, tape)
    for _ in range(96):
        before, dropped = twin.total.copy(), twin.dropped
        twin.advance(1)
        steps.append((before, twin.dropped - dropped))
    weights = front.total / front.total.sum()
    work, sums = padded(size, np.float32, rows=4), np.zeros((6, 2))
    work[0, LANES : LANES + size] = weights
    trace_back(front.law, size, tape, work, np.zeros(6, bool), sums, np.zeros_like(work))

    def both_sides(row):
        return np.pad(row, 1, mode="edge")[:-2] + np.pad(row, 1, mode="edge")[2:]

    for n, moved in reversed(steps):
        leaving = model.migration(n / model.N) * n / 2
        share = np.roll(weights, moved) / np.maximum(n - 2 * leaving + both_sides(leaving), 1e-30)
        weights = share * (n - 2 * leaving) + leaving * both_sides(share)
    assert front.dropped > 0 and weights.sum() == pytest.approx(1)
    np.testing.assert_allclose(work[0, LANES : LANES + size], weights, atol=1e-6)
    assert sums[0, 0] == pytest.approx(weights @ frequency * (1 - weights @ frequency), abs=1e-6)


@pytest.mark.slow
def test_a_fully_pushed_front_matches_the_theory():
    """The check "pushed" of ``verification`` has ten times as many replicates."""
    model = Model(A=4.5, N=10**6)
    found, theory = estimate(model, method="lattice", replicates=30, seed=1), predict(model)
    assert found.ne == pytest.approx(8.03e6, rel=0.03)
    assert found.speed == pytest.approx(0.01296, rel=0.005)
    assert found.front_diffusion_low < theory.front_diffusion < found.front_diffusion_high
    source_deme, flux = continuum.ancestor_distances(model, found.curves)
    assert source_deme < 0.01 and flux > 0.2


@pytest.mark.slow
def test_the_box_s_moves_do_not_pass_for_diffusion():
    """This front wanders by far less than one move. The check "pushed" holds it more tightly."""
    model = Model(A=4.5, N=10**9)
    curves = estimate(model, method="lattice", replicates=20, seed=1).curves
    ratios = curves.travel_variance[1:] / (
        2 * predict(model).front_diffusion * curves.travel_time[1:]
    )
    assert ratios.min() > 0.2 and ratios.max() < 2.7  # Chi-squared passes each 1 time in 10,000.


@pytest.mark.slow
@pytest.mark.parametrize(
    ("model", "ne", "speed"),
    [
        (Model(B=3, N=10**4), 21826, 0.010004),
        (Model(A=4.42, b=0.5, m0=0.02, r0=0.0005, N=10**5), 487183, 0.0067074),
    ],
)
def test_against_the_authors_simulations(model, ne, speed):
    """Values of Birzu, Matin, Hallatschek and Korolev, whose fits scatter by about 8%."""
    found = estimate(model, method="lattice", precision=0.1, seed=1)
    assert abs(found.ne / ne - 1) < math.hypot(found.precision, 0.16)
    assert found.speed == pytest.approx(speed, rel=0.01)
    assert found.well_defined and not found.provisional


@pytest.mark.slow
def test_the_two_samplers_jostle_a_pushed_front_alike():
    """Here D_f is proportional to the sampler's variance, which a pulled N_e hardly feels."""
    model = Model(A=3, B=3, m0=0.2, r0=0.03, N=10**4)
    fast, exact = (
        estimate(model, method="lattice", replicates=30, seed=1, sampler=s)
        for s in ("fast", "exact")
    )
    assert agree(fast, exact)
    assert fast.front_diffusion_low < exact.front_diffusion_high < 1.4 * exact.front_diffusion_low
    assert exact.front_diffusion_low < fast.front_diffusion_high


@pytest.mark.parametrize("sampler", ["fast", "exact"])
def test_replaying_from_checkpoints_changes_nothing(monkeypatch, sampler):
    model = Model(m0=0.2, r0=0.05, N=2000)
    whole = estimate(model, method="lattice", replicates=4, seed=1, sampler=sampler)
    monkeypatch.setattr(tapes, "TAPE_VALUES", 50_000)
    monkeypatch.setattr(tapes, "_in_use", weakref.WeakSet())
    replayed = estimate(model, method="lattice", replicates=4, seed=1, sampler=sampler)
    assert replace(replayed, seconds=0) == replace(whole, seconds=0)


@pytest.mark.slow
def test_an_ill_defined_ne_says_so():
    found = estimate(Model(m0=0.1, r0=0.01, N=10), method="lattice", replicates=5, seed=1)
    assert not found.well_defined and any("not well defined" in text for text in found.warnings)


@pytest.mark.slow
@settings(max_examples=30)
@given(models(slowest=0.01))
def test_any_model_gives_finite_numbers_in_a_box_that_holds_it(model):
    found = estimate(model, method="lattice", replicates=4, seed=1)
    assert not any("end of the box" in text for text in found.warnings)
    assert math.isfinite(found.speed)
    assert found.ne is None or 0 < found.ne_low <= found.ne <= found.ne_high < math.inf


@pytest.mark.parametrize(
    "model",
    [
        Model(A=3, B=3, m0=0.25, r0=0.025, N=400),
        Model(A=3, m0=0.2, r0=0.025, N=400),
        FormulaModel(migration="1", r0=0.1, N=100),
        FormulaModel(migration="1 - rho / 2", r0=0.1, N=100),
    ],
    ids=["both", "oscillates", "nobody stays", "nobody stays at the tip"],
)
@pytest.mark.parametrize("method", ["lattice", "auto", "fit"])
def test_ne_is_not_well_defined_where_the_lattice_oscillates_or_nobody_stays(model, method):
    found = estimate(model, replicates=3, seed=1, method=method, seconds=0.3)
    assert not found.well_defined and any("not well defined" in text for text in found.warnings)
