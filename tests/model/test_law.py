"""The law is written once, and all else follows it."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numba
import numpy as np
import pytest
from hypothesis import given

import explorer
from explorer.sim.fronts.plan import plan_for
from explorer.sim.kernel import rates
from explorer.sim.kernel.lanes import LANES, load, single, store
from explorer.support.compiler import FLAGS
from tests import seeded
from tests.model import probe
from tests.strategies import models

ROOT = Path(explorer.__file__).parents[1]
RHO = np.array([0, 1e-9, 1e-4, *np.linspace(0.01, 1, 13)])


def _compiled_rates(law, n, scratch, out):
    rates.prepare_migration(law, n, range(0, LANES, LANES), scratch)
    rho = load(n, 0) / law.N
    store(out[0], 0, rates.prepared_migration(law, rho, scratch, 0))
    store(out[1], 0, rates.growth(law, rho))
    store(scratch, 0, rates.migration(law, single(rho)))
    for x in range(LANES):
        out[2, x] = rates.migration_of_one(law, n[x] / law.N)
        out[3, x] = rates.growth_of_one(law, n[x] / law.N)


compiled_rates = numba.njit(**FLAGS)(_compiled_rates)


@given(models())
def test_the_compiled_rates_are_the_readable_ones(model):
    backward, out = np.zeros(LANES, np.float32), np.zeros((4, LANES))
    compiled_rates(rates.law_of(model), RHO * model.N, backward, out)
    m, r = model.migration(RHO), model.growth(RHO)
    np.testing.assert_allclose(out[0], m, rtol=1e-13 if model.b == 1 else 1e-5)
    np.testing.assert_allclose(backward, m, rtol=1e-5)
    np.testing.assert_allclose(out[1:], [r, m, r], rtol=1e-12, atol=1e-16)


@given(models())
def test_D_is_the_derivative_of_those_who_leave(model):
    rho = RHO[2:] + 1e-30j  # A complex step has no rounding error.
    slope = (rho * model.migration(rho) / 2).imag * 1e30
    np.testing.assert_allclose(model.diffusion(RHO[2:]), slope, rtol=1e-10, atol=1e-14)


@numba.njit
def sum_of_binomials(dice):
    return sum([dice.binomial(1000, 0.3) + dice.binomial(10**9, 1e-7) for _ in range(20_000)])


@pytest.mark.parametrize("index", range(len(seeded.MODELS)))
@pytest.mark.slow
def test_a_seed_gives_what_it_gave_in_version_0_1(index):
    """The counts are exact. The rest pass through the system's exp and log."""
    stored = json.loads((ROOT / "tests/stored/numbers-0.1.0.json").read_text())[index]
    stored = {name.replace("ancestry", "lattice"): value for name, value in stored.items()}
    del stored["theory finite_speed"]  # That version took it from a rougher theory.
    expected = {name: x and pytest.approx(x, rel=1e-11, abs=0) for name, x in stored.items()}
    found = seeded.numbers(seeded.MODELS[index])
    if plan_for(seeded.MODELS[index]).scarcity:  # It has no N_e, and that version gave one.
        expected |= {name: None for name in expected if re.match(r"lattice \w+ ne", name)}
    # The exact sampler uses the libraries' binomials, so it repeats only while those do.
    dice = np.random.Generator(np.random.PCG64(1))
    if found != expected and sum_of_binomials(dice) != 7_997_662:
        expected |= {name: found[name] for name in found if "exact" in name}
    assert found == expected


def reverse_fields(source):
    fields = re.findall(r"    \w+: \w+ = _parameter\(.*?fmt: skip\n", source, re.DOTALL)
    return source.replace("".join(fields), "".join(reversed(fields)))


def double_rates(source):
    return re.sub(r"(return law\..*)", r"\1 * 2", source)


@pytest.fixture(scope="module")
def edited(tmp_path_factory):
    """What the probe finds in a copy of the package whose law and fields have been edited.

    Compiling is slow, so this one start serves three tests. It has an empty cache, and the
    architecture's baseline processor, which on x86-64 has no AVX and no FMA.
    """
    folder = tmp_path_factory.mktemp("edited")
    shutil.copytree(ROOT / "explorer", folder / "explorer", ignore=lambda *_: ["__pycache__"])
    (folder / "assets").symlink_to(ROOT / "assets")
    for name, edit in ("definition", reverse_fields), ("law", double_rates):
        path = folder / "explorer/model" / f"{name}.py"
        before = path.read_text(encoding="utf-8")
        assert edit(before) != before
        path.write_text(edit(before), encoding="utf-8")
    plainest = {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": ""}
    cold = os.environ | plainest | {"NUMBA_CACHE_DIR": str(folder / "cache")}
    script = shutil.copy(probe.__file__, folder)
    return json.loads(subprocess.check_output([sys.executable, script], cwd=folder, env=cold))


@pytest.fixture(scope="module")
def doubled(tmp_path_factory):
    """What it finds here, with twice the m0 and r0."""
    return probe.findings(tmp_path_factory.mktemp("doubled") / "probed", 2)


@pytest.mark.slow
def test_everything_follows_the_law_and_nothing_the_order_of_the_fields(edited, doubled, tmp_path):
    """Both rates are doubled in the law alone, which must do just what doubling m0 and r0 does."""
    plain = probe.findings(tmp_path / "plain")
    for name in "pin", "file":
        assert edited[name] == plain[name]
    for name in "counts", "ne", "speed", "theory", "wave", "migration", "growth":
        assert edited[name] == doubled[name] != plain[name]
    assert edited["nu"] == pytest.approx(2 * plain["nu"])  # Its unit assumes that r(0) is r0.


@pytest.mark.slow
def test_the_plainest_processor_gives_the_same_run(edited, doubled):
    assert np.count_nonzero(doubled["long run"]) > 20 and edited["long run"] == doubled["long run"]


@pytest.mark.slow
def test_compiling_counts_against_no_time_limit(edited):
    assert edited["in time"]
