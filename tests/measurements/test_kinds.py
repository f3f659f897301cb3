"""Genotypes and counts that lack a time are refused, and edges that resemble them are not."""

import numpy as np
import pytest

from explorer import InputError, measure
from explorer.measurements.reading import Hints, read
from tests.measurements import made_up
from tests.measurements.following import followed


def tables(make, pattern, count=4):
    dice = np.random.default_rng(1)
    for _ in range(count):
        values = make(dice)
        yield values, made_up.headed(values, pattern)


@pytest.mark.parametrize(
    "header", ["Aa,Ab,Ba,Bb", "L1a,L1b,L2a,L2b", "L1,,L2,", "L1,L1,L2,L2", "m1_1,m1_2,m2_1,m2_2"]
)
def test_two_columns_for_a_locus(header):
    rows = "\na,119,121,204,204\nb,119,119,204,208\nc,121,121,208,208\n"
    with pytest.raises(InputError, match=r"--time|comes twice"):
        measure(f"ID,{header}{rows}".encode())


@pytest.mark.parametrize("pattern", ["Loc{}", "M{}", "X{}", "{}"])
@pytest.mark.parametrize("form", made_up.GENOTYPES)
def test_genotypes_under_any_headings(form, pattern):
    for _, data in tables(made_up.GENOTYPES[form], pattern):
        with pytest.raises(InputError, match=r"--time|Row 2.*not a number"):
            measure(data)


@pytest.mark.parametrize("pattern", ["P{}", "patch {}", "well {}", "X{}", "{}"])
def test_counts_under_any_headings(pattern):
    for _, data in tables(made_up.counts, pattern):
        with pytest.raises(InputError, match="--time"):
            measure(data)


@pytest.mark.parametrize("pattern", ["Tag {}", "edge_{}", "T{}", "{}"])
@pytest.mark.parametrize("form", made_up.EDGES)
def test_edges_keep_their_speed(form, pattern):
    """Unless their headings have a word for time, they must advance, or else be named."""
    needs_no_flag = pattern == "Tag {}" or (form in ("steady", "pixels") and pattern != "edge_{}")
    for values, data in tables(made_up.EDGES[form], pattern, count=2):
        if needs_no_flag or not read(data, Hints()).error:
            found = measure(data, skip=0)
        else:
            found = followed(data, "--quantity position", skip=0)
        slopes = np.polyfit(np.arange(values.shape[1]), values.T, 1)[0]
        assert found.groups[0].speed == pytest.approx(slopes.mean(), abs=1e-6)


@pytest.mark.parametrize(
    "data", [b"line,P1,P2,P3\na,1,3,5\nb,2,4,6\n", b"day,P1,P2,P3\n0,0,0,0\n1,1,2,3\n2,2,4,6\n"]
)
def test_edges_that_are_headed_like_patches_need_a_flag(data):
    assert followed(data, "--quantity position").groups[0].speed == 2


def test_heterozygosity_that_falls_to_zero_is_no_count():
    for _, data in tables(made_up.heterozygosities, "X{}"):
        assert measure(data).groups[0].ne > 2


def test_a_few_genotypes_need_no_homozygote():
    with pytest.raises(InputError, match="--time"):
        measure(b"ID,1,2,3,4\na,101103,150152,204208,250256\nb,101105,150154,202204,252256\n")
