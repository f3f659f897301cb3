"""The interpolated N_e and its gaps. ``verification/surface.py`` tries far more models."""

import csv
import itertools
import json
from dataclasses import replace

import numpy as np
import pytest

from explorer import Model, predict
from explorer.model import PARAMETERS, law
from explorer.support.assets import ASSETS
from explorer.theory import surface
from explorer.theory.phase import AXES, nu_at
from explorer.theory.scarcity import least_N
from explorer.theory.surface import GAPS, browser_surface, gap_for, ne_over, ne_surface
from verification.surface import MOST_MISS, check

# A model in each gap, as its changes from the default.
IN_GAPS = {
    "dispersal": {"A": 4, "m0": 0.3},
    "growth": {"B": 11, "r0": 0.1},
    "theory": {"A": -0.6},
    "oscillation": {"A": 10},
    "fast": {"A": 1, "B": 8, "m0": 0.3, "r0": 0.1},
    "steep": {"A": 10, "B": 8, "m0": 0.005, "r0": 0.1},
    "stuck": {"A": -0.79, "b": 0.25, "m0": 0.005, "r0": 0.02},
    "few": {"N": 599},
}


def gap_of(model):
    return gap_for(model, nu_at(model.A, model.b, model.B))


def advised(advice):
    """Pairs such as ("lower", "m0"). A verb holds until the next."""
    pairs, verb = [], None
    for word in advice.removesuffix(".").split():
        if word in PARAMETERS:
            pairs.append((verb, word))
        elif word != "or":
            verb = word.lower()
    assert pairs
    return pairs


def failed(report):
    assert report.claims
    return [claim for claim, held in report.claims.items() if not held]


@pytest.mark.slow
def test_it_is_the_solver_s_on_fresh_models():
    assert failed(check(130, seed=7)) == []


@pytest.mark.slow
def test_the_check_notices_a_wrong_network_and_a_missing_rule(monkeypatch):
    *hidden, last = surface.network()
    monkeypatch.setattr(surface, "network", lambda: [*hidden, 1.03 * last])
    monkeypatch.setattr(surface, "LEAST_K", 0.01)
    faults = " ".join(failed(check(32, seed=7)))
    assert "N_e misses" in faults and "shaded where the solver has no" in faults


@pytest.mark.parametrize(("b", "B"), [(0.25, 0), (0.5, 3)])
def test_it_follows_the_steep_climb_at_a_small_b_and_a_large_n(b, B):
    model, A = Model(b=b, B=B, m0=0.02, r0=0.004, N=10**9), np.linspace(-0.23, 0.47, 15)
    solved = [predict(replace(model, A=each)).ne for each in A]
    assert solved[-1] > 30 * solved[0]
    assert ne_over(model, A, B) == pytest.approx(solved, rel=MOST_MISS)


@pytest.mark.parametrize("key", GAPS)
def test_each_gap_has_no_value_and_each_piece_of_its_advice_leads_out(key):
    model = law.changed(Model(), **IN_GAPS[key])
    assert gap_of(model) is GAPS[key] and np.isnan(ne_over(model, model.A, model.B))
    for verb, name in advised(GAPS[key].advice):
        end = {"raise": PARAMETERS[name].high, "lower": PARAMETERS[name].low}[verb]
        path = np.linspace(getattr(model, name), end, 30)
        assert any(gap_of(law.changed(model, **{name: value})) is None for value in path)


@pytest.mark.parametrize("A", [0, 1.5, 4.5])
def test_it_begins_at_the_n_that_the_prediction_asks_for(A):
    N = least_N(predict(Model(A=A)).speed)
    assert gap_of(Model(A=A, N=N)) is None
    assert gap_of(Model(A=A, N=round(0.97 * N))) is GAPS["few"]


def paper_diagrams():
    for figure in "fig2", "fig4", "fig5":
        with (ASSETS / "experiments" / f"{figure}.csv").open() as file:
            for row in csv.DictReader(file):
                yield Model(**{name: float(row[name]) for name in ("b", "m0", "r0")})


def test_the_paper_s_diagrams_are_shaded_wherever_the_theory_applies():
    A, B = np.linspace(-0.5, 4.5, 21), np.linspace(-1, 6, 8)[:, None]
    for diagram, N in itertools.product(set(paper_diagrams()), (10**4, 10**9)):
        is_blank = np.isnan(ne_over(replace(diagram, N=N), A, B))
        assert (is_blank == (-1 / (diagram.b + 1) > A)).all()


@pytest.mark.parametrize("model", [Model(b=2), Model(N=400), Model(m0=0.01, r0=0.1)])
def test_the_grid_is_the_same_surface(model):
    A, B = AXES
    direct = ne_over(model, A[::3], B[::5, None])
    assert np.isnan(direct).any() and np.isfinite(direct).any()
    np.testing.assert_allclose(ne_surface(model)[::5, ::3], direct, rtol=1e-4)


def test_the_browser_s_data_is_small_json():
    assert len(json.dumps(browser_surface(), allow_nan=False)) < 16_000
