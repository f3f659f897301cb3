"""Results and errors cross between processes, and stored ones still open."""

import pickle
from dataclasses import fields, is_dataclass
from functools import partial
from pathlib import Path

import numpy as np
import pytest

import explorer
from explorer import InputError, Model
from explorer.charts.catalogue import chart_of
from explorer.jobs.waiting import Interrupted
from tests.examples import RESULTS, example_of
from verification.experiments import Design, table_of

MODEL = Model(A=4.5, m0=0.1, r0=0.02, N=1000)
COUNTS = table_of(MODEL, Design(populations=3, censuses=6, patches=15), 1)
MAKERS = {
    "Model": lambda: MODEL,
    "InputError": lambda: InputError("Bad input."),
    "Prediction": lambda: explorer.predict(Model(A=1.5)),
    "Profile": lambda: explorer.profile(MODEL),
    "Wave": lambda: explorer.solve_wave(lambda rho: 1, lambda rho: (1 - rho) * (rho - 0.2)),
    "ExactWave": lambda: [
        explorer.exact_wave(*solved)
        for solved in [("linear", 1), ("linear", 9), ("cubic", -1), ("cubic", 0.2), ("pq", 1, 2)]
    ],
    "Classification": lambda: explorer.classify(speed=2.1, growth_rate=1, diffusion=1),
    "Simulation": lambda: explorer.simulate(MODEL, generations=100, seed=1),
    "Estimate": lambda: explorer.estimate(MODEL, method="lattice", replicates=5, seed=1),
    "FormulaModel": lambda: explorer.FormulaModel(migration="0.2", growth="0.1 * (1 - rho^2)"),
    "Measurements": lambda: explorer.measure("example:edges"),
    "Group": lambda: explorer.measure("example:edges").groups[0],
    "Layout": lambda: explorer.measure("example:edges").layout,
    "Contrast": lambda: explorer.measure("example:edges").contrasts[0],
    "Population": lambda: explorer.measure("example:edges").groups[0].populations[0],
    "Inference": lambda: explorer.infer(COUNTS),
    "Expansion": lambda: explorer.infer(COUNTS).groups[0],
    "Genealogy": lambda: explorer.genealogy(MODEL, trees=5, seed=1),
    "Tree": lambda: explorer.genealogy(MODEL, trees=1, seed=1).forest[0],
    "Fixation": lambda: explorer.fixation(MODEL, s=[0.1, 0.2], replicates=5, seed=1),
    "Sectors": lambda: explorer.sectors(MODEL, width=8, generations=50, replicates=2, seed=1),
    "Interrupted": lambda: Interrupted(explorer.estimate(MODEL, replicates=5, seed=1)),
}
MAKERS = {each.__name__: partial(example_of, each) for each in RESULTS} | MAKERS


def content(value):
    if isinstance(value, BaseException):
        return type(value), str(value), content(vars(value))
    if isinstance(value, dict):
        return {key: content(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return list(map(content, value))
    if callable(value):
        return value(np.array([0.1, 0.6]))
    if is_dataclass(value):
        return type(value), {f.name: content(getattr(value, f.name)) for f in fields(value)}
    return value


def test_every_public_class_is_tried():
    assert {name for name in explorer.__all__ if name[0].isupper()} - {"Explorer"} <= set(MAKERS)


@pytest.mark.parametrize("name", MAKERS)
def test_it_survives_pickling(name):
    made = MAKERS[name]()
    np.testing.assert_equal(content(pickle.loads(pickle.dumps(made))), content(made))


def test_pickles_of_version_0_5_open_with_today_s_names():
    """The stored file was written by that version, so never edit it."""
    stored = pickle.loads((Path(__file__).parent / "stored/results-0.5.0.pickle").read_bytes())
    assert type(stored.pop("InputError")) is InputError
    pushed, pulled, trees = stored["Prediction"], stored["PulledPrediction"], stored["Genealogy"]
    values = pushed.ne, pushed.ne_low, pushed.ne_high, pushed.ne_limit, pulled.ne
    assert values == pytest.approx((2803.316, 2485.952, 3161.195, 2539.022, 275.5005))
    assert pulled.ne_limit is None and not any("finite_ne" in name for name in vars(pushed))
    assert stored["Estimate"].method == trees.method == trees.forest[0].method == "lattice"
    for name, found in stored.items():
        assert content(found) and len(explorer.to_frame(found))
        assert name.endswith(("Prediction", "Classification")) or chart_of(found).csv()


def test_pickles_of_version_0_4_open():
    """The stored file was written by that version, so never edit it."""
    stored = pickle.loads((Path(__file__).parent / "stored/results-0.4.0.pickle").read_bytes())
    assert (stored["Simulation"].s, stored["Simulation"].trait) == (0.1, "growth")
    assert [each.s for each in stored["Fixation"]] == [0.1, 0.2]
    assert stored["Sectors"].picture.shape[0] == 8 and stored["Inference"].groups[0].capacity
    for found in stored.values():
        assert content(found) and len(explorer.to_frame(found)) and chart_of(found).csv()


def test_pickles_of_version_0_3_open():
    """The stored file was written by that version, so never edit it."""
    stored = pickle.loads((Path(__file__).parent / "stored/results-0.3.0.pickle").read_bytes())
    assert type(stored.pop("InputError")) is InputError
    assert type(stored["Interrupted"]) is Interrupted
    assert stored.pop("Interrupted").partial.ne == stored["Estimate"].ne
    assert stored["Simulation"].to_dict()["s"] == 0
    assert stored["Estimate"].ne == pytest.approx(MAKERS["Estimate"]().ne, rel=1e-6)
    assert stored["Measurements"].to_dict()["groups"][0]["populations"][0]["speed"] == 1.5
    assert stored["Measurements"].groups[0].late("position")[0].value.tolist() == [1, 2, 4]
    for name, found in stored.items():
        assert isinstance(found, getattr(explorer, name, list) if name != "ExactWave" else list)
        assert content(found) and len(explorer.to_frame(found))
        if name not in ("Prediction", "Classification", "ExactWave"):
            assert chart_of(found).csv()


def test_pickles_of_version_0_1_open():
    """The stored file was written by that version, so never edit it."""
    stored = pickle.loads((Path(__file__).parent / "stored/results-0.1.0.pickle").read_bytes())
    for found in stored.values():
        assert type(found) is getattr(explorer, type(found).__name__) and content(found)
    again = MAKERS["Estimate"]()
    assert stored["model"] == stored["estimate"].model == MODEL
    assert stored["estimate"].ne == pytest.approx(again.ne, rel=1e-6)
    assert stored["estimate"].curves.ancestors == pytest.approx(again.curves.ancestors, abs=1e-6)
