import json
import math
import re
import sys
import tracemalloc
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import tskit
from hypothesis import given, settings
from hypothesis import strategies as st

from explorer import FormulaModel, InputError, Model, Tree, estimate, genealogy, simulate
from explorer.charts.catalogue import chart_of
from explorer.cli import main
from explorer.sim.fronts.plan import developed_start, plan_for
from explorer.sim.kernel.counts import CountsFront
from explorer.sim.trees import statistics, tracing
from explorer.theory.coalescent import expected_spectrum
from verification.genealogy import NAMES, TABLE, late_pair_time, with_error

SMALL = Model(A=1.5, m0=0.1, r0=0.05, N=500)
FLAGS = ["genealogy", "--A", "1.5", "--m0", "0.1", "--r0", "0.05", "--N", "500", "--seed", "1"]


def content(found):
    return [(tree.parents.tolist(), tree.ages.tolist()) for tree in found.forest]


@pytest.mark.slow
def test_against_a_separate_simulation():
    """The check "trees" of ``verification`` has two larger fronts too, and 20 times the trees."""
    model = next(iter(TABLE))
    found = genealogy(model, method="lattice", seed=1)
    assert (found.trees, found.unfinished, found.warnings) == (200, 0, ())
    for name, (theirs, error) in zip(NAMES, TABLE[model], strict=True):
        ours, reach = with_error(found, name)
        assert abs(ours - theirs) < 3.3 * math.hypot(error, reach / 2)
    assert sum(found.spectrum) == pytest.approx(1) and found.beta_theory == (2 if model.A else 1)
    assert bool(found.notes) == (not found.beta_low <= found.beta_theory <= found.beta_high)


@pytest.mark.slow
def test_pairs_merge_at_the_rate_of_ne_after_a_lag():
    found, ne = (
        genealogy(SMALL, method="lattice", trees=1500, seed=1),
        estimate(SMALL, method="lattice", precision=0.03, seed=1).ne,
    )
    late, reach = late_pair_time(found.forest, 4 * plan_for(SMALL).relaxation)
    assert abs(late - ne) < 1.5 * math.hypot(reach, 0.03 * ne) and found.pair_time_low > ne


def test_a_census_moves_as_a_front_does():
    model = Model(A=1, b=0.7, m0=0.1, r0=0.05, N=100)
    census = CountsFront(model, developed_start(model, 30, 50)[0], behind=30, seed=1)
    census.run_to(400_000)
    speed = simulate(model, generations=400_000, seed=1).speed
    assert census.dropped / 400_000 == pytest.approx(speed, rel=0.01)


def test_lineages_merge_at_the_tip_of_a_pulled_front_and_further_back_in_a_pushed_one():
    def typical(model, **how):
        forest = genealogy(model, trees=20, seed=1, **how).forest
        return np.median([tree.positions[[0, -1]] for tree in forest], axis=0) / model.width

    pulled = Model(m0=0.2, r0=0.02, N=10**4)
    (sampled, root), (_, pushed) = typical(pulled), typical(replace(pulled, B=9, N=1000))
    assert abs(sampled) < 0.3 and root > 4 and abs(pushed) < 1.5
    assert typical(pulled, density=0.9)[0] < -3 and typical(pulled, density=0.05)[0] > 3


def test_a_dip_in_a_tiny_bulk_is_not_the_front():
    found = genealogy(Model(m0=0.2, r0=0.02, N=10), method="lattice", samples=3, trees=60, seed=1)
    assert min(tree.positions[0] for tree in found.forest) > -20


def test_a_seed_gives_the_same_trees_however_they_are_made(monkeypatch):
    whole = content(genealogy(SMALL, method="lattice", trees=30, seed=3, workers=1))
    assert content(genealogy(SMALL, method="lattice", trees=23, seed=3, workers=3)) == whole[:23]
    assert content(genealogy(SMALL, method="lattice", trees=1, seed=4)) != whole[:1]
    monkeypatch.setattr(tracing, "_STRETCH", 1)  # A stride at a time, in three passes.
    monkeypatch.setattr(tracing, "_CHECKPOINTS", 1)
    assert content(genealogy(SMALL, method="lattice", trees=6, seed=3)) == whole[:6]


