"""What a set of genealogies reports, and its files."""

import json
import os
import platform
import tempfile
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from explorer.model import Model
from explorer.sim.trees.request import check_tree_file, check_tskit
from explorer.sim.trees.tree import Tree
from explorer.support.files import check_path, patiently
from explorer.support.inputs import InputError
from explorer.support.reports import Result, record
from explorer.support.version import __version__

Shares = tuple[float, ...] | None


@dataclass(frozen=True, kw_only=True)
class Genealogy(Result):
    """Means over trees with 95% intervals, in generations. What is unknown is None."""

    model: Model
    method: str
    seed: int
    samples: int
    density: float  # Of the deme that they came from.
    trees: int = 0
    unfinished: int = 0  # Those whose root lies before the start of their run.
    runs: int = 0
    seconds: float = 0.0
    pair_time: float | None = None  # Back to the common ancestor of two of the sampled.
    pair_time_low: float | None = None
    pair_time_high: float | None = None
    root_age: float | None = None
    root_age_low: float | None = None
    root_age_high: float | None = None
    spectrum: Shares = None  # The share of branch length above 1, 2, ... of the sampled.
    spectrum_low: Shares = None
    spectrum_high: Shares = None
    beta: float | None = None  # The a of the Beta(2 - a, a) coalescent that fits it best.
    beta_low: float | None = None
    beta_high: float | None = None
    beta_theory: float | None = None  # The conjecture for a large N.
    provisional: bool = True  # Too few runs for the intervals to be trusted.
    notes: tuple[str, ...] = ()  # How to read it.
    warnings: tuple[str, ...] = ()
    version: str = __version__
    forest: tuple[Tree, ...] = field(default=(), repr=False, compare=False)

    def _summary(self) -> dict[str, Any]:
        quiet = {
            name: getattr(self, name) or None for name in ("provisional", "unfinished", "notes")
        }
        return (
            record(self) | quiet | dict.fromkeys(("seconds", "version", "runs", "density", "seed"))
        )

    def tree_sequence(self) -> Any:
        """A ``tskit.TreeSequence`` with one tree to each unit. ``docs/genealogies.md`` has more."""
        check_tskit()
        import tskit

        if not self.forest:
            raise InputError("There is no tree to save.")
        n, tables = self.samples, tskit.TableCollection(len(self.forest))
        ages = [np.zeros(n), *(tree.ages[n:] for tree in self.forest)]
        places = [np.mean([tree.positions[:n] for tree in self.forest], axis=0)]
        places += [tree.positions[n:] for tree in self.forest]
        count = sum(map(len, ages))
        nodes = np.arange(count, dtype=np.int32)
        tables.nodes.set_columns(
            flags=(nodes < n).astype(np.uint32), time=np.concatenate(ages), individual=nodes
        )
        tables.individuals.set_columns(
            flags=np.zeros(count, np.uint32),
            location=np.concatenate(places),
            location_offset=np.arange(count + 1, dtype=np.uint64),
        )
        shift = 0
        for k, tree in enumerate(self.forest):
            own = np.append(nodes[:n], nodes[n + shift : len(tree.ages) + shift])
            left, shift = np.full(len(own) - 1, float(k)), shift + len(own) - n
            edges = {"parent": own[tree.parents[:-1]], "child": own[:-1]}
            tables.edges.append_columns(left=left, right=left + 1, **edges)
        tables.time_units = "generations"
        tables.metadata_schema = tskit.MetadataSchema.permissive_json()
        cut = [k for k, tree in enumerate(self.forest) if not tree.finished]
        tables.metadata = self.to_dict() | {"format": 1, "unfinished_trees": cut}
        asked = {x: getattr(self, x) for x in ("samples", "trees", "density", "method", "seed")}
        provenance = {
            "schema_version": "1.0.0",
            "software": {"name": "front-explorer", "version": self.version},
            "parameters": {"command": "genealogy", **self.model.in_use(), **asked},
            "environment": {"os": {"system": platform.system(), "machine": platform.machine()}},
        }
        tables.provenances.add_row(json.dumps(provenance))
        tables.sort()
        return tables.tree_sequence()

    def _content(self, suffix: str) -> bytes:
        sequence = self.tree_sequence()
        if suffix == ".trees":
            with tempfile.TemporaryFile() as file:
                sequence.dump(file)
                file.seek(0)
                return file.read()
        digits = 0 if sequence.discrete_time else 3
        return "".join(
            f"{'' if own.finished else '[unfinished]'}{tree.as_newick(precision=digits)}\n"
            for own, tree in zip(self.forest, sequence.trees(), strict=True)
        ).encode()

    def save(self, path: str | os.PathLike[str]) -> None:
        """As a tree sequence if the name ends in .trees, and as Newick for .nwk."""
        file = check_path("path", path)
        check_tree_file(file)
        content = self._content(file.suffix.lower())
        patiently(lambda: file.write_bytes(content), file)
