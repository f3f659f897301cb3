import math
import time

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from explorer import FormulaModel, InputError, Model, fixation, simulate, to_frame
from explorer.jobs.goal import Goal
from explorer.jobs.waiting import Interrupted, wait_for
from explorer.model.selection import TRAITS, Selection, most_s
from explorer.sim.fixation import running
from explorer.sim.fixation.coarse import stand_in_for
from explorer.sim.fixation.trials import Trial, Trials
from explorer.sim.fronts.plan import plan_for, step_start
from explorer.sim.intervals import chance_interval
from explorer.sim.kernel import plane_reference
from explorer.sim.kernel.front import Front
from explorer.theory.selection import kimura, strength
from tests.strategies import models
from verification.selection import PULLED, TABLE, Replayed, cubic, error_of, runs

SMALL = Model(m0=0.2, r0=0.05, N=100)
TYPED = FormulaModel(migration="0.2 / (1 + rho)", growth="0.2 * (1 - rho) * (rho - 0.1)", N=10**9)


@pytest.mark.parametrize("sampler", ["fast", "exact"])
@pytest.mark.parametrize("trait", TRAITS)
@pytest.mark.parametrize("model", [Model(A=2, b=0.7, B=3, m0=0.1, r0=0.05, N=10**9), TYPED])
def test_one_generation_is_the_definition_s(model, trait, sampler):
    """The plane's plain kernel, one deme wide, is the line with each allele on its own."""
    selection = Selection(0.8, trait)
    density, shares = np.random.default_rng(0).uniform(0.02, 0.9, (2, 21))
    front = Front(model, density, behind=21, seed=1, sampler=sampler, selection=selection)
    front.first[:] = np.rint(shares * front.total)
    start = front.total[:, None], front.first[:, None]
    grown, chance = plane_reference.expected(model, selection, *start)
    neutral = plane_reference.expected(model, Selection(), *start)
    front.advance(1)
    assert front.total / model.N == pytest.approx(grown[:, 0], abs=1e-4)
    assert front.first / front.total == pytest.approx(chance[:, 0], abs=3e-4)
    assert np.abs(chance - neutral[1]).max() > 0.005
    assert (np.abs(grown - neutral[0]).max() < 1e-12) == (trait == "fitness")


@pytest.mark.slow
@pytest.mark.parametrize("selection", [(0.01, "fitness"), (-0.3, "growth"), (1.5, "dispersal")])
def test_the_fast_kernel_matches_the_plain_one_in_distribution(selection):
    def outcomes(sampler, selection):
        how = {"behind": 20, "seed": 1, "sampler": sampler, "selection": selection}
        fronts = [Front(SMALL, step_start(50), index=index, **how) for index in range(400)]
        for front in fronts:
            front.advance(120)
        return np.transpose([front.observe() for front in fronts])

    fast, plain = (outcomes(sampler, Selection(*selection)) for sampler in ("fast", "exact"))
    assert min(stats.ks_2samp(*pair).pvalue for pair in zip(fast, plain, strict=True)) > 0.003
    assert stats.ks_2samp(outcomes("fast", Selection())[1], plain[1]).pvalue < 1e-6


@pytest.mark.parametrize("trait", TRAITS)
def test_with_no_advantage_a_seed_gives_the_neutral_run(trait):
    neutral = simulate(SMALL, generations=500, seed=4)
    same, other = (simulate(SMALL, generations=500, seed=4, s=s, trait=trait) for s in (0, 0.5))
    assert np.array_equal(same.counts, neutral.counts) and same.position == neutral.position
    assert (other.s, other.trait) == (0.5, trait) and other.frequency > 0.8 > neutral.frequency


def test_s_is_no_field_of_a_model():
    with pytest.raises(TypeError):
        Model(s=0.1)


@pytest.mark.parametrize(
    ("model", "s", "trait", "words"),
    [
        (SMALL, -1, "fitness", "nearest allowed value is -0.999"),
        (SMALL, math.nan, "fitness", "not a number"),
        (SMALL, 0.1, "speed", "not one of fitness, growth, dispersal"),
        (Model(A=3, m0=0.2), 0.26, "dispersal", "would pass 1. The nearest allowed value is 0.25"),
        (Model(A=1, m0=0.5), 0.01, "dispersal", "nearest allowed value is 0."),
        (Model(B=4, r0=0.1), 1.1, "growth", "overshoot N"),
        (FormulaModel(growth="(1 - rho) * (rho - 0.8)"), 0.3, "growth", "lose more than all"),
        (FormulaModel(migration="3.2 * rho * (1 - rho)"), 0.3, "dispersal", "would pass 1"),
    ],
)
def test_an_impossible_s_is_refused_in_one_line(model, s, trait, words):
    for verb in simulate, fixation:
        with pytest.raises(InputError) as refusal:
            verb(model, s=s, trait=trait)
        assert words in str(refusal.value) and "\n" not in str(refusal.value)