def test_memory_does_not_grow_with_a_tree_s_age():
    genealogy(SMALL, method="lattice", trees=1)
    tracemalloc.start()
    found = genealogy(
        Model(B=9, m0=0.1, r0=0.05, N=200_000), method="lattice", trees=1, seed=1, workers=1
    )
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert found.root_age > 50_000 and peak < 140e6  # Nearly all is the worker's tape.


def test_a_tree_that_outlasts_its_run_is_kept_and_named(monkeypatch, tmp_path):
    monkeypatch.setattr(tracing, "LEAD_IN", 1)
    found = genealogy(SMALL, method="lattice", trees=40, seed=1)
    cut = [k for k, tree in enumerate(found.forest) if not tree.finished]
    assert found.trees == 40 and found.unfinished == len(cut) > 0
    assert "lower bounds" in found.warnings[-1]
    assert found.tree_sequence().metadata["unfinished_trees"] == cut
    found.save(tmp_path / "cut.nwk")
    lines = (tmp_path / "cut.nwk").read_text().splitlines()
    assert [k for k, line in enumerate(lines) if line.startswith("[unfinished](")] == cut
    for kind in "tree", "lineages":
        assert "unfinished" in chart_of(found.forest[cut[0]], kind).title


@pytest.mark.slow
@settings(max_examples=12)
@given(
    st.sampled_from([-0.9, 0, 3]),
    st.sampled_from([10, 300]),
    st.sampled_from([2, 3, 200]),
    st.sampled_from([0, 0.5, 0.95]),
)
def test_tskit_finds_our_statistics_in_any_forest(A, N, samples, density):
    model = Model(A=A, m0=0.2, r0=0.1, N=N)
    found = genealogy(model, method="lattice", samples=samples, trees=7, density=density, seed=1)
    sequence = found.tree_sequence()
    assert (sequence.num_trees, sequence.sequence_length, found.unfinished) == (7, 7, 0)
    assert sequence.num_samples == samples and sequence.time_units == "generations"
    lengths = sequence.allele_frequency_spectrum(mode="branch", polarised=True)[1:-1]
    assert found.spectrum == pytest.approx(lengths / lengths.sum())
    assert found.pair_time == pytest.approx(sequence.diversity(mode="branch") / 2)
    roots = [tree.root for tree in sequence.trees()]
    assert found.root_age == pytest.approx(sequence.nodes_time[roots].mean())
    places = sequence.individuals_location[sequence.nodes_individual[roots], 0]
    assert places == pytest.approx([tree.positions[-1] for tree in found.forest])
    assert any("neighbours" in text for text in found.warnings) or samples < N
    assert all(chart_of(found, kind).csv() for kind in ("spectrum", "tree", "lineages"))


@pytest.mark.parametrize("a", [0.7, 1, 1.37, 2])
def test_the_fit_finds_a_known_coalescent(a):
    rows = np.tile([1, 1, 1, *expected_spectrum(a, 20)], (5, 1))
    assert statistics.fields_of(rows)["beta"] == pytest.approx(a, abs=0.002)


def test_mergers_in_quick_succession_are_one_burst():
    parents, ages = [5, 5, 6, 7, 7, 6, 7, -1], [0, 0, 0, 0, 0, 10, 12, 40]
    tree = Tree(SMALL, "", 0, 1, np.array(parents), np.array(ages, float), np.zeros(8))
    assert (tree.bursts(1), tree.bursts(2), tree.bursts(30)) == ({7: 3}, {6: 3, 7: 3}, {7: 5})
    assert tree.lengths().tolist() == [112, 2, 28, 0]


