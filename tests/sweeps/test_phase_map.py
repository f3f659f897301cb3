import numpy as np
import pytest

from explorer import Model, predict
from explorer.charts import maps
from explorer.sweeps.phase_map import PhaseMap


@pytest.mark.slow
def test_a_map_is_coarse_at_first_and_shows_the_regimes():
    model = Model(m0=0.25, r0=0.02, N=1000)  # A above 3 is impossible.
    job = PhaseMap(model, *maps.nodes_for(model.b), "auto", seed=1)
    while len(job.result.estimates) < 23:
        job.take()()
    found = job.result
    assert np.isnan(found.ne[:, found.A > 3]).all() and np.isfinite(found.ne[:, found.A < 3]).all()
    slopes = {}
    for own, _ in found.estimates:
        spot = np.argmin(abs(found.B - own.model.B)), np.argmin(abs(found.A - own.model.A))
        assert found.ne[spot] == own.ne
        slopes.setdefault(predict(own.model).regime, []).append(found.exponent[spot])
    pulled, semi, fully = (np.mean(slopes[x]) for x in ("pulled", "semi-pushed", "fully-pushed"))
    assert pulled < 0.45 and pulled < semi < fully and fully > 0.85
    # The first grid has 20 squares, and the next ones go where the exponent changes.
    nu = [predict(own.model).nu for own, _ in found.estimates]
    assert np.median(nu[20:]) < 1.1 < np.median(nu[:20])
    assert "Exponent" in maps.exponent(model, found).csv()
