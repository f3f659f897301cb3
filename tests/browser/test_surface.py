"""``assets/scripts/surface.js`` against the Python."""

import itertools
import json
from dataclasses import asdict
from types import SimpleNamespace

import numpy as np
import pytest

from explorer import Model
from explorer.dashboard.transport.bundling import bundle
from explorer.model import PARAMETERS
from explorer.theory.phase import nu_at, pulled_margin
from explorer.theory.surface import GAPS, browser_surface, gap_for, interpolated_ne
from tests.theory.test_surface import IN_GAPS
from verification.random_models import coarse_models, diagram_models

_ANSWERS = """(cases) => {
  const surface = new modules.surface.Surface(data);
  return cases.map(([model, wave]) => surface.gap(model, wave) ?? surface.ne(model, wave));
}"""


def values_of(model):
    return {name: getattr(model, name) for name in PARAMETERS}


def wave_of(model):
    A, B = np.array(model.A), np.array(model.B)
    nu = float(nu_at(A, model.b, B))
    return {"nu": nu, "margin": nu if np.isnan(nu) else float(pulled_margin(A, model.b, B))}


def test_the_browser_gives_the_same_values_and_the_same_gaps(browser):
    drawn = itertools.chain(
        itertools.islice(diagram_models(seed=9, at_ends=0.3), 150),
        itertools.islice(coarse_models(seed=9), 150),
        [Model(N=600), Model(A=-0.5, B=-1), Model(A=9.5)],  # Each is on the edge of a gap.
    )
    values = [*map(values_of, drawn), *(values_of(Model()) | x for x in IN_GAPS.values())]
    models = [SimpleNamespace(**each) for each in values]
    waves = [*map(wave_of, models)]
    page = browser.new_page()
    modules = bundle("surface").rpartition("\nexport ")[0]
    page.add_script_tag(content=f"{modules}\nconst data = {json.dumps(browser_surface())};")
    answers = page.evaluate(f"({_ANSWERS})({json.dumps([*zip(values, waves, strict=True)])})")
    page.close()
    for model, wave, answer in zip(models, waves, answers, strict=True):
        nu = np.array(wave["nu"])
        if gap := gap_for(model, nu):
            assert answer == asdict(gap)
        else:
            assert answer == pytest.approx(float(interpolated_ne(model, nu)), rel=1e-4)
    assert all(asdict(gap) in answers for gap in GAPS.values())
