"""spread over a map, with walls, poor habitat and up to twelve alleles"""

from pathlib import Path
from typing import Any

from explorer.cli.command import Input, ModelCommand, OutputFile, write_columns
from explorer.model.selection import Selection
from explorer.sim.maps.request import HABITAT, InvadeRequest
from explorer.support.files import check_different
from explorer.support.reports import interruption


class InvadeCommand(ModelCommand):
    request = InvadeRequest
    own = {
        "habitat": Input(HABITAT.help, default=HABITAT.default),
        "out": OutputFile("write the maps as CSV, with a row for each deme but the walls"),
    }

    def call(self, *subject: object, **more: object) -> Any:
        if out := self.given.get("out"):
            for name in self.given["habitat"], *self.given.get("homeland", ()):
                check_different(out, name, "the input")
        return super().call(*subject, self.given["habitat"], **more)

    def save(self, found: Any, path: Path) -> None:
        from explorer.sim.maps.drawn import brief

        rows, columns = found.capacity.nonzero()
        maps = {"capacity": found.capacity, "homeland": found.homeland.astype(int)} | found.maps
        values = {"row": rows, "column": columns} | {k: x[rows, columns] for k, x in maps.items()}
        how = {"habitat": brief(found.habitat), "founding_alleles": found.alleles}
        how |= Selection(found.s, found.trait).settings
        how |= {x: getattr(found, x) for x in ("founders", "replicates", "seed", "version")}
        write_columns(path, values, found.model.in_use() | how | interruption(found))
