"""diversity against distance, from the homeland to the margin"""

from pathlib import Path
from typing import Any

from explorer.cli.command import ModelCommand, OutputFile, write_columns
from explorer.sim.route.request import RouteRequest
from explorer.support.reports import interruption


class RouteCommand(ModelCommand):
    request = RouteRequest
    own = {"out": OutputFile("write H at each distance, as CSV")}

    def save(self, found: Any, path: Path) -> None:
        how = {"habitat_speed": found.habitat_speed, "introductions": " ".join(found.introductions)}
        names = "alleles", "founders", "replicates", "seed", "version"
        how |= {name: getattr(found, name) for name in names}
        write_columns(path, found.profiles, found.model.in_use() | how | interruption(found))
