import numpy as np
import pytest

from explorer import Model
from explorer.charts import maps
from explorer.jobs.goal import Goal
from explorer.sweeps import phase_map
from explorer.sweeps.phase_map import PhaseMap


@pytest.mark.slow
def test_a_map_is_coarse_at_first_and_leaves_out_what_is_impossible(monkeypatch):
    """The check "phase-map" of ``verification`` measures the regimes in it."""
    monkeypatch.setattr(phase_map, "GOAL", Goal(replicates=3))
    model = Model(m0=0.25, r0=0.02, N=1000)  # A above 3 is impossible.
    job = PhaseMap(model, *maps.nodes_for(model.b), "auto", seed=1)
    while len(job.result.estimates) < 23:
        job.take()()
    found = job.result
    assert np.isnan(found.ne[:, found.A > 3]).all() and np.isfinite(found.ne[:, found.A < 3]).all()
    for own, other in found.estimates:
        spot = np.argmin(abs(found.B - own.model.B)), np.argmin(abs(found.A - own.model.A))
        assert found.ne[spot] == own.ne
        assert found.exponent[spot] == pytest.approx(np.log10(other.ne / own.ne) / 2)
    assert "Measured exponent" in maps.exponent(model, found).csv()
