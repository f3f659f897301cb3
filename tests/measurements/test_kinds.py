"""Genotypes and counts that lack a time are refused, and edges that resemble them are not."""

import numpy as np
import pytest

from explorer import InputError, measure
from tests.measurements import made_up

GENOTYPES = b"ID,Loc3,Loc8,Loc12\na1,101103,150150,204208\na2,101101,150152,204204\n"
COUNTS = b"line,P1,P2,P3,P4\na,30,12,1,0\nb,25,31,0,0\n"


def tables(make, pattern, count=6):
    dice = np.random.default_rng(1)
    for _ in range(count):
        values = make(dice)
        yield values, made_up.headed(values, pattern)


@pytest.mark.parametrize(
    ("data", "kind"),
    [
        (GENOTYPES, "genotypes"),
        (GENOTYPES.replace(b"Loc", b"D"), "genotypes"),
        (b"ID,M1,M2,M3\na,0101,0203,0404\nb,0102,0303,0104\nc,0202,0000,0101\n", "genotypes"),
        (COUNTS, "counts in patches"),
        (COUNTS.replace(b"P", b"X"), "counts in patches"),
        (b"line,well 1,well 2,well 3\na,0.9,1.2,0.4\nb,1.1,0.8,0.9\n", "counts in patches"),
        (b"week,P1,P2,P3\n1,9,0,0\n2,20,4,0\n3,18,22,3\n", "counts in patches"),
    ],
)
def test_the_refusal_names_the_kind_and_a_flag_that_settles_it(data, kind):
    with pytest.raises(InputError, match=f"looks like {kind}.*--quantity position"):
        measure(data)
    assert measure(data, quantity="position").groups[0].speed is not None


@pytest.mark.parametrize(
    "header", ["Aa,Ab,Ba,Bb", "L1a,L1b,L2a,L2b", "L1,,L2,", "L1,L1,L2,L2", "m1_1,m1_2,m2_1,m2_2"]
)
def test_two_columns_for_a_locus(header):
    rows = "\na,119,121,204,204\nb,119,119,204,208\nc,121,121,208,208\n"
    with pytest.raises(InputError, match="looks like genotypes"):
        measure(f"ID,{header}{rows}".encode())


@pytest.mark.parametrize("pattern", ["Loc{}", "M{}", "X{}", "{}"])
@pytest.mark.parametrize("form", made_up.GENOTYPES)
def test_genotypes_under_any_headings(form, pattern):
    for _, data in tables(made_up.GENOTYPES[form], pattern):
        with pytest.raises(InputError, match="looks like genotypes"):
            measure(data)


@pytest.mark.parametrize("pattern", ["P{}", "patch {}", "well {}", "X{}", "{}"])
def test_counts_under_any_headings(pattern):
    for _, data in tables(made_up.counts, pattern):
        with pytest.raises(InputError, match="looks like counts"):
            measure(data)


@pytest.mark.parametrize("pattern", ["Tag {}", "edge_{}", "T{}", "D{}", "X{}", "{}"])
@pytest.mark.parametrize("form", made_up.EDGES)
def test_edges_keep_their_speed(form, pattern):
    for values, data in tables(made_up.EDGES[form], pattern, count=3):
        found = measure(data, skip=0)
        slopes = np.polyfit(np.arange(values.shape[1]), values.T, 1)[0]
        assert found.groups[0].speed == pytest.approx(slopes.mean(), abs=1e-6)
        assert len(found.warnings) == (pattern == "edge_{}")


def test_plainly_advancing_edges_may_be_headed_like_patches():
    found = measure(b"line,P1,P2,P3\na,1,3,5\nb,2,4,6\n")
    assert found.groups[0].speed == 2 and "not a word for time" in found.warnings[0]
    assert measure(b"day,P1,P2,P3\n0,0,0,0\n1,1,2,3\n2,2,4,6\n").groups[0].speed == 2


def test_heterozygosity_that_falls_to_zero_is_no_count():
    for _, data in tables(made_up.heterozygosities, "X{}"):
        assert measure(data).groups[0].ne > 2


def test_the_kind_is_named_before_any_doubt_about_columns():
    with pytest.raises(InputError, match="looks like genotypes"):
        measure(b"ID,pop,L1,L2\na,x,A/G,C/C\nb,x,A/A,C/T\n")


def test_a_few_genotypes_need_no_homozygote():
    with pytest.raises(InputError, match="looks like genotypes"):
        measure(b"ID,1,2,3,4\na,101103,150152,204208,250256\nb,101105,150154,202204,252256\n")
