import copy
import math
import pickle
from dataclasses import asdict, replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given

from explorer import FormulaModel, Model, estimate, predict
from explorer.theory import lattice
from tests.strategies import models
from verification import prediction


@pytest.mark.slow
@pytest.mark.parametrize("check", [prediction.refit, prediction.fresh, prediction.typed])
def test_it_meets_its_targets_on_the_stored_simulations(check):
    claims = check().claims
    assert claims and [text for text, held in claims.items() if not held] == []


def test_it_reaches_the_paper_s_limit_deep_among_the_fully_pushed():
    theory = predict(Model(A=4.5, N=10**8))
    assert theory.ne == pytest.approx(theory.ne_limit, rel=0.005) and not theory.warnings
    assert "limit of large N" in predict(Model(A=2.5)).warnings[0]


@given(models())
def test_a_model_has_an_ne_within_its_interval_or_says_why_not(model):
    theory = predict(model)
    if theory.ne:
        assert 0 < theory.ne_low < theory.ne < theory.ne_high < math.inf
        assert theory.finite_speed > 0
    else:
        assert theory.ne_low is theory.ne_high is None
        assert any("N_e" in x or "does not apply" in x for x in theory.warnings)


@pytest.mark.parametrize(
    ("model", "reason"),
    [
        (Model(N=599), "Raise N to 600"),
        (Model(A=-0.8), "does not apply"),
        (Model(A=10), "hardly mix"),
        (FormulaModel(growth="0.01 * (1 - rho) * (rho - 0.6)"), "retreats"),
        (FormulaModel(migration="0.2 * rho"), "no smooth wave"),
        (Model(A=6.07, b=0.32, B=6.17, m0=0.1, r0=0.085, N=100), "no smooth wave"),
    ],
)
def test_where_there_is_none_it_says_why(model, reason):
    theory = predict(model)
    assert theory.ne is None and reason in " ".join(theory.warnings)


@pytest.mark.parametrize("A", [0, 1.5, 2.2])
def test_the_exponent_is_the_slope_of_the_merging_time(A):
    less, own, more = (lattice.tuned_wave(Model(A=A, N=N)) for N in (80_000, 100_000, 125_000))
    slope = math.log(more.merging_time / less.merging_time) / math.log(125 / 80)
    assert own.exponent == pytest.approx(slope, abs=0.005)


@pytest.mark.parametrize("split", [1, 2])
def test_the_jacobian_is_the_slope_of_the_residuals(split):
    model = Model(A=1, b=0.6, B=2, m0=0.1, r0=0.04)
    fields, _ = lattice._initial_guess(model, split)
    bands = lattice._Generation(model, split, fields, 0.1).jacobian()
    half = len(bands) // 2
    for column in 0, 1, 20, 31, fields.size - 2, fields.size - 1:
        nudge = 1e-6 * (np.arange(fields.size) == column).reshape(fields.shape)
        after, before = (
            lattice._Generation(model, split, fields + k * nudge, 0.1).residuals for k in (1, -1)
        )
        slopes = np.pad((after - before).ravel() / 2e-6, half)[column : column + len(bands)]
        assert bands[:, column] == pytest.approx(slopes, abs=1e-5)


def test_the_tuned_model_is_solved_only_for_those_who_read_it(monkeypatch):
    solved, solve = [], lattice._solve
    monkeypatch.setattr(lattice, "_solve", lambda *given: solved.append(given) or solve(*given))
    theory = predict(Model(A=4.0625, N=12_345))
    assert theory.nu and theory.regime and theory.ne_limit and not solved
    stored = pickle.dumps(theory)
    assert len(solved) == 1 and b"ne_high" in stored
    for again in pickle.loads(stored), copy.copy(theory), replace(theory):
        assert again == theory and asdict(again)["ne"] == theory.ne > 0
    assert len(solved) == 1


def test_a_stored_prediction_keeps_its_own_values():
    stored = pickle.loads((Path(__file__).parents[1] / "stored/results-0.3.0.pickle").read_bytes())
    old = stored["Prediction"]
    speed = vars(old)["finite_speed"]
    assert old.ne is old.to_dict()["ne_low"] is None and old.finite_speed == speed


@pytest.mark.parametrize(
    "model",
    [
        Model(A=9.81, b=1.73, B=3.55, m0=0.01, r0=0.0148, N=9 * 10**8),  # Steep.
        Model(A=1.2, b=0.3, B=0.59, m0=0.3, r0=0.1, N=60_000),  # Fast.
        Model(A=-0.69, b=0.44, B=12, m0=0.142, r0=0.0347, N=800_000),  # With a steep bulk.
    ],
)
def test_a_front_that_the_usual_grid_cannot_hold_is_solved_on_another(model):
    usual = lattice.tuned_wave(model)
    assert usual is None or usual.slack > 0.015
    assert lattice.refined_wave(model).slack < 0.002 and predict(model).ne


def test_a_wave_with_a_large_slack_on_every_grid_gives_no_ne():
    model = Model(A=2.43, b=0.74, B=8.42, m0=0.182, r0=0.1, N=10**7)
    assert lattice.refined_wave(model).slack > 0.015 and predict(model).ne is None


def test_ne_does_not_jump_where_the_usual_grid_changes():
    """The grid has one point in a deme at the first r0, and two at the second."""
    models = [Model(A=-0.55, b=0.5, B=9, m0=0.01, r0=r0, N=10**8) for r0 in (0.0047, 0.0048)]
    assert [lattice._usual_resolution(model) for model in models] == [1, 2]
    below, above = (predict(model).ne for model in models)
    assert below == pytest.approx(above, rel=0.08)  # On the usual grids they differ by a quarter.


def test_the_corner_with_neither_diffusion_nor_growth_near_capacity_is_solved():
    corner, beside = (predict(Model(A=-0.5, B=B)).ne for B in (-1, -0.999))
    assert corner == pytest.approx(beside, rel=0.001)


@pytest.mark.slow
def test_ne_is_the_one_to_expect_in_every_regime():
    for model in Model(N=1000), Model(A=1.5, N=1000), Model(A=3, N=1000):
        theory, found = predict(model), estimate(model, precision=0.07, seed=1)
        assert theory.ne_low < found.ne < theory.ne_high and "finite_ne" not in theory.to_dict()
    assert theory.ne_limit < theory.ne / 2


def test_a_front_far_under_a_deme_wide_keeps_its_power_law_at_large_n():
    """Its lattice makes it semi-pushed, so its tip reaches further than the continuum's."""
    sizes = 10**4, 10**6, 10**9
    model = Model(A=12, b=3.42, B=-0.15, m0=0.00733, r0=0.0669)
    ne = [predict(replace(model, N=N)).ne for N in sizes]
    exponents = np.diff(np.log(ne)) / np.diff(np.log(sizes))
    assert exponents == pytest.approx([0.69, 0.68], abs=0.02)


@pytest.mark.parametrize(
    "growth", ["0.00671*(1-rho^0.3)", "0.02*(1-rho^0.2)", "0.01*(1-rho)/(1+10*rho)"]
)
def test_a_typed_law_has_no_gaps_along_n(growth):
    sizes = np.geomspace(1e4, 1e8, 17).round()
    ne = [predict(FormulaModel(migration="0.142", growth=growth, N=N)).ne for N in sizes]
    assert None not in ne and ne == sorted(ne)


@pytest.mark.filterwarnings("error")
def test_a_value_that_cannot_be_computed_is_none_and_never_nan():
    theory = predict(FormulaModel(migration="0.126*rho", growth="0.00751*(1-rho)^5", N=293_000))
    assert "nan" not in theory._text()
