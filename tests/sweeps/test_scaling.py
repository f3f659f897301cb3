"""Fitted exponents, and the estimates of a stored results file."""

from pathlib import Path

import numpy as np
import pytest

from explorer import Estimate, InputError, Model, exponents, read_sweep, sweep
from explorer.charts.catalogue import chart_of


def point(A, N):
    ne, D = 7 * N**0.6, 2 / N
    ends = {"ne_low": ne / 1.1, "ne_high": ne * 1.1}
    ends |= {"front_diffusion_low": D / 2, "front_diffusion_high": D * 2}
    how = {"method": "lattice", "sampler": "fast", "seed": 0}
    return Estimate(model=Model(A=A, N=N), ne=ne, front_diffusion=D, **ends, **how)


def test_exponents_and_their_intervals():
    points = [point(A, N) for A in (1.5, 4) for N in (10**6, 10**4, 10**5)] + [point(0, 1000)]
    table, error = exponents(points), np.log(1.1) / np.log(10) / 2**0.5
    assert list(table["regime"]) == ["semi-pushed", "fully-pushed"] and "N" not in table
    fitted = table[["exponent", "exponent_low", "exponent_high"]]
    np.testing.assert_allclose(fitted, [[0.6, 0.6 - error, 0.6 + error]] * 2)
    assert list(table["exponent_theory"]) == pytest.approx([0.5, 1])
    assert list(exponents(points, "wandering")["exponent"]) == pytest.approx([1, 1])


def test_collapsed_curves_lie_around_the_theory_s_law():
    chart = chart_of([point(1.5, N) for N in (10**4, 10**6)], "collapsed")
    dots, law, _ = chart.series
    assert law.y == pytest.approx([1, 10]) and dots.y.prod() == pytest.approx(10)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (([],), "list of Estimate"),
        (([Model()],), "list of Estimate"),
        (([point(0, 1000), point(1, 1000)],), "two or more N"),
        (([point(0, 1000)], "speed"), "not one of ne, wandering"),
    ],
)
def test_what_has_no_exponent(arguments, words):
    with pytest.raises(InputError, match=words):
        exponents(*arguments)


def test_a_results_file_is_read_back(tmp_path):
    models = [Model(N=N, r0=0.02) for N in (1000, 2000)]
    found = sweep(models, tmp_path / "out.csv", replicates=5, seed=1)
    assert chart_of(read_sweep(tmp_path / "out.csv")).csv() == chart_of(found).csv()


@pytest.mark.parametrize("version", [1, 2])
def test_the_results_of_earlier_releases_are_read(version):
    file = Path(__file__).parent / f"format-{version}-results.csv"
    found = read_sweep(file)
    assert len(found) == len(file.read_bytes().splitlines()) - 1 and chart_of(found).series


def test_only_results_are_read(tmp_path):
    (tmp_path / "points.csv").write_text("A\n1\n")
    with pytest.raises(InputError, match="holds no results"):
        read_sweep(tmp_path / "points.csv")
    with pytest.raises(InputError, match="nowhere"):
        read_sweep(tmp_path / "nowhere.csv")
