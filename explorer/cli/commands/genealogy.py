"""trace the family trees of individuals at the front"""

from pathlib import Path
from typing import Any

from explorer.cli.command import ModelCommand
from explorer.sim.trees.request import SITES, TREE_FILE, GenealogyRequest
from explorer.support.files import say


class GenealogyCommand(ModelCommand):
    request = GenealogyRequest
    own = {"out": TREE_FILE, "sites": SITES}

    def save(self, found: Any, path: Path) -> None:
        if found.trees:
            found.save(path, sites=self.given.get("sites", SITES.default))
        else:
            say(f"{path} was not written, since there is no tree.")
