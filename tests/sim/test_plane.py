import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from explorer import FormulaModel, InputError, Model, sectors
from explorer.model.selection import Selection
from explorer.sim.kernel import plane_reference
from explorer.sim.kernel.plane_front import PlaneFront
from explorer.sim.plane import running
from explorer.sim.plane.measuring import observe, sectors_in
from explorer.sim.plane.plan import plane_plan_for
from explorer.sim.plane.request import SectorsRequest
from verification.plane import (
    PULLED,
    PUSHED,
    TABLE,
    diagonal_lag,
    error_of,
    fast_strips,
    gaps,
    plain_strips,
)

HUGE = Model(A=2, b=0.7, B=3, m0=0.2, r0=0.1, N=10**9)  # So large that it has hardly any noise.
TYPED = FormulaModel(migration="0.6 / (1 + rho)", growth="0.4 * (1 - rho) * (rho - 0.1)", N=10**9)
SELECTIONS = [Selection(), Selection(0.02), Selection(0.3, "growth"), Selection(0.3, "dispersal")]


def test_the_plain_kernel_moves_along_each_axis_independently():
    counts = np.zeros((5, 5))
    counts[2, 0] = 1
    along = [0.15, 0.7, 0.15]
    spread = plane_reference.dispersed(counts, np.full((5, 5), 0.3))
    assert spread[1:4, [-1, 0, 1]] == pytest.approx(np.outer(along, along))


@pytest.mark.parametrize("selection", SELECTIONS)
@pytest.mark.parametrize(("model", "width"), [(HUGE, 1), (HUGE, 21), (TYPED, 32), (TYPED, 5)])
@pytest.mark.slow
def test_a_strip_follows_the_plain_kernel_though_it_freezes_and_drops_rows(model, width, selection):
    plan = plane_plan_for(model, SectorsRequest(width=width, **vars(selection)))
    front, random = plan.front(1), np.random.default_rng(0)
    start = int(plan.start)
    front.first[start - 3 : start] = np.rint(model.N * random.uniform(0, 0.4, (3, width)))
    n, a = (np.pad(each, ((0, 200), (0, 0))) for each in (front.total, front.first))
    for generations in 1, 2, 447 if model is HUGE else 900:
        front.advance(generations)
        for _ in range(generations):
            density, chance = plane_reference.expected(model, selection, n, a)
            n, a = model.N * density, model.N * density * chance
        is_near = (front.total > 0.01 * model.N) & (front.total < 0.8 * model.N)
        rows, columns = np.nonzero(is_near)
        expected = n[rows + front.dropped, columns], a[rows + front.dropped, columns]
        assert front.total[is_near] == pytest.approx(expected[0], rel=0.01)
        shares = front.first[is_near] / front.total[is_near]
        assert shares == pytest.approx(expected[1] / expected[0], abs=0.003)
    assert front.dropped > 10 and len(rows) > 3


def test_a_colony_follows_the_plain_kernel_and_stops_at_the_edge():
    front = plane_plan_for(HUGE, SectorsRequest(shape="colony", width=150)).front(1)
    n = front.total.copy()
    front.advance(10_000)
    for _ in range(front.generation):
        n = HUGE.N * plane_reference.expected(HUGE, Selection(), n, n)[0]
    assert front.total / HUGE.N == pytest.approx(n / HUGE.N, abs=0.01)
    assert front.is_at_edge and 0 < front.total[[0, -1]].sum() + front.total[:, [0, -1]].sum() < 20


@pytest.mark.slow
def test_with_few_individuals_the_kernels_agree_in_distribution():
    model = Model(m0=0.3, r0=0.1, N=12)
    plain = plain_strips(model, Selection(), 18, 35, 50, 150)
    assert np.abs(gaps(fast_strips(model, Selection(), 18, 50, 600), plain)).max() < 3


