"""Typed laws: what is refused, and that the rest is simulated rightly."""

import json
import math
import pickle
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from explorer import (
    FormulaModel,
    InputError,
    Model,
    estimate,
    exact_wave,
    predict,
    simulate,
    sweep,
)
from explorer.charts.catalogue import chart_of, charts_of
from explorer.cli import main
from explorer.dashboard import links
from explorer.dashboard.transport.playback import Playback
from explorer.model import bounds, formula
from explorer.sim.drift.twin import twin_for
from explorer.sim.kernel import rates, stepping
from explorer.sim.kernel.lanes import LANES
from explorer.sweeps import results
from explorer.sweeps.table import parse_table
from tests.model.test_law import RHO, compiled_rates
from tests.strategies import typed_models
from tests.sweeps.common import rows_of

BEVERTON_HOLT = FormulaModel(migration="0.2", growth="(1 - rho) / (1 + rho)", N=1000)


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("migration", "1.2 * rho", "is 1.2 at rho = 1,"),
        ("migration", "0.1 + 1e-15 / (rho - 0.123456789)", "pole or no value at rho = 0.123457"),
        ("migration", "0.1 + 1e-30 * (rho - 0.3)^-2", "pole or no value at rho = 0.3"),
        ("migration", "0.1 + 5 * exp(-1e12 * (rho - 0.31)^2)", "at rho = 0.3"),
        ("migration", "0.1 + sqrt((rho - 0.3)^2 - 1e-6) / 9", "no value at rho = 0.29"),
        ("migration", "0.5 + 0.1 * tanh(1e6 * (rho - 0.3))", "abruptly at rho = 0.3"),
        ("migration", "9^9^9^9", "no value"),
        ("migration", "-" * 100 + "1", "within one another"),
        ("migration", "0.1" + " + 0" * 100, "at most 300 characters"),
        ("migration", "(" * 140 + "x" + ")" * 140, "not a formula"),
        ("migration", "__import__('os').getpid()", "not a formula"),
        ("migration", "rho.real", "not a formula"),
        ("growth", "(1 - rho) / 2(1 + rho)", "a * before '(' could be read in two ways"),
        ("migration", "1/2rho", "a * before 'rho' could be read in two ways"),
        ("migration", "2^-3rho", "a * before 'rho' could be read in two ways"),
        ("migration", "0.1 rho2", "'rho2' is unknown"),
        ("migration", "0.1 2", "a * is missing before '2'"),
        ("migration", "0.1 * [1 + rho)", "its brackets do not match"),
        ("migration", "max(0,1-rho)", "'max(0,1-rho)' is not a formula, since 'max' is unknown"),
        ("migration", "1,5ρ²", "'1,5ρ²' is 1.5 at rho = 1,"),
        ("growth", "r0 * (1 - rho)", "'r0' is unknown"),
        ("growth", "0.1", "is 0.1 at rho = 1,"),
        ("growth", "3 * (1 - rho)", "patch at rho = 0.66"),
        ("growth", "-2 * (1 - rho)", "patch at rho = 0.25"),
        ("growth", "-log(rho)", "at rho = 0."),
        ("growth", "1e-6 * (1 - rho)", "must reach 0.0001"),
    ],
)
def test_a_bad_law_is_refused_in_one_line(name, text, words):
    with pytest.raises(InputError, match=re.escape(words)) as caught:
        FormulaModel(**{name: text})
    assert "\n" not in str(caught.value) and str(caught.value).startswith(name)


TREES = st.recursive(
    st.just("rho") | st.sampled_from([-2.0, -0.3, 0.5, 2.0, 3.0]),
    lambda inner: (
        st.tuples(st.sampled_from(["exp", "log", "sqrt", "tanh", "negative"]), inner)
        | st.tuples(
            st.sampled_from(["add", "subtract", "multiply", "divide", "power"]), inner, inner
        )
    ),
    max_leaves=6,
)


