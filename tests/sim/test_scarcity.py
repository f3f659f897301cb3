"""Fronts with too few individuals for an N_e. ``verification/scarcity.py`` finds the limit."""

from dataclasses import replace

import pytest
from hypothesis import given

from explorer import FormulaModel, Model, estimate, fixation, genealogy, predict, sweep
from explorer.cli import main
from explorer.sim.fronts.plan import plan_for
from explorer.theory.scarcity import least_N
from tests.strategies import models

FEW = Model(m0=0.2, r0=0.02, N=30)


def says_so(result):
    return any("so few individuals" in text and "Raise N to" in text for text in result.warnings)


@pytest.mark.parametrize(("N", "is_few"), [(10, True), (300, True), (600, False), (1000, False)])
def test_the_theory_says_so_with_no_simulation(N, is_few):
    assert says_so(predict(Model(N=N))) == is_few


def test_a_slow_front_needs_more_individuals():
    allee = FormulaModel(migration="0.3", growth="0.1 * (1 - rho) * (rho - 0.38)", N=100)
    assert plan_for(allee).scarcity and not plan_for(replace(allee, N=300)).scarcity


@given(models())
def test_the_advised_N_is_enough(model):
    if speed := predict(model).speed:
        assert not says_so(predict(replace(model, N=max(least_N(speed), 10))))


@pytest.mark.parametrize("method", ["lattice", "auto", "scaled", "fit"])
def test_an_estimate_has_a_speed_but_no_ne_and_stops_soon(method):
    found = estimate(FEW, precision=0.05, method=method, seed=1)
    assert (found.ne, found.well_defined, found.replicates) == (None, False, 12)
    assert says_so(found) and len(found.warnings) == 1 and not found.provisional
    assert 0 < found.speed_low < found.speed_high < FEW.fisher_speed


def test_trees_and_fixation_say_so_and_predict_nothing():
    trees, chance = (
        genealogy(FEW, method="lattice", trees=4, seed=1),
        fixation(FEW, replicates=20, seed=1),
    )
    assert says_so(trees) and trees.trees == 4 and trees.beta_theory is None
    assert says_so(chance) and chance.probability and chance.ne is chance.kimura is None


@pytest.mark.parametrize("command", ["estimate", "genealogy", "fixation"])
def test_a_command_says_so_before_it_starts(command, capsys):
    assert main([command, "--m0", "0.2", "--r0", "0.02", "--N", "30", "--seconds", "0.01"]) == 0
    assert "Raise N to 68 or more" in capsys.readouterr().err


def test_a_sweep_counts_such_a_point_as_finished(tmp_path):
    (tmp_path / "points.csv").write_text("m0,r0,N\n0.2,0.02,30\n")
    (found,) = sweep(tmp_path / "points.csv", tmp_path / "out.csv", seed=1)
    assert found.ne is None and says_so(found) and not found.is_unfinished


def test_a_missing_ne_has_its_reason():
    found = fixation(Model(N=10**9, m0=0.5, r0=0.0005), seconds=0.01, seed=1)
    assert found.ne is None and any("before there was an N_e" in x for x in found.warnings)
