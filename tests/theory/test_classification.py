"""A quick version of ``verification/classification.py``."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from explorer import InputError, Model, classify, estimate, predict


@pytest.mark.slow
@pytest.mark.parametrize(
    ("model", "corrected"),
    [
        (Model(A=1.5, N=3000), "undetermined"),  # Semi-pushed, and slowed by its size.
        (Model(m0=0.01, r0=0.1, N=10**6), "pulled"),  # It is patchy, and so 30% faster.
        (Model(m0=0.02, r0=0.08, N=10**6), "pulled"),  # Likewise.
        (Model(r0=0.004, N=10**5), "pulled"),
        (Model(A=1.6, r0=0.01, N=10**6), "semi-pushed"),
        (Model(A=4.5, r0=0.01, N=1000), "fully-pushed"),
    ],
)
def test_our_own_fronts_are_not_named_wrongly(model, corrected):
    speed = estimate(model, replicates=12, seed=1).speed
    # In metres and days, with patches 3 m apart and generations of 5 days.
    given = {"speed": speed * 3 / 5, "growth_rate": math.log1p(model.r0) / 5}
    given["diffusion"] = model.m0 / 2 * 9 / 5
    habitat = {"N": model.N, "spacing": 3, "generation_time": 5}
    assert classify(**given, **habitat).regime == corrected
    truth = predict(model)
    for known in (), ("N",), ("spacing",):
        found = classify(**given, **{name: habitat[name] for name in known})
        assert found.regime in (truth.regime, "undetermined")
        assert found.nu_low <= truth.nu <= found.nu_high and found.chances[truth.regime] > 0.025


def test_without_the_habitat_it_says_what_remains_and_what_would_decide():
    rates = {"growth_rate": 1, "diffusion": 1}
    assert classify(speed=4, **rates).regime == "fully-pushed"  # No plausible habitat is so fast.
    (note, _) = classify(speed=2, **rates).notes
    assert "allows any regime" in note and "N, the spacing of patches and the generation" in note
    slow = classify(speed=1.8, **rates, spacing=0.1, generation_time=0.01)
    assert slow.regime == "undetermined" and "Give N to" in slow.notes[0]
    fast = classify(speed=2.08, **rates, spacing=0.1, generation_time=0.01)
    assert "allows semi-pushed or fully-pushed" in fast.notes[0]


SIZES = st.floats(-4, 4).map(lambda x: 10**x)


@settings(max_examples=15)
@given(SIZES, SIZES, st.none() | SIZES.map(lambda x: 1e4 * x), st.none() | SIZES, st.none() | SIZES)
@pytest.mark.slow
def test_any_habitat_gives_chances_that_rise_with_the_speed(r, D, N, spacing, generation_time):
    habitat = {"N": N, "spacing": spacing, "generation_time": generation_time}
    slow, fast = (
        classify(speed=2 * nu * math.sqrt(r * D), growth_rate=r, diffusion=D, **habitat)
        for nu in (0.98, 1.08)
    )
    assert sum(fast.chances.values()) == pytest.approx(1) and min(fast.chances.values()) >= 0
    assert fast.chances["pulled"] <= slow.chances["pulled"] and slow.nu < fast.nu <= fast.nu_high


def test_a_bad_correction_is_named():
    with pytest.raises(InputError, match="spacing = 0 must be above zero"):
        classify(speed=1, growth_rate=1, diffusion=1, spacing=0)


def test_an_undetermined_regime_has_no_scaling_law():
    found = classify(speed=2.06, speed_error=0.2, growth_rate=1, diffusion=1)
    assert found.regime == found.law == "undetermined"
    assert classify(speed=4, growth_rate=1, diffusion=1).law == "N"