@settings(max_examples=400)
@given(TREES, st.floats(0, 0.9), st.floats(0.001, 0.1))
def test_the_bounds_of_a_cell_hold_its_values(tree, left, width):
    found = formula.values(tree, np.linspace(left, left + width, 30))
    with np.errstate(all="ignore"):
        cell = np.array([left]), np.array([left + width])
        low, high = formula.evaluate(tree, cell, bounds._INTERVALS)
        slack = 1e-9 * (1 + abs(found))
        assert not ((found < low - slack) | (found > high + slack)).any()


@given(typed_models())
def test_the_tables_are_the_formulas_and_exact_at_the_tip(model):
    backward, out = np.zeros(LANES, np.float32), np.zeros((4, LANES))
    compiled_rates(rates.law_of(model), RHO * model.N, backward, out)
    m, r = model.migration(RHO), model.growth(RHO)
    np.testing.assert_allclose([backward, out[0], out[2]], [m] * 3, rtol=1e-4, atol=1e-6)
    np.testing.assert_allclose(out[1::2], [r, r], rtol=1e-4, atol=1e-5)
    # What the tip's few individuals add to r(0) is right too, however little it is.
    np.testing.assert_allclose(out[1, :3] - r[0], r[:3] - r[0], rtol=1e-5, atol=1e-15)


@pytest.mark.slow
def test_the_built_in_law_typed_in_agrees_with_itself():
    plain = Model(A=3, b=0.7, B=2, m0=0.05, r0=0.01, N=10**5)
    typed = FormulaModel(
        migration="0.05 * (1 + 3 * rho^0.7)", growth="0.01 * (1 - rho) * (1 + 2 * rho)", N=10**5
    )
    for name in "nu", "speed", "finite_speed", "ne", "front_diffusion":
        assert getattr(predict(typed), name) == pytest.approx(getattr(predict(plain), name), 1e-6)
    for method in "lattice", "scaled":
        one, other = (estimate(x, replicates=100, seed=1, method=method) for x in (plain, typed))
        assert other.method == method and other.ne == pytest.approx(one.ne, rel=0.01)
    assert len(stepping.run.overloads) <= 4  # For each sampler, with two alleles and with more.


@pytest.mark.slow
def test_a_strong_allee_front_is_the_cubic_model():
    model = FormulaModel(migration="0.2", growth="0.01 * (1 - rho) * (rho - 0.2)", N=10**4)
    exact = exact_wave("cubic", 0.2, D0=0.1, r0=0.01, N=10**4)
    theory, found = predict(model), estimate(model, method="auto", replicates=100, seed=1)
    assert (theory.speed, theory.ne_limit) == pytest.approx((exact.speed, exact.ne), rel=1e-6)
    assert (theory.nu, theory.fisher_speed, found.method) == (math.inf, None, "lattice")
    assert found.speed == pytest.approx(exact.speed, rel=0.004)
    assert found.ne == pytest.approx(exact.ne, rel=0.02)


@pytest.mark.slow
@pytest.mark.parametrize("sampler", ["fast", "exact"])
def test_fast_growth_matches_a_separate_simulation(sampler):
    found = estimate(BEVERTON_HOLT, precision=0.025, seed=1, sampler=sampler)
    assert found.speed == pytest.approx(0.5160, abs=0.0006) and abs(found.ne - 34) < 2
    assert found.well_defined and "theory does not apply" in found.warnings[0]


@pytest.mark.slow
def test_a_bulk_below_the_capacity_is_the_logistic_front_of_a_smaller_patch():
    half = FormulaModel(migration="0.1", growth="0.04 * (1 - rho) * (0.5 - rho)", N=20_000)
    same = FormulaModel(migration="0.1", growth="0.02 * (1 - rho / 2) * (1 - rho)", N=10_000)
    one, other = (estimate(x, precision=0.07, seed=1) for x in (half, same))
    assert one.speed == pytest.approx(other.speed, rel=0.015) and len(one.warnings) == 1
    assert one.ne == pytest.approx(other.ne, rel=0.15)


