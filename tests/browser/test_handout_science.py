"""The browser's science against the Python. ``verification/handout.py`` does more."""

from types import SimpleNamespace

import numpy as np
import pytest

from explorer import Model, predict, profile
from explorer.model.founders import Founders
from explorer.model.selection import NEUTRAL
from explorer.sim.fronts.surfing import chance_of
from explorer.sim.kernel import reference
from explorer.sim.kernel.lanes import LANES
from explorer.sim.maps import drawn
from explorer.sim.maps.habitat import habitat_from
from explorer.sim.maps.plan import map_plan_for
from explorer.theory.headcount import individuals_in_front
from tests.browser.handout_science import Science
from verification import handout, maps


@pytest.fixture(scope="module")
def science(browser):
    page = browser.new_page()
    yield Science(page)
    page.close()


def failed(report):
    assert report.claims
    return [claim for claim, held in report.claims.items() if not held]


def mean_step(model, n, a):
    """By the reference kernel, uncompiled, with each draw replaced by its mean."""
    rows = [np.concatenate([np.zeros(LANES), each]) for each in (n, a)]
    scratch = {name: np.zeros((2, LANES + len(n))) for name in ("work", "noise")}
    box = SimpleNamespace(size=len(n), total=rows[0], first=rows[1], **scratch)
    law = SimpleNamespace(**vars(model), s_dispersal=0, s_growth=0, s_fitness=0)
    means = SimpleNamespace(binomial=lambda trials, chance: trials * chance)
    plain = {"migration_of_one": Model.migration, "growth_of_one": Model.growth, "int": float}
    source = getattr(reference.generation, "py_func", reference.generation)
    type(source)(source.__code__, source.__globals__ | plain)(law, box, len(n), means, False)
    return np.array(rows)[:, LANES:]


@pytest.mark.parametrize(
    "model",
    [
        Model(),
        Model(A=4.5, b=0.3, B=7, m0=0.15, r0=0.1, N=10**9),
        Model(A=-0.9, b=4, B=-1, m0=0.5, N=10),
    ],
)
def test_the_mean_step_is_the_reference_s(science, model):
    random = np.random.RandomState(1)
    n = np.rint(model.N * random.uniform(-0.4, 1.4, 60).clip(0, 1))  # Some are empty, some full.
    n[20:24] = 0
    a = np.rint(n * random.uniform(-0.2, 1.2, 60).clip(0, 1))
    assert science.mean_step(model, n, a) == pytest.approx(mean_step(model, n, a), rel=1e-14)


def test_the_sampler_is_binomial(science):
    assert failed(handout.sampler(science, 300_000)) == []


def test_the_speed_and_the_decay_of_H(science):
    assert failed(handout.fronts(science, handout.FRONTS[:2], 500, 0.04)) == []


def test_routes(science):
    assert failed(handout.routes(science, 150)) == []


def test_the_predictions_and_the_isoclines(science):
    assert (
        failed(handout.predictions(science, 80)) == failed(handout.diagram(science, [0.27])) == []
    )


def test_the_map_s_pixels_where_ne_climbs_most_steeply(science):
    assert failed(handout.pixels(science, [Model(b=0.25, N=10**9)], 40)) == []


@pytest.mark.parametrize(
    "model",
    [Model(), Model(N=300, r0=0.01), Model(A=1.5, N=10**8), Model(A=4), Model(B=9, b=0.3, A=-0.5)],
    ids=str,
)
def test_the_ancestors_and_the_drift_are_python_s(science, model):
    found, shape = science.ancestry(model), profile(model, finite=True)
    for name in "ancestors", "drift":
        ours = shape.at(getattr(shape, name), np.array(found["position"]))
        assert found[name] == pytest.approx(ours, abs=0.02 * ours.max())
    assert found["chance"] == pytest.approx(
        chance_of(model, 5, shape.position, shape.ancestors), abs=0.005
    )


def test_a_front_that_is_barely_pushed_has_its_shape(science):
    model = Model(A=0.102, b=0.2502717, B=-0.9966, m0=0.04444, r0=0.00057, N=216_541_051)
    (found,) = science.predictions([model])
    assert found["individuals"] == pytest.approx(individuals_in_front(model), rel=0.05)


def test_a_model_on_a_boundary_or_beyond_the_theory_is_named_as_in_python(science):
    models = [Model(A=A) for A in (1, 1.05, 2, 2.05, -0.5, -0.55)]
    models += [Model(B=B, b=b) for B in (2, 2.05, 4, 4.05) for b in (0.3, 1)]
    models += [Model(N=599), Model(N=600), Model(A=4, m0=0.15)]
    for model, found in zip(models, science.predictions(models), strict=True):
        theory = predict(model)
        assert (found.get("regime"), bool(found["ne"])) == (theory.regime, bool(theory.ne))


def test_a_map_agrees_with_a_separate_simulation(science):
    assert failed(handout.invasions(science, maps.TABLE[4:], 25)) == []


@pytest.mark.parametrize("habitat", ["europe", "dish", "pass"])
def test_founders_are_placed_as_in_python(science, habitat):
    plan = map_plan_for(maps.PULLED, habitat_from(habitat), Founders(5, True), NEUTRAL)
    demes, *counts = science.placed_founders(maps.PULLED, habitat, 5).T
    assert demes.tolist() == np.flatnonzero(plan.homeland).tolist()
    agrees = (np.array(counts) > 0) == (plan.front(1).counts[:, plan.homeland] > 0)
    assert agrees.all(axis=0).mean() > 0.99  # Demes on the line between two wedges may differ.


def test_a_drawn_map_is_read_and_written_as_in_python(science):
    random = np.random.default_rng(1)
    blots = (random.integers(0, 4, (5, 4)).repeat(k, 0).repeat(9, 1) for k in range(1, 30))
    texts = [*drawn.scenes(), *map(drawn.coded, blots)]
    for text, (kinds, again) in zip(texts, science.rewritten(texts), strict=True):
        assert drawn.kinds_in(text).ravel().tolist() == kinds
        assert np.array_equal(drawn.kinds_in(again), drawn.kinds_in(text))
