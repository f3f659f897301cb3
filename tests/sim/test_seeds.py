"""What a seed's numbers depend on."""

import numba
import numpy as np
import pandas as pd
import pytest

from explorer import Model, estimate, genealogy, simulate, sweep
from explorer.charts.catalogue import chart_of

MODEL = Model(m0=0.1, r0=0.05, N=300)


def test_the_fast_sampler_uses_no_stream_that_numpy_may_change(monkeypatch):
    """NumPy promises the streams of its bit generators and of ``RandomState``, and no others."""

    def refuse(*_):
        raise AssertionError("NumPy may change default_rng in any release.")

    monkeypatch.setattr(np.random, "default_rng", refuse)
    found = estimate(Model(N=1000, r0=0.01), method="lattice", replicates=8, seed=1)
    assert found.ne == pytest.approx(833.3789237714335, rel=1e-9) and found.libraries is None
    assert estimate(MODEL, method="fit", replicates=5, seed=1).replicates == 5
    assert genealogy(MODEL, method="lattice", trees=4, seed=1).pair_time == pytest.approx(
        161.78289473684208, rel=1e-9
    )


def test_the_exact_sampler_records_the_libraries_that_it_depends_on(tmp_path):
    versions = f"NumPy {np.__version__} and numba {numba.__version__}"
    how = {"seed": 1, "sampler": "exact"}
    for found in simulate(MODEL, generations=10, **how), estimate(MODEL, replicates=3, **how):
        assert found.to_dict()["libraries"] == versions and versions in chart_of(found).caption
    for _ in "first", "resumed":
        (row,) = sweep(pd.DataFrame([vars(MODEL)]), tmp_path / "out.csv", replicates=3, **how)
        assert (row.libraries, row.version) == (versions, found.version)
