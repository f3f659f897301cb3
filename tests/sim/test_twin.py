"""The coarser twin, splitting, and the hand-over to the real lattice."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy.stats import norm

from explorer import Model, estimate, predict, sweep
from explorer.charts.catalogue import chart_of
from explorer.jobs.goal import Goal
from explorer.jobs.runs import finish
from explorer.sim.drift import splitting
from explorer.sim.drift.handover import Wanted, estimation_for
from explorer.sim.drift.twin import coarsened, may_have_twin, twin_for
from explorer.sim.intervals import with_bias
from explorer.sim.kernel.box import STRIDE
from explorer.sweeps.task import PointTask
from explorer.theory.lattice import tuned_wave
from tests.strategies import models
from tests.sweeps.common import rows_of

PUSHED = Model(A=4.5, r0=0.004, N=10**6)
COARSE = Model(A=1, m0=0.2, r0=0.1, N=1000)  # Nothing is coarser.
SPLIT = Model(A=2.2, N=10**6)


@settings(max_examples=25)
@given(models())
@pytest.mark.slow
def test_a_twin_is_a_sound_model_with_the_same_noise(model):
    twin = twin_for(model)
    assume(twin)
    # K = N r0 w, with w = sqrt(m0 / (2 r0)). The twin's N keeps it, but for rounding.
    K = model.N * math.sqrt(model.m0 * model.r0 / 2)
    wanted = K / math.sqrt(twin.model.m0 * twin.model.r0 / 2)
    assert abs(twin.model.N - wanted) < 0.501 and abs(twin.model.N / wanted - 1) < 0.05
    assert twin.model.r0 > model.r0 and twin.model.has_continuum
    assert not any("oscillate" in text for text in twin.model.warnings)


def test_the_tuned_wave_tends_to_the_continuum():
    """Its gap from the continuum is of first order in r0."""
    gaps = []
    for r0 in 0.016, 0.004, 0.001:
        model = Model(A=4.5, r0=r0, N=10**7)
        wave, theory = tuned_wave(model), predict(model)
        gaps.append(
            np.array([wave.speed / theory.speed - 1, 1 - wave.merging_time / theory.ne_limit])
        )
    assert gaps[2].min() > 0 and gaps[2].max() < 0.01
    np.testing.assert_allclose([gaps[0] / gaps[1], gaps[1] / gaps[2]], 4, rtol=0.3)


def test_the_twin_s_factor_takes_out_what_its_lattice_does_to_ne():
    """A fully-pushed N_e is sharp enough to show a correction of a few per cent."""
    model = Model(B=10, m0=0.1, r0=0.002, N=10**6)
    twin = twin_for(model)
    real, coarse = (
        estimate(each, method="lattice", precision=0.005, seed=1) for each in (model, twin.model)
    )
    noise = math.hypot(real.precision, coarse.precision)
    assert abs(math.log(twin.factor * coarse.ne / real.ne)) < 1.5 * noise < twin.correction / 2
    assert twin.translate(coarse).ne == pytest.approx(twin.factor * coarse.ne)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("model", "long_run"),
    [
        (Model(A=1.5, N=10**6), 462_700),  # Good to 3%, by a separate program.
        (Model(B=3, m0=0.02, r0=0.0005, N=10**6), 470_900),
        (Model(A=11.3, b=2, m0=0.02, r0=0.0005, N=10**6), 20.8e6),  # Steep.
    ],
)
def test_the_twin_finds_what_the_real_lattice_does(model, long_run):
    found = estimate(model, method="scaled", precision=0.07, seed=1)
    assert (found.method, found.speed, found.front_diffusion) == ("scaled", None, None)
    assert found.ne_low / 1.03 < long_run < found.ne_high * 1.03
    assert "quick measurement" in chart_of(found, "travel").waiting


@given(st.floats(0.001, 0.3), st.floats(0.005, 0.05), st.floats(-1, 1))
def test_an_interval_covers_with_any_bias_within_the_bound(noise, bound, share):
    low, high = np.log(with_bias(math.exp(-1.96 * noise), math.exp(1.96 * noise), bound))
    error = norm(share * bound, noise)
    assert error.cdf(high) - error.cdf(low) > 0.9499 and high < 1.96 * noise + bound


@pytest.mark.slow
def test_scaled_stops_at_its_bound_and_auto_goes_on():
    scaled, auto = (estimate(PUSHED, method=m, precision=0.005, seed=1) for m in ("scaled", "auto"))
    assert scaled.precision > twin_for(PUSHED).bias and "stopped short" in scaled.warnings[-1]
    assert scaled.precision <= 1.4 * twin_for(PUSHED).bias
    assert replace(auto, seconds=0) == replace(
        estimate(PUSHED, method="lattice", precision=0.005, seed=1), seconds=0
    )
    assert scaled.ne_low < auto.ne < scaled.ne_high


def test_without_a_twin_the_real_lattice_answers():
    scaled, auto = (estimate(COARSE, method=m, replicates=5, seed=1) for m in ("scaled", "auto"))
    assert scaled.method == auto.method == "lattice" and scaled.ne == auto.ne
    assert "no sound coarser twin" in scaled.warnings[-1] and auto.warnings == COARSE.warnings


def test_a_check_shows_the_twin_first_and_the_real_lattice_once_it_is_sharper():
    job = estimation_for(PUSHED, Goal(precision=0.05), "auto", "fast", 1, Wanted.LATTICE_NE)
    shown = []
    while task := job.take():
        task()
        shown.append(job.result)
    firm = [each for each in shown if not each.provisional]
    assert [*dict.fromkeys(each.method for each in firm)] == ["scaled", "lattice"]
    last_twin = [each for each in firm if each.method == "scaled"][-1]
    assert job.done.is_set() and firm[-1].precision < last_twin.precision
    assert last_twin.speed == pytest.approx(predict(PUSHED).speed, rel=0.01)


@pytest.mark.slow
def test_a_firm_real_lattice_is_not_shown_while_the_twin_is_sharper():
    """Unlike a fully-pushed front's, this one's first firm interval is wide."""
    model = Model(A=1.5, m0=0.1, r0=0.01, N=10**4)
    job, firm = (
        estimation_for(model, Goal(precision=0.08), "auto", "fast", 1, Wanted.LATTICE_NE),
        [],
    )
    while not (firm and firm[-1].method == "lattice"):
        job.take()()
        if not job.result.provisional:
            firm.append(job.result)
    assert firm[-2].method == "scaled" and firm[-1].precision < firm[-2].precision


@pytest.mark.slow
def test_an_estimate_that_goes_on_gets_sharper():
    job = estimation_for(PUSHED, Goal(precision=0.1), "auto", "fast", 1)
    for goal, method in (job.goal, "scaled"), (Goal(precision=0.01), "lattice"):
        if goal is not job.goal:
            job.aim(goal)
        while task := job.take():
            task()
        assert job.result.method == method and job.result.precision <= goal.precision


@pytest.mark.slow
def test_split_runs_do_not_depend_on_the_workers_or_on_pauses(monkeypatch):
    method = twin_for(SPLIT).method("fast", 3)
    assert isinstance(method, splitting.Splitting)
    one, three = (
        estimate(SPLIT, method="scaled", replicates=60, seed=3, workers=n) for n in (1, 3)
    )
    assert one.ne == three.ne
    whole = [finish(method.replicate(k)).details[0] for k in range(40)]
    monkeypatch.setattr(splitting, "_SLICE", 0)  # Each branch is then replayed from the start.
    runs = [method.replicate(k) for k in range(40)]
    assert sum(len(list(method.replicate(k))) for k in range(40)) > 40
    np.testing.assert_array_equal([finish(run).details[0] for run in runs], whole)


def test_the_weights_of_a_run_s_branches_add_up_to_one(monkeypatch):
    """Each branch is made to report 1 for everything, so a whole run must do so too."""
    method, branches = twin_for(SPLIT).method("fast", 3), []

    def report_ones(*arguments):
        *_, sums, profiles = arguments
        sums[:] = profiles[:] = 1
        branches[-1] += 1

    monkeypatch.setattr(splitting, "trace_back", report_ones)
    strides = method.schedule.window / STRIDE
    for index in range(40):
        branches.append(0)
        halves, profiles = finish(method.replicate(index)).details
        assert (halves == strides / 2).all() and (profiles == 1).all()
    assert min(branches) == 1 and max(branches) > 3


def test_a_sweep_says_which_method_each_row_has_and_resumes(tmp_path, monkeypatch):
    points, out = tmp_path / "points.csv", tmp_path / "out.csv"
    points.write_text("A,m0,r0,N\n4.5,0.05,0.001,1e6\n1,0.2,0.1,1000\n")
    first = sweep(points, out, method="auto", precision=0.2, seed=1)
    monkeypatch.setattr(PointTask, "run", lambda *_: pytest.fail("a point was run again"))
    again = sweep(points, out, method="auto", precision=0.2)
    assert [(row["method"], bool(row["speed"])) for row in rows_of(out)] == [
        ("scaled", True),
        ("lattice", True),
    ]
    assert [each.ne for each in first] == [each.ne for each in again]


@pytest.mark.slow
@pytest.mark.parametrize("limit", [{"precision": 0.1}, {"replicates": 8}, {"seconds": 4}], ids=str)
def test_the_default_takes_ne_from_the_twin_and_the_motion_from_the_lattice(limit):
    model = Model(r0=0.002, N=10**5)
    found = estimate(model, seed=1, **limit)
    assert found.method == "scaled" and found.front_diffusion and len(found.curves.travel)
    assert found.speed == pytest.approx(predict(model).finite_speed, rel=0.03)
    if "seconds" not in limit:
        assert estimate(model, seed=1, workers=1, **limit).speed == found.speed


def test_a_twin_that_would_pass_the_limit_of_n_is_no_error():
    found = estimate(Model(A=4.4, m0=0.1, r0=0.01, N=10**9), method="auto", replicates=3, seed=1)
    assert found.ne


@given(models())
def test_the_largest_n_can_always_be_coarsened_or_left_alone(model):
    model = replace(model, N=10**9)
    assert not may_have_twin(model) or coarsened(model).N <= 10**9
