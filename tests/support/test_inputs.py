"""Numbers as NumPy, pandas, R and spreadsheets write them."""

import json
import re
from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from explorer import InputError, Model, estimate, feedback_for, simulate
from explorer.cli import main
from explorer.dashboard import links
from explorer.dashboard.assembly import PageState
from explorer.model import PARAMETERS
from explorer.support.inputs import MAX_SEED, check_seed

QUICK = Model(m0=0.1, r0=0.02, N=1000)


def test_rounding_error_is_not_bad_input():
    assert [Model(N=n).N for n in np.geomspace(32, 1024, 6)] == [32, 64, 128, 256, 512, 1024]
    assert Model(m0=0.004999999999999999).m0 == 0.005
    assert Model(N=np.exp(np.log(1e9))).N == 10**9


@pytest.mark.parametrize("name", PARAMETERS)
@pytest.mark.parametrize("kind", [np.float64, np.float32])
def test_the_last_bit_beyond_either_limit_is_the_limit(name, kind):
    limits = PARAMETERS[name]
    for limit, outward in (limits.low, -np.inf), (limits.high, np.inf):
        value = np.nextafter(kind(limit), kind(outward))
        assert getattr(Model(**{name: value}), name) == limit


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"N": 64.0000001}, "N = 64.0000001 is not a whole number"),
        ({"N": 999_999_999.25}, "N = 999999999.25 is not a whole number"),
        ({"m0": 0.00499999999999}, "m0 = 0.00499999999999 is outside 0.005 to 0.5"),
        ({"A": 1.0000001, "m0": 0.5}, "A = 1.0000001 with m0 = 0.5 is impossible"),
        ({"A": 1.0000001, "m0": 0.5}, "m0 (1 + A) = 1.00000005,"),
        ({"N": 10**400}, "is outside 10 to"),
    ],
)
def test_a_refusal_shows_the_digits_at_fault(values, words):
    with pytest.raises(InputError, match=re.escape(words)):
        Model(**values)


def test_a_refused_feedback_shows_the_digits_at_fault():
    with pytest.raises(InputError, match=r"A = -0\.5000001 has no nu.*A >= -0\.5\."):
        feedback_for(1.1, Model(A=-0.5000001), vary="B")


@pytest.mark.parametrize(
    "seed",
    [
        *("100000.0", "1e+05", "1.00E+05", "100000,0", "1.000000000000000000e+05", "100,000"),
        *(1e5, np.float32(1e5), np.uint32(10**5), np.array(10**5), Decimal("1e5"), 1e5 - 2e-11),
    ],
    ids=repr,
)
def test_a_seed_in_any_spelling(seed):
    assert type(found := check_seed(seed)) is int and found == 10**5


@given(st.integers(0, MAX_SEED), st.sampled_from(["{}", "{}.0", "{}.000", "{:.18e}"]))
def test_a_written_seed_is_exact(seed, form):
    assert check_seed(form.format(Decimal(seed))) == seed


@pytest.mark.parametrize(
    "seed", ["7.5", "7.125", 7.5, "-1", "1e19", "1e999999999", "9007199254740993.5", "x", np.nan]
)
def test_what_is_no_seed(seed):
    with pytest.raises(InputError, match=r"\Aseed = "):
        check_seed(seed)


def test_a_float_too_large_to_be_exact_is_no_seed():
    with pytest.raises(InputError, match="may have lost digits"):
        check_seed(float(2**53 + 1))
    assert [check_seed(1e18), check_seed(2.0**53 - 1)] == [10**18, 2**53 - 1]


def test_whole_numbers_as_floats_in_python_flags_and_links(capsys):
    run = simulate(QUICK, generations=np.float64(100), box=64.00000000000001, seed=7.0)
    assert (run.generations, run.box, run.seed) == (100, 64, 7)
    found = estimate(QUICK, replicates=3.9999999999999996, workers=1.0, seed=np.float64(7))
    assert (found.replicates, found.seed) == (4, 7)
    flags = "--generations 1e+02 --box 64.0 --seed 9007199254740993.0 --N 63.99999999999999"
    assert main(["simulate", *flags.split(), "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert (printed["seed"], printed["model"]["N"]) == (2**53 + 1, 64)
    state = PageState()
    assert links.apply(state, {"seed": "7.0", "pace": "4.0", "N": "1e+05"}) == []
    assert (state.seed, state.pace, state.N) == (7, "4", 10**5)


def test_an_exponent_survives_a_link_that_did_not_escape_its_plus():
    state = PageState()
    assert (
        links.apply(state, {"seed": "1e 05", "N": "1e 06", "pin": "0_1_0_0.05_0.001_1e 05"}) == []
    )
    assert (state.seed, state.N, state.pin.N) == (10**5, 10**6, 10**5)