@pytest.mark.parametrize(
    ("laws", "fate"),
    [
        ({"growth": "0.002 * (1 - rho) * (rho - 0.7)"}, "retreats, by about 0.002 "),
        ({"growth": "0.9 * (1 - rho) * (rho - 0.8)", "migration": "0.4"}, "retreats"),
        ({"growth": "0.9 * (1 - rho) * (rho - 0.4)", "migration": "0.005"}, "stuck"),
        ({"growth": "0.002 * (1 - rho) * (rho - 0.5)"}, "stuck"),
        ({"migration": "0"}, "stuck"),
        ({"growth": "-0.1 * (1 - rho)"}, "dies"),
    ],
)
def test_a_front_that_does_not_advance_says_so_without_a_replicate(laws, fate):
    model = FormulaModel(**laws)
    for method in "lattice", "auto", "fit":
        found = estimate(model, method=method)
        assert (found.ne, found.replicates) == (None, 0) and fate in found.warnings[-1]
    assert fate in simulate(model, generations=100).warnings[-1]


@pytest.mark.slow
@settings(max_examples=30)
@given(typed_models())
@example(FormulaModel(migration="1", growth="0.1 * (1 - rho) * (rho - 0.1)", N=10))
@example(FormulaModel(migration="0.02", growth="0.05 * sqrt(rho) * (1 - rho)", N=10))
def test_any_law_gives_numbers_or_a_reason_and_all_its_charts(model):
    found = estimate(model, method="auto", replicates=4, seed=1)
    assert found.is_stalled or (found.replicates == 4 and (found.ne or not found.well_defined))
    for result in model, found, simulate(model, generations=50, seed=1):
        assert all(chart_of(result, kind).csv() for kind in charts_of(result))
    assert pickle.loads(pickle.dumps(model)) == model == replace(model)


def test_only_a_tame_law_has_a_twin():
    assert twin_for(FormulaModel(migration="0.05 / (1 + rho)", N=10**5))
    for growth in "0.001 * (1 - rho) * (1 + tanh(200 * (rho - 0.1)) / 2)", "0.01 * rho * (1 - rho)":
        assert not twin_for(FormulaModel(growth=growth, N=10**5))


def test_the_commands_take_laws(capsys):
    assert main(["theory", "--growth", "-0.01*(1-rho)*(0.2-rho)", "--r0", "0.02", "--json"]) == 0
    out, errors = capsys.readouterr()
    report = json.loads(out)
    assert (report["nu"], report["regime"], report["model"]["r0"]) == (None, "fully-pushed", None)
    assert "--r0 has no effect" in errors and FormulaModel(**report["model"]).m0 == 0.05
    assert main(["simulate", "--migration", "2 * rho"]) == 2
    assert capsys.readouterr().err.count("\n") == 1


def test_a_sweep_of_laws_is_stored_resumed_and_plotted(tmp_path):
    points, out = tmp_path / "points.csv", tmp_path / "out.csv"
    points.write_text(
        "m0;r0;N;migration;growth\n0,1;0,02;1000;;\n;;1000;0,2;(1-rho)/(1+rho)\n"
        "0,1;;1000;;-0,1*(1-rho)*(0,8-rho)\n"
    )
    first, again = (sweep(points, out, replicates=4) for _ in range(2))
    assert [type(each.model) for each in first] == [Model, FormulaModel, FormulaModel]
    assert [(x.model, x.ne, x.seed) for x in first] == [(x.model, x.ne, x.seed) for x in again]
    assert [(row["m0"], row["format_version"]) for row in rows_of(out)][1] == ("", "2")
    assert again[2].is_stalled and not again[2].is_unfinished
    assert len(chart_of(again).series) > 1


def test_labels_called_growth_or_migration_stay_labels(tmp_path):
    points, out = tmp_path / "points.csv", tmp_path / "out.csv"
    points.write_text("m0,r0,N,migration,growth\n0.1,0.02,100,0.1,fast\n")
    for _ in range(2):
        assert type(sweep(points, out, replicates=3)[0].model) is Model
    assert [rows_of(out)[0][x] for x in ("growth", "format_version")] == ["fast", "1"]


