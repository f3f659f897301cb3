"""What a set of genealogies reports."""

import os
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from explorer.model import Model
from explorer.sim.trees.files import newick_of, sequence_of
from explorer.sim.trees.request import TREE_FILE, GenealogyRequest
from explorer.sim.trees.tree import Tree
from explorer.support.files import write_whole
from explorer.support.formatting import supported
from explorer.support.reports import (
    GENERATIONS,
    Joint,
    Result,
    Row,
    against,
    only,
    record,
    was_interrupted,
)
from explorer.support.version import __version__

Shares = tuple[float, ...] | None


@dataclass(frozen=True, kw_only=True)
class Genealogy(Result):
    """The trees that ``genealogy`` traced, and their means.

    Intervals are 95% ones, between runs, and need three runs. What is unknown is None.

    Attributes
    ----------
    model
        The model that was simulated.
    method
        "lattice" for the model's own lattice, or "scaled" for its coarser twin.
    seed
        The seed that repeats it.
    samples
        The individuals in each tree.
    density
        The density at which they were sampled, from 0 to 0.95.
    trees
        The number of trees.
    unfinished
        How many of them are older than their run, and so were cut off at its start.
    runs
        The independent runs that the trees came from. One gives up to eight.
    seconds
        The time that they took, by the clock.
    pair_time
        The mean generations back to the common ancestor of two of the sampled.
    pair_time_low, pair_time_high
        The ends of its interval.
    root_age
        The mean generations back to the common ancestor of all the sampled.
    root_age_low, root_age_high
        The ends of its interval.
    spectrum
        The shares of all branch length that lie above 1, 2, ... of the sampled. This is the
        expected site frequency spectrum.
    spectrum_low, spectrum_high
        The ends of each share's interval.
    beta
        The a, from 0.5 to 2, of the Beta(2 - a, a) coalescent that fits the spectrum best. At 2
        lineages merge in pairs, and at 1 many merge at once.
    beta_low, beta_high
        The ends of its interval.
    beta_theory
        The conjectured a for a very large N, which is 1 + alpha.
    provisional
        True while there are too few runs for the intervals to be trusted.
    notes
        How to read the result, as sentences.
    warnings
        Doubts about the model or the trees, as sentences.
    version
        The version of Front Explorer that made this result.
    forest
        Each ``Tree``, in order.

    Examples
    --------
    >>> from explorer import Model, genealogy
    >>> found = genealogy(Model(m0=0.1, r0=0.05, N=300), samples=5, trees=4, seed=1)
    >>> len(found.forest), len(found.spectrum), found.provisional
    (4, 4, True)
    >>> found.tree_sequence().num_trees
    4
    >>> found.save("front.nwk")
    """

    model: Model
    method: str
    seed: int
    samples: int
    density: float
    trees: int = 0
    unfinished: int = 0
    runs: int = 0
    seconds: float = 0.0
    pair_time: float | None = None
    pair_time_low: float | None = None
    pair_time_high: float | None = None
    root_age: float | None = None
    root_age_low: float | None = None
    root_age_high: float | None = None
    spectrum: Shares = None
    spectrum_low: Shares = None
    spectrum_high: Shares = None
    beta: float | None = None
    beta_low: float | None = None
    beta_high: float | None = None
    beta_theory: float | None = None
    provisional: bool = True
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    version: str = __version__
    forest: tuple[Tree, ...] = field(default=(), repr=False, compare=False)

    _units = {"pair_time": GENERATIONS, "root_age": GENERATIONS}
    _charts = GenealogyRequest.charts
    _charts_of_several = {
        "beta": Joint("trees.conjecture", options=("x", "labels")),
        "pair_time": against("pair_time"),
        **only(_charts, "spectrum"),
    }
    _conditions = "samples", "density"

    @classmethod
    def _rows_of(cls, name: str, report: Mapping[str, Any]) -> list[Row]:
        """Of the spectrum, the first three shares."""
        if name != "spectrum" or not report[name]:
            return super()._rows_of(name, report)
        rows, ends = [], (report.get(name + end) or [None] * 3 for end in ("_low", "_high"))
        for k, share in enumerate(zip(report[name][:3], *ends, strict=False), 1):
            text, span = supported(*share)
            text = f"{text} of the branch length leads to {k} of the sampled"
            rows.append((name if k == 1 else "", text, span and f"(95%: {span})"))
        return rows

    def _summary(self) -> dict[str, Any]:
        quiet = {
            name: getattr(self, name) or None for name in ("provisional", "unfinished", "notes")
        }
        return (
            record(self) | quiet | dict.fromkeys(("seconds", "version", "runs", "density", "seed"))
        )

    def tree_sequence(self, *, sites: int = 1, tied: bool = True) -> Any:
        """The trees as a ``tskit.TreeSequence``, with times in generations.

        ``docs/how-to/genealogies.md`` has the format, and the way to mutations and a VCF.

        Parameters
        ----------
        sites
            How many sites each tree spans. For mutations give thousands, or they will saturate.
        tied
            False leaves an unfinished tree with a root for each lineage, for msprime to finish.
        """
        return sequence_of(self.forest, self.to_dict(), sites, tied)

    def _content(self, suffix: str, sites: int = 1) -> bytes:
        if suffix != ".trees":
            mark = "[interrupted]" if was_interrupted(self) else ""  # Newick's form of a comment.
            return (mark + newick_of(self.forest)).encode()
        with tempfile.TemporaryFile() as file:
            self.tree_sequence(sites=sites).dump(file)
            file.seek(0)
            return file.read()

    def save(self, path: str | os.PathLike[str], *, sites: int = 1) -> None:
        """Write the trees to a file.

        Parameters
        ----------
        path
            A name that ends in .trees for a tskit tree sequence, or in .nwk for Newick.
        sites
            How many sites each tree spans in a tree sequence.
        """
        file = TREE_FILE.check("path", path)
        write_whole(file, self._content(file.suffix.lower(), sites))
