"""What may be asked of ``genealogy``, and of a file of its trees."""

from importlib.util import find_spec
from pathlib import Path
from typing import Annotated, Any

from explorer.jobs.goal import Seconds
from explorer.jobs.pool import Workers
from explorer.sim.request import FreshSeed
from explorer.support.files import check_path, check_writable
from explorer.support.inputs import InputError, quote
from explorer.support.options import Choice, FileName, Number, Request, Whole
from explorer.support.reports import Drawing

MAX_TREES, MAX_LEAVES = 100_000, 5_000_000
DEFAULT_TREES = 200
SITES = Whole("that each tree spans in a .trees file; mutations need many", 1, 10**9, default=1)
_TREES = Whole(
    "stop after this many", 1, MAX_TREES, otherwise=f"{DEFAULT_TREES}, if nothing else stops it"
)
_METHOD = Choice(
    "auto uses a coarser twin (scaled) where the real lattice would be slow",
    ("auto", "scaled", "lattice"),
)


class GenealogyRequest(Request):
    samples: Annotated[int, Whole("individuals in each tree", 2, 500)] = 20
    trees: Annotated[int | None, _TREES] = None
    seconds: Seconds = None
    density: Annotated[float, Number("sample the deme nearest this density", 0, 0.95)] = 0.5
    method: Annotated[str, _METHOD] = "auto"
    seed: FreshSeed = None
    workers: Workers = None

    charts = {
        "spectrum": Drawing("trees.spectrum"),
        "tree": Drawing("trees.one_of", "tree"),
        "lineages": Drawing("trees.one_of", "lineages"),
    }

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.samples * self.most > MAX_LEAVES:
            raise InputError(
                f"samples × trees = {self.samples * self.most:,} is over the limit of "
                f"{MAX_LEAVES:,}: ask for up to {MAX_LEAVES // self.samples:,} trees."
            )

    @property
    def most(self) -> int:
        """The number of trees at which it stops."""
        unlimited = min(MAX_TREES, MAX_LEAVES // self.samples)
        return self.trees or (unlimited if self.seconds else DEFAULT_TREES)


def check_tskit() -> None:
    if not find_spec("tskit"):
        raise InputError("Files of trees need tskit: pip install tskit.")


class TreeFile(FileName):
    def check(self, name: str, value: Any) -> Path:
        path = check_path(name, value)
        if path.suffix.lower() not in (".trees", ".nwk", ".newick"):
            raise InputError(f"{quote(path.name)} must end in .trees (tskit) or .nwk (Newick).")
        check_tskit()
        check_writable(path)
        return path


TREE_FILE = TreeFile("save the trees as .trees (tskit) or .nwk")