@pytest.mark.slow
def test_a_twin_gives_the_real_model_s_trees_with_wider_intervals():
    model = Model(m0=0.1, r0=0.01, N=3000)
    found = genealogy(model, method="scaled", trees=1500, seed=1)
    assert found.method == found.forest[0].method == "scaled" and found.forest[0].model == model
    for name, (theirs, error) in zip(NAMES, TABLE[model], strict=True):
        ours, reach = with_error(found, name)
        assert abs(ours - theirs) < reach + 2 * error and reach > 0.04 * ours
    assert genealogy(model, method="auto", trees=1).method == "lattice"
    assert genealogy(Model(N=10**6), method="auto", trees=1).method == "scaled"
    assert "no sound twin" in genealogy(Model(r0=0.1), method="scaled", trees=1).warnings[-1]


def test_patches_that_never_mix_have_no_ne_but_have_trees():
    found = genealogy(
        FormulaModel(migration="1", r0=0.1, N=100), method="lattice", trees=3, seed=1, seconds=30
    )
    assert (found.trees, found.unfinished) == (3, 0) and "do not mix" in " ".join(found.warnings)


def test_a_front_that_retreats_has_no_trees():
    found = genealogy(
        FormulaModel(migration="0.2", growth="0.02 * (1 - rho) * (rho - 0.8)"), method="lattice"
    )
    assert (found.trees, found.pair_time) == (0, None) and "retreats" in found.warnings[-1]
    assert chart_of(found, "tree").waiting
    with pytest.raises(InputError, match="no tree"):
        found.tree_sequence()


def test_the_command_writes_both_files(capsys, tmp_path):
    for name in "a.trees", "a.nwk":
        more = ["--out", str(tmp_path / name), "--plot", str(tmp_path / "a.svg"), "--json"]
        assert main([*FLAGS, "--samples", "5", "--trees", "9", *more]) == 0
        report = json.loads(capsys.readouterr().out)
    assert report["pair_time_low"] < report["pair_time"] < report["pair_time_high"]
    assert len(report["spectrum_low"]) == 4 and report["beta_theory"] == pytest.approx(1.5)
    sequence = tskit.load(tmp_path / "a.trees")
    provenance = json.loads(sequence.provenance(0).record)
    tskit.validate_provenance(provenance)
    assert provenance["parameters"].items() >= {"A": 1.5, "seed": 1, "trees": 9}.items()
    lines = (tmp_path / "a.nwk").read_text().splitlines()
    lengths = [sum(map(float, re.findall(r":([\d.]+)", line))) for line in lines]
    assert lengths == [tree.total_branch_length for tree in sequence.trees()]
    # The stored file was written by a release, so never edit it.
    stored = tskit.load(Path(__file__).parents[1] / "stored/format-1.trees")
    assert stored.metadata.keys() <= sequence.metadata.keys()
    for each in stored, sequence:
        assert each.diversity(mode="branch") / 2 == pytest.approx(each.metadata["pair_time"])
        assert each.individuals_location.shape == (each.num_nodes, 1) and each.num_trees == 9


@pytest.mark.slow
def test_a_long_request_says_so_first_and_a_time_limit_holds(capsys):
    assert (
        main(["genealogy", "--A", "4.5", "--N", "1e9", "--seconds", "0.3", "--method=lattice"]) == 0
    )
    out, errors = capsys.readouterr()
    assert re.search("first tree will take roughly .* (hours|days).* auto", errors)
    assert "No tree was finished" in out
    assert genealogy(SMALL, method="lattice", seconds=1, samples=2).trees > 0


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--samples 1", "2 to 500"),
        ("--samples 500 --trees 20000", "up to 10,000 trees"),
        ("--trees 2.5", "whole"),
        ("--density 1", "0.95"),
        ("--out trees.csv", ".nwk"),
        ("--out nowhere/a.trees", "folder"),
    ],
)
def test_refusals(flags, words, capsys):
    assert main([*FLAGS, *flags.split()]) == 2
    errors = capsys.readouterr().err
    assert words in errors and errors.count("\n") == 1


def test_without_tskit_a_file_is_refused_before_the_work(monkeypatch, capsys, tmp_path):
    monkeypatch.setitem(sys.modules, "tskit", None)
    assert main([*FLAGS, "--out", str(tmp_path / "a.trees")]) == 2
    out, errors = capsys.readouterr()
    assert not out and "pip install tskit" in errors
