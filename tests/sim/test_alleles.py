"""More than two alleles on the line and the route."""

from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from explorer import FormulaModel, Model, estimate, route, simulate
from explorer.sim.kernel.founders import heterozygosity, richness
from verification.maps import decay_time

SMALL = Model(m0=0.2, r0=0.05, N=1000)


@given(st.lists(st.integers(0, 5), min_size=2, max_size=30))
def test_h_is_the_share_of_pairs_that_differ(individuals):
    counts = np.bincount(individuals, minlength=6)
    differing = np.mean([one != other for one, other in combinations(individuals, 2)])
    assert heterozygosity(counts) == pytest.approx(differing)
    assert richness(counts) == len(set(individuals))


@pytest.mark.parametrize("sampler", ["fast", pytest.param("exact", marks=pytest.mark.slow)])
def test_alleles_are_only_ever_lost(sampler):
    series = simulate(SMALL, generations=8000, alleles=12, sampler=sampler, seed=1).series
    left = series["alleles_left"]
    assert (left[0], left[-1]) == (12, 1) and (np.diff(left) <= 0).all()
    assert series["heterozygosity"][[0, -1]] == pytest.approx([11 / 12, 0], abs=0.002)


@pytest.mark.slow
def test_h_decays_with_the_n_e_of_two_alleles():
    found = estimate(SMALL, method="lattice", precision=0.04, seed=1)
    ne, doubt = decay_time(SMALL, 8, round(found.ne), 3000)
    assert doubt < 0.07 and ne == pytest.approx(found.ne, rel=3 * doubt)


def test_a_route_loses_rare_alleles_and_feedback_keeps_more():
    how = {"distance": 60, "alleles": 8, "replicates": 30, "seed": 1}
    pulled, pushed = (route(Model(A=A, m0=0.05, r0=0.05, N=5000), **how) for A in (0, 5))
    assert pulled.alleles_left_high < 3 < 5 < pushed.alleles_left_low
    assert pushed.heterozygosity > 0.6  # More than two alleles could have.


def test_founders_by_place_have_no_halving_distance():
    mixed, placed = (
        route(SMALL, alleles=8, founders=x, replicates=20, seed=1) for x in ("mixed", "placed")
    )
    assert mixed.halving_distance and mixed.predicted_decay_distance
    assert placed.halving_distance is placed.predicted_decay_distance is None


def test_allele_1_keeps_its_advantage():
    found = simulate(
        Model(A=3, m0=0.1, r0=0.05, N=5000), generations=3000, alleles=6, s=0.02, seed=1
    )
    assert found.frequency == 1 and found.alleles_left == 1


@pytest.mark.parametrize("box", [None, 5])
@pytest.mark.parametrize(
    "model", [SMALL, Model(A=-0.8), FormulaModel(growth="0.1 * (1 - rho) * (rho - 0.7)")]
)
def test_any_front_can_start_in_bands(model, box):
    found = simulate(model, generations=10, alleles=4, founders="placed", box=box, seed=1)
    assert box or found.series["alleles_left"][0] == 4
