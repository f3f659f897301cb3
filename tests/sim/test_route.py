"""An invasion of a landscape that stands still. ``verification/route.py`` has the long checks."""

import csv
import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from explorer import FormulaModel, InputError, Model, predict, route
from explorer.charts.catalogue import chart_of
from explorer.cli import main
from explorer.sim.kernel.landscape import HOME
from explorer.sim.route.crossing import Crossing, journey_for
from explorer.sim.route.request import RouteRequest
from verification.route import KNOWN, PULLED, misses

SMALL = Model(m0=0.2, r0=0.1, N=50)


def crossing(model=SMALL, **options):
    return Crossing(journey_for(model, RouteRequest(**options)), 1, 0)


@pytest.mark.parametrize(("model", "speed", "generations", "values"), KNOWN)
def test_it_agrees_with_a_separate_simulation(model, speed, generations, values):
    found = route(model, habitat_speed=speed, replicates=400, seed=1, workers=1)
    assert found.profiles["settling"][[19, 39, 79]] == pytest.approx(values, abs=0.04)  # 3 errors.
    assert found.generations == pytest.approx(generations, rel=0.01)


@pytest.mark.parametrize("speed", [None, 0.05])
def test_it_agrees_with_a_plain_one(speed):
    assert max(map(abs, misses(SMALL, 8, speed, 200))) < 3.3


@settings(max_examples=30, deadline=None, derandomize=True)
@given(st.lists(st.integers(0, 400), max_size=6), st.sampled_from([None, 0.07, 0.5]))
def test_a_run_does_not_depend_on_where_it_pauses_and_stays_in_its_habitat(pauses, speed):
    whole, cut = (crossing(habitat_speed=speed, introductions="50:tip 90:3:50") for _ in "ab")
    whole.run_to(400)
    for generation in *sorted(pauses), 400:
        cut.run_to(generation)
        land = cut.land
        assert (land.first >= 0).all() and (land.first <= land.total).all()
        assert land.total.max() <= SMALL.N and land.tip <= (speed or 9) * generation + 1e-9
    assert np.array_equal(whole.land.first, land.first)
    assert np.array_equal(whole.land.settled, land.settled)


def test_a_deme_is_recorded_when_it_is_first_half_full():
    run, seen = crossing(distance=10), np.zeros((2, 10))
    while not run.is_over:
        run.run_to(run.land.generation + 1)
        now = np.array([run.land.first, run.land.total])[:, HOME : HOME + 10]
        is_new = (seen[1] == 0) & (now[1] >= 25)
        seen[:, is_new] = now[:, is_new]
    first, second = run.land.settled
    assert np.array_equal(seen, [first, first + second]) and seen[1].all()


def test_newcomers_help_at_the_tip_and_hardly_behind_it():
    none, tip, behind = (
        route(PULLED, introductions=each, replicates=300, seed=1).heterozygosity
        for each in (None, [(450, "tip")], [(450, 25)])
    )
    assert tip > none + 0.15 and behind == pytest.approx(none, abs=0.035)


def test_a_halving_distance_is_predicted_only_in_the_limits_where_it_holds():
    free, fast, between, slow, slowest = (
        route(PULLED, distance=5, habitat_speed=c, replicates=1)
        for c in (None, 0.3, 0.1, 0.03, 0.002)
    )
    theory = predict(PULLED)
    late = pytest.approx(theory.finite_speed * theory.ne)
    assert free.predicted_decay_distance == fast.predicted_decay_distance == late
    assert between.predicted_decay_distance is slowest.predicted_decay_distance is None
    assert slow.predicted_halving_distance == pytest.approx(np.log(2) * 200)
    for each in free, fast, between, slowest:
        assert (
            each.predicted_halving_distance is None and np.isnan(each.profiles["predicted"]).all()
        )


@pytest.mark.parametrize(
    ("model", "name"),
    [(PULLED, "Predicted late slope"), (Model(A=6, m0=0.021, r0=0.05, N=20_000), "Predicted")],
)
def test_what_is_drawn_as_predicted_lies_on_what_is_measured(model, name):
    found = route(model, distance=100, replicates=400, seed=1)
    (drawn,) = (each for each in chart_of(found).series if each.name.startswith("Predicted"))
    measured = np.interp(drawn.x, found.profiles["distance"], found.profiles["settling"])
    assert drawn.name == name and len(drawn.x) > 50 and abs(drawn.y - measured).max() < 0.03


