"""grow the front on a plane, where it breaks into sectors"""

from pathlib import Path
from typing import Any

from explorer.cli.command import ModelCommand, OutputFile, write_course
from explorer.sim.plane.request import SectorsRequest


class SectorsCommand(ModelCommand):
    request = SectorsRequest
    own = {"out": OutputFile("write the course in time, as CSV")}

    def save(self, found: Any, path: Path) -> None:
        if found.series:
            names = "frequency", "shape", "width", "replicates", "seed", "version"
            write_course(path, found, names)
