"""Our trees in other tools."""

import io
import re
from dataclasses import replace
from pathlib import Path

import msprime
import numpy as np
import pytest
import tskit

from explorer import InputError, Model, genealogy
from explorer.cli import main
from explorer.sim.trees import tracing

SMALL = Model(A=1.5, m0=0.1, r0=0.05, N=500)


@pytest.fixture(scope="module")
def found():
    return genealogy(SMALL, method="lattice", samples=8, trees=12, seed=1)


def depths(newick):
    """From the root to each leaf, by adding up the branches as they are written."""
    stack, last = [[]], np.zeros(1)
    for token in re.findall(r"\(|\)|n\d+|:[\d.]+", newick):
        if token == "(":
            stack.append([])
        elif token[0] == ":":
            last[:] += float(token[1:])
        else:
            last = np.concatenate(stack.pop()) if token == ")" else np.zeros(1)
            stack[-1].append(last)
    return stack[0][0]


def test_newick_from_a_twin_is_ultrametric(found, tmp_path):
    forest = tuple(tree.stretched(SMALL, np.pi * 7, 1) for tree in found.forest)
    replace(found, forest=forest).save(tmp_path / "twin.nwk")
    for tree, line in zip(forest, (tmp_path / "twin.nwk").read_text().splitlines(), strict=True):
        assert np.ptp(depths(line)) < 1e-8
        assert depths(line) == pytest.approx([tree.root_age] * 8, abs=1e-3)


@pytest.mark.slow
def test_msprime_finishes_the_trees_that_are_unfinished(monkeypatch):
    monkeypatch.setattr(tracing, "LEAD_IN", 1)
    cut = genealogy(SMALL, method="lattice", trees=40, seed=1)
    started = cut.tree_sequence(tied=False)
    assert [x.num_roots > 1 for x in started.trees()] == [not x.finished for x in cut.forest]
    done = msprime.sim_ancestry(initial_state=started, population_size=500, ploidy=1, random_seed=1)
    assert cut.unfinished and all(tree.num_roots == 1 for tree in done.trees())
    assert done.diversity(mode="branch") > cut.tree_sequence().diversity(mode="branch")


def test_mutations_do_not_saturate_and_make_a_vcf(found):
    rate = 5 / (2 * found.pair_time) / 10_000  # Five differences in a pair, in each tree.
    mutated = msprime.sim_mutations(found.tree_sequence(sites=10_000), rate=rate, random_seed=1)
    assert mutated.diversity() * 10_000 == pytest.approx(5, rel=0.3)
    text = io.StringIO()
    mutated.write_vcf(text, individuals=range(8), position_transform=lambda x: np.array(x) + 1)
    rows = [line.split("\t") for line in text.getvalue().splitlines() if line[0] != "#"]
    assert len(rows) == mutated.num_sites and {len(row) for row in rows} == {9 + 8}


def test_the_command_takes_sites_and_the_stored_file_opens(tmp_path):
    flags = (
        "genealogy --A 1.5 --m0 0.1 --r0 0.05 --N 500 --seed 1 --samples 5 --trees 3 --sites 100"
    )
    assert main([*flags.split(), "--out", str(tmp_path / "a.trees")]) == 0
    for path in tmp_path / "a.trees", Path(__file__).parents[1] / "stored/format-2.trees":
        sequence = tskit.load(path)
        assert list(sequence.breakpoints()) == [0, 100, 200, 300]
        assert (sequence.metadata["format"], sequence.metadata["sites"]) == (2, 100)
        assert sequence.diversity(mode="branch") / 2 == pytest.approx(
            sequence.metadata["pair_time"]
        )


def test_sites_are_checked(found):
    with pytest.raises(InputError, match="sites"):
        found.tree_sequence(sites=0)
