"""``infer`` on experiments whose laws are known. ``verification/inference.py`` does hundreds."""

import json
import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from explorer import (
    FormulaModel,
    InputError,
    Model,
    estimate,
    genealogy,
    infer,
    predict,
    simulate,
    to_frame,
)
from explorer.charts.catalogue import chart_of
from explorer.cli import main
from explorer.inference import fit
from explorer.inference.shapes import nu_of
from verification.experiments import Design, table_of
from verification.inference import without_ne

PULLED = Model(m0=0.1, r0=0.05, N=1000)
PUSHED = replace(PULLED, A=4, m0=0.06)
pytestmark = pytest.mark.slow
SMALL = Design(populations=8, censuses=12, patches=24)
JUMPING = Design(populations=8, patches=50, jump=2)


def only(table, **how):
    (group,) = infer(table, **how).groups
    return group


def covers(group, **truths):
    return {
        x: getattr(group, f"{x}_low") <= y <= getattr(group, f"{x}_high") for x, y in truths.items()
    }


@pytest.fixture(scope="module")
def pushed():
    return only(table_of(PUSHED, SMALL, 1), generation_time=1)


def test_the_laws_come_back_with_narrow_intervals(pushed):
    truth = {"growth_rate": math.log1p(0.05), "diffusion": 0.03, "capacity": 1000, "A": 4, "B": 0}
    assert all(covers(pushed, **truth, nu=predict(PUSHED).nu).values())
    assert pushed.A_high - pushed.A_low < 2.5 and pushed.capacity_high < 1030
    assert (pushed.regime, pushed.warnings) == ("fully-pushed", ())


def test_ne_carries_the_uncertainty_of_the_fit(pushed):
    assert pushed.ne_low < estimate(PUSHED, precision=0.1, seed=2).ne < pushed.ne_high
    assert 1.4 < pushed.ne_high / pushed.ne_low < 4  # Simulation alone would give 1.2.


def test_the_model_goes_into_the_other_verbs(pushed):
    assert simulate(pushed.model, generations=50, seed=1).model == pushed.model
    assert genealogy(pushed.model, trees=2, seed=1).trees == 2
    assert to_frame(pushed)[["A", "regime"]].values.tolist() == [[pushed.A, pushed.regime]]


def test_values_are_in_the_units_of_the_table(pushed):
    table = table_of(PUSHED, SMALL, 1)
    table = table.rename(columns=lambda x: f"{int(x[1:]) * 2.5} mm" if x[0] == "P" else x)
    found = only(table.assign(time=table.time * 24), generation_time=24)
    assert found.growth_rate == pytest.approx(pushed.growth_rate / 24, rel=1e-3)
    assert found.diffusion == pytest.approx(pushed.diffusion * 2.5**2 / 24, rel=1e-3)
    assert found.ne == pytest.approx(pushed.ne, rel=0.15) and found.model.N == pushed.model.N


def test_densities_get_their_size_from_their_noise(pushed):
    table = table_of(PUSHED, SMALL, 1).set_index(["replicate", "time"]) / 7000
    found = only(table, generation_time=1)
    assert found.capacity == pytest.approx(pushed.capacity / 7000, rel=1e-3)
    assert 700 < found.model.N < 1400 and "individuals" in found.warnings[0]


def test_error_in_counting_is_not_taken_for_crowding():
    found = only(table_of(PULLED, Design(error=0.15, missed=0.2), 1))
    assert all(covers(found, capacity=1000, A=0, B=0).values()) and found.A_high < 1
    assert found.ne is None and "generation time" in found.warnings[-1]


def test_undetermined_says_what_is_ruled_out_and_what_would_decide():
    found = infer("example:counts", by="crowding").groups[1]
    assert found.regime == "undetermined" and "pulled is ruled out" in found.verdict
    assert f"About {found.populations_needed} populations" in found.verdict
    assert found.populations_needed > found.replicates


def test_a_strong_allee_effect_has_no_fisher_speed():
    law = FormulaModel(growth="0.4 * (1 - rho) * (rho - 0.15)", m0=0.1, N=1000)
    found = only(table_of(law, SMALL, 1))
    assert (found.regime, found.nu, found.B) == ("fully-pushed", math.inf, math.inf)
    assert found.model.growth(0.0) < 0 and found.to_dict()["nu"] is None


@pytest.mark.parametrize(
    ("model", "design", "seed"),
    [
        (replace(PUSHED, A=1.5, b=0.5), Design(), 0),  # A few lucky pioneers favour b = 1.
        (replace(PUSHED, A=3, b=4), Design(populations=24, error=0.02), 3),  # Far from b = 1.
    ],
    ids=["root", "fourth power"],
)
def test_feedback_of_another_shape_is_not_named_wrongly(model, design, seed):
    found = without_ne(model, design, seed)
    assert found.regime in (predict(model).regime, "undetermined")
    assert found.nu_low <= predict(model).nu <= found.nu_high


@pytest.mark.parametrize("generation", [1, None])
def test_a_pilot_changes_only_the_time_that_many_populations_take(generation, monkeypatch):
    monkeypatch.setattr(fit, "_PILOT", 2)
    quick = without_ne(PUSHED, SMALL, 1, generation)
    monkeypatch.undo()
    whole = without_ne(PUSHED, SMALL, 1, generation)
    assert 0 < abs(quick.A - whole.A) < 0.05 * (whole.A_high - whole.A_low)
    assert quick.regime == whole.regime == "fully-pushed"