def test_results_of_format_2_open():
    stored = Path(__file__).parents[1] / "sweeps/format-2-results.csv"
    plain, typed, stalled = (
        row[2] for row in results.estimates_of(parse_table(stored.read_bytes()))
    )
    assert plain.model == Model(m0=0.1, r0=0.02, N=1000) and typed.model == BEVERTON_HOLT
    assert typed.ne_low < 35 < typed.ne_high and stalled.is_stalled


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("0.1 ln(1 + rho)", "0.1 * log(1 + rho)"),
        ("0.1 * [1 + 2 * {1 - rho}]", "0.1 * (1 + 2 * (1 - rho))"),
        ("0.1rho² + 0,2ρ³", "0.1 * rho^2 + 0.2 * rho^3"),
        ("0.1(1 + rho)⁻¹²", "0.1 * (1 + rho)^-12"),
        ("1e-2(1-rho)(1+2rho)", "0.01 * (1 - rho) * (1 + 2 * rho)"),
        ("rho(1 - rho)rho^2(1 - rho)²rho", "rho^4 * (1 - rho)^3"),
        ("0.2exp(-2rho)", "0.2 * exp(-2 * rho)"),
        ("=0,1·LN(2) ÷ (1 + Rho)", "0.1 * log(2) / (1 + rho)"),
    ],
)
def test_a_formula_as_people_write_it(written, meant):
    model, expected = FormulaModel(migration=written), FormulaModel(migration=meant).migration(RHO)
    np.testing.assert_allclose(model.migration(RHO), expected)
    np.testing.assert_allclose(formula.parse_formula("diffusion", written)(RHO), expected)
    link = links.with_pluses({"migration": links.spelled(model.migration)})
    assert FormulaModel(**link) == model


def test_every_place_takes_such_formulas(capsys, tmp_path):
    assert main(["theory", "--diffusion", "0,02", "--growth", "0,02(1-rho)", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["speed"] == pytest.approx(0.04)
    (tmp_path / "points.csv").write_text("migration,r0,N\n0.2rho²,0.1,300\n", encoding="utf-8")
    (found,) = sweep(tmp_path / "points.csv", tmp_path / "out.csv", replicates=1)
    assert found.model.migration(0.5) == pytest.approx(0.05)
    assert links.with_pluses({"growth": "[rho² [1] 1]"}) == {"growth": "[rho²+[1]+1]"}


def test_the_textbook_s_logistic_growth_gets_a_note(capsys):
    def has_note(growth):
        return any("logistic" in text for text in FormulaModel(growth=growth).warnings)

    assert has_note("0.01*rho*(1-rho)") and has_note("0.01 * (rho - rho^2)")
    assert not has_note("0.01*(1-rho)") and not has_note("0.01*(1-rho)*(rho-0.2)")
    assert main(["theory", "--diffusion", "0.02", "--growth", "0.01*rho*(1-rho)"]) == 0
    assert "logistic" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("model", "speed"),
    [
        (FormulaModel(migration="0.2", growth="0.02 * (1 - rho) * (rho - 0.8)"), -0.6 * 0.001**0.5),
        (FormulaModel(migration="0.4", growth="0.25 * (1 - rho) * (rho - 0.9)"), -0.8 * 0.025**0.5),
    ],
)
@pytest.mark.parametrize("sampler", ["fast", "exact"])
def test_the_box_follows_a_front_that_retreats(model, speed, sampler):
    """The speeds are those of the exact cubic model."""
    run = simulate(model, generations=20_000, seed=1, sampler=sampler)
    assert run.speed == pytest.approx(speed, rel=0.04) and run.position < -200
    assert run.counts[:, 0].sum() > 0.9 * model.N and not run.counts[:, -1].any()
    last = Playback([model], seed=1).batch(0, 64, 1)["frames"][-1]["fronts"][0]
    assert last["advance"] < -50 and last["origin"] > 5
