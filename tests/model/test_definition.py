import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from explorer import InputError, Model
from explorer.support.formatting import digits, duration, exact, supported
from explorer.support.inputs import check_seed, parse_number


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"A": 13}, "A = 13 is outside -0.9 to 12; the nearest allowed value is 12"),
        ({"N": 10.5}, "not a whole number"),
        ({"b": float("nan")}, "not a number"),
        ({"B": "2"}, "not a number"),
        ({"N": float("inf")}, "outside"),
        ({"A": 3, "m0": 0.3}, "A = 2.333 or m0 = 0.25"),
        ({"B": 12, "r0": 0.1}, "overshoot"),
    ],
)
def test_refusals_name_the_cause(values, words):
    with pytest.raises(InputError, match=re.escape(words)):
        Model(**values)


@given(st.floats(1.01, 12), st.floats(0.001, 1))
def test_the_nearest_allowed_values_are_allowed(A, excess):
    m0 = 1 / (1 + A) + excess * (0.5 - 1 / (1 + A))
    with pytest.raises(InputError) as refusal:
        Model(A=A, m0=m0)
    new_A, new_m0 = re.search(r"are A = (\S+) or m0 = (\S+)\.$", str(refusal.value)).groups()
    assert Model(A=float(new_A), m0=m0).migration(1.0) == pytest.approx(1, abs=2e-3)
    assert Model(A=A, m0=float(new_m0)).migration(1.0) == pytest.approx(1, abs=2e-3)


@pytest.mark.parametrize(
    ("values", "words"),
    [({"A": -0.6}, "does not apply"), ({"A": 12}, "oscillate"), ({"r0": 0.05}, "few patches")],
)
def test_warnings_appear_where_they_apply(values, words):
    assert [words in warning for warning in Model(**values).warnings] == [True]
    assert Model().warnings == ()


@pytest.mark.parametrize(
    "text",
    ["1e6", "1E+06", "1,000,000", "1.000.000", "1 000 000", " 10^6 ", "1,000,000.00", "1,0e6"],
)
def test_a_million(text):
    assert parse_number("N", text, whole=True) == 1e6


def test_a_lone_separator():
    assert parse_number("A", "3,325") == 3.325
    assert parse_number("A", "−0,25") == -0.25
    assert parse_number("N", "10,000", whole=True) == 10_000
    assert parse_number("N", "100.000", whole=True, decimal=",") == 100_000
    assert parse_number("N", "100.000", whole=True, decimal=".") == 100
    with pytest.raises(InputError, match="could be 100 or 100000"):
        parse_number("N", "100.000", whole=True)


@pytest.mark.parametrize("text", ["", " ", "abc", "nan", "inf", "1e999", "1,2,3", "5%", "1\n2"])
def test_what_is_no_number(text):
    with pytest.raises(InputError, match=r"\Ax [^\n]*\Z"):
        parse_number("x", text)


@given(st.floats(-1e12, 1e12))
def test_exact_text_reads_back(value):
    assert parse_number("x", exact(value)) == value


def test_large_seeds_are_not_rounded():
    assert check_seed(str(2**63 - 1)) == 2**63 - 1
    with pytest.raises(InputError):
        check_seed(-1)


def test_numbers_show_the_digits_that_their_error_supports():
    assert supported(52341.7, 47012, 57999) == ("52,000", "47,000 to 58,000")
    assert supported(8.0312e6, 7.95e6, 8.11e6)[0] == "8.03 × 10⁶"
    assert digits(0.0099996) == "0.0100"
    assert [duration(s) for s in (30, 600, 4e4)] == ["30 seconds", "10 minutes", "11 hours"]
