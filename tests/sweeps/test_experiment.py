import pytest

from explorer import Model, estimate
from explorer.sweeps.experiment import Experiment
from explorer.sweeps.points import Point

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
