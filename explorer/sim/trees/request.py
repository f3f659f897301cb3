"""What may be asked of a genealogy. A command checks this before it imports the science."""

from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

from explorer.jobs.goal import Goal
from explorer.support.choices import TREE_METHODS
from explorer.support.files import check_writable
from explorer.support.inputs import InputError, check_choice, check_number, check_whole, quote

MAX_SAMPLES, MAX_TREES, MAX_LEAVES = 500, 100_000, 5_000_000
DEFAULT_TREES = 200


@dataclass(frozen=True, kw_only=True)
class Request:
    samples: int = 20
    trees: int | None = None
    seconds: float | None = None
    density: float = 0.5
    method: str = "ancestry"

    def __post_init__(self) -> None:
        vars(self).update(
            samples=check_whole("samples", self.samples, 2, MAX_SAMPLES),
            trees=None if self.trees is None else check_whole("trees", self.trees, 1, MAX_TREES),
            seconds=Goal(seconds=self.seconds).seconds,
            density=check_number("density", self.density, 0, 0.95),
            method=check_choice("method", self.method, TREE_METHODS),
        )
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


def check_sites(sites: object) -> int:
    return check_whole("sites", sites, 1, 10**9)


def check_tskit() -> None:
    if not find_spec("tskit"):
        raise InputError("Files of trees need tskit: pip install tskit.")


def check_tree_file(path: Path) -> None:
    if path.suffix.lower() not in (".trees", ".nwk", ".newick"):
        raise InputError(f"{quote(path.name)} must end in .trees (tskit) or .nwk (Newick).")
    check_tskit()
    check_writable(path)