@pytest.mark.parametrize("shape", ["strip", "colony"])
def test_a_run_does_not_depend_on_how_it_is_cut_and_settles_each_deme_once(shape):
    plan = plane_plan_for(replace(PULLED, m0=0.3), SectorsRequest(shape=shape, width=120))
    whole, cut = plan.front(3), plan.front(3)
    whole.advance(700)
    for _ in range(100):
        cut.advance(7)
    for one, other in zip(whole.settled(), cut.settled(), strict=True):
        assert np.array_equal(one, other)
    demes, times, shares = whole.settled()
    assert len(set(demes)) == len(demes) > 3000 and (np.diff(times) >= 0).all()
    assert shares.min() >= 0 and shares.max() <= 1


def test_only_demes_near_the_front_cost_time():
    strip = plane_plan_for(PULLED, SectorsRequest(width=64)).front(1)
    strip.advance(5000)
    assert strip.active_demes < 64 * 35 and len(strip.total) < 100 and strip.dropped > 250
    colony = plane_plan_for(PULLED, SectorsRequest(shape="colony")).front(1)
    colony.advance(10**6)
    assert colony.active_demes < 0.6 * len(colony.settled()[0])


@pytest.mark.slow
@pytest.mark.parametrize(("model", "speed", "on_line", "diversities"), TABLE)
def test_the_separate_simulation(model, speed, on_line, diversities):
    found = sectors(model, width=128, generations=1000, replicates=12, seed=1)
    assert found.speed == pytest.approx(speed, abs=0.005 * speed + 3 * error_of(found, "speed"))
    allowed = 0.01 + 3 * math.hypot(diversities[-1][1], error_of(found, "heterozygosity"))
    assert found.heterozygosity == pytest.approx(diversities[-1][0], abs=allowed)
    line = sectors(model, width=1, generations=5000, replicates=8, seed=1)
    assert line.speed == pytest.approx(on_line, abs=0.005 * on_line + 3 * error_of(line, "speed"))


@pytest.mark.parametrize(
    ("shares", "count"),
    [
        ([], 0),
        ([0.4, 0.6, 0.5, 0.3, 0.8], 0),
        ([1, 1, 0.6], 1),
        ([1, 0.7, 0.2, 0, 0.3, 0.8, 1], 2),
        ([1, 0.4, 1, 0.4], 1),
        ([0, 1, 0, 1, 0.6, 1], 4),
    ],
)
def test_counting_sectors(shares, count):
    assert sectors_in(np.array(shares)) == count


@given(
    st.lists(st.floats(0, 1).filter(lambda x: abs(x - 0.5) > 1e-9), max_size=30), st.integers(0, 30)
)
def test_the_count_has_no_seam_and_no_favourite(shares, turn):
    shares = np.array(shares)
    assert sectors_in(shares) == sectors_in(np.roll(shares, turn)[::-1])


@pytest.mark.parametrize("is_dish", [False, True])
def test_painted_sectors_are_found(is_dish):
    across = np.arange(160) - 79.5
    y, x = np.meshgrid(across, across, indexing="ij")
    is_full = np.hypot(x, y) < 50 if is_dish else y < -60
    front = PlaneFront(replace(PULLED, N=10**5), is_full * 1.0, is_dish=is_dish, linger=200, seed=1)
    front.first[:] = front.total * (
        np.sin(3 * (np.arctan2(y, x) if is_dish else x / 80 * np.pi)) > 0
    )
    front.advance(200)
    position, heterozygosity, count = observe(front, 1)
    assert count == 6 and 0.02 < heterozygosity < 0.2
    assert 0.7 < (position - (50 if is_dish else 20)) / (200 * PULLED.fisher_speed) < 1


def test_a_result_is_the_same_on_any_number_of_workers():
    how = {"shape": "colony", "width": 70, "replicates": 3, "seed": 5, "generations": 9000}
    one, other = (sectors(PULLED, workers=workers, **how) for workers in (1, 3))
    assert one == other and np.array_equal(one.picture, other.picture, equal_nan=True)
    assert one.generations == one.series["generation"][-1] >= np.nanmax(one.arrival)
    assert one.sectors_low <= one.sectors == one.series["sectors"][-1] <= one.sectors_high
    assert np.isnan(one.picture[0]).all() and "reached the edge" in one.warnings[0]


