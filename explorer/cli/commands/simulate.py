"""run one front"""

from pathlib import Path
from typing import Any

from explorer.cli.command import ModelCommand, OutputFile, write_course
from explorer.sim.request import SimulateRequest


class SimulateCommand(ModelCommand):
    request = SimulateRequest
    own = {"out": OutputFile("write the run's course, as CSV")}

    def save(self, found: Any, path: Path) -> None:
        names = "alleles", "founders", "seed", "box", "sampler", "version", "libraries"
        write_course(path, found, names)
