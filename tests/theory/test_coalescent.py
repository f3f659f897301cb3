import platform
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from explorer.theory.coalescent import BETAS, beta_of, expected_spectrum, log_spectra
from verification.genealogy import spectra


def test_the_two_ends():
    inverse = 1 / np.arange(1, 20)
    assert expected_spectrum(2, 20) == pytest.approx(inverse / inverse.sum())
    assert expected_spectrum(1.9999, 20) == pytest.approx(inverse / inverse.sum(), rel=1e-3)
    assert expected_spectrum(1, 20)[0] == pytest.approx(0.624, abs=5e-4)
    # Three lineages of Bolthausen and Sznitman wait 1/2, and 3 times in 4 two then wait 1.
    assert expected_spectrum(1, 3) == pytest.approx([0.75, 0.25])
    assert [beta_of(nu) for nu in (1, 1.5)] == [1, 2]


@pytest.mark.slow
@pytest.mark.skipif(
    (sys.platform, platform.machine()) in [("linux", "aarch64"), ("darwin", "x86_64")],
    reason="msprime has no wheels here",
)
def test_against_msprime():
    """The check "spectra" of ``verification`` has more coalescents, and larger samples."""
    assert list(spectra([(1.3, 7)]).claims.values()) == [True, True]


@given(st.integers(0, len(BETAS) - 1), st.sampled_from([3, 20, 200]))
def test_the_fit_s_spectra_are_the_exact_ones(k, samples):
    exact = expected_spectrum(BETAS[k], samples)
    assert (exact > 0).all() and np.exp(log_spectra(samples)[0][k]) == pytest.approx(
        exact, rel=1e-3
    )