def test_an_insect_that_triples_each_generation_does_not_pass_for_pushed():
    """In continuous time, its counts are fitted best by crowding that drives dispersal."""
    dice, n, rows = np.random.RandomState(0), np.zeros((12, 30), int), []
    n[:, 0] = 20
    for generation in range(13):
        rows += [(k, generation, *counts) for k, counts in enumerate(n)]
        left, right, n = np.vectorize(lambda x: tuple(dice.multinomial(x, [0.1, 0.1, 0.8])))(n)
        n += np.c_[left[:, 1:], right[:, -1]] + np.c_[left[:, 0], right[:, :-1]]
        n = dice.poisson(3 * n / (1 + 2 * n / 300))
    found = only(pd.DataFrame(rows, columns=["replicate", "time", *range(30)]))
    assert found.regime in ("pulled", "undetermined") and found.generation_time == 1
    assert found.A_low < 0 < found.A_high


def test_a_slip_of_the_hand_is_left_out_and_named(pushed):
    table = table_of(PUSHED, SMALL, 1)
    table.loc[5, "P2"] = 99_999
    found = only(table, generation_time=1)
    assert pytest.approx(pushed.A, rel=0.1) == found.A
    assert "99999 in patch 2 at time 50" in found.warnings[-1]


def with_background():
    table = table_of(PULLED, SMALL, 1).set_index(["replicate", "time"])
    return table + np.random.RandomState(1).uniform(0, 20, table.shape)


def evolving():
    """After half of the time, the same changes take half as long."""
    table = table_of(PULLED, Design(), 1)
    return table.assign(time=np.where(table.time > 70, 70 + (table.time - 70) / 2, table.time))


@pytest.mark.parametrize(
    ("make", "reason"),
    [
        (lambda: table_of(replace(PULLED, N=10, r0=0.1), SMALL, 1), "holds only about"),
        (with_background, "background"),
        (lambda: table_of(replace(PULLED, m0=0.15, A=4.5), SMALL, 1), "swing"),
        (lambda: table_of(Model(B=8, m0=0.04, r0=0.05, N=1000), JUMPING, 1), "jump past"),
        (evolving, "speed up|times as fast"),
        (lambda: table_of(replace(PULLED, m0=0.005, r0=0.001), SMALL, 1), "hardly spread"),
        (lambda: table_of(PULLED, Design(populations=2, censuses=2), 1), "only .* counts"),
    ],
    ids=["tiny patches", "background", "oscillating", "jumping", "evolving", "still", "too few"],
)
def test_a_model_that_does_not_fit_names_no_regime(make, reason):
    found = only(make(), generation_time=1)
    assert (found.regime, found.ne, found.reproduced) == ("undetermined", None, False)
    assert pd.Series(found.warnings).str.contains(reason).any()
    assert set(found.chances.values()) == {1 / 3} and chart_of(found, "phase").waiting


def test_the_charts_hold_the_truth(pushed):
    band, _ = chart_of(pushed, "migration").series
    assert band.high - band.low == pytest.approx(0.2 * PUSHED.migration(band.x), abs=0.03)
    assert band.low[0] < PUSHED.m0 < band.high[0] and band.low[-1] == pytest.approx(0.3, rel=0.1)
    (region,) = (x for x in chart_of(pushed, "phase").series if x.name == "95% region")
    assert np.interp(4, region.x, region.low) < 0 < np.interp(4, region.x, region.high)
    *_, fitted, counted = chart_of(pushed, "censuses").series
    assert counted.name == "Time 110" and fitted.y == pytest.approx(counted.y, abs=80)


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.floats(-0.5, 8), st.floats(-1, 12))
def test_nu_of_the_draws_is_that_of_the_theory(A, B):
    (nu,) = nu_of(np.array([[0.05, 0.05 * (1 + A), 0.01, 0.01 * (1 + B), 1]]))
    assert nu == pytest.approx(predict(Model(A=A, B=B)).nu, abs=0.005)


def test_the_command(tmp_path, capsys):
    table_of(PUSHED, SMALL, 1).to_excel(tmp_path / "counts.xlsx", sheet_name="Run 2", index=False)
    words = "infer", tmp_path / "counts.xlsx", "--sheet", "Run 2", "--plot", tmp_path / "fit.svg"
    assert main([*map(str, words), "--json", "--generation-time", "1"]) == 0
    (group,) = json.loads(capsys.readouterr().out)["groups"]
    assert group["regime"] == "fully-pushed" and group["A_low"] < 4 < group["A_high"]
    assert "Fitted model" in (tmp_path / "fit.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("table", "how", "cause"),
    [
        (b"line,day,jar,seen\n1,1,1,5\n1,1,2,3\n", {}, "--patch and --count"),
        ("example:edges", {}, "one for measure"),
        ("example:counts", {"generation_time": 0}, "generation_time"),
    ],
)
def test_bad_input(table, how, cause):
    with pytest.raises(InputError, match=cause):
        infer(table, **how)
