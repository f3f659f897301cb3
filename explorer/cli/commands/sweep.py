"""estimate every row of a file"""

from collections.abc import Mapping
from dataclasses import MISSING, replace
from typing import Any

from explorer.cli.command import Input, ModelCommand, Output
from explorer.model import PARAMETERS
from explorer.support.files import say
from explorer.support.inputs import InputError
from explorer.support.options import Choice
from explorer.sweeps.request import SweepRequest


class SweepCommand(ModelCommand):
    request = SweepRequest
    own = {
        "points": Input("a table of models, or example:fig2, example:fig4, example:fig5"),
        "out": replace(SweepRequest.options()["out"], default=MISSING),  # A command keeps nothing.
        "x": Choice(
            "what --plot draws along",
            (*PARAMETERS, "nu"),
            otherwise="the one with the fewest curves",
        ),
    }

    def __init__(self, texts: Mapping[str, Any]) -> None:
        super().__init__(texts)
        if "x" in self.given and ("plot" not in self.given or self.given.get("kind") == "phase"):
            raise InputError("--x goes with --plot, and with any --kind but phase.")

    def run(self) -> Output:
        defaults = self.model()
        try:
            found = self.call(self.given["points"], defaults=defaults, progress=True)
        except KeyboardInterrupt:
            say(f"\nFinished points are in {self.given['out']}; the same command resumes.")
            raise
        return Output.of(found, status=1 if found.to_dict()["unfinished"] else 0)