@given(models(), st.sampled_from(["growth", "dispersal"]))
def test_the_largest_s_keeps_every_probability_possible(model, trait):
    selection, rho = Selection(most_s(model, trait), trait).check(model), np.linspace(0, 1, 999)
    assert (model.migration(rho) * (1 + selection.on("dispersal"))).max() <= 1 + 1e-5
    assert (rho * (1 + (1 + selection.on("growth")) * model.growth(rho))).max() <= 1 + 1e-5


@pytest.mark.parametrize("B", [5, 8, 12])
def test_s_effective_for_growth_feedback_is_exact(B):
    model, g = Model(B=B, r0=0.01), 1 + 2 / B
    assert strength(model, "growth") == pytest.approx(0.01 * g * (B + 1) / 6, rel=1e-4)
    assert strength(model, "dispersal") == pytest.approx(0.01 * g * (B + 4) / 12, rel=1e-4)


@pytest.mark.parametrize("c", [0.1, 0.25, 0.38, 0.45])
def test_above_a_quarter_the_slower_disperser_wins(c):
    exact = 0.1 * (1 - 2 * c) * (1 - 4 * c) / 12
    assert strength(cubic(c), "dispersal") == pytest.approx(exact, rel=1e-4, abs=1e-7)


@given(st.floats(1, 1e10), st.floats(-1, 100), st.floats(1e-6, 1 - 1e-6))
def test_kimura_s_chance_and_the_other_allele_s_add_to_one(ne, s, share):
    chance = kimura(ne, s, share)
    assert chance + kimura(ne, -s, 1 - share) == pytest.approx(1, abs=1e-6)
    assert (chance - share) * s >= -1e-9


@pytest.mark.slow
@pytest.mark.parametrize("row", [2, 3, 6])
def test_rows_of_the_separate_simulation(row):
    model, ne, trait, s, chance, predicted = TABLE[row]
    found = fixation(model, s=s, trait=trait, replicates=500, seed=1, method="lattice")
    assert abs(found.probability - chance) < 3 * math.hypot(0.01, error_of(found))
    assert found.ne == pytest.approx(ne, rel=0.08) and found.method == "lattice"
    assert found.kimura == pytest.approx(predicted, abs=0.02)


@pytest.mark.slow
def test_a_neutral_allele_fixes_as_often_as_it_is_common_and_in_kimura_s_time():
    found = fixation(Model(A=4, m0=0.1, r0=0.04, N=200), frequency=0.2, replicates=1200, seed=1)
    assert found.probability == pytest.approx(0.2, abs=3 * math.sqrt(0.16 / 1200))
    assert (found.kimura, found.s_effective) == (0.2, 0)
    drift, plan = -2 * found.ne * 0.8 * math.log(0.8) / 0.2, plan_for(found.model)
    leaving = plan.behind / plan.rough_speed  # The loser must also drop out of the box.
    assert drift < found.time_low < found.time < drift + 3 * leaving


@pytest.mark.slow
def test_a_curve_is_its_points_on_any_number_of_workers():
    how = {"precision": 0.1, "seed": 2}
    curve = fixation(SMALL, s=np.array([-0.02, 0.02]), workers=3, **how)
    alone = fixation(SMALL, s=0.02, workers=1, **how)
    assert curve[1].to_dict() | {"seconds": 0} == alone.to_dict() | {"seconds": 0}
    assert curve[0].probability_high < 0.5 < alone.probability_low and alone.precision <= 0.1
    assert to_frame(curve)["s"].tolist() == [-0.02, 0.02]


@pytest.mark.parametrize("trials", [20, 123, 1000])
def test_intervals_cover_near_0_and_1_too(trials):
    wins = np.arange(trials + 1)
    low, high = np.transpose([chance_interval(k, trials) for k in wins])
    for chance in 0.0005, 0.004, 0.03, 0.3, 0.5, 0.97, 0.999:
        assert (
            stats.binom.pmf(wins, trials, chance)[(low <= chance) & (chance <= high)].sum() > 0.95
        )