def test_one_replicate_has_no_intervals_and_a_strip_advances_along_x():
    found = sectors(PUSHED, width=10, generations=500, replicates=1, seed=1)
    assert found.speed_low is found.sectors_high is None and found.speed > 0 and not found.warnings
    assert len(found.picture) == 10 and (np.diff(found.arrival[:, 20:40].mean(axis=0)) > 0).all()


@pytest.mark.slow
def test_a_colony_is_round_or_says_that_it_is_not():
    wide, narrow = Model(m0=0.2, r0=0.1, N=10**4), Model(m0=0.02, r0=0.1, N=10**4)
    assert abs(diagonal_lag(wide, 1, 160)) < 0.02 and diagonal_lag(narrow, 1, 100) > 0.03
    notes = [sectors(x, shape="colony", generations=5, seed=1).warnings for x in (wide, narrow)]
    assert ["along the diagonals" in each[0] for each in notes] == [False, True]
    assert "not yet the steady one" in notes[0][0]


def test_a_rare_allele_needs_its_advantage_to_spread():
    how = {"width": 64, "generations": 600, "replicates": 1, "frequency": 0.05, "seed": 1}
    neutral, favoured = (sectors(PUSHED, s=s, trait="growth", **how).picture for s in (0, 0.5))
    assert np.nanmean(neutral[:, -8:]) < 0.15 < 0.9 < np.nanmean(favoured[:, -8:])


@pytest.mark.parametrize(
    ("growth", "how", "words"),
    [
        ("0.1 * (1 - rho) * (rho - 0.7)", {}, "retreats"),
        ("0.1 * (1 - rho) * (rho - 0.5)", {"shape": "colony"}, "stuck"),
        ("-0.1 * (1 - rho)", {"shape": "colony", "generations": None}, "dies"),
    ],
)
def test_a_front_that_does_not_advance_says_so(growth, how, words):
    model = FormulaModel(migration="0.4", growth=growth, N=100)
    found = sectors(model, **{"width": 40, "generations": 200, "replicates": 2, "seed": 1} | how)
    assert words in found.warnings[0] and (found.speed or 0) < 0.01


@pytest.mark.parametrize(
    ("how", "words"),
    [
        ({"shape": "disc"}, "not one of strip, colony"),
        ({"shape": "colony", "width": 2001}, "nearest allowed value is 2000"),
        ({"width": 0}, "nearest allowed value is 1"),
        ({"width": 10_000, "generations": 10**5}, "limit is 10,000,000"),
        ({"width": 2000, "generations": 30_000, "replicates": 10_000}, "limit is 1e+13"),
        ({"frequency": 1}, "frequency = 1 is outside"),
        ({"s": 30, "trait": "dispersal"}, "would pass 1"),
    ],
)
def test_limits(how, words):
    with pytest.raises(InputError) as refusal:
        sectors(PULLED, **how)
    assert words in str(refusal.value)


def test_a_colony_under_a_strong_allee_effect_starts_large_enough_or_is_refused():
    model = FormulaModel(migration="0.4", growth="0.2 * (1 - rho) * (rho - 0.35)", N=500)
    with pytest.raises(InputError, match="needs a width of"):
        sectors(model, shape="colony", width=40)
    assert sectors(model, shape="colony", width=80, replicates=1, seed=1).speed > 0.02


def test_a_long_request_says_so_before_it_starts(monkeypatch):
    monkeypatch.setattr(running, "carry_out", lambda *_: None)
    with pytest.warns(UserWarning, match="roughly .* minutes"):
        sectors(Model(), shape="colony", width=1000)


def test_runs_that_all_agree_still_leave_an_interval():
    found = sectors(Model(m0=0.3, r0=0.1, N=10), width=1, generations=600, seed=1)
    assert (found.sectors, found.heterozygosity) == (1, 0)
    assert found.sectors_low < 0.7 < 1.3 < found.sectors_high and found.heterozygosity_high > 0.1
