"""The kernel on a map, and the verb ``invade``."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from explorer import InputError, Model, invade
from explorer.sim.kernel import plane_reference
from explorer.sim.kernel.map_front import MapFront
from verification.maps import (
    SMALL,
    TABLE,
    TYPED,
    against,
    corridor,
    fast_runs,
    plan_of,
    rubble,
)

HUGE = Model(A=2, b=0.7, B=3, m0=0.2, r0=0.1, N=10**9)  # So large that it has hardly any noise.
OPEN = np.ones((9, 30))


class Means:
    """In place of a random generator."""

    def binomial(self, trials, chance):
        return trials * chance

    def multinomial(self, trials, shares):
        return trials[..., None] * shares


@given(st.integers(0, 10**6))
def test_walls_reflect_so_nobody_is_lost_and_a_full_land_stays_full(seed):
    random = np.random.default_rng(seed)
    is_open = random.uniform(size=(6, 7)) > 0.3
    counts, m = is_open * random.uniform(0, 100, (6, 7)), random.uniform(size=(6, 7))
    after = plane_reference.dispersed_on_map(counts, m, is_open)
    assert after.sum() == pytest.approx(counts.sum()) and not after[~is_open].any()
    assert after.min() > -1e-9
    full = 1.0 * is_open
    assert plane_reference.dispersed_on_map(full, 0.4, is_open) == pytest.approx(full)


@pytest.mark.parametrize("alleles", [2, 3, 12])
@pytest.mark.parametrize("model", [HUGE, replace(TYPED, N=10**9)])
def test_the_fast_kernel_follows_the_plain_one_among_walls_and_poor_land(model, alleles):
    shares, homeland = rubble(alleles, (12, 70))
    shares[:, 14:52] = 1  # Blocks that touch no wall take a shorter way.
    homeland[:, 30:34] = True
    capacity = np.rint(shares * model.N).astype(int)
    colours = np.random.default_rng(1).uniform(0.1, 1, (alleles, *shares.shape))
    front = MapFront(model, capacity, homeland & (capacity > 0), colours, linger=10**6, seed=1)
    counts = front.counts
    for generations in 1, 2, 60:
        front.advance(generations)
        for _ in range(generations):
            counts = plane_reference.generation_on_map(model, capacity, counts, Means())
        assert front.counts / model.N == pytest.approx(counts / model.N, abs=0.003)
        assert (front.counts.sum(axis=0) == front.total).all() and (front.total <= capacity).all()
    assert (front.total[:, 38] > 0.01 * model.N).all()


def test_a_full_land_stays_exactly_full():
    capacity = SMALL.N * (rubble(1)[0] > 0)
    front = MapFront(SMALL, capacity, capacity > 0, np.ones(4), linger=10**6, seed=1)
    front.advance(200)
    assert (front.total == capacity).all() and front.active_demes


def test_nobody_slips_through_a_diagonal_wall_and_what_is_never_reached_is_nan():
    found = invade(SMALL, 1 - np.eye(20), homeland=(15, 2), replicates=3, seed=1)
    is_below = np.tri(20, k=-1, dtype=bool)
    for name, values in found.maps.items():
        assert ((values > 0 if name == "reached" else np.isfinite(values)) == is_below).all()
    assert not any("stopped" in each for each in found.warnings)


def test_a_front_that_is_pinned_at_a_pass_ends_and_says_so():
    habitat = np.ones((31, 40))
    habitat[:, 15:20], habitat[15, 15:20] = 0, 1
    allee = replace(TYPED, growth="0.4 * (1 - rho) * (rho - 0.35)", migration="0.4", N=5000)
    found = invade(allee, habitat, homeland=np.indices(habitat.shape)[1] < 5, replicates=2, seed=1)
    assert np.isfinite(found.maps["generation"][:, 14]).all()
    assert np.isnan(found.maps["generation"][:, 25:]).all() and "stopped" in found.warnings[-1]


@pytest.mark.slow
@pytest.mark.parametrize(("model", "middle", "row"), TABLE)
def test_it_agrees_with_a_separate_simulation(model, middle, row):
    assert np.abs(against(row, fast_runs(plan_of(model, corridor(middle)), 60))).max() < 3.5


def test_a_seed_repeats_it_on_any_workers():
    how = {"homeland": [(4, 2)], "replicates": 6, "seed": 3}
    one, two = (invade(SMALL, OPEN, alleles=7, workers=count, **how) for count in (1, 2))
    np.testing.assert_equal(one.maps, two.maps)
    assert one == two and one.generations_low < one.generations < one.generations_high
    assert (one.maps["alleles"][one.homeland] > 6).all() and one.alleles_left < 6
    fewer = invade(SMALL, OPEN, **how)
    assert fewer.generations == pytest.approx(one.generations, rel=0.15)
    assert np.nanmax(fewer.maps["alleles_high"]) == 2


def test_one_run_has_no_interval():
    found = invade(SMALL, OPEN, homeland=(4, 2), replicates=1, seed=1)
    assert np.isnan(found.maps["heterozygosity_low"]).all() and found.generations_low is None
    assert np.array_equal(found.maps["generation"], found.arrival)


def test_each_homeland_has_alleles_of_its_own_and_a_single_one_has_bands():
    how = {"alleles": 6, "founders": "placed", "replicates": 1, "seed": 1}
    counts = invade(SMALL, OPEN, homeland=[(4, 3), (4, 15), (4, 26)], **how).counts
    assert [np.flatnonzero(counts[:, 4, x]).tolist() for x in (3, 15, 26)] == [
        [0, 3],
        [1, 4],
        [2, 5],
    ]
    counts = invade(SMALL, OPEN, homeland=np.indices(OPEN.shape)[0] == 0, **how).counts
    assert counts[:, 0].argmax(axis=0).tolist() == np.repeat(range(6), 5).tolist()


@pytest.mark.parametrize("alleles", [2, 8])
def test_allele_1_can_have_an_advantage(alleles):
    def far_share(s):
        how = {"alleles": alleles, "s": s, "replicates": 1, "seed": 1}
        counts = invade(replace(SMALL, N=500), OPEN, homeland=(4, 2), **how).counts[..., -1]
        return counts[0].sum() / counts.sum()

    assert far_share(-0.1) < 0.02 and far_share(0.1) > 0.98


@pytest.mark.parametrize(
    ("habitat", "how", "words"),
    [
        (OPEN, {}, "no homeland"),
        (OPEN, {"homeland": OPEN < 0}, "no homeland"),
        (np.eye(3), {"homeland": 1 - np.eye(3)}, "wholly on walls"),
        (np.broadcast_to(1, (10**5, 10**5)), {}, "limit is 1,000,000"),
        ("pass", {"alleles": 13}, "alleles"),
        ("pass", {"founders": "placed", "frequency": 0.1}, "mixed founders"),
        ("europe", {"replicates": 10_001}, "replicates"),
    ],
)
def test_what_is_refused(habitat, how, words):
    with pytest.raises(InputError, match=words):
        invade(SMALL, habitat, **how)