@pytest.mark.slow
def test_newcomers_far_ahead_change_nothing_behind_them():
    model, how = Model(m0=0.05, r0=0.05, N=20_000), {"distance": 120, "replicates": 1200, "seed": 1}
    alone, helped = route(model, **how), route(model, introductions="150:110", **how)
    assert helped.halving_distance == pytest.approx(alone.halving_distance, rel=0.1)
    assert helped.generations < alone.generations / 3 and helped.profiles["settling"].min() > 0.05
    assert np.isfinite(helped.profiles["survey"]).all()


def test_a_seed_gives_the_same_on_any_workers_and_the_precision_is_met():
    one, three = (route(PULLED, seed=1, workers=count) for count in (1, 3))
    assert one == three and one.heterozygosity_high - one.heterozygosity_low <= 0.04
    assert one.halving_distance_low < one.halving_distance < one.halving_distance_high
    settling = one.profiles["settling"]
    assert np.interp(one.halving_distance, one.profiles["distance"], settling) == pytest.approx(
        0.25
    )


def test_runs_that_all_agree_still_leave_an_interval():
    lost = route(SMALL, distance=60, replicates=5, seed=1)
    assert lost.heterozygosity == 0 and lost.heterozygosity_high > 0.1


def test_a_typed_law_gives_what_the_same_built_in_one_does():
    typed = FormulaModel(migration="0.2", growth="0.05 * (1 - rho)", N=1000)
    ours, theirs = (route(x, distance=40, replicates=300, seed=1) for x in (typed, PULLED))
    assert ours.heterozygosity == pytest.approx(theirs.heterozygosity, abs=0.045)
    assert ours.generations == pytest.approx(theirs.generations, rel=0.02)


def test_runs_that_never_arrive_are_counted_apart():
    found = route(Model(m0=0.01, r0=0.0005, N=10), distance=5, replicates=20, seed=1)
    assert "died out or never reached the margin" in found.warnings[-1]


@pytest.mark.parametrize(
    ("model", "options", "cause"),
    [
        (FormulaModel(growth="0.01 * (1 - rho) * (rho - 0.7)"), {}, "retreats.*never reaches"),
        (PULLED, {"habitat_speed": 1e-9}, "One run would take"),
        (PULLED, {"habitat_speed": 0}, "outside"),
        (PULLED, {"distance": 10_001}, "outside 1 to 10000"),
        (PULLED, {"introductions": "soon"}, "like 200:30"),
        (PULLED, {"introductions": [(5, 81)]}, "beyond the margin"),
        (PULLED, {"introductions": "5:3:1001"}, "more newcomers than N"),
        (PULLED, {"introductions": "100:11", "habitat_speed": 0.1}, "10 demes are open"),
    ],
)
def test_a_refusal_names_its_cause(model, options, cause):
    with pytest.raises(InputError, match=cause):
        route(model, **options)


def test_a_long_wait_is_announced(monkeypatch):
    monkeypatch.setattr("explorer.sim.route.running.carry_out", lambda *_: None)
    with pytest.warns(UserWarning, match="This will take roughly"):
        route(Model(), distance=10_000)


def test_the_command(capsys, tmp_path):
    out, plot = tmp_path / "route.csv", tmp_path / "route.svg"
    flags = "--m0 0.2 --r0 0.1 --N 50 --distance 12 --replicates 9 --seed 1 --json --introductions"
    assert (
        main(["route", *flags.split(), "20:tip", "9999:1", "--out", str(out), "--plot", str(plot)])
        == 0
    )
    printed = json.loads(capsys.readouterr().out)
    found = route(SMALL, distance=12, replicates=9, seed=1, introductions=[(20, "tip"), (9999, 1)])
    assert printed == found.to_dict() and "before the last introduction" in found.warnings[-1]
    rows = list(csv.DictReader(out.read_text().splitlines()))
    assert float(rows[-1]["settling"]) == found.heterozygosity
    assert rows[3]["settling"] != rows[3]["survey"] and "In a survey" in plot.read_text("utf-8")