class SlowLosers(Replayed):
    """Winners end at once, and every tenth run is a loser that takes long."""

    def run(self, index):
        for _ in range(10**9 if index == self.stuck else 3 if index % 10 == 9 else 0):
            time.sleep(0.001)
            yield
        return Trial(index % 10 != 9, 100, False)


@pytest.mark.parametrize("stuck", [9, 49])
def test_a_time_limit_never_counts_quick_runs_in_place_of_a_slow_one(stuck):
    job = SlowLosers(0, None, 0, Goal(seconds=0.5))
    job.stuck = stuck
    wait_for(job, 2)
    found = job.outcome
    assert job.started > stuck + 20 and found.replicates == stuck
    if stuck == 9:  # All nine were winners.
        assert found.probability is found.time is None and "quick ones" in found.warnings[-1]
    else:
        assert found.probability_low == chance_interval(45, 50)[0]
        assert found.probability_high == chance_interval(46, 50)[1]


def test_the_twin_is_used_only_where_it_has_been_tried():
    paper, weak = Model(A=1.5, N=10**6), Selection(2e-6)
    stand_in = stand_in_for(paper, weak, 0.5)
    assert stand_in.selection.s == pytest.approx(weak.s * stand_in.twin.factor)
    for model, selection, share in (
        (paper, Selection(0.001), 0.5),
        (paper, Selection(0.5, "growth"), 0.5),
        (paper, weak, 0.01),
        (Model(A=1.5, N=10**8), weak, 0.5),
        (cubic(0.38), Selection(0.1, "dispersal"), 0.5),
    ):
        assert stand_in_for(model, selection, share) is None
    found = fixation(PULLED, s=0.05, replicates=20, seed=1, method="scaled")
    assert found.method == "lattice" and "not known to hold" in found.warnings[0]


@pytest.mark.slow
def test_the_twin_agrees_with_the_lattice():
    model = Model(A=1.5, m0=0.08, r0=0.01, N=1000)
    real, coarse = (runs(model, -0.1, "dispersal", 0.5, x, 700) for x in ("lattice", "scaled"))
    assert coarse.method == "scaled" and real.probability_high < 0.35
    assert abs(coarse.probability - real.probability) < 3 * math.sqrt(2) * error_of(real)
    assert coarse.time_low < real.time < coarse.time_high


def test_a_front_that_does_not_advance_has_no_chance():
    found = fixation(cubic(0.7), s=0.01, seed=1)
    assert found.probability is None and not found.provisional and "retreats" in found.warnings[-1]


def test_a_job_that_has_met_its_goal_makes_no_allowance():
    job = Trials(SMALL, Selection(), 0.5, "lattice", 1, Goal(replicates=25))
    found = wait_for(job, 2)
    assert job.outcome == found and found.probability_low == chance_interval(found.fixed, 25)[0]


@pytest.mark.parametrize("s", [0, 0.1])
def test_a_long_request_says_so_first_and_ctrl_c_keeps_its_form(monkeypatch, capsys, s):
    """With strong selection the runs are short, and N_e takes the time."""

    def interrupt(job, *_):
        raise Interrupted(job.stop())

    monkeypatch.setattr(running, "carry_out", interrupt)
    with pytest.raises(Interrupted) as stopped:
        fixation(Model(A=1.5, N=10**9), s=s, method="lattice", workers=1, progress=True)
    assert "This will take roughly" in capsys.readouterr().err
    assert stopped.value.partial.probability is None


def test_a_prediction_from_an_unfinished_ne_says_so():
    found = fixation(Model(m0=0.1, r0=0.05, N=1000), s=0.01, replicates=4, seed=1)
    assert found.kimura and "before N_e was firm" in found.warnings[-1]


@pytest.mark.slow
@pytest.mark.parametrize(("s", "frequency"), [(0, 0.004), (0, 0.996), (-0.06, 0.5)])
def test_the_default_goal_suits_a_small_probability(s, frequency):
    found = fixation(Model(m0=0.1, r0=0.1, N=300), s=s, frequency=frequency, seed=1)
    rare = min(found.probability, 1 - found.probability)
    assert rare > 0 and found.precision <= max(rare / 2, 0.002 if s else 0.001)
    assert s or found.probability_low < frequency < found.probability_high
