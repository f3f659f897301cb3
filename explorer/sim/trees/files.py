"""Trees for other tools: as a tskit tree sequence, and as Newick."""

import json
import platform
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from explorer.sim.trees.request import SITES, check_tskit
from explorer.sim.trees.tree import Tree
from explorer.support.inputs import InputError

_DECIMALS = 3  # Of a twin's ages, in Newick.


def _untied(tree: Tree, age: float) -> Tree:
    """Each lineage that is left at the run's start ends in a root of its own, of this age."""
    root = len(tree.ages) - 1
    left, parents = np.flatnonzero(tree.parents == root), tree.parents[:-1].copy()
    parents[left] = root + np.arange(len(left))
    nodes = np.append(np.arange(root), np.full(len(left), root))
    parents = np.append(parents, np.full(len(left), -1))
    ages = np.append(tree.ages[:root], np.full(len(left), age))
    return replace(tree, parents=parents, ages=ages, positions=tree.positions[nodes])


def _tables(forest: Sequence[Tree], sites: int) -> Any:
    """All trees share the nodes of the sampled."""
    check_tskit()
    import tskit

    if not forest:
        raise InputError("There is no tree to save.")
    n, tables = forest[0].samples, tskit.TableCollection(len(forest) * sites)
    ages = np.concatenate([np.zeros(n), *(tree.ages[n:] for tree in forest)])
    places = [np.mean([tree.positions[:n] for tree in forest], axis=0)]
    places += [tree.positions[n:] for tree in forest]
    nodes = np.arange(len(ages), dtype=np.int32)
    tables.populations.metadata_schema = tskit.MetadataSchema.permissive_json()
    tables.populations.add_row({"name": "pop_0", "description": "The front"})  # As in msprime.
    tables.nodes.set_columns(
        flags=(nodes < n).astype(np.uint32),
        time=ages,
        individual=nodes,
        population=np.zeros_like(nodes),
    )
    tables.individuals.set_columns(
        flags=np.zeros(len(nodes), np.uint32),
        location=np.concatenate(places),
        location_offset=np.arange(len(nodes) + 1, dtype=np.uint64),
    )
    shift = 0
    for k, tree in enumerate(forest):
        own = np.append(nodes[:n], nodes[n + shift : len(tree.ages) + shift])
        has_parent, shift = tree.parents >= 0, shift + len(own) - n
        left = np.full(has_parent.sum(), float(k * sites))
        edges = {"parent": own[tree.parents[has_parent]], "child": own[has_parent]}
        tables.edges.append_columns(left=left, right=left + sites, **edges)
    tables.time_units = "generations"
    tables.metadata_schema = tskit.MetadataSchema.permissive_json()
    tables.sort()
    return tables


def sequence_of(forest: Sequence[Tree], report: dict[str, Any], sites: int, tied: bool) -> Any:
    """``report`` is the genealogy's JSON."""
    sites, cut = (
        SITES.check("sites", sites),
        [k for k, tree in enumerate(forest) if not tree.finished],
    )
    # msprime may stop before it reaches an older root, so all get the same age.
    oldest = max((forest[k].root_age for k in cut), default=0)
    tables = _tables([x if tied or x.finished else _untied(x, oldest) for x in forest], sites)
    form = 1 if sites == 1 and tied else 2  # A reader of format 1 relies on both.
    tables.metadata = report | {"format": form, "sites": sites, "unfinished_trees": cut}
    asked = {x: report[x] for x in ("samples", "trees", "density", "method", "seed")}
    provenance = {
        "schema_version": "1.0.0",
        "software": {"name": "front-explorer", "version": report["version"]},
        "parameters": {"command": "genealogy", **forest[0].model.in_use(), **asked},
        "environment": {"os": {"system": platform.system(), "machine": platform.machine()}},
    }
    tables.provenances.add_row(json.dumps(provenance))
    return tables.tree_sequence()


def newick_of(forest: Sequence[Tree]) -> str:
    """The ages are rounded and not the branches, which keeps the trees ultrametric."""
    sequence = _tables(
        [replace(x, ages=x.ages.round(_DECIMALS)) for x in forest], 1
    ).tree_sequence()
    digits = 0 if sequence.discrete_time else _DECIMALS
    return "".join(
        f"{'' if own.finished else '[unfinished]'}{tree.as_newick(precision=digits)}\n"
        for own, tree in zip(forest, sequence.trees(), strict=True)
    )
