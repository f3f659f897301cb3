import numpy as np
import pytest

from explorer import Estimate, Model, estimate
from explorer.sweeps.experiment import Experiment
from explorer.sweeps.points import Point
from explorer.sweeps.scaling import trends_of, varied

MODELS = [Model(A=A, m0=0.05, r0=0.02, N=10**4) for A in (0, 1.5, 4.5)]


@pytest.mark.slow
def test_effort_goes_to_the_least_certain_point():
    experiment = Experiment(
        [Point(model) for model in MODELS], precision=0.1, seed=3, method="lattice"
    )
    while task := experiment.take():
        before = {found.model: found for found in experiment.result.values()}
        task()
        if len(before) == 3 and min(found.replicates for found in before.values()) >= 3:
            after = experiment.result.values()
            moved = [before[e.model] for e in after if e != before[e.model]]
            waiting = [e for e in before.values() if e.provisional or e.precision > 0.1]
            assert all(found.precision == max(e.precision for e in waiting) for found in moved)
        else:
            assert all(found.replicates <= 3 for found in experiment.result.values())
    assert experiment.finished == 3 and experiment.effort_left() == 0
    assert (
        experiment.result[2].ne == estimate(MODELS[1], precision=0.1, seed=3, method="lattice").ne
    )


def test_slopes_and_their_errors():
    def point(A, N):
        ne, D = 7 * N**0.6, 2 / N
        ends = {"ne_low": ne / 1.1, "ne_high": ne * 1.1}
        ends |= {"front_diffusion_low": D / 2, "front_diffusion_high": D * 2}
        how = {"method": "lattice", "sampler": "fast", "seed": 0}
        return Estimate(model=Model(A=A, N=N), ne=ne, front_diffusion=D, **ends, **how)

    points = [point(A, N) for A in (1.5, 4) for N in (10**6, 10**4, 10**5)]
    names = varied([each.model for each in points])
    semi, fully = trends_of(points, names)
    assert names == ["N", "A"] and fully.label == "A = 4"
    assert semi.exponents() == pytest.approx((0.6, np.log(1.1) / np.log(10) / 2**0.5, 0.5))
    steady = trends_of(points, names, wandering=True)[1]
    assert steady.exponents()[0] == pytest.approx(1) and steady.anchored_law(1)[1] == pytest.approx(
        0.5
    )
