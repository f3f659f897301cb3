"""estimate every row of a file"""

from dataclasses import MISSING, replace

from explorer.cli.command import Input, ModelCommand, Output
from explorer.support.files import say
from explorer.sweeps.request import SweepRequest


class SweepCommand(ModelCommand):
    request = SweepRequest
    own = {
        "points": Input("a table of models, or example:fig2, example:fig4, example:fig5"),
        "out": replace(SweepRequest.options()["out"], default=MISSING),  # A command keeps nothing.
    }

    def run(self) -> Output:
        defaults = self.model()
        try:
            found = self.call(self.given["points"], defaults=defaults, progress=True)
        except KeyboardInterrupt:
            say(f"\nFinished points are in {self.given['out']}; the same command resumes.")
            raise
        return Output.of(found, status=1 if found.to_dict()["unfinished"] else 0)
